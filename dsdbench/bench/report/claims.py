"""A verdict on each of the paper's claims, from the records of real graphs alone."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np

from dsdbench.bench.contestants.registry import EPSILONS
from dsdbench.bench.records import REPEATS, ROUNDS, Measured, Record
from dsdbench.bench.report.comparison import method_name, timing
from dsdbench.bench.report.headline import figure
from dsdbench.bench.report.table import Entry, Table
from dsdbench.datasets.catalogue import CATALOGUE

HOLDS, IN_PART, FAILS, UNTESTED = "holds", "holds in part", "does not hold", "not tested here"
_TONES = {HOLDS: "good", IN_PART: "", FAILS: "bad", UNTESTED: "faint"}
_BAHMANI = [f"bahmani@{epsilon}" for epsilon in EPSILONS]
_PARALLEL = {"bahmani@0.05": "P-Bahmani", "cbds": "CBDS-P"}
_TWO_APPROXIMATIONS = {
    "densest-core": "the densest core",
    "bahmani@0": "P-Bahmani at ε = 0",
    "charikar": "Charikar's peeling",
}
_NOISE = 1.1  # two medians that are closer than this often swap places on a shared machine
_MUST_APPROXIMATE = (
    10  # times an approximation's time: from here on, few would wait for the optimum
)
_PAPER_CORES = 64
_RESAMPLES = 2000


class Claim(NamedTuple):
    text: str
    verdict: str
    figures: str
    evidence: str  # the name of a table
    reach: str = ""  # of the verdict, where the claim itself goes further


def _verdict(held: int, tested: int) -> str:
    return UNTESTED if not tested else HOLDS if held == tested else IN_PART if held else FAILS


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _densities(records: Sequence[Record], *methods: str) -> dict[str, list[Fraction]]:
    """By graph, where all were measured."""
    found = {
        r.label: [r.score(method).density or Fraction(0) for method in methods] for r in records
    }
    return {label: own for label, own in found.items() if all(own)}


def _times(records: Sequence[Record], *methods: str) -> dict[str, list[float]]:
    found = {r.label: [x.value for m in methods if (x := timing(r, m))] for r in records}
    return {label: own for label, own in found.items() if len(own) == len(methods)}


def _within_factor(records: Sequence[Record]) -> Claim:
    runs = [
        (own[0] / own[1], 2 + 2 * Fraction(epsilon), label, epsilon)
        for epsilon, method in zip(EPSILONS, _BAHMANI, strict=True)
        for label, own in _densities(records, "exact", method).items()
    ]
    held, figures = sum(ratio <= factor for ratio, factor, *_ in runs), ""
    if runs:
        ratio, factor, label, epsilon = max(runs, key=lambda run: run[0] / run[1])
        figures = (
            f"In {held} of {len(runs)} runs. The nearest to its limit is {float(ratio):.3f} of "
            f"{float(factor):g}, on {label} at ε = {epsilon}."
        )
    verdict = FAILS if held < len(runs) else _verdict(held, len(runs))  # it is a guarantee
    return Claim("P-Bahmani stays within its factor of 2 + 2ε", verdict, figures, "densities")


def _more_accurate(records: Sequence[Record]) -> Claim:
    found = _densities(records, *_BAHMANI)
    steady = [label for label, own in found.items() if own == sorted(own, reverse=True)]
    figures = f"On {len(steady)} of {len(found)} graphs, density never rises with ε."
    if reversed_ := [label for label, own in found.items() if own[-1] > own[0]]:
        figures += f" ε = {EPSILONS[-1]} beats ε = {EPSILONS[0]} on {_listed(reversed_)}."
    verdict = _verdict(len(steady), len(found))
    return Claim("A smaller ε is more accurate", verdict, figures * bool(found), "densities")


def _slower(records: Sequence[Record]) -> Claim:
    ratios = [own[0] / own[1] for own in _times(records, _BAHMANI[0], _BAHMANI[-1]).values()]
    held, figures = sum(ratio > _NOISE for ratio in ratios), ""
    if ratios:
        figures = (
            f"ε = {EPSILONS[0]} takes {figure(geometric_mean(ratios))} times as long as "
            f"ε = {EPSILONS[-1]}, and over a tenth longer on {held} of {len(ratios)} graphs."
        )
    return Claim("A smaller ε is slower", _verdict(held, len(ratios)), figures, "accuracy")


def _cbds(records: Sequence[Record]) -> Claim:
    sentences, wins, losses = [], 0, 0
    for method, name in _TWO_APPROXIMATIONS.items():
        if found := _densities(records, "cbds", method):
            won = sum(ours > theirs for ours, theirs in found.values())
            lost = [label for label, (ours, theirs) in found.items() if ours < theirs]
            loss = f"loses on {_listed(lost)}" if lost else "never loses"
            sentences.append(f"It beats {name} on {won} of {len(found)} graphs, and {loss}.")
            wins, losses = wins + won, losses + len(lost)
    verdict = _verdict(wins, wins + losses or bool(sentences))
    text = "CBDS-P is more accurate than the 2-approximations"
    return Claim(text, verdict, " ".join(sentences), "densities")


class _Gain(NamedTuple):
    """Of more cores over fewer, with its 95% interval."""

    record: Record
    method: str
    cores: tuple[int, int]
    value: float
    low: float
    high: float


def _gain(record: Record, method: str, fewer: Measured, more: Measured) -> _Gain:
    """The interval is from resampling rounds, since the calls of one share the machine's mood."""
    times = [np.array(x.samples or [x.value]) for x in (fewer, more)]
    calls = min(map(len, times))
    rounds = max(min(calls, ROUNDS), calls // REPEATS)
    first, second = (np.array([*map(np.median, np.array_split(x, rounds))]) for x in times)
    drawn = np.random.default_rng(0).integers(rounds, size=(_RESAMPLES, rounds))
    ratios = np.median(first[drawn], axis=1) / np.median(second[drawn], axis=1)
    low, high = np.quantile(ratios, (0.025, 0.975))
    gain = fewer.value / more.value  # beyond those only if some rounds have more calls than others
    return _Gain(record, method, (fewer.cores, more.cores), gain, min(low, gain), max(high, gain))


def _gains(records: Sequence[Record]) -> list[_Gain]:
    return [
        _gain(r, m, *pair) for r in records for m in _PARALLEL for pair in pairwise(r.scaling(m))
    ]


def _scaling(records: Sequence[Record]) -> Claim:
    gains, sentences = _gains(records), []
    for method, cores in dict.fromkeys((x.method, x.cores) for x in gains):
        own = [x for x in gains if (x.method, x.cores) == (method, cores)]
        values = [x.value for x in own]
        sentences.append(
            f"From {cores[0]} to {cores[1]} cores, {_PARALLEL[method]} gains "
            f"{figure(geometric_mean(values))}× ({figure(min(values))} to {figure(max(values))}), "
            f"beyond noise on {sum(x.low > 1 for x in own)} of {len(own)} graphs."
        )
    most = max((x.cores[1] for x in gains), default=1)
    if most < _PAPER_CORES:
        sentences.append(f"The paper goes to {_PAPER_CORES} cores, and this run to {most}.")
    verdict = _verdict(sum(x.low > 1 for x in gains), len(gains))
    return Claim("Both scale with cores", verdict, " ".join(sentences), "gains")


def _flows(records: Sequence[Record]) -> Claim:
    parts, dearest = [], dict[str, float]()
    for method, name in (_PARALLEL | {"charikar": _TWO_APPROXIMATIONS["charikar"]}).items():
        if costs := {x: own[0] / own[1] for x, own in _times(records, "exact", method).items()}:
            mean, most = geometric_mean(costs.values()), max(costs.values())
            parts.append(f"{figure(mean)} times as long as {name} (at most {figure(most)})")
            dearest |= {x: max(cost, dearest.get(x, 0)) for x, cost in costs.items()}
    held = sum(cost >= _MUST_APPROXIMATE for cost in dearest.values())
    figures = (
        f"Our tuned flow takes {_listed(parts)}. It takes {_MUST_APPROXIMATE} times as "
        f"long as the quickest of them on {held} of {len(dearest)} graphs."
    )
    if plain := [own[0] / own[1] for own in _times(records, "goldberg", "exact").values()]:
        figures += (
            f" A plain flow through NetworkX takes {figure(min(plain))} to {figure(max(plain))} "
            "times as long as ours."
        )
    if 2 * held < len(dearest):  # an exception or two is no necessity
        held = 0
    text = "Flows scale poorly, so one must approximate"
    if not parts:
        return Claim(text, UNTESTED, "", "accuracy")
    reach = f"for our tuned flow, {_scope([x for x in records if x.label in dearest])}"
    return Claim(text, _verdict(held, len(dearest)), figures, "accuracy", reach)


def _scope(records: Sequence[Record]) -> str:
    known = [CATALOGUE.get(record.name) for record in records]
    if not known or not all(known):
        return "on those graphs alone"
    most = max(x.content[0] if x.content else x.rows for x in known if x)
    return f"on graphs of up to {most:,} edges"


def judge(records: Sequence[Record]) -> list[Claim]:
    real = [record for record in records if not record.synthetic]
    return [x(real) for x in (_within_factor, _more_accurate, _slower, _cbds, _scaling, _flows)]


def verdicts(records: Sequence[Record]) -> Table:
    rows = [
        [
            Entry(x.text),
            Entry(x.verdict, x.reach, _TONES[x.verdict]),
            Entry(x.figures, link=x.evidence),
        ]
        for x in judge(records)
    ]
    real = [record for record in records if not record.synthetic]
    note = (
        f"Each verdict is computed from the stored records of the {len(real)} real graphs, read as "
        f"simple graphs. It is about dsdbench's own code, {_scope(real)}, and says nothing of "
        "larger ones or of the authors' code. Means are geometric, and P-Bahmani has ε = 0.05 "
        "unless it says."
    )
    return Table("claims", "Does the paper hold?", ["Claim", "Verdict", "Figures"], rows, [note])


def gains(records: Sequence[Record]) -> Table:
    rows = [
        [
            x.record.label,
            method_name(x.method),
            "{} to {}".format(*x.cores),
            f"{x.value:.2f}×",
            f"{x.low:.2f} to {x.high:.2f}",
        ]
        for x in _gains(records)
    ]
    note = (
        "A gain is a ratio of median times. Its interval is from resampling the rounds of one run."
    )
    columns = ["Graph", "Algorithm", "Cores", "Gain", "95% interval"]
    return Table("gains", "What each core gains", columns, [[*map(Entry, x)] for x in rows], [note])
