"""What users stored with a release opens, and its calls give what they gave.

`test_docs.py` runs the examples of the last release's docs.
"""

import json
import shutil

import networkx as nx
import pytest

import dsdbench
import stored
from helpers import DATA, table

SAMPLES = DATA / "7d613a4"
SEEN = json.loads((SAMPLES / "answers.json").read_text())


def test_the_same_calls_give_what_7d613a4_gave():
    assert {name: stored.contents(value) for name, value in stored.answers().items()} == SEEN


@pytest.mark.parametrize("name", stored.QUESTIONS)
def test_every_certificate_of_7d613a4_holds(name):
    rows, reading, asked = stored.QUESTIONS[name]
    proven = dsdbench.verify(rows, SAMPLES / f"{name.replace(' ', '-')}.proof.json", **reading)
    assert proven.density == dsdbench.densest_subgraph(rows, **reading, **asked).density


@pytest.mark.parametrize("path", sorted((DATA / "format4").glob("*.json")), ids=lambda x: x.stem)
def test_every_certificate_of_format_4_holds(path):
    proof = json.loads(path.read_text())
    source = (
        [{*edge, -1} for edge in nx.karate_club_graph().edges]
        if "hyperedges" in proof
        else "karate"
    )
    claim = proof.get("groups", [proof])[0]
    assert proof["version"] == 4
    assert str(dsdbench.verify(source, path).density) == (
        claim.get("density") or claim["values"][0]
    )


def test_the_results_of_format_3_open_whole(cli):
    shutil.copytree(DATA / "format3/results/asv", "results/asv")
    assert cli("figures")[0] == 0
    assert table("results/tables/accuracy.csv") == table(DATA / "format3/accuracy.csv")


@pytest.mark.parametrize("kind", ["bench", "preset"])
def test_the_results_of_7d613a4_open_whole(cli, kind):
    shutil.copytree(SAMPLES / kind / "results/asv", "results/asv")
    assert cli("figures")[0] == 0
    rows = table("results/tables/accuracy.csv")
    for old, new in zip(table(SAMPLES / kind / "accuracy.csv"), rows, strict=True):
        assert all(new[column].startswith(text) for column, text in old.items())
