"""Many names: they are numbered by several threads, and become strings only when asked for."""

import pickle
import random

import numpy as np
import pandas as pd
import pytest

import dsdbench
from dsdbench.graph.csr import network_of


def rows_of(count):
    rng = random.Random(count)
    stems = ["", "a", "é", "account_", "account_of_some_length_", "名"]
    names = [f"{rng.choice(stems)}{rng.randrange(10 ** rng.randint(1, 12))}x" for _ in range(count)]
    return [(rng.choice(names), rng.choice(names)) for _ in range(count)]


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize("count", [70, 150_000])
def test_names_are_numbered_in_pythons_order(eager, tmp_path, count, threads):
    rows = rows_of(count)
    frame = pd.DataFrame(rows, columns=["source", "target"])
    frame.to_csv(tmp_path / "names.csv", index=False)
    expected = dsdbench.as_graph(rows)
    assert expected.labels.tolist() == sorted({name for row in rows for name in row})
    for source in (frame, tmp_path / "names.csv"):
        graph = dsdbench.as_graph(source, threads=threads)
        assert graph.labels.tolist() == expected.labels.tolist()
        assert np.array_equal(graph.neighbors, expected.neighbors)


def test_a_small_answer_needs_few_strings_and_a_pickle_holds_them_all():
    rows = rows_of(5000) + [(u, v) for u in "pqrstuvw" for v in "pqrstuvw" if u < v]
    graph = dsdbench.as_graph(pd.DataFrame(rows, columns=["source", "target"]))
    result = dsdbench.densest_subgraph(graph)
    assert result.vertices == dsdbench.densest_subgraph(rows).vertices
    assert "_array" not in vars(network_of(graph).labels)
    again = network_of(pickle.loads(pickle.dumps(graph))).labels
    assert type(again) is type(graph.labels) is np.ndarray
    assert again.tolist() == graph.labels.tolist()
