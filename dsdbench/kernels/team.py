"""A team: threads that all run one kernel, share out its loops and meet at barriers.

This is OpenMP's parallel region. Every member keeps its own copy of the kernel's scalars, and
the copies agree because they change only by the sums that `combine` gives to all.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from dsdbench.kernels.intrinsics import fetch_add, load_acquire, pause, yield_core
from dsdbench.kernels.jit import Array, inline, signed, step, unsigned
from dsdbench.kernels.signals import PATIENCE, attend
from dsdbench.kernels.threads import Abandoned, together

T = TypeVar("T")

# Places on the board, each in a cache line of its own. Every member then has three lines: two sets
# of slots for `combine`, and one for its patience.
_LINE = 16
_ARRIVED, _ROUND, _CLAIMED, _RESERVED, _ABANDONED, _SLOTS = (_LINE * i for i in range(6))
_SPINS = 256  # then yield, in case there are more threads than cores
SCRATCH = 1 << 13


class Team(NamedTuple):
    """One member's view of its team."""

    me: int
    size: int
    board: Array  # shared
    scratch: Array  # SCRATCH vertices of this member's own


def run(size: int, function: Callable[..., T], *args: Any) -> T:
    """Run the kernel `function(team, *args)` on `size` threads, and return what the first does."""
    board = np.zeros(_SLOTS + 3 * _LINE * size, np.int64)
    if size == 1:
        return function(Team(0, 1, board, np.empty(SCRATCH, np.uint32)), *args)
    teams = [Team(me, size, board, np.empty(SCRATCH, np.uint32)) for me in range(size)]
    return together(size, lambda me: function(teams[me], *args), lambda: board.put(_ABANDONED, 1))


@step
def spend(team: Team, work: int) -> None:
    """Note some edges of work. Now and then this raises, after Ctrl-C or if a member has left."""
    at = unsigned(_SLOTS + _LINE * (2 * team.size + team.me))
    team.board[at] = attend(team.board[at] + PATIENCE - work) - PATIENCE
    if load_acquire(team.board, _ABANDONED):
        raise Abandoned


@inline
def own_part(team: Team, count: int) -> tuple[int, int]:
    """This member's range of `count` items that all cost the same."""
    return count * team.me // team.size, count * (team.me + 1) // team.size


@inline
def _advance(team: Team, counter: int, count: int) -> int:
    if team.size > 1:
        return fetch_add(team.board, counter, count)
    team.board[counter] += count
    return team.board[counter] - count


@inline
def claim(team: Team, count: int) -> int:
    """The first of the next `count` items of a shared loop. A barrier starts it again at 0."""
    return _advance(team, _CLAIMED, count)


@inline
def reserve(team: Team, count: int) -> int:
    """The first of the next `count` places of a shared output. A barrier starts it again at 0."""
    return _advance(team, _RESERVED, count)


@step
def barrier(team: Team) -> None:
    """Wait until every member is here."""
    board = team.board
    if team.size == 1:
        board[_CLAIMED] = board[_RESERVED] = 0
        return
    current = load_acquire(board, _ROUND)
    if fetch_add(board, _ARRIVED, 1) == team.size - 1:
        board[_ARRIVED] = board[_CLAIMED] = board[_RESERVED] = 0
        fetch_add(board, _ROUND, 1)
        return
    spins = 0
    while load_acquire(board, _ROUND) == current:
        spins += 1
        if spins < _SPINS:
            pause()
        else:
            yield_core()
            spend(team, signed(256))


@step
def combine(
    team: Team, a: int, b: int, c: int, d: int, most: int
) -> tuple[int, int, int, int, int]:
    """A barrier that returns the team's sums of four numbers, and its maximum of a fifth."""
    board = team.board
    # Two sets of slots take turns, so a fast member cannot overwrite what a slow one still reads.
    slots = _SLOTS + (load_acquire(board, _ROUND) & 1) * _LINE * team.size
    at = slots + _LINE * team.me
    board[at], board[at + 1], board[at + 2], board[at + 3], board[at + 4] = a, b, c, d, most
    barrier(team)
    a = b = c = d = 0
    for at in range(slots, slots + _LINE * team.size, _LINE):
        a, b, c, d = a + board[at], b + board[at + 1], c + board[at + 2], d + board[at + 3]
        most = max(most, board[at + 4])
    return a, b, c, d, most
