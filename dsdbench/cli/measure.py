"""`dsdbench reproduce`, `bench` and `figures`."""

import logging
import os
import tempfile
from argparse import Namespace
from pathlib import Path

from dsdbench.bench import records, subjects
from dsdbench.bench.contestants import expand
from dsdbench.bench.experiment import Experiment
from dsdbench.bench.report import build, comparison, verdicts
from dsdbench.cli.inputs import (
    announcing_compilation,
    dataset_named,
    hints_of,
    open_graph,
    reading_of,
)
from dsdbench.datasets.catalogue import DATASETS
from dsdbench.errors import InputError

log = logging.getLogger("dsdbench")

_PAPER_TIME_LIMIT = 600


def reproduce(args: Namespace) -> int:
    experiment = Experiment("paper", args.out, args.fresh, _PAPER_TIME_LIMIT)
    missing: list[str] = []
    with announcing_compilation():
        small = [subjects.for_paper(d, missing) for d in DATASETS.values() if not d.large]
        answers = [experiment.answer(subject) for subject in small]
        for table in build.paper_tables(answers):
            print(table.plain(), flush=True)
        done = [experiment.sweep(subject) for subject in small]
        for dataset in DATASETS.values():
            if dataset.large and not args.small:
                done.append(experiment.sweep(subjects.for_paper(dataset, missing)))

    log.info("drawing the tables and figures")
    stored = records.read_all(args.out)
    if any(build.hides_real(record, stored) for record in done):
        page = build.write(done, args.out, "stand-ins")
        print("Results from real graphs are stored here, so this run's report is kept apart.")
    else:
        page = build.write(build.select(stored, done[0].machine), args.out)
    experiment.finish()
    if not args.small:
        print(verdicts.tables(done)[2].plain())
    if missing:
        print(f"{len(missing)} of {len(done)} graphs were replaced by synthetic stand-ins:")
        print(*(f"  {reason}" for reason in missing), sep="\n")
    print(f"Report: {page}")
    if failures := sum(len(record.about["failures"]) for record in done):
        print(f"{failures} measurements failed; the report gives their causes.")
    print(verdicts.summary(verdicts.judge(done)))
    return bool(failures)


def bench(args: Namespace) -> None:
    if not 0 < args.time_limit < 1e6:
        raise InputError(
            f"--time-limit must be between 0 and a million seconds, not {args.time_limit}"
        )
    asked = [method for name in args.algorithm or () for method in expand(name)]
    methods = list(dict.fromkeys(asked)) or subjects.our_methods(with_reference=False)
    paths = list(dict.fromkeys(args.graphs))
    names = [dataset_named(path) or os.path.basename(path) for path in paths]
    names = [
        name if names.count(name) == 1 else path for name, path in zip(names, paths, strict=True)
    ]
    experiment = Experiment("bench", args.out, args.fresh, args.time_limit)
    with announcing_compilation(), tempfile.TemporaryDirectory() as scratch:
        chosen = []
        for number, (path, name) in enumerate(
            zip(paths, names, strict=True)
        ):  # bad input fails first
            graph = open_graph(path, reading_of(args), hints_of(args))
            copy = Path(scratch, f"{number}.graph")
            chosen.append(subjects.for_bench(graph, name, bool(dataset_named(path)), methods, copy))
        del graph
        done = [experiment.sweep(subject) for subject in chosen]
    page = build.write(done, args.out)
    experiment.finish()
    print(comparison.accuracy_and_time(done).plain())
    print(f"Report: {page}")


def figures(args: Namespace) -> None:
    chosen = build.select(records.read_all(args.out), args.machine)
    print(f"Report for {chosen[0].machine}: {build.write(chosen, args.out)}")
