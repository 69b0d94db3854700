"""The best set among those that a question allows: around its seeds, and of its sizes."""

import numpy as np

from dsdbench.engine.answer import NOBODY, Answer, edgeless
from dsdbench.errors import InputError
from dsdbench.graph.build import induced
from dsdbench.graph.network import Network
from dsdbench.kernels.jit import Array
from dsdbench.objectives.base import Objective


class TooFew(InputError):
    """No set is as large as `min_size`."""


def best_set(objective: Objective, network: Network, seeds: Array = NOBODY) -> Answer:
    """`seeds` are the ascending numbers of the question's."""
    question = objective.question
    answer = _limited(objective, network, seeds) if question.limited else objective.solve(network)
    counts_nothing = not answer.value and objective.measure == "density"
    if counts_nothing and (network.plain or network).degree_sum and not question.min_size:
        return answer._replace(vertices=seeds)  # every set would do, so none is worth listing
    return answer


def _limited(objective: Objective, network: Network, seeds: Array) -> Answer:
    question = objective.question
    others = network.around(seeds, question.hops)
    if (count := len(seeds) + len(others)) < (question.min_size or 0):
        where = (
            f"within {question.hops} hop{'s' if question.hops > 1 else ''}"
            if len(seeds)
            else "in all"
        )
        raise TooFew(f"min_size is {question.min_size:,}, but there are {count:,} vertices {where}")
    if not network.exact and count < network.size:  # round the weights anew, to suit these
        near = np.union1d(seeds, others)
        inner = induced(network, near, objective.threads)
        return best_set(objective, inner, np.searchsorted(near, seeds)).renumbered(near)
    if not (question.sized and len(others)):
        answer = objective.solve_around(network, seeds, others)
    else:
        from dsdbench.search.sizes import within

        ratio = objective.ratio(network, seeds, others)
        answer = (
            ratio.solve() if len(seeds) or ratio.graph.degree_sum else edgeless("", len(others))
        )
        least, most = max(question.min_size or 1, len(seeds)), question.max_size or count
        sizes = range(least - len(seeds), min(most, count) - len(seeds) + 1)
        answer = within(ratio, answer, sizes, network.sides is not None, question.settings)
    vertices = np.sort(np.concatenate([seeds, answer.vertices]))
    return objective.in_truth(network, answer._replace(vertices=vertices, seeds=seeds))
