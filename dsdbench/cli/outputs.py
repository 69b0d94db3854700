"""The files that a command writes. They are checked before a long read could be wasted."""

import os
from argparse import Namespace
from collections.abc import Collection
from functools import partial
from importlib import import_module
from typing import Any

from dsdbench import progress
from dsdbench.errors import InputError
from dsdbench.files import atomic, spare
from dsdbench.results import exports
from dsdbench.results.saving import IMAGES, TABLES, ending_of
from dsdbench.sources import Scattered, files_of

_TABLES = "members", "memberships"  # each is a flag, and a method


def check_outputs(args: Namespace, outputs: Collection[str], pages: Collection[str] = ()) -> None:
    """`outputs` are the extensions of --output, and `pages` those of --plot besides images."""
    endings: dict[str, Any] = {"output": outputs, "plot": [*IMAGES, *pages], "certificate": None}
    endings |= dict.fromkeys(_TABLES, TABLES)
    spread = getattr(args, "scheduler", None) and import_module("dsdbench.cluster")
    source = Scattered(args.graph) if spread else args.graph
    inputs, taken = files_of(source, args.cost), set()
    for flag, known in endings.items():
        if not (path := getattr(args, flag, None)):
            continue
        if known:
            ending_of(path, known)
        spare(inputs, path)
        if os.path.realpath(path) in taken:
            raise InputError(f"{path} is another output, and would be overwritten")
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"{path} is a folder, or its folder does not exist")
        taken.add(os.path.realpath(path))


def write_outputs(found: Any, args: Namespace, **options: Any) -> None:
    """`found` is what a public function returned, and `options` are for its `save`."""
    with progress.shown("writing"):
        if getattr(args, "certificate", None):
            found.save_certificate(args.certificate, args.threads)
        for path in filter(None, (args.plot, args.output)):
            found.save(path, **options)
        for name in _TABLES:
            if path := getattr(args, name, None):
                with atomic(path) as stream:
                    exports.table_writers(partial(getattr(found, name), **options))[
                        ending_of(path, TABLES)
                    ](stream)
