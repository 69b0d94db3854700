"""`dsdbench verify`."""

from argparse import Namespace
from fractions import Fraction
from itertools import pairwise

from dsdbench.checker.fields import Fields, read_certificate
from dsdbench.checker.verify import check
from dsdbench.cli.compile import announcing_compilation
from dsdbench.cli.inputs import hints_of, source_named, tell
from dsdbench.graph.csr import network_of
from dsdbench.numbers import clique_name, counted, root, rounded_up
from dsdbench.results.summary import among
from dsdbench.sources import open_certified
from dsdbench.text import one_line

_LISTED = "cliques", "hyperedges", "hyperedge levels"


def verify(args: Namespace) -> None:
    proof = read_certificate(args.certificate)
    with announcing_compilation():
        graph = open_certified(source_named(args.graph), proof, hints_of(args))
        tell(network_of(graph).notes)
        check(graph, proof)
    network = network_of(graph)
    # The certificate chose these, so whoever relies on it must be told.
    measure = f"weight {one_line(network.weight_column)}, " * (network.plain or network).weighted
    measure += f"reweight {network.reweight}, " * bool(network.plain)
    measure += "hyperedges, " * bool(network.joins)
    measure += "costs, " * proof["costs"] + "two sides, " * graph.bipartite
    if proof["kind"] != "groups":
        print(f"verified: {_statement(proof, bool(network.sides))} ({measure}{network.reading})")
        return
    print(f"verified ({measure}{network.reading}):")
    if gone := sum(len(proof["without"].get(x, ())) for x in ("vertices", "sources", "targets")):
        print(f"without the {gone:,} vertices that it names as earlier groups,")
    for rank, group in enumerate(proof["groups"], proof["first"]):
        rest = ", in the graph without the groups before it" * (rank > 1)
        print(f"group {rank}{rest}: {_statement(group, bool(network.sides))}")


def _exactly(value: Fraction) -> str:
    return str(value) if value.denominator == 1 else f"{value} ({float(value):.6g})"


def _statement(proof: Fields, sided: bool) -> str:
    """Of a certificate that has been checked."""
    unit = (
        f" in {clique_name(proof['clique'])} per vertex"
        if proof["kind"] in _LISTED and "clique" in proof
        else ""
    )
    if proof["kind"] in ("decomposition", "hyperedge levels"):
        density = max(map(Fraction, proof["values"]), default=Fraction(0))
        levels = counted(len(proof["values"]), "level", "levels")
        counts = f"{counted(len(proof['levels']), 'vertex', 'vertices')} in {levels}"
        return f"the values of the {counts} are exact, and the highest is {_exactly(density)}{unit}"
    density, bound = Fraction(proof["density"]), Fraction(proof["upper_bound"])
    if proof["kind"] == "directed":
        counts = "the {} and {} have".format(
            *(counted(len(set(proof[f"{x}s"])), x, f"{x}s") for x in ("source", "target"))
        )
        what, shown, limit = "pair", f"√({density}) ({root(density):.6g})", root(bound)
    else:
        borders = [0, *([proof["left"], *proof.get("more", ())] if sided else ()), None]
        size = sum(len(set(proof["vertices"][a:b])) for a, b in pairwise(borders))
        counts, what = f"the {counted(size, 'vertex has', 'vertices have')}", "subgraph"
        shown, limit = _exactly(density), float(bound)
    shown += unit
    if proof["kind"] == "quasi-clique":
        sets = among(0, 0, len(set(proof["seeds"])), proof["hops"])
        claim = f"{counts} the surplus {shown} for the share {proof['alpha']}"
        return f"{claim}, and{sets} none has more than {_exactly(bound)}"
    if proof["kind"] == "limited" or (proof["kind"] == "hyperedges" and proof["seeds"]):
        seeds = sorted(set(proof["seeds"]))
        least, most = (
            (proof["min_size"], proof["max_size"]) if proof["kind"] == "limited" else (0, 0)
        )
        sets = among(least, most, len(seeds), proof["hops"])
        names = ", ".join(one_line(str(proof["vertices"][i])) for i in seeds)
        sets += f" ({names})" * bool(seeds)
        if bound > density:
            gap = f"a split proves only that none is denser than {rounded_up(bound)}"
            return f"{counts} density {shown};{sets}, {gap}"
        return f"{counts} density {shown}, and{sets} none is denser"
    margin = "" if bound == density else f" than {limit * (1 + 1e-11):.12g}"
    return f"{counts} density {shown}, and no {what} is denser{margin}"
