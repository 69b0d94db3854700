"""`make targets`: hyperedges, quasi-cliques, the bounds for a size, and thousands of groups.

Each FOLDER holds some of the real graphs that docs/datasets.md credits. Those that are absent are
left out. DSDBENCH_MZOOM may name M-Zoom's jar, to race it on the DARPA table.
"""

import argparse
import logging
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import pandas as pd

import dsdbench

Row = tuple[str, str]
HYPERGRAPHS = "email-Eu", "tags-ask-ubuntu", "NDC-substances", "congress-bills"
SOCIAL = "wiki-Vote", "soc-Epinions1", "loc-gowalla", "cit-HepPh", "Berkeley13", "com-dblp"
KINDS = ["source", "target", "minute"]


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """The median of three calls after a first."""
    found, seconds = call(), []
    for _ in range(3):
        began = time.perf_counter()
        call()
        seconds.append(time.perf_counter() - began)
    return median(seconds), found


def summed_up(values: list[tuple[float, str]], unit: str) -> str:
    worst, where = max(values)
    mean = geometric_mean(value for value, _ in values)
    return f"{mean:.3g}{unit}; at worst {worst:.3g}{unit} ({where})"


def hyperedges(files: dict[str, Path]) -> Iterator[Row]:
    rates = []
    for name in files.keys() & HYPERGRAPHS:
        graph = dsdbench.read_graph(files[name], hyperedges=True)
        members = sum(len(own) for own, _ in graph.hyperedges or ())
        rates.append((1e6 * timed(partial(dsdbench.densest_subgraph, graph))[0] / members, name))
    if rates:
        yield f"A million members of hyperedges, on {len(rates)} graphs", summed_up(rates, " s")


def against_mzoom(files: dict[str, Path]) -> Iterator[Row]:
    if not (jar := os.environ.get("DSDBENCH_MZOOM")) or "darpa-1998" not in files:
        return
    table = pd.read_csv(files["darpa-1998"])[[*KINDS, "connections"]]
    graph = dsdbench.as_graph(table, hyperedges=True, columns=KINDS, weight="connections")
    seconds, ours = timed(partial(dsdbench.densest_subgraph, graph))
    with tempfile.TemporaryDirectory() as folder:
        numbered = table.assign(**{kind: pd.factorize(table[kind])[0] for kind in KINDS})
        numbered.to_csv(rows := Path(folder, "rows.csv"), header=False, index=False)
        command = ["java", "-cp", jar, "mzoom.MZoom", str(rows), folder, "3", "ari", "1"]
        printed = "".join(subprocess.check_output(command, text=True) for _ in range(3))
    theirs = median(map(float, re.findall(r"Running time: (\S+)", printed)))
    share = max(map(float, re.findall(r"Density: (\S+)", printed))) / len(KINDS) / ours.density
    yield (
        "DARPA's table, against M-Zoom",
        (f"{theirs / seconds:.1f} times as fast; its block has {share:.2%} of the optimum"),
    )


def small_groups(files: dict[str, Path]) -> Iterator[Row]:
    rates, gaps = [], []
    for name in (name for name in SOCIAL if name in files):
        graph = dsdbench.read_graph(files[name])
        for share in ("1/3", "4/5"):
            seconds, _ = timed(partial(dsdbench.densest_subgraph, graph, quasi_clique=share))
            rates.append((seconds, f"{name}, α = {share}"))
        for size in (50, 100, 200):
            found = dsdbench.densest_subgraph(graph, max_size=size)
            gaps.append((float(found.upper_bound / found.density), f"{name}, {size}"))
    if rates:
        yield f"A quasi-clique, on {len(rates) // 2} social graphs", summed_up(rates, " s")
        yield "Bound over answer there, at sizes 50, 100 and 200", summed_up(gaps, "")


def many_groups(files: dict[str, Path]) -> Iterator[Row]:
    if "dblp" in files:
        graph = dsdbench.read_graph(files["dblp"], reweight="overlap")
        seconds, _ = timed(partial(dsdbench.dense_groups, graph, 5000))
        yield "5,000 groups of the cut-out of DBLP, on overlap weights", f"{seconds:.2f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    paths = (path for folder in parser.parse_args().folders for path in folder.iterdir())
    files = {
        found[1]: x for x in paths if (found := re.fullmatch(r"([^.]+)\.(txt|csv)(\.\w+)?", x.name))
    }
    logging.disable(logging.WARNING)  # notes on reading
    print("| Measure | Found |\n|---|---|")
    for measure in (hyperedges, against_mzoom, small_groups, many_groups):
        for row in measure(files):
            print("| {} | {} |".format(*row), flush=True)


if __name__ == "__main__":
    main()
