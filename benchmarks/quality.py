"""`make quality`: planted bursts, p-values on shuffled data, episodes, and samples of a stream."""

import itertools
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow.csv

import dsdbench as d
from benchmarks.records import arguments, seconds, store
from dsdbench.bench import known

Rows = Iterator[tuple[str, str]]
Files = dict[str, Path]
LOGS = "CollegeMsg", "email-Eu-core-temporal", "sx-mathoverflow"
SOCIAL = "Berkeley13", "cit-HepPh", "Oklahoma97", "soc-Slashdot0902", "ego-Twitter", "BioGRID"
KNOWN = dict.fromkeys(("dip", "krogan-core", "krogan-extended", "collins", "gavin"), "cyc2008") | {
    "dblp": "dblp"
}
RINGS = (8, 1, 1), (10, 1, 2), (20, 0.5, 7), (30, 0.3, 14), (40, 0.25, 30)  # size, chance, days
FOUND = 0.7  # the F1 from which a group is the ring
DAY, SHUFFLES, SEEDS = 86_400, 20, range(10, 12)
_PEAK = """
import dsdbench, re, sys
dsdbench.densest_subgraph(sys.argv[1], sample=100_000)
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def by_day(path: Path) -> pd.DataFrame:
    log = pd.read_csv(path, sep=" ", names=["source", "target", "time"], comment="#")
    return log.assign(time=log["time"] // DAY)


def _place(log: pd.DataFrame, kind: tuple[int, float, int], seed: int) -> int:
    """Of a synthetic ring among the first five bursts, or 6."""
    size, chance, days = kind
    rng = np.random.default_rng([seed, size])
    ring = rng.choice(np.unique(log[["source", "target"]]), size, replace=False).tolist()
    start, pairs = rng.choice(log["time"]), itertools.combinations(ring, 2)
    rows = [(u, v, start + rng.integers(days)) for u, v in pairs if rng.random() < chance]
    found = d.bursts(pd.concat([log, pd.DataFrame(rows, columns=log.columns)]), 5, time="time")
    scores = [2 * len({*ring} & {*x.vertices}) / (size + len(x.vertices)) for x in found]
    return next((i for i, score in enumerate(scores, 1) if score >= FOUND), 6)


def planted_bursts(files: Files) -> Rows:
    logs = [by_day(files[name]) for name in LOGS]
    places = np.array([_place(log, x, seed) for seed in SEEDS for log in logs for x in RINGS])
    counts = f"{sum(places == 1)} and {sum(places <= 3)} of {len(places)}"
    yield "Synthetic rings that are the first burst, and among the first three", counts
    yield (
        "Five bursts of sx-mathoverflow",
        f"{seconds(partial(d.bursts, logs[2], time='time')):.2f} s",
    )


def _alarming(found: Any) -> bool:
    return any(x.p_value < 0.05 for x in found)


def shuffled(files: Files) -> Rows:
    alarms = []
    for name, seed in itertools.product(LOGS[:2], range(SHUFFLES)):
        log = by_day(files[name])
        log["time"] = np.random.default_rng(seed).permutation(log["time"])
        alarms.append(_alarming(d.bursts(log, time="time")))
    yield (
        "Logs with shuffled times that have a burst with p < 0.05",
        f"{sum(alarms)} of {len(alarms)}",
    )
    real, alarms = nx.Graph(by_day(files[LOGS[0]])[["source", "target"]].to_numpy().tolist()), []
    for seed in range(SHUFFLES):
        edges = len(real.edges)
        graph = nx.double_edge_swap(real, 2 * edges, 20 * edges, seed)
        for how in ("overlap", "rarity"):
            found = d.dense_groups(graph, 5, reweight=how, refine=True)
            alarms.append(_alarming(found))
    yield (
        "Rewired graphs that have a refined group with p < 0.05",
        f"{sum(alarms)} of {len(alarms)}",
    )


def episodes(files: Files) -> Rows:
    for name in LOGS[::2]:
        found: list[Any] = []
        ask = partial(d.episodes, by_day(files[name]), 5, time="time", step=1)
        spent = seconds(lambda: found.append(ask()))  # noqa: B023
        total = float(sum(x.density for x in found[0]))
        yield f"Five episodes of {name}, by day", f"a sum of {total:.6f}, in {spent:.2f} s"


def samples(files: Files) -> Rows:
    graphs = [d.read_graph(files[name]) for name in SOCIAL]
    for part, word in (4, "a quarter"), (10, "a tenth"):
        found = [d.densest_subgraph(x, sample=x.num_edges // part) for x in graphs]
        true = [graph.density(x.vertices) for graph, x in zip(graphs, found, strict=True)]
        near = [float(x / d.densest_subgraph(g).density) for g, x in zip(graphs, true, strict=True)]
        held = sum(abs(x.density - own) <= x.margin for x, own in zip(found, true, strict=True))
        yield (
            f"The share of the optimum that {word} of the edges finds, on {len(graphs)} "
            "social graphs",
            f"{min(near):.2f} to {max(near):.2f}; the margin holds for {held}",
        )
    peaks = []
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        for rows in (2_000_000, 20_000_000):
            pairs = np.random.default_rng(0).integers(0, 50_000, (rows, 2))
            pyarrow.csv.write_csv(pyarrow.table([*pairs.T], ["source", "target"]), file.name)
            peaks.append(
                int(subprocess.check_output([sys.executable, "-c", _PEAK, file.name])) >> 10
            )
    yield (
        "Peak memory of one pass over 2 and 20 million synthetic rows",
        "{} and {} MiB".format(*peaks),
    )


def planted_reviews(files: Files) -> Rows:
    scores = []
    for name in ("yelpchi", "lastfm-2k", "wiki-Vote", "soc-Epinions1"):
        graph = d.read_graph(files[name], bipartite=True, columns=(1, 2))
        for strength in known.STRENGTHS:
            own = known.planted(graph, strength, 0)
            found = known.named(d.dense_groups(own, 5, reweight="rarity", refine=True))
            scores.append(known.ring_scores(found, known.ring_of(own, 0)))
    yield (
        "The F1 of synthetic rings of reviewers on four graphs, first and best of five "
        "refined groups",
        "{:.2f} and {:.2f}".format(*np.mean(scores, axis=0)),
    )


def planted_payments(_: Files) -> Rows:
    for millions, seeds in (2, range(8)), (20, range(2)):
        first = []
        for rng in map(np.random.default_rng, seeds):
            ring = sorted(rng.choice(70_000, 30, replace=False).tolist())
            noise = (70_000 * rng.random((millions * 10**6, 2)) ** 3).astype(int)
            rows = np.vstack([noise, [*itertools.combinations(ring, 2)]])
            found = d.dense_groups(rows, 5, reweight="rarity", refine=True)
            first.append([x.vertices for x in found[:1]] == [ring])
        yield (
            f"A ring of 30 is the first refined group among {millions} million synthetic rows",
            f"{sum(first)} of {len(first)}",
        )


def complexes(files: Files) -> Iterator[dict[str, Any]]:
    for name, groups in KNOWN.items():
        if name in files:
            graph = d.read_graph(files[name], columns=(1, 2), reweight="overlap")
            labels = {*map(str, graph.labels.tolist())}
            true = [x for _, x in known.read_groups(files[f"{groups}.groups"], labels)]
            row = {"Graph": name}
            for title, refine in ("F, MMR with overlap alone", False), ("And refined", True):
                score = known.score(known.named(d.dense_groups(graph, None, refine=refine)), true)
                row[title] = f"{score.f:.3f}, {score.mmr:.3f}"
            yield row


if __name__ == "__main__":
    paths, asked = arguments(__doc__)
    for measure in (planted_bursts, planted_reviews, planted_payments, shuffled, episodes, samples):
        if any(part in measure.__name__ for part in asked):
            store("quality", ({"measure": x, "found": y} for x, y in measure(paths)), ["measure"])
    if any(part in "complexes" for part in asked):
        store("known", complexes(paths), ["Graph"])
