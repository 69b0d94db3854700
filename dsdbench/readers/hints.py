"""How a caller wants a source read: what its rows mean, and what settles a guess about a file."""

import codecs
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, fields
from functools import lru_cache
from typing import Any

from dsdbench.errors import InputError
from dsdbench.lazy import cached_property
from dsdbench.options import REWEIGHTS, Reading
from dsdbench.spelling import option

FORMATS = (
    *("edges", "mtx", "dimacs", "metis", "parquet", "graphml", "gml", "pajek"),
    *("xlsx", "konect", "sif", "npz", "gexf", "json", "gdf", "tgf", "jsonl", "npy"),
    *("baskets", "named-baskets", "gmt", "hmetis"),
)
DELIMITERS = {"space": " ", "tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";"}
DECIMALS = {"point": ".", ".": ".", "comma": ",", ",": ","}


@dataclass(frozen=True)
class Hints:
    format: str | None = None
    columns: Sequence[int | str] | None = None
    header: bool | None = None
    skip_rows: int = 0
    delimiter: str | None = None  # a space stands for any run of spaces and tabs
    encoding: str | None = None
    weight: int | str | None = None  # a column, or an attribute of the edges
    bipartite: bool | None = None  # None: as the data says
    sheet: int | str | None = None  # of a workbook
    network: int | str | None = None  # of a file that holds several
    decimal: str | None = None  # the decimal mark of weights and costs
    separator: str | None = None  # between several ends in one cell; "none" if there is none
    where: str | None = None  # a condition that the rows must meet
    missing: Any = None  # more labels that stand for none; False if no label does
    comments: bool | None = None  # whether a line such as #1001,cheese is one
    names: tuple[str | None, ...] = ()  # of the columns, which an earlier part has shown
    time: Any = None  # a column, or those of a date and a clock
    spans: Any = None  # of a timeline's windows, which the times must be precise enough for
    time_format: str | None = None  # strftime's codes, or a unit
    dayfirst: bool | None = None  # of dates such as 03/04/2024; None: as the data shows
    loops: str | None = None  # None leaves these to their defaults, or to a `Graph`
    repeats: str | None = None
    directed: bool | None = None
    cost: Any = None
    threads: int | None = None
    reweight: str | None = None
    hyperedges: bool | None = None

    @staticmethod
    def of(function: str, **options: Any) -> "Hints":
        """From a public function's keywords."""
        if unknown := options.keys() - OPTIONS:
            raise TypeError(f"{function}() got an unexpected keyword argument {min(unknown)!r}")
        given = {name: value for name, value in options.items() if value is not None}
        return Hints(**given) if given.keys() - {"threads"} else _plain(given.get("threads"))

    def __post_init__(self) -> None:
        if self.format not in (None, *FORMATS):
            raise InputError(f"unknown format {self.format!r}; choose from {', '.join(FORMATS)}")
        if not isinstance(self.skip_rows, int) or self.skip_rows < 0:
            raise InputError(f"skip_rows must be zero or more, not {self.skip_rows!r}")
        if self.delimiter is not None:
            mark = DELIMITERS.get(self.delimiter, self.delimiter)
            single = mark[:1] if mark == 2 * mark[:1].strip() else mark
            if len(single) != 1 or not mark.isascii() or mark.isalnum() or single in '"\r\n\0':
                raise InputError(f"a delimiter is space, tab or one punctuation mark, not {mark!r}")
            object.__setattr__(self, "delimiter", mark)
        if self.decimal is not None:
            if self.decimal not in DECIMALS:
                raise InputError(f"the decimal mark is point or comma, not {self.decimal!r}")
            object.__setattr__(self, "decimal", DECIMALS[self.decimal])
        if callable(self.weight) or not isinstance(self.weight, Hashable):
            raise InputError(
                "weight is the name of a column or an attribute that holds the weights, "
                f"not a {type(self.weight).__name__}"
            )
        if isinstance(self.weight, bool):
            raise InputError(f"weight names a column or an attribute: 'weight', not {self.weight}")
        if not all(isinstance(name, Hashable) for name in self.times):
            raise InputError(f"time is the name of a column, not a {type(self.time).__name__}")
        for name in ("separator", "time_format", "where"):
            if (text := getattr(self, name)) is not None and not (isinstance(text, str) and text):
                raise InputError(f"{name} must be some text, not {text!r}")
        if self.missing not in (None, False):
            words = self.missing if isinstance(self.missing, list | tuple | set) else [self.missing]
            object.__setattr__(self, "missing", tuple(map(str, words)))
        if self.time_format == "%s":
            object.__setattr__(self, "time_format", "s")
        if self.reweight not in (None, *REWEIGHTS):
            raise InputError(f"reweight is {' or '.join(REWEIGHTS)}, not {self.reweight!r}")
        if self.bipartite not in (None, True, False):
            raise InputError(f"bipartite must be True, False or None, not {self.bipartite!r}")
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except LookupError:
                raise InputError(f"unknown encoding {self.encoding!r}") from None

    @property
    def reading(self) -> Reading:
        weighted = self.weight is not None
        return Reading.of(self.loops or None, self.repeats or None, weighted, bool(self.directed))

    @cached_property
    def words(self) -> tuple[str, ...]:
        """As `Network.words`, as far as they are known before reading."""
        given = {"weight": self.weight is not None, "cost": self.cost is not None}
        given |= {"directed": bool(self.directed), "bipartite": bool(self.bipartite)}
        given |= {"reweight": bool(self.reweight), "hyperedges": bool(self.hyperedges)}
        return tuple(word for word, there in given.items() if there)

    @cached_property
    def layout(self) -> list[str]:
        """The options that are given, and are about a table or a file."""
        given = (x.name for x in fields(self) if getattr(self, x.name) is not x.default)
        return [name for name in given if name not in _MEANINGS]

    @property
    def times(self) -> list[Any]:
        """The one or two columns of `time`. A column's own name may also hold the comma."""
        if isinstance(self.time, list | tuple):
            return list(self.time)
        if isinstance(self.time, str):
            return [name.strip() for name in self.time.split(",")]
        return [] if self.time is None else [self.time]


TIMED = frozenset({"time", "dayfirst", "spans", "time_format"})
OPTIONS = frozenset(x.name for x in fields(Hints)) - TIMED - {"names"}
_MEANINGS = (
    *("weight", "bipartite", "decimal", "loops", "repeats", "directed", "cost", "threads"),
    *("reweight", "hyperedges"),
)


@lru_cache(16, typed=True)
def _plain(threads: int | None) -> Hints:
    """Shared, since a loop may ask thousands of small questions."""
    return Hints(threads=threads)


@dataclass(frozen=True)
class Request:
    """One reading: what its caller asks for, and the notes on what was decided."""

    hints: Hints
    threads: int = 1
    notes: list[str] = field(default_factory=list)
    partial: bool = False  # this is one part of a table, on a cluster
    # Some weights and times of all its parts, which are read with its own, and what they must give.
    witnesses: dict[str, Any] = field(default_factory=dict)
    agreed: dict[str, Any] = field(default_factory=dict)

    def agree(self, what: str, values: list[Any], flag: str) -> None:
        if self.witnesses.get(what) and self.agreed.setdefault(what, values) != values:
            raise InputError(f"this part writes its {what}s otherwise than the others: give {flag}")

    def leave_out(self, count: int, rows: int, first: str, lack: str, words: bool = False) -> None:
        """Of so many `rows`, some have `lack`, such as "no time in 'sent'". `first` names one."""
        keeping = f" ({option('missing', False)} reads that as a name)" if words else ""
        if 2 * count > rows and not (self.partial or self.hints.missing):
            raise InputError(
                f"{count:,} of the {rows:,} rows have {lack}, such as {first}: if that column is "
                f"the right one, remove those rows{keeping}"
            )
        some = (
            f"{count:,} rows with {lack}, the first on" if count > 1 else f"1 row with {lack}, on"
        )
        self.notes.append(f"left out {some} {first}{keeping}")

    def wants_value(self, holder: str, has_values: bool | None) -> bool:
        """Whether to read the one value that `holder` gives an edge. None: all its values are 1."""
        if self.hints.weight is None:
            if has_values:
                self.notes.append(
                    f"ignored the edges' weights ({option('weight', 'weight')} uses them)"
                )
            return False
        if has_values is False:
            raise InputError(f"the edges have no weights in {holder}: leave out {option('weight')}")
        if str(self.hints.weight).casefold() not in ("weight", "3"):
            raise InputError(
                f"in {holder} the weight is called 'weight', not {self.hints.weight!r}"
            )
        return True


def choose(names: Sequence[str], wanted: int | str | None, what: str, name: str) -> int:
    """Which of the sheets or networks of a file is meant: the only one, or a name or position."""
    folded, key = [x.casefold() for x in names], str(wanted).casefold()
    if wanted is None and len(names) == 1:
        return 0
    if isinstance(wanted, str) and folded.count(key) == 1:
        return folded.index(key)
    if key in map(str, range(1, len(names) + 1)):
        return int(key) - 1
    if not names:
        raise InputError(f"the file holds no {what}")
    listed = ", ".join(repr(x) if x else str(i) for i, x in enumerate(names[:12], 1))
    cause = (
        f"the file holds {len(names)} {what}s"
        if wanted is None
        else f"there is no {what} {wanted!r}"
    )
    raise InputError(
        f"{cause}: {option(name)} chooses among {listed}, by name or by position from 1"
    )
