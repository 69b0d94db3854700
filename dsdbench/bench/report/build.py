"""From stored results to every table and figure, and the page that holds them all."""

import base64
import io
import re
from collections.abc import Sequence
from functools import reduce
from pathlib import Path
from typing import NamedTuple

import jinja2

from dsdbench.bench import paper
from dsdbench.bench.presets import PARTS
from dsdbench.bench.records import Experiment, Record
from dsdbench.bench.report import baseline, claims, comparison, figures, headline, ranking, verdicts
from dsdbench.bench.report.figures import Drawing, Looks
from dsdbench.bench.report.table import Table
from dsdbench.datasets.catalogue import DATASETS, STAND_IN
from dsdbench.errors import InputError
from dsdbench.files import write_text
from dsdbench.render import style

_PAPER_NAMES = {"cbds": "CBDS-P"}
# The names of all tables and figures that a report has, or had in an earlier release.
_OURS = re.compile(
    r"(table[123]|figure(0[7-9]|1\d)|time-\d\d-.*|headline(-small|-synthetic)?|densities|accuracy"
    r"|provenance|profile|speed-up|cores|ratios|threads|times|stand-ins(-peers)?|exact|small"
    r"|weighted|log-normal|directed|decompose|shapes|limits|start|reading|fista|largest"
    r"|baseline|contestants|claims|gains|known|rings|table[123]-comparison)"
    r"\.(md|csv|tex|png|pdf)"
)


class Section(NamedTuple):
    title: str
    tables: Sequence[Table] = ()
    drawings: Sequence[Drawing] = ()


def hides_real(record: Record, everything: Sequence[Record]) -> bool:
    """Whether this is a stand-in for a graph whose real results are stored."""
    return record.synthetic and any(STAND_IN + other.name == record.name for other in everything)


def select(everything: Sequence[Record], machine: str | None) -> list[Record]:
    """The records of one report, all from one machine.

    For the paper, each graph's newest, a real one before any stand-in. For `bench`, all races on a
    graph as one. For the presets, each graph's newest, of the code that last ran its part.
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
    if own[-1].run.experiment is Experiment.RACE:
        sources = {record.graph.part: record.run.source for record in own}
        alike = [record for record in own if record.run.source == sources[record.graph.part]]
        latest = {(record.graph.part, record.name): record for record in alike}
        return [record for part in PARTS for key, record in latest.items() if key[0] == part]
    if own[-1].run.experiment is Experiment.BENCH:
        races: dict[object, list[Record]] = {}
        for r in own:
            races.setdefault((r.name, r.graph.fingerprint, r.reading), []).append(r)
        return [reduce(Record.with_later, same) for same in races.values()]
    newest = {record.name: record for record in sorted(own, key=lambda r: r.complete)}
    found = (newest.get(name) or newest.get(STAND_IN + name) for name in DATASETS)
    return [record for record in found if record]


def paper_tables(records: Sequence[Record]) -> list[Table]:
    real, made = ([r for r in records if r.synthetic == synthetic] for synthetic in (False, True))
    plain = comparison.densities(real, paper.PLAIN_METHODS, "Densities of the plain simple graphs")
    further = plain, comparison.stand_ins(made, paper.PLAIN_METHODS)
    return [*verdicts.tables(records), *(table for table in further if table.rows)]


def against_baseline(records: Sequence[Record]) -> list[Table]:
    """If the latest run had a baseline."""
    name = max((record.run for record in records), key=lambda run: run.run).baseline
    return [baseline.speed_ups(records, name)] if name else []


def _sections(records: Sequence[Record]) -> list[Section]:
    kind, looks = records[0].run.experiment, Looks(records)
    curves, ranked = records, records
    if kind is Experiment.RACE:
        curves, ranked = (
            [r for r in records if r.graph.part == x] for x in ("iterations", "exact")
        )
    scores = [comparison.accuracy_and_time(records)]
    accuracy = Section("Accuracy against time", scores, ranking.gap_against_time(curves, looks))
    profile = Section("Performance profile", drawings=ranking.profile(ranked, looks))
    if kind is Experiment.RACE:
        return [Section("Against the peers", headline.tables(records)), profile, accuracy]
    cores = Section("Speed-up against cores", drawings=figures.speed_up(records, looks))
    if kind is Experiment.PAPER:
        timings = Section("Time against cores", drawings=_paper_figures(records, looks))
        compared = Section("Cell by cell", verdicts.comparisons(records))
        tables = Section("Tables", paper_tables(records))
        cores = cores._replace(tables=[x for x in [claims.gains(records)] if x.rows])
        judged = Section((table := claims.verdicts(records)).title, [table])
        return [judged, tables, timings, cores, accuracy, profile, compared]
    methods = list(dict.fromkeys(["exact", *figures.methods_of(records)]))
    densities = Section("Densities", [comparison.densities(records, methods, "Densities")])
    return [accuracy, profile, densities, cores]


def write(records: Sequence[Record], out: Path, subfolder: str = "") -> Path:
    """Write results/tables, figures and results/report.html, and remove stale ones."""
    title = "Densest subgraph algorithms compared"
    lead = [f"Measured on {records[0].machine}: {records[0].run.machine}."]
    if records[0].run.experiment is Experiment.PAPER:
        title = "Parallel densest subgraph discovery, after De Zoysa et al."
        lead.insert(0, verdicts.summary(verdicts.judge(records)))
    if synthetic := [r.label for r in records if r.synthetic and not r.graph.part]:
        lead.append(f"These graphs are generated, not real: {', '.join(synthetic)}.")
    if failed := sum(record.faults for record in records):
        lead.append(f"Runs that failed, and so have no time: {failed}.")
    lead += comparison.warnings(records)
    origins = comparison.provenance(records), comparison.contestants(records)
    with style.styled():
        sections = [Section("Against the baseline", against_baseline(records)), *_sections(records)]
        sections.append(Section("Provenance", [table for table in origins if table.rows]))
    return publish(title, lead, sections, out, subfolder)


def publish(
    title: str, lead: list[str], sections: list[Section], out: Path, subfolder: str = ""
) -> Path:
    results, pictures = out / "results" / subfolder, out / "figures" / subfolder
    pictures.mkdir(parents=True, exist_ok=True)
    with style.styled():
        sections = [section for section in sections if section.tables or section.drawings]
        tables = [table for section in sections for table in section.tables]
        drawings = [drawing for section in sections for drawing in section.drawings]
        for table in tables:
            table.write(results / "tables")
        for drawing in drawings:
            for ending in ("png", "pdf"):
                style.save(drawing.figure, pictures / f"{drawing.name}.{ending}")
        _remove_stale(results / "tables", {table.name for table in tables})
        _remove_stale(pictures, {drawing.name for drawing in drawings})
        template = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True
        ).get_template("page.html")
        page = template.render(title=title, lead=lead, sections=sections, embed=_embed)
    write_text(results / "report.html", page)
    return results / "report.html"


def _paper_figures(records: Sequence[Record], looks: Looks) -> list[Drawing]:
    drawings = []
    for number, (names, methods) in sorted(paper.FIGURES.items()):
        shown = [r for name in names for r in records if r.name.removeprefix(STAND_IN) == name]
        what = _PAPER_NAMES.get(methods[0]) or f"P-Bahmani, ε = {methods[0].partition('@')[2]}"
        if len(methods) > 1 and shown:
            what = f"P-Bahmani and CBDS-P, {shown[0].label}"
        name, title = f"figure{number:02}", f"Figure {number}. {what}"
        drawings += figures.time_against_cores(name, title, shown, methods, looks)
    return drawings


def _remove_stale(folder: Path, fresh: set[str]) -> None:
    for path in folder.iterdir():
        if _OURS.fullmatch(path.name) and path.stem not in fresh:
            path.unlink()


def _embed(drawing: Drawing) -> str:
    image = io.BytesIO()
    style.render(drawing.figure, image, "png", dpi=130)
    return "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()
