"""`make peers` and `make speed`: measure, print the tables and write them under results/race."""

import argparse
import logging
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from dsdbench.bench.provenance import code, describe, machine
from dsdbench.bench.race import cluster, everyday, rivals, scaling
from dsdbench.bench.report.table import Table
from dsdbench.errors import InputError

PARTS: dict[str, Callable[[bool], list[Table]]] = {
    "peers": rivals.race,
    "shapes": scaling.shapes,
    "growth": scaling.growth,
    "profile": scaling.profile,
    "everyday": everyday.everyday,
    "cluster": cluster.cluster,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m dsdbench.bench.race", description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument("--small", action="store_true", help="leave out the largest graphs")
    parser.add_argument("--graph", action="append", help="race the peers on this dataset only")
    parser.add_argument("--out", type=Path, default=Path("results/race"))
    args = parser.parse_args()
    logging.getLogger("dsdbench").addHandler(logging.StreamHandler())
    logging.getLogger("dsdbench").setLevel(logging.INFO)
    version = code()
    where = f"{describe(machine())}; commit {(version['commit'] or 'unknown')[:8]}"
    parts = PARTS | {"peers": partial(rivals.race, only=args.graph)}
    for part in args.parts:
        for table in parts[part](args.small):
            if not table.rows:
                continue
            table.notes.append(f"{where}{' (dirty)' * bool(version['dirty'])}.")
            table.write(args.out)
            print(table.plain(), flush=True)


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(f"dsdbench: error: {error}")
