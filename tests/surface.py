"""Everything of dsdbench that a program can rely on, as facts of one line each.

Each release's facts are kept in data/released. Each is worded so that it stays true when something
is added. To print those of a checkout: `PYTHONPATH=CHECKOUT python tests/surface.py`.
"""

import argparse
import inspect
import io
import json
import re
import tempfile
import tomllib
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import partial
from pathlib import Path

import dsdbench
from dsdbench.cli import main
from dsdbench.cli.arguments import parser

ROOT = Path(dsdbench.__file__).parent.parent
ROWS = [(1, 2), (2, 1), (1, 3), (2, 3), (3, 3), (3, 4)]
ALGORITHMS = (
    "exact",
    "goldberg",
    "bahmani",
    "densest-core",
    "cbds",
    "cbds++",
    "charikar",
    "greedy++",
    "fista",
)
ENDINGS = ("txt", "csv", "tsv", "edges", "edgelist", "parquet", "graphml", "gml")
COMMAND_LINES = ("", "a", "a b", "a --out b", "a b c --out d")  # to see what a command requires
KINDS = (
    {"weight": "weight", "cost": dict.fromkeys(range(1, 5), 2)},
    {"weight": "weight", "bipartite": True},
    {"weight": "weight", "directed": True},
)
QUESTIONS = (
    "solve --directed",
    "solve --bipartite",
    "solve --top 2",
    "solve --top 2 --local",
    "decompose",
    "decompose --bipartite",
    "solve --min-size 2 --max-size 2",
    "solve --max-size 2 --top 2",
    "solve --around 4 --hops 2",
    "solve --clique 3",
    "solve --clique 3 --top 2",
    "timeline --time 3 --window 2",
    "timeline --time 3 --window 2 --bipartite --max-size 2",
)
ASKED = ({"max_size": 2}, {"around": [4]}, {"clique": 3})
# What a function's **options stood for. Each value is valid for the file of `facts`.
READING = {
    **{"format": "edges", "columns": (1, 2), "header": False, "skip_rows": 0, "delimiter": " "},
    **{"encoding": "ascii", "sheet": None, "network": None, "weight": None, "decimal": "point"},
    **{"bipartite": False, "directed": False, "cost": None, "loops": "drop", "repeats": "merge"},
    "threads": 1,
}
PROTOCOLS = ("__getitem__", "__iter__", "__len__", "__contains__")


def signature(name, function):
    parameters = inspect.signature(function).parameters.values()
    for position, p in enumerate(parameters):
        if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD):
            yield f"{name} takes {p.name} at position {position}"
        if p.kind in (p.KEYWORD_ONLY, p.POSITIONAL_OR_KEYWORD):
            yield f"{name} takes the keyword {p.name}"
        if p.default is not p.empty and p.name != "repeats":  # `defaults` has what that one does
            yield f"{name} defaults {p.name} to {p.default!r}"
    needed = (p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD))
    yield f"{name} needs only {[p.name for p in needed if p.default is p.empty]}"


def names():
    for name in dsdbench.__all__:
        yield f"dsdbench exports {name}"
        if inspect.isfunction(value := getattr(dsdbench, name)):
            yield from signature(name, value)
        else:
            bases = (x for x in value.__mro__ if x.__module__ in ("builtins", "collections.abc"))
            yield from (f"{name} derives from {base.__name__}" for base in bases)


def later_answers():
    """Those that releases have had since 7d613a4."""
    timed = [(*row, f"2024-01-0{i + 1}") for i, row in enumerate(ROWS)]
    days = dsdbench.timeline(timed, time=3, window="2d")
    numbered = dsdbench.timeline([(*row, 1) for row in ROWS], time=3, window=2)
    live = dsdbench.DynamicGraph(ROWS)
    asked = (dsdbench.densest_subgraph(ROWS, **keywords) for keywords in ASKED)
    return [
        days,
        days[0],
        numbered[0],
        live,
        live.densest(),
        dsdbench.dense_groups(ROWS, 2),
        *asked,
    ]


def tables():
    sides = {"bipartite": True}
    made = {f"{x}": dsdbench.densest_subgraph(ROWS, **x) for x in (*ASKED, sides, {"directed": 1})}
    made |= {f"groups {x}": dsdbench.dense_groups(ROWS, 2, **x) for x in ({}, sides, ASKED[2])}
    made["timeline"] = later_answers()[0]
    for name, value in made.items():
        for method in ("members", "to_dataframe"):
            yield f"{method} of {name} has the columns {list(getattr(value, method)())}"


def options(path):
    dsdbench.densest_subgraph(path).save_certificate(proof := path.with_name("proof.json"))
    calls = {
        "dense_groups": partial(dsdbench.dense_groups, path, 1),
        "decompose": partial(dsdbench.decompose, path),
        "verify": partial(dsdbench.verify, path, proof),
        "timeline": partial(dsdbench.timeline, timed_copy(path), time=3, window=2),
    }
    for name, call in calls.items():
        for keyword, value in READING.items():
            with suppress(TypeError):
                call(**{keyword: value})
                yield f"{name} takes the keyword {keyword}"
    yield f"verify gives {calls['verify']()._fields}"
    yield from signature("DynamicGraph", dsdbench.DynamicGraph)


def timed_copy(path):
    timed = path.with_name("timed.txt")
    timed.write_text("".join(f"{u} {v} {100 + i}\n" for i, (u, v) in enumerate(ROWS)))
    return timed


def attributes():
    graph = dsdbench.as_graph(ROWS, "count")
    results = [dsdbench.densest_subgraph(graph, name) for name in ("bahmani", "cbds")]
    for options in KINDS:
        other = dsdbench.as_graph([(*row, 2) for row in ROWS], **options)
        results += [other, dsdbench.densest_subgraph(other)]
        if not other.directed:
            levels = dsdbench.decompose(other)
            results += [levels, levels.levels[0], *dsdbench.dense_groups(other, 1)]
            yield f"decompose with {[*options]} has the columns {list(levels.to_dataframe())}"
    yield f"dense_groups gives a list: {isinstance(dsdbench.dense_groups(ROWS, 1), list)}"
    results += later_answers()
    for value in (graph, dsdbench.core_numbers(ROWS), *results):
        for name in dir(value):
            if name.startswith("_") and name not in PROTOCOLS:
                continue
            owned, member = f"{type(value).__name__}.{name}", getattr(value, name, AttributeError())
            if inspect.ismethod(member) and name not in PROTOCOLS:
                yield from signature(owned, member)
            else:
                kind = next(x for x in type(member).__mro__ if "dsdbench" not in x.__module__)
                yield f"{owned} can be {kind.__name__} {getattr(member, 'dtype', '')}".strip()
    yield f"Result.to_dataframe has the columns {list(results[0].to_dataframe())}"


def defaults(path):
    made = {
        "read_graph": dsdbench.read_graph(path),
        "as_graph": dsdbench.as_graph(ROWS),
        "load_dataset": dsdbench.load_dataset("karate"),
    }
    for name, graph in made.items():
        yield f"{name} gives {graph.num_edges} edges, repeats {graph.repeats}, loops {graph.loops}"
    network = made["as_graph"].to_networkx().to_directed()
    network.add_edge(1, 2, weight=100)
    yield f"weights and direction unasked for give {dsdbench.densest_subgraph(network).density}"


def flags(command, grammar):
    for action in grammar._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, sub in action.choices.items():
                yield from flags(f"{command} {name}", sub)
            continue
        for flag in action.option_strings:
            again = ", repeatedly" * isinstance(action, argparse._AppendAction)
            yield f"{command} {flag} takes {1 if action.nargs is None else action.nargs}{again}"
            yield from (f"{command} {flag} takes the word {word}" for word in action.choices or ())
            if action.default not in (None, argparse.SUPPRESS):
                yield f"{command} {flag} defaults to {action.default}"
    for words in COMMAND_LINES if command.count(" ") == 1 else ():
        with suppress(SystemExit), redirect_stderr(io.StringIO()):
            grammar.parse_args(words.split())
            yield f"{command} accepts [{words}]"


def printed(*arguments):
    with redirect_stdout(io.StringIO()) as out:
        status = main([str(argument) for argument in arguments])
    return "" if status else out.getvalue()


def keys(name, text):
    for key, value in json.loads(text or "{}").items():
        yield f"{name} has the key {key}: {type(value).__name__}"
        if isinstance(value, list) and value and isinstance(value[0], dict):
            yield from keys(f"{name}, in {key},", json.dumps(value[0]))


def outputs(path):
    for name in ALGORITHMS:
        yield from keys(f"--json of {name}", printed("solve", path, "--json", "--algorithm", name))
    for flag in ("--output", "--certificate"):
        if printed("solve", path, flag, written := path.with_suffix(".json")):
            yield from keys(flag, written.read_text())
    for ending in ENDINGS:
        if printed("solve", path, "--output", path.with_name(f"out.{ending}")):
            yield f"--output writes .{ending}"
    for question in QUESTIONS:
        command = *question.split(), timed_copy(path) if "--time" in question else path
        yield from keys(f"--json of {question}", printed(*command, "--json"))
        for flag in ("--output", "--members") if "decompose" not in command else ("--output",):
            if printed(*command, flag, table := path.with_name("out.csv")):
                yield f"{flag} of {question} has the columns {table.read_text().split()[0]}"
    for ending in ("png", "pdf", "svg", "html"):
        if printed("solve", path, "--plot", path.with_name(f"out.{ending}")):
            yield f"--plot writes .{ending}"
    for name in re.findall(r"(?m)^(\S+) +\d", printed("datasets")):
        yield f"there is a dataset {name}"


def packaging():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    groups = project["entry-points"] | {
        "scripts": project["scripts"],
        "extras": project["optional-dependencies"],
    }
    for group, entries in groups.items():
        yield from (f"{group} has {name}" for name in entries)
    for targets in re.findall(r"(?m)^([a-z][\w -]*):(?!=)", (ROOT / "Makefile").read_text()):
        yield from (f"make has the target {target}" for target in targets.split())
    from dsdbench.nx_info import info

    yield from (f"NetworkX dispatches {name}" for name in info()["functions"])


def facts():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rows.txt")
        path.write_text("".join(f"{u} {v}\n" for u, v in ROWS))
        used = {*names(), *attributes(), *tables(), *defaults(path), *options(path), *outputs(path)}
    return used | {*flags("dsdbench", parser()), *packaging()}


if __name__ == "__main__":
    print(*sorted(facts()), sep="\n")
