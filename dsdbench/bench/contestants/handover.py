"""A graph as the files and tables that contestants read, and their numbers as labels."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from dsdbench.bench.contestants.protocol import Job
from dsdbench.files import atomic, write_text
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.export import hyperedge_list
from dsdbench.graph.lookup import BothSides
from dsdbench.kernels.jit import Array
from dsdbench.numbers import in_full


class FileLayout(NamedTuple):
    """Of a list that has each edge once, and its weight if it has one."""

    first: int = 0  # the number of the first vertex
    counts: bool = False  # whether "n m" comes first
    whole: bool = False  # whether weights and costs are whole numbers that fit 32 bits
    shuffled: bool = False
    names: bool = False


def _coarsening(graph: Graph) -> tuple[int, int]:
    """How many units of weight, and of cost, make one whole number. Even a degree must fit."""
    network = network_of(graph)
    dearest = int(network.costs.scaled.units.max(initial=0)) if network.costs else 0
    return network.max_degree // 2**30 + 1, dearest // 2**30 + 1


def whole_density(graph: Graph) -> float:
    """What a density of 1 among the whole numbers is in truth."""
    network, (weight, cost) = network_of(graph), _coarsening(graph)
    return float(network.unit * weight / (network.costs.scaled.unit * cost if network.costs else 1))


def table(graph: Graph, layout: FileLayout) -> Any:
    degrees = np.diff(graph.offsets)
    tails = np.repeat(np.arange(graph.num_vertices, dtype=np.uint32), degrees)
    once = slice(None) if graph.directed else tails < graph.neighbors
    ends = {"source": tails[once], "target": graph.neighbors[once]}
    rows = pa.table({name: side.astype(np.int64) + layout.first for name, side in ends.items()})
    if layout.names:
        named = (pc.binary_join_element_wise("account_", x.cast("string"), "") for x in rows)
        rows = pa.table([*named], [*ends])
    if (units := network_of(graph).structure.weights) is not None:
        weights: Any = graph.weights
        if layout.whole:
            weights = -(-units[: len(tails)] // _coarsening(graph)[0])
        rows = rows.append_column("weight", pa.array(weights[once]))
    return rows.take(np.random.default_rng(0).permutation(len(rows))) if layout.shuffled else rows


def edge_file(job: Job, layout: FileLayout) -> Path:
    """Costs, if there are any, come before the edges, one to a line."""
    path, graph = job.folder / f"edges-{'-'.join(map(str, layout))}.txt", job.graph
    if not path.exists() and "hyperedges" in (network := network_of(graph)).words:  # one to a line
        lines = (
            [*(v + layout.first for v in members), *([in_full(weight)] if graph.weighted else [])]
            for members, weight in hyperedge_list(network)
            for _ in range(1 if graph.weighted else math.ceil(weight))
        )
        write_text(path, "".join(" ".join(map(str, line)) + "\n" for line in lines))
    elif not path.exists():
        rows = table(graph, layout)
        options = pyarrow.csv.WriteOptions(
            include_header=False, delimiter=" ", quoting_style="none"
        )
        with atomic(path) as stream:
            stream.write(f"{graph.num_vertices} {len(rows)}\n".encode() * layout.counts)
            if costs := network_of(graph).costs:
                whole = -(-costs.scaled.units // _coarsening(graph)[1])
                column = whole if layout.whole else graph.costs
                pyarrow.csv.write_csv(pa.table({"cost": column}), stream, options)
            pyarrow.csv.write_csv(rows, stream, options)
    return path


def gbbs_file(job: Job) -> Path:
    """GBBS's binary format, for a build with 64-bit offsets, which is its default."""
    path, graph = job.folder / "graph.gbbs", job.graph
    if not path.exists():
        size = 24 + graph.offsets.nbytes + graph.neighbors.nbytes
        counts = np.array([graph.num_vertices, len(graph.neighbors), size])
        with atomic(path) as stream:
            stream.writelines(array.data for array in (counts, graph.offsets, graph.neighbors))
    return path


def labels_of(graph: Graph, numbers: Array) -> list[Any]:
    """Labels that stay apart even where both sides use them."""
    if "hyperedges" in network_of(graph).words:
        return [network_of(graph).keys[v] for v in numbers.tolist()]
    if graph.left is None or graph.directed:
        return graph.labels[numbers].tolist()
    left = numbers < len(graph.left)
    return BothSides(graph.labels[numbers[left]].tolist(), graph.labels[numbers[~left]].tolist())
