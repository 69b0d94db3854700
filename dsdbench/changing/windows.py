"""From a table with times to the answer of each window."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from dsdbench import progress
from dsdbench.algorithms.asked import Asked
from dsdbench.algorithms.problem import Answer, Limits
from dsdbench.algorithms.registry import settings_of
from dsdbench.algorithms.solving import solve
from dsdbench.algorithms.windows import Rows, Solved, solve_ranges
from dsdbench.changing.schedule import Schedule, schedule
from dsdbench.engine.repair import fits
from dsdbench.errors import InputError
from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import Graph, graph_of, network_of
from dsdbench.graph.edges import Edges, Sides, pack_pairs, unpack_pairs
from dsdbench.graph.labels import number_small
from dsdbench.kernels.clock import clock
from dsdbench.kernels.jit import Array
from dsdbench.options import LOOPS, Reading, Settings
from dsdbench.readers.times.spans import Spans
from dsdbench.results.finding import Excerpt
from dsdbench.results.timeline import Timeline
from dsdbench.sources import Wanted, dataset_named, read_rows, title_of

# Windows of more rows than this are solved afresh, unless a row stays for at least so many steps.
_LARGE, _OVERLAP = 1 << 16, 8


@dataclass(frozen=True)
class Table:
    """Rows in the order of their times, and where they are from."""

    edges: Edges
    reading: Reading
    title: str
    weight_column: str

    def graph(self, start: int, stop: int, threads: int = 1) -> tuple[Graph, Array]:
        """That of some rows as a table of their own, and its vertices' numbers in this one."""
        edges = self.edges
        numbered = number_small(edges.pairs[start:stop].copy(), threads)
        weights = None if edges.weights is None else edges.weights[start:stop]
        used = numbered.labels
        own = Edges(numbered.pairs, edges.labels[used], weights, self.sides(used))
        network = network_of(build_graph(own, self.reading, threads))
        return graph_of(replace(network, title=self.title, weight_column=self.weight_column)), used

    def sides(self, vertices: Array) -> Sides | None:
        sides = self.edges.sides
        return sides and Sides(int(np.searchsorted(vertices, sides.left)), sides.names)


def _graph(table: Table, start: int, stop: int) -> Graph:
    return table.graph(start, stop)[0]


def find_timeline(
    source: Any, given: Mapping[str, Any], tell: Callable[[list[str]], None]
) -> Timeline:
    """`given` are the arguments of `timeline`, or of its command. `tell` passes on the notes."""
    spans = Spans.of(given["window"], given["step"])
    wanted = Wanted.of({**given, "spans": spans})
    settings = settings_of("exact", None, None, wanted.threads)
    if wanted.directed or wanted.cost is not None:
        raise InputError("a timeline takes weights and two sides, but neither direction nor costs")
    if wanted.hints.time is None or isinstance(source, Graph) or dataset_named(source):
        raise InputError("a timeline needs a table with a column of times, which --time names")
    max_size = Asked.of(given).max_size
    edges, notes = read_rows(source, wanted)
    try:
        when, times = schedule(edges.times, spans, given["start"], notes)
        if any(re.search(r"\d ?m$", str(given[name])) for name in ("window", "step")):
            notes.append("read m as minutes (30d is about a month)")
    finally:
        tell(notes)
    table = Table(edges, wanted.reading, title_of(source), str(wanted.hints.weight))
    with progress.shown("solving the windows"):
        began = clock()
        windows = Windows(table, when, times, max_size, settings)
        found = Timeline(windows, clock() - began)
    if windows.missed:
        tell([f"left out {windows.missed:,} of {len(times):,} rows, which lie in no window"])
    return found


class Windows:
    """Windows with the same rows are solved once, as one *range*."""

    def __init__(
        self, table: Table, when: Schedule, times: Array, max_size: int | None, settings: Settings
    ) -> None:
        order, edges = np.argsort(times, kind="stable"), table.edges
        weights = None if edges.weights is None else edges.weights[order]
        edges = replace(edges, pairs=edges.pairs[order], weights=weights, times=None)
        self._table, self._when = replace(table, edges=edges), when
        self.title, self.weighted = table.title, weights is not None
        self.apart = math.ceil(when.spans.window / when.spans.step)
        starts, stops = when.ranges(times[order])
        self.missed = len(order) - int((stops - np.maximum(starts, np.append(0, stops[:-1]))).sum())
        new = np.append(True, (np.diff(starts) > 0) | (np.diff(stops) > 0))
        self._range, self._starts, self._stops = np.cumsum(new) - 1, starts[new], stops[new]
        self._limits = Limits(None, max_size) if max_size else None
        self._unit, self._solved, afresh = self._repaired(settings.threads)
        if max_size:
            afresh |= np.diff(self._solved.offsets) > max_size
        afresh &= self._stops > self._starts
        self._afresh: dict[int, Answer] = {}
        for done, i in enumerate(todo := np.flatnonzero(afresh).tolist()):
            graph, used = self._table.graph(self._starts[i], self._stops[i], settings.threads)
            if network_of(graph).degree_sum:
                answer = solve(network_of(graph), "exact", settings, self._limits)
                self._afresh[i] = replace(answer, vertices=used[answer.vertices])
            progress.report(done, len(todo))

    def _repaired(self, threads: int) -> tuple[Fraction, Solved, Array]:
        """The unit of weight, the answers, and which ranges are to be solved afresh."""
        edges, reading, count = self._table.edges, self._table.reading, len(self._starts)
        units, unit, exact = np.ones(len(edges.pairs), np.int64), Fraction(1), True
        if edges.weights is not None:
            units, unit, exact = edges.weights.scaled()
        tails, heads = unpack_pairs(edges.pairs)
        units[tails == heads] *= LOOPS[reading.loops]
        sums = np.append(0, np.cumsum(units))
        longest = int((self._stops - self._starts).max())
        heaviest = int((sums[self._stops] - sums[self._starts]).max())
        able = exact and fits(2 * heaviest, min(len(edges.labels), 2 * longest))
        if not able or (longest > _LARGE and self.apart < _OVERLAP):
            nothing = Solved(np.zeros(count, "i8"), np.zeros(count + 1, "i8"), np.empty(0, "u4"))
            return unit, nothing, np.ones(count, np.bool_)
        pairs = pack_pairs(np.minimum(tails, heads), np.maximum(tails, heads))
        rows = Rows(pairs, units, reading.repeats == "merge")
        return unit, solve_ranges(rows, self._starts, self._stops, threads), np.zeros(count, bool)

    def answer(self, window: int) -> Answer:
        """By the numbers of the whole table."""
        i, (totals, offsets, vertices) = int(self._range[window]), self._solved
        if i in self._afresh:
            return self._afresh[i]
        own = vertices[offsets[i] : offsets[i + 1]]
        density = Fraction(
            int(totals[i]) * self._unit.numerator, 2 * self._unit.denominator * len(own) or 1
        )
        return Answer(own, density, density, limits=self._limits)

    def found(self, window: int) -> tuple[Answer, Excerpt]:
        answer, table, i = self.answer(window), self._table, self._range[window]
        whole = partial(_graph, table, self._starts[i], self._stops[i])
        own = answer.vertices
        origin = Excerpt(table.edges.labels[own], table.sides(own), self.weighted, whole)
        return replace(answer, vertices=np.arange(len(own))), origin

    def spans(self) -> list[Any]:
        return self._when.shown()

    def figures(self) -> dict[str, Array]:
        """Of every window."""
        sizes = np.diff(self._solved.offsets)
        density = self._solved.degree_sums / (2 * np.maximum(sizes, 1)) * float(self._unit)
        bound, optimal = density.copy(), np.ones(len(sizes), np.bool_)
        for i, answer in self._afresh.items():
            sizes[i], density[i], bound[i] = (
                len(answer.vertices),
                answer.density,
                answer.upper_bound,
            )
            optimal[i] = answer.density == answer.upper_bound
        columns = {"density": density, "upper_bound": bound, "optimal": optimal, "vertices": sizes}
        columns["rows"] = self._stops - self._starts
        return {name: column[self._range] for name, column in columns.items()}
