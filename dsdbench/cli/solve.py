"""`dsdbench solve`."""

import logging
import os
from argparse import Namespace
from pathlib import Path

from dsdbench.algorithms.registry import ALGORITHMS, settle
from dsdbench.api import densest_subgraph
from dsdbench.cli.inputs import announcing_compilation, hints_of, open_graph, reading_of
from dsdbench.errors import InputError
from dsdbench.results import exports as outputs
from dsdbench.results.result import Result

log = logging.getLogger("dsdbench")


def solve(args: Namespace) -> None:
    settings = settle(args.algorithm, args.epsilon, args.iterations, args.threads)
    _check(args)
    with announcing_compilation():
        if args.scheduler:
            from dsdbench.cluster.session import connected
            from dsdbench.cluster.solve import solve_parts

            with connected(args.scheduler, args.threads):
                reading, hints = reading_of(args), hints_of(args)
                _tell(solve_parts(args.graph, args.algorithm, settings, reading, hints), args)
            return
        graph = open_graph(args.graph, reading_of(args), hints_of(args), args.threads, args.cost)
        options = {name: getattr(args, name) for name in ("epsilon", "iterations", "threads")}
        result = densest_subgraph(graph, args.algorithm, **options)
        if args.certificate:
            from dsdbench.results.certificate.prove import write_certificate

            write_certificate(graph, result, args.certificate, settings.threads)
        if args.plot:
            from dsdbench.results.picture import plot

            plot(graph, result, Path(args.graph).name, args.plot)
        _tell(result, args)


def _tell(result: Result, args: Namespace) -> None:
    if args.output:
        outputs.write(result, args.output)
    print(outputs.as_json(result) if args.json else result)


def _check(args: Namespace) -> None:
    """Refuse now what would otherwise fail after a long read."""
    for option in ("epsilon", "iterations"):
        if getattr(args, option) is not None and ALGORITHMS[args.algorithm].option != option:
            log.warning("--%s has no effect on %s", option, args.algorithm)
    if args.certificate and args.algorithm not in ("exact", "goldberg"):
        raise InputError(
            f"--certificate proves an optimum, so it needs exact, not {args.algorithm}"
        )
    if args.scheduler and (args.certificate or args.plot):
        raise InputError("--certificate and --plot need the graph on one machine, not --scheduler")
    if args.output:
        outputs.check_extension(args.output)
    if args.plot:
        from dsdbench.results.style import IMAGE_FORMATS

        outputs.check_extension(args.plot, IMAGE_FORMATS)
    taken = {os.path.realpath(args.graph)}
    for path in filter(None, (args.output, args.certificate, args.plot)):
        if os.path.realpath(path) in taken:
            raise InputError(f"{path} is the input or another output, and would be overwritten")
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"{path} is a folder, or its folder does not exist")
        taken.add(os.path.realpath(path))
