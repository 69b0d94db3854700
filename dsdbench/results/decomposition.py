"""What `decompose` returns."""

from dsdbench.algorithms.problem import Levels
from dsdbench.graph.csr import Graph


class Decomposition:
    """A read-only mapping from each label to its value."""

    def __init__(self, graph: Graph, levels: Levels, seconds: float) -> None:
        self._graph, self._levels, self.seconds = graph, levels, seconds
