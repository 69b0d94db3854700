"""`make compare`, `make history` and `make suites`: plain asv, and a verdict on its results."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from dsdbench.bench.provenance import git, this_machine
from dsdbench.bench.storage import measurements
from dsdbench.files import checkout

SLOWER = 1.5  # times; noise on shared machines comes close to this
_ROUNDS = 4
_LAUNCH = "forkserver" if sys.platform == "linux" else "spawn"  # macOS's libraries cannot fork
Key = tuple[str, tuple[str, ...]]


def _asv(*args: str, check: bool = True) -> bool:
    """Returns whether it failed. asv does if any benchmark does."""
    done = subprocess.run([sys.executable, "-m", "asv", *args], cwd=checkout(), check=False)
    if check and done.returncode:
        raise SystemExit(f"asv {args[0]} failed")
    return bool(done.returncode)


def _register() -> list[str]:
    """Describe this machine to asv, which would otherwise stop to ask."""
    facts = this_machine()._asdict()
    _asv("machine", *(f"--{name}={value}" for name, value in facts.items()))
    return ["--machine", facts["machine"], "--launch-method", _LAUNCH]


def _commit(name: str) -> str:
    commit = git("rev-parse", "--verify", "--end-of-options", f"{name}^{{commit}}")
    if commit is None:
        raise SystemExit(f"{name!r} is not a commit of this checkout")
    return commit


def load(path: Path) -> dict[Key, Any]:
    """A result file's samples or values. None is a failure; what was skipped is left out."""
    return {
        (name, params): None if value is None else samples or value
        for name, params, value, samples in measurements(json.loads(path.read_bytes()))
    }


def judge(base: dict[Key, Any], head: dict[Key, Any]) -> list[str]:
    """What got worse. Noise only adds time, so a slowdown must show in the best samples too."""
    faults = []
    for key in {**base, **head}:
        before, after, what = base.get(key), head.get(key), f"{key[0]}({', '.join(key[1])})"
        if after is None:
            faults.append(f"fails or is gone: {what}")
        elif isinstance(before, list):
            ratio = min(np.quantile(after, q) / np.quantile(before, q) for q in (0, 0.25, 0.5))
            if ratio > SLOWER:
                faults.append(f"{ratio:.1f} times slower: {what}")
        elif before is not None and before != after:
            faults.append(f"changed from {before} to {after}: {what}")
    return faults if head else ["nothing was measured"]


def compare(name: str) -> int:
    base, head = _commit(name), _commit("HEAD")
    if git("status", "--porcelain", "--", "dsdbench"):
        raise SystemExit("asv builds commits, so commit the changes under dsdbench/ first")
    root = checkout()
    assert root is not None
    config = json.loads((root / "asv.conf.json").read_bytes())
    with tempfile.TemporaryDirectory() as scratch:  # so that no earlier result can pass for new
        config |= {name: str(root / config[name]) for name in ("repo", "benchmark_dir", "env_dir")}
        Path(scratch, "asv.conf.json").write_text(json.dumps(config | {"results_dir": scratch}))
        Path(scratch, "commits").write_text("\n".join(dict.fromkeys([head, base])))
        _asv(
            *("run", f"HASHFILE:{scratch}/commits", f"--config={scratch}/asv.conf.json"),
            *("--bench=time_|track_", f"--attribute=rounds={_ROUNDS}", "--interleave-rounds"),
            *("--attribute=repeat=(2, 10, 0.15)", "--record-samples", "--show-stderr"),
            *_register(),
            check=False,
        )
        files = [
            next(Path(scratch).glob(f"*/{commit[:8]}-*.json"), None) for commit in (base, head)
        ]
        before, after = (load(file) if file else {} for file in files)
    if not any(value is not None for value in before.values()):
        raise SystemExit(f"nothing could be measured at {base[:8]}")
    faults = judge(before, after)
    print("", *faults, sep="\n")
    verdict = f"{len(faults)} got worse" if faults else "no slowdown and no changed answer"
    print(f"{head[:8]} against {base[:8]}, {len(after)} measurements: {verdict}")
    return bool(faults)


def history(count: int) -> int:
    commits = (git("rev-list", "--first-parent", f"--max-count={count}", "HEAD") or "").split()
    with tempfile.NamedTemporaryFile("w") as listed:
        print(*commits, sep="\n", file=listed, flush=True)
        # A commit that fails should not cost the others their site.
        flags = "--skip-existing-successful", "--show-stderr", *_register()
        failed = _asv("run", f"HASHFILE:{listed.name}", *flags, check=False)
    _asv("publish")
    print("The site is in .asv/html; `.venv/bin/asv preview` serves it.")
    if failed:
        raise SystemExit("some benchmarks failed, or a commit could not be built: see above")
    return 0


def suites() -> int:
    """Every benchmark once, in this environment."""
    return _asv("run", "--python=same", "--quick", "--show-stderr", *_register())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("--compare", metavar="BASE")
    which.add_argument("--history", type=int, metavar="COMMITS")
    which.add_argument("--suites", action="store_true")
    given = parser.parse_args()
    if given.suites:
        sys.exit(suites())
    sys.exit(history(given.history) if given.compare is None else compare(given.compare))
