"""Writing an outcome, or any table, in the format that an extension names."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import IO, Any

from dsdbench.graph import export
from dsdbench.graph.network import SIDES
from dsdbench.results.numbers import in_full
from dsdbench.results.outcome import Outcome
from dsdbench.results.records import outcome_json
from dsdbench.results.saving import PAGES, TABLES, Writer
from dsdbench.text import for_spreadsheet

log = logging.getLogger("dsdbench")

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_SPECIAL = r'[\s,;|"]|^[#%{]'  # what a reader of tables could take for more than text


def _lines(stream: IO[bytes], lines: Iterable[str]) -> None:
    stream.writelines(f"{line}\n".encode() for line in lines)


def _quoted(text: str, when: str) -> str:
    return '"' + text.replace('"', '""') + '"' if re.search(when, text) else text


def _cells(labels: Iterable[Any], advice: str) -> list[str]:
    """Labels for a table that a spreadsheet may open."""
    typed = [str(label) for label in labels]
    cells = [for_spreadsheet(text) for text in typed]
    if cells != typed:
        log.warning("put ' before labels that a spreadsheet would run; %s leaves them be", advice)
    return [_quoted(text, _SPECIAL) for text in cells]


def _storable(frame: Any, columns: list[str]) -> Any:
    """With some columns of labels as text, unless all are small integers."""
    if all(frame[name].dtype == "int64" for name in columns):
        return frame
    return frame.astype(dict.fromkeys(columns, str))


def _vertex_lines(outcome: Outcome) -> Iterator[str]:
    origin = outcome.origin
    sides = SIDES if outcome.ambiguous else ("", "")
    for number, found in enumerate(outcome.findings, 1):
        roles = ("source", "target") if found.answer.squared else sides
        for role, part in zip(roles, found.parts, strict=False):
            rest = (f"\t{role}" if role else "") + f"\t{number}" * outcome.ranked
            special = '[\r\n\t]|^"' if rest else "[\r\n]"
            yield from (_quoted(str(x), special) + rest for x in origin.labels[part.numbers])


def _vertices(outcome: Outcome, stream: IO[bytes]) -> None:
    _lines(stream, _vertex_lines(outcome))


def _header(outcome: Outcome) -> list[str]:
    more = ["weight"] * outcome.origin.weighted + ["group"] * outcome.ranked
    if not (outcome.origin.sides and outcome.ambiguous):
        return ["source", "target", *more]
    header = [*outcome.origin.sides.names, *more]
    return header if len({name.lower() for name in header}) == len(header) else [*SIDES, *more]


def _rows(outcome: Outcome, cells: list[str], separator: str) -> Iterator[str]:
    tails, heads, weights = outcome.edges
    columns = [map(cells.__getitem__, side.tolist()) for side in (tails, heads)]
    if weights is not None:
        columns.append(map(in_full, weights))
    if outcome.ranked:
        columns.append(map(str, (outcome.group[tails] + 1).tolist()))
    return map(separator.join, zip(*columns, strict=True))


def _table(separator: str, outcome: Outcome, stream: IO[bytes]) -> None:
    _lines(stream, [separator.join(_cells(_header(outcome), ".parquet"))])
    _lines(stream, _rows(outcome, _cells(outcome.network.labels.tolist(), ".edges"), separator))


def _edges(outcome: Outcome, stream: IO[bytes]) -> None:
    if outcome.ambiguous:  # as KONECT says that a graph has two sides
        _lines(stream, [f"% bip {'posweighted' if outcome.origin.weighted else 'unweighted'}"])
    cells = [_quoted(str(label), _SPECIAL) for label in outcome.network.labels.tolist()]
    _lines(stream, _rows(outcome, cells, " "))


def _parquet(outcome: Outcome, stream: IO[bytes]) -> None:
    frame = export.to_dataframe(outcome.network, outcome.edges)
    if outcome.origin.sides and not outcome.origin.doubled:
        frame = _storable(_storable(frame, ["source"]), ["target"])
    else:
        frame = _storable(frame, ["source", "target"])
    if outcome.ranked:
        frame["group"] = outcome.group[outcome.edges.tails] + 1
    frame.set_axis(_header(outcome), axis="columns").to_parquet(stream)


def _by_networkx(writer: str, outcome: Outcome, stream: IO[bytes]) -> None:
    import networkx as nx

    network = outcome.network
    names = [str(label) for label in network.labels.tolist()]
    if network.sides and outcome.ambiguous:
        names = [f"{SIDES[v >= network.sides.left]}:{name}" for v, name in enumerate(names)]
    out = export.to_networkx(network, outcome.edges, names)
    if outcome.ranked:
        groups = dict(zip(names, (outcome.group + 1).tolist(), strict=True))
        nx.set_node_attributes(out, groups, "group")
    getattr(nx, writer)(out, stream)


WRITERS: dict[str, Callable[[Outcome, IO[bytes]], None]] = {
    "": _vertices,
    ".txt": _vertices,
    ".json": lambda outcome, stream: _lines(stream, [outcome_json(outcome)]),
    **{ending: partial(_table, separator) for ending, separator in _SEPARATORS.items()},
    ".edges": _edges,
    ".edgelist": _edges,
    ".parquet": _parquet,
    ".graphml": partial(_by_networkx, "write_graphml"),
    ".gml": partial(_by_networkx, "write_gml"),
}


def outcome_writers(outcome: Outcome) -> dict[str, Writer]:
    def page(stream: IO[bytes]) -> None:
        from dsdbench.results.page import outcome_page

        stream.write(outcome_page(outcome))

    return {x: partial(write, outcome) for x, write in WRITERS.items()} | dict.fromkeys(PAGES, page)


def table_writers(table: Callable[[], Any]) -> dict[str, Writer]:
    """For the pandas DataFrame that `table` makes."""

    def write(ending: str, stream: IO[bytes]) -> None:
        frame = table()
        texts = [name for name in frame if frame[name].dtype.kind in "OU"]
        if ending == ".parquet":
            _storable(frame, texts).to_parquet(stream)
            return
        columns = (
            _cells(frame[x].tolist(), ".parquet") if x in texts else map(str, frame[x].tolist())
            for x in frame
        )
        rows = zip(*columns, strict=True)
        _lines(stream, map(_SEPARATORS[ending].join, chain([_cells(frame, ".parquet")], rows)))

    return {ending: partial(write, ending) for ending in TABLES}


def json_writer(text: Callable[[], str]) -> dict[str, Writer]:
    return {".json": lambda stream: _lines(stream, [text()])}
