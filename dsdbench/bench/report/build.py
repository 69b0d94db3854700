"""From stored results to every table and figure, and the page that holds them all."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import jinja2

from dsdbench.bench import paper
from dsdbench.bench.presets import PARTS
from dsdbench.bench.provenance import slug
from dsdbench.bench.records import UNSUPPORTED, Kind, Record
from dsdbench.bench.report import comparison, figures, headline, ranking, targets, verdicts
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
    For the presets, each graph's newest among those of the code that was measured last.
    """
    machines = list(dict.fromkeys(record.machine for record in everything))
    if not machines:
        raise InputError("there are no stored results here: run `dsdbench reproduce` or give --out")
    if machine is None:
        lacking = {r.run.run for r in everything if hides_real(r, everything)}
        machine = ([r for r in everything if r.run.run not in lacking] or everything)[-1].machine
    elif machine not in machines:
        raise InputError(f"there are no results for {machine!r}, only for {', '.join(machines)}")
    own = [record for record in everything if record.machine == machine]
    if own[-1].run.experiment is Kind.RACE:
        alike = [record for record in own if record.run.source == own[-1].run.source]
        latest = {(record.graph.part, record.name): record for record in alike}
        return [record for part in PARTS for key, record in latest.items() if key[0] == part]
    if own[-1].run.experiment is Kind.BENCH:
        return [record for record in own if record.run.run == own[-1].run.run]
    newest = {record.name: record for record in sorted(own, key=lambda r: r.complete)}
    found = (newest.get(name) or newest.get(STAND_IN + name) for name in DATASETS)
    return [record for record in found if record]


def paper_tables(records: Sequence[Record]) -> list[Table]:
    real, made = ([r for r in records if r.synthetic == synthetic] for synthetic in (False, True))
    plain = comparison.densities(real, paper.PLAIN_METHODS, "Densities of the plain simple graphs")
    further = plain, comparison.stand_ins(made, paper.PLAIN_METHODS)
    return [*verdicts.tables(records), *(table for table in further if table.rows)]


def race_tables(records: Sequence[Record]) -> list[Table]:
    return [*headline.tables(records), *targets.tables(records)]


def failures(records: Sequence[Record]) -> int:
    return sum(f.status != UNSUPPORTED for record in records for f in record.failures.values())


def _sections(records: Sequence[Record]) -> list[Section]:
    scores, kind = [comparison.accuracy_and_time(records)], records[0].run.experiment
    if kind is Kind.RACE:
        large, curves = ([r for r in records if r.graph.part == x] for x in ("exact", "iterations"))
        return [
            Section("Against the peers", headline.tables(records)),
            Section("Performance profile", drawings=_some(ranking.profile(large))),
            Section("Figures and their targets", targets.tables(records)),
            Section("Accuracy against time", scores, _some(ranking.gap_against_time(curves))),
        ]
    if kind is Kind.PAPER:
        tables, timings = paper_tables(records), _paper_figures(records)
    else:
        methods = list(dict.fromkeys(["exact", *records[0].methods]))
        tables = [*headline.tables(records), comparison.densities(records, methods, "Densities")]
        timings = _bench_figures(records)
    return [
        Section("Tables", tables),
        Section("Performance profile", drawings=_some(ranking.profile(records))),
        Section("Time against cores", drawings=timings),
        Section("Speed-up against cores", drawings=_some(figures.speed_up(records))),
        Section("Accuracy against time", scores, _some(ranking.gap_against_time(records))),
    ]


def write(records: Sequence[Record], out: Path, subfolder: str = "") -> Path:
    """Write results/tables, figures and results/report.html. Returns the page."""
    results, pictures = out / "results" / subfolder, out / "figures" / subfolder
    pictures.mkdir(parents=True, exist_ok=True)
    title = "Densest subgraph algorithms compared"
    lead = [f"Measured on {records[0].machine}: {records[0].run.machine}."]
    if records[0].run.experiment is Kind.PAPER:
        title = "Parallel densest subgraph discovery, after De Zoysa et al."
        lead.insert(0, verdicts.summary(verdicts.judge(records)))
    if synthetic := [r.label for r in records if r.synthetic and not r.graph.part]:
        lead.append(f"These graphs are generated, not real: {', '.join(synthetic)}.")
    if failed := failures(records):
        lead.append(f"Runs that failed, and so have no time: {failed}.")
    with style.styled():
        sections = [*_sections(records), Section("Provenance", [comparison.provenance(records)])]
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
            for i, m in enumerate(records[0].methods, 1)
        )
    )


def _save_figures(drawings: Sequence[Drawing], folder: Path) -> None:
    """Also removes ours from an earlier report, which could be another machine's."""
    names = {drawing.name for drawing in drawings}
    numbered = "figure0[7-9]", "figure1[0-9]", "time-[0-9][0-9]-*"
    for pattern in (*numbered, "speed-up", "accuracy", "profile"):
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
