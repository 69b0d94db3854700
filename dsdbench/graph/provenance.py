"""Where a graph came from, which its results carry along."""

from typing import Any, NamedTuple


class Provenance(NamedTuple):
    title: str = ""  # the name of its file or dataset
    weight_column: str = "weight"  # which a certificate names, so that `verify` reads it too
    files: tuple[str, ...] = ()  # all that were read for it, which nothing may overwrite
    table: Any = None  # if it is from one: `readers.again.Again`, which gives the rows back


NOWHERE = Provenance()
