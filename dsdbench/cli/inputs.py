"""From a command's arguments to its question, and to how it reads."""

import logging
from argparse import Namespace
from collections.abc import Iterable

from dsdbench import answering, sources
from dsdbench.datasets import catalogue
from dsdbench.graph.csr import Graph
from dsdbench.question import KEYWORDS, Question
from dsdbench.readers.hints import OPTIONS, TIMED, Hints
from dsdbench.spelling import as_flags
from dsdbench.text import one_line

log = logging.getLogger("dsdbench")


def question_of(args: Namespace) -> Question:
    return Question.of(**{name: getattr(args, name) for name in KEYWORDS if name in args})


def hints_of(args: Namespace) -> Hints:
    return Hints(**{name: getattr(args, name) for name in OPTIONS | TIMED if name in args})


def tell(notes: Iterable[str]) -> None:
    for note in notes:
        log.warning(one_line(as_flags(note)))


def source_named(name: str) -> str:
    if (dataset := sources.dataset_named(name)) and catalogue.is_synthetic(dataset):
        log.info("%s is a synthetic graph", dataset)
    return name


def open_graph(name: str, args: Namespace) -> Graph:
    return answering.opened(source_named(name), hints_of(args), tell)
