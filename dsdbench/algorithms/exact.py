"""The largest densest subgraph, proven optimal.

A few passes find some density, which prunes the graph to a core, and the engine solves that.
"""

from dsdbench.engine.answer import Answer
from dsdbench.engine.ratio import Ratio
from dsdbench.options import Settings


def exact(ratio: Ratio, settings: Settings) -> Answer:
    return ratio.solve()
