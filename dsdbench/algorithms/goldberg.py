"""The largest densest subgraph by NetworkX's maximum flow: the reference that `exact` is held to.

For a guess p/q, each edge carries q times its weight both ways, and a vertex is tied to the source
or the sink by q·deg(v) - 2p·cost(v). The source side of a minimum cut maximises w(S) - (p/q)·c(S),
and its density is the next guess. Only the first guess and the pruning are shared with `exact`.

Goldberg, "Finding a Maximum Density Subgraph", 1984.
"""

from fractions import Fraction

import networkx as nx
import numpy as np

from dsdbench.engine.answer import Answer
from dsdbench.engine.guesses import prepare
from dsdbench.engine.passes import prune
from dsdbench.engine.ratio import Ratio
from dsdbench.options import Settings

Arcs = dict[tuple[int, int], int]


def goldberg(ratio: Ratio, settings: Settings) -> Answer:
    floor = ratio.lower_bound()
    graph, guess, *_ = prepare(ratio.core(floor), floor, settings.threads)
    graph = prune(graph, guess, settings.threads)
    g, (tails, places) = graph.lists, graph.arcs()
    weights = [1] * len(tails) if g.weight is None else g.weight[places].tolist()
    ends = zip(tails.tolist(), g.adjacent[places].tolist(), strict=True)
    arcs = dict(zip(ends, weights, strict=True))
    loops = g.loops.tolist() or [0] * graph.size
    costs = [1] * graph.size if g.cost is None else g.cost.tolist()
    members = set(range(graph.size))
    while True:
        members = _source_side(arcs, _degrees(members, arcs, loops), costs, guess)
        arcs = {arc: weight for arc, weight in arcs.items() if members.issuperset(arc)}
        total = sum(_degrees(members, arcs, loops).values())
        density = Fraction(total, 2 * sum(costs[v] for v in members))
        if density == guess:
            return Answer(np.sort(graph.original(np.array(list(members)))), density, density)
        guess = density


def _degrees(members: set[int], arcs: Arcs, loops: list[int]) -> dict[int, int]:
    degrees = {v: loops[v] for v in members}
    for (v, _), weight in arcs.items():
        degrees[v] += weight
    return degrees


def _source_side(
    arcs: Arcs, degrees: dict[int, int], costs: list[int], guess: Fraction
) -> set[int]:
    """The largest source side of a minimum cut: all that cannot reach the sink."""
    p, q = guess.numerator, guess.denominator
    source, sink = -1, -2
    network = nx.DiGraph()
    network.add_nodes_from([source, sink, *degrees])
    network.add_edges_from((v, u, {"capacity": q * weight}) for (v, u), weight in arcs.items())
    for v, degree in degrees.items():
        tie = q * degree - 2 * p * costs[v]
        network.add_edge(*((source, v) if tie > 0 else (v, sink)), capacity=abs(tie))
    _, (side, _) = nx.minimum_cut(network, source, sink)
    return side - {source}
