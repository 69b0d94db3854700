"""METIS: a line of counts, then one line for each vertex, which lists its neighbours."""

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import Edges, pack_pairs
from dsdbench.readers.hints import Hints
from dsdbench.readers.source import Source
from dsdbench.readers.tables.rows import padded
from dsdbench.readers.tables.tokens import integer_lines


def _layout(header: list[int]) -> tuple[int, int] | None:
    """How many numbers lead each line, and how many make up a neighbour."""
    code = f"{header[2] if len(header) > 2 else 0:03}"
    if not 2 <= len(header) <= 4 or len(code) > 3 or set(code) - {"0", "1"}:
        return None
    weights = max(1, header[3]) if len(header) > 3 else 1
    return int(code[0]) + int(code[1]) * weights, 1 + int(code[2])


def resembles(lines: list[bytes], whole: bool) -> bool:
    """Whether the first lines list neighbours as only METIS would: each lists the other."""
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
            return False
    if whole:
        return 0 < arcs == 2 * m and not listed_by
    return len(widths - {0}) > 1 or mutual > 4


def read(source: Source, hints: Hints, threads: int, notes: list[str]) -> Edges:
    with source.text() as stream:
        content = stream.read()
    room = content.count(b"\n") + content.count(b"\r") + 1
    values, (ends, numbers) = (
        np.empty(len(content) // 2 + 1, np.int64),
        np.empty((2, room), np.int64),
    )
    count = integer_lines(padded(content), len(content), values, ends, numbers)
    if count < 0:
        raise InputError(f"line {-count}: a METIS file holds only whole numbers")
    top = int(np.searchsorted(ends[:count], 1))  # blank lines before the header are no vertices
    header = values[: ends[top]].tolist() if top < count else []
    layout = _layout(header)
    if layout is None:
        raise InputError("a METIS file starts with the numbers of vertices and edges")
    (n, m), (lead, stride) = header[:2], layout
    ends, numbers = ends[top:count], numbers[top:count]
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
    tails, heads = tails[wanted], values[ends[0] : ends[0] + len(wanted)][wanted] - 1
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
        raise InputError(
            f"line {numbers[min(u, len(lengths))]}: only one of {u} and {v} lists the other"
        )
    if lead or stride > 1:
        notes.append("ignored the weights")
    once = tails <= heads
    return Edges(pack_pairs(tails[once], heads[once]), np.arange(1, n + 1))
