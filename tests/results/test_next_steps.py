"""What an analyst does with an answer in Python."""

import pickle
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given

import dsdbench
from dsdbench.spelling import as_flags, in_python, option
from helpers import both, exact_rows, readings


@given(rows=exact_rows, reading=readings)
def test_members_against_brute_force(rows, reading):
    graph, brute = both(rows, reading)
    result = dsdbench.densest_subgraph(graph)
    best, table = set(result.vertices), result.members()
    own = {v: brute.weight(best, best) - brute.weight(best - {v}, best - {v}) for v in best}
    assert dict(table.values.tolist()) == pytest.approx({v: float(x) for v, x in own.items()})
    assert table["weight"].is_monotonic_decreasing
    pairs = sum(u != v and {u, v} <= best for u, v in brute.edges)
    assert result.pair_share == Fraction(2 * pairs, len(best) * (len(best) - 1) or 1)


def test_sides_and_roles():
    rows = [("a", "b"), ("a", "c"), ("b", "c"), ("b", "d"), ("a", "d")]
    sides = dsdbench.densest_subgraph(pd.DataFrame(rows, columns=["user", "film"]))
    assert sides.members().values.tolist()[:2] == [["a", "user", 3], ["b", "user", 2]]
    arcs = dsdbench.densest_subgraph(rows, directed=True)
    assert arcs.members()["role"].tolist() == ["source", "source", "target", "target", "target"]
    assert (sides.pair_share, arcs.pair_share) == (Fraction(5, 6), 1)  # b cannot point to b
    arcs.save_certificate("proof.json")
    assert dsdbench.verify(rows, "proof.json") == (arcs.density, arcs.upper_bound)


def test_a_preview_shows_the_strongest_members():
    result = dsdbench.densest_subgraph("karate")
    degrees = result.to_networkx().degree
    strongest = sorted(result.vertices, key=lambda v: -degrees[v])[:10]
    assert f"16 of 34: {', '.join(map(str, strongest))}, and 6 more" in str(result)
    assert repr(dsdbench.densest_subgraph(nx.complete_graph(5))).endswith("density 2, optimal>")


def test_groups_are_a_list_with_more():
    groups = dsdbench.dense_groups(nx.relabel_nodes(nx.barbell_graph(5, 3), {0: "<b>"}), 5)
    assert isinstance(groups, list) and groups == list(groups) == type(groups)(groups)
    table = pickle.loads(pickle.dumps(groups)).to_dataframe()
    assert table[["group", "vertices", "weight"]].values.tolist() == [
        [1, 5, 10],
        [2, 5, 10],
        [3, 3, 2],
    ]
    assert groups.members().groupby("group").size().tolist() == [5, 5, 3]
    tree = ElementTree.fromstring(f"<div>{groups._repr_html_()}</div>")
    assert any("<b>" in cell.text for cell in tree.iter("td"))
    assert [bar.get_height() for bar in groups.plot().axes[0].patches] == [2, 2, 2 / 3]
    assert dsdbench.dense_groups([], 2).members().empty
    with pytest.raises(dsdbench.InputError, match="follow each other"):
        type(groups)(groups[::2]).save_certificate("proof.json")


def test_a_plot_shows_the_answer():
    figure = dsdbench.densest_subgraph("karate").plot()
    assert "karate: density 2.625" in figure.get_suptitle()
    assert [16, 2.625] in [line.get_xydata()[0].tolist() for line in figure.axes[0].lines]
    assert len(figure.axes[1].collections[0].get_segments()) == 42
    assert figure._repr_png_().startswith(b"\x89PNG")
    (image,) = dsdbench.densest_subgraph(nx.complete_graph(20)).plot().axes[1].images
    assert image.get_array().sum() == 20 * 19


@pytest.mark.parametrize("ending", ["txt", "csv", "gml", "png", "svg", "html"])
def test_save_writes_what_the_command_does(cli, ending):
    flag = "--plot" if ending in ("png", "svg", "html") else "--output"
    assert cli("solve", "karate", "--top", 2, flag, f"theirs.{ending}")[0] == 0
    dsdbench.dense_groups("karate", 2).save(f"ours.{ending}")
    assert Path(f"ours.{ending}").read_bytes() == Path(f"theirs.{ending}").read_bytes()


def test_a_certificate_remembers_the_column_of_weights():
    Path("pay.csv").write_text("from,to,fee,amount\na,b,1,5\nb,c,1,7\n")
    dsdbench.densest_subgraph("pay.csv", weight="amount").save_certificate("proof.json")
    proven = dsdbench.verify("pay.csv", "proof.json")
    assert (proven.density, proven.upper_bound) == (4, 4)
    with pytest.raises(dsdbench.InputError, match="rejected"):
        dsdbench.verify("pay.csv", "proof.json", weight="fee")


def test_what_cannot_be_saved_leaves_no_file():
    with pytest.raises(dsdbench.InputError, match="must be one of"):
        dsdbench.densest_subgraph("karate").save("answer.doc")
    with pytest.raises(dsdbench.InputError, match="text or numbers"):
        dsdbench.densest_subgraph(nx.grid_2d_graph(2, 2)).save_certificate("proof.json")
    with pytest.raises(dsdbench.InputError, match="no proof"):
        dsdbench.densest_subgraph("karate", "densest-core").save_certificate("proof.json")
    assert [path.name for path in Path().iterdir() if path.is_file()] == []


def test_notes_name_keywords_and_do_not_repeat(caplog):
    for loops in range(1, 4):
        graph = dsdbench.as_graph([(1, 2)] + [(v, v) for v in range(loops)])
    assert caplog.messages == ["dropped 1 loop (loops='half' or loops='count' keeps them)"]
    assert graph.notes == ("dropped 3 loops (loops='half' or loops='count' keeps them)",)
    with pytest.raises(dsdbench.InputError) as caught:
        dsdbench.as_graph(pd.DataFrame([[*"xyz"], [*"uvw"]], columns=[*"pqr"]))
    assert caught.value.__notes__ == ["In Python: columns=('p', 'q')"]


@pytest.mark.parametrize(
    ("named", "flag", "keyword"),
    [
        (("header", False), "--no-header", "header=False"),
        (("weight", "net amount"), "--weight 'net amount'", "weight='net amount'"),
        (("skip_rows", 1), "--skip-rows 1", "skip_rows=1"),
        (("columns", (1, "to")), "--columns 1,to", "columns=(1, 'to')"),
        (("columns",), "--columns", "columns="),
    ],
)
def test_an_option_is_a_flag_or_a_keyword(named, flag, keyword):
    message = f"the label '--header' needs {option(*named)}."
    assert as_flags(message) == f"the label '--header' needs {flag}."
    assert in_python(message) == f"the label '--header' needs {keyword}."


def test_unknown_options_and_missing_files():
    with pytest.raises(TypeError, match="wieght"):
        dsdbench.dense_groups("karate", 2, wieght="weight")
    with pytest.raises(FileNotFoundError, match="nor a dataset"):
        dsdbench.densest_subgraph("karat")
