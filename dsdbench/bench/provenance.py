"""What produced a result: the code, the machine, the libraries and the graph."""

import hashlib
import json
import os
import platform
import re
import subprocess
from importlib import metadata
from pathlib import Path
from typing import Any

from dsdbench.files import PACKAGE, checkout
from dsdbench.graph.csr import Graph, network_of
from dsdbench.kernels.threads import LAYER
from dsdbench.limits import available_cores

_LIBRARIES = ("dsdbench", "numba", "llvmlite", "numpy", "networkx", "asv")


def suites() -> Path:
    """The folder of asv suites, which a wheel carries inside the package."""
    return (checkout() or PACKAGE / "bench") / "benchmarks"


def slug(text: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")[:48]


def machine() -> dict[str, str]:
    """The machine as asv describes one. Its name tells like machines apart, without the host's."""
    from asv.machine import Machine

    facts = Machine.get_defaults()
    facts["num_cpu"] = str(available_cores())
    facts["cpu"] = facts["cpu"] or facts["arch"]
    facts["os"] = facts["os"].split("-")[0]
    host = hashlib.sha256(facts["machine"].encode()).hexdigest()[:4]
    model = slug(re.sub(r"\((R|TM)\)|CPU|Processor|@.*", "", facts["cpu"]))
    chosen = slug(os.environ.get("DSDBENCH_MACHINE", ""))
    return facts | {"machine": chosen or f"{model}-{facts['num_cpu']}c-{host}"}


def describe(facts: dict[str, str]) -> str:
    memory = f", {int(facts['ram']) / 2**30:.0f} GiB" if facts["ram"].isdigit() else ""
    return f"{facts['cpu']}, {facts['num_cpu']} cores{memory}, {facts['os']}"


def git(*args: str) -> str | None:
    """What git prints in the checkout, or None if there is none or git fails."""
    root = checkout()
    if root is None or not (root / ".git").exists():
        return None
    try:
        done = subprocess.run(["git", *args], cwd=root, capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return done.stdout.strip()


def code() -> dict[str, Any]:
    """The commit if it is known, and a digest of the source, which is known even for a wheel."""
    commit = git("rev-parse", "HEAD")
    dirty = (
        bool(git("status", "--porcelain", "--", ".", ":!results", ":!figures")) if commit else None
    )
    if commit is None:
        origin = json.loads(metadata.distribution("dsdbench").read_text("direct_url.json") or "{}")
        commit = origin.get("vcs_info", {}).get("commit_id")
        dirty = False if commit else None
    ours = [path for path in sorted(PACKAGE.rglob("*.py")) if path.parent != suites()]
    digest = hashlib.sha256()
    for path in (*ours, *sorted(suites().glob("*.py"))):
        digest.update(path.read_bytes())
    return {"commit": commit, "dirty": dirty, "source": digest.hexdigest()[:16]}


def environment() -> dict[str, Any]:
    libraries = {"python": platform.python_version()}
    libraries |= {name: metadata.version(name) for name in _LIBRARIES}
    return code() | {"machine": machine(), "libraries": libraries, "threading_layer": LAYER}


def fingerprint(graph: Graph) -> str:
    """A digest of the graph's edges and loops, by vertex number."""
    digest = hashlib.sha256(graph.offsets.data)
    digest.update(graph.neighbors.data)
    digest.update(network_of(graph).structure.loop_rows.data)
    return digest.hexdigest()[:16]
