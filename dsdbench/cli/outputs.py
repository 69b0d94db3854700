"""Checks on the files that a command will write, made before a long read could be wasted."""

import os
from argparse import Namespace
from collections.abc import Collection
from pathlib import Path

from dsdbench.errors import InputError


def check_outputs(args: Namespace, tables: Collection[str], pages: Collection[str] = ()) -> None:
    """`tables` are the extensions of --output, and `pages` those of --plot besides images."""
    if args.output:
        _check_extension(args.output, tables)
    if args.plot:
        from dsdbench.results.style import IMAGE_FORMATS

        _check_extension(args.plot, [*IMAGE_FORMATS, *pages])
    taken = {os.path.realpath(path) for path in (args.graph, args.cost) if path}
    for path in filter(None, (args.output, args.certificate, args.plot)):
        if os.path.realpath(path) in taken:
            raise InputError(f"{path} is the input or another output, and would be overwritten")
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"{path} is a folder, or its folder does not exist")
        taken.add(os.path.realpath(path))


def _check_extension(path: Path, known: Collection[str]) -> None:
    if path.suffix.lower() not in known:
        raise InputError(f"{path}: the extension must be one of {', '.join(filter(None, known))}")
