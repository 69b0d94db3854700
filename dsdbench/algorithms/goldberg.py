"""The largest densest subgraph by NetworkX's maximum flow: the reference that `exact` is held to.

For a guess p/q, each edge carries q both ways, and a vertex is tied to the source or the sink by
q·deg(v) - 2p. The source side of a minimum cut maximises |E(S)| - (p/q)|S|, and its density is the
next guess. Only the pruning is shared with `exact`.

Goldberg, "Finding a Maximum Density Subgraph", 1984.
"""

from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np

from dsdbench.algorithms.exact import candidates
from dsdbench.algorithms.problem import Answer, Prunable
from dsdbench.options import Settings


def goldberg(problem: Prunable, settings: Settings) -> Answer:
    graph, guess = candidates(problem, settings.threads)
    tails, places = graph.arcs()
    arcs = Counter(zip(tails.tolist(), graph.lists.adjacent[places].tolist(), strict=True))
    loops = graph.lists.loops.tolist() or [0] * graph.size
    members = set(range(graph.size))
    while True:
        members = _source_side(arcs, _degrees(members, arcs, loops), guess)
        arcs = Counter({arc: count for arc, count in arcs.items() if members.issuperset(arc)})
        density = Fraction(sum(_degrees(members, arcs, loops).values()), 2 * len(members))
        if density == guess:
            return Answer(graph.original(np.array(sorted(members))), density, density)
        guess = density


def _degrees(members: set[int], arcs: Counter[tuple[int, int]], loops: list[int]) -> dict[int, int]:
    degrees = {v: loops[v] for v in members}
    for (v, _), count in arcs.items():
        degrees[v] += count
    return degrees


def _source_side(
    arcs: Counter[tuple[int, int]], degrees: dict[int, int], guess: Fraction
) -> set[int]:
    """The largest source side of a minimum cut: all that cannot reach the sink."""
    p, q = guess.numerator, guess.denominator
    source, sink = -1, -2
    network = nx.DiGraph()
    network.add_nodes_from([source, sink, *degrees])
    network.add_edges_from((v, u, {"capacity": q * count}) for (v, u), count in arcs.items())
    for v, degree in degrees.items():
        tie = q * degree - 2 * p
        network.add_edge(*((source, v) if tie > 0 else (v, sink)), capacity=abs(tie))
    _, (side, _) = nx.minimum_cut(network, source, sink)
    return side - {source}
