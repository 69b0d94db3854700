import ast
import json
from pathlib import Path

import pytest
from hypothesis import given
from test_algorithms import readings, rows_

import dsdbench
from dsdbench.bench.shapes import SHAPES, shape
from dsdbench.errors import CertificateError
from dsdbench.results.certificate import verify
from dsdbench.results.certificate.fields import read_certificate
from dsdbench.results.certificate.prove import write_certificate

DATA = Path(__file__).parent / "data"


def proof_of(graph):
    write_certificate(graph, dsdbench.densest_subgraph(graph), "proof.json", 2)
    return read_certificate("proof.json")


@given(rows=rows_, reading=readings)
def test_every_optimum_has_a_proof(rows, reading):
    graph = dsdbench.as_graph(rows, *reading)
    assert (
        verify.verify(graph, proof_of(graph)).upper_bound
        == dsdbench.densest_subgraph(graph, "goldberg").density
    )


@pytest.mark.parametrize("name", SHAPES)
def test_awkward_shapes_have_proofs(name):
    graph = shape(name, 70_000)
    assert verify.verify(graph, proof_of(graph)).upper_bound > 0


@given(rows=rows_, other=rows_)
def test_a_proof_passes_for_another_graph_only_if_it_is_true(rows, other):
    proof, graph = proof_of(dsdbench.as_graph(rows)), dsdbench.as_graph(rows + other[:2])
    try:
        claimed = verify.verify(graph, proof).upper_bound
    except CertificateError:
        return
    assert claimed == dsdbench.densest_subgraph(graph).density


FORGERIES = {
    "have density": lambda p: p | {"density": "3"},
    "carries": lambda p: p | {"vertices": [0, 1, 2, 3, 7], "density": "2"},
    "no vertex": lambda p: p | {"vertices": [*p["vertices"], 99]},
    "no share": lambda p: p | {"shares": p["shares"][1:]},
    "graph lacks": lambda p: p | {"shares": [*p["shares"], 0]},
    "shares are not": lambda p: p | {"shares": [-1, *p["shares"][1:]]},
    "rounds are not": lambda p: p | {"rounds": [0.5, *p["rounds"][1:]]},
    "vertex carries": lambda p: p | {"rounds": [1] * 34, "shares": []},
    "units": lambda p: p | {"units": 2**63},
    "33 vertices": lambda p: p | {"rounds": p["rounds"][1:]},
    "version": lambda p: p | {"version": 3},
    "bad density": lambda p: p | {"density": "1/0"},
    "malformed": lambda p: p | {"shares": None},
    "not JSON": lambda p: [p],
}


@pytest.mark.parametrize("cause", FORGERIES)
def test_a_forgery_is_rejected(cli, cause):
    assert cli("solve", "karate", "--certificate", "proof.json")[0] == 0
    assert cli("verify", "karate", "proof.json")[0] == 0
    proof = json.loads(Path("proof.json").read_text())
    Path("proof.json").write_text(json.dumps(FORGERIES[cause](proof)))
    status, out, err = cli("verify", "karate", "proof.json")
    assert (status, out) == (1, "")
    assert cause in err


def test_a_stored_certificate_of_format_1(cli):
    assert "21/8" in cli("verify", "karate", DATA / "format1" / "karate.certificate.json")[1]


def test_the_verifier_imports_no_solver():
    tree = ast.parse(Path(verify.__file__).read_text())
    modules = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    ours = {name for name in modules if name.startswith("dsdbench")}
    assert {name.split(".")[1] for name in ours} == {"errors", "graph", "results"}
    assert {name for name in ours if "results" in name} == {"dsdbench.results.certificate.fields"}
