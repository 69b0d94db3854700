"""`solve --output` and `--json`: a result in the format that an extension names."""

import json
import logging
import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import IO, Any

from dsdbench.errors import InputError
from dsdbench.files import atomic
from dsdbench.graph.export import edge_list
from dsdbench.results.result import Result, finding_of
from dsdbench.text import for_spreadsheet

log = logging.getLogger("dsdbench")


def as_json(result: Result) -> str:
    fields = {
        "algorithm": result.algorithm,
        "density": float(result.density),
        "fraction": str(result.density),
        "upper_bound": float(result.upper_bound),
        "optimal": result.optimal,
        "vertices": result.vertices,
        "seconds": result.seconds,
        "passes": result.passes,
        "core": result.core,
    }
    return json.dumps({name: value for name, value in fields.items() if value is not None})


def _lines(stream: IO[bytes], lines: Iterable[str]) -> None:
    stream.writelines(f"{line}\n".encode() for line in lines)


def _quoted(text: str, when: str) -> str:
    return '"' + text.replace('"', '""') + '"' if re.search(when, text) else text


def _vertices(result: Result, stream: IO[bytes]) -> None:
    _lines(stream, (_quoted(str(label), "[\r\n]") for label in result.vertices))


def _table(separator: str, result: Result, stream: IO[bytes]) -> None:
    subgraph = finding_of(result).subgraph()
    typed = [str(label) for label in subgraph.labels.tolist()]
    cells = typed
    if separator != " ":
        _lines(stream, [f"source{separator}target"])
        cells = [for_spreadsheet(text) for text in typed]
        if cells != typed:
            log.warning("put ' before labels that a spreadsheet would run; .edges leaves them be")
    cells = [_quoted(text, r'[\s,;|"]|^[#%{]') for text in cells]
    ends = zip(*(side.tolist() for side in edge_list(subgraph)[:2]), strict=True)
    _lines(stream, (f"{cells[u]}{separator}{cells[v]}" for u, v in ends))


def _parquet(result: Result, stream: IO[bytes]) -> None:
    frame = result.to_dataframe()
    (frame if frame["source"].dtype == "int64" else frame.astype(str)).to_parquet(stream)


def _by_networkx(writer: str, result: Result, stream: IO[bytes]) -> None:
    import networkx as nx

    getattr(nx, writer)(nx.relabel_nodes(result.to_networkx(), str), stream)


_WRITERS: dict[str, Callable[[Result, IO[bytes]], Any]] = {
    "": _vertices,
    ".txt": _vertices,
    ".json": lambda result, stream: _lines(stream, [as_json(result)]),
    ".csv": partial(_table, ","),
    ".tsv": partial(_table, "\t"),
    ".edges": partial(_table, " "),
    ".edgelist": partial(_table, " "),
    ".parquet": _parquet,
    ".graphml": partial(_by_networkx, "write_graphml"),
    ".gml": partial(_by_networkx, "write_gml"),
}


def check_extension(path: Path, known: Iterable[str] = _WRITERS) -> None:
    if path.suffix.lower() not in known:
        raise InputError(f"{path}: the extension must be one of {', '.join(filter(None, known))}")


def write(result: Result, path: Path) -> None:
    with atomic(path) as stream:
        _WRITERS[path.suffix.lower()](result, stream)
