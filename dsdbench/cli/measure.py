"""`dsdbench reproduce`, `bench` and `figures`."""

import logging
import os
import pickle
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import Any

from dsdbench.api import load_dataset
from dsdbench.bench import paper, presets, race, storage
from dsdbench.bench.contestants.registry import line_up, resolve
from dsdbench.bench.race import Race
from dsdbench.bench.records import About, Experiment, Record
from dsdbench.bench.report import build, claims, comparison, headline, verdicts
from dsdbench.cli.inputs import hints_of, open_graph
from dsdbench.datasets.cache import data_folders, real_or_stand_in, what_is_missing
from dsdbench.datasets.catalogue import DATASETS, Dataset
from dsdbench.errors import DatasetUnavailable, InputError
from dsdbench.graph.csr import network_of
from dsdbench.limits import available_cores
from dsdbench.options import Reading, check_count
from dsdbench.question import Question
from dsdbench.readers.hints import Hints
from dsdbench.sources import dataset_named
from dsdbench.text import one_line

log = logging.getLogger("dsdbench")

_PAPER_TIME_LIMIT = 600
_MOST_ROUNDS = 10_000


def reproduce(args: Namespace) -> int:
    run = Race(Experiment.PAPER, args.out, args.fresh, _PAPER_TIME_LIMIT, rounds=_rounds(args))
    wanted = [dataset for dataset in DATASETS.values() if not (dataset.large and args.small)]
    if missing := what_is_missing(wanted):
        log.warning(
            "%s\nSynthetic stand-ins take their place. They are timed, which takes some minutes, "
            "but fill no cell of the paper's tables. Ctrl-C stops, and a later run resumes.",
            missing,
        )
    small = [_answers(run, dataset) for dataset in wanted if not dataset.large]
    for table in build.paper_tables(small):
        print(table.plain(), flush=True)
    done = [run.measure(record, load_dataset(record.name)) for record in small]
    for record in (_answers(run, dataset) for dataset in wanted if dataset.large):
        done.append(run.measure(record, load_dataset(record.name)))

    log.info("drawing the tables and figures")
    stored = storage.read_all(args.out)
    if any(build.hides_real(record, stored) for record in done):
        page = build.write(done, args.out, "stand-ins")
        print("Results from real graphs are stored here, so this run's report is kept apart.")
    else:
        page = build.write(build.select(stored, done[0].machine), args.out)
    run.finish()
    if not args.small:
        print(verdicts.tables(done)[2].plain())
    if synthetic := sum(record.synthetic for record in done):
        print(f"{synthetic} of {len(done)} graphs were replaced by synthetic stand-ins.")
    print(f"Report: {page}")
    if failures := sum(record.faults for record in done):
        print(f"{failures} measurements failed; the report gives their causes.")
    print(*(f"{x.text}: {x.verdict} {x.reach}".strip() + "." for x in claims.judge(done)), sep="\n")
    print(verdicts.summary(verdicts.judge(done)))
    return bool(failures)


def _answers(run: Race, dataset: Dataset) -> Record:
    """A record with what the paper's tables need, and no times yet."""
    name, graph = real_or_stand_in(dataset.name)
    names = paper.ALGORITHMS if dataset.large else (*paper.ALGORITHMS, paper.REFERENCE)
    record = run.record(About.dataset(name), graph, line_up(names))
    for method, reading in paper.needs(name):
        if reading != Reading(graph.loops, graph.repeats):
            race.count(record, graph := load_dataset(name, reading.loops, reading.repeats))
        if method:
            race.answer(record, graph, method)
    return record


def bench(args: Namespace) -> int:
    if not 0 < args.time_limit < 1e6:
        raise InputError(
            f"--time-limit must be between 0 and a million seconds, not {args.time_limit}"
        )
    if args.known or args.plant:
        from dsdbench.cli.find import find

        chosen = _effort(args)
        return find(
            args, _asked(args), max(chosen["cores"] or [available_cores()]), chosen["rounds"]
        )
    field, chosen = _field(args)
    done = (_preset if args.preset else _compare)(args, field, chosen)
    shown = build.select(storage.read_all(args.out), done[0].machine)
    tables = [comparison.accuracy_and_time(done if args.preset else shown)] if field else []
    for table in tables + headline.tables(done) * bool(args.preset) + build.against_baseline(shown):
        print(table.plain())
    print(f"Report: {build.write(shown, args.out)}")
    if not any(record.times(method) for record in done for method in record.methods):
        raise InputError("no contestant finished on any graph")
    return 0


def _field(args: Namespace) -> tuple[dict[str, str], dict[str, Any]]:
    """The contestants that the caller names, and what it chooses of the `Run`."""
    field = line_up(args.algorithm or (["all"] if not args.preset else []))
    if not field and not args.preset:
        raise InputError("none of the contestants is on this machine")
    baseline = next((x for pair in field.items() if args.baseline in pair for x in pair), None)
    if args.baseline and not baseline:
        swept = [name for name in field if name.startswith(f"{args.baseline}@")]
        if len(added := dict.fromkeys(swept, "") or line_up([args.baseline])) != 1:
            choices = f"one of {', '.join(added)}" if added else "one that is on this machine"
            raise InputError(f"--baseline names one contestant: give {choices}")
        field, (baseline,) = added | field, added
    return field, _effort(args) | {"baseline": baseline}


def _effort(args: Namespace) -> dict[str, Any]:
    cores = args.cores and sorted(
        {
            check_count("--threads", int(x) if x.strip().isdecimal() else x, available_cores())
            for x in args.cores.split(",")
        }
    )
    return {"cores": cores or None, "rounds": _rounds(args)}


def _rounds(args: Namespace) -> int | None:
    return None if args.rounds is None else check_count("--rounds", args.rounds, _MOST_ROUNDS)


def _asked(args: Namespace) -> dict[str, Any]:
    asked = {"min_size": args.min_size, "max_size": args.max_size, "clique": args.clique}
    asked["quasi_clique"] = args.quasi_clique
    return {name: x for name, x in asked.items() if x is not None and (name, x) != ("clique", 2)}


def _compare(args: Namespace, field: dict[str, str], chosen: dict[str, Any]) -> list[Record]:
    if args.part or args.graph or args.small or args.full:
        raise InputError("--part, --graph, --small and --full go with --preset")
    if not args.graphs:
        raise InputError("give the files or datasets to measure")
    question = Question.of(**(asked := _asked(args)))
    paths = list(dict.fromkeys(args.graphs))
    names = [dataset_named(path) or os.path.basename(path) for path in paths]
    run, records = Race(Experiment.BENCH, args.out, args.fresh, args.time_limit, **chosen), []
    with tempfile.TemporaryFile() as shelf:  # so bad input fails first, and one graph is in memory
        for path, name in zip(paths, names, strict=True):
            about = About.dataset(name) if dataset_named(path) else About(name, name, "file")
            if about.kind == "file" or names.count(name) > 1:
                shown = one_line(path if names.count(name) > 1 else name)
                about = About(shown, shown, about.kind)
            graph = open_graph(path, args)
            question.check(*network_of(graph).words)
            records.append(run.record(about.asking(**asked), graph, field))
            pickle.dump(graph, shelf, pickle.HIGHEST_PROTOCOL)
            del graph
        shelf.seek(0)
        done = [run.measure(record, pickle.load(shelf)) for record in records]
    run.finish()
    return done


def _preset(args: Namespace, guests: dict[str, str], chosen: dict[str, Any]) -> list[Record]:
    if _asked(args) or hints_of(args) != Hints(directed=False, hyperedges=False):
        raise InputError("a preset chooses its own questions, and how its graphs are read")
    if strays := [name for name in args.graphs if not os.path.isdir(name)]:
        raise InputError(f"{strays[0]} is no folder: a preset takes folders of graphs, and --graph")
    folders = [*map(Path, args.graphs), *data_folders()]
    entries = presets.plan(args.preset, args.part or [], args.graph or [], args.small, args.full)
    limit = args.time_limit * (10 if args.full or args.graph or args.preset == "speed" else 1)
    run, done = Race(Experiment.RACE, args.out, args.fresh, limit, **chosen), []
    for entry in entries:
        try:
            about, graph = presets.load(entry, folders)
        except DatasetUnavailable as error:
            address = presets.address(entry.graph)
            where = f" (it can be had at {address})" if address else ""
            log.warning("%s is left out: %s%s", entry.graph, error, where)
            continue
        problems = {resolve(method).problem for method in entry.methods}
        field = {method: method for method in entry.methods}
        peers = {method for method in field if not resolve(method).ours} - guests.keys()
        field |= {name: x for name, x in guests.items() if resolve(x).problem in problems}
        done.append(run.measure(run.record(about, graph, field), graph, peers))
        del graph
    run.finish()
    if not done:
        raise InputError("none of the graphs could be had: name the folder that holds them")
    return done


def figures(args: Namespace) -> None:
    chosen = build.select(storage.read_all(args.out), args.machine)
    print(f"Report for {chosen[0].machine}: {build.write(chosen, args.out)}")
