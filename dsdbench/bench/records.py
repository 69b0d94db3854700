"""What is known of one graph after one run."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from statistics import median
from typing import Any, NamedTuple

from dsdbench.datasets import catalogue
from dsdbench.limits import Limits
from dsdbench.options import Reading

PLAIN = Reading()
PRINTED = 1e-4  # the relative error of a figure that a program printed
ROUNDS = 5  # in which every contestant has a turn, unless the caller says
REPEATS = 3  # samples in the turn of a short call
BUSY = 0.25  # cores of other work; an idle machine's housekeeping stays well under that
UNSUPPORTED = "cannot take this graph"


class Experiment(StrEnum):
    PAPER = "paper"
    BENCH = "bench"
    RACE = "race"  # the presets


class Machine(NamedTuple):
    """As asv describes one."""

    machine: str
    os: str
    num_cpu: str
    arch: str
    cpu: str
    ram: str

    def __str__(self) -> str:
        memory = f", {int(self.ram) / 2**30:.0f} GiB" if self.ram.isdigit() else ""
        return f"{self.cpu}, {self.num_cpu} cores{memory}, {self.os}"


class Run(NamedTuple):
    experiment: Experiment
    run: str  # when it began
    date: int  # of the commit, in milliseconds
    time_limit: float
    commit: str | None
    dirty: bool | None
    source: str  # a digest, which is known even for a wheel
    machine: Machine
    libraries: dict[str, str]  # their versions
    threading_layer: str
    container: Limits = Limits(None, None)
    cores: list[int] | None = None  # if the caller chose them
    rounds: int | None = None  # likewise
    baseline: str | None = None  # the method that the report compares all others with


class About(NamedTuple):
    """Which graph it was."""

    name: str
    label: str
    kind: str  # real, synthetic or file
    fingerprint: str = ""
    place: int = 0  # in its run
    features: Sequence[str] = ()
    part: str = ""  # of a preset
    family: str = ""  # that a preset counts it among
    asked: dict[str, int] | None = None  # keywords of `densest_subgraph` that change the problem

    def asking(self, **keywords: int | None) -> "About":
        """The same graph under size limits, or by cliques, which is another race."""
        if not (asked := {name: value for name, value in keywords.items() if value}):
            return self
        mark = "".join(f", {name.replace('_', ' ')} {value}" for name, value in asked.items())
        if asked.get("min_size") == asked.get("max_size", 0):
            mark = f", size {asked['min_size']}"
        return self._replace(name=self.name + mark, label=self.label + mark, asked=asked)

    @staticmethod
    def dataset(name: str) -> "About":
        kind = "synthetic" if catalogue.is_synthetic(name) else "real"
        return About(name, catalogue.label_of(name), kind)


class Entrant(NamedTuple):
    """A contestant in one race. What an earlier release did not record is None."""

    method: str  # its name in the tables
    task: str = "densest"  # its problem
    ours: bool = True
    code: str | None = None  # what was run under that name
    digest: str | None = None  # of its source or its binary, unless that is ours
    commit: str | None = None  # of the repository that holds them
    dirty: bool | None = None
    run: str | None = None  # in which it was timed
    busy: float | None = None  # the cores that other work took meanwhile


class Case(NamedTuple):
    method: str
    reading: Reading = PLAIN


class Failure(NamedTuple):
    status: str
    message: str


class Claim(NamedTuple):
    """What a contestant says that it found. Nothing in it is trusted."""

    vertices: Any  # labels, or with direction the sources and the targets
    bound: Any = None
    passes: Any = None


class Score(NamedTuple):
    """An answer. With direction, the density and the bound are squares."""

    density: Fraction | None = None
    size: int | None = None
    upper_bound: Fraction | None = None
    passes: int | None = None
    self_reported: bool = False
    seed: int | None = None  # that its call was given


class Measured(NamedTuple):
    cores: int  # 0 where they do not apply
    value: float
    samples: list[float]
    answers: Sequence[Score] = ()  # of the same calls. Formats 1 and 2 had one for all calls


@dataclass
class Record:
    run: Run
    graph: About
    reading: Reading  # under which it was timed
    entrants: list[Entrant] = field(default_factory=list)
    failures: dict[Case, Failure] = field(default_factory=dict)
    scores: dict[Case, Score] = field(default_factory=dict)
    numbers: dict[tuple[str, Case], list[Measured]] = field(default_factory=dict)  # by metric
    complete: bool = False

    @property
    def name(self) -> str:
        return self.graph.name

    @property
    def label(self) -> str:
        return self.graph.label

    @property
    def synthetic(self) -> bool:
        return self.graph.kind == "synthetic"

    @property
    def machine(self) -> str:
        return self.run.machine.machine

    @property
    def methods(self) -> list[str]:
        return [entrant.method for entrant in self.entrants]

    @property
    def faults(self) -> int:
        """How many methods failed, among those that can take the graph."""
        return sum(failure.status != UNSUPPORTED for failure in self.failures.values())

    @property
    def busy(self) -> float:
        return max((entrant.busy or 0 for entrant in self.entrants), default=0)

    def entrant(self, method: str) -> Entrant:
        return next(entrant for entrant in self.entrants if entrant.method == method)

    def withdraw(self, method: str) -> None:
        self.entrants = [entrant for entrant in self.entrants if entrant.method != method]
        self.numbers = {key: x for key, x in self.numbers.items() if key[1].method != method}
        self.failures = {case: x for case, x in self.failures.items() if case.method != method}

    def with_later(self, later: "Record") -> "Record":
        """Two races on one graph as one. A method that ran in both has its later figures."""
        both = replace(self)
        for method in later.methods:
            both.withdraw(method)
        entrants = {entrant.method: entrant for entrant in self.entrants + later.entrants}
        known = both.failures | later.failures, self.scores | later.scores
        numbers = both.numbers | later.numbers
        return Record(later.run, later.graph, later.reading, [*entrants.values()], *known, numbers)

    def set(self, metric: str, case: Case, row: Measured) -> None:
        others = [x for x in self.numbers.get((metric, case), []) if x.cores != row.cores]
        self.numbers[metric, case] = [*others, row]

    def add(
        self,
        metric: str,
        case: Case,
        cores: int,
        samples: list[float],
        answers: Sequence[Score] = (),
    ) -> None:
        for row in self.numbers.get((metric, case), []):
            if row.cores == cores:
                samples, answers = row.samples + samples, [*row.answers, *answers]
        self.set(metric, case, Measured(cores, median(samples), samples, answers))

    def answers(self, method: str, row: Measured | None) -> Sequence[Score]:
        """Those of the calls behind a time."""
        return (row and row.answers) or [self.score(method)]

    def times(self, method: str) -> list[Measured]:
        return self.rows("time_solve", method)

    def scaling(self, method: str) -> list[Measured]:
        """Its times, if it ran on one core and on more."""
        rows = self.times(method)
        return rows if rows[1:] and rows[0].cores == 1 else []

    def failure(self, method: str, reading: Reading | None = None) -> Failure | None:
        return self.failures.get(Case(method, reading or self.reading))

    def score(self, method: str, reading: Reading | None = None) -> Score:
        """Of one call, whose time is not known. `answers` has those that belong to a time."""
        case = Case(method, reading or self.reading)
        return Score() if case in self.failures else self.scores.get(case, Score())

    def rows(self, metric: str, method: str = "", reading: Reading | None = None) -> list[Measured]:
        """One metric, by rising cores. A method that failed anywhere has none."""
        case = Case(method, reading or self.reading)
        return [] if case in self.failures else sorted(self.numbers.get((metric, case), []))

    def value(self, metric: str, method: str = "", reading: Reading | None = None) -> float | None:
        """A metric, on the most cores that it was measured on."""
        rows = self.rows(metric, method, reading)
        return rows[-1].value if rows else None
