"""Synthetic graphs whose shape defeats pruning or peeling. Each has about the edges asked for."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from dsdbench.graph.amounts import Amounts
from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.edges import Edges, pack_pairs
from dsdbench.graph.labels import number_values
from dsdbench.kernels.jit import Array
from dsdbench.limits import available_cores
from dsdbench.options import Reading

Ends = tuple[Array, Array]


def _path(edges: int, rng: np.random.Generator) -> Ends:
    return np.arange(edges), np.arange(edges) + 1


def _tree(edges: int, rng: np.random.Generator) -> Ends:
    children = np.arange(1, edges + 1)
    return children, rng.integers(children)


def _grid(edges: int, rng: np.random.Generator, kept: float = 1) -> Ends:
    side = math.isqrt(int(edges / kept / 2)) + 1
    cells = np.arange(side * side).reshape(side, side)
    first = np.concatenate([cells[:, :-1].ravel(), cells[:-1].ravel()])
    second = np.concatenate([cells[:, 1:].ravel(), cells[1:].ravel()])
    keep = rng.random(len(first)) < kept
    return first[keep], second[keep]


def _random(edges: int, rng: np.random.Generator) -> Ends:
    """Uniform, with a mean degree of 8."""
    first, second = (rng.integers(edges // 4, size=edges) for _ in range(2))
    return first[first != second], second[first != second]


def _close_cliques(edges: int, rng: np.random.Generator) -> Ends:
    """K(30, 2000), of density 29.56, beside copies of K(60), of density 29.5."""
    left, right = np.divmod(np.arange(30 * 2000), 2000)
    first, second = np.triu_indices(60, 1)
    starts = 2030 + 60 * np.arange(max(1, (edges - len(left)) // len(first)))[:, None]
    return np.append(left, starts + first), np.append(30 + right, starts + second)


def _ring(edges: int, rng: np.random.Generator) -> Ends:
    """Shuffled. The chords cut it into chains of unequal length."""
    ring = rng.permutation(n := edges - 2)
    first, second = ring[[0, n // 5]], ring[[n // 3, 3 * n // 4]]
    return np.append(ring, first), np.append(np.roll(ring, 1), second)


def _chords(edges: int, rng: np.random.Generator) -> Ends:
    """A ring on which every vertex has one chord, on average."""
    ring, (first, second) = np.arange(n := 2 * edges // 3), rng.integers(n, size=(2, n // 2))
    return np.append(ring, first), np.append(np.roll(ring, 1), second)


def _band(edges: int, rng: np.random.Generator) -> Ends:
    """Each vertex is joined to the next five."""
    first = np.arange(edges) // 5
    return first, first + 1 + np.arange(edges) % 5


def _cliques(edges: int, rng: np.random.Generator) -> Ends:
    """Disjoint, of 4 to 12 vertices."""
    sizes = rng.integers(4, 13, edges // 31 + 1)
    starts, pairs = np.cumsum(sizes) - sizes, [np.triu_indices(size, 1) for size in sizes]
    first, second = np.hstack([np.add(own, at) for own, at in zip(pairs, starts, strict=True)])
    return first, second


def _ladder(edges: int, rng: np.random.Generator) -> Ends:
    """Shuffled."""
    rails = rng.permutation(2 * (edges // 3)).reshape(2, -1)
    return np.append(rails[0], rails[:, 1:]), np.append(rails[1], rails[:, :-1])


def _less_ten(ends: Ends, rng: np.random.Generator) -> Ends:
    """The pieces between the gaps differ in density by very little, so load has far to go."""
    gaps = rng.choice(len(ends[0]), 10, replace=False)
    return np.delete(ends[0], gaps), np.delete(ends[1], gaps)


def _star(edges: int, rng: np.random.Generator) -> Ends:
    return np.zeros(edges, np.int64), np.arange(edges) + 1


def _clique_among_leaves(edges: int, rng: np.random.Generator) -> Ends:
    size = math.isqrt(edges)
    first, second = np.triu_indices(size, 1)
    leaves = np.arange(edges - len(first))
    return np.append(first, leaves % size), np.append(second, size + leaves)


SHAPES: dict[str, Callable[[int, np.random.Generator], Ends]] = {
    "path": _path,
    "random tree": _tree,
    "grid less a tenth": lambda edges, rng: _grid(edges, rng, 0.9),
    "grid less a hundredth": lambda edges, rng: _grid(edges, rng, 0.99),
    "uniform random": _random,
    "close cliques": _close_cliques,
    "grid": _grid,
    "ring with two chords": _ring,
    "ladder": _ladder,
    "ring with many chords": _chords,
    "band": _band,
    "ladder less ten edges": lambda edges, rng: _less_ten(_ladder(edges, rng), rng),
    "band less ten edges": lambda edges, rng: _less_ten(_band(edges, rng), rng),
    "disjoint cliques": _cliques,
    "star": _star,
    "clique among leaves": _clique_among_leaves,
}


def shape(name: str, edges: int) -> Graph:
    threads = available_cores()
    first, second = SHAPES[name](edges, np.random.default_rng(0))
    labels, numbers = number_values(np.array([first, second]).T, threads)
    return build_graph(Edges(pack_pairs(*numbers.T), labels), Reading(), threads)


def log_normal(graph: Graph) -> Graph:
    """Seeded weights, of three decimals. σ is 0.5: a heavier tail makes one edge the optimum."""
    edges = network_of(graph).edges()
    digits = np.ceil(1000 * np.random.default_rng(0).lognormal(0, 0.5, len(edges.pairs)))
    weights = Amounts.of(digits, Fraction(1, 1000))
    return build_graph(replace(edges, weights=weights), Reading(), available_cores())
