"""`make features`: every feature, through Python and the command line, at two sizes.

The rows are the edges of Berkeley13, a real social graph, with synthetic names, amounts and times.
The small table has those among a third of the vertices. Each call starts from the table.
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow.csv

import dsdbench as d
from benchmarks.records import arguments, seconds, store

Call = Callable[[], Any]
solve, groups = d.densest_subgraph, d.dense_groups
WEEKS: dict[str, Any] = {"time": "date", "window": "7d", "step": "1d"}
REFINED: dict[str, Any] = {"k": None, "reweight": "overlap", "refine": True}
_WEEKS = "timeline --time date --window 7d --step 1d"

ASKED: dict[str, tuple[Callable[[Any], Any], str]] = {  # from a frame, and from its CSV
    "The densest group": (solve, "solve"),
    "With weights": (partial(solve, weight="amount"), "solve --weight amount"),
    "With direction": (partial(solve, directed=True), "solve --directed"),
    "At most 50": (partial(solve, max_size=50), "solve --max-size 50"),
    "Ten weighted groups of at most 50": (
        partial(groups, k=10, weight="amount", max_size=50),
        "solve --top 10 --weight amount --max-size 50",
    ),
    "All refined groups": (
        partial(groups, **REFINED),
        "solve --top all --reweight overlap --refine",
    ),
    "Triangles": (partial(solve, clique=3), "solve --clique 3"),
    "A quasi-clique": (partial(solve, quasi_clique="1/3"), "solve --quasi-clique"),
    "Hyperedges of three columns": (
        partial(solve, hyperedges=True, columns=["payer", "payee", "date"]),
        "solve --hyperedges --columns payer,payee,date",
    ),
    "The decomposition": (d.decompose, "decompose"),
    "The decomposition by triangles": (partial(d.decompose, clique=3), "decompose --clique 3"),
    "A year's timeline": (partial(d.timeline, **WEEKS), _WEEKS),
    "A timeline with direction": (
        partial(d.timeline, **WEEKS, directed=True),
        f"{_WEEKS} --directed",
    ),
    "A timeline of at most 30": (
        partial(d.timeline, **WEEKS, max_size=30),
        f"{_WEEKS} --max-size 30",
    ),
    "Bursts": (partial(d.bursts, time="date"), "bursts --time date"),
    "Three episodes of weeks": (
        partial(d.episodes, k=3, time="date", step="7d"),
        "episodes --time date --step 7d --top 3",
    ),
    "One pass": (partial(solve, sample=20_000), "solve --sample 20000"),
    "Trusses": (d.truss_numbers, "cohesion --model truss"),
    "Nuclei": (d.nucleus_numbers, "cohesion --model nucleus"),
    "Connectivity": (d.connectivity_numbers, "cohesion --model connectivity"),
    "The maximum clique": (d.maximum_clique, "clique"),
}


def _network(table: Any) -> Any:
    return nx.from_pandas_edgelist(table, "payer", "payee", "amount")


def _tuples(table: Any, width: int) -> Any:
    return [*table.iloc[:, :width].itertuples(index=False, name=None)]


def _proven(table: Any, path: Path) -> Call:
    graph = d.as_graph(table, directed=True)
    solve(graph).save_certificate(proof := path.with_name("proof.json"))
    return partial(d.verify, graph, proof)


PREPARED: dict[str, Callable[[Any, Path], Call]] = {  # only the call that it returns is timed
    "Arrow reads the CSV, on one thread": lambda _, path: partial(
        pyarrow.csv.read_csv, path, pyarrow.csv.ReadOptions(use_threads=False)
    ),
    "Reading the CSV": lambda _, path: partial(d.read_graph, path),
    "Reading it as hyperedges": lambda _, path: partial(
        d.read_graph, path, hyperedges=True, columns=["payer", "payee", "date"]
    ),
    "Reading a list of pairs": lambda x, _: partial(d.as_graph, _tuples(x, 2)),
    "Reading a list of triples": lambda x, _: partial(d.as_graph, _tuples(x, 3), weight="weight"),
    "Reading a weighted NetworkX graph": lambda x, _: partial(
        d.as_graph, _network(x), weight="amount"
    ),
    "Building a DynamicGraph": lambda x, _: partial(d.DynamicGraph, x[["payer", "payee"]]),
    "A timeline from the CSV": lambda _, path: partial(d.timeline, path, **WEEKS),
    "A timeline's members": lambda x, _: d.timeline(x, **WEEKS).members,
    "The rows of an answer": lambda x, _: solve(x).rows,
    "The page of all refined groups": lambda x, path: partial(
        groups(x, **REFINED).save, path.with_name("groups.html")
    ),
    "Their to_dataframe()": lambda x, _: groups(x, **REFINED).to_dataframe,
    "Verifying an answer with direction": _proven,
}


def payments(ends: Any) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    payer, payee = ("account " + pd.Series(end).astype(str) for end in rng.permutation(ends).T)
    days = pd.to_timedelta(rng.integers(0, 365, len(ends)), "D")
    amounts = np.ceil(100 * rng.lognormal(3, 0.5, len(ends))) / 100
    dates = pd.Timestamp("2025-01-01") + days
    return pd.DataFrame({"payer": payer, "payee": payee, "amount": amounts, "date": dates})


def measured(ends: Any, size: str, only: list[str]) -> Iterator[dict[str, Any]]:
    table = payments(ends)
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(path := Path(folder, "payments.csv"), index=False)
        for name in (x for x in (*ASKED, *PREPARED) if any(part in x for part in only)):
            row = {"feature": name, "size": size, "rows": len(table)}
            if name in PREPARED:
                yield row | {"python": seconds(PREPARED[name](table, path)), "command": None}
                continue
            ask, (command, *flags) = ASKED[name][0], ASKED[name][1].split()
            line = [sys.executable, "-m", "dsdbench", command, str(path), *flags]
            run = partial(subprocess.run, line, check=True, capture_output=True)
            yield row | {"python": seconds(partial(ask, table)), "command": seconds(run)}


if __name__ == "__main__":
    files, asked = arguments(__doc__)
    edges = pd.read_csv(files["Berkeley13"], sep=r"\s+", comment="#", header=None).to_numpy()
    for kind, part in ("small", edges[(edges % 3 == 0).all(axis=1)]), ("large", edges):
        store("times", measured(part, kind, asked), ["feature", "size"])
