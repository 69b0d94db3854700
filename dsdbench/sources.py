"""From whatever a caller names (a file, a dataset or an object) to its graph, or to its rows."""

import glob
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from dsdbench.datasets import catalogue
from dsdbench.errors import InputError, MissingFile
from dsdbench.graph.build import build_graph, relabelled
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.edges import Edges, Hyperedges
from dsdbench.graph.provenance import Provenance
from dsdbench.options import check_threads
from dsdbench.question import Question
from dsdbench.readers.hints import Hints, Request
from dsdbench.readers.paths import paths_of, source_path
from dsdbench.spelling import option

_SWITCHES = "directed", "hyperedges"  # which the command line gives as False, and never as None


class Scattered(NamedTuple):
    """Files that the workers of a cluster are to read."""

    files: Any  # a path, a folder, a pattern, or a list of those


def is_spread(source: Any) -> bool:
    return isinstance(source, Scattered) or type(source).__module__.startswith(
        ("dask.", "dask_expr.")
    )


def dataset_named(source: Any) -> str | None:
    """The dataset that a source means. A file of that name comes first."""
    if not isinstance(source, str) or os.path.isfile(source) or source == "-":
        return None
    dataset = catalogue.find(source)
    if dataset is None and not (os.path.exists(source) or glob.has_magic(source)):
        raise MissingFile(
            f"{source}: no such file, nor a dataset (`dsdbench datasets` lists those)"
        )
    return dataset


def open_graph(source: Any, hints: Hints) -> Graph:
    """Its notes say what was decided, and are for the caller to pass on."""
    threads = check_threads(hints.threads)
    if isinstance(source, Graph):
        _check_same(source, hints)
        graph = source
    elif dataset := dataset_named(source):
        graph = open_dataset(dataset, hints)
    else:
        edges, notes, provenance = read_rows(source, hints)
        graph = build_graph(edges, hints.reading, threads, tuple(notes))
        graph = Graph(replace(network_of(graph), provenance=provenance))
    graph = with_reweighting(graph, hints.reweight, threads)
    if hints.cost is None:
        return graph
    Question.of().check(*network_of(graph).words, "cost")
    from dsdbench.readers.costs import add_costs

    network = network_of(add_costs(graph, hints.cost, source, hints.decimal))
    files = (*network.provenance.files, *files_of(hints.cost))
    return Graph(replace(network, provenance=network.provenance._replace(files=files)))


def with_reweighting(graph: Graph, how: str | None, threads: int) -> Graph:
    if how is None or how == (network := network_of(graph)).reweight:
        return graph
    from dsdbench.graph.reweight import reweighted

    Question.of().check(*network.words, "reweight")
    check_reweighting(how, graph.bipartite)
    return Graph(reweighted(network, how, threads))


def check_reweighting(how: str | None, two_sided: bool) -> None:
    if how == "overlap" and two_sided:
        raise InputError(
            f"on two sides no edge's ends share a neighbour: use {option('reweight', 'rarity')}"
        )


def files_of(*sources: Any) -> tuple[str, ...]:
    """The paths of those that are files, or stand for some."""
    paths = (x for y in sources for x in paths_of(y.files if isinstance(y, Scattered) else y))
    return tuple("/dev/stdin" if path == "-" else os.path.abspath(path) for path in paths)


def read_rows(source: Any, hints: Hints) -> tuple[Edges | Hyperedges, list[str], Provenance]:
    """Those of a file or an object, what was decided about them, and where they are from."""
    from dsdbench.readers import opening
    from dsdbench.readers.again import Again

    Question.of().check(*hints.words)
    title, files = os.path.basename(source_path(source).rstrip("/")), files_of(source)
    again = Again(opening.steady(source), hints)
    edges = again.first_time(request := Request(hints, check_threads(hints.threads)))
    return (
        edges,
        request.notes,
        Provenance(title, str(hints.weight), files, edges.lineage and again),
    )


def open_dataset(name: str, hints: Hints) -> Graph:
    from dsdbench.datasets.cache import load

    name, weight = catalogue.canonical(name), hints.weight
    if hints.bipartite:
        raise InputError(
            f"the dataset {name} has no two sides: leave out {option('bipartite', True)}"
        )
    if hints.hyperedges:
        raise InputError(
            f"the dataset {name} has no hyperedges: leave out {option('hyperedges', True)}"
        )
    network = network_of(load(name, hints.reading, None if weight is None else str(weight)))
    notes = [f"{option(x)} has no effect on the dataset {name}" for x in hints.layout]
    return Graph(
        replace(network, notes=(*notes, *network.notes), provenance=Provenance(name, str(weight)))
    )


def _check_same(graph: Graph, hints: Hints) -> None:
    weighted = None if hints.weight is None else True
    asked: tuple[Any, ...] = hints.loops, hints.repeats, hints.bipartite, hints.directed, weighted
    asked += (hints.hyperedges or None,)
    own: tuple[Any, ...] = (
        graph.loops,
        graph.repeats,
        graph.bipartite,
        graph.directed,
        graph.weighted,
    )
    own += ("hyperedges" in network_of(graph).words,)
    if hints.layout or any(x not in (None, y) for x, y in zip(asked, own, strict=True)):
        raise InputError(
            "a Graph is already read: give loops, repeats, columns, weight, bipartite and "
            "directed to its reader"
        )


def open_certified(source: Any, proof: Mapping[str, Any], hints: Hints) -> Graph:
    """Read as a certificate says, except where the caller says otherwise."""
    if not isinstance(source, Graph):
        if proof["costs"] and hints.cost is None:
            raise InputError(
                f"the certificate is for a graph with costs: give the same {option('cost')}"
            )
        said = "weight", "bipartite", "loops", "repeats"
        own = {name: proof[name] for name in said if getattr(hints, name) is None}
        hints = replace(hints, **own | {x: getattr(hints, x) or proof[x] for x in _SWITCHES})
    hints = replace(hints, reweight=hints.reweight or proof["reweight"])
    return _with_its_labels(open_graph(source, hints), proof)


def _with_its_labels(graph: Graph, proof: Mapping[str, Any]) -> Graph:
    """A window's labels are text if any of its table's are, though its own rows read as numbers."""
    network, named = network_of(graph), proof.get("vertices", proof.get("sources"))
    if not isinstance(named, list) or not network.size or (network.sides and network.sides.more):
        return graph
    labels, left = network.labels.astype(object), network.sides.left if network.sides else None
    sides = [(slice(left), named[:1])]
    if left is not None:
        sides.append(
            (slice(left, None), named[:1] if network.doubled else proof.get("targets", named)[-1:])
        )
    text = [side for side, own in sides if [*map(type, [*own, *labels[side][:1]])] == [str, int]]
    if not text or not all(type(label) is int for side in text for label in labels[side]):
        return graph
    for side in text:
        labels[side] = [*map(str, labels[side])]
    return Graph(relabelled(network, labels))
