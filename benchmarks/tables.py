"""`make tables`: fill the marked places of the README and the docs from the presets' records."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from dsdbench.bench import storage
from dsdbench.bench.records import Record
from dsdbench.bench.report import build, claims, headline
from dsdbench.files import write_text

PAGES = ("README.md", "docs/performance.md")
RECORDS = {"peers": "race", "questions": "race-questions", "speed": "race-speed"}  # in results/
_PLACE = re.compile(r"(<!-- measured: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _origins(records: Sequence[Record]) -> Iterator[str]:
    """The parts that each version of the code ran."""
    for source, run in {record.run.source: record.run for record in records}.items():
        parts = dict.fromkeys(x.graph.part for x in records if x.run.source == source)
        commit = (run.commit or "unknown")[:8] + (" with changes" if run.dirty else "")
        versions = f"Python {run.libraries['python']}, Numba {run.libraries['numba']}"
        yield f"parts {', '.join(parts)}: commit {commit}, on {run.machine}; {versions}"


def filled(root: Path, page: str) -> str:
    """A page, with a table, a figure or the origin of the records in each place that names one."""
    records, blocks = [], {"origin": ""}
    for preset, folder in ((name, root / "results" / x) for name, x in RECORDS.items()):
        if stored := storage.read_all(folder):
            records += (own := build.select(stored, None))
            blocks["origin"] += "".join(f"- `make {preset}`, {line}.\n" for line in _origins(own))
        for path in (folder / "figures").glob("*.png"):
            link = Path(os.path.relpath(path, (root / page).parent)).as_posix()
            blocks[f"{preset}/{path.name}"] = f"![The report's figure: {path.stem}]({link})\n"
    tables = headline.tables(records)
    if stored := storage.read_all(root):
        judged = claims.judge(build.select(stored, None))
        blocks["claims"] = "".join(f"- {x.text}: **{x.verdict}**.\n" for x in judged)
    blocks |= {x.name: replace(x, title="").markdown() for x in tables}
    return _PLACE.sub(
        lambda place: place[1] + "\n" + blocks.get(place[2], "Not measured.\n") + "\n" + place[3],
        (root / page).read_text("utf-8"),
    )


if __name__ == "__main__":
    for name in PAGES:
        write_text(Path(name).absolute(), filled(Path(), name))
