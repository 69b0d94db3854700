"""The board: the shared memory on which a caller posts a loop, and its helpers claim chunks of it.

Work is claimed and never assigned, so the caller can finish any loop alone. It waits only for
helpers that are inside a chunk, and not for one that is asleep or has lost its core. Between loops
helpers wait in compiled code: they spin for about a millisecond, and then sleep on a lock.
"""

import sys
from typing import NamedTuple

from dsdbench.kernels.intrinsics import exchange, fetch_add, fetch_sub, load_acquire
from dsdbench.kernels.jit import Array, inline, kernel, signed, step, unsigned
from dsdbench.kernels.outlining import DONE, INTERRUPTED, call_task
from dsdbench.kernels.signals import handler_raised, reraise_if
from dsdbench.kernels.waiting import acquire, nanoseconds, pause, release, yield_core

Sums = tuple[int, int, int, int]

# Places on the board. Each group has a pair of cache lines to itself, as processors fetch pairs.
LINE = 16
_TAKEN, SHARED_NANOSECONDS = 0, 1  # whether a caller has the board; the time spent in its loops
_STATE, _FUNCTION, _ARGUMENTS, _COUNT, _CHUNK, _SIZE = range(LINE, LINE + 6)  # the posted loop
_SUMS = 2 * LINE
_CANCELLED = 3 * LINE
MEMBERS = 4 * LINE  # a line for each member of a team, of whom the caller is number 0
_NEXT, _ASLEEP, LOCK = range(3)  # in a member's line

# The state holds the number of the loop, whether helpers may join it, and how many are inside.
_LOOP, _OPEN = 1 << 21, 1 << 20

# Work between two looks for an interrupt: a few tenths of a second if every edge misses the cache.
# A look takes the GIL, which another busy thread gives up only every 5 ms.
_POLL_WORK = 1 << 22
_SPINS = 64  # looks at the board between two offers of the core to other threads
_HELPER_YIELDS = 2000  # a millisecond or two, which outlasts the Python between two kernels
_CALLER_YIELDS = 200  # longer than a chunk takes, unless its helper has lost its core
_NAP, _NAPS = 50, 1000  # microseconds; and so many of those between two looks for an interrupt
_CAN_NAP = sys.platform != "win32"  # which would round a nap up to a tick of its timer, 16 ms


class Team(NamedTuple):
    """The threads that a call may use."""

    size: int  # 0 inside a task, where loops are not shared again
    grain: int  # the least work, in arcs, that is worth handing to another thread
    board: Array
    unpolled: Array  # one number: the work done since the last look for an interrupt
    interrupted: Array  # one number, by which the caller tells helpers that are in long tasks


@inline
def _interrupted(team: Team, work: int) -> bool:
    team.unpolled[0] += work
    if unsigned(team.unpolled[0]) < unsigned(_POLL_WORK):
        return False
    team.unpolled[0] = 0
    return handler_raised()


@inline
def poll(team: Team, work: int) -> None:
    """Note some arcs of work. After Ctrl-C, this soon raises, in every thread of the call."""
    reraise_if(_interrupted(team, work))
    if team.size == 0 and load_acquire(team.interrupted, 0):
        raise RuntimeError  # which goes no further than the task


@inline
def is_shared(team: Team, work: int) -> bool:
    """Whether a loop with this much work may run on several threads."""
    return team.size > 1 and work >= 2 * team.grain


@inline
def unshared(team: Team) -> Team:
    """The same team, for loops that its caller is to run by itself."""
    return Team(min(team.size, 1), team.grain, team.board, team.unpolled, team.interrupted)


@step
def run_loop(team: Team, function: int, arguments: int, count: int, work: int) -> Sums:
    """Run a task on the items 0..count-1, which take about this much work in all."""
    board, each = team.board, work // max(1, count) + 1
    if is_shared(team, work) and count > 1 and not exchange(board, _TAKEN, 1):
        # Sixteen chunks a thread even out the load. The cap keeps the wait for the last one short.
        chunk_work = min(max(team.grain, work // (16 * team.size)), 16 * team.grain)
        board[SHARED_NANOSECONDS] -= nanoseconds()
        _post(team, function, arguments, count, chunk_work // each + 1)
        status = _claim_chunks(team, 0, each)
        status = _close(team, status)
        sums = board[_SUMS], board[_SUMS + 1], board[_SUMS + 2], board[_SUMS + 3]
        failed = exchange(board, _CANCELLED, 0)
        board[SHARED_NANOSECONDS] += nanoseconds()
        exchange(board, _TAKEN, 0)
    else:  # the loop is short, or another thread's call has the helpers
        first = status = signed(0)
        sums = first, first, first, first
        while first < count and status == DONE:
            last = min(count, first + (_POLL_WORK >> 4) // each + 1)
            status, more = call_task(function, arguments, first, last)
            if status == DONE:
                poll(team, (last - first) * each)
            first, sums = last, _added(sums, more)
        failed = status
    reraise_if(status == INTERRUPTED)
    if failed:
        raise RuntimeError("a kernel failed inside a parallel loop")
    return sums


@inline
def _added(a: Sums, b: Sums) -> Sums:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]


@inline
def _post(team: Team, function: int, arguments: int, count: int, chunk: int) -> None:
    board = team.board
    board[_FUNCTION], board[_ARGUMENTS], board[_SIZE] = function, arguments, team.size
    board[_COUNT], board[_CHUNK] = count, chunk
    board[_SUMS] = board[_SUMS + 1] = board[_SUMS + 2] = board[_SUMS + 3] = 0
    for member in range(team.size):
        board[MEMBERS + LINE * member + _NEXT] = count * member // team.size
    fetch_add(board, _STATE, _LOOP + _OPEN)
    _wake(board, 1)


@inline
def _claim_chunks(team: Team, me: int, each: int) -> int:
    """Work through this member's own range, which its cache knows, and then steal from others'."""
    board, status = team.board, signed(DONE)
    count, chunk, size = board[_COUNT], board[_CHUNK], board[_SIZE]
    sums = status, status, status, status
    for turn in range(size):
        member = (me + turn) % size
        counter, end = MEMBERS + LINE * member + _NEXT, count * (member + 1) // size
        while load_acquire(board, counter) < end and not load_acquire(board, _CANCELLED):
            first = fetch_add(board, counter, chunk)
            if first >= end:
                break
            status, more = call_task(
                board[_FUNCTION], board[_ARGUMENTS], first, min(end, first + chunk)
            )
            sums = _added(sums, more)
            if status == DONE and me == 0 and _interrupted(team, chunk * each):
                status = INTERRUPTED
            if status != DONE:
                exchange(board, _CANCELLED, 1)
            if status == INTERRUPTED:
                exchange(team.interrupted, 0, 1)
    for i in range(len(sums)):
        if sums[i]:
            fetch_add(board, _SUMS + i, sums[i])
    return status


@inline
def _close(team: Team, status: int) -> int:
    """Let no more helpers join, and wait for those inside. Ctrl-C may change the status."""
    board = team.board
    fetch_sub(board, _STATE, _OPEN)
    looks = 0
    while load_acquire(board, _STATE) % _OPEN:
        looks += 1
        if looks > _SPINS * _CALLER_YIELDS:  # an idle core makes the system move that helper here
            if _CAN_NAP:
                acquire(board[MEMBERS + LOCK], _NAP)
            else:
                yield_core()
            if status == DONE and _interrupted(team, _POLL_WORK // _NAPS):
                status = INTERRUPTED
                exchange(team.interrupted, 0, 1)
        elif looks % _SPINS:
            pause()
        else:
            yield_core()
    return status


@inline
def _wake(board: Array, member: int) -> None:
    line = MEMBERS + LINE * member
    asleep = member < board[_SIZE] and load_acquire(board, line + _ASLEEP)
    if asleep and exchange(board, line + _ASLEEP, 0):
        release(board[line + LOCK])


@kernel
def serve(team: Team, me: int) -> None:
    """A helper's whole life. Each wakes two more, so that a large team gathers quickly."""
    board, line = team.board, MEMBERS + LINE * me
    seen = looks = signed(0)
    while me:
        state = load_acquire(board, _STATE)
        if state & _OPEN and state // _LOOP != seen:
            seen = state // _LOOP
            if fetch_add(board, _STATE, 1) & _OPEN and me < board[_SIZE]:
                _wake(board, 2 * me)
                _wake(board, 2 * me + 1)
                _claim_chunks(team, me, 0)
                looks = 0
            fetch_sub(board, _STATE, 1)
        looks += 1
        if looks > _SPINS * _HELPER_YIELDS:
            exchange(board, line + _ASLEEP, 1)
            acquire(board[line + LOCK], -1)
            looks = 0
        elif looks % _SPINS:
            pause()
        else:
            yield_core()
