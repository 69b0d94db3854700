"""`make changes`: timelines, single changes and seeds, against solving afresh in the same run.

It prints the tables of docs/performance.md. FOLDER holds the real graphs, as for `make peers`.
DSDBENCH_ORIENTATION may name DynDeltaOrientation's program, to race it too.
"""

import argparse
import logging
import os
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

import dsdbench

ROUNDS = 5
DAY = 86_400
TIMED = {  # the window and the step, in seconds
    "CollegeMsg": (30 * DAY, DAY),
    "email-Eu-core-temporal": (30 * DAY, DAY),
    "sx-mathoverflow": (30 * DAY, DAY),
    "copresence-InVS15": (3600, 300),
}
SOCIAL = (
    *("Berkeley13", "cit-HepPh", "Oklahoma97", "moby-thesaurus", "BioGRID", "ego-Twitter"),
    *("soc-Slashdot0902", "cnr-2000", "loc-gowalla", "com-dblp"),
)
CHANGES = 200  # of each kind: half remove an edge, and half add one
Pair = tuple[int, int]
# It runs in a process of its own, so that it can be an earlier commit's dsdbench.
AFRESH = """
import logging, sys, time, dsdbench, numpy as np
logging.disable()
rows, window, step = np.load(sys.argv[1]), *map(int, sys.argv[2:])
rows = rows[np.argsort(rows[:, 2])]
pairs, times = rows[:, :2].copy(), rows[:, 2].copy()
for _ in range(2):  # the first loads the kernels
    began, best = time.perf_counter(), 0
    for start in range(times[0], times[-1] + 1, step):
        first, last = np.searchsorted(times, [start, start + window])
        best = max(best, dsdbench.densest_subgraph(pairs[first:last]).density)
print(time.perf_counter() - began, best)
"""


def seconds(call: Callable[[], object]) -> float:
    began = perf_counter()
    call()
    return perf_counter() - began


def timelines(path: Path, baseline: Path) -> dict[str, float]:
    window, step = TIMED[path.name.split(".")[0]]
    table = pd.read_csv(path, sep=" ", names=["source", "target", "time"], comment="#")
    solve = partial(dsdbench.timeline, table, time="time", window=window, step=step)
    best, turns = max(result.density for result in solve()), []
    with tempfile.NamedTemporaryFile(suffix=".npy") as file:
        np.save(file.name, table.to_numpy())
        command = [sys.executable, "-c", AFRESH, file.name, str(window), str(step)]
        for _ in range(ROUNDS):
            spent, theirs = subprocess.check_output(command, cwd=baseline, text=True).split()
            if theirs != str(best):
                raise RuntimeError(f"{path.name}: the densest window has {theirs}, and not {best}")
            turns.append((float(spent), seconds(partial(solve, threads=1)), seconds(solve)))
    afresh, one, every = map(median, zip(*turns, strict=True))
    return {
        "A timeline, times faster than solving each window afresh": afresh / every,
        "The same on one thread": afresh / one,
        "All cores against one": one / every,
    }


def changes(edges: list[Pair], vertices: list[int]) -> Iterator[tuple[bool, Pair]]:
    """Whether to add, and what: a random edge goes, and a random new one comes."""
    rng, known = random.Random(0), set(edges)
    for edge in rng.sample(edges, CHANGES // 2):
        yield False, edge
        for _ in range(99):  # in a clique there is no other
            if (new := tuple(sorted(rng.sample(vertices, 2)))) not in known:
                known.add(edge := (new[0], new[1]))
                break
        yield True, edge


def orientation(program: str, size: int, steps: list[tuple[bool, Pair]]) -> float:
    """Its seconds for each step. It times only a whole sequence, from the empty graph on."""
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(f"# {size} {len(steps)}\n")
        file.writelines(f"{add:d} {u} {v}\n" for add, (u, v) in steps)
        file.flush()
        printed = subprocess.check_output(
            [program, file.name, "--algorithm=IMPROVEDOPT"], text=True
        )
    return float(re.findall(r"time\s+(\S+)", printed)[-1]) / len(steps)


def updates(path: Path) -> dict[str, float]:
    graph = dsdbench.read_graph(path)
    tails = np.repeat(np.arange(graph.num_vertices), np.diff(graph.offsets))
    once = tails < graph.neighbors
    edges = list(zip(tails[once].tolist(), graph.neighbors[once].tolist(), strict=True))
    found, everyone = {}, list(range(graph.num_vertices))
    answer = np.searchsorted(graph.labels, dsdbench.densest_subgraph(graph).vertices).tolist()
    for kind, vertices in (("A random change", everyone), ("A change inside the answer", answer)):
        changing, among, spent, fresh = dsdbench.DynamicGraph(edges), set(vertices), [], []
        changing.densest()
        steps = list(changes([e for e in edges if among.issuperset(e)], vertices))
        for turn, (add, edge) in enumerate(steps):
            change = changing.add_edges if add else changing.remove_edges
            spent.append(seconds(partial(change, [edge])) + seconds(changing.densest))
            if turn % 20 == 0:
                fresh.append(seconds(partial(dsdbench.densest_subgraph, graph)))
        found[f"{kind}, times faster than a fresh solve"] = median(fresh) / median(spent)
        if vertices is everyone and (program := os.environ.get("DSDBENCH_ORIENTATION")):
            theirs = orientation(program, len(everyone), [(True, e) for e in edges] + steps)
            found["DynDeltaOrientation's time for a change, over ours"] = theirs / median(spent)
    seeds = random.Random(0).sample(graph.labels.tolist(), 500)
    around = [seconds(partial(dsdbench.densest_subgraph, graph, around=[x])) for x in seeds]
    return found | {"Groups around a random vertex, in a second": 1 / median(around)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--baseline", default=Path(), help="a checkout that solves windows afresh")
    args = parser.parse_args()
    logging.disable()
    rows: dict[str, list[tuple[float, str]]] = {}
    runs: list[tuple[str, Any]] = [(x, partial(timelines, baseline=args.baseline)) for x in TIMED]
    for name, measure in runs + [(name, updates) for name in SOCIAL]:
        for path in sorted(args.folder.glob(f"{name}.*"))[:1]:
            for what, value in measure(path).items():
                print(f"{name}: {what}: {value:.3g}", file=sys.stderr)
                rows.setdefault(what, []).append((value, name))
    print("| Measure | Graphs | Geometric mean | Worst |\n|---|---|---|---|")
    for what, values in rows.items():
        mean, (least, where) = geometric_mean(x for x, _ in values), min(values)
        mean, least = (float(f"{x:.3g}") for x in (mean, least))
        print(f"| {what} | {len(values)} | {mean:,g} | {least:,g} ({where}) |")


if __name__ == "__main__":
    main()
