"""`dsdbench bench --known` and `--plant`."""

import os
import re
from argparse import Namespace
from typing import Any

from dsdbench.bench import known, storage
from dsdbench.bench.contestants import finders
from dsdbench.bench.finding import Contest, Finding
from dsdbench.bench.records import About
from dsdbench.cli.inputs import open_graph
from dsdbench.errors import InputError
from dsdbench.sources import dataset_named
from dsdbench.text import one_line

_ROUNDS = 3


def find(args: Namespace, asked: dict[str, Any], cores: int, rounds: int | None) -> int:
    if args.preset or args.baseline or (args.known and args.plant) or not args.graphs:
        raise InputError("--known or --plant goes with some graphs, and no --preset or --baseline")
    if storage.read_all(args.out):
        raise InputError(f"{args.out} holds the results of another command: choose another --out")
    graphs = {path: open_graph(path, args) for path in args.graphs}
    labels = {str(label) for graph in graphs.values() for label in graph.labels.tolist()}
    groups = known.read_groups(args.known, labels) if args.known else []
    field, sided = {}, any(graph.bipartite for graph in graphs.values())
    for text in args.algorithm or ["all"]:
        label = None if os.path.isfile(text) else re.fullmatch(r"([^=@:]+)=(.+)", text)
        for method in finders.ours(sided) if text == "all" else [label[2] if label else text]:
            name = label[1] if label else os.path.basename(method)
            field[one_line(name)] = finders.finder(
                method, known.FIRST if args.plant else None, labels
            )
    contest = Contest(field, cores, rounds or _ROUNDS, args.time_limit, asked, args.out)
    findings: list[Finding] = []
    for path, graph in graphs.items():
        name = one_line(os.path.basename(path))
        about = (
            About.dataset(dataset)
            if (dataset := dataset_named(path))
            else About(name, name, "file")
        )
        findings += (
            contest.against_rings(about, graph)
            if args.plant
            else contest.against_known(about, graph, groups)
        )
    table, page = contest.report(findings, args.plant)
    print(f"{table.plain()}\nReport: {page}")
    if args.known:
        print(f"Each group's best match: {contest.save_matches(findings)}")
    if all(finding.failure for finding in findings):
        raise InputError("no contestant finished on any graph")
    return 0
