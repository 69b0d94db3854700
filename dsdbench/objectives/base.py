"""What an objective does: it solves, counts, proves and names its unit.

It must have `solve`, `count` and `prove`. The rest has defaults, which suit any weight for a cost.
"""

from fractions import Fraction
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from dsdbench.engine.answer import Answer
from dsdbench.engine.components import components
from dsdbench.engine.levels import Levels
from dsdbench.engine.ratio import Ratio
from dsdbench.engine.splits import best_ratio
from dsdbench.engine.subgraph import Subgraph
from dsdbench.graph.build import assemble
from dsdbench.graph.network import Network
from dsdbench.graph.within import Sets, within
from dsdbench.kernels.jit import Array
from dsdbench.numbers import readable, rounded, rounded_up, with_fraction
from dsdbench.question import OBJECTIVES, Question

Fields = dict[str, Any]


class Objective:
    """Vertices are ascending numbers, and values are in the true weights unless it says not."""

    measure = "density"  # what an answer's value is called
    column = "weight"  # of tables, for what `strengths` gives
    roles: tuple[str, str] | None = None  # of the two sides, if they are not kinds of vertex
    weighs = True  # `count` is the weight of the graph's own edges or hyperedges
    peels = True  # its density is one that peeling by degrees can show

    def __init__(self, question: Question) -> None:
        self.question, self.threads = question, question.settings.threads
        self.is_exact = not question.limited  # if so, only an optimum has a certificate

    # Solving

    def solve(self, network: Network) -> Answer:
        """The best set, by the question's algorithm."""
        raise NotImplementedError

    def ratio(self, network: Network, seeds: Array, others: Array) -> Ratio:
        """What some of the `others` add to the seeds, in whole units. For seeds and sizes."""
        raise NotImplementedError

    def solve_around(self, network: Network, seeds: Array, others: Array) -> Answer:
        """Those of the `others` that make the best set with the seeds, in whole units."""
        return self.ratio(network, seeds, others).solve()

    def levels(self, network: Network) -> Levels:
        """The dense decomposition, in whole units."""
        raise NotImplementedError

    def roots(self, inner: Network) -> Array:
        """For each vertex of an answer's subgraph, the least one of its group."""
        return components(Subgraph.of(inner))

    def in_truth(self, network: Any, answer: Answer) -> Answer:
        """From whole units. Weights and costs were rounded up, if at all, so a bound holds for the
        true weights, and only the costs call for an allowance."""
        answer = answer.times(unit) if (unit := network.density_unit) != 1 else answer
        if network.exact:
            return answer
        bound = answer.upper_bound
        if network.costs and not network.costs.scaled.exact:
            bound /= 1 - Fraction(1, int(network.costs.scaled.units.min()))
        return answer._replace(value=self.value(network, answer.vertices), upper_bound=bound)

    # Counting

    def count(self, network: Network, vertices: Array) -> Fraction:
        """The weight within a set."""
        return network.weight_of(vertices)

    def value(self, network: Network, vertices: Array) -> Fraction:
        """What an `Answer` has for a set."""
        left = network.sides.among(vertices).left if network.sides else len(vertices)
        sizes = [left, len(vertices) - left]
        return self.valued(self.count(network, vertices), network.cost_of(vertices), sizes)

    def valued(self, count: Fraction, cost: Fraction | int, sizes: list[int]) -> Fraction:
        """The same, from its figures. `sizes` are those of the first side and of the rest."""
        return count / (cost or 1)

    def values(self, network: Network, found: list[Array]) -> list[Fraction]:
        """The same for many sets at once."""
        if "hyperedges" in network.words or len(found) < 2:
            return [self.value(network, vertices) for vertices in found]
        sets, left = Sets.of(found), network.sides.left if network.sides else network.size
        copies = assemble(within(network.edges(), sets).rows, network.reading, self.threads)
        sizes = np.column_stack([sets.sums(x) for x in (sets.numbers < left, sets.numbers >= left)])
        costs: Any = sizes.sum(axis=1).tolist()
        if network.costs:
            costs = network.costs.true[sets.numbers].sums(sets.owner, sets.count)
        return [*map(self.valued, self.counts(copies, sets), costs, sizes.tolist())]

    def counts(self, copies: Network, sets: Sets) -> list[Fraction]:
        """`count` for each set, in the graph of their copies."""
        return copies.set_weights(sets)

    def strengths(self, network: Network, vertices: Array) -> Array:
        """What each of a set's vertices has within it."""
        return network.ties(vertices)

    def weight(self, answer: Answer, cost: Fraction, sizes: list[int]) -> Fraction:
        """`count`, by undoing the density. `sizes` are those of the sides."""
        return answer.value * cost

    # Proving. `checker` has the other half, and shares no code with this one.

    def prove(self, network: Network, answer: Answer) -> Fields:
        """A certificate's `kind`, its `upper_bound` and the evidence for that."""
        raise NotImplementedError

    def proven(
        self,
        network: Network,
        seeds: Array,
        others: Array,
        weight: Fraction,
        loads: Array,
        units: int,
    ) -> Fraction:
        """The bound that a split gives, where the `others` carry these `loads`, in so many parts of
        a unit, and the seeds have this `weight` among them. Costs were rounded up by under 1."""
        costs, question = np.ones(network.size, np.int64), self.question
        if network.costs:
            costs = network.costs.scaled.units - (not network.costs.scaled.exact)
        least, most = question.min_size or 1, question.max_size or network.size + 1
        sizes = range(max(0, least - len(seeds)), most - len(seeds) + 1)
        fixed = int(weight * units), int(costs[seeds].sum())
        return best_ratio(*fixed, loads, costs[others], sizes) * network.density_unit / units

    def prove_levels(self, network: Network, levels: Levels) -> Fields:
        raise NotImplementedError

    # Naming

    def noun(self, weighted: bool) -> str:
        """What `count` counts."""
        return "weight" if weighted else "edges"

    def unit(self, origin: Any) -> str:
        """Of the density."""
        return f"{self.noun(origin.weighted)} per {'unit of cost' if origin.costs else 'vertex'}"

    def suffix(self, origin: Any) -> str:
        """What follows a density that would otherwise be taken for one of edges."""
        return "" if self.peels else f" {self.unit(origin)}"

    def attributes(self, answer: Answer) -> Fields:
        """Those of a `Result`."""
        return {"density": answer.value, "upper_bound": answer.upper_bound}

    def fields(self, answer: Answer) -> Fields:
        """What its JSON has besides the floats."""
        return {"fraction": str(answer.value)}

    def text(self, answer: Answer, short: bool = False) -> str:
        """Its density. The `short` form starts with the exact value."""
        value = answer.value
        if not short:
            return with_fraction(value)
        return (f"{value} ≈ " if readable(value) and value % 1 else "") + rounded(value)

    def limit(self, answer: Answer) -> str:
        """What its bound says."""
        return f"none is denser than {rounded_up(self.attributes(answer)['upper_bound'])}"

    def gap(self, answer: Answer) -> Fraction:
        """The share of the optimum that it may lack."""
        return 1 - answer.value / answer.upper_bound

    def curve(self, network: Network, order: Array, weights: Array) -> Array:
        """For a plot: the density of each first part of `order`, whose edges have these weights."""
        return weights / np.cumsum(network.float_costs()[order])


def objective_of(question: Question) -> Objective:
    return _class_of(question.objective)(question)


@cache
def _class_of(name: str) -> Any:
    module, kind = OBJECTIVES[name].home.split(":")
    return getattr(import_module(f"dsdbench.objectives.{module}"), kind)
