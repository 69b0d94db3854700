"""Bursts: groups that dealt with one another far more than their usual activity explains.

`tiles` solves spans of several lengths exactly, on weights and costs that discount what is usual.
`focus` climbs from each answer, on its members and on the ends of its span. docs/time.md has more.
"""

import math

import numpy as np

from dsdbench import progress
from dsdbench.graph.log import Log
from dsdbench.kernels.jit import Array
from dsdbench.kernels.threads import each
from dsdbench.search.bursts import tiles
from dsdbench.search.bursts.focus import Burst, Focus
from dsdbench.search.bursts.habits import Habits
from dsdbench.search.chance import SIGNIFICANT, beyond_share, p_value

_STARTS = 8  # from each tiling, at least
_SAME = 0.2  # the overlap of members from which two bursts that meet in time are one event
_PARALLEL = 1 << 22  # rows, beyond which one tiling at a time saves memory, and Ctrl-C is heard


def find_bursts(log: Log, times: Array, k: int, threads: int) -> list[tuple[Burst, float]]:
    """The most telling first, each with its p-value. `times` are those of the log's rows."""
    habits = Habits.of(log, times)
    tilings, lanes = tiles.tilings(len(habits.pair)), threads if len(habits.pair) < _PARALLEL else 1
    most = max(k, _STARTS)
    found = each(
        lanes, lambda x: tiles.densest(habits, x[0], x[1], most, threads // lanes), tilings
    )
    starts, focus = [start for own in found for start in own], Focus(habits)
    climbed: list[Burst] = []
    for i, start in enumerate(starts):
        climbed += filter(None, [focus.climb(*start)])
        progress.report(i, len(starts))
    kept: list[tuple[Burst, float]] = []
    for burst in sorted(climbed, key=lambda x: _merit(x, len(habits.pair)), reverse=True):
        if len(kept) < k and not any(_one_event(burst, other) for other, _ in kept):
            p = _p_value(focus, burst)
            if p < SIGNIFICANT or not kept:  # the first is shown even as the nearest miss
                kept.append((burst, p))
    places = np.append(habits.places, habits.places[-1:] + 1)
    return [(x._replace(start=places[x.start], stop=places[x.stop - 1] + 1), p) for x, p in kept]


def _merit(burst: Burst, rows: int) -> float:
    """Its surprise for each member, so that a crowd does not win by its size alone.

    A group that is dense throughout is no burst, so only the share of the log outside it counts.
    """
    return burst.score / math.sqrt(len(burst.vertices)) * (1 - (burst.stop - burst.start) / rows)


def _one_event(first: Burst, second: Burst) -> bool:
    shared = len(np.intersect1d(first.vertices, second.vertices))
    sizes = len(first.vertices), len(second.vertices)
    alike = shared**2 >= _SAME * math.prod(sizes) or 2 * shared > min(sizes)
    return alike and first.start < second.stop and second.start < first.stop


def _p_value(focus: Focus, burst: Burst) -> float:
    """With shuffled times, each row of its members falls within the span by the span's share.

    That is tested on all their rows, and on the heaviest row of each pair.
    """
    habits, rows = focus.habits, focus.rows_among(burst.vertices)
    inside, count = (burst.start <= rows) & (rows < burst.stop), len(habits.pair)
    ties = np.random.default_rng(0).random(len(rows))  # which must not follow the times
    order = np.lexsort((ties, habits.weight[rows], habits.pair[rows]))
    heaviest = order[np.append(np.diff(habits.pair[rows][order]) != 0, True)]
    share = (burst.stop - burst.start) / count
    surprise = max(beyond_share(int(x.sum()), len(x), share) for x in (inside, inside[heaviest]))
    first = int(np.searchsorted(burst.vertices, habits.left))
    second = len(burst.vertices) - first
    spans = math.comb(habits.moments + 1, 2)
    excess = surprise - focus.naming[0][first] - focus.naming[1][second] - math.log(2 * spans)
    return p_value(excess, first, second)
