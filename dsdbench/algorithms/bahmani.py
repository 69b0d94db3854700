"""P-Bahmani: the densest set seen while passes remove every vertex of degree ≤ 2(1+ε)ρ.

With costs, that is for each unit of the vertex's cost. Its density is at least ρ*/(2+2ε). The
passes themselves are in `engine.passes`.

Bahmani, Kumar and Vassilvitskii, "Densest Subgraph in Streaming and MapReduce", 2012.
"""

from dsdbench.engine.answer import Answer
from dsdbench.engine.bounds import order_bound
from dsdbench.engine.passes import Rule, peel
from dsdbench.engine.ratio import Ratio
from dsdbench.options import Settings


def bahmani(ratio: Ratio, settings: Settings) -> Answer:
    graph = ratio.graph
    trace = peel(graph, Rule.bahmani(settings.epsilon, graph.degree_sum), settings.threads)
    if graph.lists.cost is None:
        bound = order_bound(trace.tops, ratio.shape)
    else:  # no pass had a higher limit
        bound = 2 * (1 + settings.epsilon) * trace.best_density
    return Answer(trace.best_vertices(), trace.best_density, bound, passes=trace.end.passes)
