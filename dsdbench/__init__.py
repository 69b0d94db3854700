"""The densest subgraph of a graph, fast, with proof of how good the answer is.

The names in `__all__` are the whole public interface. Each is imported on first use, which keeps
`import dsdbench` quick: NetworkX imports it whenever it looks for backends.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dsdbench.api import (
        as_graph,
        core_numbers,
        decompose,
        dense_groups,
        densest_subgraph,
        load_dataset,
        read_graph,
        timeline,
        verify,
    )
    from dsdbench.changing.dynamic import DynamicGraph
    from dsdbench.errors import InputError
    from dsdbench.graph.csr import Graph
    from dsdbench.results.decomposition import Decomposition
    from dsdbench.results.groups import Groups
    from dsdbench.results.mappings import CoreNumbers
    from dsdbench.results.result import Result
    from dsdbench.results.timeline import Timeline

__all__ = [
    "CoreNumbers",
    "Decomposition",
    "DynamicGraph",
    "Graph",
    "Groups",
    "InputError",
    "Result",
    "Timeline",
    "as_graph",
    "core_numbers",
    "decompose",
    "dense_groups",
    "densest_subgraph",
    "load_dataset",
    "read_graph",
    "timeline",
    "verify",
]

_HOMES = {
    "CoreNumbers": "results.mappings",
    "Decomposition": "results.decomposition",
    "DynamicGraph": "changing.dynamic",
    "Graph": "graph.csr",
    "Groups": "results.groups",
    "InputError": "errors",
    "Result": "results.result",
    "Timeline": "results.timeline",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("dsdbench")
    if name not in __all__:
        raise AttributeError(f"module 'dsdbench' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"dsdbench.{_HOMES.get(name, 'api')}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
