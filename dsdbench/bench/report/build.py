"""From stored results to every table and figure, and the page that holds them all."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import jinja2

from dsdbench.bench import paper
from dsdbench.bench.provenance import describe, slug
from dsdbench.bench.records import Record
from dsdbench.bench.report import comparison, figures, verdicts
from dsdbench.bench.report.figures import Drawing
from dsdbench.bench.report.table import Table
from dsdbench.datasets.catalogue import DATASETS, STAND_IN
from dsdbench.errors import InputError
from dsdbench.files import write_text
from dsdbench.results import style

_PAPER_NAMES = {"cbds": "CBDS-P"}


@dataclass(frozen=True)
class Section:
    title: str
    tables: Sequence[Table] = ()
    drawings: Sequence[Drawing] = ()


def hides_real(record: Record, everything: Sequence[Record]) -> bool:
    """Whether this is a stand-in for a graph whose real results are stored."""
    return record.synthetic and any(STAND_IN + other.name == record.name for other in everything)


def select(everything: Sequence[Record], machine: str | None) -> list[Record]:
    """The records of one report, all from one machine.

    For the paper, each graph's newest, a real one before any stand-in. For `bench`, the last run.
    """
    machines = list(dict.fromkeys(record.machine for record in everything))
    if not machines:
        raise InputError("there are no stored results here: run `dsdbench reproduce` or give --out")
    if machine is None:
        lacking = {r.about["run"] for r in everything if hides_real(r, everything)}
        machine = ([r for r in everything if r.about["run"] not in lacking] or everything)[
            -1
        ].machine
    elif machine not in machines:
        raise InputError(f"there are no results for {machine!r}, only for {', '.join(machines)}")
    own = [record for record in everything if record.machine == machine]
    if own[-1].about["experiment"] == "bench":
        return [record for record in own if record.about["run"] == own[-1].about["run"]]
    newest = {record.name: record for record in sorted(own, key=lambda r: r.about["complete"])}
    found = (newest.get(name) or newest.get(STAND_IN + name) for name in DATASETS)
    return [record for record in found if record]


def paper_tables(records: Sequence[Record]) -> list[Table]:
    plain = comparison.densities(
        records, paper.PLAIN_METHODS, "Densities of the plain simple graphs"
    )
    return [*verdicts.tables(records), plain]


def write(records: Sequence[Record], out: Path, subfolder: str = "") -> Path:
    """Write results/tables, figures and results/report.html. Returns the page."""
    results, pictures = out / "results" / subfolder, out / "figures" / subfolder
    pictures.mkdir(parents=True, exist_ok=True)
    lead = [f"Measured on {records[0].machine}: {describe(records[0].about['machine'])}."]
    if synthetic := [record.label for record in records if record.synthetic]:
        lead.append(f"These graphs are generated, not real: {', '.join(synthetic)}.")
    with style.styled():
        if records[0].about["experiment"] == "paper":
            title = "Parallel densest subgraph discovery, after De Zoysa et al."
            lead.insert(0, verdicts.summary(verdicts.judge(records)))
            tables, timings = paper_tables(records), _paper_figures(records)
        else:
            title = "Densest subgraph algorithms compared"
            methods = list(dict.fromkeys(["exact", *records[0].about["methods"]]))
            tables = [comparison.densities(records, methods, "Densities")]
            timings = _bench_figures(records)
            if failed := sum(len(record.about["failures"]) for record in records):
                lead.append(f"Runs that failed, and so have no time: {failed}.")
        scores = [comparison.accuracy_and_time(records)]
        sections = [
            Section("Tables", tables),
            Section("Time against cores", drawings=timings),
            Section("Speed-up against cores", drawings=_some(figures.speed_up(records))),
            Section("Accuracy against time", scores, _some(figures.accuracy_against_time(records))),
            Section("Provenance", [comparison.provenance(records)]),
        ]
        sections = [section for section in sections if section.tables or section.drawings]
        for section in sections:
            for table in section.tables:
                table.write(results / "tables")
        _save_figures([drawing for section in sections for drawing in section.drawings], pictures)
        template = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True
        ).get_template("page.html")
        page = template.render(title=title, lead=lead, sections=sections, embed=_embed)
    write_text(results / "report.html", page)
    return results / "report.html"


def _some(*drawings: Drawing | None) -> list[Drawing]:
    return [drawing for drawing in drawings if drawing]


def _paper_figures(records: Sequence[Record]) -> list[Drawing]:
    drawings = []
    for number, (names, methods) in sorted(paper.FIGURES.items()):
        shown = [r for name in names for r in records if r.name.removeprefix(STAND_IN) == name]
        what = [_PAPER_NAMES.get(m) or f"P-Bahmani, ε = {m.partition('@')[2]}" for m in methods]
        subject = shown[0].label if len(methods) > 1 and shown else what[0]
        title = f"Figure {number}. {'P-Bahmani and CBDS-P, ' * (len(methods) > 1)}{subject}"
        drawings.append(figures.time_against_cores(f"figure{number:02}", title, shown, methods))
    return _some(*drawings)


def _bench_figures(records: Sequence[Record]) -> list[Drawing]:
    return _some(
        *(
            figures.time_against_cores(
                f"time-{i:02}-{slug(m)}", comparison.method_name(m), records, [m]
            )
            for i, m in enumerate(records[0].about["methods"], 1)
        )
    )


def _save_figures(drawings: Sequence[Drawing], folder: Path) -> None:
    """Also removes ours from an earlier report, which could be another machine's."""
    names = {drawing.name for drawing in drawings}
    for pattern in ("figure0[7-9]", "figure1[0-9]", "time-[0-9][0-9]-*", "speed-up", "accuracy"):
        for path in folder.glob(f"{pattern}.p[nd][gf]"):
            if path.stem not in names:
                path.unlink()
    for drawing in drawings:
        for ending in ("png", "pdf"):
            style.save(drawing.figure, folder / f"{drawing.name}.{ending}")


def _embed(drawing: Drawing) -> str:
    image = io.BytesIO()
    style.render(drawing.figure, image, "png", dpi=130)
    return "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()
