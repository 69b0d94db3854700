"""The cores and the memory that this process may use. Imports nothing slow."""

import os


def available_cores() -> int:
    """The cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def total_memory() -> int:
    """In bytes."""
    import psutil

    return psutil.virtual_memory().total


def free_memory() -> int:
    """The bytes that this process could still take."""
    import psutil

    return psutil.virtual_memory().available
