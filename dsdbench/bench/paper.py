"""The paper's printed values, and how each one comes about.

De Zoysa et al., "Parallel Algorithms for Densest Subgraph Discovery Using Shared Memory Model".
The paper does not read its files in one way throughout.
"""

from dataclasses import dataclass

from dsdbench.bench.records import Case
from dsdbench.options import Reading

GRQC, HEPTH, FACEBOOK, HEPPH = "ca-GrQc", "ca-HepTh", "facebook_combined", "ca-HepPh"
SQUIRREL, SKITTER, LJ, ORKUT = "squirrel", "as-skitter", "soc-LiveJournal1", "com-Orkut"

_ROWS, _PROPER_ROWS = Reading("count", "count"), Reading("drop", "count")
_LOOPS, _HALF_LOOPS = Reading("count", "merge"), Reading("half", "merge")

_TABLE_1 = {
    GRQC: "5,242 28,980",
    HEPTH: "9,877 51,971",
    FACEBOOK: "4,039 88,234",
    HEPPH: "12,008 237,010",
    SQUIRREL: "5,201 216,933",
    SKITTER: "1,696,415 11,095,298",
    LJ: "4,847,571 68,993,773",
    ORKUT: "3,072,441 117,185,083",
}
_TABLE_2 = {
    "as20000102": "6,474 13,233 9.29 1.229 1.268 1.194",
    "ca-AstroPh": "18,772 396,160 32.12 1.147 1.156 1.273",
    "ca-CondMat": "23,133 186,936 13.47 1.072 1.072 1.429",
    GRQC: "5,242 28,980 22.39 1.000 1.000 1.395",
    HEPPH: "12,008 237,010 119.004 1.000 1.017 1.151",
    HEPTH: "9,877 51,971 15.50 1.000 1.000 1.356",
    "email-Enron": "36,692 367,662 37.34 1.058 1.072 1.063",
}
_TABLE_3 = {
    GRQC: "22.391 22.391 22.391",
    HEPTH: "15.5 15.5 15.5",
    FACEBOOK: "77.347 69.9679 77.347",
    HEPPH: "119.004 119.004 119.004",
    SQUIRREL: "152.543 131.779 152.542",
    SKITTER: "89.4696 71.7748 89.4696",
    LJ: "- 308.551 320.114",
    ORKUT: "- 220.063 227.866",
}
ALGORITHMS = ("exact", "bahmani", "densest-core", "cbds", "cbds++", "charikar", "greedy++")
REFERENCE = "goldberg"  # which is too slow for the large graphs
# Of the further table, which is the evidence for the claims about accuracy.
PLAIN_METHODS = (
    *("exact", "bahmani@0", "bahmani@0.005", "bahmani@0.05", "bahmani@0.5"),
    *("densest-core", "charikar", "cbds", "cbds++"),
)
UNCHECKED = (SKITTER, LJ, ORKUT)  # Table 3's readings for these are guesses
# The method that was probably run for one column of Table 2, whatever its heading says.
MISLABELLED = {"bahmani@0.005": "bahmani@0.001"}

_FIVE, _TWO = (GRQC, HEPTH, FACEBOOK, HEPPH, SQUIRREL), (LJ, ORKUT)
_PASSES = ("bahmani@0.5", "bahmani@0.05", "bahmani@0.005", "bahmani@0")
# Each figure's graphs and methods. The paper does not describe Figure 11; we take it to be like 17.
FIGURES: dict[int, tuple[tuple[str, ...], tuple[str, ...]]] = {
    **{7 + i: (_FIVE, (method,)) for i, method in enumerate((*_PASSES, "cbds"))},
    **{13 + i: (_TWO, (method,)) for i, method in enumerate((*_PASSES, "cbds"))},
    **{n: ((name,), ("bahmani@0", "cbds")) for n, name in ((12, SKITTER), (18, LJ), (19, ORKUT))},
}


@dataclass(frozen=True)
class Cell:
    """A printed number: a count, the density of a method, or `exact` under `over` divided by it."""

    table: int
    dataset: str
    column: str
    printed: str | None
    reading: Reading
    quantity: str  # "vertices", "edges" or a method
    over: Reading | None = None


def _counts(table: int, dataset: str, printed: list[str]) -> list[Cell]:
    rows = {SQUIRREL: _PROPER_ROWS, "as20000102": _HALF_LOOPS}.get(dataset, _ROWS)
    return [
        Cell(table, dataset, "|V|", printed[0], rows, "vertices"),
        Cell(table, dataset, "|E|", printed[1], rows, "edges"),
    ]


def _cells() -> list[Cell]:
    cells = [cell for name, row in _TABLE_1.items() for cell in _counts(1, name, row.split())]
    for name, row in _TABLE_2.items():
        printed = row.split()
        cells += [
            *_counts(2, name, printed),
            Cell(2, name, "ρ*", printed[2], _LOOPS, "exact"),
        ]
        for epsilon, ratio in zip(("0.005", "0.05", "0.5"), printed[3:], strict=True):
            column, method = f"ρ*/ρ, ε = {epsilon}", f"bahmani@{epsilon}"
            cells.append(Cell(2, name, column, ratio, _HALF_LOOPS, method, _LOOPS))
    for name, row in _TABLE_3.items():
        exact, passes, grown = row.split()
        most, other = (_ROWS, _PROPER_ROWS) if name in (SQUIRREL, LJ) else (_LOOPS, _LOOPS)
        cells += [
            Cell(3, name, "Exact", None if exact == "-" else exact, most, "exact"),
            Cell(3, name, "P-Bahmani, ε = 0", passes, other, "bahmani@0"),
            Cell(3, name, "CBDS-P", grown, most, "cbds"),
        ]
    return cells


CELLS = _cells()


def needs(dataset: str) -> list[Case]:
    """The cases behind a graph's cells, a reading at a time. A count needs no method."""
    wanted = [*map(Case, PLAIN_METHODS)]
    for cell in CELLS:
        if cell.dataset == dataset:
            counted = cell.quantity in ("vertices", "edges")
            wanted.append(Case("" if counted else cell.quantity, cell.reading))
            if cell.over and cell.quantity in MISLABELLED:
                wanted.append(Case(MISLABELLED[cell.quantity], cell.reading))
    return sorted(set(wanted), key=lambda case: (str(case.reading), case.method))
