"""Time, memory and answer of each algorithm, by dataset, reading, option and cores."""

import hashlib
import sys
from typing import Any

from .case import case_of, digest, graph_of, warm_up
from .plan import PLAN

if "run_server" in sys.argv:  # asv's fork server: what is loaded here, every child inherits
    warm_up()
    if len(PLAN.datasets) == 1 and PLAN.scratch:
        for _reading in PLAN.readings:
            graph_of(PLAN.datasets[0], _reading)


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
        return self.facts["density"]

    def track_size(self, *params: Any) -> float:
        return self.facts["size"]

    def track_passes(self, *params: Any) -> float:
        return self.facts["passes"]

    def track_upper_bound(self, *params: Any) -> float:
        return self.facts["upper_bound"]

    def track_digest(self, *params: Any) -> float:
        return self.facts["digest"]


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
