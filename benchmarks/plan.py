"""What the suites sweep: a default for plain asv, or the plan of `reproduce` or `bench`."""

import json
import os
from dataclasses import dataclass, field


def core_counts() -> list[int]:
    """1, 2, 4 and so on, up to the machine's."""
    most = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return sorted({most, *(1 << power for power in range(most.bit_length()))})


def _datasets() -> list[str]:
    # Synthetic, so that nothing is downloaded: one that fits the cache, and one that does not.
    chosen = os.environ.get("DSDBENCH_DATASETS") or "synthetic-ca-AstroPh,synthetic-as-skitter"
    return [name.strip() for name in chosen.split(",")]


def _methods() -> list[str]:
    passes = [f"bahmani@{epsilon}" for epsilon in ("0", "0.005", "0.05", "0.5")]
    return [*passes, "densest-core", "cbds", "cbds++", "exact", "greedy++", "charikar"]


@dataclass(frozen=True)
class Plan:
    datasets: list[str] = field(default_factory=_datasets)
    readings: list[str] = field(default_factory=lambda: ["merge/drop"])  # repeats/loops
    methods: list[str] = field(default_factory=_methods)  # an algorithm, and @ its option
    cores: list[int] = field(default_factory=core_counts)
    # The rest is set by the harness alone, which always runs the suites of its own commit.
    foreign: list[str] = field(default_factory=list)  # the methods that are not ours
    stored: str | None = None  # a file that holds the one dataset
    scratch: str | None = None  # where a run's processes leave answers and causes of failure
    time_limit: float = 0  # of a call, in seconds


PLAN = Plan(**json.loads(os.environ.get("DSDBENCH_PLAN") or "{}"))
