"""The densest subgraph of each of many ranges of rows, each repaired from the one before.

The ranges are cut into *batches*, which threads take one at a time. A batch numbers its own
pairs and vertices, so the work of a window does not grow with the table.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsdbench import progress
from dsdbench.engine.repair import GAVE_UP, Changing, Work, repair
from dsdbench.graph.edges import unpack_pairs
from dsdbench.kernels.bitmap import bit, without_lowest
from dsdbench.kernels.intrinsics import trailing_zeros
from dsdbench.kernels.jit import Array, frozen, kernel, signed, unsigned
from dsdbench.kernels.team import Team, team_for
from dsdbench.kernels.threads import for_each

# A batch moves on by this many rows or by two windows, if that is more. A shorter one would
# spend its time on numbering, and a longer one on the vertices of other windows.
_ROWS = 1 << 12
_WINDOWS = 1 << 8  # at most, in a batch: there is room for each to be all of its vertices
_TURNS = 4  # batches for each thread, at least, so that all end at about the same time
_ROOM = 1 << 22  # vertices of answers, for one call of the kernel
_KEPT = 32  # members of answers for each row, at most: that is about the memory of the table


class TimedRows(NamedTuple):
    pairs: Array  # with the lower end first
    units: Array  # of weight; of a loop, what it adds to the degree
    merge: bool  # the heaviest of a pair's rows counts, and not their sum


class Repaired(NamedTuple):
    """Of each range. One without any weight has no vertices, nor has one whose repair gave up."""

    degree_sums: Array
    sizes: Array
    offsets: Array  # an answer that is too large to keep has no `vertices` here
    vertices: Array  # those of range i are from `offsets[i]` to `offsets[i + 1]`, ascending


def solve_ranges(rows: TimedRows, starts: Array, stops: Array, threads: int) -> Repaired:
    """Neither `starts` nor `stops` ever falls. The caller knows that each range `fits`."""
    totals, sizes = np.zeros((2, len(starts)), np.int64)
    found, most = dict[int, Array](), max(_ROOM, _KEPT * len(rows.pairs)) // len(starts)
    done = np.zeros((), np.int64)
    progress.report(done, len(starts))

    def solve(part: slice) -> None:
        own = _batch(rows, starts[part], stops[part], totals[part], sizes[part])
        found[part.start] = own[np.repeat(sizes[part] <= most, sizes[part])]
        np.add(done, part.stop - part.start, out=done)

    for_each(threads, solve, list(_batches(starts, stops, threads)))
    vertices = np.concatenate([np.empty(0, np.uint32), *(found[i] for i in sorted(found))])
    return Repaired(totals, sizes, np.append(0, np.cumsum(sizes * (sizes <= most))), vertices)


def _batches(starts: Array, stops: Array, threads: int) -> Iterator[slice]:
    first, most = 0, min(_WINDOWS, len(starts) // (_TURNS * threads) + 1)
    while first < len(starts):
        reach = stops[first] + max(_ROWS, 2 * (stops[first] - starts[first]))
        last = min(first + most, int(np.searchsorted(stops, reach, "right")))
        yield slice(first, last)
        first = last


def _batch(rows: TimedRows, starts: Array, stops: Array, totals: Array, sizes: Array) -> Array:
    own = slice(starts[0], stops[-1])
    pairs, edges = np.unique(rows.pairs[own], return_inverse=True)
    ids, ends = np.unique(pairs.view(np.uint32), return_inverse=True)
    tails, heads = unpack_pairs(ends.astype(np.uint32).view(np.uint64))
    work = Work.of(graph := Changing.of(tails, heads, len(ids)))
    table = TimedRows(edges, frozen(rows.units[own]), rows.merge)
    marks, found = np.zeros(len(pairs) // 64 + 1, np.uint64), []
    at_once = _ROOM // (len(ids) + 1) + 1
    for part in (slice(i, i + at_once) for i in range(0, len(starts), at_once)):
        out = np.empty(len(ids) * len(starts[part]) + 1, np.uint32)
        ranges = starts[part] - own.start, stops[part] - own.start
        _windows(team_for(1, 0), graph, work, table, *ranges, marks, totals[part], sizes[part], out)
        found.append(ids[out[: sizes[part].sum()]])
    return np.concatenate(found)


@kernel
def _windows(
    team: Team,
    c: Changing,
    work: Work,
    rows: TimedRows,
    starts: Array,
    stops: Array,
    marks: Array,
    totals: Array,
    sizes: Array,
    out: Array,
) -> None:
    """`rows.pairs` has each row's edge. `marks` is a bitmap of edges, all clear."""
    used = signed(0)
    for i in range(len(starts)):
        for row in range(unsigned(starts[i]), unsigned(stops[i])):
            e, units = unsigned(rows.pairs[row]), rows.units[row]
            word = marks[e >> unsigned(6)]
            before = c.weight[e] * ((word & bit(e)) != 0)
            c.weight[e] = max(before, units) if rows.merge else before + units
            marks[e >> unsigned(6)] = word | bit(e)
        count = signed(0)
        for w in range(len(marks)):
            word, marks[w] = marks[w], 0
            while word:
                c.live[unsigned(count)] = edge = 64 * w + trailing_zeros(word)
                count, word = count + (c.weight[unsigned(edge)] > 0), without_lowest(word)
        if count:
            totals[i], sizes[i] = repair(team, c, work, count), -used
            for v in range(unsigned(len(c.member) * (totals[i] != GAVE_UP))):
                out[unsigned(used)] = v
                used += c.member[v]
            sizes[i] += used
