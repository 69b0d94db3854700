"""`dsdbench solve` and `dsdbench verify`."""

import logging
import os
from argparse import Namespace
from pathlib import Path

from dsdbench.algorithms.registry import ALGORITHMS, settle
from dsdbench.api import densest_subgraph
from dsdbench.cli.inputs import announcing_compilation, hints_of, open_graph, reading_of
from dsdbench.errors import InputError
from dsdbench.options import Reading
from dsdbench.readers.hints import Hints
from dsdbench.results import exports as outputs
from dsdbench.results.certificate import verify as verifier
from dsdbench.results.result import Result

log = logging.getLogger("dsdbench")


def solve(args: Namespace) -> None:
    settings = settle(args.algorithm, args.epsilon, args.iterations, args.threads)
    _check(args)
    with announcing_compilation():
        if args.scheduler:
            from dsdbench.cluster.session import connected, read_parts
            from dsdbench.cluster.solve import solve_frame

            with connected(args.scheduler, args.threads):
                frame = read_parts(args.graph, hints_of(args))
                _tell(solve_frame(frame, args.algorithm, settings, reading_of(args), Hints()), args)
            return
        graph = open_graph(args.graph, reading_of(args), hints_of(args), args.threads)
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


def verify(args: Namespace) -> None:
    proof = verifier.read_certificate(args.certificate)
    reading = Reading(args.loops or proof["loops"], args.repeats or proof["repeats"])
    with announcing_compilation():
        graph = open_graph(args.graph, reading, hints_of(args))
    density = verifier.verify(graph, proof)
    print(
        f"verified: the {len(set(proof['vertices'])):,} vertices have density {density} "
        f"({float(density):.6g}), and no subgraph is denser ({reading})"
    )
