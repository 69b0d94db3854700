"""`dsdbench solve`."""

import logging
import re
from argparse import Namespace
from pathlib import Path

from dsdbench import api, progress
from dsdbench.algorithms.asked import Asked
from dsdbench.algorithms.registry import ALGORITHMS, check_fit, settle
from dsdbench.cli.compile import announcing_compilation
from dsdbench.cli.inputs import hints_of, open_graph, reading_of
from dsdbench.cli.outputs import check_outputs
from dsdbench.errors import InputError
from dsdbench.graph.csr import Graph, network_of
from dsdbench.options import Settings
from dsdbench.results import exports
from dsdbench.results.finding import Here
from dsdbench.results.outcome import Outcome
from dsdbench.results.records import outcome_json
from dsdbench.results.result import Result, finding_of

log = logging.getLogger("dsdbench")

_PAGES = (".html", ".htm")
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
    settings = settle(args.algorithm, args.epsilon, args.iterations, args.threads)
    _check(args)
    reading, hints = reading_of(args), hints_of(args)
    with announcing_compilation():
        if args.scheduler:
            from dsdbench.cluster.session import connected
            from dsdbench.cluster.solve import solve_parts

            with connected(args.scheduler, args.threads):
                _tell(
                    _single(solve_parts(args.graph, args.algorithm, settings, reading, hints)), args
                )
            return
        graph = open_graph(args.graph, reading, hints, args.threads, args.cost)
        outcome = _groups(graph, args) if args.top else _densest(graph, args, settings)
        if args.plot:
            with progress.shown("drawing"):
                _plot(graph, outcome, args)
        _tell(outcome, args)


def _single(result: Result) -> Outcome:
    found = finding_of(result)
    return Outcome(found.origin, [found])


def _densest(graph: Graph, args: Namespace, settings: Settings) -> Outcome:
    options = {
        name: getattr(args, name) for name in ("epsilon", "iterations", "threads", *Asked._fields)
    }
    result = api.densest_subgraph(graph, args.algorithm, **options)
    if args.certificate:
        from dsdbench.results.certificate.prove import write_certificate

        with progress.shown("proving"):
            write_certificate(graph, result, args.certificate, settings.threads, args.weight)
    return _single(result)


def _groups(graph: Graph, args: Namespace) -> Outcome:
    names = "local", "threads", "min_size", "max_size", "iterations"
    groups = api.dense_groups(graph, args.top, **{name: getattr(args, name) for name in names})
    return Outcome(Here(graph), [*map(finding_of, groups)], ranked=True, local=args.local)


def _plot(graph: Graph, outcome: Outcome, args: Namespace) -> None:
    name = Path(args.graph).name
    if args.plot.suffix.lower() in _PAGES:
        from dsdbench.results.page import write_page

        write_page(outcome, name, args.plot)
    else:
        from dsdbench.results.picture import plot

        plot(network_of(graph), outcome, name, args.plot)


def _tell(outcome: Outcome, args: Namespace) -> None:
    if args.output:
        with progress.shown("writing"):
            exports.write(outcome, args.output)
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
        asked = Asked.of(args.min_size, args.max_size, args.around, args.hops, args.clique)
        others = {name: getattr(args, name) for name in ("directed", "cost", "local")}
        asked.check_fit(args.algorithm, cluster=args.scheduler, **others)
    except InputError as error:  # in the words of the command line
        keywords = r"\b(m.._size|around|hops|directed|cost|local|scheduler)\b"
        flags = re.sub(keywords, lambda word: f"--{word[0].replace('_', '-')}", str(error))
        raise InputError(flags) from None
    check_outputs(args, exports.WRITERS, _PAGES)
    for option in ("epsilon",) if args.min_size or args.max_size else ("epsilon", "iterations"):
        if getattr(args, option) is not None and ALGORITHMS[args.algorithm].option != option:
            log.warning("--%s has no effect on %s", option, args.algorithm)
