"""From pairs of vertex numbers to sorted compressed rows, in parallel.

Scattering edges straight to their rows would miss the cache every time, so they are first dealt
into buckets of nearby vertices. Weights, if there are any, travel beside their pairs.

1. deal by the lower end, and sort each bucket, which puts repeats side by side;
2. deal the distinct edges by the higher end, which keeps them in order of the lower;
3. write each bucket's rows: lower neighbours from step 2, then higher ones from step 1.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.edges import ends, pair_of
from dsdbench.graph.network import MAX_VERTICES, Structure
from dsdbench.kernels.intrinsics import prefetch_to_write
from dsdbench.kernels.jit import Array, kernel, unsigned
from dsdbench.kernels.threads import for_each, worth
from dsdbench.limits import total_memory

_BUCKET = 1 << 15  # edges that a bucket should hold
_MAX_BUCKETS = 1 << 11  # more places to write to than this would not stay in the cache
_PIECE = 1 << 22  # rows in one job, so that Ctrl-C need not wait long
_DIGIT = 12  # bits that a pass of the sort takes
_BYTES_PER_VERTEX = 48  # to build a graph and peel it


class _Span(NamedTuple):
    """An array, and weights beside it or None. Numba drops the branches that None rules out."""

    items: Array
    weights: Any

    def part(self, start: int, stop: int) -> "_Span":
        weights = None if self.weights is None else self.weights[start:stop]
        return _Span(self.items[start:stop], weights)


def check_size(vertices: int) -> None:
    """Refuse a number of vertices that cannot work, before anything is allocated for them."""
    if vertices > MAX_VERTICES:
        raise InputError(f"{vertices:,} vertices are more than the limit, {MAX_VERTICES:,}")
    if vertices > 1 << 24 and (need := vertices * _BYTES_PER_VERTEX) > total_memory():
        raise InputError(
            f"{vertices:,} vertices need {need / 1e9:.0f} GB, more than this machine's memory"
        )


def compress(
    pairs: Array, n: int, merge: bool, threads: int, weights: Array | None = None
) -> Structure:
    """Compressed rows of the vertices 0..n-1. `pairs` and `weights` are used as scratch space.

    With weights, repeats become one edge: the heaviest if they `merge`, and else their sum.
    """
    check_size(n)
    rows = len(pairs)
    size = worth(threads, 4 * rows)
    shift = (max(n - 1, 0) // min(_MAX_BUCKETS, rows // _BUCKET + 1)).bit_length()
    buckets = (max(n - 1, 0) >> shift) + 1

    def room(length: int, kind: type = np.uint64) -> _Span:
        return _Span(
            np.empty(length, kind), None if weights is None else np.empty(length, np.int64)
        )

    given, upper = _Span(pairs, weights), room(rows)
    pieces = size * (rows // (size * _PIECE) + 1)
    parts = [given.part(rows * i // pieces, rows * (i + 1) // pieces) for i in range(pieces)]
    counts = np.zeros((pieces, buckets), np.int64)
    for_each(size, lambda i: _count(parts[i].items, shift, counts[i]), range(pieces))
    upper_starts, places = _places(counts)
    for_each(size, lambda i: _deal(*parts[i], shift, False, places[i], *upper), range(pieces))

    # Runs of buckets with about equal numbers of edges, several to a thread.
    cuts = np.searchsorted(
        upper_starts[:-1], np.linspace(0, rows, pieces + (7 * size if size > 1 else 1))
    )
    cuts = np.unique(np.concatenate([[0], cuts[:-1], [buckets]])).tolist()
    runs = [range(first, last) for first, last in pairwise(cuts)]
    loops = _Span(np.zeros(n, np.uint32), None if weights is None else np.zeros(n, np.int64))
    kept = np.zeros((buckets, 4), np.int64)  # edges, loops, multiplicity, rows of no weight
    counts = np.zeros((len(runs), buckets), np.int64)

    def sort(run: int) -> None:
        spare = room(np.diff(upper_starts)[runs[run]].max())
        tally = np.empty(1 << min(_DIGIT, n.bit_length()), np.int64)
        for b in runs[run]:
            bucket = upper.part(upper_starts[b], upper_starts[b + 1])
            ordered = spare if _sort(*bucket, *spare, n.bit_length(), shift, tally) else bucket
            kept[b] = _sift(*ordered, *bucket, merge, shift, *loops, counts[run])

    def edges_of(b: int) -> _Span:
        return upper.part(upper_starts[b], upper_starts[b] + kept[b, 0])

    def transpose(run: int) -> None:
        for b in runs[run]:
            _deal(*edges_of(b), shift, True, places[run], *given)

    for_each(size, sort, range(len(runs)))
    lower_starts, places = _places(counts)
    for_each(size, transpose, range(len(runs)))

    starts = lower_starts + np.concatenate([[0], np.cumsum(kept[:, 0])])
    offsets = np.empty(n + 1, np.int64)
    offsets[0] = 0
    arcs = room(starts[-1], np.uint32)
    longest = np.zeros(buckets, np.int64)

    def fill(run: range) -> None:
        for b in run:
            lower = given.part(lower_starts[b], lower_starts[b + 1])
            stops = offsets[(b << shift) + 1 : ((b + 1) << shift) + 1]
            longest[b] = _fill(*lower, *edges_of(b), b << shift, starts[b], stops, *arcs)

    for_each(size, fill, runs)
    loops = loops if kept[:, 1].any() else room(0, np.uint32)
    counted = rows - int(kept[:, 3].sum()), int(kept[:, 2].max()), int(longest.max())
    return Structure(offsets, arcs.items, loops.items, *counted, arcs.weights, loops.weights)


def _places(counts: Array) -> tuple[Array, Array]:
    """Where each bucket starts, and where each dealer starts in each, from their counts."""
    starts = np.concatenate([[0], np.cumsum(counts.sum(axis=0))])
    return starts, starts[:-1] + np.cumsum(counts, axis=0) - counts


@kernel
def _count(pairs: Array, shift: int, counts: Array) -> None:
    """Put each pair's lower end first, and count the buckets."""
    for i in range(len(pairs)):
        u, v = ends(pairs[i])
        pairs[i] = pair_of(min(u, v), max(u, v))
        counts[unsigned(min(u, v) >> shift)] += 1


@kernel
def _deal(
    pairs: Array, weights: Any, shift: int, swap: bool, places: Array, out: Array, beside: Any
) -> None:
    for i in range(len(pairs)):
        u, v = ends(pairs[i])
        if swap:
            u, v = v, u
        at = places[unsigned(u >> shift)]
        places[unsigned(u >> shift)] = at + 1
        out[unsigned(at)] = pair_of(u, v)
        prefetch_to_write(out, at + 16)
        if weights is not None:
            beside[unsigned(at)] = weights[i]
            prefetch_to_write(beside, at + 16)


@kernel
def _sort(
    bucket: Array,
    weights: Any,
    spare: Array,
    beside: Any,
    low_bits: int,
    high_bits: int,
    tally: Array,
) -> bool:
    """Radix-sort pairs that differ only in so many bits of each half. Is the result in `spare`?"""
    size, ordered = len(bucket), 1
    while ordered < size and bucket[ordered - 1] <= bucket[ordered]:
        ordered += 1
    if ordered >= size:
        return False
    source, target, swapped = bucket, spare, False
    held, moved = weights, beside
    for lowest, bits in ((0, low_bits), (32, high_bits)):
        digits = (bits + _DIGIT - 1) // _DIGIT
        for digit in range(digits):
            width = (bits + digits - 1) // digits
            shift, mask = unsigned(lowest + digit * width), unsigned((1 << width) - 1)
            for d in range(1 << width):
                tally[d] = 0
            for i in range(size):
                tally[source[i] >> shift & mask] += 1
            at = 0
            for d in range(1 << width):
                tally[d], at = at, at + tally[d]
            for i in range(size):
                place = tally[source[i] >> shift & mask]
                tally[source[i] >> shift & mask] = place + 1
                target[unsigned(place)] = source[i]
                if weights is not None:
                    moved[unsigned(place)] = held[i]
            source, target, held, moved, swapped = target, source, moved, held, not swapped
    return swapped


@kernel
def _sift(
    ordered: Array,
    weights: Any,
    bucket: Array,
    beside: Any,
    merge: bool,
    shift: int,
    loop_rows: Array,
    loop_weights: Any,
    counts: Array,
) -> tuple[int, int, int, int]:
    """Copy the edges that count to the front of the bucket, and count their higher ends."""
    kept = loops = multiplicity = copies = weightless = 0
    previous = unsigned(0)  # a loop, so no edge equals it
    for i in range(len(bucket)):
        pair, weight = ordered[i], 1
        if weights is not None:
            weight = weights[i]
        u, v = ends(pair)
        if u == v:
            loop_rows[u] = min(loop_rows[u] + 1, 0xFFFFFFFF)
            loops += 1
            if weights is not None:
                loop_weights[u] = (
                    max(loop_weights[u], weight) if merge else loop_weights[u] + weight
                )
        elif weight == 0:
            weightless += 1
        else:
            again = pair == previous
            copies = (max(copies, weight) if merge else copies + weight) if again else weight
            multiplicity = max(multiplicity, copies)
            if not (again & (merge | (weights is not None))):
                bucket[unsigned(kept)] = previous = pair
                kept += 1
                counts[unsigned(v >> shift)] += 1
            if weights is not None:
                beside[unsigned(kept - 1)] = copies
    return kept, loops, multiplicity, weightless


@kernel
def _fill(
    lower: Array,
    lower_weights: Any,
    upper: Array,
    upper_weights: Any,
    first: int,
    at: int,
    stops: Array,
    neighbors: Array,
    weights: Any,
) -> int:
    """Write the rows of the vertices from `first` on. Returns the length of the longest."""
    for e in range(at, at + len(lower) + len(upper), 16):  # ahead of the scattered writes
        prefetch_to_write(neighbors, e)
    for v in range(len(stops)):
        stops[v] = 0
    for half in range(2):
        pairs = upper if half else lower
        for i in range(len(pairs)):
            stops[unsigned(ends(pairs[i])[0] - first)] += 1
    longest = 0
    for v in range(len(stops)):
        length = stops[v]
        stops[v] = at
        at, longest = at + length, max(longest, length)
    for half in range(2):
        pairs = upper if half else lower
        for i in range(len(pairs)):
            v, u = ends(pairs[i])
            place = stops[unsigned(v - first)]
            neighbors[unsigned(place)] = u
            if weights is not None:
                weights[unsigned(place)] = upper_weights[i] if half else lower_weights[i]
            stops[unsigned(v - first)] = place + 1
    return longest
