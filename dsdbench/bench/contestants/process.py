"""Running a program, and knowing when it printed what."""

import os
import signal
import socket
import struct
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

_SO_TIMESTAMP = 29


class Printed(NamedTuple):
    text: str
    microseconds: int = 0


def run(command: list[str], variables: dict[str, str], source: Path, stamp: bool) -> list[Printed]:
    """What a program prints, given `source` as its input. With `stamp`, line by line (Linux only).

    `stdbuf` then makes it send each line at once, and the kernel stamps each as it is sent, so our
    own scheduling does not matter.
    """
    printed = []
    with open(source, "rb") as stdin, tempfile.TemporaryFile() as rest:
        options: dict[str, Any] = {"env": os.environ | variables, "stdin": stdin, "stderr": rest}
        if stamp:
            ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
            ours.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMP, 1)
            with ours, _child(["stdbuf", "-oL", *command], stdout=theirs, **options) as child:
                theirs.close()
                while (message := ours.recvmsg(1 << 18, 64))[0]:
                    whole, part = struct.unpack("ll", message[1][0][2])
                    printed.append(Printed(os.fsdecode(message[0]), whole * 10**6 + part))
                status = child.wait()
        else:
            with _child(command, stdout=rest, **options) as child:
                status = child.wait()
        rest.seek(0)
        printed.append(Printed(os.fsdecode(rest.read())))
    if status:
        last = "".join(part.text for part in printed).strip().rpartition("\n")[2]
        raise ChildProcessError(f"it ended with status {status}{', after: ' * bool(last)}{last}")
    return printed


@contextmanager
def _child(command: list[str], **options: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """Neither it nor its children outlive us, even when the time limit's alarm ends us."""
    child = subprocess.Popen(command, start_new_session=True, **options)

    def stop(number: int = 0, _: object = None) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)
        signal.signal(signal.SIGALRM, before)
        if number:
            signal.raise_signal(number)

    before = signal.signal(signal.SIGALRM, stop)
    try:
        yield child
    finally:
        stop()
