"""The page of groups, in a real browser where there is one."""

import html
import itertools
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import networkx as nx
import pytest

import dsdbench

BROWSER = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --user-data-dir=profile --dump-dom"
)
LABELS = ["</script><img src=x>", "<!--<script>", "{{ 1 }}&amp;", "Zoë\u00a0'\"\\", "東京"]
VISIT = """<script>
const texts = selector => [...document.querySelectorAll(selector)].map(node => node.textContent);
function visit(label) {
  const box = document.getElementById("search");
  box.value = label;
  box.dispatchEvent(new Event("input"));
  document.querySelector("#matches button").click();
  return {
    title: texts("#title")[0], name: texts("#name")[0], members: texts(".members bdi"),
    drawn: texts("svg title"), elements: document.querySelectorAll("*").length,
    images: document.images.length,
  };
}
document.body.textContent = JSON.stringify(["ZOE", "member 49999"].map(visit));
</script></body>"""


@pytest.fixture
def page(cli):
    """A clique of awkward labels, and a cycle of 50,000."""
    graph = nx.cycle_graph(f"member {i}" for i in range(50_000))
    graph.add_edges_from(itertools.combinations(LABELS, 2))
    nx.write_graphml(graph, "<i>.graphml")
    assert cli("solve", "<i>.graphml", "--top", 5, "--plot", "groups.html")[0] == 0
    return Path("groups.html").read_text(encoding="utf-8")


def visited(page, script):
    """The JSON that a script leaves as the page's body."""
    if not BROWSER:
        pytest.skip("the rest needs Chromium")
    Path("visit.html").write_text(page.replace("</body>", script), encoding="utf-8")
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    address = Path("visit.html").resolve().as_uri()
    command = [BROWSER, *FLAGS.split(), *["--no-sandbox"] * root, address]
    shown = subprocess.run(command, capture_output=True, check=True, timeout=60).stdout.decode()
    return json.loads(html.unescape(re.search(r"<body>(\[.*\])", shown)[1]))


def test_picking_a_window():
    rows = [("a", "b", 0), ("b", "c", 0), ("c", "a", 0), ("a", "b", 10), ("b", "<d>", 10)]
    dsdbench.timeline(rows, time=3, window=10).save("windows.html")
    script = """<script>
    const all = () => [...document.querySelectorAll("#title, #moved .row")];
    const seen = () => all().map(node => node.textContent);
    const first = seen();
    document.getElementById("curve").dispatchEvent(new MouseEvent("click", { clientX: 9999 }));
    document.body.textContent = JSON.stringify([first.at(-1), seen()]);
    </script></body>"""
    shown = visited(Path("windows.html").read_text(encoding="utf-8"), script)
    assert shown == ["0 to 10", ["<d>joined", "cleft", "10 to 20"]]


def test_the_page(page):
    assert not any(text in page for text in (*LABELS[:2], "<i>"))
    assert set(re.findall(r"https?://[^\"]*", page)) == {"http://www.w3.org/2000/svg"}
    clique, cycle = visited(page, VISIT)
    assert (clique["title"], clique["name"], clique["images"]) == ("Group 1", LABELS[3], 0)
    assert sorted(clique["members"]) == sorted(clique["drawn"]) == sorted(LABELS)
    assert (cycle["title"], cycle["name"]) == ("Group 2", "member 49999")
    assert cycle["elements"] < 2000
