"""What a caller can say about a file, to settle a guess."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass

from dsdbench.errors import InputError

FORMATS = ("edges", "mtx", "dimacs", "metis", "parquet", "graphml", "gml", "pajek")
DELIMITERS = {"space": " ", "tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";"}


@dataclass(frozen=True)
class Hints:
    format: str | None = None
    columns: Sequence[int | str] | None = None
    header: bool | None = None
    skip_rows: int = 0
    delimiter: str | None = None  # a space stands for any run of spaces and tabs
    encoding: str | None = None
    weight: int | str | None = None  # a column, or an attribute of the edges
    bipartite: bool | None = None  # None: as the data says
    sheet: int | str | None = None  # of a workbook
    network: int | str | None = None  # of a file that holds several
    decimal: str | None = None  # the decimal mark of weights and costs

    def __post_init__(self) -> None:
        if self.format not in (None, *FORMATS):
            raise InputError(f"unknown format {self.format!r}; choose from {', '.join(FORMATS)}")
        if not isinstance(self.skip_rows, int) or self.skip_rows < 0:
            raise InputError(f"skip_rows must be zero or more, not {self.skip_rows!r}")
        if self.delimiter is not None:
            mark = DELIMITERS.get(self.delimiter, self.delimiter)
            if len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '"\r\n\0':
                raise InputError(f"a delimiter is space, tab or one punctuation mark, not {mark!r}")
            object.__setattr__(self, "delimiter", mark)
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except LookupError:
                raise InputError(f"unknown encoding {self.encoding!r}") from None
