"""The k runs of steps that do not overlap, and have the greatest sum of densities.

A longer run is never less dense. So the runs may as well cover all steps, and only the k − 1 *cuts*
between them are sought. The places of cuts are kept in *cells*, each a range of them. A run between
two cells is at most as dense as that from the first place of one to the last of the other. Dynamic
programming over those bounds shows which runs and cells could still beat the best so far. Those
runs are solved, those cells are halved, and all other cells are dropped.

Rozenshtein, Bonchi, Gionis, Sozio and Tatti, "Finding Events in Temporal Networks", 2018,
approximate this.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from dsdbench import progress
from dsdbench.kernels.jit import Array, kernel

Densities = Callable[[Array, Array], Array]  # of the runs from some steps to before some others
Runs = list[tuple[int, int]]

MOST_EXACT, NEAR = 5000, 1.01  # with more steps that have rows, a sum so near the optimum will do
_ROUNDING = 1 + 1e-12  # sums are compared as floats
_PROMISING = 0.25  # of the gap, below the greatest bound: what lies there is worked on next


def best_runs(densities: Densities, steps: int, k: int) -> tuple[list[Runs], float]:
    """For each, its `_shortest` runs; and a bound on the sum, or 0 if this is the greatest."""
    known: dict[tuple[int, int], float] = {}

    def solved(starts: Array, stops: Array) -> Array:
        runs = [*zip(starts.tolist(), stops.tolist(), strict=True)]
        if new := sorted({x for x in runs if x[0] < x[1] and x not in known}):
            known.update(zip(new, densities(*np.array(new).T).tolist(), strict=True))
        return np.array([known.get(run, 0.0) for run in runs])

    k, slack = min(k, steps), _ROUNDING if steps <= MOST_EXACT else NEAR
    cuts, bound = _search(solved, steps, k, slack)
    runs = [run for run in pairwise(cuts) if solved(*np.array([run]).T)[0] > 0]
    total = solved(*np.array(runs, np.int64).reshape(-1, 2).T).sum()
    return _shortest(solved, runs), bound if bound > total * _ROUNDING else 0.0


def _search(solved: Densities, steps: int, k: int, slack: float) -> tuple[list[int], float]:
    firsts, lasts = np.array([0, 0, steps]), np.array([0, steps, steps])  # of each cell
    bounds = np.triu(np.full((3, 3), solved(firsts[:1], lasts[-1:])[0]))
    settled, best, cuts, gap = np.zeros((3, 3), np.bool_), 0.0, [0, steps], 0.0
    while True:
        before, after = np.full((2, k + 1, len(firsts)), -np.inf)
        through = np.full(bounds.shape, -np.inf)  # the best sum with a run between two cells
        _programme(bounds, before, after, through)
        top, path = before[k, -1], [len(firsts) - 1]
        for left in range(k - 1, -1, -1):
            path.append(int((before[left] + bounds[:, path[-1]])[: path[-1] + 1].argmax()))
        middles = np.sort((firsts + lasts)[path] // 2)
        if (total := solved(middles[:-1], middles[1:]).sum()) > best:
            best, cuts = total, middles.tolist()
        if top <= best * slack:
            return cuts, top
        gap = max(gap, top - best)
        progress.report(int(100 * (1 - (top - best) / gap) ** 4), 100)
        near = through >= top / _ROUNDING - _PROMISING * (top - best)
        if len((due := np.nonzero(near & ~settled))[0]):
            bounds[due], settled[due] = solved(firsts[due[0]], lasts[due[1]]), True
            bounds = _within_each_other(bounds)
            continue
        kept = (through > best).any(axis=0) | (through > best).any(axis=1)
        halved = (near.any(axis=0) | near.any(axis=1)) & (firsts < lasts)
        cells = np.repeat(np.arange(len(firsts)), kept * (1 + halved))
        second, middles = np.diff(cells, prepend=-1) == 0, (firsts + lasts)[cells] // 2
        first = halved[cells] & ~second
        firsts, lasts = (
            np.where(second, middles + 1, firsts[cells]),
            np.where(first, middles, lasts[cells]),
        )
        bounds = np.triu(bounds[np.ix_(cells, cells)]) * (firsts[:, None] < lasts)
        settled = settled[np.ix_(cells, cells)] & ~second[:, None] & ~first


def _within_each_other(bounds: Array) -> Array:
    """A run is no denser than one that starts earlier or ends later."""
    return np.minimum.accumulate(np.minimum.accumulate(bounds, axis=0)[:, ::-1], axis=1)[
        :, ::-1
    ].copy()


def _shortest(solved: Densities, runs: Runs) -> list[Runs]:
    """For each, the runs within it that are as dense, and hold no other that is."""

    def tight(start: int, stop: int) -> Iterator[tuple[int, int]]:
        own = solved(np.array([start]), np.array([stop]))[0] / _ROUNDING

        def dense(first: int, end: int) -> bool:
            return solved(np.array([first]), np.array([end]))[0] >= own

        while dense(start, stop):
            end = start + bisect_left(range(start, stop), True, key=partial(dense, start))
            start = end - bisect_left(
                range(end - 1, start - 1, -1), True, key=partial(dense, end=end)
            )
            yield start - 1, end

    return [[*tight(*run)] for run in runs]


@kernel
def _programme(bounds: Array, before: Array, after: Array, through: Array) -> None:
    """`before[j, c]` is the best sum of j runs up to cell c, and `after` the same from it on."""
    k, cells = before.shape[0] - 1, len(bounds)
    before[0, 0] = after[0, cells - 1] = 0
    for j in range(k):
        for a in range(cells):
            for b in range(a, cells):
                before[j + 1, b] = max(before[j + 1, b], before[j, a] + bounds[a, b])
                after[j + 1, a] = max(after[j + 1, a], bounds[a, b] + after[j, b])
    for j in range(k):
        for a in range(cells):
            for b in range(a, cells):
                through[a, b] = max(
                    through[a, b], before[j, a] + bounds[a, b] + after[k - 1 - j, b]
                )
