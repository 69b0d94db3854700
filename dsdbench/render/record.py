"""What is shown of any answer. It knows nothing of graphs, questions or solvers."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from dsdbench.kernels.jit import Array


class Terms(NamedTuple):
    """What the parts of a record are called."""

    measure: str  # an entry's value, such as "density"
    suffix: str  # what follows a value that would otherwise be taken for edges per vertex
    unit: str  # of a density
    noun: str  # what is counted, such as "triangles"
    weighted: bool  # the user's own edges are
    reweight: str | None
    sides: tuple[str, ...]  # of the graph; or just "vertices"
    roles: tuple[str, ...] | None  # with direction, what a member of each side is


class Limits(NamedTuple):
    """Which sets a bound is for."""

    least: int | None = None
    most: int | None = None
    seeds: int = 0
    hops: int = 0


class Members(NamedTuple):
    """Side by side, and on each side strongest first."""

    labels: Array
    strength: Array | None = None  # unless the edges are out of reach
    plain: Array | None = None  # the same before `reweight`


class Links(NamedTuple):
    """The distinct edges or hyperedges among the members."""

    sizes: Array | None  # None if all are pairs
    members: Array  # their places in `Members`, for one link after another
    weights: Array  # floats; without weights, the number of repeats
    plain: Array | None = None  # the same before `reweight`


class Chance(NamedTuple):
    pair_share: Fraction
    expected: Fraction
    lift: Fraction


class Entry(NamedTuple):
    """One set of vertices."""

    rank: int | None  # among groups, from 1
    start: Any  # of its span of time, or None
    end: Any
    density: float
    bound: float
    number: float  # its `measure`
    value: str  # the same, with any exact form after it
    gap: Fraction  # the share of the optimum that it may lack
    limit: str  # what its bound says
    claim: str | None  # what it is, if it was not sought as an optimum
    p_value: float | None
    limits: Limits
    sizes: list[int]  # of its sides
    totals: dict[str, Fraction]
    seeds: Mapping[Any, Fraction]
    members: Members | None = None
    chance: Chance | None = None
    links: Callable[[], Links] | None = None


class Record(NamedTuple):
    name: str  # of the file or the dataset
    title: str
    note: str  # what is proven of the entries
    notes: Sequence[str]  # on how the input was read
    terms: Terms
    entries: Sequence[Entry]


class Curve(NamedTuple):
    """The density of what is left as a graph is peeled, and where an answer lies beside it."""

    sizes: Array
    densities: Array
    unit: str
    own: float  # the answer's density, in that unit
    label: str  # for it
    bound: float | None  # None if the answer's is in another unit


class Activity(NamedTuple):
    """A log's rows in even bins of time."""

    starts: Any  # a pandas Index
    rows: Array
    spans: list[tuple[float, float]]  # of each entry, in bins
