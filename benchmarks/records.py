"""What the scripts beside this share: timing a call, finding graphs, and storing their tables."""

import argparse
import logging
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

import pandas as pd

FOLDER = Path("results", "features")
_ENOUGH, _MOST = 0.5, 5  # seconds, and calls: whichever comes first ends a timing


def seconds(call: Callable[[], Any]) -> float:
    """The median of some calls."""
    spent: list[float] = []
    while sum(spent) < _ENOUGH and len(spent) < _MOST:
        began = perf_counter()
        call()
        spent.append(perf_counter() - began)
    return median(spent)


def arguments(about: str | None) -> tuple[dict[str, Path], list[str]]:
    """The edge lists in the folders by their names, and the parts that are asked for."""
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--only", nargs="+", default=[""], help="the rows whose name has this")
    args = parser.parse_args()
    logging.disable(logging.WARNING)  # notes on reading
    paths = (path for folder in args.folders for path in folder.iterdir())
    return {re.sub(r"\.(txt|csv|tsv)\b.*", "", x.name): x for x in paths}, args.only


def store(name: str, rows: Iterable[dict[str, Any]], keys: list[str]) -> None:
    """Each row replaces the stored one with the same keys, as soon as it is measured."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    path = FOLDER / f"{name}.csv"
    kept = pd.read_csv(path).to_dict("records") if path.exists() else []
    table = {tuple(row[key] for key in keys): row for row in kept}
    for row in rows:
        print(*(f"{x:.4g}" if isinstance(x, float) else x for x in row.values()), sep=" | ")
        table[tuple(row[key] for key in keys)] = row
        pd.DataFrame(table.values()).to_csv(path, index=False, float_format="%.5g")
