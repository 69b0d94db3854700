"""The densest groups in spans that tile a log. All spans of a tiling are solved as one graph.

A pair weighs the share of its dealings that lie within the span. A vertex costs 1, and more by the
partners that it would usually have in so many rows.
"""

import numpy as np

from dsdbench.engine.answer import Answer
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.build import assemble, with_costs
from dsdbench.graph.edges import Edges, pair_of
from dsdbench.kernels.jit import Array, kernel
from dsdbench.objectives.base import objective_of
from dsdbench.options import Reading
from dsdbench.question import Question
from dsdbench.search.bursts.habits import Habits
from dsdbench.search.groups import rounds_of, top_groups

# Each length is this many times the next, and the longest is as many times shorter than the log. A
# span that is too long by this much costs a burst little, and its ends are climbed afterwards.
_RATIO, _LENGTHS = 4, 4
_FEWEST = 16  # rows of a span
_CHARGE = 0.25  # for each usual partner: a member of a sparse ring has few more than those
# Where noise is dense, the densest group of every span is a crowd of all who are busy, and each
# takes a whole solve. After two, more would only be the same.
_CROWD, _CROWDS = 1000, 2
_UNITS = 100  # in a weight or a cost of 1


def tilings(rows: int) -> list[tuple[int, int]]:
    """The rows of a span, and those by which the spans are shifted: none, or half of one."""
    lengths = [-(-rows // _RATIO**i) for i in range(1, _LENGTHS + 1)]
    lengths = [x for x in lengths if x >= _FEWEST] or [max(rows // 2, 1)]
    return [(length, shift) for length in lengths for shift in (0, length // 2)] if rows else []


def densest(
    habits: Habits, length: int, shift: int, most: int, threads: int
) -> list[tuple[Array, int, int]]:
    """Some groups, each with the start and the stop of its span."""
    rows, pairs, size = len(habits.pair), len(habits.total), len(habits.partners)
    out = np.empty(rows, np.uint64), np.empty(rows), np.empty((2 * rows, 2), np.int64)
    seen = np.full(pairs, -1), np.full(size, -1)
    own = habits.pair, habits.weight, habits.tails, habits.heads, habits.total
    edges, copies = _tile(*own, length, shift, *seen, *out)
    vertex, first = out[2][:copies].T
    weights = Amounts.of(np.rint(_UNITS * out[1][:edges]))
    network = assemble(Edges(out[0][:edges], np.arange(copies), weights), Reading(), threads)
    costs = np.rint(_UNITS * (1 + _CHARGE * length / rows * habits.partners))
    network, objective = (
        with_costs(network, Amounts.of(costs[vertex])),
        objective_of(Question.of(threads=threads)),
    )
    rounds, sizes = rounds_of(objective, network), list[int]()

    def until_crowded(left: Array, wanted: int) -> list[Answer]:
        fresh = rounds(left, wanted) if sum(x > _CROWD for x in sizes) < _CROWDS else []
        sizes.extend(len(x.vertices) for x in fresh)
        return fresh

    found = top_groups(copies, most, until_crowded)
    spans = (int(first[x.vertices[0]]) for x in found)
    return [
        (np.sort(vertex[x.vertices]), max(at, 0), min(at + length, rows))
        for x, at in zip(found, spans, strict=True)
    ]


@kernel
def _tile(
    pair: Array,
    weight: Array,
    tails: Array,
    heads: Array,
    total: Array,
    length: int,
    shift: int,
    edge_of: Array,
    copy_of: Array,
    edges: Array,
    shares: Array,
    copies: Array,
) -> tuple[int, int]:
    """Each span has its own copies of its vertices. Returns the numbers of edges and of copies."""
    count = size = 0
    for start in range(-shift, len(pair), length):
        first_edge, first_copy = count, size
        for row in range(max(start, 0), min(start + length, len(pair))):
            own = pair[row]
            if edge_of[own] < first_edge:
                for v in (tails[own], heads[own]):
                    if copy_of[v] < first_copy:
                        copy_of[v], copies[size, 0], copies[size, 1], size = (
                            size,
                            v,
                            start,
                            size + 1,
                        )
                edges[count] = pair_of(copy_of[tails[own]], copy_of[heads[own]])
                edge_of[own], shares[count], count = count, 0.0, count + 1
            shares[edge_of[own]] += weight[row] / total[own]
    return count, size
