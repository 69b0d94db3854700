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

from dsdbench.bench import provenance, records
from dsdbench.errors import InputError
from dsdbench.files import write_text


class Sheet:
    """One graph's results so far, kept in a file."""

    def __init__(self, path: Path, about: dict[str, Any], env_name: str) -> None:
        self.path, self.about = path, about
        if path.exists() and (record := records.read(path)):
            self.results, self.about = Results.load(str(path)), record.about
            return
        commit, python = about["commit"] or about["source"], about["libraries"]["python"]
        params = about["machine"] | {"python": python}
        self.results = Results(params, {}, commit, about["date"], python, env_name, {})

    def has(self, benchmark: dict[str, Any], index: int) -> bool:
        if benchmark["name"] not in self.results.get_all_result_keys():
            return False
        return not util.is_na(
            self.results.get_result_value(benchmark["name"], benchmark["params"])[index]
        )

    def save(self, path: Path | None = None) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            self.results.save(scratch)
            stored = json.loads(next(Path(scratch).glob("*/*.json")).read_bytes())
        write_text(path or self.path, json.dumps(stored | {records.KEY: self.about}) + "\n")


class Session:
    """asv's fork server, with one graph and all kernels loaded."""

    def __init__(
        self, spawner: Any, benchmarks: dict[str, Any], scratch: Path, limit: float
    ) -> None:
        self.benchmarks = benchmarks
        self._spawner, self._scratch, self._limit = spawner, scratch, limit

    def run(
        self,
        sheet: Sheet,
        name: str,
        params: tuple[Any, ...],
        more: bool = False,
        **attributes: Any,
    ) -> bool:
        """Measure a combination that the sheet lacks, or `more` of it. Says whether it worked."""
        benchmark = self.benchmarks[name]
        # A backstop for a contestant that hangs outside its call, or blocks the alarm.
        benchmark["timeout"] = 4 * self._limit + 120
        index = list(itertools.product(*benchmark["params"])).index(tuple(map(repr, params)))
        case = " ".join(params[1:3])
        if case in sheet.about["failures"]:
            return False
        if not more and sheet.has(benchmark, index):
            return True
        told = self._scratch / "failure.json"
        told.unlink(missing_ok=True)
        outcome = runner.run_benchmark(benchmark, self._spawner, False, [index], attributes)
        sheet.results.add_result(
            benchmark, outcome, record_samples=True, append_samples=more, selected_idx=[index]
        )
        if outcome.errcode:
            sheet.about["failures"][case] = self._cause(outcome.errcode, told)
        return not outcome.errcode

    def _cause(self, code: int, told: Path) -> dict[str, str]:
        if code in (-signal.SIGALRM, util.TIMEOUT_RETCODE):
            return {"status": "timed out", "message": f"a call ran past {self._limit:g} s"}
        if told.exists():
            return json.loads(told.read_bytes())
        how = f"signal {signal.Signals(-code).name}" if -32 < code < 0 else f"status {code}"
        return {"status": "crashed", "message": f"its process ended with {how} and no answer"}


@contextmanager
def session(plan: dict[str, Any]) -> Iterator[Session]:
    """Discover the suites for a plan (see `benchmarks/plan.py`), and start the server."""
    if not hasattr(os, "fork"):
        raise InputError("measuring needs Linux or macOS")
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="dsdbench-")))
        variables = {"DSDBENCH_PLAN": json.dumps(plan | {"scratch": str(scratch)})}
        variables["OPENBLAS_NUM_THREADS"] = os.environ.get("OPENBLAS_NUM_THREADS", "1")  # they spin
        if data := os.environ.get("DSDBENCH_DATA"):
            variables["DSDBENCH_DATA"] = os.path.abspath(os.path.expanduser(data))
        if cache := os.environ.get("DSDBENCH_CACHE"):
            variables["DSDBENCH_CACHE"] = os.path.abspath(os.path.expanduser(cache))
        config = Config()
        config.env_dir = str(scratch)
        tagged = {("nobuild", name): value for name, value in variables.items()}
        env = ExistingEnvironment(config, sys.executable, {}, tagged)
        root, found = str(provenance.suites()), scratch / "benchmarks.json"
        command = [runner.BENCHMARK_RUN_SCRIPT, "discover", root, str(found)]
        env.run(command, dots=False, env=os.environ | variables)
        benchmarks = {entry["name"]: entry for entry in json.loads(found.read_bytes())}

        spawner = runner.get_spawner(env, root, "forkserver")
        stack.callback(spawner.close)
        try:
            _, output = spawner.preimport()
            if "Traceback" in output:
                raise InputError(f"the suites failed to load: {output.strip().splitlines()[-1]}")
            yield Session(spawner, benchmarks, scratch, plan["time_limit"])
        except util.UserError as error:
            spawner.interrupt()
            if "Interrupted" in str(error):
                raise KeyboardInterrupt from None
            raise InputError(f"asv failed: {error}") from None
        except KeyboardInterrupt:
            spawner.interrupt()
            raise
