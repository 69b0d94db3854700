"""From a graph and a question to the algorithm that answers it, in true weights."""

from dataclasses import replace

from dsdbench.algorithms.problem import Answer, Limits, Problem, edgeless
from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.algorithms.units import true_answer, true_pair
from dsdbench.graph.network import Network
from dsdbench.options import Settings


def solve(
    network: Network,
    algorithm: str,
    settings: Settings,
    limits: Limits | None = None,
    clique: int | None = None,
) -> Answer:
    directed = network.reading.directed
    if limits:
        from dsdbench.algorithms.limited import limited

        return limited(network, limits, settings)
    if clique:
        from dsdbench.algorithms.cliques.solve import densest_by_cliques

        return densest_by_cliques(network, clique, settings.threads).answer
    if not network.degree_sum:
        return replace(edgeless(algorithm, network.size), squared=directed)
    problem = Problem.of(network, settings.threads)
    problem.check(answer := ALGORITHMS[algorithm].load(directed)(problem, settings))
    return (true_pair if directed else true_answer)(network, answer)


def find_groups(
    network: Network,
    k: int,
    settings: Settings,
    limits: Limits | None,
    clique: int | None,
    local: bool,
) -> list[Answer]:
    if limits:
        from dsdbench.algorithms.limited import limited_groups

        return limited_groups(network, k, limits, settings)
    if clique:
        from dsdbench.algorithms.cliques.solve import clique_groups

        return clique_groups(network, k, clique, settings.threads)
    from dsdbench.algorithms.groups import locally_densest, top_groups

    return (locally_densest if local else top_groups)(network, k, settings.threads)
