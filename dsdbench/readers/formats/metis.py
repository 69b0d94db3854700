"""METIS: a line of counts, then one line for each vertex, which lists its neighbours."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.edges import Edges, pack_pairs
from dsdbench.graph.ordered import spans
from dsdbench.kernels.jit import Array
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.matrices import once_if_symmetric, upper_half
from dsdbench.readers.sample import Sample
from dsdbench.readers.sides import find_sides
from dsdbench.readers.source import Source
from dsdbench.readers.table import Traits
from dsdbench.readers.text.table import Body, TextTable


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


def read(source: Source, request: Request) -> Edges:
    table = TextTable(source, Body(source.mark), Sample([], False), Traits())
    lengths, values = table.integers(request.threads, "METIS", blanks=True)
    ends = np.cumsum(lengths)
    top = int(np.searchsorted(ends, 1))  # blank lines before the header are no vertices
    header = values[: ends[top]].tolist() if top < len(ends) else []
    layout = _layout(header)
    if layout is None:
        raise InputError("a METIS file starts with the numbers of vertices and edges")
    (n, m), (lead, stride) = header[:2], layout
    ends = ends[top:]

    def line(i: int) -> str:
        """That of the header, or of a vertex from 1."""
        return table.place(top + int(i), blanks=True)

    lengths = np.diff(ends)
    # An editor may have trimmed the blank lines of the last vertices; the count of edges will tell.
    if n > 2 * len(lengths) + 8 or lengths[n:].any() or lead > len(values):
        raise InputError(f"{line(0)} promises {n:,} vertices, and {len(lengths):,} follow")
    lengths = lengths[:n]
    if len(bad := np.flatnonzero((lengths < lead) | ((lengths - lead) % stride != 0))):
        raise InputError(f"{line(bad[0] + 1)}: a weight that the header promises is missing")

    places = spans(ends[: len(lengths)] + lead, lengths - lead)[::stride]
    tails, heads = (
        np.repeat(np.arange(len(lengths)), (lengths - lead) // stride),
        values[places] - 1,
    )
    _check_arcs(tails, heads, n, m, line)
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


def _check_arcs(tails: Array, heads: Array, n: int, m: int, line: Callable[[int], str]) -> None:
    """Each edge is listed by both ends."""
    if len(bad := np.flatnonzero((heads < 0) | (heads >= n))):
        raise InputError(f"{line(tails[bad[0]] + 1)}: a vertex must be from 1 to {n:,}")
    loops = int(np.count_nonzero(tails == heads))
    if 2 * m not in (len(heads), len(heads) + loops):
        raise InputError(
            f"{line(0)} promises {m:,} edges, and the file lists {len(heads) / 2:,g}: "
            "is it cut short?"
        )
    forth, back = np.sort(pack_pairs(tails, heads)), np.sort(pack_pairs(heads, tails))
    if len(bad := np.flatnonzero(forth != back)):
        u, v = (end + 1 for end in divmod(int(min(forth[bad[0]], back[bad[0]])), 1 << 32))
        raise InputError(f"{line(u)}: only one of {u} and {v} lists the other")
