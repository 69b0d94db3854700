"""Parallel loops. A loop's *body* is a step that works on a range of items:

    @step
    def _count(first, last, values, limit):
        ...
        return how_many

A kernel runs it by `parallel_for(team, _count, len(values), work, (values, limit))`, and Python by
`run(team, _count, len(values), work, values, limit)`. Either returns the sum of what the body
returned: nothing, a number, or a tuple of up to four. `work` is a rough count of the arcs or
entries that the whole loop touches. docs/engine.md has the reasons for this design.
"""

import os
import threading
from _thread import start_new_thread
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

from dsdbench.kernels import board as boards
from dsdbench.kernels.board import LINE, LOCK, MEMBERS, Team, is_shared, poll, run_loop, unshared
from dsdbench.kernels.jit import cgutils, instruction, kernel, types
from dsdbench.kernels.outlining import outline
from dsdbench.kernels.waiting import new_lock
from dsdbench.options import MAX_THREADS

__all__ = ["Team", "alone", "is_shared", "parallel_for", "poll", "run", "team_for", "unshared"]

LAYER = "Helper threads that claim chunks of loops in compiled code"
# Scanning this many arcs takes about five microseconds, and handing a loop over takes one or two.
GRAIN = 1 << 12


class _Caller(threading.local):
    """Each thread counts its own work, in a cache line that no other writes."""

    def __init__(self) -> None:
        board, counts = np.zeros((2, MEMBERS), np.int64)
        self.solo = Team(1, GRAIN, board, counts[:1], counts[1:2])


_caller = _Caller()


class _Helpers:
    """The process's helper threads, which all calls share. A fork's child starts with none."""

    def __init__(self) -> None:
        self.board = np.zeros(MEMBERS + LINE * MAX_THREADS, np.int64)
        self.board[MEMBERS + LOCK] = new_lock()
        self._size, self._hiring = 1, threading.RLock()

    def team(self, size: int) -> Team:
        team = Team(size, GRAIN, self.board, _caller.solo.unpolled, np.zeros(1, np.int64))
        if size > self._size:
            boards.serve(team, 0)  # so that it is compiled here, where Ctrl-C is heard
            with self._hiring:
                while (me := self._size) < size:
                    self._size += 1  # first: after Ctrl-C a helper may be missing, but not doubled
                    self.board[MEMBERS + LINE * me + LOCK] = new_lock()
                    start_new_thread(boards.serve, (team, me))
        return team


_helpers = _Helpers()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: globals().update(_helpers=_Helpers()))


def team_for(threads: int, work: int) -> Team:
    """A team for loops over this many arcs."""
    shared = threads > 1 and work >= 2 * GRAIN
    return _helpers.team(threads) if shared else _caller.solo


def shared_seconds() -> float:
    """The time that this process has spent in loops that were open to its helpers."""
    return int(_helpers.board[boards.SHARED_NANOSECONDS]) / 1e9


@instruction
def parallel_for(typing: Any, team: Any, body: Any, count: Any, work: Any, args: Any) -> Any:
    """Call `body(first, last, *args)` on ranges that cover 0..count-1, and add up its results."""
    args = types.BaseTuple.from_types([*map(types.unliteral, args)])
    called = typing.resolve_function_type(body, (types.int64, types.int64, *args), {})
    loop = typing.resolve_value_type(run_loop)
    looping = typing.resolve_function_type(loop, (team, *[types.int64] * 4), {})
    returns = called.return_type
    if isinstance(returns, types.BaseTuple):
        returns = types.UniTuple(types.int64, len(returns))
    elif returns != types.none:
        returns = types.int64

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        task = outline(context, builder, body, called, values[4])
        sums = context.get_function(loop, looping)(builder, [values[0], *task, *values[2:4]])
        parts = cgutils.unpack_tuple(builder, sums)
        if isinstance(returns, types.BaseTuple):
            return context.make_tuple(builder, returns, parts[: len(returns)])
        return context.get_dummy_value() if returns == types.none else parts[0]

    return returns(team, body, types.int64, types.int64, args), emit


@instruction
def alone(_: Any, team: Any) -> Any:
    """A team of the running thread only, for a body that calls steps which take a team."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        _, grain, board, unpolled, interrupted = cgutils.unpack_tuple(builder, args[0])
        zero = context.get_constant(types.int64, 0)
        own = context.make_array(team[3])(context, builder, unpolled)
        own.data = cgutils.alloca_once_value(builder, zero)
        return context.make_tuple(builder, team, [zero, grain, board, own._getvalue(), interrupted])

    return team(team), emit


def run(team: Team, body: Callable[..., Any], count: int, work: int, *args: Any) -> Any:
    """`parallel_for`, called from Python."""
    return kernel_of(body)(team, count, work, args)


def _loop(team: Team, count: int, work: int, args: tuple[Any, ...]) -> Any:
    return parallel_for(team, body, count, work, args)  # type: ignore[name-defined]  # noqa: F821


@cache
def kernel_of(body: Any) -> Any:
    """It has the name of its body."""
    loop = FunctionType(_loop.__code__, globals() | {"body": body}, body.python.__name__)
    loop.__module__ = body.python.__module__
    return kernel(loop)
