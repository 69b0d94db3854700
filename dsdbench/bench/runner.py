"""Running the suites on one graph through asv's own runner, a combination at a time.

The `asv run` command stores nothing until a whole commit is done, needs a repository, and puts the
interpreter's path in its file names. Its parts have none of those limits.
"""

import itertools
import json
import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from asv import runner, util
from asv.config import Config
from asv.environment import ExistingEnvironment
from asv.results import Results

from dsdbench.bench import provenance, storage
from dsdbench.bench.records import Case, Failure, Record
from dsdbench.datasets.cache import data_folders, folder
from dsdbench.errors import InputError
from dsdbench.files import write_text

LAUNCH = "forkserver" if sys.platform == "linux" else "spawn"  # macOS's libraries cannot fork
_LONGEST_FOLDER = 70  # bytes, that leave room for asv's socket in a path of at most 107


class ServerDied(Exception):
    """The process that held the graph is gone, so nothing more can be measured on it."""

    def __str__(self) -> str:
        return "asv's server died; the usual cause is a graph too large for the memory"


class Sheet:
    """One graph's results so far, kept in a file."""

    def __init__(self, path: Path, record: Record) -> None:
        self.path, self.record, run = path, record, record.run
        if path.exists() and (earlier := storage.read(path)):
            self.results, self.record = Results.load(str(path)), earlier
            return
        commit, python, name = run.commit or run.source, run.libraries["python"], path.stem[9:]
        params = run.machine._asdict() | {"python": python}
        self.results = Results(params, {}, commit, run.date, python, name, {})

    def save(self, path: Path | None = None) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            self.results.save(scratch)
            stored = json.loads(next(Path(scratch).glob("*/*.json")).read_bytes())
        stored[storage.KEY] = storage.fields_of(self.record)
        write_text(path or self.path, json.dumps(stored) + "\n")


class Session:
    """asv's runner on one sheet. Its fork server has the graph and the kernels loaded."""

    def __init__(self, spawner: Any, benchmarks: Any, scratch: Path, sheet: Sheet) -> None:
        self.benchmarks, self.sheet, self.record = benchmarks, sheet, sheet.record
        self._spawner, self._scratch = spawner, scratch

    def run(self, name: str, case: Case, cores: int | None = None, **sampling: Any) -> None:
        """Measure a combination, unless it is known or has failed. Samples add to those before."""
        known = (name.partition(".track_")[2], case) in self.record.numbers
        if known or case in self.record.failures:
            return
        benchmark = self.benchmarks[f"sweep.{name}"]
        # A backstop for a contestant that hangs outside its call, or blocks the alarm.
        benchmark["timeout"] = 4 * self.record.run.time_limit + 120
        params = self.record.name, storage.spelled(case.reading), case.method, cores
        wanted = tuple(map(repr, params[: len(benchmark["params"])]))
        index = [list(itertools.product(*benchmark["params"])).index(wanted)]
        answer, told = self._scratch / "answer.json", self._scratch / "failure.json"
        answer.unlink(missing_ok=True)
        told.unlink(missing_ok=True)
        try:
            outcome = runner.run_benchmark(benchmark, self._spawner, False, index, sampling)
        except (util.UserError, ConnectionError, RuntimeError) as error:
            raise KeyboardInterrupt if self._spawner.interrupted else ServerDied from error
        self.sheet.results.add_result(
            benchmark, outcome, record_samples=True, append_samples=True, selected_idx=index
        )
        if outcome.errcode:
            self.record.failures[case] = self._cause(outcome.errcode, told)
        elif answer.exists():
            self.record.scores[case] = storage.score_of(json.loads(answer.read_bytes()))

    def _cause(self, code: int, told: Path) -> Failure:
        if code in (-signal.SIGALRM, util.TIMEOUT_RETCODE):
            return Failure("timed out", f"a call ran past {self.record.run.time_limit:g} s")
        if told.exists():
            return Failure(**json.loads(told.read_bytes()))
        how = f"signal {signal.Signals(-code).name}" if -32 < code < 0 else f"status {code}"
        return Failure("crashed", f"its process ended with {how} and no answer")


@contextmanager
def session(plan: dict[str, Any], sheet: Sheet) -> Iterator[Session]:
    """Discover the suites for a plan (see `benchmarks/plan.py`), and start the server."""
    if not hasattr(os, "fork"):
        raise InputError("measuring needs Linux or macOS")
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="dsdbench-")))
        imports = os.environ.get("PYTHONPATH", "").split(os.pathsep)  # which asv would drop
        variables = {
            "DSDBENCH_PLAN": json.dumps(plan | {"scratch": str(scratch)}),
            "DSDBENCH_EXACT_THREADS": str(int(sheet.record.run.exact_threads)),
            "DSDBENCH_STARTED_IN": os.environ.get("DSDBENCH_STARTED_IN") or os.getcwd(),
            "DSDBENCH_DATA": os.pathsep.join(map(str, data_folders())),
            "DSDBENCH_CACHE": str(folder()),
            "ASV_PYTHONPATH": os.pathsep.join(map(os.path.abspath, filter(None, imports))),
            "OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", "1"),  # they spin
        }
        config = Config()
        config.env_dir = str(scratch)
        tagged = {("nobuild", name): value for name, value in variables.items()}
        env = ExistingEnvironment(config, sys.executable, {}, tagged)
        root, found = str(provenance.suites()), scratch / "benchmarks.json"
        command = [runner.BENCHMARK_RUN_SCRIPT, "discover", root, str(found)]
        env.run(command, dots=False, env=os.environ | variables)
        benchmarks = {entry["name"]: entry for entry in json.loads(found.read_bytes())}

        spawner = _spawner(env, root)
        stack.callback(spawner.close)
        stack.callback(spawner.interrupt)  # or it would print what a stopped server said
        alive, output = spawner.preimport()
        if not alive or "MemoryError" in output:
            raise ServerDied
        if "Traceback" in output:
            raise InputError(f"the suites failed to load: {output.strip().splitlines()[-1]}")
        yield Session(spawner, benchmarks, scratch, sheet)


def _spawner(env: Any, root: str) -> Any:
    usual, launch = tempfile.gettempdir(), LAUNCH
    if len(os.fsencode(usual)) > _LONGEST_FOLDER:
        tempfile.tempdir, launch = "/tmp", launch if os.access("/tmp", os.W_OK) else "spawn"
    try:
        return runner.get_spawner(env, root, launch)
    except RuntimeError as error:
        raise ServerDied from error
    finally:
        tempfile.tempdir = usual
