"""A text in blocks of whole lines, which threads take turns to read."""

import threading
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from dsdbench.kernels.jit import Array
from dsdbench.readers.cells import PADDING

BLOCK = 1 << 20
LONGEST_ROW = 1 << 26


class Block(NamedTuple):
    """The lines in `data[:size]`, which a line feed and padding follow."""

    data: Array
    size: int
    offset: int  # in the text
    last: bool

    def line_at(self, i: int) -> bytes:
        """The rest of a line, or as much as any row needs."""
        return [*self.data[i : min(i + 4096, self.size)].tobytes().splitlines(), b""][0]


class Blocks:
    def __init__(self, stream: Any, offset: int, advance: Callable[[], object]) -> None:
        self._stream, self._offset, self._advance = stream, offset, advance
        self._lock = threading.Lock()
        self._rest = bytearray()
        self._stopped = False

    def __iter__(self) -> Iterator[Block]:
        """One thread's blocks. Each overwrites the one before."""
        buffer = bytearray()
        while not self._stopped:
            with self._lock:
                held = len(self._rest)
                wanted = max(BLOCK, 2 * held)
                if len(buffer) <= wanted + PADDING:
                    buffer = bytearray(wanted + 1 + PADDING)
                buffer[:held] = self._rest
                size = held + self._stream.readinto(memoryview(buffer)[held:wanted])
                last = size < wanted or size > LONGEST_ROW
                whole = size if last else _last_line_end(buffer, size)
                offset, self._rest = self._offset, buffer[whole:size]
                self._offset += whole
                self._advance()
            if not size:
                return
            buffer[whole] = ord("\n")
            yield Block(np.frombuffer(buffer, np.uint8, whole + 1 + PADDING), whole, offset, last)

    def give_back(self, block: Block, start: int) -> None:
        """Have the end of a block read again, with what follows. For a thread that is alone."""
        self._rest[:0] = block.data[start : block.size].tobytes()
        self._offset = block.offset + start

    def stop(self) -> None:
        self._stopped = True


def _last_line_end(block: bytearray, stop: int) -> int:
    """The end of the last line that is surely whole: a final CR may yet be followed by LF."""
    feed = block.rfind(b"\n", 0, stop)
    return max(feed, block.rfind(b"\r", feed + 1, stop - 1)) + 1
