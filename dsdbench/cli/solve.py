"""`dsdbench solve`, `decompose` and `timeline`."""

import logging
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from dsdbench import answering
from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.cli.inputs import hints_of, question_of, source_named, tell
from dsdbench.cli.outputs import GRAPHS, check_outputs, give
from dsdbench.errors import InputError
from dsdbench.options import check_count
from dsdbench.render.files import TABLES
from dsdbench.sources import Scattered

log = logging.getLogger("dsdbench")


def solve(args: Namespace) -> None:
    question, hints = question_of(args), hints_of(args)
    if args.top is not None and args.top < 1:
        raise InputError(f"--top must be 1 or more, not {args.top}")
    for flag in (
        x for x in ("local", "refine", "memberships") if getattr(args, x) and not args.top
    ):
        raise InputError(f"--{flag} needs --top K, the most groups to list")
    flags = "top", "local", "scheduler", "certificate", "plot"
    question.check(*hints.words, *(flag for flag in flags if getattr(args, flag)))
    check_outputs(args, GRAPHS)
    for option in ("epsilon",) if question.sized else ("epsilon", "iterations"):
        if getattr(args, option) is not None and ALGORITHMS[args.algorithm].option != option:
            log.warning("--%s has no effect on %s", option, args.algorithm)
    with _source(args) as source:
        if args.top:
            give(answering.groups(source, question, args.top, args.local, hints, tell), args)
        else:
            give(answering.densest(source, question, hints, tell), args)


def decompose(args: Namespace) -> None:
    question, hints = question_of(args), hints_of(args)
    question.check(*hints.words, "decompose")
    check_outputs(args, (*TABLES, ".json"))
    with _source(args) as source:
        give(answering.levels(source, question, hints, tell), args)


def timeline(args: Namespace) -> None:
    from dsdbench.readers.times.spans import Spans

    args.spans = Spans.of(args.window, args.step, tell)
    question, hints = question_of(args), hints_of(args)
    question.check(*hints.words, "timeline")
    if args.top is not None:
        check_count("--top", args.top, sys.maxsize)
    check_outputs(args, (*TABLES, ".json"))
    with _source(args) as source:
        give(answering.timeline(source, question, args.start, hints, tell), args, top=args.top)


def bursts(args: Namespace) -> None:
    from dsdbench.readers.times.spans import Spans

    _events("bursts", args, Spans.of_any_length())


def episodes(args: Namespace) -> None:
    from dsdbench.readers.times.spans import Spans

    _events("episodes", args, Spans.of(args.step, args.step, tell), args.start)


def _events(kind: str, args: Namespace, spans: Any, *more: Any) -> None:
    args.spans, k = spans, check_count("--top", args.top, sys.maxsize)
    check_outputs(args, (*TABLES, ".json"))
    give(
        answering.events(kind, args.graph, question_of(args), hints_of(args), tell, k, *more), args
    )


@contextmanager
def _source(args: Namespace) -> Iterator[Any]:
    """Any cluster lasts as long as this."""
    with ExitStack() as stack:
        if scheduler := getattr(args, "scheduler", None):
            from dsdbench.cluster.session import connected

            stack.enter_context(connected(scheduler, args.threads))
        yield Scattered(args.graph) if scheduler else source_named(args.graph)
