"""The command line's grammar. Imports nothing slow, so that --help is quick."""

import argparse
import sys
from pathlib import Path
from typing import Any, NoReturn

import dsdbench
from dsdbench.algorithms.registry import ALGORITHMS
from dsdbench.cli.measuring import add_commands
from dsdbench.cli.reading import add_objectives, add_questions, add_reading

_PAGE = ", or make a page to explore (.html)"


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)  # or a new flag would break old scripts

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"dsdbench: error: {message} (see {self.prog} --help)\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print("dsdbench", dsdbench.__version__)
        parser.exit()


def _count(text: str) -> int:
    try:
        return sys.maxsize if text == "all" else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a whole number or all, not {text!r}") from None


def parser() -> argparse.ArgumentParser:
    top = _Parser(prog="dsdbench", description="Densest subgraphs, with proofs and benchmarks.")
    top.add_argument("--version", action=_Version, nargs=0, help="print the version")
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, target: str, summary: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary)
        sub.set_defaults(command=target)
        return sub

    _add_solve(command("solve", "solve:solve", "find the densest subgraph of a file or dataset"))

    sub = command("decompose", "solve:decompose", "give every vertex a density")
    _add_shared(sub, "the table of vertices (.csv, .tsv, .parquet) or the levels (.json)")
    add_objectives(sub)
    _add_certificate(sub)
    add_reading(sub, refused=("directed",))

    _add_timeline(command("timeline", "solve:timeline", "find it in each window of time"))

    sub = command("bursts", "solve:bursts", "find groups that were suddenly active together")
    _add_time(sub)
    _add_events(sub, "the most bursts to list")

    sub = command("episodes", "solve:episodes", "find the densest spans that do not overlap")
    _add_time(sub)
    about = "the spans are whole steps, such as 1d, or a plain number"
    sub.add_argument("--step", required=True, metavar="LENGTH", help=about)
    sub.add_argument("--start", metavar="TIME", help="of the first step (default: as for timeline)")
    _add_events(sub, "the most episodes")

    sub = command("cohesion", "cohesion:cohesion", "find cores, trusses, nuclei or connectivity")
    sub.add_argument(
        "--model", default="core", choices=("core", "truss", "nucleus", "connectivity")
    )
    sub.add_argument("--level", metavar="K", help="of the groups (default: the highest)")
    about = "write the groups of all levels, each with its parent (.csv, .tsv, .parquet)"
    sub.add_argument("--nesting", type=Path, metavar="FILE", help=about)
    _add_shared(sub, "the number of each vertex, edge or triangle (.csv, .tsv, .parquet)")
    _add_members(sub)
    add_reading(sub)

    sub = command("clique", "cohesion:clique", "find a maximum clique or plex")
    sub.add_argument(
        "--plex", type=int, default=1, metavar="K", help="each may miss K, itself counted"
    )
    sub.add_argument(
        "--work", type=float, metavar="N", help="billions of steps at most (default: 20)"
    )
    _add_shared(sub, "the vertices (.txt), the result (.json) or the subgraph, as for solve")
    _add_members(sub)
    add_reading(sub, refused=("directed",))

    sub = command("verify", "verify:verify", "check a certificate against a graph")
    _add_source(sub)
    sub.add_argument("certificate", type=Path, metavar="CERTIFICATE")
    add_reading(sub)

    command("datasets", "catalogue:datasets", "list the named graphs")
    command("compile", "compile:compile_all", "compile every kernel now, so that no run waits")

    add_commands(command)
    return top


def _add_solve(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--algorithm", default="exact", metavar="NAME", help=", ".join(ALGORITHMS))
    sub.add_argument("--epsilon", metavar="E", help="for bahmani (default: 0.05)")
    _add_limits(sub)
    sub.add_argument("--top", type=_count, metavar="K", help="find up to K disjoint groups, or all")
    about = "read once, keep at most N edges, and estimate"
    sub.add_argument("--sample", type=int, metavar="N", help=about)
    sub.add_argument("--refine", action="store_true", help="with --top: groups beyond chance")
    sub.add_argument("--local", action="store_true", help="with --top: locally densest subgraphs")
    output = (
        "the vertices (.txt), the result (.json) or the subgraph (.csv, .tsv, .edges, .parquet, "
        ".graphml, .gml)"
    )
    _add_shared(sub, output)
    _add_members(sub)
    about = "with --top: write each vertex's groups, for Cytoscape or Gephi (.csv, .tsv, .parquet)"
    sub.add_argument("--memberships", type=Path, metavar="FILE", help=about)
    _add_certificate(sub)
    add_reading(sub)


def _add_time(sub: argparse.ArgumentParser) -> None:
    sub.add_argument(
        "--time", required=True, metavar="COLUMN", help="numbers or dates; or DATE,CLOCK"
    )
    sub.add_argument(
        "--dayfirst", action=argparse.BooleanOptionalAction, help="whether 03/04/2024 is in April"
    )
    sub.add_argument(
        "--time-format", metavar="FORMAT", help="strftime's codes, or s, ms, us, ns or excel"
    )


def _add_events(sub: argparse.ArgumentParser, top: str) -> None:
    sub.add_argument("--top", type=int, default=5, metavar="K", help=f"{top} (default: 5)")
    _add_shared(sub, "their table (.csv, .tsv, .parquet) or their answers (.json)")
    _add_members(sub)
    add_reading(sub)


def _add_timeline(sub: argparse.ArgumentParser) -> None:
    _add_time(sub)
    sub.add_argument(
        "--window", required=True, metavar="LENGTH", help="such as 7d or 12h, or a plain number"
    )
    sub.add_argument("--step", metavar="LENGTH", help="between starts (default: the window)")
    sub.add_argument(
        "--start", metavar="TIME", help="of the first window (default: the earliest time or day)"
    )
    sub.add_argument(
        "--top",
        type=int,
        metavar="K",
        help="windows to show (default: 5), and the only ones whose members files name",
    )
    _add_limits(sub)
    _add_shared(sub, "the table of windows (.csv, .tsv, .parquet) or their answers (.json)")
    _add_members(sub)
    add_reading(sub)


def _add_limits(sub: argparse.ArgumentParser) -> None:
    """What `solve` and `timeline` both take."""
    sub.add_argument(
        "--iterations", type=int, metavar="N", help="for greedy++, fista and sizes (default: 10)"
    )
    add_questions(sub)
    sub.add_argument(
        "--around",
        action="append",
        metavar="LABEL",
        help="a vertex that the group must contain; SIDE:LABEL says which side. May be repeated",
    )
    sub.add_argument(
        "--hops", type=int, metavar="N", help="how far from those (default: 1, or 2 with two sides)"
    )
    sub.add_argument(
        "--scheduler", metavar="ADDRESS", help="solve on this Dask cluster, or on a `local` one"
    )


class _Source(argparse.Action):
    def __call__(self, _: Any, args: argparse.Namespace, files: Any, *__: Any) -> None:
        args.graph = files if files[1:] else files[0]


def _add_source(sub: argparse.ArgumentParser) -> None:
    about = "- is standard input. A folder, a pattern or several files are one table"
    sub.add_argument("graph", nargs="+", action=_Source, metavar="FILE|DATASET", help=about)


def _add_members(sub: argparse.ArgumentParser) -> None:
    about = "write a row for each member, strongest first (.csv, .tsv, .parquet)"
    sub.add_argument("--members", type=Path, metavar="FILE", help=about)
    about = "write your own rows that lie within the answer (.csv, .tsv, .parquet)"
    sub.add_argument("--rows", type=Path, metavar="FILE", help=about)


def _add_certificate(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--certificate", type=Path, metavar="FILE", help="save a proof for `verify`")


def _add_shared(sub: argparse.ArgumentParser, output: str) -> None:
    """What every command that solves takes."""
    _add_source(sub)
    sub.add_argument("--threads", type=int, metavar="N", help="default: every core")
    sub.add_argument("--json", action="store_true", help="print one JSON object")
    sub.add_argument("--output", type=Path, metavar="FILE", help=f"write {output}")
    sub.add_argument("--plot", type=Path, metavar="FILE", help=f"draw it (.png, .pdf, .svg){_PAGE}")
