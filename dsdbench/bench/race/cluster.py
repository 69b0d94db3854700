"""`exact` on a local Dask cluster whose workers cannot hold the edge list."""

import tempfile
import time
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from dsdbench.api import densest_subgraph, load_dataset
from dsdbench.bench.race.timing import resident, table
from dsdbench.bench.report.table import Table
from dsdbench.datasets.catalogue import STAND_IN, label_of
from dsdbench.errors import InputError
from dsdbench.graph.csr import network_of
from dsdbench.graph.export import edge_list
from dsdbench.readers.hints import Hints

_WORKERS, _LIMIT, _PART = 2, 800_000_000, 1_000_000


def _received(dask_worker: Any) -> int:
    return sum(entry["total"] for entry in dask_worker.transfer_incoming_log)


def cluster(small: bool) -> list[Table]:
    from dsdbench.cluster.graph import Spread
    from dsdbench.cluster.session import connected, read_parts

    name = STAND_IN + ("as-skitter" if small else "soc-LiveJournal1")
    graph = load_dataset(name)
    densest_subgraph(graph)
    alone = densest_subgraph(graph)
    first, second = edge_list(network_of(graph))[:2]
    order = np.random.default_rng(0).permutation(len(first))
    passes: list[list[str]] = []
    restrict = Spread.restrict

    def watched(before: Spread, members: Any) -> Spread:
        began, moved = time.perf_counter(), sum(client.run(_received).values())
        after = restrict(before, members)
        seconds, moved = time.perf_counter() - began, sum(client.run(_received).values()) - moved
        sizes = (len(members) / 8, moved, 4 * len(after.ids))
        counts = (f"{spread.degree_sum // 2:,}" for spread in (before, after))
        passes.append([*counts, f"{seconds:.2f}", *(f"{size / 1e6:.2f}" for size in sizes)])
        return after

    with tempfile.TemporaryDirectory() as folder:
        for at in range(0, len(order), _PART):
            part = {
                "source": first[order[at : at + _PART]],
                "target": second[order[at : at + _PART]],
            }
            pd.DataFrame(part, dtype=np.int64).to_parquet(Path(folder, f"{at}.parquet"))
        stored = sum(path.stat().st_size for path in Path(folder).iterdir())
        with (
            connected("local", _WORKERS, memory_limit=_LIMIT) as client,
            patch.object(Spread, "restrict", watched),
        ):
            workers = set(client.nthreads())
            result = densest_subgraph(read_parts(folder, Hints()))
            peak, lost = max(client.run(resident).values()), workers - set(client.nthreads())
    if (result.density, result.vertices) != (alone.density, alone.vertices):
        raise InputError(f"the cluster found {result!r}, and one machine {alone!r}")
    rows = [
        [
            "Edge list",
            f"{len(order):,} rows: {16 * len(order) / 1e6:,.0f} MB as a "
            f"DataFrame, {stored / 1e6:,.0f} MB as Parquet",
        ],
        ["Workers", f"{_WORKERS}, each limited to {_LIMIT / 1e6:.0f} MB; {len(lost)} restarted"],
        ["Highest peak of a worker", f"{peak / 1e6:.0f} MB"],
        [
            "Files to answer",
            f"{result.seconds:.1f} s, of which "
            f"{sum(float(row[2]) for row in passes):.1f} s in {len(passes)} passes",
        ],
        ["One machine, graph in memory", f"{alone.seconds:.2f} s, the same vertices"],
    ]
    columns = [
        "Edges before",
        "Edges after",
        "Seconds",
        "Bitmap out, MB",
        "Between workers, MB",
        "Degrees back, MB",
    ]
    return [
        table("cluster", f"exact on the {label_of(name)}", ["What", "Measured"], rows),
        table("cluster-passes", "The first passes", columns, passes[:4]),
    ]
