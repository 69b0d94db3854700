"""`dsdbench verify`."""

from argparse import Namespace
from dataclasses import replace

from dsdbench.algorithms.problem import Limits
from dsdbench.cli.compile import announcing_compilation
from dsdbench.cli.inputs import hints_of, open_graph
from dsdbench.errors import InputError
from dsdbench.options import Reading
from dsdbench.results.certificate import verify as verifier
from dsdbench.results.certificate.fields import Fields, read_certificate
from dsdbench.results.numbers import counted, root, rounded_up
from dsdbench.results.summary import among
from dsdbench.text import one_line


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
    statement = _statement(proof, verifier.verify(graph, proof))
    # The certificate chose these, so whoever relies on it must be told.
    measure = f"weight {one_line(str(hints.weight))}, " * graph.weighted
    measure += "costs, " * proof["costs"] + "two sides, " * graph.bipartite
    print(f"verified: {statement} ({measure}{reading})")


def _statement(proof: Fields, proven: verifier.Proven) -> str:
    density, bound = proven
    if proof["kind"] == "decomposition":
        levels = counted(len(proof["values"]), "level", "levels")
        counts = f"{counted(len(proof['levels']), 'vertex', 'vertices')} in {levels}"
        highest = f"{density} ({float(density):.6g})"
        return f"the values of the {counts} are exact, and the highest is {highest}"
    if proof["kind"] == "directed":
        counts = "the {} and {} have".format(
            *(counted(len(set(proof[f"{x}s"])), x, f"{x}s") for x in ("source", "target"))
        )
        what, shown, limit = "pair", f"√({density}) ({root(density):.6g})", root(bound)
    else:
        left = proof["left"] if proof["bipartite"] else 0
        size = len(set(proof["vertices"][:left])) + len(set(proof["vertices"][left:]))
        counts, what = f"the {counted(size, 'vertex has', 'vertices have')}", "subgraph"
        shown, limit = f"{density} ({float(density):.6g})", float(bound)
    if proof["kind"] == "limited":
        seeds = tuple(sorted(set(proof["seeds"])))
        sets = among(Limits(proof["min_size"], proof["max_size"], seeds, proof["hops"]))
        names = ", ".join(one_line(str(proof["vertices"][i])) for i in seeds)
        sets += f" ({names})" * bool(seeds)
        if bound > density:
            gap = f"a split proves only that none is denser than {rounded_up(bound)}"
            return f"{counts} density {shown};{sets}, {gap}"
        return f"{counts} density {shown}, and{sets} none is denser"
    margin = "" if bound == density else f" than {limit * (1 + 1e-11):.12g}"
    return f"{counts} density {shown}, and no {what} is denser{margin}"
