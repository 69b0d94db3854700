"""What is known of one graph after one run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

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
    exact_threads: bool = False  # or else a call could use fewer than it was allowed


class About(NamedTuple):
    """Which graph it was."""

    name: str
    label: str
    kind: str  # real, synthetic or file
    fingerprint: str = ""
    place: int = 0  # in its run
    features: Sequence[str] = ()
    array_bytes: int = 0  # of its labels, lists and weights
    part: str = ""  # of a preset
    baseline: str = ""  # the name of a graph of that part to compare it with


class Entrant(NamedTuple):
    method: str
    task: str = "densest"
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
    entrants: list[Entrant]
    failures: dict[Case, Failure] = field(default_factory=dict)
    scores: dict[Case, Score] = field(default_factory=dict)
    numbers: dict[tuple[str, Case], list[Measured]] = field(default_factory=dict)  # asv's
    timed: int = 0  # how many of the entrants are done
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
