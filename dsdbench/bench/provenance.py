"""What produced a result: the code, the machine, the libraries and the graph."""

import hashlib
import json
import os
import platform
import re
import subprocess
from collections.abc import Sequence
from datetime import UTC, datetime
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from dsdbench.bench.records import Experiment, Machine, Run
from dsdbench.files import PACKAGE, checkout
from dsdbench.graph.csr import Graph, network_of
from dsdbench.kernels.team import LAYER
from dsdbench.limits import available_cores, container, total_memory

_LIBRARIES = ("dsdbench", "numba", "llvmlite", "numpy", "networkx", "asv", "networkit", "igraph")


def slug(text: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")[:48]


def this_machine() -> Machine:
    """Its name tells like machines apart, without the host's."""
    from asv.machine import Machine as Described

    facts = Described.get_defaults()
    cpu, cores = facts["cpu"] or facts["arch"], available_cores()
    host = hashlib.sha256(facts["machine"].encode()).hexdigest()[:4]
    model = slug(re.sub(r"\((R|TM)\)|CPU|Processor|@.*", "", cpu))
    name = slug(os.environ.get("DSDBENCH_MACHINE", "")) or f"{model}-{cores}c-{host}"
    system = facts["os"].split("-")[0]
    return Machine(name, system, str(cores), facts["arch"], cpu, str(total_memory()))


def git(*args: str, folder: Path | None = None) -> str | None:
    """What git prints in a folder or else in the checkout, or None if it fails."""
    root = folder or checkout()
    if root is None or not (folder or (root / ".git").exists()):
        return None
    try:
        done = subprocess.run(["git", *args], cwd=root, capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return done.stdout.strip()


def this_run(experiment: Experiment, time_limit: float) -> Run:
    commit = git("rev-parse", "HEAD")
    dirty = bool(git("status", "--porcelain", "--", ".", ":!results", ":!figures"))
    if commit is None:
        origin = json.loads(metadata.distribution("dsdbench").read_text("direct_url.json") or "{}")
        commit = origin.get("vcs_info", {}).get("commit_id")
    libraries = {"python": platform.python_version()}
    libraries |= {name: metadata.version(name) for name in _LIBRARIES if find_spec(name)}
    began = datetime.now(UTC)
    return Run(
        experiment,
        began.isoformat(timespec="milliseconds"),
        1000 * int(git("log", "-1", "--format=%ct") or began.timestamp()),
        time_limit,
        commit,
        dirty if commit else None,
        _digest([*sorted(PACKAGE.rglob("*.py")), *sorted(PACKAGE.rglob("*.toml"))]),
        this_machine(),
        libraries,
        LAYER,
        container(),
    )


def _digest(paths: Sequence[Path]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def origin(paths: Sequence[Path]) -> tuple[str | None, str | None, bool | None]:
    """The digest of a contestant's files, the commit that they are from, and whether it is dirty.

    A file that no repository tracks has no commit, unless it is a binary that was built in one.
    """
    if not paths:
        return None, None, None
    for path in {path.parent: path.resolve() for path in paths[::-1]}.values():
        if path.is_relative_to(PACKAGE) or "site-packages" in path.parts:
            continue
        top = git("rev-parse", "--show-toplevel", folder=path.parent)
        built = top and Path(top) != checkout() and os.access(path, os.X_OK)
        if built or (top and git("ls-files", "--", path.name, folder=path.parent)):
            changes = git("status", "--porcelain", "--untracked-files=no", folder=path.parent)
            return _digest(paths), git("rev-parse", "HEAD", folder=path.parent), bool(changes)
    return _digest(paths), None, None


def fingerprint(graph: Graph) -> str:
    """A digest of the graph's edges, loops, weights and costs, by vertex number."""
    digest, network = hashlib.sha256(), network_of(graph)
    hyper = "hyperedges" in network.words
    loops, joins = (None, network.joins[:3]) if hyper else (network.structure.loop_rows, ())
    for array in (graph.offsets, graph.neighbors, loops, graph.weights, graph.costs, *joins):
        digest.update(b"" if array is None else array.data)
    return digest.hexdigest()[:16]
