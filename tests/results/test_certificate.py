import ast
import json
import re
from pathlib import Path

import pytest
from hypothesis import given

import dsdbench
from dsdbench.bench.shapes import SHAPES, shape
from dsdbench.checker import verify
from dsdbench.checker.fields import read_certificate
from dsdbench.errors import CertificateError
from helpers import DATA, readings, rows_


def proof_of(graph):
    dsdbench.densest_subgraph(graph).save_certificate("proof.json", 2)
    return read_certificate("proof.json")


@given(rows=rows_, reading=readings)
def test_every_optimum_has_a_proof(rows, reading):
    graph = dsdbench.as_graph(rows, *reading)
    assert (
        verify.check(graph, proof_of(graph)).upper_bound
        == dsdbench.densest_subgraph(graph, "goldberg").density
    )


@pytest.mark.parametrize("name", SHAPES)
def test_awkward_shapes_have_proofs(name):
    graph = shape(name, 70_000)
    assert verify.check(graph, proof_of(graph)).upper_bound > 0


@given(rows=rows_, other=rows_)
def test_a_proof_passes_for_another_graph_only_if_it_is_true(rows, other):
    proof, graph = proof_of(dsdbench.as_graph(rows)), dsdbench.as_graph(rows + other[:2])
    try:
        claimed = verify.check(graph, proof).upper_bound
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
    "version": lambda p: p | {"version": 6},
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


@pytest.mark.parametrize(("kind", "density"), [("cliques", "8/3"), ("limited", "7/3")])
def test_a_stored_certificate_of_format_3(kind, density):
    proven = dsdbench.verify("karate", DATA / "format3" / f"{kind}.certificate.json")
    assert str(proven.density) == density


@pytest.mark.parametrize("name", [x.stem for x in Path(verify.__file__).parent.glob("*.py")])
def test_the_verifier_imports_no_solver(name):
    tree = ast.parse(Path(verify.__file__).with_name(f"{name}.py").read_text())
    modules = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    allowed = r"dsdbench\.(errors|files|options|graph\..*|kernels\.(jit|optional)|checker(\..*)?)"
    assert [x for x in modules if "dsdbench" in x and not re.fullmatch(allowed, x)] == []


TABLE = "from,to,amount\na,b,3\nb,c,1.5\nc,a,2\nc,d,0.5\nd,e,1\nb,a,1\ne,f,0.25\n"
KINDS = {
    "weighted": (["solve", "--weight", "amount"], "density 5/2"),
    "directed": (["solve", "--directed"], "density √(8/3)"),
    "two-sided": (["solve", "--bipartite"], "density 4/5"),
    "decomposition": (["decompose", "--weight", "amount"], "6 vertices in 3 levels"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_format_2_says_how_to_read_the_graph(cli, kind):
    (command, *flags), said = KINDS[kind]
    Path("table.csv").write_text(TABLE)
    assert cli(command, "table.csv", *flags, "--certificate", "proof.json")[0] == 0
    for proof in ("proof.json", DATA / "format2" / f"{kind}.certificate.json"):
        assert said in cli("verify", "table.csv", proof)[1]
    Path("table.csv").write_text(TABLE + "a,c,9\nc,b,1\n")
    assert cli("verify", "table.csv", "proof.json")[0] == 1


def each_line(change):
    return lambda p: p | {"lines": [line | change(line) for line in p["lines"]]}


@pytest.mark.parametrize(
    ("kind", "cause", "forge"),
    [
        (
            "weighted",
            "carries",
            lambda p: p | {"vertices": ["a", "b"], "density": "2", "upper_bound": "2"},
        ),
        ("weighted", "its bound", lambda p: p | {"vertices": ["a", "b"], "density": "2"}),
        ("weighted", "its bound", lambda p: p | {"upper_bound": "9" * 400}),
        ("directed", "its bound", lambda p: p | {"lines": [], "upper_bound": "1000"}),
        ("weighted", "too fine", lambda p: p | {"units": 2**62}),
        ("weighted", "within their edges", lambda p: p | {"shares": [2**60] * len(p["shares"])}),
        ("weighted", "other weights", lambda p: p | {"unit": "1"}),
        ("directed", "leave room", lambda p: p | {"lines": []}),
        ("directed", "carries", each_line(lambda line: {"level": "1/1000"})),
        ("directed", "leave room", each_line(lambda line: {"level": "1000"})),
        ("decomposition", "do not fall", lambda p: p | {"values": p["values"][::-1]}),
        ("decomposition", "carries", lambda p: p | {"values": ["9", *p["values"][1:]]}),
        ("decomposition", "is empty", lambda p: p | {"levels": [0] * 6}),
        ("decomposition", "unknown kind", lambda p: p | {"kind": "other"}),
    ],
)
def test_a_forgery_of_format_2_is_rejected(cli, kind, cause, forge):
    Path("table.csv").write_text(TABLE)
    proof = json.loads((DATA / "format2" / f"{kind}.certificate.json").read_text())
    Path("proof.json").write_text(json.dumps(forge(proof)))
    status, _, err = cli("verify", "table.csv", "proof.json")
    assert status == 1
    assert cause in err


def test_costs_must_be_given_again(cli):
    Path("table.csv").write_text(TABLE)
    Path("costs.csv").write_text("a,10\nb,1\nc,1\nd,1\ne,1\nf,1\n")
    assert cli("solve", "table.csv", "--cost", "costs.csv", "--certificate", "proof.json")[0] == 0
    assert "--cost" in cli("verify", "table.csv", "proof.json")[2]
    assert "density 4/5" in cli("verify", "table.csv", "proof.json", "--cost", "costs.csv")[1]


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("solve --weight w --bipartite", "(weight w, two sides, repeats count, loops drop)"),
        ("solve --weight w --directed", "the 1 source and 1 target have density"),
        ("solve --weight w --directed", "(1e+200), and no pair is denser"),
        ("decompose", "the 2 vertices in 1 level are"),
    ],
)
def test_the_statement(cli, flags, said):
    Path("table.csv").write_text("from,to,w\na,b,1e200\n")
    assert cli(*flags.split(), "table.csv", "--certificate", "proof.json")[0] == 0
    assert said in cli("verify", "table.csv", "proof.json")[1]


@pytest.mark.parametrize(("units", "bound"), [(1, "1/2"), (3, "1/2"), (2, "0"), (2, "9" * 400)])
def test_a_size_limit_is_no_way_round_the_split(units, bound):
    rows = [(u, v) for u in range(5) for v in range(u)] + [(4, 5), (5, 6)]
    dsdbench.densest_subgraph(rows, max_size=5).save_certificate("proof.json")
    proof = json.loads(Path("proof.json").read_text()) | {
        "vertices": [5, 6],
        "left": 2,
        "density": "1/2",
    }
    proof |= {"upper_bound": bound, "rounds": [1] * 7, "units": units, "shares": []}
    Path("proof.json").write_text(json.dumps(proof))
    with pytest.raises(dsdbench.InputError, match=r"its (units|bound)"):
        dsdbench.verify(rows, "proof.json")
