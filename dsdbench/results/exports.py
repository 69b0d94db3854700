"""Writing what was found, or any table, in the format that an extension names."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import accumulate, chain, repeat
from typing import IO, Any

from dsdbench.errors import InputError
from dsdbench.graph import export
from dsdbench.graph.network import SIDES
from dsdbench.numbers import in_full
from dsdbench.results.cutout import Cutout
from dsdbench.results.records import cutout_json
from dsdbench.results.saving import PAGES, TABLES, Writer
from dsdbench.text import for_spreadsheet, for_xml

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


def _vertex_lines(cutout: Cutout) -> Iterator[str]:
    origin = cutout.origin
    sides = origin.sides.keys if origin.sides and cutout.ambiguous else repeat("")
    for number, found in enumerate(cutout.results, 1):
        roles = cutout.objective.roles or sides
        for role, part in zip(roles, found._parts, strict=False):
            rest = (f"\t{role}" if role else "") + f"\t{number}" * cutout.ranked
            special = '[\r\n\t]|^"' if rest else "[\r\n]"
            yield from (_quoted(str(x), special) + rest for x in origin.labels[part.numbers])


def _vertices(cutout: Cutout, stream: IO[bytes]) -> None:
    _lines(stream, _vertex_lines(cutout))


def _header(cutout: Cutout) -> list[str]:
    more = ["weight"] * cutout.origin.weighted + ["plain_weight"] * bool(cutout.network.plain)
    more += ["group"] * cutout.ranked
    if not (cutout.origin.sides and cutout.ambiguous):
        return ["source", "target", *more]
    header = [*cutout.origin.sides.names, *more]
    return header if len({name.lower() for name in header}) == len(header) else [*SIDES, *more]


def _rows(cutout: Cutout, cells: list[str], separator: str) -> Iterator[str]:
    (tails, heads, *weights), groups = cutout.edges
    columns = [map(cells.__getitem__, side.tolist()) for side in (tails, heads)]
    columns += [map(in_full, x) for x in weights if x is not None]
    if cutout.ranked:
        columns.append(map(str, groups.tolist()))
    return map(separator.join, zip(*columns, strict=True))


def _table(separator: str, cutout: Cutout, stream: IO[bytes]) -> None:
    _lines(stream, [separator.join(_cells(_header(cutout), ".parquet"))])
    _lines(stream, _rows(cutout, _cells(cutout.network.labels.tolist(), ".edges"), separator))


def _edges(cutout: Cutout, stream: IO[bytes]) -> None:
    if cutout.ambiguous:  # as KONECT says that a graph has two sides
        _lines(stream, [f"% bip {'posweighted' if cutout.origin.weighted else 'unweighted'}"])
    cells = [_quoted(str(label), _SPECIAL) for label in cutout.network.labels.tolist()]
    _lines(stream, _rows(cutout, cells, " "))


def _parquet(cutout: Cutout, stream: IO[bytes]) -> None:
    frame = export.to_dataframe(cutout.network, cutout.edges[0])
    if cutout.origin.sides and not cutout.origin.doubled:
        frame = _storable(_storable(frame, ["source"]), ["target"])
    else:
        frame = _storable(frame, ["source", "target"])
    if cutout.ranked:
        frame["group"] = cutout.edges[1]
    frame.set_axis(_header(cutout), axis="columns").to_parquet(stream)


def _by_networkx(writer: str, cutout: Cutout, stream: IO[bytes]) -> None:
    import networkx as nx

    network = cutout.network
    names = [str(label) for label in network.labels.tolist()]
    if (sides := network.sides) and cutout.ambiguous:
        names = [f"{sides.keys[sides.side_of(v)]}:{name}" for v, name in enumerate(names)]
    if writer == "write_graphml" and names != (spelled := [*map(for_xml, names)]):
        if len(set(spelled)) < len(set(names)):
            raise InputError("some labels differ only by characters that GraphML cannot hold")
        log.warning("spelled out the control characters in labels, which GraphML cannot hold")
        names = spelled
    out = export.to_networkx(network, cutout.edges[0], names)
    if cutout.ranked:
        for name, groups in zip(names, cutout.groups, strict=True):
            out.nodes[name]["group"] = groups[0]
            if cutout.results[0]._question.refine:
                out.nodes[name]["groups"] = "|".join(map(str, groups))
    if out.is_multigraph():  # a key becomes the edge's id, which must be its own in the file
        edges = [(u, v, key, data) for key, (u, v, data) in enumerate(out.edges(data=True))]
        out.clear_edges()
        out.add_edges_from(edges)
    getattr(nx, writer)(out, stream)


WRITERS: dict[str, Callable[[Cutout, IO[bytes]], None]] = {
    "": _vertices,
    ".txt": _vertices,
    ".json": lambda cutout, stream: _lines(stream, [cutout_json(cutout)]),
    **{ending: partial(_table, separator) for ending, separator in _SEPARATORS.items()},
    ".edges": _edges,
    ".edgelist": _edges,
    ".parquet": _parquet,
    ".graphml": partial(_by_networkx, "write_graphml"),
    ".gml": partial(_by_networkx, "write_gml"),
}


def writers(cutout: Cutout) -> dict[str, Writer]:
    def page(stream: IO[bytes]) -> None:
        from dsdbench.results.page import cutout_page

        stream.write(cutout_page(cutout))

    found: dict[str, Writer] = {
        x: partial(write, cutout) for x, write in WRITERS.items()
    } | dict.fromkeys(PAGES, page)
    if cutout.objective.question.objective != "hyperedges":
        return found
    del found[".edges"], found[".edgelist"]
    return found | table_writers(partial(_incidences, cutout))


def _incidences(cutout: Cutout) -> Any:
    import pandas as pd

    tables = [x.to_dataframe().assign(group=x.group) for x in cutout.results]
    if not cutout.ranked or not tables:
        return export.incidences(cutout.network)
    counts = accumulate((len(set(table["hyperedge"])) for table in tables), initial=0)
    return pd.concat(
        x.assign(hyperedge=x["hyperedge"] + n) for x, n in zip(tables, counts, strict=False)
    )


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
