"""The split that a flow starts from: by heights, or even where load has to travel far."""

from fractions import Fraction
from typing import Any

import numpy as np

from dsdbench.engine.heights import densest_summit, flatten, stretch, stretches
from dsdbench.engine.passes import prune
from dsdbench.engine.search import in_search_order, is_stretched
from dsdbench.engine.split import Split
from dsdbench.engine.subgraph import Subgraph
from dsdbench.kernels import ahead

_SCHEDULE = stretches(9, 3)
_STAGES = _SCHEDULE[:4], _SCHEDULE[3:]  # after each, there may be a better guess to prune by
_SLOWLY = stretches(24, 0.35)  # for heights that serve every level
_LAST_SWEEPS = 3
_TINY = 1 << 14  # arcs; then another call costs more than it saves
_BETTER = 1.02  # a guess that is worth pruning by, over the last


def head_start(graph: Subgraph, floor: Fraction, threads: int) -> tuple[Split, Fraction]:
    """An almost even split of a core that holds the answer, and the best density seen."""
    ahead.wait()
    graph = graph.without_repeats()
    guess, heights, mean = max(floor, graph.density), np.empty(graph.size, np.int32), 0.0
    tiny = len(graph.lists.adjacent) < _TINY
    for schedule in [_SCHEDULE] if tiny else _STAGES:
        if is_stretched(graph):
            return _stretched(graph), guess
        mean = mean or float(graph.density)
        stretch(graph, heights, mean, schedule, threads)
        guess = max(guess, densest_summit(graph, heights, threads))
        if tiny:
            return Split.downhill(graph, heights), guess
        if float(guess) <= _BETTER * float(floor):
            break
        core, floor = prune(graph, guess, threads), guess
        if core.size < graph.size:
            heights = heights[np.searchsorted(graph.ids, core.ids) if len(graph.ids) else core.ids]
        graph = core
    flatten(graph, heights, float(guess), _LAST_SWEEPS, threads)
    return Split.downhill(graph, heights), guess


def even_out(graph: Subgraph, shares: Any, threads: int) -> Split:
    """A good start for a flow towards shares for a unit of cost: one for all, or one for each."""
    if is_stretched(graph):
        return _stretched(graph)
    heights = np.empty(graph.size, np.int32)
    stretch(graph, heights, shares, _SCHEDULE, threads)
    flatten(graph, heights, shares, _LAST_SWEEPS, threads)
    return Split.downhill(graph, heights)


def most_even(graph: Subgraph, threads: int) -> Split:
    """Nearly the most even split, so that a flow has work only close to the density it aims at."""
    if is_stretched(graph):
        return _stretched(graph)
    heights = np.empty(graph.size, np.int32)
    stretch(graph, heights, float(graph.density), _SLOWLY, threads)
    return Split.downhill(graph, heights)


def _stretched(graph: Subgraph) -> Split:
    split = Split.even(in_search_order(graph))
    return split.with_forest() if graph.lengths.sum() > 2 * graph.size else split
