"""The C and C++ peers: programs that the user has built, and names in environment variables."""

import os
import re
import socket
import struct
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.graph.csr import Graph, network_of
from dsdbench.graph.export import edge_list

VARIABLES = {
    "GBBS peeling": "DSDBENCH_GBBS_DENSEST",
    "GBBS KCore": "DSDBENCH_GBBS_KCORE",
    "PKC": "DSDBENCH_PKC",
    "IPC": "DSDBENCH_IPC",
}
TIME_LIMIT = 1800
_SO_TIMESTAMP = 29


class PeerFailed(Exception):
    """A program that crashed, ran too long or printed something unexpected."""


def find(name: str) -> str | None:
    path = os.environ.get(VARIABLES[name])
    if path and not (os.path.isfile(path) and os.access(path, os.X_OK)):
        raise InputError(f"{VARIABLES[name]} is {path}, which is not a program")
    if path:
        path = os.environ[VARIABLES[name]] = os.path.abspath(path)  # asv runs in other folders
    return path or None


def require(name: str) -> str:
    if (path := find(name)) is None:
        raise InputError(f"set {VARIABLES[name]} to the path of {name}'s program")
    return path


def simple_edges(graph: Graph) -> tuple[Any, Any]:
    if len(graph.loop_degrees) or network_of(graph).structure.multiplicity > 1:
        raise InputError("peers take simple graphs: use --loops drop and --repeats merge")
    return edge_list(network_of(graph))[:2]


def write_edges(graph: Graph, path: Path, first: int = 0, counts: bool = False) -> None:
    """Each edge once, in order, with vertices numbered from `first`, perhaps under "n m"."""
    import pyarrow as pa
    import pyarrow.csv

    tails, heads = simple_edges(graph)
    with open(path, "wb") as stream:
        if counts:
            stream.write(f"{graph.num_vertices} {len(tails)}\n".encode())
        options = pyarrow.csv.WriteOptions(include_header=False, delimiter=" ")
        pyarrow.csv.write_csv(pa.table({"u": tails + first, "v": heads + first}), stream, options)


def write_gbbs(graph: Graph, path: Path) -> None:
    """GBBS's binary format, for a build with 64-bit offsets, which is its default."""
    size = 24 + graph.offsets.nbytes + graph.neighbors.nbytes
    with open(path, "wb") as stream:
        for array in (
            np.array([graph.num_vertices, len(graph.neighbors), size]),
            graph.offsets,
            graph.neighbors,
        ):
            stream.write(array.data)


def _output(name: str, arguments: list[str], threads: int) -> str:
    variables = os.environ | dict.fromkeys(("PARLAY_NUM_THREADS", "OMP_NUM_THREADS"), str(threads))
    try:
        done = subprocess.run(
            [require(name), *arguments],
            env=variables,
            capture_output=True,
            timeout=TIME_LIMIT,
            check=True,
        )
    except subprocess.SubprocessError as error:
        raise PeerFailed(f"{name} failed ({type(error).__name__})") from None
    return (done.stdout + done.stderr).decode(errors="replace")


def _numbers(name: str, pattern: str, output: str) -> list[float]:
    if not (found := re.findall(pattern + r"\s*([0-9][0-9.e+-]*)", output)):
        raise PeerFailed(f"{name} printed no result")
    return [float(text) for text in found]


def gbbs(name: str, path: Path, threads: int, rounds: int) -> tuple[float, float]:
    """The best time by its own clock, and the density at ε = 0.05 or the top core number."""
    arguments = ["-s", "-b", "-eps", "0.05", "-rounds", str(rounds), str(path)]
    output = _output(name, arguments, threads)
    seconds = min(_numbers(name, "Running Time:", output))
    if name == "GBBS KCore":
        return seconds, _numbers(name, r"k_\{max\} =", output)[0]
    return seconds, _numbers(name, "Subgraph is:", output)[0] / 2  # it counts each edge twice


def pkc(path: Path, threads: int) -> float:
    """The best time of all the variants that it runs, serial ones included, by its own clock."""
    seconds = min(_numbers("PKC", r"(?<!took) time:", _output("PKC", [str(path)], threads)))
    if seconds == 0:
        raise PeerFailed("PKC's time is below what its clock prints")
    return seconds


def ipc(path: Path, *arguments: str) -> tuple[float, Fraction]:
    """IPC's time and density. Linux only.

    It prints no time, so it is timed from the line that it prints before its first cut to the line
    that gives its answer. `stdbuf` makes it send each line at once, and the kernel stamps each as
    it is sent, so our own scheduling does not matter.
    """
    ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    ours.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMP, 1)
    ours.settimeout(TIME_LIMIT)
    with open(path, "rb") as graph, theirs:
        command = ["stdbuf", "-oL", require("IPC"), *arguments]
        process = subprocess.Popen(command, stdin=graph, stdout=theirs.fileno())
    output, times = b"", {}
    try:
        while (message := ours.recvmsg(1 << 16, 64))[0]:
            output += message[0]
            seconds, microseconds = struct.unpack("ll", message[1][0][2])
            for mark in (b"Iteration 0", b"Optimal solution"):
                if mark in output and mark not in times:
                    times[mark] = Fraction(microseconds, 10**6) + seconds
        process.wait()
    except TimeoutError:
        raise PeerFailed(f"IPC ran past {TIME_LIMIT} s") from None
    finally:
        ours.close()
        process.kill()
        process.wait()
    answer = re.search(rb"C\(S, S\) = (\d+), q\(S\) = ([1-9]\d*)", output)
    if answer is None or len(times) < 2:
        raise PeerFailed("IPC failed, or gave no vertices")
    return float(times[b"Optimal solution"] - times[b"Iteration 0"]), Fraction(
        *map(int, answer.groups())
    )


class IpcCall:
    """IPC as a contestant, with a clock that runs only while it computes."""

    def __init__(self, graph: Graph, threads: int) -> None:
        self._labels, self._spent = graph.labels, 0.0
        self._folder = Path(tempfile.mkdtemp(dir="."))  # asv removes its working folder
        write_edges(graph, self._folder / "graph", first=1, counts=True)

    def __call__(self) -> list[Any]:
        found = self._folder / "found"
        self._spent += ipc(self._folder / "graph", "--dumpDensest", str(found))[0]
        return self._labels[np.array(found.read_text().split(), np.int64) - 1].tolist()

    def clock(self) -> float:
        return self._spent
