"""`dsdbench decompose`."""

from argparse import Namespace
from pathlib import Path

from dsdbench import api, progress
from dsdbench.cli.compile import announcing_compilation
from dsdbench.cli.inputs import hints_of, open_graph, reading_of
from dsdbench.cli.outputs import check_outputs
from dsdbench.errors import InputError
from dsdbench.graph.csr import network_of
from dsdbench.options import check_threads
from dsdbench.results import exports
from dsdbench.results.decomposition import levels_of
from dsdbench.results.records import decomposition_json


def decompose(args: Namespace) -> None:
    threads = check_threads(args.threads)
    if args.directed:
        raise InputError("decompose does not take --directed: levels are defined without direction")
    check_outputs(args, exports.LEVEL_FORMATS)
    with announcing_compilation():
        graph = open_graph(args.graph, reading_of(args), hints_of(args), threads, args.cost)
        decomposition = api.decompose(graph, threads=threads)
        if args.certificate:
            from dsdbench.results.certificate.prove import write_decomposition

            with progress.shown("proving"):
                write_decomposition(graph, decomposition, args.certificate, threads, args.weight)
        if args.plot:
            from dsdbench.results.picture import plot_levels

            name = Path(args.graph).name
            plot_levels(network_of(graph), levels_of(decomposition), name, args.plot)
        if args.output:
            with progress.shown("writing"):
                exports.write_levels(decomposition, args.output, threads)
    print(decomposition_json(decomposition) if args.json else decomposition)
