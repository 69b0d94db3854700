"""How far each of many sets overlaps those before it: |A ∩ B|² / (|A|·|B|)."""

from collections.abc import Sequence

import numpy as np

from dsdbench.graph.within import Sets
from dsdbench.kernels.jit import Array, kernel


def overlaps(found: Sequence[Array], size: int, most: float) -> Array:
    """For each, the greatest with an earlier one whose own was under `most`."""
    sets, greatest = Sets.of(found), np.zeros(len(found))
    starts = np.append(0, np.cumsum(np.bincount(sets.numbers, minlength=size)))
    holders, (shared, met) = (
        np.empty(len(sets.numbers), np.int32),
        np.zeros((2, len(found) + 1), np.int32),
    )
    _compare(*sets, most, starts, starts.copy(), holders, shared, met, greatest)
    return greatest


@kernel
def _compare(
    numbers: Array,
    offsets: Array,
    most: float,
    starts: Array,
    stops: Array,
    holders: Array,
    shared: Array,
    met: Array,
    greatest: Array,
) -> None:
    for i in range(len(greatest)):
        own, count = numbers[offsets[i] : offsets[i + 1]], 0
        for v in own:
            for other in holders[starts[v] : stops[v]]:
                met[count] = other
                count += shared[other] == 0
                shared[other] += 1
        for other in met[:count]:
            sizes = len(own) * (offsets[other + 1] - offsets[other])
            greatest[i], shared[other] = max(greatest[i], shared[other] ** 2 / sizes), 0
        for v in own[: len(own) if greatest[i] < most else 0]:
            holders[stops[v]] = i
            stops[v] += 1
