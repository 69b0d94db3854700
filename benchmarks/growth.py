"""`make growth`: what ten times the edges cost, for every question on every synthetic shape.

Each call runs in a process of its own, which is ended at the time limit.
"""

import argparse
import logging
import multiprocessing
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import dsdbench
from dsdbench.bench.gauges import watch_memory
from dsdbench.bench.shapes import SHAPES
from dsdbench.kernels.jit import LOADED

Run = Callable[[], Any]
MOST = 15  # times the time or the memory, for ten times the edges
SECONDS, BYTES = 0.05, 20e6  # a smaller call counts as this much, since noise would rule its ratio
_COMPILING = 20  # seconds beyond the limit, for the kernels that only a large graph meets


def _change(table: Any) -> Run:
    graph = dsdbench.DynamicGraph(table)
    graph.densest()

    def run() -> None:
        for edge in table[:5].itertuples(index=False):
            for change in (graph.remove_edges, graph.add_edges):
                change([edge])
                graph.densest()

    return run


def _windows(table: Any, **asked: Any) -> Run:
    timed = table.assign(at=np.arange(len(table)) * 1000 // len(table))
    return lambda: dsdbench.timeline(timed, time="at", window=300, step=10, **asked)


def _hyperedges(table: Any) -> Run:
    """Each edge gains the first end of the next, and a weight."""
    weights = np.random.default_rng(0).integers(1, 100, len(table))
    rows = table.assign(third=np.roll(table["source"], -1), weight=weights)
    graph = dsdbench.as_graph(rows, hyperedges=True, columns=[*rows][:3], weight="weight")
    return lambda: dsdbench.densest_subgraph(graph)


def _on_graph(ask: Callable[[Any, int], Any], **reading: Any) -> Callable[[Any], Run]:
    def prepare(table: Any) -> Run:
        graph = dsdbench.as_graph(table, **reading)
        return lambda: ask(graph, graph.num_vertices)

    return prepare


solve, groups = dsdbench.densest_subgraph, dsdbench.dense_groups
QUESTIONS: dict[str, Callable[[Any], Run]] = {
    "exact": _on_graph(lambda g, n: solve(g)),
    "directed": _on_graph(lambda g, n: solve(g), directed=True),
    "max_size=n/2": _on_graph(lambda g, n: solve(g, max_size=n // 2)),
    "min_size=0.9n": _on_graph(lambda g, n: solve(g, min_size=n * 9 // 10)),
    "hops=10**9": _on_graph(lambda g, n: solve(g, around=g.labels[:1], hops=10**9)),
    "all groups": _on_graph(lambda g, n: groups(g, None)),
    "groups of 20": _on_graph(lambda g, n: groups(g, 20, max_size=20)),
    "decompose": _on_graph(lambda g, n: dsdbench.decompose(g)),
    "clique=4": _on_graph(lambda g, n: solve(g, clique=4)),
    "quasi_clique": _on_graph(lambda g, n: solve(g, quasi_clique=1 / 3)),
    "20 quasi-cliques": _on_graph(lambda g, n: groups(g, 20, quasi_clique=1 / 3)),
    "weighted hyperedges": _hyperedges,
    "changes": _change,
    "timeline": _windows,
    "timeline, max_size": lambda table: _windows(table, max_size=20),
}


def _call(question: str, shape: str, edges: int) -> tuple[float, int, bool]:
    first, second = SHAPES[shape](edges, np.random.default_rng(0))
    run = QUESTIONS[question](pd.DataFrame({"source": first, "target": second}))
    known, peak, began = len(LOADED), watch_memory(), time.perf_counter()
    run()
    return time.perf_counter() - began, peak() or 0, len(LOADED) > known


def _warm(pool: Any, call: tuple[str, str, int], limit: float) -> tuple[float, int]:
    """A call that had to load or compile a kernel is made again."""
    spent, peak, loaded = pool.apply_async(_call, call).get(limit + _COMPILING)
    return pool.apply_async(_call, call).get(limit)[:2] if loaded else (spent, peak)


def _cell(question: str, shape: str, edges: int, limit: float) -> str:
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            small, large = (_warm(pool, (question, shape, x), limit) for x in (edges, 10 * edges))
        except multiprocessing.TimeoutError:
            return f"**over {limit:g} s**"
    ratios = (b / max(a, least) for a, b, least in zip(small, large, (SECONDS, BYTES), strict=True))
    marked = (f"**{x:.0f}×**" if x > MOST else f"{x:.0f}×" for x in ratios)
    return "{:.2f} s, {}, {}".format(large[0], *marked)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=30_000, help="of the smaller graph")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--shape", action="append", choices=SHAPES)
    parser.add_argument("--question", action="append", choices=QUESTIONS)
    args = parser.parse_args()
    logging.disable(logging.WARNING)  # notes on reading
    print(f"Seconds at {10 * args.edges:,} edges, and the growth of time and of memory\n")
    print("| Question | Synthetic shape | Cost |\n|---|---|---|")
    for question in args.question or QUESTIONS:
        _call(question, "uniform random", 5000)  # so that no fork loads these again
        for shape in args.shape or SHAPES:
            cell = _cell(question, shape, args.edges, args.time_limit)
            print(f"| {question} | {shape} | {cell} |", flush=True)


if __name__ == "__main__":
    main()
