"""What the suites sweep: a default for plain asv, or the plan of `reproduce` or `bench`."""

import json
import os
import sys
from dataclasses import dataclass, field


def core_counts() -> list[int]:
    """1, 2, 4 and so on, up to what the machine or its container allows."""
    try:
        from dsdbench.limits import available_cores
    except ImportError:  # an older commit
        most = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    else:
        most = available_cores()
    return sorted({most, *(1 << power for power in range(most.bit_length()))})


def _datasets() -> list[str]:
    # Synthetic, so that nothing is downloaded: one that fits the cache, and one that does not.
    chosen = os.environ.get("DSDBENCH_DATASETS") or "synthetic-ca-AstroPh,synthetic-as-skitter"
    return [name.strip() for name in chosen.split(",")]


def _methods() -> list[str]:
    passes = [f"bahmani@{epsilon}" for epsilon in ("0", "0.005", "0.05", "0.5")]
    return [*passes, "densest-core", "cbds", "cbds++", "exact", "greedy++", "charikar", "fista"]


@dataclass(frozen=True)
class Plan:
    datasets: list[str] = field(default_factory=_datasets)
    readings: list[str] = field(default_factory=lambda: ["merge/drop"])  # repeats/loops
    methods: list[str] = field(default_factory=_methods)  # an algorithm, and @ its option
    cores: list[int] = field(default_factory=core_counts)
    # The rest is set by the harness alone, which always runs the suites of its own commit.
    foreign: list[str] = field(default_factory=list)  # all but our densest subgraph algorithms
    libraries: list[str] = field(default_factory=list)  # that those import
    stored: str | None = None  # a pickle of the one dataset
    scratch: str | None = None  # where a run's processes leave answers and causes of failure
    time_limit: float = 0  # of a call, in seconds


PLAN = Plan(**json.loads(os.environ.get("DSDBENCH_PLAN") or "{}"))
