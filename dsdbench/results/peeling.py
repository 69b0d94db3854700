"""The curve that a plot shows beside an answer."""

import numpy as np

from dsdbench.algorithms.greedy import rounds
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.csr import network_of
from dsdbench.objectives.base import objective_of
from dsdbench.question import Question
from dsdbench.render.record import Curve
from dsdbench.results.found import Found
from dsdbench.results.origins import at_hand

_POINTS = 2000


def peeling(found: Found) -> Curve | None:
    """If its objective is none that peeling can show, it is marked by its edges per vertex."""
    origin = at_hand(found._origin, "a plot")
    if "hyperedges" in (network := network_of(origin.graph)).words:
        return None
    objective = found._objective if found._objective.peels else objective_of(Question.of())
    sizes = density = np.empty(0, np.int64)
    if network.size:
        first = next(rounds(Subgraph.of(network)))
        weight = np.cumsum(first.taken[::-1]) * float(network.unit / first.unit)
        density = objective.curve(network, first.order[::-1], weight)
        sizes = np.geomspace(1, network.size, _POINTS).round().astype(int)
        sizes = np.unique(np.append(sizes, density.argmax() + 1))
        density = density[sizes - 1]
    curve = sizes, density, objective.unit(network)
    if objective is found._objective:
        bound = None if found._answer.finder else float(found.upper_bound)
        return Curve(*curve, float(found.density), f"found by {found.algorithm}", bound)
    own = float(objective.value(network, origin.locate(found._answer.vertices)))
    return Curve(*curve, own, f"the best by {found._objective.noun(origin.weighted)}", None)
