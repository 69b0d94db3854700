"""Each kind of page, driven in a real browser at a desktop's width and at a phone's."""

import itertools
import re
from pathlib import Path

import networkx as nx
import pandas as pd

import dsdbench
from helpers import ROOT

LABELS = ["</script><img src=x>", "<!--<script>", "{{ 1 }}&amp;", "Zoë\u00a0'\"\\", "東京"]


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def search(page, text):
    page.fill("#search", text)
    page.keyboard.press("Enter")


def in_view(page, selector):
    box = page.locator(selector).first.bounding_box()
    return 0 <= box["y"] <= page.viewport_size["height"] - box["height"]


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
    assert (
        texts(page, "#title, #name") == ["Group 1", LABELS[3]] and not page.locator("img").count()
    )
    assert sorted(texts(page, ".members bdi")) == sorted(texts(page, "svg title")) == sorted(LABELS)
    search(page, "member 49999")
    assert texts(page, "#title, #name") == ["Group 2", "member 49999"]
    assert page.locator("*").count() < 2500


def test_the_partners_of_a_member(visit):
    rows = [(u, v, 1 + u * v % 7) for u in range(40) for v in range(30)]
    table = pd.DataFrame(rows, columns=["user", "product", "paid"])
    dsdbench.densest_subgraph(table, weight="paid", min_size=70).save("group.html")
    page = visit("group.html")
    member, wide = page.locator("#members1 .row").first, page.viewport_size["width"] > 1000
    before, name = member.bounding_box(), member.locator("bdi").text_content()
    member.click()
    assert member.bounding_box() == before or not wide
    assert texts(page, "#linked") == ["Partners: 40"] and in_view(page, "#neighbours .row")
    assert page.locator("#neighbours").bounding_box()["height"] > (400 if wide else 200)
    heights = page.evaluate(
        "[...document.querySelectorAll('text.vertex')].map(x => x.getBoundingClientRect())"
        ".map(box => Math.max(box.width, box.height))"
    )
    assert heights and min(heights) >= 11
    page.select_option("#sort", "name")
    assert texts(page, "#neighbours bdi") == [*map(str, range(40))]
    with page.expect_download() as download:
        page.click("#savePartners")
    saved = pd.read_csv(download.value.path())
    assert saved["weight"].tolist() == table[table["product"] == int(name)]["paid"].tolist()
    page.reload()
    assert texts(page, "#name") == [name] and texts(page, "#about")[0].startswith("product")


def test_a_timeline(visit):
    days = pd.date_range("2025-01-01", periods=60)
    rows = [(f"<{i}>", f"<{i + 1}>", day) for i, day in enumerate(days)] + [("<0>", "<2>", days[0])]
    dsdbench.timeline(rows, time=3, window="3d", step="1d").save("windows.html")
    page = visit("windows.html")
    assert texts(page, "#title") == ["2025-01-01 to 2025-01-04"]
    assert "not its end" in page.inner_text("header") and "overlap" in page.inner_text("#ranking")
    page.click("#next")
    page.locator("#members0 .row").first.click()
    for _ in range(2):
        page.keyboard.press("ArrowRight")
    page.reload()
    assert texts(page, "#title") == ["2025-01-04 to 2025-01-07"]
    page.fill("#search", "<")
    assert texts(page, "#moved .row") == ["<6>joined", "<2>left"]
    assert in_view(page, "#moved .row") or page.viewport_size["width"] < 1000
    page.hover(
        "#curve", position={"x": page.locator("#curve").bounding_box()["width"] - 2, "y": 50}
    )
    assert texts(page, ".hover")[0].startswith("2025-03-01 to 2025-03-04")
    dates = [x.bounding_box() for x in page.locator(".axis", has_text="2025").all()]
    assert dates[1:] and all(a["x"] + a["width"] < b["x"] for a, b in itertools.pairwise(dates))


def test_levels(cli, visit):
    assert not cli("decompose", "karate", "--plot", "levels.html")[0]
    search(page := visit("levels.html"), "11")
    assert texts(page, "#title, #name") == ["Level 4", "11"] and texts(page, "dd")[0] == "1"


def test_hyperedges_of_three_kinds(visit):
    table = pd.DataFrame(itertools.product(range(2), repeat=3), columns=["user", "shop", "day"])
    dsdbench.densest_subgraph(table, hyperedges=True, columns=[*table]).save("block.html")
    search(page := visit("block.html"), "shop 1")
    assert sorted(texts(page, "#neighbours bdi")) == ["day 0", "day 1", "user 0", "user 1"]


def test_a_members_own_hyperedges(visit):
    dsdbench.densest_subgraph([*map(set, ["abc", "abd", "acd"])], hyperedges=True).save("sets.html")
    search(page := visit("sets.html"), "b")
    assert len(texts(page, "#allJoins bdi")) == 3
    assert sorted(sorted(x.split(", ")) for x in texts(page, "#ownJoins bdi")) == [
        [*"abc"],
        [*"abd"],
    ]


def test_derived_weights_are_told_from_the_users(visit):
    rows = [(u, v, 70) for u, v in itertools.combinations("abcd", 2)]
    dsdbench.densest_subgraph(rows, weight="weight", reweight="rarity").save("group.html")
    search(page := visit("group.html"), "a")
    assert texts(page, "#neighbours .row span") == ["70"] * 3
    assert all("rarity" in x for x in texts(page, "#neighbours .row small"))


def test_a_matrix_stays_put_and_whole(visit):
    graph = nx.disjoint_union(nx.complete_graph(60), nx.complete_graph(50))
    dsdbench.dense_groups(graph, 2).save("groups.html")
    page = visit("groups.html")
    if page.viewport_size["width"] > 1000:
        page.set_viewport_size({"width": 1024, "height": 700})
        page.reload()
    picture = page.locator("#drawing > *")
    picture.scroll_into_view_if_needed()
    before, room = picture.bounding_box(), page.locator("#group").bounding_box()
    assert before["x"] + before["width"] <= room["x"] + room["width"] + 1
    picture.click(position={"x": 0.6 * before["width"], "y": 0.4 * before["height"]})
    assert texts(page, "#name") != [""] and picture.bounding_box() == before


def test_reloading_going_back_and_the_keyboard(visit):
    graph = nx.disjoint_union(nx.circulant_graph(900, [1, 2, 3]), nx.cycle_graph(9))
    dsdbench.dense_groups(graph, 2).save("groups.html")
    search(page := visit("groups.html"), "777")
    page.reload()
    row, box = (page.locator(x).bounding_box() for x in ("#members0 [aria-current]", "#members0"))
    assert box["y"] - 1 <= row["y"] <= box["y"] + box["height"] - row["height"] + 1
    page.locator("#groups .row").last.focus()
    page.keyboard.press("Enter")
    assert texts(page, "#title") == ["Group 2"]
    assert page.evaluate("document.activeElement.parentNode.id") == "groups"
    page.go_back()
    page.wait_for_selector("#title:text('Group 1')")
    assert texts(page, "#name") == ["777"]


def test_dates_are_on_screen_and_the_peak_in_sight(visit):
    days = pd.date_range("2025-01-01", periods=90)
    rows = [(0, i + 1, day) for i, day in enumerate(days)]
    rows += [(*pair, days[40]) for pair in itertools.combinations(range(200, 206), 2)]
    dsdbench.timeline(rows, time=3, window="1d", step="1d").save("windows.html")
    page = visit("windows.html")
    peak = page.locator("circle.picked").bounding_box()
    page.mouse.move(peak["x"] + 4, peak["y"] + 4)
    label = page.locator(".hover").bounding_box()
    assert texts(page, ".hover")[0].startswith("2025-02-10")
    assert label["y"] + label["height"] <= peak["y"]
    for box in (label, *(x.bounding_box() for x in page.locator(".axis").all())):
        assert 0 <= box["x"] <= page.viewport_size["width"] - box["width"]


def test_from_a_loose_group_down_to_the_tightest(visit):
    dsdbench.core_numbers("karate").save("cores.html")
    page = visit("cores.html")
    while "Down" in page.inner_text("#nesting"):
        page.locator("#nesting button").last.click()
    assert len(texts(page, ".members bdi")) == 10


def test_bursts(visit):
    rows = [(v % 97, v % 89, v) for v in range(2000)]
    rows += [(*pair, 700) for pair in itertools.combinations(range(100, 106), 2)]
    dsdbench.bursts(rows, 1, time=3, columns=(1, 2)).save("bursts.html")
    page = visit("bursts.html")
    assert page.locator("#curve .span.chosen").count() == 1
    assert [x.count("·") for x in texts(page, ".members small")] == [2] * 6


def test_the_reports_figures_are_whole(visit):
    page = visit(ROOT / "results/report.html")
    boxes = [x.bounding_box() for x in page.locator("img:visible").all()]
    assert boxes and all(x["x"] + x["width"] <= page.viewport_size["width"] for x in boxes)
