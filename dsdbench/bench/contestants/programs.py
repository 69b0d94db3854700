"""A program in any language, entered by a TOML file. docs/benchmarking.md explains the keys."""

import os
import re
import shutil
import tempfile
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, get_origin

import numpy as np

from dsdbench.bench.contestants import handover, process
from dsdbench.bench.contestants.protocol import QUESTIONS, Call, Contestant, Feature, Job, spelled
from dsdbench.bench.problems import PROBLEMS
from dsdbench.errors import InputError

PEERS = {path.stem: path for path in sorted(Path(__file__).with_name("peers").glob("*.toml"))}
_FORMATS = ("edges", "counted edges", "gbbs")
_UNITS = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_TAKEN = (Feature.WEIGHTS, Feature.COSTS, Feature.DIRECTION, Feature.HYPEREDGES)


class Absent(InputError):
    """A peer that is not on this machine."""


@dataclass(frozen=True)
class Program:
    command: list[str] = field(default_factory=list)
    environment: dict[str, str] = field(default_factory=dict)
    option: str = ""
    task: str = "densest"
    format: str = "edges"
    first: int = 0
    takes: list[str] = field(default_factory=list)
    weights: list[str] = field(default_factory=list)
    costs: list[str] = field(default_factory=list)
    whole: bool = False
    vertices: str = ""
    targets: str = ""
    reports: str = ""
    scale: float = 1.0
    time: str = ""
    unit: str = "s"
    between: list[str] = field(default_factory=list)

    def mentions(self, name: str) -> bool:
        return any(f"{{{name}}}" in word for word in (*self.command, *self.environment.values()))


def load(path: Path) -> Contestant:
    try:
        program = _checked(tomllib.loads(path.read_text("utf-8-sig")))
    except (OSError, ValueError, re.error) as error:
        raise InputError(f"{path.name}: {getattr(error, 'strerror', error)}") from None
    for variable in re.findall(r"\$\{?(\w+)", program.command[0]):
        if not os.environ.get(variable):
            raise Absent(f"set {variable} to the path of {path.stem}'s program")
    start = Path.cwd() if program.command[0].startswith("$") else path.parent
    command = [os.path.expandvars(w).replace("{here}", str(path.parent)) for w in program.command]
    if not (found := shutil.which(start / command[0]) or shutil.which(command[0])):
        raise InputError(f"{path.name}: {command[0]} is not a program")
    takes = frozenset(map(Feature, program.takes))
    return Contestant(
        lambda job: _Runs(program, [str(found), *command[1:]], job).call(),
        program.task,
        program.mentions("threads"),
        takes,
        needs=takes & {Feature.DIRECTION},
        sweep=_sweep if program.mentions("option") else None,
        files=lambda: [Path(found), *filter(os.path.isfile, map(Path, command[1:])), path],
        answers=frozenset(filter(program.mentions, QUESTIONS)),
    )


def _sweep(option: str) -> list[str]:
    """A list of numbers is a sweep. Any other text is the program's own business."""
    return option.split(",") if re.fullmatch(r"([-+]?\.?\d[\d.eE+-]*(,|$))+", option) else [option]


def _checked(keys: dict[str, Any]) -> Program:
    for key, value in keys.items():
        if (declared := Program.__annotations__.get(key)) is None:
            raise ValueError(f"unknown key {key!r}; the keys: {', '.join(Program.__annotations__)}")
        kind: Any = get_origin(declared) or declared
        items = value.values() if type(value) is dict else value if type(value) is list else ()
        right = type(value) is kind or (kind, type(value)) == (float, int)
        if not right or not all(isinstance(item, str) for item in items):
            raise ValueError(f"{key} must be {declared if get_origin(declared) else kind.__name__}")
    program = Program(**keys)
    chosen: list[tuple[str, str, Any]] = [
        ("task", program.task, PROBLEMS),
        ("format", program.format, _FORMATS),
    ]
    chosen += [("unit", program.unit, _UNITS), *(("takes", x, _TAKEN) for x in program.takes)]
    for key, value, choices in chosen:
        if value not in [*choices]:
            raise ValueError(f"{key} must be one of {', '.join(choices)}, not {value!r}")
    for key in ("vertices", "targets", "reports", "time"):
        if key in keys and re.compile(keys[key]).groups != 1:
            raise ValueError(f"{key} must be a pattern with one group in parentheses")
    if not program.command or len([*map(re.compile, program.between)]) not in (0, 2):
        raise ValueError("between must be two patterns" if program.command else "it has no command")
    if program.format == "gbbs" and (program.takes or program.first):
        raise ValueError("the gbbs format holds simple graphs, numbered from 0")
    if bool(program.targets) != bool(program.vertices and Feature.DIRECTION in program.takes):
        raise ValueError("targets goes with vertices, in a program that takes direction")
    return program


class _Runs:
    """A program on one graph, with a clock that runs only while it computes."""

    def __init__(self, program: Program, command: list[str], job: Job) -> None:
        self._program, self._job, self._spent, self._peak, self._seed = program, job, 0.0, 0, 0
        layout = handover.FileLayout(
            program.first, program.format == "counted edges", program.whole
        )
        gbbs = program.format == "gbbs"
        self._graph = handover.gbbs_file(job) if gbbs else handover.edge_file(job, layout)
        self._answer = Path(tempfile.mkdtemp(dir=job.folder), "answer")
        extra = program.weights * job.graph.weighted
        extra += program.costs * (job.graph.costs is not None)
        self._command = command + extra

    def call(self) -> Call:
        return Call(
            self._run, self._answer_in, lambda: self._spent, self._reseed, lambda: self._peak
        )

    def _reseed(self, seed: int) -> int | None:
        self._seed = seed
        return seed if self._program.mentions("seed") else None

    def _filled(self, word: str) -> str:
        values = {"graph": self._graph, "answer": self._answer, "threads": self._job.threads}
        values["option"] = self._job.option or self._program.option
        values |= spelled(self._job) | {"seed": self._seed}
        return re.sub(r"\{(\w+)\}", lambda found: str(values.get(found[1], found[0])), word)

    def _run(self) -> str:
        program, command = self._program, [*map(self._filled, self._command)]
        variables = {name: self._filled(text) for name, text in program.environment.items()}
        self._answer.write_bytes(b"")
        printed, seconds, self._peak = process.run(
            command, variables, self._graph, bool(program.between)
        )
        output = "".join(part.text for part in printed)
        if program.between:
            start, end = (
                [part.microseconds for part in printed if re.search(mark, part.text)]
                for mark in program.between
            )
            seconds = (end[-1] - start[0]) / 1e6 if start and end else 0
        elif program.time:
            seconds = min(map(float, _find(program.time, output, "time"))) * _UNITS[program.unit]
        if not 0 < seconds < np.inf:
            raise ChildProcessError("it printed no time that its clock can tell from zero")
        self._spent += seconds
        return os.fsdecode(self._answer.read_bytes()) if program.mentions("answer") else output

    def _answer_in(self, text: str) -> Any:
        program = self._program
        if program.targets:
            return [self._labels(x, text) for x in (program.vertices, program.targets)]
        if program.vertices:
            return self._labels(program.vertices, text)
        if not program.reports:
            return None
        scale = program.scale * (handover.whole_density(self._job.graph) if program.whole else 1)
        return scale * max(map(float, _find(program.reports, text, "answer")))

    def _labels(self, pattern: str, text: str) -> list[Any]:
        words = " ".join(_find(pattern, text, "vertices")).replace(",", " ").split()
        numbers, graph = [int(word) - self._program.first for word in words], self._job.graph
        if strangers := [v for v in numbers if not 0 <= v < graph.num_vertices]:
            raise InputError(f"the graph has no vertex {strangers[0] + self._program.first}")
        return handover.labels_of(graph, np.array(numbers, np.int64))


def _find(pattern: str, text: str, what: str) -> list[str]:
    if not (found := re.findall(pattern, text, re.MULTILINE)):
        raise InputError(f"it gave no {what} where its TOML file says")
    return found
