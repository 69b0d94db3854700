"""How many times faster we are than each peer, over many graphs."""

from collections.abc import Sequence
from statistics import geometric_mean
from typing import NamedTuple

from dsdbench.bench.contestants.registry import split
from dsdbench.bench.records import UNSUPPORTED, Record
from dsdbench.bench.report.comparison import accuracy, method_name, said, timing
from dsdbench.bench.report.table import Entry, Table

_PARTS = {
    "exact": "large",
    "small": "small",
    "weighted": "weighted",
    "directed": "directed",
    "decompose": "small and large",
    "shapes": "awkward shapes",
    "stand-ins": "stand-ins",
    "": "as given",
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
    row = [f"{count} {_PARTS[match.part]}", method_name(match.ours), match.peer]
    if not ratios:
        return [*map(Entry, [*row, "", "", ""])]
    least, where = min(ratios)
    gaps = [1 - share for share in shares if share is not None]
    answer = f"up to {100 * float(max(gaps)):.2g}% short" if any(gaps) else "optimal" * bool(gaps)
    return [
        *map(Entry, [*row, f"{figure(geometric_mean(ratio for ratio, _ in ratios))}×"]),
        Entry(f"{figure(least)}×", where, "bad" * (least < 1)),
        Entry(answer, "self-reported")
        if answer and reported
        else Entry(answer or "self-reported" * reported),
    ]


def tables(records: Sequence[Record]) -> list[Table]:
    """One for real graphs, and then one for synthetic graphs."""
    columns = ["Graphs", "dsdbench", "Peer", "Geometric mean", "Worst case", "The peer's answer"]
    found = []
    for synthetic, name in ((False, "headline"), (True, "headline-synthetic")):
        met: dict[Match, list[Record]] = {}
        for record in records:
            if record.synthetic == synthetic and record.graph.part in _PARTS:
                for match in dict.fromkeys(_matches(record)):
                    met.setdefault(match, []).append(record)
        rows = [_row(match, own) for match, own in met.items()]
        notes = ["A graph on which either side failed or ran out of time is not counted."]
        notes *= any(" of " in row[0].text for row in rows)
        which = (
            "synthetic graphs"
            if synthetic
            else "real graphs"
            if records[0].graph.part
            else "graphs"
        )
        found.append(Table(name, f"Times faster than each peer, on {which}", columns, rows, notes))
    return [table for table in found if table.rows]
