"""`dsdbench reproduce`, `bench` and `figures`."""

import logging
import os
import tempfile
from argparse import Namespace
from pathlib import Path

from dsdbench.bench import presets, storage, subjects
from dsdbench.bench.contestants.registry import expand
from dsdbench.bench.experiment import Experiment
from dsdbench.bench.records import Kind
from dsdbench.bench.report import build, comparison, headline, verdicts
from dsdbench.cli.inputs import (
    announcing_compilation,
    dataset_named,
    hints_of,
    open_graph,
    reading_of,
)
from dsdbench.datasets.cache import data_folders
from dsdbench.datasets.catalogue import DATASETS
from dsdbench.errors import InputError
from dsdbench.options import Reading
from dsdbench.readers.hints import Hints

log = logging.getLogger("dsdbench")

_PAPER_TIME_LIMIT = 600


def reproduce(args: Namespace) -> int:
    experiment = Experiment(Kind.PAPER, args.out, args.fresh, _PAPER_TIME_LIMIT)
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
    stored = storage.read_all(args.out)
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
    if failures := build.failures(done):
        print(f"{failures} measurements failed; the report gives their causes.")
    print(verdicts.summary(verdicts.judge(done)))
    return bool(failures)


def bench(args: Namespace) -> None:
    if not 0 < args.time_limit < 1e6:
        raise InputError(
            f"--time-limit must be between 0 and a million seconds, not {args.time_limit}"
        )
    with announcing_compilation(), tempfile.TemporaryDirectory() as scratch:
        (_preset if args.preset else _compare)(args, Path(scratch))


def _compare(args: Namespace, scratch: Path) -> None:
    if args.part or args.graph or args.small or args.full:
        raise InputError("--part, --graph, --small and --full go with --preset")
    if not args.graphs:
        raise InputError("give the files or datasets to measure, or --preset")
    asked = [method for name in args.algorithm or () for method in expand(name)]
    methods = list(dict.fromkeys(asked)) or subjects.default_methods()
    paths = list(dict.fromkeys(args.graphs))
    names = [dataset_named(path) or os.path.basename(path) for path in paths]
    experiment = Experiment(Kind.BENCH, args.out, args.fresh, args.time_limit)
    chosen = []
    for number, (path, name) in enumerate(zip(paths, names, strict=True)):  # bad input fails first
        about = subjects.named(name, bool(dataset_named(path)))
        if names.count(name) > 1:
            about = subjects.named(path, False)._replace(kind=about.kind)
        graph = open_graph(path, reading_of(args), hints_of(args), cost=args.cost)
        chosen.append(subjects.for_bench(about, graph, methods, scratch / str(number)))
        del graph
    done = [experiment.sweep(subject) for subject in chosen]
    page = build.write(done, args.out)
    experiment.finish()
    for table in (comparison.accuracy_and_time(done), *headline.tables(done)):
        print(table.plain())
    print(f"Report: {page}")


def _preset(args: Namespace, scratch: Path) -> None:
    if args.algorithm or args.cost or reading_of(args) != Reading() or hints_of(args) != Hints():
        raise InputError("a preset chooses its own algorithms, and how its graphs are read")
    if strays := [name for name in args.graphs if not os.path.isdir(name)]:
        raise InputError(f"{strays[0]} is no folder: a preset takes folders of graphs, and --graph")
    folders = [*map(Path, args.graphs), *data_folders()]
    entries = presets.plan(args.preset, args.part or [], args.graph or [], args.small, args.full)
    limit = args.time_limit * (10 if args.full or args.graph else 1)  # the slow peers are in
    experiment = Experiment(Kind.RACE, args.out, args.fresh, limit)
    done = [*map(experiment.sweep, presets.subjects(entries, folders, scratch / "graph"))]
    experiment.finish()
    if not done:
        raise InputError("none of the graphs could be had: name the folder that holds them")
    shown = build.select(storage.read_all(args.out), done[0].machine)
    for table in build.race_tables(done):
        print(table.plain())
    print(f"Report: {build.write(shown, args.out)}")


def figures(args: Namespace) -> None:
    chosen = build.select(storage.read_all(args.out), args.machine)
    print(f"Report for {chosen[0].machine}: {build.write(chosen, args.out)}")
