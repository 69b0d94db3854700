"""METIS: a line of counts, then one line for each vertex, which lists its neighbours."""

from dataclasses import replace
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.edges import Edges, pack_pairs
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.matrices import once_if_symmetric, upper_half
from dsdbench.readers.sides import find_sides
from dsdbench.readers.source import Source
from dsdbench.readers.tables.blocks import Blocks
from dsdbench.readers.tables.tokens import integer_lines


def _layout(header: list[int]) -> tuple[int, int] | None:
    """How many numbers lead each line, and how many make up a neighbour."""
    code = f"{header[2] if len(header) > 2 else 0:03}"
    if not 2 <= len(header) <= 4 or len(code) > 3 or set(code) - {"0", "1"}:
        return None
    weights = max(1, header[3]) if len(header) > 3 else 1
    return int(code[0]) + int(code[1]) * weights, 1 + int(code[2])


def recognise(source: Source) -> bool:
    """Whether the lines list neighbours as only METIS would: each lists the other."""
    if source.has_suffix(".metis"):
        return True
    lines, whole = source.sample
    rows = (line.split() for line in lines if line.strip()[:1] != b"%")
    numbers = ([int(x) if x.isdigit() and len(x) < 19 else -1 for x in row] for row in rows)
    header = next(filter(None, numbers), [-1])
    if min(header) < 0 or (layout := _layout(header)) is None:
        return False
    (n, m), (lead, stride) = header[:2], layout
    listed_by: dict[int, set[int]] = {}  # for each later vertex, the earlier ones that list it
    arcs = mutual = 0
    widths = set()
    for v, row in enumerate(numbers, 1):
        near = set(row[lead::stride])
        earlier = {u for u in near if u <= v}
        if earlier != listed_by.pop(v, set()) or max(near, default=0) > n or (row and v > n):
            return False
        for u in near - earlier:
            listed_by.setdefault(u, set()).add(v)
        arcs, mutual = arcs + len(near), mutual + len(earlier)
        widths.add(len(row))
        if v == 32 and widths == {2} and not mutual and not whole:  # so far, just like an edge list
            break
    if whole:
        return 0 < arcs == 2 * m and not listed_by
    if len(widths - {0}) > 1 or mutual > 4:
        return True
    regular = len(widths) == 1 and n * (min(widths) - lead) == 2 * m * stride
    return regular and _is_valid(source)


def _is_valid(source: Source) -> bool:
    """The first lines of a large regular graph look like an edge list. All of them do not."""
    try:
        read(source, Request(Hints()))
    except InputError:
        return False
    return True


def _integers(source: Source) -> tuple[Array, Array, Array]:
    """All numbers, and for each line that is no comment, where its numbers end and its number."""
    parts: list[Any] = [np.empty((3, 0), np.int64)]
    count = line = 0
    with source.text() as stream:
        for block in Blocks(stream, 0, lambda: None):
            values, ends, numbers = np.empty((3, block.size + 1), np.int64)
            lines = integer_lines(block.data, block.size, values, ends, numbers)
            if lines < 0:
                raise InputError(f"line {line - lines}: a METIS file holds only whole numbers")
            values = values[: ends[lines - 1] if lines else 0].copy()
            parts.append((values, ends[:lines] + count, numbers[:lines] + line))
            count = count + len(values)
            line = line + len(block.data[: block.size].tobytes().splitlines())
    values, ends, numbers = map(np.concatenate, zip(*parts, strict=True))
    return values, ends, numbers


def read(source: Source, request: Request) -> Edges:
    values, ends, numbers = _integers(source)
    top = int(np.searchsorted(ends, 1))  # blank lines before the header are no vertices
    header = values[: ends[top]].tolist() if top < len(ends) else []
    layout = _layout(header)
    if layout is None:
        raise InputError("a METIS file starts with the numbers of vertices and edges")
    (n, m), (lead, stride) = header[:2], layout
    ends, numbers = ends[top:], numbers[top:]
    lengths = np.diff(ends)
    # An editor may have trimmed the blank lines of the last vertices; the count of edges will tell.
    if n > 2 * len(lengths) + 8 or lengths[n:].any() or lead > len(values):
        raise InputError(f"line {numbers[0]} promises {n:,} vertices, and {len(lengths):,} follow")
    lengths = lengths[:n]
    if len(bad := np.flatnonzero((lengths < lead) | ((lengths - lead) % stride != 0))):
        raise InputError(
            f"line {numbers[bad[0] + 1]}: a weight that the header promises is missing"
        )

    tails = np.repeat(np.arange(len(lengths)), lengths)
    place = np.arange(len(tails)) - np.repeat(ends[: len(lengths)] - ends[0], lengths)
    wanted = (place >= lead) & ((place - lead) % stride == 0)
    places = np.flatnonzero(wanted) + ends[0]
    tails, heads = tails[wanted], values[places] - 1
    _check_arcs(tails, heads, n, m, numbers)
    if lead:
        request.notes.append("ignored the vertices' weights")
    edges = Edges(pack_pairs(tails, heads), np.arange(1, n + 1))
    if request.wants_value("this METIS file", stride > 1):
        edges = once_if_symmetric(replace(edges, weights=Amounts.of(values[places + 1])))
        if not edges.symmetric:
            raise InputError("the two ends of some edge give it different weights")
    else:
        edges = upper_half(edges)
    return find_sides(edges) if request.hints.bipartite else edges


def _check_arcs(tails: Array, heads: Array, n: int, m: int, numbers: Array) -> None:
    """Each edge is listed by both ends. `numbers` are the lines of the header and the vertices."""
    if len(bad := np.flatnonzero((heads < 0) | (heads >= n))):
        raise InputError(f"line {numbers[tails[bad[0]] + 1]}: a vertex must be from 1 to {n:,}")
    loops = int(np.count_nonzero(tails == heads))
    if 2 * m not in (len(heads), len(heads) + loops):
        raise InputError(
            f"line {numbers[0]} promises {m:,} edges, and the file lists {len(heads) / 2:,g}: "
            "is it cut short?"
        )
    forth, back = np.sort(pack_pairs(tails, heads)), np.sort(pack_pairs(heads, tails))
    if len(bad := np.flatnonzero(forth != back)):
        u, v = (end + 1 for end in divmod(int(min(forth[bad[0]], back[bad[0]])), 1 << 32))
        line = numbers[min(u, len(numbers) - 1)]
        raise InputError(f"line {line}: only one of {u} and {v} lists the other")
