"""`dsdbench verify`. It prints only what the checker returns, and no field of the file."""

from argparse import Namespace
from fractions import Fraction

from dsdbench.checker.claims import Claim
from dsdbench.checker.fields import read_certificate
from dsdbench.checker.verify import checked
from dsdbench.cli.inputs import hints_of, source_named, tell
from dsdbench.graph.csr import network_of
from dsdbench.graph.network import Network
from dsdbench.numbers import clique_name, counted, root, rounded_up
from dsdbench.render.record import Limits
from dsdbench.render.summary import among
from dsdbench.sources import open_certified
from dsdbench.text import one_line


def verify(args: Namespace) -> None:
    proof = read_certificate(args.certificate)
    graph = open_certified(source_named(args.graph), proof, hints_of(args))
    tell((network := network_of(graph)).notes)
    claims, first, without = checked(graph, proof)
    if first is None:
        print(f"verified: {_statement(claims[0], network)} ({_reading(network)})")
        return
    print(f"verified ({_reading(network)}):")
    if without:
        print(f"without the {without:,} vertices that it names as earlier groups,")
    for rank, claim in enumerate(claims, first):
        rest = ", in the graph without the groups before it" if rank > 1 else ""
        print(f"group {rank}{rest}: {_statement(claim, network)}")


def _reading(network: Network) -> str:
    """The certificate chose this, so whoever relies on it must be told."""
    options = {
        f"weight {one_line(network.provenance.weight_column)}": (network.plain or network).weighted,
        f"reweight {network.reweight}": network.plain,
        "hyperedges": "hyperedges" in network.words,
        "costs": network.costs,
        "two sides": "bipartite" in network.words,
    }
    return ", ".join([*(name for name, used in options.items() if used), str(network.reading)])


def _exactly(value: Fraction) -> str:
    return str(value) if value.denominator == 1 else f"{value} ({float(value):.6g})"


def _statement(claim: Claim, network: Network) -> str:
    terms, value, bound, size = claim.terms, claim.value, claim.bound, len(claim.members)
    shown = "" if terms.kind == "directed" else _exactly(value)
    if terms.clique:
        shown += (
            f" in {clique_name(terms.clique)} per {'unit of cost' if network.costs else 'vertex'}"
        )
    if claim.levels is not None:
        counts = (
            f"{counted(size, 'vertex', 'vertices')} in {counted(claim.levels, 'level', 'levels')}"
        )
        return f"the values of the {counts} are exact, and the highest is {shown}"
    have = f"the {counted(size, 'vertex has', 'vertices have')}"
    sets = among(Limits(terms.min_size, terms.max_size, len(claim.seeds), terms.hops))
    if len(claim.seeds):
        sets += f" ({', '.join(one_line(str(x)) for x in network.labels[claim.seeds].tolist())})"
    if terms.alpha:
        surplus = f"the surplus {shown} for the share {terms.alpha}"
        return f"{have} {surplus}, and{sets} none has more than {_exactly(bound)}"
    if sets and bound > value:
        gap = f"a split proves only that none is denser than {rounded_up(bound)}"
        return f"{have} density {shown};{sets}, {gap}"
    if sets:
        return f"{have} density {shown}, and{sets} none is denser"
    if network.sides and terms.kind == "directed":
        sources = network.sides.among(claim.members).left
        ends = counted(sources, "source", "sources"), counted(size - sources, "target", "targets")
        have, shown = "the {} and {} have".format(*ends), f"√({value}) ({root(value):.6g})"
    what, limit = ("pair", root(bound)) if terms.kind == "directed" else ("subgraph", float(bound))
    margin = "" if bound == value else f" than {limit * (1 + 1e-11):.12g}"  # never rounded down
    return f"{have} density {shown}, and no {what} is denser{margin}"
