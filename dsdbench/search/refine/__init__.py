"""Refining the exact groups into those that people look for. This is a heuristic.

Both ways of doing so count edges, whatever their weights, and keep only what `surprise` finds
beyond chance. `complexes` suits small groups that overlap, and `rings` groups that hide.
"""

from collections import Counter
from fractions import Fraction
from itertools import chain

from dsdbench.engine.answer import Answer, Finder
from dsdbench.graph.network import Network
from dsdbench.graph.reweight import simple
from dsdbench.kernels.jit import Array
from dsdbench.objectives.base import Objective
from dsdbench.search.refine.complexes import complexes
from dsdbench.search.refine.rings import rings
from dsdbench.search.refine.surprise import Told

STARTS = 20  # exact groups, at least: a weak ring lies under several honest ones
_SAME = 0.8  # the overlap from which two groups are one, as in ClusterONE
_VARIANT = 0.2  # and from which they match, as complexes are scored


def refined(objective: Objective, network: Network, exact: list[Answer], k: int) -> list[Answer]:
    """The most telling first. Each has the bound of the whole graph."""
    if not exact:
        return []
    plain, starts = network.plain or network, [answer.vertices for answer in exact]
    graph = simple(plain.edges().pairs, network.size, objective.threads)
    if network.sides or network.reweight == "rarity":
        left = network.sides.left if network.sides else network.size
        found = rings(graph, left, starts, objective.question.settings.iterations)
    else:
        found = complexes(graph, starts, objective.threads)
    sets, bound = _distinct(found, k), max(answer.upper_bound for answer in exact)
    return [
        Answer(
            own,
            Fraction(objective.value(network, own)),
            bound,
            finder=Finder("refine", "refined by a heuristic"),
        )
        for own in sets
    ]


def _distinct(found: list[Told], k: int) -> list[Array]:
    """By merit, but a variant of an earlier group waits for all that are new."""
    kept, new, variants = list[Array](), list[Array](), list[Array]()
    holders, unique = dict[int, list[int]](), {told.vertices.tobytes(): told for told in found}
    for _, own in sorted(unique.values(), key=lambda told: -told.merit):
        shared = Counter(chain.from_iterable(holders.get(v, ()) for v in own.tolist()))
        overlap = max((n * n / len(kept[i]) for i, n in shared.items()), default=0) / len(own)
        if overlap < _SAME:
            for v in own.tolist():
                holders.setdefault(v, []).append(len(kept))
            kept.append(own)
            (new if overlap < _VARIANT else variants).append(own)
        if len(new) == k:
            break
    return (new + variants)[:k]
