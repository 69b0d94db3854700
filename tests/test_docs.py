"""The examples in the README and the docs run, each page's in order, in an empty folder.

So do those of the last release, since a program that follows its docs must keep working.
"""

import doctest
import inspect
import os
import re
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import dsdbench
from dsdbench.cli.arguments import parser
from dsdbench.question import combinations
from helpers import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|pycon|console|csv \w+\.csv)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def run_console(text):
    variables = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for part in text.split("$ ")[1:]:
        command, _, shown = part.partition("\n")
        done = subprocess.run(command, shell=True, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        shown = re.sub(r"(?m)(?<=, )[\d.]+ s$", "...", shown)  # times vary
        assert doctest.OutputChecker().check_output(shown, done.stdout, doctest.ELLIPSIS), (
            done.stdout
        )


RELEASED = sorted((ROOT / "tests/data/68cde69/examples").glob("*.md"))


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES + RELEASED if BLOCK.search(p.read_text())],
    ids=lambda p: f"{p.parent.name}/{p.name}",
)
def test_examples(page):
    names = {}
    for kind, text in BLOCK.findall(page.read_text()):
        if kind == "console":
            run_console(text)
        elif kind.startswith("csv "):  # a table, under the name that the fence gives it
            Path(kind.removeprefix("csv ")).write_text(text)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            names = test.globs
        elif file := re.match(r"# (\w+\.py)\n", text):
            Path(file[1]).write_text(text)
        else:
            exec(text, names)


def test_all_that_is_public_is_described():
    things = [*map(partial(getattr, dsdbench), dsdbench.__all__)]
    assert all(thing.__doc__ for thing in things)
    text = " ".join([*map(Path.read_text, PAGES), *(x.__doc__ for x in things)]).replace("-", "_")
    commands = parser()._subparsers._group_actions[0].choices
    asking = ("solve", "timeline", "bursts", "episodes", "cohesion", "clique")
    names = {*commands, *(x.dest for name in asking for x in commands[name]._actions)}
    for function in filter(inspect.isfunction, things):
        names |= {*inspect.signature(function).parameters}
    assert {x for x in names if not re.search(rf"(\b|__){x}\b", text)} <= {"graph", "options"}


def test_the_reference_has_the_table_that_the_code_gives():
    assert combinations() in (ROOT / "docs" / "reference.md").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
