"""Speed-ups over one contestant, graph by graph, as a paper would print them."""

from collections.abc import Sequence

import numpy as np

from dsdbench.bench.records import Record
from dsdbench.bench.report.comparison import accuracy, method_name, share, timing
from dsdbench.bench.report.figures import methods_of
from dsdbench.bench.report.headline import figure
from dsdbench.bench.report.table import Entry, Table

_DRAWS = 2000  # of the bootstrap: the ends of an interval then rest on fifty each

Pair = tuple[list[float], list[float]]  # the baseline's samples on a graph, and a contestant's


def speed_ups(records: Sequence[Record], baseline: str) -> Table:
    records = [record for record in records if baseline in record.methods]
    tasks = {record.entrant(baseline).task for record in records}
    rivals = {e.method for r in records for e in r.entrants if e.task in tasks} - {baseline}
    methods = [method for method in methods_of(records) if method in rivals]
    pairs = {method: [_pair(record, baseline, method) for record in records] for method in methods}
    rows = [
        [Entry(r.label), _time(r, baseline), *(_cell(r, m, pairs[m][i]) for m in methods)]
        for i, r in enumerate(records)
    ]
    summaries = [_summary(pairs[method]) for method in methods]
    for i, name in enumerate(("Geometric mean", "95% interval", "Worst")):
        rows.append([Entry(name), Entry(""), *(summary[i] for summary in summaries)])
    name = method_name(baseline)
    notes = [
        f"A speed-up is the median time of {name} over the contestant's, each on its fastest "
        "number of cores. A percentage is the mean density of those same calls, as a share of the "
        "optimum. The interval is a bootstrap over the graphs and over each one's samples."
    ]
    runs = ({e.run for e in r.entrants if e.method in (baseline, *methods)} for r in records)
    if any(len(own) > 1 for own in runs):
        notes.append("Some of these times are from different runs: race them in one to rely on it.")
    columns = ["Graph", f"{name} (ms)", *map(method_name, methods)]
    return Table("baseline", f"Speed-up over {name}", columns, rows, notes, footer=3)


def _pair(record: Record, baseline: str, method: str) -> Pair | None:
    first, second = timing(record, baseline), timing(record, method)
    return (first.samples, second.samples) if first and second else None


def _remark(record: Record, method: str) -> str:
    timed, reached = timing(record, method), accuracy(record, method)
    cores = [f"{timed.cores} cores"] if timed and timed.cores > 1 else []
    return ", ".join(
        cores + ([f"{share(reached, 1)}%"] if reached is not None and reached < 1 else [])
    )


def _time(record: Record, method: str) -> Entry:
    timed = timing(record, method)
    return Entry(figure(1e3 * timed.value), _remark(record, method)) if timed else Entry("no time")


def _ratio(pair: Pair) -> float:
    return float(np.median(pair[0]) / np.median(pair[1]))


def _cell(record: Record, method: str, pair: Pair | None) -> Entry:
    if pair:
        return Entry(f"{figure(_ratio(pair))}×", _remark(record, method))
    return Entry(failure.status if (failure := record.failure(method)) else "", tone="faint")


def _summary(found: list[Pair | None]) -> list[Entry]:
    if not (pairs := [*filter(None, found)]):
        return [Entry("")] * 3
    rng, ratios = np.random.default_rng(0), [*map(_ratio, pairs)]

    def medians(samples: list[float]) -> np.ndarray:
        return np.median(rng.choice(samples, (_DRAWS, len(samples))), axis=1)

    logs = np.log([medians(first) / medians(second) for first, second in pairs])
    drawn = np.take_along_axis(logs, rng.integers(len(pairs), size=logs.shape), axis=0)
    low, high = np.exp(np.quantile(drawn.mean(axis=0), (0.025, 0.975)))
    count = f"{len(pairs)} of {len(found)} graphs" if len(pairs) < len(found) else ""
    single = len(pairs) == 1 and min(map(len, pairs[0])) == 1
    return [
        Entry(f"{figure(np.exp(np.log(ratios).mean()))}×", count),
        Entry("too few samples" if single else f"{figure(low)} to {figure(high)}"),
        Entry(f"{figure(min(ratios))}×"),
    ]
