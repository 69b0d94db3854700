"""`dsdbench decompose`."""

from argparse import Namespace

from dsdbench import api
from dsdbench.cli.compile import announcing_compilation
from dsdbench.cli.inputs import open_graph
from dsdbench.cli.outputs import check_outputs, write_outputs
from dsdbench.errors import InputError
from dsdbench.options import check_threads
from dsdbench.results.decomposition import decomposition_json
from dsdbench.results.saving import TABLES


def decompose(args: Namespace) -> None:
    threads = check_threads(args.threads)
    if args.directed:
        raise InputError("decompose does not take --directed: levels are defined without direction")
    check_outputs(args, (*TABLES, ".json"))
    with announcing_compilation():
        found = api.decompose(open_graph(args.graph, args), threads=threads)
        write_outputs(found, args)
    print(decomposition_json(found) if args.json else found)
