"""The densest subgraph of a graph, fast, with proof of how good the answer is.

The names in `__all__` are the whole public interface. Each is imported on first use, which keeps
`import dsdbench` quick: NetworkX imports it whenever it looks for backends.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dsdbench.api import (
        as_graph,
        bursts,
        decompose,
        dense_groups,
        densest_subgraph,
        episodes,
        load_dataset,
        read_graph,
        timeline,
        verify,
    )
    from dsdbench.changing.dynamic import DynamicGraph
    from dsdbench.cohesive import (
        connectivity_numbers,
        core_numbers,
        maximum_clique,
        nucleus_numbers,
        truss_numbers,
    )
    from dsdbench.errors import InputError
    from dsdbench.graph.csr import Graph
    from dsdbench.results.cohesion import (
        ConnectivityNumbers,
        CoreNumbers,
        NucleusNumbers,
        TrussNumbers,
    )
    from dsdbench.results.decomposition import Decomposition
    from dsdbench.results.events import Bursts, Episodes
    from dsdbench.results.groups import Groups
    from dsdbench.results.result import Result
    from dsdbench.results.timeline import Timeline

__all__ = [
    "Bursts",
    "ConnectivityNumbers",
    "CoreNumbers",
    "Decomposition",
    "DynamicGraph",
    "Episodes",
    "Graph",
    "Groups",
    "InputError",
    "NucleusNumbers",
    "Result",
    "Timeline",
    "TrussNumbers",
    "as_graph",
    "bursts",
    "connectivity_numbers",
    "core_numbers",
    "decompose",
    "dense_groups",
    "densest_subgraph",
    "episodes",
    "load_dataset",
    "maximum_clique",
    "nucleus_numbers",
    "read_graph",
    "timeline",
    "truss_numbers",
    "verify",
]

_HOMES = {  # of those that are not in `api`
    "changing.dynamic": "DynamicGraph",
    "cohesive": "connectivity_numbers core_numbers maximum_clique nucleus_numbers truss_numbers",
    "errors": "InputError",
    "graph.csr": "Graph",
    "results.cohesion": "ConnectivityNumbers CoreNumbers NucleusNumbers TrussNumbers",
    "results.decomposition": "Decomposition",
    "results.events": "Bursts Episodes",
    "results.groups": "Groups",
    "results.result": "Result",
    "results.timeline": "Timeline",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("dsdbench")
    if name not in __all__:
        raise AttributeError(f"module 'dsdbench' has no attribute {name!r}")
    home = next((home for home, names in _HOMES.items() if name in names.split()), "api")
    globals()[name] = getattr(import_module(f"dsdbench.{home}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
