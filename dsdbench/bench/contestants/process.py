"""Running a program, and knowing when it printed what."""

import os
import socket
import struct
import subprocess
import sys
from pathlib import Path
from tempfile import NamedTemporaryFile, TemporaryDirectory, TemporaryFile
from typing import Any, NamedTuple

_SO_TIMESTAMP = 29
_LAUNCHER = sys.executable, "-I", "-S", str(Path(__file__).with_name("launcher.py"))


class Printed(NamedTuple):
    text: str
    microseconds: int = 0


class Ended(NamedTuple):
    printed: list[Printed]
    seconds: float
    peak_bytes: int


def run(command: list[str], variables: dict[str, str], source: Path, stamp: bool) -> Ended:
    """Run a program with `source` as its input. With `stamp`, each line has its time (Linux only).

    `stdbuf` then makes it send each line at once, and the kernel stamps each as it is sent, so our
    own scheduling does not matter.
    """
    with (
        open(source, "rb") as stdin,
        TemporaryFile() as rest,
        TemporaryDirectory() as cwd,
        NamedTemporaryFile() as report,
    ):
        options: dict[str, Any] = {"stdin": stdin, "stderr": rest, "cwd": cwd}
        options["env"] = os.environ | variables
        command = [*_LAUNCHER, report.name, *(["stdbuf", "-oL"] if stamp else []), *command]
        printed = _stamped(command, options) if stamp else []
        if not stamp:
            subprocess.call(command, stdout=rest, **options)
        rest.seek(0)
        printed.append(Printed(os.fsdecode(rest.read())))
        status, seconds, peak = map(float, report.read().split() or (1, 0, 0))
    if status:
        last = "".join(part.text for part in printed).strip().rpartition("\n")[2]
        raise ChildProcessError(
            f"it ended with status {status:g}{', after: ' if last else ''}{last}"
        )
    return Ended(printed, seconds, int(peak))


def _stamped(command: list[str], options: dict[str, Any]) -> list[Printed]:
    printed = []
    ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    ours.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMP, 1)
    with ours, subprocess.Popen(command, stdout=theirs.fileno(), **options):
        theirs.close()
        while (message := ours.recvmsg(1 << 18, 64))[0]:
            whole, part = struct.unpack("ll", message[1][0][2])
            printed.append(Printed(os.fsdecode(message[0]), whole * 10**6 + part))
    return printed
