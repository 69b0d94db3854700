"""A call of every kind, and what a program can see in each answer."""

import pandas as pd

import dsdbench

ROWS = [(u, v, 1 + (u * v) % 3 / 2) for u in range(5) for v in range(u)]
ROWS += [(4, 5, 1), (5, 6, 2), (6, 7, 1), (7, 5, 0.5), (7, 8, 1)]
NAMED = [(f"v{u}", f"v{v}", w) for u, v, w in ROWS]
PAIRS = [row[:2] for row in NAMED]
WEIGHT, COST = {"weight": "weight"}, {"cost": {f"v{v}": 1 + v % 2 for v in range(9)}}
# The rows, how they are read, and what is asked.
QUESTIONS = {
    "plain": (PAIRS, {}, {}),
    "costs": (NAMED, WEIGHT | COST, {}),
    "direction": (NAMED, WEIGHT | {"directed": True}, {}),
    "sizes": (NAMED, WEIGHT, {"min_size": 2, "max_size": 3}),
    "at least": (PAIRS, {"bipartite": True}, {"min_size": 12}),
    "seeds": (NAMED, WEIGHT | COST, {"around": ["v7"], "hops": 2}),
    "cliques": (PAIRS, {}, {"clique": 3}),
}
SEEN = (
    *("algorithm", "density", "upper_bound", "optimal", "vertices", "left", "sources", "targets"),
    *("squared_density", "group", "seeds", "clique", "start", "end", "pair_share", "passes"),
)


def answers():
    made = {}
    for name, (rows, reading, asked) in QUESTIONS.items():
        made[name] = dsdbench.densest_subgraph(rows, **reading, **asked)
        if name not in ("direction", "seeds", "at least"):
            made[f"groups, {name}"] = dsdbench.dense_groups(rows, 3, **reading, **asked)
    made["no groups"] = dsdbench.dense_groups(PAIRS, 2, clique=6)
    made["local groups"] = dsdbench.dense_groups(PAIRS, 9, local=True)
    made["decomposition"] = dsdbench.decompose(NAMED, **WEIGHT, **COST)
    table = pd.DataFrame(NAMED, columns=["from", "to", "weight"])
    days = pd.date_range("2024-03-29", periods=len(table), freq="7h", tz="Europe/Berlin")
    for name, times, window, more in (
        ("dates", days, "2d", WEIGHT),
        ("numbers", range(len(table)), 6, {"step": 2.5, "bipartite": True}),
        ("sizes", range(len(table)), 8, {"max_size": 3}),
    ):
        found = dsdbench.timeline(table.assign(at=times), time="at", window=window, **more)
        made |= {f"timeline, {name}": found, f"window, {name}": found[1]}
    for name, rows, more in (
        ("weights", NAMED, {"weighted": True}),
        ("sides", PAIRS, {"bipartite": True, "repeats": "count"}),
    ):
        live = dsdbench.DynamicGraph(rows, **more)
        live.densest()
        live.remove_edges(rows[:2])
        made |= {f"live, {name}": live, f"moment, {name}": live.densest()}
        live.add_edges(rows[:1])
    return made


def contents(value):
    """As plain text. Looking also fills whatever the object keeps for the next look."""
    if isinstance(value, dsdbench.DynamicGraph):
        before = contents(value.densest())
        edge = ("v8", "v0", 9) if "weight" in value.densest().to_dataframe() else ("v8", "v0")
        value.add_edges([edge])
        after = contents(value.densest())
        value.remove_edges([edge])
        return [before, after]
    seen = [type(value).__name__, value.to_dataframe().to_csv()]
    if isinstance(value, dsdbench.Decomposition):
        return [*seen, repr(dict(value)), repr(value.levels)]
    seen.append(value.members().to_csv())
    if isinstance(value, dsdbench.Result):
        return [*seen, *(repr(getattr(value, name)) for name in SEEN)]
    return [*seen, *map(contents, value)]
