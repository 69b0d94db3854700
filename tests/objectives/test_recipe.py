"""CONTRIBUTING.md's recipe for an objective: this module, and one line in `OBJECTIVES`."""

import sys
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from brute import subsets
from dsdbench import answering, question
from dsdbench.engine.hypergraph import Hypergraph
from dsdbench.objectives.listed import Listed
from dsdbench.readers.hints import Hints


class Wedges(Listed):
    """Paths of two edges."""

    column = "wedges"

    def listed(self, network, vertices):
        s, place = network.structure, {v: i for i, v in enumerate(vertices.tolist())}
        near = (
            [place[u] for u in s.neighbors[s.offsets[v] : s.offsets[v + 1]] if u in place]
            for v in place
        )
        rows = [(v, *ends) for v, own in enumerate(near) for ends in combinations(own, 2)]
        members, ones = np.array(rows, np.uint32).ravel(), np.ones(len(rows), np.int64)
        return Hypergraph(3 * ones, members, ones, np.ones(len(vertices), np.int64), vertices)

    def noun(self, weighted):
        return "wedges"


NETWORK = nx.disjoint_union(nx.gnm_random_graph(7, 11, seed=2), nx.star_graph(3))


def density(members):
    return Fraction(
        sum(d * (d - 1) // 2 for _, d in NETWORK.subgraph(members).degree), len(members)
    )


@pytest.fixture
def ask(monkeypatch):
    monkeypatch.setitem(sys.modules, "dsdbench.objectives.wedges", sys.modules[__name__])
    monkeypatch.setitem(question.OBJECTIVES, "wedges", question.Offer("wedges:Wedges"))
    return lambda **options: replace(question.Question.of(**options), objective="wedges")


def test_every_search_follows(ask):
    rest = Hints(), list
    result, best = answering.densest(NETWORK, ask(), *rest), max(subsets(NETWORK), key=density)
    assert (set(result.vertices), result.density, result.optimal) == (best, density(best), True)
    assert "wedges per vertex" in str(result) and "wedges" in result.members() and result.plot()
    assert answering.densest(NETWORK, ask(around=7), *rest).density == Fraction(3, 4)
    assert answering.groups(NETWORK, ask(), 9, False, *rest)[-1].vertices == [7, 8, 9, 10]
    assert sum(answering.levels(NETWORK, ask(), *rest).values()) == density(NETWORK) * 11
