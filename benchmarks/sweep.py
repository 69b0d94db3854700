"""Time, memory and answer of each algorithm, by dataset, reading, option and cores."""

import hashlib
import math
import sys
from fractions import Fraction
from typing import Any

from . import usage
from .case import case_of, digest, graph_of, warm_up
from .plan import PLAN

if "run_server" in sys.argv:  # asv's fork server: what is loaded here, every child inherits
    warm_up()
    if len(PLAN.datasets) == 1 and PLAN.scratch:
        for _reading in PLAN.readings:
            graph_of(PLAN.datasets[0], _reading)


def _number(value: str | int | None) -> float:
    """asv stores floats, and takes NaN for a skip."""
    return math.nan if value is None else float(Fraction(value))


class Solve:
    """Every timed answer is recounted in `teardown`, outside the timing."""

    version = "1"
    params = (PLAN.datasets, PLAN.readings, PLAN.methods, PLAN.cores)
    param_names = ("dataset", "reading", "algorithm", "cores")
    number = 1
    repeat = (2, 20, 0.5)
    warmup_time = 1e-9  # one call
    timeout = 600
    answer: Any = None
    called = False

    def setup(self, *params: Any) -> None:
        self.case = case_of(*params)
        self.timer = self.case.clock

    def teardown(self, *params: Any) -> None:
        if self.called:
            self.called = False
            self.case.check(self.answer)

    def time_solve(self, *params: Any) -> None:
        self.answer, self.called = self.case.run(), True

    def peakmem_solve(self, *params: Any) -> None:
        self.answer, self.called = self.case.run(), True


class Answer:
    """What was found, which must not depend on the cores."""

    version = "1"
    params = (PLAN.datasets, PLAN.readings, PLAN.methods)
    param_names = ("dataset", "reading", "algorithm")
    timeout = 600

    def setup(self, *params: Any) -> None:
        self.facts = case_of(*params, 1).facts()

    def track_density(self, *params: Any) -> float:
        return _number(self.facts.density)

    def track_size(self, *params: Any) -> float:
        return _number(self.facts.size)

    def track_passes(self, *params: Any) -> float:
        return _number(self.facts.passes)

    def track_upper_bound(self, *params: Any) -> float:
        return _number(self.facts.upper_bound)

    def track_digest(self, *params: Any) -> float:
        return _number(self.facts.digest)


class Dataset:
    """Which graph it was."""

    version = "1"
    params = (PLAN.datasets, PLAN.readings)
    param_names = ("dataset", "reading")
    timeout = 600

    def setup(self, *params: Any) -> None:
        self.graph = graph_of(*params)

    def track_vertices(self, *params: Any) -> int:
        return self.graph.num_vertices

    def track_edges(self, *params: Any) -> float:
        return float(self.graph.num_edges)

    def track_fingerprint(self, *params: Any) -> int:
        content = hashlib.sha256(self.graph.offsets.data)
        content.update(self.graph.neighbors.data)
        content.update(self.graph.loop_degrees.data)
        return digest(content.hexdigest())


if (
    PLAN.scratch
):  # these vary from run to run, so across commits they would pass for changed answers

    class Usage:
        """How much of a call is serial, and the memory that it adds."""

        version = "1"
        params, param_names = Solve.params, Solve.param_names

        def track_serial_seconds(self, *params: Any) -> float:
            return usage.serial_seconds(case_of(*params).run)

        def track_extra_bytes(self, *params: Any) -> float:
            return usage.extra_bytes(case_of(*params).run)
