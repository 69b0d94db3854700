"""The presets' tables: how many times faster we are than each peer, and what threads gain."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import geometric_mean, median

from dsdbench.bench.contestants.registry import split
from dsdbench.bench.records import UNSUPPORTED, Record
from dsdbench.bench.report.comparison import method_name, said, shares, timing, warnings
from dsdbench.bench.report.table import Entry, Table

# A peer meets the first of ours for its problem. These meet their own kind of algorithm too.
_ALIKE = {"gbbs": "bahmani@0.05", "pkc": "cbds"}
_FRONT_PAGE = {  # a family and a peer, in words
    ("social", "ipc2"): ("social and web graphs", "Hochbaum's exact solver, IPC 2"),
    ("roads", "ipc2"): ("road networks", "IPC 2"),
    ("meshes", "ipc2"): ("meshes", "IPC 2"),
    ("weighted", "ipc2"): ("graphs with weights", "IPC 2"),
    ("directed", "racd"): ("directed graphs", "RACD, an approximation"),
    ("cliques", "kclistpp"): ("searches by triangles or 4-cliques", "kClist++, which is exact"),
}
_TIMED_PARTS = ("start", "reading", "largest")


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")


def _family(record: Record) -> str:
    name = record.graph.family or record.graph.part
    return f"synthetic {name}" if record.synthetic else name


def _meetings(record: Record) -> Iterator[tuple[str, str]]:
    """Each method of ours, and the peer that it is compared with."""
    first = {entrant.task: entrant.method for entrant in record.entrants[::-1] if entrant.ours}
    for method, problem, ours, *_ in record.entrants:
        failure = record.failure(method)
        if not ours and problem in first and not (failure and failure.status == UNSUPPORTED):
            rivals = first[problem], _ALIKE.get(method)
            yield from ((rival, method) for rival in rivals if rival in record.methods and rival)


def _mean_and_worst(ratios: Sequence[tuple[float, str]]) -> list[Entry]:
    if not ratios:
        return [Entry(""), Entry("")]
    least, where = min(ratios)
    mean = geometric_mean(ratio for ratio, _ in ratios)
    return [
        Entry(f"{figure(mean)}×"),
        Entry(f"{figure(least)}×", where, ("bad" if least < 1 else "")),
    ]


def _quality(races: Sequence[tuple[Record, str]]) -> Entry:
    gaps = [1 - share for race in races for share in shares(*race, timing(*race))]
    remark = "self-reported" if any(said(*race) for race in races) else ""
    if not gaps:
        return Entry(remark)
    return Entry(f"up to {100 * float(max(gaps)):.2g}% short" if any(gaps) else "optimal", remark)


def ratios(records: Sequence[Record]) -> Table:
    met: dict[tuple[str, str, str], dict[str, tuple[Record, str]]] = defaultdict(dict)
    for record in sorted(records, key=lambda record: record.synthetic):
        for ours, peer in _meetings(record):
            races = met[_family(record), ours, split(peer)[0]]
            if record.name not in races or _seconds(record, peer) < _seconds(*races[record.name]):
                races[record.name] = record, peer
    rows = []
    for (family, ours, peer), races in met.items():
        timed = [(r, m) for r, m in races.values() if timing(r, m) and timing(r, ours)]
        count = f"{len(timed)} of {len(races)}" if len(timed) < len(races) else str(len(timed))
        found = [(_seconds(r, m) / _seconds(r, ours), r.label) for r, m in timed]
        names = map(Entry, (family, count, method_name(ours), peer))
        rows.append([*names, *_mean_and_worst(found), _quality(timed)])
    columns = [
        "Family",
        "Graphs",
        "dsdbench",
        "Peer",
        "Geometric mean",
        "Worst",
        "The peer's answer",
    ]
    notes = ["A graph on which either side failed or ran out of time is not counted."]
    notes = notes if any(" of " in row[1].text for row in rows) else []
    notes += warnings(records)
    return Table("ratios", "Times faster than each peer", columns, rows, notes)


def _seconds(record: Record, method: str) -> float:
    return timed.value if (timed := timing(record, method)) else float("inf")


def headline(records: Sequence[Record]) -> Table:
    """Real graphs, against the best peer for each problem."""
    full = ratios([record for record in records if not record.synthetic])
    found = {(row[0].text, row[3].text): row for row in full.rows}
    rows = [
        [Entry(f"{found[key][1].text} {graphs}"), Entry(peer), *found[key][4:6]]
        for key, (graphs, peer) in _FRONT_PAGE.items()
        if key in found
    ]
    return Table("headline", "In short", ["On", "Against", *full.columns[4:6]], rows)


def _is_of_a_family(record: Record) -> bool:
    return record.graph.family != record.graph.part or record.graph.part == "cliques"


def threads(records: Sequence[Record]) -> Table:
    runs: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for record in records:
        for method, _, ours, *_ in record.entrants:
            if ours and _is_of_a_family(record) and record.scaling(method):
                runs[_family(record), method].append(record)
    rows = []
    for (family, method), own in runs.items():
        alone = [record.times(method)[0].value for record in own]
        gains = [(t / _seconds(r, method), r.label) for t, r in zip(alone, own, strict=True)]
        serial = [r.value("serial_seconds", method) for r in own]
        shares = [x / t for x, t in zip(serial, alone, strict=True) if x is not None]
        share = f"{median(shares):.0%}" if shares else ""
        names = family, method_name(method), figure(1e3 * median(_seconds(r, method) for r in own))
        rows.append([*map(Entry, names), *_mean_and_worst(gains), Entry(share)])
    columns = ["Family", "dsdbench", "Median ms", "Mean gain", "Least gain", "Serial share"]
    note = "The serial share is the time that one thread works alone, over the time on one thread."
    return Table("threads", "All cores against one", columns, rows, [note])


def times(records: Sequence[Record]) -> Table:
    rows = [
        [Entry(record.label), Entry(method), Entry(figure(1e3 * timed.value))]
        for record in records
        for method in record.methods
        if record.graph.part in _TIMED_PARTS and (timed := timing(record, method))
    ]
    return Table("times", "Starting, reading and the largest graphs", ["Graph", "Call", "ms"], rows)


def tables(records: Sequence[Record]) -> list[Table]:
    made = (make(records) for make in (headline, ratios, threads, times))
    return [table for table in made if table.rows]
