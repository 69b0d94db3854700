"""Each kind of page, driven in real browsers at a desktop's width and at a phone's."""

import io
import itertools
import re
from pathlib import Path

import networkx as nx
import pandas as pd
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

import dsdbench
from browsers import Page
from helpers import ROOT

LABELS = ["</script><img src=x>", "<!--<script>", "{{ 1 }}&amp;", "Zoë\u00a0'\"\\", "東京"]


def search(page, text):
    page.type("#search", text, Keys.ENTER)


def test_awkward_labels_and_a_large_group(cli, visit):
    graph = nx.cycle_graph(f"member {i}" for i in range(50_000))
    graph.add_edges_from(itertools.combinations(LABELS, 2))
    nx.write_graphml(graph, "<i>.graphml")
    assert cli("solve", "<i>.graphml", "--top", 5, "--plot", "groups.html")[0] == 0
    source = Path("groups.html").read_text(encoding="utf-8")
    assert not any(text in source for text in (*LABELS[:2], "<i>"))
    assert set(re.findall(r"https?://[^\"]*", source)) == {"http://www.w3.org/2000/svg"}
    search(page := visit("groups.html"), "ZOE")
    page.reload()
    assert page.texts("#title, #name") == ["Group 1", LABELS[3]] and not page.all("img")
    assert sorted(page.texts(".members bdi")) == sorted(page.texts("svg title")) == sorted(LABELS)
    search(page, "member 49999")
    assert page.texts("#title, #name") == ["Group 2", "member 49999"]
    assert len(page.boxes("*")) < 2500


def test_the_partners_of_a_member(visit):
    rows = [(u, v, 1 + u * v % 7) for u in range(40) for v in range(30)]
    table = pd.DataFrame(rows, columns=["user", "product", "paid"])
    dsdbench.densest_subgraph(table, weight="paid", min_size=70).save("group.html")
    page = visit("group.html")
    member, wide = "#members1 .row", page.width > 1000
    before, name = page.box(member), page.texts(f"{member} bdi")[0]
    page.click(member)
    assert page.box(member) == before or not wide
    assert page.texts("#linked") == ["Partners: 40"] and page.in_view("#neighbours .row")
    assert page.box("#neighbours").height > (380 if wide else 200)
    heights = [max(box.width, box.height) for box in page.boxes("text.vertex")]
    assert heights and min(heights) >= 11
    Select(page.all("#sort")[0]).select_by_value("name")
    assert page.texts("#neighbours bdi") == [*map(str, range(40))]
    saved = pd.read_csv(io.StringIO(page.download("#savePartners")))
    assert saved["weight"].tolist() == table[table["product"] == int(name)]["paid"].tolist()
    page.reload()
    assert page.texts("#name") == [name] and page.texts("#about")[0].startswith("product")


def test_a_timeline(visit):
    days = pd.date_range("2025-01-01", periods=60)
    rows = [(f"<{i}>", f"<{i + 1}>", day) for i, day in enumerate(days)] + [("<0>", "<2>", days[0])]
    dsdbench.timeline(rows, time=3, window="3d", step="1d").save("windows.html")
    page = visit("windows.html")
    assert page.texts("#title") == ["2025-01-01 to 2025-01-04"]
    assert "not its end" in page.texts("header")[0] and "overlap" in page.texts("#ranking")[0]
    page.click("#next")
    page.click("#members0 .row")
    page.press(Keys.RIGHT, Keys.RIGHT)
    page.reload()
    assert page.texts("#title") == ["2025-01-04 to 2025-01-07"]
    page.type("#search", "<")
    assert page.texts("#moved .row") == ["<6>joined", "<2>left"]
    assert page.in_view("#moved .row") or page.width < 1000
    page.point("#curve", across=0.995)
    assert page.texts(".hover")[0].startswith("2025-03-01 to 2025-03-04")
    dates = [
        box for box, x in zip(page.boxes(".axis"), page.texts(".axis"), strict=True) if "2025" in x
    ]
    assert dates[1:] and all(a.right < b.left for a, b in itertools.pairwise(dates))


def test_levels(cli, visit):
    assert not cli("decompose", "karate", "--plot", "levels.html")[0]
    search(page := visit("levels.html"), "11")
    assert page.texts("#title, #name") == ["Level 4", "11"] and page.texts("dd")[0] == "1"


def test_hyperedges_of_three_kinds(visit):
    table = pd.DataFrame(itertools.product(range(2), repeat=3), columns=["user", "shop", "day"])
    dsdbench.densest_subgraph(table, hyperedges=True, columns=[*table]).save("block.html")
    search(page := visit("block.html"), "shop 1")
    assert sorted(page.texts("#neighbours bdi")) == ["day 0", "day 1", "user 0", "user 1"]


def test_a_members_own_hyperedges(visit):
    dsdbench.densest_subgraph([*map(set, ["abc", "abd", "acd"])], hyperedges=True).save("sets.html")
    search(page := visit("sets.html"), "b")
    assert len(page.texts("#allJoins bdi")) == 3
    assert sorted(sorted(x.split(", ")) for x in page.texts("#ownJoins bdi")) == [
        [*"abc"],
        [*"abd"],
    ]


def test_derived_weights_are_told_from_the_users(visit):
    rows = [(u, v, 70) for u, v in itertools.combinations("abcd", 2)]
    dsdbench.densest_subgraph(rows, weight="weight", reweight="rarity").save("group.html")
    search(page := visit("group.html"), "a")
    assert page.texts("#neighbours .row span") == ["70"] * 3
    assert page.texts("#neighbours .row small") == ["40.42 rarity weight"] * 3


def test_wide_names_keep_clear_of_a_matrixs_title(visit):
    graph = nx.complete_graph([f"WMWMWMW{i}" for i in range(12)])
    dsdbench.densest_subgraph(graph).save("group.html")
    page = visit("group.html")
    assert min(x.left for x in page.boxes("text.vertex")) >= page.boxes(".side")[1].right - 1


def test_a_matrix_stays_put_and_whole(visit):
    graph = nx.disjoint_union(nx.complete_graph(60), nx.complete_graph(50))
    dsdbench.dense_groups(graph, 2).save("groups.html")
    page, picture = visit("groups.html", widest=1024), "#drawing > *"
    page.scroll_to(picture)
    before = page.box(picture)
    assert before.right <= page.box("#group").right + 1
    page.point(picture, 0.6, 0.4, click=True)
    assert page.texts("#name") != [""] and page.box(picture) == before


def test_reloading_going_back_and_the_keyboard(visit):
    graph = nx.disjoint_union(nx.circulant_graph(900, [1, 2, 3]), nx.cycle_graph(9))
    dsdbench.dense_groups(graph, 2).save("groups.html")
    search(page := visit("groups.html"), "777")
    page.reload()
    row, box = page.box("#members0 [aria-current]"), page.box("#members0")
    assert box.top - 1 <= row.top and row.bottom <= box.bottom + 1
    page.focus("#groups .row:last-of-type")
    page.press(Keys.ENTER)
    assert page.texts("#title") == ["Group 2"]
    assert page.run("return document.activeElement.parentNode.id") == "groups"
    page.run("history.back()")
    page.wait(lambda: page.texts("#title") == ["Group 1"])
    assert page.texts("#name") == ["777"]


def test_dates_are_on_screen_and_the_peak_in_sight(visit):
    days = pd.date_range("2025-01-01", periods=90)
    rows = [(0, i + 1, day) for i, day in enumerate(days)]
    rows += [(*pair, days[40]) for pair in itertools.combinations(range(200, 206), 2)]
    dsdbench.timeline(rows, time=3, window="1d", step="1d").save("windows.html")
    page = visit("windows.html")
    page.point("circle.picked")
    peak, label = page.box("circle.picked"), page.box(".hover")
    assert page.texts(".hover")[0].startswith("2025-02-10")
    assert label.bottom <= peak.top
    assert all(box.left >= 0 and box.right <= page.width for box in (label, *page.boxes(".axis")))


def test_from_a_loose_group_down_to_the_tightest(visit):
    dsdbench.core_numbers("karate").save("cores.html")
    page = visit("cores.html")
    while "Down" in page.texts("#nesting")[0]:
        page.click("#nesting button:last-of-type")
    assert len(page.texts(".members bdi")) == 10


def test_bursts(visit):
    rows = [(v % 97, v % 89, v) for v in range(2000)]
    rows += [(*pair, 700) for pair in itertools.combinations(range(100, 106), 2)]
    dsdbench.bursts(rows, 1, time=3, columns=(1, 2)).save("bursts.html")
    page = visit("bursts.html")
    assert len(page.all("#curve .span.chosen")) == 1
    assert [x.count("·") for x in page.texts(".members small")] == [2] * 6


def test_the_reports_figures_are_whole(visit):
    page = visit(ROOT / "results/report.html")
    boxes = [x for x in page.boxes("img") if x.width]
    assert boxes and all(x.right <= page.width for x in boxes)


def test_an_error_in_a_page_is_seen(browser):
    Path("broken.html").write_text("<title>Broken</title><script>missing()</script>")
    assert Page(browser, "broken.html", 400, 400).errors()
