"""`make tables`: fill the marked places of the README and the docs from the presets' records."""

import os
import re
from dataclasses import replace
from pathlib import Path

from dsdbench.bench import storage
from dsdbench.bench.report import build, headline
from dsdbench.files import write_text

PAGES = ("README.md", "docs/performance.md")
RECORDS = "results/race"
_PLACE = re.compile(r"(<!-- measured: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def filled(root: Path, page: str) -> str:
    """A page, with a table, a figure or the origin of the records in each place that names one."""
    stored, blocks = storage.read_all(root / RECORDS), {}
    if stored:
        records = build.select(stored, None)
        for table in headline.tables(records):
            blocks[table.name] = replace(table, title="").markdown()
        run = max((record.run for record in records), key=lambda run: run.run)
        commit = (run.commit or "unknown")[:8] + " with changes" * bool(run.dirty)
        python, numba = run.libraries["python"], run.libraries["numba"]
        blocks["origin"] = f"Commit {commit}, on {run.machine}; Python {python}, Numba {numba}.\n"
    for path in (root / RECORDS / "figures").glob("*.png"):
        link = Path(os.path.relpath(path, (root / page).parent)).as_posix()
        blocks[path.name] = f"![The report's figure: {path.stem}]({link})\n"
    return _PLACE.sub(
        lambda place: place[1] + "\n" + blocks.get(place[2], "Not measured.\n") + "\n" + place[3],
        (root / page).read_text("utf-8"),
    )


if __name__ == "__main__":
    for name in PAGES:
        write_text(Path(name).absolute(), filled(Path(), name))
