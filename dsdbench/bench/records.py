"""What is known of one graph after one run."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from statistics import median
from typing import NamedTuple

from dsdbench.datasets import catalogue
from dsdbench.limits import Limits
from dsdbench.options import Reading

PLAIN = Reading()
PRINTED = 1e-4  # the relative error of a figure that a program printed
UNSUPPORTED = "cannot take this graph"


class Kind(StrEnum):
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
    experiment: Kind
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
    method: str
    task: str = "densest"  # its problem
    ours: bool = True


class Case(NamedTuple):
    method: str
    reading: Reading = PLAIN


class Failure(NamedTuple):
    status: str
    message: str


class Score(NamedTuple):
    """An answer. With direction, the density and the bound are squares."""

    density: Fraction | None = None
    size: int | None = None
    upper_bound: Fraction | None = None
    passes: int | None = None
    self_reported: bool = False


class Measured(NamedTuple):
    cores: int  # 0 where they do not apply
    value: float
    samples: list[float]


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

    def enter(self, method: str, problem: str, ours: bool) -> None:
        self.entrants.append(Entrant(method, problem, ours))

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

    def set(
        self, metric: str, case: Case, cores: int, value: float, samples: Sequence[float] = ()
    ) -> None:
        others = [row for row in self.numbers.get((metric, case), []) if row.cores != cores]
        self.numbers[metric, case] = [*others, Measured(cores, value, [*samples])]

    def add(self, metric: str, case: Case, cores: int, samples: list[float]) -> None:
        rows = self.numbers.get((metric, case), [])
        samples = [x for row in rows if row.cores == cores for x in row.samples] + samples
        self.set(metric, case, cores, median(samples), samples)

    def times(self, method: str) -> list[Measured]:
        return self.rows("time_solve", method)

    def failure(self, method: str, reading: Reading | None = None) -> Failure | None:
        return self.failures.get(Case(method, reading or self.reading))

    def score(self, method: str, reading: Reading | None = None) -> Score:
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
