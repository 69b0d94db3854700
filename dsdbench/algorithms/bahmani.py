"""P-Bahmani: the densest set seen while passes remove every vertex of degree ≤ 2(1+ε)ρ.

Its density is at least ρ*/(2+2ε). The passes themselves are in `passes`.

Bahmani, Kumar and Vassilvitskii, "Densest Subgraph in Streaming and MapReduce", 2012.
"""

from dsdbench.algorithms.problem import Answer, Problem
from dsdbench.engine.bounds import order_bound
from dsdbench.engine.passes import Rule, peel
from dsdbench.options import Settings


def bahmani(problem: Problem, settings: Settings) -> Answer:
    rule = Rule.bahmani(settings.epsilon, problem.whole.degree_sum)
    trace = peel(problem.whole, rule, settings.threads)
    bound = order_bound(trace.tops, problem.shape)
    return Answer(trace.best_vertices(), trace.best_density, bound, passes=trace.end.passes)
