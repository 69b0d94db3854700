"""`dsdbench solve`."""

import logging
from argparse import Namespace

from dsdbench import api
from dsdbench.algorithms.asked import Asked
from dsdbench.algorithms.registry import ALGORITHMS, check_fit, settings_of
from dsdbench.cli.compile import announcing_compilation
from dsdbench.cli.inputs import open_graph
from dsdbench.cli.outputs import check_outputs, write_outputs
from dsdbench.errors import InputError
from dsdbench.results.exports import WRITERS
from dsdbench.results.groups import Groups, groups_outcome
from dsdbench.results.records import outcome_json
from dsdbench.results.result import Result, outcome_of
from dsdbench.results.saving import PAGES
from dsdbench.sources import Wanted
from dsdbench.spelling import as_flags

log = logging.getLogger("dsdbench")

_SHARED = "threads", "iterations", "min_size", "max_size", "clique"  # by one answer and by groups
# Flags that do not go together, and why.
_CLASHES = (
    ("directed", "scheduler", "direction needs the graph on one machine"),
    ("directed", "top", "groups are defined without direction"),
    ("directed", "cost", "the density of a directed graph has no costs"),
    ("scheduler", "top", "groups need the graph on one machine"),
    ("scheduler", "cost", "costs need the graph on one machine"),
    ("scheduler", "certificate", "a certificate needs the graph on one machine"),
    ("scheduler", "plot", "a plot needs the graph on one machine"),
    ("top", "certificate", "a certificate proves one optimum, or a decomposition"),
    ("top", "around", "every group would hold the same seeds"),
)


def solve(args: Namespace) -> None:
    settings = settings_of(args.algorithm, args.epsilon, args.iterations, args.threads)
    _check(args)
    with announcing_compilation():
        if args.scheduler:
            from dsdbench.cluster.session import connected
            from dsdbench.cluster.solve import solve_parts

            wanted = Wanted.of(vars(args))
            with connected(args.scheduler, args.threads):
                _show(
                    solve_parts(args.graph, args.algorithm, settings, wanted.reading, wanted.hints),
                    args,
                )
            return
        graph = open_graph(args.graph, args)
        shared = {name: getattr(args, name) for name in _SHARED}
        if args.top:
            _show(api.dense_groups(graph, args.top, local=args.local, **shared), args)
        else:
            own = {"epsilon": args.epsilon, "around": args.around, "hops": args.hops}
            _show(api.densest_subgraph(graph, args.algorithm, **own, **shared), args)


def _show(found: Result | Groups, args: Namespace) -> None:
    write_outputs(found, args)
    outcome = groups_outcome(found) if isinstance(found, Groups) else outcome_of(found)
    print(outcome_json(outcome) if args.json else outcome)


def _check(args: Namespace) -> None:
    """Refuse now what would otherwise fail after a long read."""
    if args.top is not None and args.top < 1:
        raise InputError(f"--top must be 1 or more, not {args.top}")
    for first, second, reason in _CLASHES:
        if getattr(args, first) and getattr(args, second):
            raise InputError(f"--{first} does not go with --{second}: {reason}")
    if args.local and not args.top:
        raise InputError("--local needs --top K, the most groups to list")
    if args.top and args.algorithm != "exact":
        raise InputError(f"--top finds exact groups, so it needs exact, not {args.algorithm}")
    if args.certificate and args.algorithm not in ("exact", "goldberg"):
        raise InputError(
            f"--certificate proves an optimum, so it needs exact, not {args.algorithm}"
        )
    check_fit(args.algorithm, args.weight is not None or args.cost is not None, args.directed)
    try:
        Asked.of(vars(args)).check_fit(args.algorithm, vars(args) | {"cluster": args.scheduler})
    except InputError as error:
        raise InputError(as_flags(str(error))) from None
    check_outputs(args, WRITERS, PAGES)
    for option in ("epsilon",) if args.min_size or args.max_size else ("epsilon", "iterations"):
        if getattr(args, option) is not None and ALGORITHMS[args.algorithm].option != option:
            log.warning("--%s has no effect on %s", option, args.algorithm)
