"""`dsdbench verify`."""

from argparse import Namespace
from fractions import Fraction

from dsdbench.algorithms.problem import Limits
from dsdbench.cli.compile import announcing_compilation
from dsdbench.cli.inputs import told
from dsdbench.graph.csr import network_of
from dsdbench.results.certificate.fields import Fields, Proven, read_certificate
from dsdbench.results.certificate.verify import check
from dsdbench.results.numbers import clique_name, counted, root, rounded_up
from dsdbench.results.summary import among
from dsdbench.sources import Wanted, open_certified
from dsdbench.text import one_line


def verify(args: Namespace) -> None:
    proof = read_certificate(args.certificate)
    with announcing_compilation():
        graph = told(args.graph, open_certified(args.graph, proof, Wanted.of(vars(args))))
    statement, network = _statement(proof, check(graph, proof)), network_of(graph)
    # The certificate chose these, so whoever relies on it must be told.
    measure = f"weight {one_line(network.weight_column)}, " * graph.weighted
    measure += "costs, " * proof["costs"] + "two sides, " * graph.bipartite
    print(f"verified: {statement} ({measure}{network.reading})")


def _exactly(value: Fraction) -> str:
    return str(value) if value.denominator == 1 else f"{value} ({float(value):.6g})"


def _statement(proof: Fields, proven: Proven) -> str:
    density, bound = proven
    if proof["kind"] == "decomposition":
        levels = counted(len(proof["values"]), "level", "levels")
        counts = f"{counted(len(proof['levels']), 'vertex', 'vertices')} in {levels}"
        return f"the values of the {counts} are exact, and the highest is {_exactly(density)}"
    if proof["kind"] == "directed":
        counts = "the {} and {} have".format(
            *(counted(len(set(proof[f"{x}s"])), x, f"{x}s") for x in ("source", "target"))
        )
        what, shown, limit = "pair", f"√({density}) ({root(density):.6g})", root(bound)
    else:
        left = proof["left"] if proof["bipartite"] else 0
        size = len(set(proof["vertices"][:left])) + len(set(proof["vertices"][left:]))
        counts, what = f"the {counted(size, 'vertex has', 'vertices have')}", "subgraph"
        shown, limit = _exactly(density), float(bound)
    if proof["kind"] == "cliques":
        shown += f" in {clique_name(proof['clique'])} per vertex"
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
