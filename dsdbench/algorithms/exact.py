"""The largest densest subgraph, proven optimal.

A few passes find some density, which prunes the graph to a core, and the engine solves that.
"""

from dsdbench.algorithms.problem import Answer, Prunable
from dsdbench.engine.densest import densest
from dsdbench.options import Settings


def exact(problem: Prunable, settings: Settings) -> Answer:
    floor = problem.lower_bound()
    return Answer(*densest(problem.core(floor), floor, settings.threads))
