"""`DynamicGraph`."""

import math
import reprlib
from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from dsdbench.changing.ledger import LOW, Copies, Ledger, View, Weight
from dsdbench.engine.answer import Answer
from dsdbench.engine.repair import fits
from dsdbench.errors import InputError
from dsdbench.graph.compress import compress
from dsdbench.graph.csr import network_of
from dsdbench.graph.edges import Sides
from dsdbench.graph.labels import index_labels, joined, label_objects, sorted_labels
from dsdbench.graph.network import Network
from dsdbench.graph.seeds import seeds_of
from dsdbench.kernels.clock import clock
from dsdbench.kernels.jit import Array
from dsdbench.objectives.base import objective_of
from dsdbench.options import LOOPS
from dsdbench.question import Question
from dsdbench.readers.hints import Hints
from dsdbench.readers.objects import are_plain, columns_of, split_weights
from dsdbench.readers.roles.vocabulary import usual_pairs
from dsdbench.results.origins import Excerpt, Here
from dsdbench.results.result import Result
from dsdbench.search.changes import Pool
from dsdbench.search.seeds import best_set

Columns = tuple[list[Hashable], list[Hashable], list[Weight]]
_MOST_OF = 4  # with one in so many of the vertices, sorting all costs little more
_UNSORTED = np.empty(0), np.empty(0, np.int64)


def _columns_of_table(table: Any) -> list[list[Any]]:
    """Its columns are taken in their order, so their names must not say otherwise."""
    if not hasattr(table, "itertuples"):
        import pyarrow as pa

        table = pa.table(table).to_pandas()
    if any(pair not in ((0, 1), (1, 0)) for pair in usual_pairs(list(table))):
        raise InputError(
            "the two ends must be the first columns of the table, and a weight the last"
        )
    return [_cells(column) for _, column in table.items()]


def _cells(column: Any) -> list[Any]:
    """Equal texts are one object, which is made and hashed once."""
    if column.dtype != "str" or column.hasnans:
        return column.tolist()
    codes, texts = column.factorize()
    return texts.to_numpy(object)[codes].tolist()


class DynamicGraph:
    """A graph that gains and loses edges, and keeps its densest subgraph up to date.

    An edge is two labels, or with `weighted` two labels and a weight. With `bipartite` the first
    label is on the left and the second on the right. The other options are as in `read_graph`; a
    mapping of costs may gain the labels that come later. One thread at a time may use it.

    >>> graph = DynamicGraph([(1, 2), (2, 3), (3, 1), (3, 4), (4, 5)])
    >>> graph.add_edges([(4, 1), (4, 2)])
    >>> graph.densest().vertices
    [1, 2, 3, 4]
    >>> graph.remove_edges([(1, 2), (1, 3), (1, 4)])
    >>> graph.densest().vertices
    [2, 3, 4, 5]
    """

    _ledger: Ledger
    _pool: Pool | None
    _per: int  # the units in a weight of 1
    _units: Weight  # in all, or more
    _named: tuple[Any, Any, Sides | None]  # the pool's last answer, its labels and its sides
    _base: tuple[Array, Array] | None  # the ledger's base: its pairs, ascending, and weights
    _sorted: tuple[Array, Array] = _UNSORTED  # all labels, and the place of each key among them

    def __init__(
        self,
        edges: Iterable[Any] = (),
        *,
        weighted: bool = False,
        bipartite: bool = False,
        loops: str | None = None,
        repeats: str | None = None,
        threads: int | None = None,
        directed: bool = False,
        cost: Any = None,
        reweight: str | None = None,
    ) -> None:
        meaning = {"loops": loops, "repeats": repeats, "directed": directed, "cost": cost}
        meaning |= {"reweight": reweight}
        self._hints = Hints(
            weight="weight" if weighted else None, bipartite=bool(bipartite), **meaning
        )
        self._reading = self._hints.reading
        self._question = Question.of(threads=threads).about(*self._hints.words)
        self._side = int(bool(bipartite or directed))  # of an edge's second label
        self._start(Ledger())
        self.add_edges(edges)

    def add_edges(self, edges: Iterable[Any]) -> None:
        """An edge that is added twice stays until it is removed twice."""
        self._change(self._rows(edges), 1)

    def remove_edges(self, edges: Iterable[Any]) -> None:
        """Each as it was added, with its weight. If one is absent, none is removed."""
        rows, ledger = self._rows(edges), self._ledger
        wanted: Counter[tuple[int, Weight]] = Counter()
        left, right = ledger.numbers[0], ledger.numbers[self._side]
        for first, second, weight in zip(*rows, strict=True):
            u, v = left.get(first, LOW), right.get(second, LOW)
            pair = min(u, v) << 32 | max(u, v)
            wanted[pair, weight] += 1
            if wanted[pair, weight] > (held := ledger.copies(pair).get(weight, 0)):
                edge = reprlib.repr((first, second))
                edge += f" of weight {float(weight):g}" if self._hints.weight else ""
                often = f"has only {held:,} of the" if held else "has no"
                raise InputError(f"the graph {often} edge {edge}, so nothing was removed")
        self._change(rows, -1)

    def densest(
        self,
        *,
        min_size: int | None = None,
        max_size: int | None = None,
        around: Any = None,
        hops: int | None = None,
        clique: int | None = None,
        quasi_clique: Any = None,
        iterations: int | None = None,
    ) -> Result:
        """What `densest_subgraph` gives for the edges of this moment. Later changes leave it be."""
        began, ledger, question = clock(), self._ledger, self._question
        asked = {"min_size": min_size, "max_size": max_size, "around": around, "hops": hops}
        asked |= {"clique": clique, "quasi_clique": quasi_clique, "iterations": iterations}
        if any(value is not None for value in asked.values()):
            question = Question.of(threads=question.settings.threads, **asked).about(
                *self._hints.words
            )
        view = View(
            ledger.base, ledger.log, len(ledger.log), ledger.keys, self._reading, self._hints
        )
        plain = not {"cost", "reweight"} & {*self._hints.words}
        repairable = plain and question.objective == "edges" and not question.around
        if repairable and (pool := self._repaired()):
            size = len(pool.vertices)
            if (question.min_size or 1) <= size <= (question.max_size or size):
                if self._named[0] is not pool.vertices:
                    self._named = pool.vertices, *self._labels(pool.vertices)
                origin = Excerpt(*self._named[1:], bool(self._hints.weight), view.graph)
                density = pool.density / self._per
                return Result(
                    question, Answer(np.arange(size), density, density), clock() - began, origin
                )
        graph = view.graph()
        seeds = seeds_of(graph, question.around, question.max_size)
        answer = best_set(objective_of(question), network_of(graph), seeds)
        return Result(question, answer, clock() - began, Here(graph))

    def _repaired(self) -> Pool | None:
        """None if there is no weight, or more digits than the repair has room for."""
        pool, self._pool = self._pool, None  # an interrupt must not leave it half repaired
        self._pool = pool if pool and pool.update() else self._new_pool()
        return self._pool

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_pool": None}  # which is made again when it is needed

    def __repr__(self) -> str:
        return f"<DynamicGraph: {self._ledger.pairs:,} pairs; {self._reading}>"

    def _start(self, ledger: Ledger) -> None:
        self._pool, self._ledger, self._per, self._units = None, ledger, 1, 0
        self._named, self._base = (None, None, None), None
        self._sorted = _UNSORTED

    def _rows(self, edges: Iterable[Any]) -> Columns:
        if hasattr(edges, "itertuples") or hasattr(edges, "__arrow_c_stream__"):
            columns = _columns_of_table(edges)
            if len(columns) == 2 and not self._hints.weight and are_plain(*columns):
                return columns[0], columns[1], [1] * len(columns[0])
            edges = zip(*columns, strict=True)
        if self._hints.weight:
            first, second, amounts, _ = split_weights(edges, "weight", None)
            return (
                first,
                second,
                [x if x.denominator > 1 else x.numerator for x in amounts.fractions()],
            )
        try:
            first, second = columns_of(edges, 2)
        except InputError as error:
            error.add_note("Edges with weights need DynamicGraph(weighted=True).")
            raise
        return first, second, [1] * len(first)

    def _weight(self, copies: Copies) -> Weight:
        if self._reading.repeats == "merge":
            return max(copies, default=0)
        return sum(weight * count for weight, count in copies.items())

    def _change(self, rows: Columns, more: int) -> None:
        ledger, pool, self._pool = self._ledger, self._pool, None
        ends = ledger.number_all(0, rows[0]), ledger.number_all(self._side, rows[1])
        if not (ledger.base or ledger.log or self._hints.weight):
            ledger.fill(*ends)
            self._start(ledger)
            return
        for u, v, weight in zip(*ends, rows[2], strict=True):
            if v < u:
                u, v = v, u
            before = ledger.copies(pair := u << 32 | v)
            after = before | {weight: before.get(weight, 0) + more}
            if not after[weight]:
                del after[weight]
            ledger.put(pair, before, after)
            if pool and (gain := (self._weight(after) - self._weight(before)) * self._per):
                self._units += max(gain, 0)
                if gain.denominator > 1 or not fits(2 * self._units, len(ledger.keys)):
                    pool = None
                else:
                    pool.change(u, v, int(gain) * (LOOPS[self._reading.loops] if u == v else 1))
        self._pool = pool
        if ledger.cluttered:
            self._start(ledger.merged())

    def _new_pool(self) -> Pool | None:
        ledger, threads = self._ledger, self._question.settings.threads
        self._base = self._base or self._arrays(ledger.base)
        (pairs, weights), (changed, latest) = self._base, self._arrays(ledger.changed)
        kept = np.ones(len(pairs) + 1, np.bool_)
        places = np.searchsorted(pairs, changed)
        kept[places[np.append(pairs, np.uint64(LOW << 32))[places] == changed]] = False
        pairs, weights = np.append(pairs[kept[:-1]], changed), np.append(weights[kept[:-1]], latest)
        if weights.dtype == object:
            self._per = math.lcm(*{weight.denominator for weight in weights})
            weights = weights * self._per
        else:
            self._per = 1
        self._units = int(weights.sum(dtype=object if weights.dtype == object else float))
        if not fits(2 * self._units, len(ledger.keys)):
            return None
        units, size = weights.astype(np.int64), len(ledger.keys)
        structure = compress(pairs[units > 0], size, False, threads, units[units > 0])
        network = Network(structure, labels=np.arange(size), reading=self._reading)
        return Pool(network, threads) if network.degree_sum else None

    def _arrays(self, rows: dict[int, Copies]) -> tuple[Array, Array]:
        pairs = np.fromiter(rows, np.uint64, len(rows))
        known = {id(copies): copies for copies in rows.values()}  # most are the same one
        weight = {key: self._weight(copies) for key, copies in known.items()}
        small = all(type(x) is int and x < 1 << 62 for x in weight.values())
        weights = map(weight.__getitem__, map(id, rows.values()))
        order = np.argsort(pairs)
        return pairs[order], np.fromiter(weights, np.int64 if small else object, len(rows))[order]

    def _labels(self, vertices: Array) -> tuple[Array, Sides | None]:
        keys = self._ledger.keys
        if not self._side and _MOST_OF * len(vertices) >= len(keys):
            if len(self._sorted[1]) < len(keys):  # once, and not after each change
                self._sorted = label_objects([label for _, label in keys])
            labels, ranks = self._sorted
            return sorted_labels(labels[np.sort(ranks[vertices])])[0], None
        keys = [keys[v] for v in vertices.tolist()]
        left, right = (index_labels([x for side, x in keys if side == i])[0] for i in (0, 1))
        return (joined(left, right), Sides(len(left))) if self._side else (left, None)
