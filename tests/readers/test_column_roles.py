"""Tables whose first two columns are not the ends, and tables that only look so."""

import random

import numpy as np
import pandas as pd
import pytest

import dsdbench
from helpers import arcs_of, edges_of, read

RNG = random.Random(0)
PAIRS = [RNG.sample(range(1, 40), 2) for _ in range(200)]
NUMBERS = {frozenset(pair) for pair in PAIRS}
NAMES = {frozenset(f"n{end}" for end in pair) for pair in PAIRS}


def table(header, form):
    """u and v are the ends, a and b their details, x a fraction and k one of a few numbers."""
    lines = (
        form.format(i=i, u=u, v=v, x=i % 17 + 0.25, k=i % 3, a=u % 4 + 60, b=v % 4 + 60)
        for i, (u, v) in enumerate(PAIRS)
    )
    return "\n".join([header, *lines])


@pytest.mark.parametrize(
    ("header", "form", "edges"),
    [
        ("", "{x} {u} {v}", NUMBERS),
        ("", "{u} {x} {v}", NUMBERS),
        ("", "n{u} {k} n{v}", NAMES),
        ("", "n{u},{u},n{v},{v}", NAMES),
        ("", "n{u} n{v} {k},5", NAMES),
        ("day,badge,seen", "{k},{u},{v}", NUMBERS),
        ("h,r,t", "{u},{k},{v}", NUMBERS),
        ("score,p,q", "{k},n{u},n{v}", NAMES),
        ("season,round,winner,loser", "2020,{k},n{u},n{v}", NAMES),
        ("SrcPort,SrcAddr,DstPort,DstAddr", "{i},n{u},80,n{v}", NAMES),
        ("p,q,paid", "n{u},n{v},${i}", NAMES),
        ("", "{u} {v} c{a} c{b}", NUMBERS),
        ("", "{u} {v} n{u} n{v}", NUMBERS),
        ("user,friend,city", "n{u},n{v},c{k}", NAMES),
    ],
)
def test_the_ends_are_found(header, form, edges):
    assert edges_of(read(table(header, form))) == edges


@pytest.mark.parametrize(
    ("header", "form", "flag"),
    [
        ("user_id,age,movie_id", "{u},{a},{v}", "user_id,movie_id"),
        ("user_id,country,product_id", "{u},c{a},{v}", "user_id,product_id"),
        ("visitorid,event,itemid", "{u},e{k},{v}", "visitorid,itemid"),
        ("airline,flight,dep,arr", "c{k},{i},n{u},n{v}", "dep,arr"),
        ("From Bank,Account,To Bank,Account", "{a},n{u},{b},n{v}", "2,4"),
    ],
)
def test_details_are_not_taken_for_ends(header, form, flag):
    with pytest.raises(dsdbench.InputError, match=f"--columns {flag}"):
        read(table(header, form))


def test_a_matrix_of_counts_is_not_taken_for_twin_columns():
    content = "site,sp1,sp2,sp3\nbog,5,2,3\nfen,4,2,7\nmoor,3,1,9\n"
    with pytest.raises(dsdbench.InputError, match="--bipartite"):
        read(content)
    assert read(content, bipartite=True).num_edges == 9


@pytest.mark.parametrize("amount", ["$5", '"1,200.5"'])
def test_a_written_amount_does_not_make_a_header(amount):
    assert read(f"a,b,{amount}\nc,d,7\nd,e,1\n").num_edges == 3


def test_decimal_commas_between_spaces():
    assert arcs_of(read("a b 1,5\n", weight="weight")) == {("a", "b"): 1.5}


@pytest.mark.parametrize("names", [["dst_ip", "src_ip"], ["Destination Airport", "Source Airport"]])
def test_names_give_the_direction(names):
    frame = pd.DataFrame([["t", "s"], ["u", "s"]], columns=names)
    for graph in (
        dsdbench.as_graph(frame, directed=True),
        read(frame.to_csv(index=False), directed=True),
    ):
        assert arcs_of(graph) == {("s", "t"), ("s", "u")}


def test_rows_that_are_called_undirected_are_not_read_as_arcs():
    content = "Source,Target,Type\na,b,Undirected\n"
    with pytest.raises(dsdbench.InputError, match="--columns Source,Target"):
        read(content, directed=True)
    assert arcs_of(read(content, directed=True, columns=["Source", "Target"])) == {("a", "b")}


def test_three_named_rows_are_no_matrix():
    graph = read("source,target,weight\n0,0,3\n0,2,2\n3,2,4\n", weight="weight")
    assert arcs_of(graph) == {(0, 2): 2, (2, 3): 4}


def test_a_weight_makes_a_row_of_numbered_labels_an_edge():
    assert read("v2 v1 1.57\nAna Bo 2\n", weight="weight").num_edges == 2


def test_what_only_passes_for_weights_is_refused():
    with pytest.raises(dsdbench.InputError, match=r"line 2.*written out"):
        read("a,b,500000\nb,c,2 MIO\n", weight="weight")
    with pytest.raises(dsdbench.InputError, match="adjacency matrix"):
        dsdbench.as_graph(np.array([[0, 1, 2], [1, 0, 3], [2, 3, 0]]), weight="weight")


def test_true_weighs_one():
    assert dsdbench.densest_subgraph([(1, 2, True), (2, 3, False)], weight="weight").density == 0.5
