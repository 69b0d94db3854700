"""What a command prints and writes. Files are checked before a long read could be wasted."""

import json
import os
from argparse import Namespace
from collections.abc import Collection
from functools import partial
from typing import Any

from dsdbench import progress
from dsdbench.errors import InputError
from dsdbench.files import spare
from dsdbench.render import files
from dsdbench.render.files import IMAGES, PAGES, TABLES
from dsdbench.sources import files_of
from dsdbench.spelling import as_flags

GRAPHS = ("", ".txt", ".json", *TABLES, ".edges", ".edgelist", ".graphml", ".gml")
_TABLES = "members", "memberships", "rows", "nesting"  # each is a flag, and a method


def check_outputs(args: Namespace, outputs: Collection[str]) -> None:
    """`outputs` are the extensions of --output."""
    endings: dict[str, Any] = {"output": outputs, "plot": [*IMAGES, *PAGES], "certificate": None}
    endings |= dict.fromkeys(_TABLES, TABLES)
    inputs, taken = files_of(args.graph, args.cost), set()
    for flag, known in endings.items():
        if not (path := getattr(args, flag, None)):
            continue
        if known:
            files.ending_of(path, known)
        spare(inputs, path)
        if os.path.realpath(path) in taken:
            raise InputError(f"{path} is another output, and would be overwritten")
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"{path} is a folder, or its folder does not exist")
        taken.add(os.path.realpath(path))


def give(found: Any, args: Namespace, **options: Any) -> None:
    """`found` is what a public function returned, and `options` are for its `save`."""
    with progress.shown("writing"):
        if getattr(args, "certificate", None):
            found.save_certificate(args.certificate, args.threads)
        for path in filter(None, (args.plot, args.output)):
            found.save(path, **options)
        for name in _TABLES:
            if path := getattr(args, name, None):
                files.save(path, files.tables(partial(getattr(found, name), **options)), ())
    print(json.dumps(found._json(**options)) if args.json else as_flags(found._text(**options)))
