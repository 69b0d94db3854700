"""From a table with times to the answer of each window.

Each window can be solved as a table of its own. For edges without costs, `search.windows` repairs
them all far sooner, and only those whose answers break the question's limits are solved afresh.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench import progress
from dsdbench.changing.schedule import Schedule, schedule
from dsdbench.engine.answer import NOBODY, Answer
from dsdbench.engine.repair import GAVE_UP, fits
from dsdbench.errors import InputError
from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.edges import pack_pairs, unpack_pairs
from dsdbench.graph.log import Log, Stretch
from dsdbench.graph.ordered import stable_order
from dsdbench.graph.provenance import Provenance
from dsdbench.graph.seeds import seeds_of
from dsdbench.kernels.clock import clock
from dsdbench.kernels.jit import Array
from dsdbench.kernels.threads import for_each
from dsdbench.objectives.base import objective_of
from dsdbench.options import DEFAULT_ITERATIONS, LOOPS
from dsdbench.question import Question
from dsdbench.readers.costs import add_costs
from dsdbench.readers.hints import Hints
from dsdbench.results.origins import Excerpt
from dsdbench.results.timeline import Timeline
from dsdbench.search.seeds import TooFew, best_set
from dsdbench.search.windows import Repaired, TimedRows, solve_ranges
from dsdbench.sources import check_reweighting, dataset_named, files_of, read_rows
from dsdbench.spelling import option

# Windows of more rows than this are solved afresh, unless a row stays for at least so many steps.
_LARGE, _OVERLAP = 1 << 16, 8
_SHORT = 1 << 19  # rows, whose search for a size takes under a second
_NOTHING = Answer(NOBODY, Fraction(0), Fraction(0))


def log_of(edges: Any, times: Array, hints: Hints, source: Any, provenance: Provenance) -> Log:
    order = stable_order(times)
    log = Log(edges.take(order), order, hints.reading, provenance, None, hints.reweight)
    check_reweighting(hints.reweight, edges.sides is not None)
    if hints.cost is None:
        return log
    costs = network_of(add_costs(log.vertices, hints.cost, source, hints.decimal)).costs
    return replace(log, costs=costs and costs.true)


def timed_rows(
    source: Any, question: Question, hints: Hints
) -> tuple[Any, list[str], Provenance, Question]:
    """With the question as the table's reading leaves it."""
    if hints.time is None or isinstance(source, Graph) or dataset_named(source):
        raise InputError(f"this needs a table with a column of times, which {option('time')} names")
    edges, notes, provenance = read_rows(source, hints)
    provenance = provenance._replace(files=(*provenance.files, *files_of(hints.cost)))
    sided = ["bipartite"] if edges.sides and not hints.hyperedges else []
    return edges, notes, provenance, question.about(*hints.words, *sided)


def find_timeline(
    source: Any, question: Question, start: Any, hints: Hints, tell: Callable[[Iterable[str]], None]
) -> Timeline:
    edges, notes, provenance, question = timed_rows(source, question, hints)
    try:
        when, times = schedule(edges.times, hints.spans, start, notes)
    finally:
        tell(notes)
    with progress.shown("solving the windows"):
        began, table = clock(), log_of(edges, times, hints, source, provenance)
        windows = Windows(table, when, times, question)
        seconds = clock() - began
    whole = build_graph(edges, hints.reading, question.settings.threads)
    tell(later := [*network_of(whole).notes, *note_missed(windows.missed, len(times))])
    return Timeline(windows, seconds, table.provenance, (*notes, *later))


def note_missed(missed: int, rows: int) -> list[str]:
    return [f"left out {missed:,} of {rows:,} rows, which lie in no window"] if missed else []


class Windows:
    """Windows with the same rows are solved once, as one *range*."""

    def __init__(self, table: Log, when: Schedule, times: Array, question: Question) -> None:
        self._table, self._when, self.question, self.apart = table, when, question, when.apart
        edges, (starts, stops) = table.edges, when.ranges(times[table.order])
        self.missed = when.missed(starts, stops, len(times))
        new = np.append(True, (np.diff(starts) > 0) | (np.diff(stops) > 0))
        self._range, self._starts, self._stops = np.cumsum(new) - 1, starts[new], stops[new]
        self._unit, self._solved, afresh = self._repaired()
        sizes = self._solved.sizes
        afresh |= (sizes > 0) & (sizes < (question.min_size or 0))
        afresh |= sizes > (question.max_size or np.inf)
        afresh &= self._stops > self._starts
        seeds = (
            seeds_of(table.vertices, question.around, question.max_size) if question.around else ()
        )
        for seed in seeds:
            rows = np.flatnonzero(
                edges.over_members(np.logical_or, np.arange(len(edges.labels)) == seed)
            )
            afresh &= np.searchsorted(rows, self._stops) > np.searchsorted(rows, self._starts)
        self._afresh: dict[int, tuple[Answer, Excerpt]] = {}
        self._solve_all(np.flatnonzero(afresh).tolist())

    def _solve_all(self, ranges: list[int]) -> None:
        """Short solves run side by side. Ctrl-C would have to wait for a long one."""
        question, settings = self.question, self.question.settings
        short = (self._stops - self._starts).max() <= _SHORT
        short &= question.objective == "edges" and settings.iterations <= DEFAULT_ITERATIONS
        lanes = max(1, min(settings.threads, len(ranges))) if short else 1
        if lanes > 1:
            question = replace(question, settings=replace(settings, threads=1))

        def solve(i: int) -> None:
            self._afresh[i] = self._solve(i, question)
            progress.report(len(self._afresh), len(ranges))

        for_each(lanes, solve, ranges)

    def _solve(self, i: int, question: Question) -> tuple[Answer, Excerpt]:
        answer = _NOTHING
        graph = self._table.graph(self._starts[i], self._stops[i], question.settings.threads)
        with suppress(TooFew):
            seeds = seeds_of(graph, question.around)
            answer = best_set(objective_of(question), network_of(graph), seeds)
        return Excerpt.of(
            network_of(graph), answer if answer.value > 0 else _NOTHING, self._builder(i)
        )

    def _builder(self, i: int, numbers: Array | None = None) -> Stretch:
        return Stretch(self._table, self._starts[i], self._stops[i], numbers)

    def _repaired(self) -> tuple[Fraction, Repaired, Array]:
        """The unit of weight, the answers, and which ranges are to be solved afresh."""
        table, question, count = self._table, self.question, len(self._starts)
        edges, reading, zeros = table.edges, table.reading, np.zeros(count + 1, np.int64)
        nothing = Repaired(zeros[1:], zeros[1:], zeros, np.empty(0, np.uint32))
        plain = table.costs is None and table.reweight is None and not question.around
        if question.objective != "edges" or not plain:
            return Fraction(1), nothing, np.ones(count, np.bool_)
        units, unit, exact = np.ones(len(edges.pairs), np.int64), Fraction(1), True
        if edges.weights is not None:
            units, unit, exact = edges.weights.scaled()
        tails, heads = unpack_pairs(edges.pairs)
        units[tails == heads] *= LOOPS[reading.loops]
        sums = np.append(0, np.cumsum(units))
        longest = int((self._stops - self._starts).max())
        heaviest = int((sums[self._stops] - sums[self._starts]).max())
        able = exact and fits(2 * heaviest, min(len(edges.labels), 2 * longest))
        if not (able and longest) or (longest > _LARGE and self.apart < _OVERLAP):
            return unit, nothing, np.ones(count, np.bool_)
        pairs = pack_pairs(np.minimum(tails, heads), np.maximum(tails, heads))
        rows = TimedRows(pairs, units, reading.repeats == "merge")
        solved = solve_ranges(rows, self._starts, self._stops, question.settings.threads)
        return unit, solved, solved.degree_sums == GAVE_UP

    def found(self, window: int) -> tuple[Answer, Excerpt]:
        i, (totals, sizes, offsets, vertices) = int(self._range[window]), self._solved
        if i in self._afresh:
            return self._afresh[i]
        own = vertices[offsets[i] : offsets[i + 1]]
        if len(own) < sizes[i]:  # it was too large to keep
            return self._solve(i, self.question)
        plain = self._table.costs is None and self._table.reweight is None
        if not len(own) and not (self.question.objective == "edges" and plain):
            return Excerpt.of(network_of(self._table.graph(0, 0)), _NOTHING, self._builder(i))
        density = self._unit * Fraction(int(totals[i]), 2 * len(own) or 1)
        return self._named(i, Answer(own, density, density))

    def _named(self, i: int, answer: Answer) -> tuple[Answer, Excerpt]:
        """From the numbers of the whole table."""
        edges, own = self._table.edges, answer.vertices
        sides, weighted = edges.sides and edges.sides.among(own), edges.weights is not None
        origin = Excerpt(edges.labels[own], sides, weighted, self._builder(i, own))
        return answer._replace(vertices=np.arange(len(own))), origin

    def graph(self, window: int) -> Graph:
        return self._builder(self._range[window])()

    def spans(self) -> list[Any]:
        return self._when.shown()

    def figures(self) -> dict[str, Array]:
        """Of every window."""
        sizes, objective = self._solved.sizes.copy(), objective_of(self.question)
        density = self._solved.degree_sums / (2 * np.maximum(sizes, 1)) * float(self._unit)
        bound, optimal = density.copy(), np.ones(len(sizes), np.bool_)
        for i, (answer, origin) in self._afresh.items():
            shown = objective.attributes(answer)
            density[i], bound[i] = shown["density"], shown["upper_bound"]
            sizes[i] = len(origin.labels) // (1 + origin.doubled)
            optimal[i] = answer.value == answer.upper_bound
        columns = {"density": density, "upper_bound": bound, "optimal": optimal, "vertices": sizes}
        columns["rows"] = self._stops - self._starts
        return {name: column[self._range] for name, column in columns.items()}
