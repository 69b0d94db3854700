"""`dsdbench verify`."""

import math
from argparse import Namespace
from dataclasses import replace

from dsdbench.cli.inputs import announcing_compilation, hints_of, open_graph
from dsdbench.errors import InputError
from dsdbench.options import Reading
from dsdbench.results.certificate import verify as verifier
from dsdbench.results.certificate.fields import Fields, read_certificate


def verify(args: Namespace) -> None:
    """The graph is read as the certificate says, except where a flag says otherwise."""
    proof, hints = read_certificate(args.certificate), hints_of(args)
    if proof["costs"] and args.cost is None:
        raise InputError("the certificate is for a graph with costs: give the same --cost")
    directed = args.directed or proof["kind"] == "directed"
    reading = Reading(args.loops or proof["loops"], args.repeats or proof["repeats"], directed)
    if hints.weight is None:
        hints = replace(hints, weight=proof["weight"])
    if hints.bipartite is None:
        hints = replace(hints, bipartite=proof["bipartite"])
    with announcing_compilation():
        graph = open_graph(args.graph, reading, hints, cost=args.cost)
    print(f"verified: {_statement(proof, verifier.verify(graph, proof))} ({reading})")


def _statement(proof: Fields, proven: verifier.Proven) -> str:
    density, bound = proven
    if proof["kind"] == "decomposition":
        counts = f"{len(proof['levels']):,} vertices in {len(proof['values']):,} levels"
        highest = f"{density} ({float(density):.6g})"
        return f"the values of the {counts} are exact, and the highest is {highest}"
    if proof["kind"] == "directed":
        counts = "the {:,} sources and {:,} targets".format(
            *(len(set(proof[x])) for x in ("sources", "targets"))
        )
        what, shown, limit = "pair", f"√({density}) ({math.sqrt(density):.6g})", math.sqrt(bound)
    else:
        left = proof["left"] if proof["bipartite"] else 0
        size = len(set(proof["vertices"][:left])) + len(set(proof["vertices"][left:]))
        counts, what = f"the {size:,} vertices", "subgraph"
        shown, limit = f"{density} ({float(density):.6g})", float(bound)
    margin = "" if bound == density else f" than {limit * (1 + 1e-11):.12g}"
    return f"{counts} have density {shown}, and no {what} is denser{margin}"
