"""The flags of every command that reads a graph. Imports nothing slow."""

import argparse

from dsdbench.options import LOOPS, REPEATS, REWEIGHTS
from dsdbench.readers.hints import FORMATS


def add_reading(sub: argparse.ArgumentParser, refused: tuple[str, ...] = ()) -> None:
    """The `refused` flags are left out of the help, and the command says why they do not apply."""
    group = sub.add_argument_group("reading the graph")
    group.add_argument("--loops", choices=LOOPS, help="a loop weighs 0 (the default), 1/2 or 1")
    group.add_argument("--repeats", choices=REPEATS, help="default: merge them into one edge")
    group.add_argument("--format", choices=FORMATS, help="default: told by the content")
    group.add_argument(
        "--columns",
        type=lambda text: [name.strip() for name in text.split(",")],
        metavar="A,B",
        help="the two ends, or those of a hyperedge, by header name or by position from 1",
    )
    group.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether to skip the first row"
    )
    group.add_argument("--skip-rows", type=int, default=0, metavar="N", help="lines to skip first")
    group.add_argument("--delimiter", metavar="C", help="space, tab, a character or ::")
    group.add_argument("--separator", metavar="C", help="between several ends in a cell, or none")
    about = "keep only the rows that meet this, such as 'rating < 0 and kind != fee'"
    group.add_argument("--where", metavar="CONDITION", help=about)
    about = "a label that stands for none, besides such as NULL and -. May be repeated"
    missing = group.add_mutually_exclusive_group()
    missing.add_argument("--missing", action="append", metavar="WORD", help=about)
    missing.add_argument(
        "--no-missing",
        dest="missing",
        action="store_const",
        const=False,
        help="every label is a name",
    )
    group.add_argument(
        "--comments",
        action=argparse.BooleanOptionalAction,
        help="whether a line like #1001,x is one",
    )
    group.add_argument("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    group.add_argument("--sheet", metavar="NAME", help="of a workbook, by name or position")
    group.add_argument("--network", metavar="NAME", help="of a file or a tar archive with several")
    group.add_argument("--weight", metavar="COLUMN", help="a column or an attribute of the edges")
    group.add_argument("--reweight", choices=REWEIGHTS, help="favour shared neighbours, or few")
    group.add_argument("--hyperedges", action="store_true", help="a row joins any number")
    texts = {"cost": "a table of each vertex and its cost", "directed": "keep the edges' direction"}
    texts |= dict.fromkeys(refused, argparse.SUPPRESS)
    group.add_argument("--cost", metavar="FILE", help=texts["cost"])
    group.add_argument("--decimal", metavar="MARK", help="of weights and costs: point or comma")
    group.add_argument("--directed", action="store_true", help=texts["directed"])
    group.add_argument(
        "--bipartite",
        action=argparse.BooleanOptionalAction,
        help="whether the two ends are different kinds of thing",
    )


def add_questions(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--min-size", type=int, metavar="K", help="the fewest vertices of a group")
    sub.add_argument("--max-size", type=int, metavar="K", help="the most vertices of a group")
    add_objectives(sub)
    about = "find the most edges beyond this share of the pairs (default: 1/3)"
    sub.add_argument("--quasi-clique", nargs="?", const="1/3", metavar="SHARE", help=about)


def add_objectives(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--clique", type=int, metavar="K", help="count K-cliques; 3 counts triangles")
