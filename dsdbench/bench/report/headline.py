"""How many times faster we are than each peer, over many graphs."""

from collections.abc import Sequence
from fractions import Fraction
from statistics import geometric_mean
from typing import NamedTuple

from dsdbench.bench.contestants.registry import split
from dsdbench.bench.records import UNSUPPORTED, Record
from dsdbench.bench.report.comparison import accuracy, method_name, said, timing
from dsdbench.bench.report.table import Entry, Table

_COLUMNS = ["Graphs", "dsdbench", "Peer", "Geometric mean", "Worst case", "The peer's answer"]
_LEFT_OUT = "A graph on which either side failed or ran out of time is not counted."
_PARTS = {
    "exact": "large",
    "small": "small",
    "weighted": "weighted",
    "directed": "directed",
    "decompose": "small and large",
    "shapes": "awkward shapes",
    "stand-ins": "planted",
    "": "",
}


class Match(NamedTuple):
    part: str
    ours: str
    peer: str  # without its option, if that was swept


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")


def fastest(record: Record, *names: str) -> tuple[float, str] | None:
    """The least seconds of some methods, and whose they are. A bare name covers all its options."""
    methods = [m for m in record.methods if m in names or split(m)[0] in names]
    return min(((t.value, m) for m in methods if (t := timing(record, m))), default=None)


def _matches(record: Record) -> list[Match]:
    """Each peer meets `exact`, or else the first of ours that does the same task."""
    ours = sorted((e for e in record.entrants if e.ours), key=lambda e: e.method != "exact")
    first = {entrant.task: entrant.method for entrant in reversed(ours)}
    peers = [e for e in record.entrants if not e.ours and e.task in first]
    return [
        Match(
            record.graph.part, first[e.task], split(e.method)[0] if record.graph.part else e.method
        )
        for e in peers
        if not ((failure := record.failure(e.method)) and failure.status == UNSUPPORTED)
    ]


def _row(match: Match, records: Sequence[Record]) -> list[Entry]:
    ratios, shares, reported = [], [], False
    for record in records:
        ours, theirs = timing(record, match.ours), fastest(record, match.peer)
        if ours and theirs:
            ratios.append((theirs[0] / ours.value, record.label))
            shares.append(accuracy(record, theirs[1]))
            reported |= said(record, theirs[1])
    count = f"{len(ratios)} of {len(records)}" if len(ratios) < len(records) else len(records)
    row = [f"{count} {_PARTS[match.part]}".strip(), method_name(match.ours), match.peer]
    if not ratios:
        return [*map(Entry, [*row, "", "", ""])]
    least, where = min(ratios)
    ratio = geometric_mean(ratio for ratio, _ in ratios)
    worst = Entry(f"{figure(least)}×", where, "bad" * (least < 1))
    return [*map(Entry, [*row, f"{figure(ratio)}×"]), worst, _quality(shares, reported)]


def _quality(shares: Sequence[Fraction | float | None], reported: bool) -> Entry:
    gaps, remark = [1 - share for share in shares if share is not None], "self-reported" * reported
    if not gaps:
        return Entry(remark)
    return Entry(f"up to {100 * float(max(gaps)):.2g}% short" if any(gaps) else "optimal", remark)


def _group(record: Record) -> tuple[str, str]:
    """The name of its table, and the graphs that the title speaks of."""
    if record.synthetic:
        return "headline-synthetic", "synthetic graphs"
    if record.graph.part == "small":
        return "headline-small", "the paper's small graphs"
    return "headline", "real graphs" if record.graph.part else "these graphs"


def tables(records: Sequence[Record]) -> list[Table]:
    """Those of real graphs come first."""
    met: dict[tuple[str, str], dict[Match, list[Record]]] = {}
    for record in records:
        for match in dict.fromkeys(_matches(record) if record.graph.part in _PARTS else ()):
            met.setdefault(_group(record), {}).setdefault(match, []).append(record)
    found = []
    for (name, graphs), matches in sorted(met.items()):
        rows = [_row(match, own) for match, own in matches.items()]
        notes = [_LEFT_OUT] * any(" of " in row[0].text for row in rows)
        found.append(
            Table(name, f"Times faster than each peer, on {graphs}", _COLUMNS, rows, notes)
        )
    return found
