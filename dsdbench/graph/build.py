"""From pairs of vertex numbers to sorted compressed rows, in parallel.

A pair is one uint64, with a vertex in each half. Scattering edges straight to their rows would miss
the cache every time, so they are first dealt into buckets of nearby vertices:

1. deal by the lower end, and sort each bucket, which puts repeats side by side;
2. deal the distinct edges by the higher end, which keeps them in order of the lower;
3. write each bucket's rows: lower neighbours from step 2, then higher ones from step 1.
"""

from itertools import pairwise

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.csr import MAX_VERTICES, Graph, Structure
from dsdbench.kernels.intrinsics import prefetch_to_write
from dsdbench.kernels.jit import Array, inline, kernel, unsigned
from dsdbench.kernels.threads import for_each, together, worth
from dsdbench.options import Reading

_BUCKET = 1 << 15  # edges that a bucket should hold
_MAX_BUCKETS = 1 << 11  # more places to write to than this would not stay in the cache
_DIGIT = 12  # bits that a pass of the sort takes
_BYTES_PER_VERTEX = 48  # to build a graph and peel it


def pack_pairs(first: Array, second: Array) -> Array:
    """Pairs from two arrays of numbers below 2³²."""
    pairs = first.astype(np.uint64)
    pairs <<= np.uint64(32)
    pairs |= second.astype(np.uint32, copy=False)
    return pairs


@inline
def ends(pair: int) -> tuple[int, int]:
    return np.uint32(pair >> unsigned(32)), np.uint32(pair)  # type: ignore[return-value]


@inline
def pair_of(first: int, second: int) -> int:
    return unsigned(first) << unsigned(32) | unsigned(second)


def check_size(vertices: int) -> None:
    """Refuse a number of vertices that cannot work, before anything is allocated for them."""
    if vertices > MAX_VERTICES:
        raise InputError(f"{vertices:,} vertices are more than the limit, {MAX_VERTICES:,}")
    if vertices > 1 << 24:
        import psutil

        if (need := vertices * _BYTES_PER_VERTEX) > psutil.virtual_memory().total:
            raise InputError(
                f"{vertices:,} vertices need {need / 1e9:.0f} GB, more than this machine's memory"
            )


def build_graph(
    pairs: Array, labels: Array, reading: Reading, threads: int, notes: tuple[str, ...] = ()
) -> Graph:
    """The graph of these pairs, which are overwritten, with a note of what the reading did."""
    structure = compress(pairs, len(labels), reading.repeats == "merge", threads)
    return Graph(structure, labels, reading, notes + reading_notes(structure, reading))


def reading_notes(structure: Structure, reading: Reading) -> tuple[str, ...]:
    notes = []
    loops = int(structure.loop_rows.sum())
    if loops and reading.loops == "drop":
        notes.append(
            f"dropped {loops:,} loop{'s' * (loops > 1)} (--loops half or count keeps them)"
        )
    merged = structure.rows - loops - len(structure.neighbors) // 2
    if reading.loops != "drop" and reading.repeats == "merge":
        merged += loops - int(np.count_nonzero(structure.loop_rows))
    if merged:
        rows = f"{merged:,} repeated or reversed row{'s' * (merged > 1)}"
        notes.append(f"merged {rows} (--repeats count makes each an edge)")
    return tuple(notes)


def compress(pairs: Array, n: int, merge: bool, threads: int) -> Structure:
    """Compressed rows of the vertices 0..n-1. `pairs` is used as scratch space."""
    check_size(n)
    rows = len(pairs)
    size = worth(threads, 4 * rows)
    shift = (max(n - 1, 0) // min(_MAX_BUCKETS, rows // _BUCKET + 1)).bit_length()
    buckets = (max(n - 1, 0) >> shift) + 1

    parts = np.array_split(pairs, size)
    counts = np.zeros((size, buckets), np.int64)
    together(size, lambda me: _count(parts[me], shift, counts[me]))
    upper_starts, places = _places(counts)
    upper = np.empty(rows, np.uint64)
    together(size, lambda me: _deal(parts[me], shift, False, places[me], upper))

    # Runs of buckets with about equal numbers of edges, several to a thread.
    cuts = np.searchsorted(upper_starts[:-1], np.linspace(0, rows, 8 * size if size > 1 else 2))
    cuts = np.unique(np.concatenate([[0], cuts[:-1], [buckets]])).tolist()
    runs = [range(first, last) for first, last in pairwise(cuts)]
    loop_rows = np.zeros(n, np.uint32)
    kept = np.zeros((buckets, 3), np.int64)  # edges, loops, multiplicity
    counts = np.zeros((len(runs), buckets), np.int64)

    def sort(run: int) -> None:
        spare = np.empty(np.diff(upper_starts)[runs[run]].max(), np.uint64)
        tally = np.empty(1 << _DIGIT, np.int64)
        for b in runs[run]:
            bucket = upper[upper_starts[b] : upper_starts[b + 1]]
            ordered = spare if _sort(bucket, spare, n.bit_length(), shift, tally) else bucket
            kept[b] = _sift(ordered, bucket, merge, shift, loop_rows, counts[run])

    def edges_of(b: int) -> Array:
        return upper[upper_starts[b] : upper_starts[b] + kept[b, 0]]

    def transpose(run: int) -> None:
        for b in runs[run]:
            _deal(edges_of(b), shift, True, places[run], pairs)

    for_each(size, sort, range(len(runs)))
    lower_starts, places = _places(counts)
    for_each(size, transpose, range(len(runs)))

    starts = lower_starts + np.concatenate([[0], np.cumsum(kept[:, 0])])
    offsets = np.empty(n + 1, np.int64)
    offsets[0] = 0
    neighbors = np.empty(starts[-1], np.uint32)
    longest = np.zeros(buckets, np.int64)

    def fill(run: range) -> None:
        for b in run:
            lower = pairs[lower_starts[b] : lower_starts[b + 1]]
            stops = offsets[(b << shift) + 1 : ((b + 1) << shift) + 1]
            longest[b] = _fill(lower, edges_of(b), b << shift, starts[b], stops, neighbors)

    for_each(size, fill, runs)
    loop_rows = loop_rows if kept[:, 1].any() else np.empty(0, np.uint32)
    return Structure(offsets, neighbors, loop_rows, rows, int(kept[:, 2].max()), int(longest.max()))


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
def _deal(pairs: Array, shift: int, swap: bool, places: Array, out: Array) -> None:
    for i in range(len(pairs)):
        u, v = ends(pairs[i])
        if swap:
            u, v = v, u
        at = places[unsigned(u >> shift)]
        places[unsigned(u >> shift)] = at + 1
        out[unsigned(at)] = pair_of(u, v)
        prefetch_to_write(out, at + 16)


@kernel
def _sort(bucket: Array, spare: Array, low_bits: int, high_bits: int, tally: Array) -> bool:
    """Radix-sort pairs that differ only in so many bits of each half. Is the result in `spare`?"""
    size, ordered = len(bucket), 1
    while ordered < size and bucket[ordered - 1] <= bucket[ordered]:
        ordered += 1
    if ordered >= size:
        return False
    source, target, swapped = bucket, spare, False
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
            source, target, swapped = target, source, not swapped
    return swapped


@kernel
def _sift(
    ordered: Array, bucket: Array, merge: bool, shift: int, loop_rows: Array, counts: Array
) -> tuple[int, int, int]:
    """Copy the edges that count to the front of the bucket, and count their higher ends."""
    kept = loops = multiplicity = copies = 0
    previous = unsigned(0)  # a loop, so no edge equals it
    for i in range(len(bucket)):
        pair = ordered[i]
        u, v = ends(pair)
        if u == v:
            loop_rows[u] = min(loop_rows[u] + 1, 0xFFFFFFFF)
            loops += 1
        elif not (merge and pair == previous):
            copies = copies + 1 if pair == previous else 1
            multiplicity = max(multiplicity, copies)
            bucket[unsigned(kept)] = previous = pair
            kept += 1
            counts[unsigned(v >> shift)] += 1
    return kept, loops, multiplicity


@kernel
def _fill(lower: Array, upper: Array, first: int, at: int, stops: Array, neighbors: Array) -> int:
    """Write the rows of the vertices from `first` on. Returns the length of the longest."""
    for e in range(at, at + len(lower) + len(upper), 16):  # ahead of the scattered writes
        prefetch_to_write(neighbors, e)
    for v in range(len(stops)):
        stops[v] = 0
    for pairs in (lower, upper):
        for i in range(len(pairs)):
            stops[unsigned(ends(pairs[i])[0] - first)] += 1
    longest = 0
    for v in range(len(stops)):
        length = stops[v]
        stops[v] = at
        at, longest = at + length, max(longest, length)
    for pairs in (lower, upper):
        for i in range(len(pairs)):
            v, u = ends(pairs[i])
            place = stops[unsigned(v - first)]
            neighbors[unsigned(place)] = u
            stops[unsigned(v - first)] = place + 1
    return longest
