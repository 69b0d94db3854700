"""Fields that a file names are found by their names, in any order and spelling."""

import json
from fractions import Fraction

import pandas as pd
import pytest

import dsdbench
from helpers import arcs_of, read


@pytest.mark.parametrize(
    ("nodes", "ends"),
    [
        ([{"id": 1}, {"id": 2}], ("1", "2")),
        ([{"id": "1"}, {"id": "2"}], (1, 2)),
        ([{"label": "a"}, {"label": "b"}], ("a", "b")),
        ([{"id": 0, "name": "a"}, {"id": 1, "name": "b"}], ("a", "b")),
    ],
)
def test_json_links_meet_their_nodes(nodes, ends):
    graph = read(json.dumps({"nodes": nodes, "links": [{"source": ends[0], "target": ends[1]}]}))
    assert (graph.num_vertices, arcs_of(graph)) == (2, {ends})


def test_undirected_json_of_graphology():
    document = {"options": {"type": "undirected"}, "edges": [{"source": "a", "target": "b"}]}
    assert read(json.dumps(document), directed=True).num_edges == 2


def test_gdf_columns_in_any_order_and_case():
    content = "nodedef>label,name\nx,a\ny,b\nedgedef>Weight DOUBLE,node1,node2\n3,a,b\n"
    graph = read(content, weight="weight")
    assert (graph.num_vertices, arcs_of(graph)) == (2, {("a", "b"): 3})


def test_a_pajek_matrix_is_symmetric_by_its_values():
    assert arcs_of(read("*Vertices 2\n*Matrix\n0 2\n2.0 0\n", weight="weight")) == {(1, 2): 2}


@pytest.mark.parametrize("write", ["to_csv", "to_parquet"])
def test_costs_before_their_vertices(write, tmp_path):
    frame = pd.DataFrame({"cost": [3, 1, 2], "vertex": [1, 2, 3]})
    getattr(frame, write)(tmp_path / "costs", index=False)
    graph = read("1 2\n", cost=tmp_path / "costs")
    assert dsdbench.densest_subgraph(graph).density == Fraction(1, 4)
