"""A graph in one file that opens by memory map.

Format 1: a line of JSON, padded with spaces to 4,096 bytes, then the little-endian arrays offsets
(int64), neighbors and loop_rows (uint32) and labels (int64, or a JSON list), each padded to 64
bytes. The header gives their lengths in bytes, and the SHA-256 of its own counts and the arrays.
"""

import hashlib
import json
import mmap
from pathlib import Path
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.files import atomic
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.network import Network, Structure
from dsdbench.kernels.jit import Array
from dsdbench.options import Reading

VERSION = 1
_FORMAT = "dsdbench-graph"
_HEADER = 4096
_COUNTS = ("rows", "multiplicity", "longest")


def _parts(graph: Graph) -> tuple[dict[str, Any], list[Array]]:
    s = network_of(graph).structure
    plain = graph.labels.dtype == np.int64
    text = b"" if plain else json.dumps(graph.labels.tolist()).encode()
    arrays = [
        s.offsets.astype("<i8", copy=False),
        s.neighbors.astype("<u4", copy=False),
        s.loop_rows.astype("<u4", copy=False),
        graph.labels.astype("<i8", copy=False) if plain else np.frombuffer(text, np.uint8),
    ]
    counts = {name: getattr(s, name) for name in _COUNTS}
    counts |= {"labels": "int64" if plain else "json", "bytes": [a.nbytes for a in arrays]}
    return counts, arrays


def _digest(counts: dict[str, Any], arrays: list[Array]) -> str:
    digest = hashlib.sha256(json.dumps(counts, sort_keys=True).encode())
    for array in arrays:
        digest.update(array.data)
    return digest.hexdigest()


def holds(graph: Graph) -> bool:
    """Whether the format can hold all of a graph."""
    network = network_of(graph)
    if network.weighted or network.costs or network.sides:
        return False
    return graph.labels.dtype == np.int64 or all(
        isinstance(label, str | int | float) for label in graph.labels.tolist()
    )


def save(graph: Graph, path: Path, source: str = "") -> None:
    """Store a graph. `source` says what it was made from."""
    if not holds(graph):
        raise InputError(
            f"a stored graph of format {VERSION} has no weights, costs, sides or direction, "
            "and its labels are text or numbers"
        )
    counts, arrays = _parts(graph)
    header = {"format": _FORMAT, "version": VERSION, "source": source, "counts": counts}
    header["sha256"] = _digest(counts, arrays)
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic(path) as stream:
        stream.write(json.dumps(header).encode().ljust(_HEADER - 1) + b"\n")
        for array in arrays:
            stream.write(array.data)
            stream.write(bytes(-array.nbytes % 64))


def header(path: Path) -> dict[str, Any]:
    """A stored graph's header."""
    try:
        with open(path, "rb") as stream:
            fields = json.loads(stream.read(_HEADER))
        if (fields["format"], fields["version"]) == (_FORMAT, VERSION):
            return {name: fields[name] for name in ("source", "counts", "sha256")}
    except (ValueError, KeyError, TypeError):
        pass
    raise InputError(f"{path} is damaged, or is not a stored graph of format {VERSION}")


def load(path: Path, reading: Reading, check: bool = True) -> Graph:
    """Map a stored graph. Kernels trust the arrays, so skip the check only if it was just made."""
    fields = header(path)
    try:
        counts, arrays, at = fields["counts"], [], _HEADER
        with open(path, "rb") as stream:
            data = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
        for size in counts["bytes"]:
            arrays.append(np.frombuffer(data, np.uint8, size, at))
            at += size + -size % 64
        sound = not check or _digest(counts, arrays) == fields["sha256"]
    except (ValueError, KeyError, TypeError):
        sound = False
    if not sound:
        raise InputError(f"{path} is damaged")
    offsets, neighbors, loops, labels = arrays
    if counts["labels"] == "json":
        labels = np.array(json.loads(labels.tobytes()), object)
    else:
        labels = labels.view("<i8")
    lists = offsets.view("<i8"), neighbors.view("<u4"), loops.view("<u4")
    return Graph(
        Network(
            Structure(*lists, *(counts[name] for name in _COUNTS)), labels=labels, reading=reading
        )
    )
