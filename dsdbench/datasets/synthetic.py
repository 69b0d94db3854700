"""Seeded synthetic graphs: power-law degrees, with dense communities planted in them.

The background is a Chung-Lu graph of exponent 2.5. A community's members differ in degree too, so
that it has a fringe and the algorithms disagree about where it ends. Vertex numbers are shuffled,
which leaves no locality for a cache to use. The graph is simple, and has no isolated vertex.
"""

import math

import numpy as np

from dsdbench.graph.edges import pack_pairs, unpack_pairs
from dsdbench.graph.ordered import distinct
from dsdbench.kernels.jit import Array

VERSION = 1  # raise it when the graphs change, so that cached copies are made again
_COMMUNITIES = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3)  # densities, as shares of the densest
_BATCH = 1 << 18


def power_law(vertices: int, edges: int, density: float, seed: int) -> Array:
    """Exactly `edges` distinct pairs, whose densest subgraph is near `density`."""
    rng = np.random.default_rng(seed)
    by_rank = rng.permutation(vertices).astype(np.uint32)
    # Rank r has weight (r + offset)^(-2/3); the offset holds the top degree near 8·√n.
    top_degree = 8 * math.sqrt(vertices)
    offset = max(1.0, (2 * edges / (3 * vertices ** (1 / 3) * top_degree)) ** 1.5)
    low, high = offset ** (1 / 3), (vertices + offset) ** (1 / 3)

    def draw(count: int) -> Array:
        root = rng.uniform(low, high, count)
        return by_rank[np.clip(root * root * root - offset, 0, vertices - 1).astype(np.intp)]

    def background(count: int) -> Array:
        pairs = np.empty(count, np.uint64)
        for at in range(0, count, _BATCH):
            size = min(_BATCH, count - at)
            pairs[at : at + size] = _pairs(draw(size), draw(size), vertices)
        return pairs

    parts = [_pairs(np.arange(vertices, dtype=np.uint32), draw(vertices), vertices)]
    for share in _COMMUNITIES:
        planted = _community(rng, vertices, share * density)
        if len(parts) > 1 and sum(map(len, parts[1:])) + len(planted) > (edges - vertices) // 2:
            break
        parts.append(planted)
    parts.append(background(edges - sum(map(len, parts))))
    pairs = np.concatenate(parts)
    del parts
    pairs = distinct(pairs)
    extra = np.empty(0, np.uint64)
    while missing := edges - len(pairs) - len(extra):  # replace the repeats
        more = background(missing)
        fresh = pairs[np.searchsorted(pairs, more).clip(max=len(pairs) - 1)] != more
        extra = distinct(np.concatenate([extra, more[fresh]]))
    return np.concatenate([pairs, extra])


def orient(pairs: Array, seed: int) -> None:
    """Turn each pair round, in place, on the toss of a coin."""
    rng = np.random.default_rng([seed, 1])  # not the numbers that drew the graph
    for at in range(0, len(pairs), _BATCH):
        batch = pairs[at : at + _BATCH]
        turned = rng.random(len(batch)) < 0.5
        first, second = unpack_pairs(batch[turned])
        batch[turned] = pack_pairs(second, first)


def _pairs(first: Array, second: Array, vertices: int) -> Array:
    second = np.where(first == second, (second + 1) % vertices, second)
    return pack_pairs(np.minimum(first, second), np.maximum(first, second))


def _community(rng: np.random.Generator, vertices: int, density: float) -> Array:
    """Edges among random vertices, of which the best-connected have about this density."""
    size = min(vertices, round(6 * density) + 2)
    weight = np.linspace(1, 0.2, size)
    affinity = np.tril(np.outer(weight, weight), -1)
    scale = 1.0
    for _ in range(8):  # chances are capped at 1, so the scale is found by iteration
        expected = np.cumsum(np.minimum(1, scale * affinity).sum(axis=1)) / np.arange(1, size + 1)
        scale *= density / expected.max()
    first, second = np.nonzero(rng.random((size, size)) < scale * affinity)
    members = rng.choice(vertices, size, replace=False).astype(np.uint32)
    return _pairs(members[first], members[second], vertices)
