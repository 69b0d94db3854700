"""A timeline on a cluster. Runs of windows are independent, so a worker solves each by itself."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import dask
import numpy as np
import pandas as pd

from dsdbench.changing.schedule import Schedule, counted, schedule
from dsdbench.changing.windows import Windows, log_of, note_missed
from dsdbench.cluster import rows
from dsdbench.cluster.parts import parts_of
from dsdbench.engine.answer import Answer
from dsdbench.graph.csr import Graph
from dsdbench.graph.edges import Edges, pack_pairs
from dsdbench.graph.labels import number_values
from dsdbench.graph.provenance import NOWHERE
from dsdbench.kernels.clock import clock
from dsdbench.kernels.jit import Array
from dsdbench.question import Question
from dsdbench.readers.hints import Hints
from dsdbench.readers.sides import ends_apart
from dsdbench.results.origins import Excerpt
from dsdbench.results.timeline import Timeline


def find_timeline(
    source: Any, question: Question, start: Any, hints: Hints, tell: Callable[[Iterable[str]], None]
) -> Timeline:
    if question.around:
        question.check("scheduler")
    began, given, notes = clock(), parts_of(source, hints), list[str]()
    parts = dask.persist(*given.parts)
    extremes = dask.compute(*map(dask.delayed(_extremes), parts))
    parts = [part for part, own in zip(parts, extremes, strict=True) if len(own)]
    extremes = _in_one_zone([own for own in extremes if len(own)])
    when, _ = schedule(pd.concat(extremes) if parts else None, hints.spans, start, notes)
    tell([*given.notes, *notes])
    question = question.about(*hints.words, *(["bipartite"] if given.sides else []))
    reach = [counted(own, when) for own in extremes]
    runs, one = [], replace(question, settings=replace(question.settings, threads=1))
    for places in np.array_split(np.arange(when.count), min(when.count, len(parts))):
        own = replace(when, first=when.first + int(places[0]) * when.spans.step, count=len(places))
        near = [x for x, (low, high) in zip(parts, reach, strict=True) if _meets(own, low, high)]
        chosen = [dask.delayed(_within)(part, own) for part in near or parts[:1]]
        runs.append(dask.delayed(_solve)(chosen, given.sides, own, one, hints))
    found = _SpreadWindows(dask.persist(*runs), when, question, hints)
    counts = dask.compute(*(dask.delayed(_missed)(part, when) for part in parts))
    tell(missed := note_missed(*map(sum, zip(*counts, strict=True))))
    told = (*given.notes, *notes, *missed)
    return Timeline(found, clock() - began, given.provenance, told)


def _extremes(part: Any) -> Any:
    return part["time"].agg(["min", "max"]) if len(part) else part.iloc[:0]


def _in_one_zone(extremes: list[Any]) -> list[Any]:
    """As one machine would read them: in UTC if the parts' offsets differ."""
    zones = {getattr(own.dtype, "tz", None) for own in extremes}
    return [own.dt.tz_convert("UTC") for own in extremes] if len(zones) > 1 else extremes


def _meets(when: Schedule, low: Any, high: Any) -> bool:
    end = when.first + (when.count - 1) * when.spans.step + when.spans.window
    return Fraction(str(low)) < end and Fraction(str(high)) >= when.first


def _within(part: Any, when: Schedule) -> Any:
    """The rows from the first window to the last, with their times as those count them."""
    part = part.assign(time=counted(part["time"], when)).sort_values("time")
    starts, stops = when.ranges(part["time"].to_numpy())
    return part.iloc[starts[0] : stops[-1]]


def _missed(part: Any, when: Schedule) -> tuple[int, int]:
    starts, stops = when.ranges(np.sort(counted(part["time"], when)))
    return when.missed(starts, stops, len(part)), len(part)


def _solve(
    parts: list[Any],
    sides: tuple[str, str] | None,
    when: Schedule,
    question: Question,
    hints: Hints,
) -> Windows:
    part = pd.concat(parts)
    labels, numbers = number_values(part[["source", "target"]].to_numpy(), 1)
    edges = Edges(pack_pairs(*numbers.T), labels, rows.weights_of(part))
    edges, times = ends_apart(edges, sides) if sides else edges, part["time"].to_numpy()
    return Windows(log_of(edges, times, hints, None, NOWHERE), when, times, question)


def _summary(windows: Windows) -> tuple[dict[str, Array], list[tuple[Answer, Excerpt]]]:
    """Without the rows, which stay on the worker."""
    figures = windows.figures()
    found = [windows.found(i) for i in range(len(figures["rows"]))]
    return figures, [(answer, excerpt.built_by(None)) for answer, excerpt in found]


def _graph(run: Any, window: int) -> Graph:
    return dask.delayed(Windows.graph)(run, window).compute()


class _SpreadWindows:
    """The `Solved` of a timeline. A window's graph is fetched when it is needed."""

    def __init__(self, runs: Any, when: Schedule, question: Question, hints: Hints) -> None:
        self.question, self.apart, self.spans = question, when.apart, when.shown
        figures, found = zip(*dask.compute(*map(dask.delayed(_summary), runs)), strict=True)
        self._figures = {name: np.concatenate([x[name] for x in figures]) for name in figures[0]}
        self._found = [
            (answer, excerpt.built_by(partial(_graph, run, i)))
            for run, own in zip(runs, found, strict=True)
            for i, (answer, excerpt) in enumerate(own)
        ]

    def figures(self) -> dict[str, Array]:
        return self._figures

    def found(self, window: int) -> tuple[Answer, Excerpt]:
        return self._found[window]
