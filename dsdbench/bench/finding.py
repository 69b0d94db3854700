"""Races to find groups: against known ones, or against rings that are planted."""

import json
import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from dsdbench.bench import known, provenance, storage
from dsdbench.bench.contestants.protocol import Contestant, Job
from dsdbench.bench.records import About, Experiment, Failure
from dsdbench.bench.report import build
from dsdbench.bench.report.comparison import failed
from dsdbench.bench.report.figures import Drawing, shared_legend
from dsdbench.bench.report.table import Entry, Table
from dsdbench.bench.worker import Worker
from dsdbench.errors import InputError
from dsdbench.files import write_text
from dsdbench.graph.csr import Graph
from dsdbench.render import files, style

log = logging.getLogger("dsdbench")

_FORMAT = {"format": "dsdbench-groups", "version": 2}  # version 1's MMR counted every overlap
_RING_SCORES = "the first group", f"the best of the first {known.FIRST}"


class Finding(NamedTuple):
    """One contestant on one graph."""

    graph: str
    method: str
    scores: Sequence[float]  # `known.Scores`, or those of a ring
    seconds: float | None  # the median; a file of groups has none
    failure: Failure | None
    strength: float | None = None  # of the ring
    matches: Sequence[known.Match] = ()


class Contest(NamedTuple):
    field: Mapping[str, Contestant]
    cores: int
    rounds: int
    time_limit: float
    asked: Mapping[str, Any]
    out: Path

    def against_known(
        self, about: About, graph: Graph, named: Sequence[tuple[str, known.Group]]
    ) -> list[Finding]:
        labels = {*map(str, graph.labels.tolist())}
        groups = [group for _, group in named]
        if all(labels.isdisjoint(group) for group in groups):
            raise InputError(f"no label of the known groups is a vertex of {about.label}")

        def judge(found: Sequence[known.Group]) -> Any:
            if found and all(map(labels.isdisjoint, found)):
                raise InputError(f"no label of its groups is a vertex of {about.label}")
            return known.score(found, groups), known.matches(found, named)

        return [*self._race(about.label, graph, judge)]

    def against_rings(self, about: About, graph: Graph) -> Iterator[Finding]:
        """Each round plants another ring, from its own seed."""
        for strength in known.STRENGTHS:
            for seed in range(self.rounds):
                ring = known.ring_of(host := known.planted(graph, strength, seed), seed)
                once, judge = self._replace(rounds=1), partial(_judge_ring, ring)
                yield from (
                    x._replace(strength=strength) for x in once._race(about.label, host, judge)
                )

    def _race(self, label: str, graph: Graph, judge: Any) -> Iterator[Finding]:
        log.info("%s: finding groups", label)
        job = Job(graph, self.cores, "", self.out, self.asked)
        turns: dict[str, list[Any]] = {name: [] for name in self.field}
        failed_ones: set[str] = set()
        with ExitStack() as stack:
            workers = {
                name: stack.enter_context(closing(Worker(own, job, self.time_limit, judge)))
                for name, own in self.field.items()
            }
            for name in [*workers] * self.rounds:
                if name not in failed_ones:
                    turns[name].append(turn := workers[name].turn(self.cores))
                    if isinstance(turn, Failure):
                        failed_ones.add(name)
        for name, own in turns.items():
            if isinstance(own[-1], Failure):
                log.warning("%s on %s: %s: %s", name, label, *own[-1])
                yield Finding(label, name, (), None, own[-1])
                continue
            seconds, _, judged, _ = zip(*(x for turn in own for x in turn.samples), strict=True)
            scores, matches = zip(*judged, strict=True)
            timed = median(seconds) if self.field[name].problem != "stored" else None
            yield Finding(
                label, name, [*map(mean, zip(*scores, strict=True))], timed, None, None, matches[0]
            )

    def save_matches(self, findings: Sequence[Finding]) -> Path:
        rows = [(x.graph, x.method, *match) for x in findings for match in x.matches]
        table = pd.DataFrame(rows, columns=["graph", "contestant", *known.Match._fields])
        files.save(path := self.out / "results/matches.csv", files.tables(lambda: table), ())
        return path

    def report(self, findings: Sequence[Finding], rings: bool) -> tuple[Table, Path]:
        run = provenance.this_run(Experiment.BENCH, self.time_limit)
        rows = [dict(zip(Finding._fields[:-1], x, strict=False)) for x in findings]
        stored = _FORMAT | {"run": storage.to_json(run), "cores": self.cores, "findings": rows}
        stored["scoring"] = {
            "least": known.LEAST,
            "match": known.MATCH,
            "mmr_floor": known.MMR_FLOOR,
        }
        write_text(
            self.out / "results" / f"{'rings' if rings else 'known'}.json", json.dumps(stored)
        )
        table = (_ring_table if rings else _known_table)(findings)
        lead = [f"Measured on {self.cores} of the cores of {run.machine.machine}: {run.machine}."]
        with style.styled():
            section = build.Section(table.title, [table], [_ring_figure(findings)] if rings else [])
        return table, build.publish("Finding groups", lead, [section], self.out)


def _judge_ring(ring: known.Group, found: Sequence[known.Group]) -> Any:
    return known.ring_scores(found, ring), ()


def _row(names: Sequence[str], own: Sequence[Finding], forms: Sequence[str]) -> list[Entry]:
    """The means of some findings."""
    if failure := next((x.failure for x in own if x.failure), None):
        return [*map(Entry, [*names, *[""] * len(forms)]), failed(failure, remark=True)]
    scores = map(format, map(mean, zip(*(x.scores for x in own), strict=True)), forms)
    time = (
        "stored" if own[0].seconds is None else f"{1e3 * median(x.seconds or 0 for x in own):,.1f}"
    )
    return [*map(Entry, [*names, *scores, time])]


def _known_table(findings: Sequence[Finding]) -> Table:
    rows = [_row((x.graph, x.method), [x], [",.0f", *[".3f"] * 4]) for x in findings]
    note = (
        f"Groups of under {known.LEAST} members and repeats are dropped. Two groups match at an "
        f"overlap |A ∩ B|² / (|A|·|B|) of {known.MATCH}. MMR is the maximum matching ratio, "
        f"in which an overlap of {known.MMR_FLOOR} or less counts as none."
    )
    columns = ["Graph", "Contestant", "Groups", "Precision", "Recall", "F", "MMR", "Median ms"]
    return Table("known", "Against the known groups", columns, rows, [note])


def _ring_table(findings: Sequence[Finding]) -> Table:
    graphs: list[Any] = [*dict.fromkeys(x.graph for x in findings)]
    methods = dict.fromkeys(x.method for x in findings)
    rows = [
        _row(
            (graph or "all", method),
            [x for x in findings if x.method == method and graph in (x.graph, None)],
            [".2f"] * 2,
        )
        for graph in graphs + ([None] if graphs[1:] else [])
        for method in methods
    ]
    note = (
        f"Each synthetic ring has {known.USERS} users and {known.ITEMS} items, and as many edges "
        "again as camouflage. A score is the F1 of a group's users against the ring's, as a mean "
        f"over the strengths {', '.join(map(str, known.STRENGTHS))}."
    )
    columns = ["Graph", "Contestant", *(x.capitalize() for x in _RING_SCORES), "Median ms"]
    return Table("rings", "Against planted synthetic rings", columns, rows, [note])


def _ring_figure(findings: Sequence[Finding]) -> Drawing:
    figure, title = Figure((9, 3.6)), "Finding a planted synthetic ring"
    figure.suptitle(title, fontsize=10)
    methods, curves = dict.fromkeys(x.method for x in findings), {}
    for i, axes in enumerate(figure.subplots(1, 2, sharey=True)):
        for index, method in enumerate(methods):
            own = [x for x in findings if x.method == method and not x.failure]
            at = sorted({x.strength or 0 for x in own})
            means = [mean(x.scores[i] for x in own if x.strength == p) for p in at]
            (curves[method],) = axes.plot(at, means, markerfacecolor="none", **style.look(index))
        axes.set(title=_RING_SCORES[i].capitalize(), xscale="log", ylim=(-0.03, 1.03))
        axes.set(
            xlabel="chance of each edge of the ring", ylabel=("F1 of its users" if not i else "")
        )
        axes.set_xticks(known.STRENGTHS, map(str, known.STRENGTHS))
        axes.minorticks_off()
        axes.grid()
    shared_legend(figure, curves)
    return Drawing("rings", title, figure)
