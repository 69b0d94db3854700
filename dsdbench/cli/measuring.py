"""The grammar of `reproduce`, `bench` and `figures`. Imports nothing slow."""

from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path

from dsdbench.cli.reading import add_questions, add_reading


def add_commands(command: Callable[[str, str, str], ArgumentParser]) -> None:
    """`command(name, target, summary)` makes the parser of a command."""
    sub = command("reproduce", "measure:reproduce", "regenerate the paper's tables and figures")
    sub.add_argument("--small", action="store_true", help="leave out the three large graphs")
    _add_rounds(sub)
    _add_output(sub)

    sub = command("bench", "measure:bench", "compare any algorithms on any graphs")
    sub.add_argument("graphs", nargs="*", metavar="GRAPH", help="files and datasets")
    sub.add_argument(
        "--algorithm",
        action="append",
        metavar="NAME",
        help="one of ours, or `all` of them (the default); module:function, a TOML file, an entry "
        "point or a peer. NAME@OPTION sets its option, and a list is a sweep, as in "
        "bahmani@0.1,0.5. LABEL=NAME names it in tables and legends. May be repeated",
    )
    sub.add_argument("--baseline", metavar="NAME", help="give speed-ups over this contestant")
    sub.add_argument(
        "--threads", dest="cores", metavar="N,N", help="to run on (default: 1, 2, 4, … and all)"
    )
    _add_rounds(sub)
    sub.add_argument(
        "--time-limit", type=float, default=60, metavar="SECONDS", help="for a call (default: 60)"
    )
    add_questions(sub)
    _add_output(sub, required=True)
    group = sub.add_argument_group(
        "finding groups; an --algorithm is then groups[@overlap|rarity][+refine], a "
        "module:function, or a file of groups"
    )
    group.add_argument("--known", metavar="FILE", help="score against these groups, one to a line")
    group.add_argument("--plant", action="store_true", help="score against planted synthetic rings")
    group = sub.add_argument_group("our own races, which --algorithm joins; GRAPH is then a folder")
    group.add_argument("--preset", choices=("peers", "questions", "speed"), help="which race")
    group.add_argument("--part", action="append", metavar="NAME", help="only this part of it")
    group.add_argument("--graph", action="append", metavar="NAME", help="only this graph")
    group.add_argument("--small", action="store_true", help="without the largest graphs")
    group.add_argument("--full", action="store_true", help="with the slow peers too")
    add_reading(sub)

    sub = command("figures", "measure:figures", "redraw tables and figures from stored results")
    sub.add_argument("--out", type=Path, default=Path(), metavar="DIR", help="default: here")
    sub.add_argument("--machine", metavar="NAME", help="default: the last one to measure")


def _add_rounds(sub: ArgumentParser) -> None:
    text = "turns of each contestant (default: 5, or 50 for a very short call)"
    sub.add_argument("--rounds", type=int, metavar="N", help=text)


def _add_output(sub: ArgumentParser, required: bool = False) -> None:
    sub.add_argument(
        "--out",
        type=Path,
        default=Path(),
        required=required,
        metavar="DIR",
        help="where results/ and figures/ go" + (" (default: here)" if not required else ""),
    )
    sub.add_argument("--fresh", action="store_true", help="measure again instead of resuming")
