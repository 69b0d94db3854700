"""Scoring groups against known ones, and planting rings to be found."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse

from dsdbench.errors import InputError
from dsdbench.files import StrPath
from dsdbench.graph.amounts import Amounts
from dsdbench.graph.build import build_graph
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.edges import Edges, Hyperedges, Sides, pack_pairs, unpack_pairs
from dsdbench.graph.labels import joined, label_objects
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.opening import opened, rows_in
from dsdbench.readers.sample import Column

# All as in the papers on protein complexes, so that scores compare with theirs.
LEAST, MATCH = 3, 0.2  # members of a group that counts; the overlap of two that match
MMR_FLOOR = 0.25  # an overlap up to this counts as none in the MMR, as ClusterONE scores it
USERS, ITEMS = 200, 100  # of a ring
STRENGTHS = 0.05, 0.1, 0.2, 0.4  # the chance that a ring's user is joined to each of its items
FIRST = 5  # groups that an analyst looks into

Group = frozenset[str]


class Scores(NamedTuple):
    groups: int
    precision: float  # the share of found groups that match a known one
    recall: float
    f: float
    mmr: float  # the weight of the best one-to-one matching, for each known group


class Match(NamedTuple):
    group: int  # found, from 1
    vertices: int
    known: str  # the name of the one that it overlaps most
    known_vertices: int
    shared: int
    overlap: float
    members: str


def read_groups(path: StrPath, labels: set[str]) -> list[tuple[str, Group]]:
    """Each after its name. They are one to a line, in GMT, or in a table that names them.

    `labels` are the graph's, which show the column of members.
    """
    hints, gmt, name = (
        Hints(hyperedges=True, missing=False, header=False),
        ".gmt" in Path(path).suffixes,
        0,
    )
    if not gmt:
        with opened(path, Request(Hints(columns=(1, 2), header=False))) as table:
            name, own = _as_table(table.sample.columns, labels)
        hints = replace(hints, **own)
    with opened(path, request := Request(hints)) as table:
        if not len(found := rows_in(table, request)):
            raise InputError("it lists no group")
        assert isinstance(found, Hyperedges) and found.lineage
        owners, rows = found.lineage.rows_of(np.arange(len(found)))
        firsts = rows[np.unique(owners, return_index=True)[1]]
        names = [f"group {i}" for i in range(1, len(found) + 1)]
        if name is not None:
            names = table.frame(np.sort(firsts)).iloc[:, name].astype(str)[firsts].tolist()
    members = np.array([*map(str, found.labels.tolist())], object)[found.members]
    return [*zip(names, map(frozenset, np.split(members, found.offsets[1:-1])), strict=True)]


def _as_table(columns: Sequence[Column], labels: set[str]) -> tuple[Any, dict[str, Any]]:
    """If one column holds most of the graph's labels: where the names are, and how to read it."""

    def held(cells: Sequence[str]) -> int:
        return sum(x in labels for cell in cells for x in re.split(r"\s*[;|,]\s*", cell))

    counts = {column: held(column.cells) for column in columns}
    members, names = max(columns, key=counts.__getitem__), [x for x in columns if not counts[x]]
    if not (names and all(names[0].cells) and 0 < sum(counts.values()) <= 2 * counts[members]):
        return None, {"format": "baskets"}
    listing = any(re.search("[;|,]", cell) for cell in members.cells)
    wanted = tuple(x.position + 1 for x in ((members,) if listing else (names[0], members)))
    name = next((x for x in names if x.wordy), names[0])  # and not an id before it
    return name.position, {"columns": wanted, "header": not held(members.cells[:1])}


def named(groups: Iterable[Any]) -> list[Group]:
    """Results or collections of labels, as the texts that a file has."""
    sets = [getattr(group, "vertices", group) for group in groups]
    if any(isinstance(group, str) or not np.iterable(group) for group in sets):
        raise InputError("it must return several groups, each a collection of labels")
    return [frozenset(map(str, group)) for group in sets]


def score(found: Sequence[Group], known: Sequence[Group]) -> Scores:
    """The overlap of two groups is |A ∩ B|² / (|A|·|B|). Small and repeated ones are dropped."""
    if not (found := [group for group in dict.fromkeys(found) if len(group) >= LEAST]):
        return Scores(0, 0, 0, 0, 0)
    overlap = _overlaps(found, known)
    precision, recall = ((overlap >= MATCH).any(axis).mean() for axis in (1, 0))
    overlap[overlap <= MMR_FLOOR] = 0
    matched = overlap[optimize.linear_sum_assignment(overlap, maximize=True)].sum()
    f = 2 * precision * recall / (precision + recall or 1)
    return Scores(len(found), precision, recall, f, matched / len(known))


def matches(found: Sequence[Group], known: Sequence[tuple[str, Group]]) -> list[Match]:
    """The best known match of each found group."""
    rows = []
    for i, overlap in enumerate(_overlaps(found, [group for _, group in known]) if found else ()):
        name, other = known[overlap.argmax()] if overlap.any() else ("", frozenset())
        sizes = len(found[i]), name, len(other), len(found[i] & other)
        rows.append(Match(i + 1, *sizes, round(overlap.max(), 4), "|".join(sorted(found[i]))))
    return rows


def _overlaps(found: Sequence[Group], known: Sequence[Group]) -> Any:
    number = {x: i for i, x in enumerate(frozenset().union(*found, *known))}

    def matrix(groups: Sequence[Group]) -> Any:
        members, starts = [number[x] for own in groups for x in own], [0, *map(len, groups)]
        entries = np.ones(len(members)), members, np.cumsum(starts)
        return sparse.csr_array(entries, (len(groups), len(number)))

    sizes = np.outer([*map(len, found)], [*map(len, known)])
    return (matrix(found) @ matrix(known).T).toarray() ** 2 / np.maximum(sizes, 1)


def planted(graph: Graph, strength: float, seed: int) -> Graph:
    """With a synthetic ring. For each edge of it, its user gets one to the item of a real row.

    Vertices are called u1, u2… and i1, i2… in a seeded order, so that no name gives the ring away.
    Its users are `ring_of`. Each new edge has the weight of a real one.
    """
    network, rng = network_of(graph), np.random.default_rng(seed)
    if not (graph.bipartite and network.sides and network.degree_sum) or network.costs:
        raise InputError("a ring is planted among edges of two sides, without costs: --bipartite")
    rows, left = network.edges(), network.sides.left
    users, items = (x.astype(np.int64) for x in unpack_pairs(rows.pairs))
    ring, bought = np.nonzero(rng.random((USERS, ITEMS)) < strength)
    like = rng.integers(len(users), size=2 * len(ring))
    users = np.concatenate([users + USERS, ring, ring])
    items = np.concatenate([items - left + ITEMS, bought, items[like[: len(ring)]] - left + ITEMS])
    first, low = label_objects(_names("u", left + USERS, seed))
    second, high = label_objects(_names("i", network.size - left + ITEMS, seed))
    weights: Amounts | None = (
        rows.weights and rows.weights[np.append(np.arange(len(rows.pairs)), like)]
    )
    pairs, sides = pack_pairs(low[users], high[items] + len(first)), Sides(len(first))
    edges = Edges(pairs, joined(first, second), weights, replace(sides, names=network.sides.names))
    return build_graph(edges, network.reading, 1)


def _names(letter: str, count: int, seed: int) -> list[Any]:
    return [f"{letter}{x + 1}" for x in np.random.default_rng(seed).permutation(count).tolist()]


def ring_of(graph: Graph, seed: int) -> Group:
    return frozenset(_names("u", len(graph.left), seed)[:USERS])  # type: ignore[arg-type]


def ring_scores(found: Sequence[Group], ring: Group) -> tuple[float, float]:
    """The F1 of the first group's users against the ring's, and the best of the first few."""
    users = [{x for x in group if x.startswith("u")} for group in found[:FIRST]]
    scores = [2 * len(own & ring) / (len(own) + len(ring)) for own in users] or [0]
    return scores[0], max(scores)
