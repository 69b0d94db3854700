"""Running a program, and knowing when it printed what."""

import os
import socket
import struct
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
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
    with open(source, "rb") as stdin, TemporaryFile() as rest, TemporaryDirectory() as cwd:
        options: dict[str, Any] = {"stdin": stdin, "stderr": rest, "cwd": cwd}
        options["env"] = os.environ | variables
        if stamp:
            ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
            ours.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMP, 1)
            with (
                ours,
                subprocess.Popen(
                    ["stdbuf", "-oL", *command], stdout=theirs.fileno(), **options
                ) as child,
            ):
                theirs.close()
                while (message := ours.recvmsg(1 << 18, 64))[0]:
                    whole, part = struct.unpack("ll", message[1][0][2])
                    printed.append(Printed(os.fsdecode(message[0]), whole * 10**6 + part))
                status = child.wait()
        else:
            status = subprocess.call(command, stdout=rest, **options)
        rest.seek(0)
        printed.append(Printed(os.fsdecode(rest.read())))
    if status:
        last = "".join(part.text for part in printed).strip().rpartition("\n")[2]
        raise ChildProcessError(f"it ended with status {status}{', after: ' * bool(last)}{last}")
    return printed
