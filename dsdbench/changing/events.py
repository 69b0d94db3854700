"""From a table with times to its bursts, and to its episodes."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dsdbench import progress
from dsdbench.changing.schedule import schedule
from dsdbench.changing.windows import log_of, note_missed, timed_rows
from dsdbench.engine.answer import Answer, Finder
from dsdbench.graph.csr import lookup_of, network_of
from dsdbench.graph.log import Stretch
from dsdbench.kernels.clock import clock
from dsdbench.kernels.jit import Array
from dsdbench.kernels.threads import each
from dsdbench.objectives.base import objective_of
from dsdbench.question import Question
from dsdbench.readers.hints import Hints
from dsdbench.results.events import Bursts, Episodes
from dsdbench.results.origins import Excerpt, Here, labels_by_side
from dsdbench.search.bursts import find_bursts
from dsdbench.search.episodes import best_runs

Tell = Callable[[Iterable[str]], None]
_BURST = Finder("bursts", "a burst")
_SHORT = 1 << 21  # rows of a run that Ctrl-C can wait for, so that several are solved side by side


def bursts(source: Any, question: Question, k: int, hints: Hints, tell: Tell) -> Bursts:
    edges, notes, provenance, question = timed_rows(source, question, hints)
    tell(notes)
    shown = pd.Index([] if edges.times is None else edges.times)
    times = shown.asi8 if shown.dtype.kind == "M" else shown.to_numpy()
    with progress.shown("finding bursts"):
        began, objective, found = clock(), objective_of(question), []
        log = log_of(edges, times, hints, source, provenance)
        shown, times = shown[log.order], times[log.order]
        tick = _tick(shown, times)
        for burst, p in find_bursts(log, times, k, objective.threads):
            start, stop = (
                np.searchsorted(times, times[burst.start]),
                np.searchsorted(times, times[burst.stop - 1], "right"),
            )
            network = network_of(graph := log.graph(start, stop, objective.threads))
            own = lookup_of(graph).numbers(labels_by_side(Here(log.numbered), burst.vertices))
            bound = objective.valued(network.max_degree * network.unit, 1, [1, 1])
            answer = Answer(own, objective.value(network, own), bound, finder=_BURST, p_value=p)
            first, last = shown[[start, stop - 1]].tolist()
            span = first, last + tick if tick else float(np.nextafter(last, np.inf))
            found.append((*Excerpt.of(network, answer, Stretch(log, start, stop)), span))
    return Bursts._of(question, found, clock() - began, log, shown, notes)


def _tick(shown: Any, times: Array) -> Any:
    """The greatest length that all gaps between the times are multiples of, if they are whole."""
    if times.dtype.kind != "i":
        return None
    tick = int(np.gcd.reduce(np.diff(times))) or 1
    return pd.Timedelta(tick, shown.unit) if shown.dtype.kind == "M" else tick


def episodes(
    source: Any, question: Question, k: int, start: Any, hints: Hints, tell: Tell
) -> Episodes:
    edges, notes, provenance, question = timed_rows(source, question, hints)
    try:
        when, times = schedule(edges.times, hints.spans, start, notes)
    finally:
        tell(notes)
    with progress.shown("finding episodes"):
        began, log = clock(), log_of(edges, times, hints, source, provenance)
        starts, stops = when.ranges(times[log.order])
        steps = np.flatnonzero(stops > starts)  # only those with rows can matter

        def solve(first: int, end: int, threads: int) -> tuple[Answer, Any]:
            network = network_of(log.graph(starts[steps[first]], stops[steps[end - 1]], threads))
            return objective_of(
                replace(question, settings=replace(question.settings, threads=threads))
            ).solve(network), network

        def densities(firsts: Array, ends: Array) -> Array:
            threads = question.settings.threads
            lanes = min(threads, len(firsts)) if len(times) <= _SHORT else 1
            answers = each(
                lanes,
                lambda x: solve(x[0], x[1], threads // lanes)[0],
                [*zip(firsts, ends, strict=True)],
            )
            return np.array(
                [objective_of(question).attributes(x)["density"] for x in answers], float
            )

        runs, bound = best_runs(densities, len(steps), k)
        found, (begins, ends) = [], when.shown()
        for tight in runs:
            first, end = min(tight, key=lambda run: steps[run[1] - 1] - steps[run[0]])
            answer, network = solve(first, end, question.settings.threads)
            stretch = Stretch(log, starts[steps[first]], stops[steps[end - 1]])
            span = begins[[steps[first]]].tolist()[0], ends[[steps[end - 1]]].tolist()[0]
            found.append((*Excerpt.of(network, answer, stretch), span))
    tell(missed := note_missed(when.missed(starts, stops, len(times)), len(times)))
    shown = pd.Index(edges.times)[log.order]
    made = Episodes._of(question, found, clock() - began, log, shown, [*notes, *missed])
    made._bound = bound
    return made
