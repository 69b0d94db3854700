"""`make tables`: fill the marked places of the README and the docs from the presets' records."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import pandas as pd

from benchmarks.records import FOLDER
from dsdbench.bench import storage
from dsdbench.bench.records import Record
from dsdbench.bench.report import build, claims, headline
from dsdbench.bench.report.table import Entry, Table
from dsdbench.files import write_text

PAGES = ("README.md", "docs/performance.md", "docs/finding.md")
RECORDS = {"peers": "race", "questions": "race-questions", "speed": "race-speed"}  # in results/
PEERS = {
    "truss": "AccTruss",
    "nucleus": "ARB",
    "connectivity": "ECo",
    "clique": "MC-BRB",
    "plex": "kPEX",
}
_PLACE = re.compile(r"(<!-- measured: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _origins(records: Sequence[Record]) -> Iterator[str]:
    """The parts that each version of the code ran."""
    for source, run in {record.run.source: record.run for record in records}.items():
        parts = dict.fromkeys(x.graph.part for x in records if x.run.source == source)
        commit = (run.commit or "unknown")[:8] + (" with changes" if run.dirty else "")
        versions = f"Python {run.libraries['python']}, Numba {run.libraries['numba']}"
        yield f"parts {', '.join(parts)}: commit {commit}, on {run.machine}; {versions}"


def _table(columns: Iterable[str], rows: Iterable[Iterable[Any]]) -> Table:
    return Table("", "", [*columns], [[Entry(str(x)) for x in row] for row in rows])


def _specialists(races: Any) -> Table:
    rows = []
    for (model, threads), own in races.groupby(["model", "threads"], sort=False):
        gains = (own["peer"] / own["ours"]).set_axis(own["graph"]).dropna()
        if len(gains):
            mean, worst = headline.figure(geometric_mean(gains)), headline.figure(gains.min())
            counted = f"{len(gains)} of {len(own)}"
            rows.append(
                [
                    model,
                    PEERS[model.split("-")[-1]],
                    threads,
                    counted,
                    f"{mean}×",
                    f"{worst}× ({gains.idxmin()})",
                ]
            )
    return _table(["Model", "Against", "Threads", "Graphs", "Geometric mean", "Worst"], rows)


def _cores(times: Any) -> Table:
    rows, gains = [], times["one"] / times["two"]
    for family, own in times.groupby("family", sort=False):
        each = gains[own.index].groupby(own["method"], sort=False)
        cells = [f"{geometric_mean(x):.2f} ({x.min():.2f})" for _, x in each]
        rows.append([family, *cells, f"{own['delay'].min()}–{own['delay'].max()}"])
    return _table(["Family", *times["method"].unique(), "Delay, ns"], rows)


def _features(times: Any) -> Table:
    own = times[times["size"] == "large"].set_index("feature")[["python", "command"]]
    rows = own.map(lambda x: f"{x:.2g}" if x < 10 else f"{x:.0f}", na_action="ignore").fillna("")
    return _table(["Feature", "Python", "Command"], rows.itertuples())


def _stored(root: Path) -> Iterator[tuple[str, Table]]:
    """The tables of `make features`, `cores`, `specialists` and `quality`."""
    frames = {path.stem: pd.read_csv(path) for path in (root / FOLDER).glob("*.csv")}
    for name, frame in frames.items():
        if name == "times":
            yield "features", _features(frame)
        elif name == "specialists":
            yield name, _specialists(frame)
        elif name == "cores":
            yield name, _cores(frame)
        else:
            yield name, _table((x[0].upper() + x[1:] for x in frame), frame.to_numpy())


def filled(root: Path, page: str) -> str:
    """A page, with a table or the origin of the records in each place that names one."""
    records, blocks = [], {"origin": ""}
    for preset, folder in ((name, root / "results" / x) for name, x in RECORDS.items()):
        if stored := storage.read_all(folder):
            records += (own := build.select(stored, None))
            blocks["origin"] += "".join(f"- `make {preset}`, {line}.\n" for line in _origins(own))
    tables = headline.tables(records)
    if stored := storage.read_all(root):
        judged = claims.judge(build.select(stored, None))
        blocks["claims"] = "".join(
            f"- {x.text}: **{x.verdict}** {x.reach}".strip() + ".\n" for x in judged
        )
    blocks |= {x.name: replace(x, title="").markdown() for x in tables}
    blocks |= {name: table.markdown() for name, table in _stored(root)}
    return _PLACE.sub(
        lambda place: place[1] + "\n" + blocks.get(place[2], "Not measured.\n") + "\n" + place[3],
        (root / page).read_text("utf-8"),
    )


if __name__ == "__main__":
    for name in PAGES:
        write_text(Path(name).absolute(), filled(Path(), name))
