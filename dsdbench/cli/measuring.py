"""The grammar of `reproduce`, `bench` and `figures`. Imports nothing slow."""

from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path

from dsdbench.cli.reading import add_reading


def add_commands(command: Callable[[str, str, str], ArgumentParser]) -> None:
    """`command(name, target, summary)` makes the parser of a command."""
    sub = command("reproduce", "measure:reproduce", "regenerate the paper's tables and figures")
    sub.add_argument("--small", action="store_true", help="leave out the three large graphs")
    _add_output(sub)

    sub = command("bench", "measure:bench", "compare any algorithms on any graphs")
    sub.add_argument(
        "graphs", nargs="*", metavar="GRAPH", help="files and datasets; for a preset, folders"
    )
    sub.add_argument(
        "--algorithm",
        action="append",
        metavar="NAME",
        help="one of ours (bahmani@E and greedy++@N set the option), a peer, a TOML file, "
        "module:function or an entry point; may be repeated (default: ours, except goldberg)",
    )
    sub.add_argument(
        "--time-limit", type=float, default=60, metavar="SECONDS", help="for a call (default: 60)"
    )
    _add_output(sub, required=True)
    group = sub.add_argument_group("the measurements behind the docs")
    group.add_argument("--preset", choices=("peers", "speed"), help="its own graphs and algorithms")
    group.add_argument("--part", action="append", metavar="NAME", help="only this part of it")
    group.add_argument("--graph", action="append", metavar="NAME", help="only this graph of it")
    group.add_argument("--small", action="store_true", help="leave out the largest graphs")
    group.add_argument("--full", action="store_true", help="run the peers on the largest too")
    add_reading(sub)

    sub = command("figures", "measure:figures", "redraw tables and figures from stored results")
    sub.add_argument("--out", type=Path, default=Path(), metavar="DIR", help="default: here")
    sub.add_argument("--machine", metavar="NAME", help="default: the last one to measure")


def _add_output(sub: ArgumentParser, required: bool = False) -> None:
    sub.add_argument(
        "--out",
        type=Path,
        default=Path(),
        required=required,
        metavar="DIR",
        help="where results/ and figures/ go" + " (default: here)" * (not required),
    )
    sub.add_argument("--fresh", action="store_true", help="measure again instead of resuming")
