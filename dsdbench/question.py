"""What is asked, and which options go together. Imports nothing slow."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from dsdbench import options
from dsdbench.algorithms.registry import ALGORITHMS, lookup
from dsdbench.errors import InputError, QuestionError
from dsdbench.options import Epsilon, Settings, check_count, check_threads
from dsdbench.spelling import option


class Offer(NamedTuple):
    """An objective."""

    home: str  # its module in `objectives`, and its class
    algorithms: tuple[str, ...] = ("exact",)


OBJECTIVES = {  # by the option that chooses each
    "edges": Offer("edges:EdgeDensity", (*ALGORITHMS,)),
    "directed": Offer("direction:Direction", ("exact", "bahmani")),
    "clique": Offer("cliques:CliqueDensity"),
    "hyperedges": Offer("hyperedges:Hyperedges", ("exact", "bahmani")),
    "quasi_clique": Offer("quasi_cliques:QuasiCliques"),
}

_SIZES = "min_size max_size"
_SIMPLE = "truss_numbers nucleus_numbers connectivity_numbers maximum_clique"
_FUNCTIONS = f"decompose timeline bursts episodes core_numbers {_SIMPLE}"
# What does not go together, and why. Everything else does. `scheduler` stands for any cluster.
_CLASHES = (
    ("directed", _SIMPLE, "it is defined without direction"),
    ("hyperedges", f"bursts episodes sample core_numbers {_SIMPLE}", "it is about pairs"),
    (
        "scheduler",
        f"bursts episodes sample core_numbers {_SIMPLE}",
        "it needs the graph on one machine",
    ),
    ("cost reweight", "bursts", "it sets its own costs and weights"),
    ("reweight", "episodes", "a longer run could then be less dense"),
    (
        "sample",
        f"{_SIZES} around clique quasi_clique directed reweight cost top certificate",
        "a sample estimates only the plain density",
    ),
    ("directed", f"{_SIZES} around", "limits are defined without direction"),
    ("directed", "cost", "the density of a directed graph has no costs"),
    ("directed", "decompose local", "levels are defined without direction"),
    ("clique", "directed", "cliques are defined without direction"),
    ("clique", "reweight weight", "every clique counts once"),
    ("clique", "bipartite", "a graph with two sides has no triangle"),
    ("clique hyperedges", _SIZES, "the search for a size counts edges"),
    (
        "hyperedges",
        "directed bipartite clique quasi_clique reweight refine local",
        "it is about pairs",
    ),
    (
        "quasi_clique",
        "directed bipartite clique reweight weight cost",
        "a surplus counts plain edges",
    ),
    ("quasi_clique", "decompose local", "a surplus has no levels"),
    ("quasi_clique refine", _SIZES, "it finds its own size"),
    ("refine", "certificate", "a refined group has no proof"),
    (f"{_SIZES} around", "decompose local", "the levels leave no choice of members"),
    ("around", "top refine", "every group would hold the same seeds"),
    (
        f"{_SIZES} around clique hyperedges quasi_clique reweight refine decompose local "
        "certificate plot",
        "scheduler",
        "it needs the graph on one machine",
    ),
)
_REFUSED = {x: why for a, b, why in _CLASHES for x in product(a.split(), b.split())}
_EXACT_ONLY = "min_size", "max_size", "around", "top", "certificate", "sample"


@dataclass(frozen=True)
class Question:
    settings: Settings
    algorithm: str = "exact"
    objective: str = "edges"
    parameter: Any = None  # of the objective, such as a clique's size
    min_size: int | None = None
    max_size: int | None = None
    around: tuple[Any, ...] = ()  # the seeds' labels
    hops: int = 0  # the most steps from a seed; by default, `about` sets it
    refine: bool = False  # the groups go through `search.refine`
    sample: int | None = None  # the most edges to keep of one pass

    @staticmethod
    def of(
        algorithm: str = "exact",
        *,
        epsilon: Epsilon | None = None,
        iterations: int | None = None,
        threads: int | None = None,
        min_size: int | None = None,
        max_size: int | None = None,
        around: Any = None,
        hops: int | None = None,
        clique: int | None = None,
        quasi_clique: Any = None,
        refine: bool = False,
        sample: int | None = None,
    ) -> "Question":
        """Check each option, and fill in the defaults."""
        lookup(algorithm)
        rounds = options.DEFAULT_ITERATIONS if iterations is None else iterations
        settings = Settings(
            check_threads(threads),
            options.DEFAULT_EPSILON if epsilon is None else options.check_epsilon(epsilon),
            check_count("iterations", rounds, options.MAX_ITERATIONS),
        )
        least, most = _count("min_size", min_size), _count("max_size", max_size)
        if least and most and least > most:
            raise QuestionError(
                f"{option('min_size')} is {least:,}, which is more than {option('max_size')}, "
                f"{most:,}"
            )
        if around is None and hops is not None:
            raise QuestionError(
                f"{option('hops')} needs {option('around')}, the labels to start from"
            )
        if (k := _count("clique", clique)) == 1:
            raise QuestionError(
                f"{option('clique')} must be 2 or more: it is the number of a clique's vertices"
            )
        parameter: Any
        name, parameter = ("clique", k) if k not in (None, 2) else ("edges", None)
        if quasi_clique is not None:
            if name != "edges":
                raise QuestionError(str(_refusal(algorithm, frozenset({name, "quasi_clique"}))))
            name, parameter = (
                "quasi_clique",
                options.check_share(option("quasi_clique"), quasi_clique),
            )
        near = () if around is None else _labels(around, most), _count("hops", hops) or 0
        return Question(
            settings,
            algorithm,
            name,
            parameter,
            least,
            most,
            *near,
            bool(refine),
            _count("sample", sample),
        )

    @property
    def sized(self) -> bool:
        return bool(self.min_size or self.max_size)

    @property
    def limited(self) -> bool:
        """Whether only some sets may be the answer."""
        return bool(self.min_size or self.max_size or self.around)

    def _words(self, more: Iterable[str]) -> frozenset[str]:
        own = (
            name
            for name in ("min_size", "max_size", "around", "refine", "sample")
            if getattr(self, name)
        )
        return frozenset((self.objective, *own, *more))

    def check(self, *words: str) -> None:
        """Refuse what does not go together. `words` name the reading, search and outputs."""
        if refusal := _refusal(self.algorithm, self._words(words)):
            raise QuestionError(refusal)

    def allows(self, *words: str) -> bool:
        return not _refusal(self.algorithm, self._words(words))

    def about(self, *words: str) -> "Question":
        """Checked, and with what the reading of its graph decides."""
        self.check(*words)
        chosen = next((word for word in words if word in OBJECTIVES), self.objective)
        # One step from a user reaches only products.
        hops = self.hops or (1 + ("bipartite" in words) if self.around else 0)
        same = (chosen, hops) == (self.objective, self.hops)
        return self if same else replace(self, objective=chosen, hops=hops)


KEYWORDS = ("algorithm", *(Question.of.__kwdefaults__ or ()))


def _count(name: str, value: Any) -> int | None:
    try:
        return None if value is None else check_count(option(name), value, sys.maxsize)
    except InputError as error:
        raise QuestionError(error.wording) from None


def _labels(around: Any, max_size: int | None) -> tuple[Any, ...]:
    around = around.tolist() if hasattr(around, "tolist") else around
    several = isinstance(around, Iterable) and not isinstance(around, str | bytes)
    if not (labels := tuple(around) if several else (around,)):
        raise QuestionError(f"{option('around')} needs at least one label")
    try:
        count = len(set(labels))
    except TypeError as error:
        raise QuestionError(f"{option('around')} takes labels, and one is of an {error}") from None
    if max_size and count > max_size:
        raise QuestionError(
            f"{option('max_size')} is {max_size:,}, but {option('around')} has {count:,} labels"
        )
    return labels


@cache
def _refusal(algorithm: str, words: frozenset[str]) -> str | None:
    for (first, second), why in _REFUSED.items():
        if first in words and second in words:
            return f"{_named(first)} does not go with {_named(second)}: {why}"
    for word, able in _needs(words):
        if algorithm not in able:
            return (
                f"{' with '.join(map(_named, word.split(' with ')))} needs {' or '.join(able)}, "
                f"not {algorithm}"
            )
    return None


def _named(word: str) -> str:
    return word if word in _FUNCTIONS.split() else option(word)


def _needs(words: frozenset[str]) -> Iterator[tuple[str, Iterable[str]]]:
    """The words that only some algorithms can take, and those algorithms."""
    for word in (word for word in _EXACT_ONLY if word in words):
        yield word, ("exact", "goldberg") if word == "certificate" else ("exact",)
    for word in (word for word in OBJECTIVES if word in words):
        yield word, OBJECTIVES[word].algorithms
    for word in sorted(words & {"weight", "reweight", "cost"}):
        if "scheduler" in words:
            yield f"{word} with scheduler", ("exact", "bahmani")
        yield word, [name for name, known in ALGORITHMS.items() if known.weighted]
    if "scheduler" in words:
        yield "scheduler", [name for name, known in ALGORITHMS.items() if known.clustered]
    if words >= {"scheduler", "directed"}:
        yield "directed with scheduler", ("exact",)


def combinations() -> str:
    """The manual's table of what goes together, and the reasons for what does not."""
    rows = [*[*OBJECTIVES][1:], "weight", "reweight", "cost", "bipartite", "max_size", "around"]
    searches = ["top", "local", "refine", "decompose", "timeline"]
    reasons: list[str] = []

    def cell(row: str, column: str) -> str:
        if why := _REFUSED.get((row, column)) or _REFUSED.get((column, row)):
            if why not in reasons:
                reasons.append(why)
            return f"no ({reasons.index(why) + 1})"
        return "yes" if row != column else ""

    lines = [["", *rows], ["---"] * (len(rows) + 1)]  # which keeps the table narrow
    lines += [[f"`{x}`", *(cell(x, y) for y in rows)] for x in (*rows, *searches, "scheduler")]
    notes = (f"{i}. {why[0].upper()}{why[1:]}.\n" for i, why in enumerate(reasons, 1))
    return "".join(f"| {' | '.join(line)} |\n" for line in lines) + "\n" + "".join(notes)
