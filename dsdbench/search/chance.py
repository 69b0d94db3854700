"""Chance: a random graph with the same degrees, and how far a set lies beyond it.

Rows fall on each pair independently, at the *rate* exp(θ(u) + θ(v)), and a pair with any row is an
edge. θ is fitted so that every vertex expects its own degree. Busy pairs get many rows, so the
weights are dealt out at random only among edges with about the same rate.

A set's *surprise* is the logarithm of a likelihood ratio: of its pairs all being joined with one
chance, and its edges being heavy, against this model. By Markov's inequality, chance gives one set
a surprise s with a probability of at most exp(−s). There are many sets, so a set must also pay for
*naming* its members: the logarithm of the number of sets of its size.
"""

import math
from typing import NamedTuple

import numpy as np

from dsdbench.graph.compress import compress
from dsdbench.graph.edges import pack_pairs
from dsdbench.graph.labels import renumber
from dsdbench.graph.network import Structure
from dsdbench.graph.ordered import places_of_each
from dsdbench.kernels.jit import Array, inline

SIGNIFICANT = 0.05  # a p-value below this passes by itself
_EXACT, _STEP = 40, 1.05  # greater degrees are fitted in classes, which differ by this factor
# Weights are ranked within *layers* of edges. A layer spans this much of the root of the rate,
# which is half a standard deviation of the number of rows.
_LAYER = 1 / 4
_BUSY = 1 / _LAYER  # the layer of the rate 1, from which most pairs have met
_POLISHES = 6  # each leaves a quarter of what the medians have not yet explained
_ROUNDS = 200  # of the fit, which settles in some thirty unless a vertex is joined to nearly all


class Chance(NamedTuple):
    graph: Structure  # simple
    left: int  # the vertices of the first side, or of the only one
    theta: Array
    heaviness: Array  # for each arc, what it adds to the surprise beyond −θ of its ends

    @staticmethod
    def of(pairs: Array, weights: Array | None, size: int, left: int, threads: int) -> "Chance":
        """Repeated pairs are one edge, which weighs their sum."""
        graph = compress(
            pairs.copy(),
            size,
            weights is None,
            threads,
            weights if weights is None else weights.copy(),
        )
        chance = Chance(graph, left, _fitted(np.diff(graph.offsets), left), np.empty(0))
        _, rates, of_arc = chance.classes()
        # `surprise` takes r/(1 + r) for the chance of an edge at the rate r, and not 1 − exp(−r).
        heaviness = np.log(rates / (1 + rates) / -np.expm1(-rates)).astype(np.float32).take(of_arc)
        if graph.weights is not None:
            layers = np.minimum(np.sqrt(rates) / _LAYER, 255).astype(np.uint8).take(of_arc)
            values = np.log(graph.weights[: len(layers)])
            parts = [*filter(len, places_of_each(layers))]
            for arcs in parts:
                values[arcs] -= np.median(values[arcs])
            _polish(graph, values, np.flatnonzero(layers >= _BUSY))
            for arcs in parts:
                heaviness[arcs] += _by_rank(values[arcs])
        return chance._replace(heaviness=heaviness)

    def classes(self) -> tuple[Array, Array, Array]:
        """Of vertices with about the same θ: the size of each, the rate between each two, and for
        each arc its place in that matrix."""
        steps = (self.theta / math.log(_STEP)).round().astype(np.int32)
        renumber(kind := (steps - steps.min(initial=0)).astype(np.uint32), 1)
        counts = np.bincount(kind)
        own = np.exp(np.bincount(kind, self.theta) / counts)
        of_arc = (len(counts) * kind).repeat(np.diff(self.graph.offsets))
        return counts, np.outer(own, own), of_arc + kind.take(self.graph.neighbors)

    def shuffled(self, seed: int) -> "Chance":
        """The ends of all edges dealt out afresh. The few loops and repeats that arise are lost."""
        graph, rng, size = self.graph, np.random.default_rng(seed), len(self.theta)
        tails = np.repeat(np.arange(size, dtype=np.uint32), np.diff(graph.offsets))
        once = tails < graph.neighbors
        if self.left < size:
            pairs = pack_pairs(tails[once], rng.permutation(graph.neighbors[once]))
        else:
            pairs = rng.permutation(tails).view(np.uint64)
        weights = None if graph.weights is None else graph.weights[: len(once)][once]
        return Chance.of(pairs, weights, size, self.left, 1)


def _fitted(degrees: Array, left: int) -> Array:
    """θ, by an iteration like that of Chatterjee, Diaconis and Sly, 2011."""
    steps = np.log(np.maximum(degrees, _EXACT) / _EXACT) / math.log(_STEP)
    second = np.arange(len(degrees)) >= left
    kinds = 2 * (np.minimum(degrees, _EXACT) + steps.round().astype(np.int64)) + second
    used = renumber(kind := kinds.astype(np.uint32), 1)
    counts, own = np.bincount(kind), np.maximum(degrees, 1e-9)
    wanted = np.bincount(kind, own) / counts
    partners = (
        (used[:, None] % 2 != used % 2) * counts if second.any() else counts - np.eye(len(used))
    )
    rates = wanted / math.sqrt(own.sum() or 1)
    for _ in range(_ROUNDS):
        expected = (partners * -np.expm1(-np.outer(rates, rates))).sum(axis=1)
        short = wanted / np.where(expected > 0, expected, wanted)
        rates *= np.sqrt(short)  # half a step, or it would swing
    return np.log(rates[kind] * own / wanted[kind])


def _polish(graph: Structure, values: Array, busy: Array) -> None:
    """Take from the values of the `busy` arcs what is usual for each of their ends.

    A degree stops growing once a vertex has met everyone, and its weights go on. What is usual is a
    median, as in Tukey's median polish, so that a ring's own weights hardly raise it.
    """
    tails, heads = np.searchsorted(graph.offsets, busy, "right") - 1, graph.neighbors[busy]
    ends, firsts, counts = np.unique(tails, return_index=True, return_counts=True)
    step = np.zeros(len(graph.offsets))
    for _ in range(_POLISHES if len(busy) else 0):
        own = values[busy]
        own = own[np.lexsort((own, tails))]
        step[ends] = 3 / 8 * (own[firsts + counts // 2] + own[firsts + (counts - 1) // 2])
        values[busy] -= step[tails] + step[heads]


def _by_rank(weights: Array) -> Array:
    """Only ranks count. A share u of a group's edges is taken to be in the top u³ of all."""
    _, rank, counts = np.unique(weights, return_inverse=True, return_counts=True)
    heavier, own = (len(weights) - np.cumsum(counts)) / len(weights), counts / len(weights)
    return np.log((np.cbrt(heavier + own) - np.cbrt(heavier)) / own).astype(np.float32)[rank]


@inline
def surprise(pairs: float, edges: float, evidence: float, theta: float) -> float:
    """`evidence` is the sum of its edges' heaviness, less θ of their ends. `theta` is the mean of
    θ(u) + θ(v) over its pairs, which by Jensen's inequality errs on the safe side. So does taking
    1/(1 + rate) for the chance that a pair has no edge."""
    odds = math.exp(theta)
    share = max(edges / pairs, odds / (1 + odds))
    missing = (pairs - edges) * math.log1p(-share) if share < 1 else 0.0
    return evidence + edges * math.log(share) + missing + pairs * math.log1p(odds)


def namings(among: int) -> Array:
    """The naming of 0, 1, 2… of so many vertices."""
    sizes = np.arange(1, among + 1)
    return np.append(0, np.cumsum(np.log((among + 1 - sizes) / sizes)))


def p_value(excess: float, *counts: float) -> float:
    """A bound on the chance of any set with so much surprise beyond its naming.

    The `counts`, such as its size, were free too. Each gets the share 1/(c(c + 1)) of the chance.
    """
    return math.exp(min(0.0, sum(math.log(c * (c + 1)) for c in counts if c) - excess))


def beyond_share(found: int, among: int, share: float) -> float:
    """The surprise of so many of some trials, which each have this chance, by Chernoff."""
    if found <= among * share:
        return 0.0
    parts = (found, among * share), (among - found, among * (1 - share))
    return sum(count * math.log(count / expected) for count, expected in parts if count)
