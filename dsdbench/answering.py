"""From a source and a question to what the public functions and the commands give back."""

from collections.abc import Callable, Iterable
from typing import Any

from dsdbench import progress
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.seeds import seeds_of
from dsdbench.kernels.clock import clock
from dsdbench.objectives.base import objective_of
from dsdbench.question import Question
from dsdbench.readers.hints import Hints
from dsdbench.results.decomposition import Decomposition
from dsdbench.results.groups import Groups, Search
from dsdbench.results.origins import Here
from dsdbench.results.result import Result
from dsdbench.results.timeline import Timeline
from dsdbench.search.seeds import best_set
from dsdbench.sources import is_spread, open_graph

Tell = Callable[[Iterable[str]], None]  # passes on what was decided while reading


def densest(source: Any, question: Question, hints: Hints, tell: Tell) -> Result:
    if question.sample:
        from dsdbench.changing.stream import densest as sampled

        _refuse(source, question, hints)
        return sampled(source, question, hints, tell)
    if is_spread(source):
        from dsdbench.cluster.solve import densest as there

        question.check(*hints.words, "scheduler")
        tell((found := there(source, question, hints))._origin.notes)
        return found
    graph, question = opened_for(source, question, hints, tell)
    with progress.shown("solving", _may_take_long(graph, question, question.settings.iterations)):
        began, seeds = clock(), seeds_of(graph, question.around, question.max_size)
        answer = best_set(objective_of(question), network_of(graph), seeds)
        return Result(question, answer, clock() - began, Here(graph))


def groups(
    source: Any, question: Question, k: int, local: bool, hints: Hints, tell: Tell
) -> Groups:
    from dsdbench.search import refine
    from dsdbench.search.groups import rounds_of, top_groups
    from dsdbench.search.levels import locally_densest

    search = ("top", "local") if local else ("top",)
    if is_spread(source):
        from dsdbench.cluster.solve import groups as there

        question.check(*hints.words, *search, "scheduler")
        tell((spread := there(source, question, k, hints))._origin.notes)
        return spread
    graph, question = opened_for(source, question, hints, tell, *search)
    with progress.shown("finding groups", _may_take_long(graph, question, k)):
        began, objective, network = clock(), objective_of(question), network_of(graph)
        most, note = sorted((k, *refine.EXACT))[1] if question.refine else k, None
        if local:
            answers = locally_densest(objective, network, most)
        else:
            answers = top_groups(network.size, most, rounds_of(objective, network))
        if question.refine:
            answers, note = refine.refined(objective, network, answers, k)
        return Groups._of(question, answers, clock() - began, Here(graph), Search(k, local, note))


def levels(source: Any, question: Question, hints: Hints, tell: Tell) -> Decomposition:
    from dsdbench.search.levels import decompose

    graph, question = opened_for(source, question, hints, tell, "decompose")
    with progress.shown("decomposing", _may_take_long(graph, question, 10)):
        began = clock()
        found = decompose(objective_of(question), network_of(graph))
        return Decomposition(graph, found, clock() - began, question)


def timeline(source: Any, question: Question, start: Any, hints: Hints, tell: Tell) -> Timeline:
    """`hints` have the times and the spans."""
    question.check(*hints.words, "timeline")
    if is_spread(source):
        from dsdbench.cluster.timeline import find_timeline
    else:
        from dsdbench.changing.windows import find_timeline
    return find_timeline(source, question, start, hints, tell)


def events(
    kind: str, source: Any, question: Question, hints: Hints, tell: Tell, *asked: Any
) -> Any:
    """Bursts or episodes."""
    from dsdbench.changing import events

    _refuse(source, question, hints, kind)
    return getattr(events, kind)(source, question, *asked, hints, tell)


def opened(source: Any, hints: Hints, tell: Tell) -> Graph:
    graph = open_graph(source, hints)
    if not isinstance(source, Graph):
        tell(network_of(graph).notes)
    return graph


def opened_for(
    source: Any, question: Question, hints: Hints, tell: Tell, *search: str
) -> tuple[Graph, Question]:
    _refuse(source, question, hints, *search)
    graph = opened(source, hints, tell)
    return graph, question.about(*network_of(graph).words, *search)


def _refuse(source: Any, question: Question, hints: Hints, *search: str) -> None:
    """What can be refused before a long read, is."""
    question.check(*hints.words, *search, *(["scheduler"] if is_spread(source) else []))


def _may_take_long(graph: Graph, question: Question, repeats: int) -> bool:
    return question.objective != "edges" or repeats * graph.num_edges > 1 << 19
