"""The NetworkX backend answers for a view as it is now."""

from itertools import combinations

import networkx as nx
import pytest

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")

VIEWS = {
    "itself": lambda g: g,
    "subgraph": lambda g: g.subgraph(range(5)),
    "edge_subgraph": lambda g: g.edge_subgraph(combinations(range(5), 2)),
    "restricted": lambda g: nx.restricted_view(g, [5], [(0, 1)]),
    "filtered": lambda g: nx.subgraph_view(g, filter_node=lambda v: v < 5),
    "copy": lambda g: g.copy(as_view=True),
    "directed": nx.to_directed,
    "undirected": nx.to_undirected,
    "reverse": lambda g: nx.reverse_view(nx.to_directed(g)),
    "nested": lambda g: nx.restricted_view(g.subgraph(range(6)), [5], []).subgraph(range(4)),
}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("name", VIEWS)
def test_core_numbers_follow_the_graph(kind, name):
    graph = nx.path_graph(7, kind)
    view = VIEWS[name](graph)
    before = nx.core_number(view, backend="dsdbench")
    graph.add_edges_from(combinations(range(5), 2))
    assert nx.core_number(view, backend="dsdbench") == nx.core_number(view) != before
    graph.remove_node(2)
    assert nx.core_number(view, backend="dsdbench") == nx.core_number(view)


@pytest.mark.parametrize("method", ["fista", "greedy++"])
def test_the_densest_subgraph_follows_a_filter(method):
    shown = {0, 1, 2}
    view = nx.subgraph_view(nx.complete_graph(6), filter_node=shown.__contains__)
    for density in (1, 1.5):
        found = nx.approximation.densest_subgraph(view, method=method, backend="dsdbench")
        assert found == (density, shown)
        shown.add(3)


def test_a_graph_that_is_no_view_is_converted_once(monkeypatch):
    graph = nx.karate_club_graph()
    cores = nx.core_number(graph, backend="dsdbench")
    monkeypatch.setattr("dsdbench.nx_backend.from_networkx", None)
    assert nx.core_number(graph, backend="dsdbench") == cores
