"""What the presets' tables show, and the targets that we hold ourselves to."""

from collections.abc import Sequence

from dsdbench.bench.records import Record
from dsdbench.bench.report.headline import fastest
from dsdbench.bench.report.scorecard import Column, Goal, Scorecard, Value, fill
from dsdbench.bench.report.table import Table


def _over(top: Value, bottom: Value, scale: float = 1) -> Value:
    def value(record: Record) -> float | None:
        above, below = top(record), bottom(record)
        return scale * above / below if above is not None and below else None

    return value


def _ms(*names: str) -> Value:
    return lambda record: 1e3 * best[0] if (best := fastest(record, *names)) else None


def _metric(metric: str, method: str = "") -> Value:
    return lambda record: record.value(metric, method)


def _alone(method: str) -> Value:
    return lambda record: (
        1e3 * rows[0].value if (rows := record.rows("time_solve", method)) else None
    )


def _memory(method: str) -> Value:
    """Of the graph and the call together."""
    extra = _metric("extra_bytes", method)
    return lambda record: (
        None if (x := extra(record)) is None else (x + record.graph.array_bytes) / 1e9
    )


def _time(method: str, each: Goal | None = None) -> Column:
    return Column(f"{method}, ms", _ms(method), each, method=method)


def _ratio(theirs: str, ours: str, each: float = 0, mean: float = 0) -> Column:
    goals = [Goal(least) if least else None for least in (each, mean)]
    return Column(f"{theirs} ÷ {ours}", _over(_ms(theirs), _ms(ours)), goals[0], goals[1], theirs)


def _gain(method: str, least: float = 0) -> Column:
    goal = Goal(least) if least else None
    return Column(f"{method}: gain from threads", _over(_alone(method), _ms(method)), goal)


def _serial(method: str, goal: Goal | None = None) -> Column:
    share = _over(_metric("serial_seconds", method), _alone(method), 1e5)
    return Column(f"{method}: serial %", share, goal)


def _times(column: Column, heading: str, most: float) -> Column:
    """A column as a multiple of the baseline's."""
    return Column(heading, column.value, Goal(most=most), against=lambda own, other: own / other)


def _extra(method: str) -> Column:
    return Column(
        f"{method}: extra B/edge", _over(_metric("extra_bytes", method), _metric("edges"))
    )


_KERNELS = ("exact", "bahmani", "cbds", "core-numbers")
_SERIAL = "The serial share is the time that one thread works alone, over the time on one thread."
_BYTES = _over(lambda record: record.graph.array_bytes, _metric("edges"))
_GB = Column("Graph and call, GB", _memory("exact"))
CARDS = (
    Scorecard(
        "exact",
        "exact",
        "The optimum on large real graphs",
        [
            _time("exact"),
            _ratio("ipc", "exact", 10, 25)._replace(exempt=("mdual", Goal(6))),
            *(_ratio(peer, "exact", 1) for peer in ("gbbs", "gbbs-greedy")),
            _ratio("gbbs", "bahmani"),
            _gain("exact", 1.4),
            _serial("exact", Goal(most=10)),
        ],
        f"GBBS's two programs approximate. The gain's target is for graphs where the flow takes "
        f"most of the time. {_SERIAL}",
    ),
    Scorecard(
        "small",
        "small",
        "The paper's small graphs",
        [
            *(_time("exact"), _ratio("ipc", "exact", 1), _ratio("gbbs", "bahmani", 1)),
            *(_time("cbds"), _ratio("pkc", "cbds", 1), _ratio("pkc", "core-numbers", 1)),
            _ratio("networkit-read", "read", 1),
        ],
    ),
    *(
        Scorecard(name, "weighted", title, [_time("exact"), ratio], synthetic=synthetic)
        for name, title, ratio, synthetic in (
            ("weighted", "Real weights", _ratio("ipc", "exact", 1), False),
            ("log-normal", "Synthetic log-normal weights", _ratio("ipc", "exact", mean=15), True),
        )
    ),
    Scorecard("directed", "directed", "Direction", [_time("exact"), _ratio("racd", "exact", 2)]),
    Scorecard(
        "decompose",
        "decompose",
        "The decomposition",
        [_time("decompose"), _ratio("exactdf", "decompose", 1, 3), _gain("decompose", 1.5)],
        "exactDF runs on all cores, at 1,000, 300, 100, 30 and 10 iterations in turn until it gets "
        "slower. Its best time counts.",
    ),
    Scorecard(
        "shapes",
        "shapes",
        "Awkward shapes",
        [
            _time("exact"),
            _ratio("ipc", "exact", 5),
            _times(_time("exact"), "÷ a tenth the size", 20),
        ],
        baselines=False,
    ),
    Scorecard(
        "stand-ins-peers",
        "stand-ins",
        "The three largest graphs",
        [
            *map(_time, _KERNELS),
            *(_ratio("ipc", "exact"), _ratio("gbbs", "bahmani"), _ratio("pkc", "core-numbers")),
        ],
        "A stand-in's densest part is planted, and pruning finds it at once.",
    ),
    Scorecard(
        "limits",
        "stand-ins",
        "Threads and memory on the three largest graphs",
        [make(method) for method in ("exact", "core-numbers") for make in (_gain, _serial, _extra)],
        _SERIAL,
    ),
    Scorecard(
        "start",
        "start",
        "A whole command",
        [_time("first-run", Goal(most=8000)), _time("later-run")],
    ),
    Scorecard(
        "reading",
        "reading",
        "Reading shuffled rows",
        [
            _time("read"),
            Column("Names ÷ numbers", _over(_ms("read-names"), _ms("read")), Goal(most=5)),
            _times(_time("read"), "Weights ÷ none", 2),
            _time("read-frame"),
            Column(
                "Names ÷ numbers", _over(_ms("read-frame-names"), _ms("read-frame")), Goal(most=5)
            ),
            _times(_time("read-frame"), "Weights ÷ none", 2),
            Column(
                "Weights' B/edge", _BYTES, Goal(most=16), against=lambda own, other: own - other
            ),
        ],
        "read takes a text file, and read-frame a DataFrame. The weights have three decimals.",
    ),
    Scorecard(
        "fista",
        "iterations",
        "Against NetworkX",
        [
            _time("fista@10"),
            _ratio("networkx@10", "fista@10", 100),
            _ratio("networkx@10", "backend"),
        ],
        'backend is NetworkX\'s own call with backend="dsdbench", conversion included.',
    ),
    Scorecard(
        "largest",
        "largest",
        "Direction and the decomposition at scale",
        [
            *(_time("exact"), _times(_time("exact"), "÷ undirected", 30)),
            *(_GB, _times(_GB, "÷ undirected", 2), _time("decompose")),
            Column(
                "Peak GB", _over(_metric("peakmem_solve", "decompose"), lambda _: 1e9), Goal(most=8)
            ),
        ],
    ),
)


def tables(records: Sequence[Record]) -> list[Table]:
    found = (fill(card, [r for r in records if r.graph.part == card.part]) for card in CARDS)
    return [table for table in found if table.rows]
