"""A file's content in one buffer, and a first look at it."""

import codecs
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from dsdbench.errors import InputError
from dsdbench.lazy import cached_property
from dsdbench.spelling import option

SAMPLE = 1 << 14  # bytes that guesses are made from, at least
_LEAST_ROWS = 24  # in a sample
_LONGEST_SAMPLE = 1 << 24
# Other Latin code pages are left out, since a table of names cannot tell them from cp1252.
_LATIN = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
_OTHERS = ["cp1251", "cp932", "gb18030"]  # in which whole words lie beyond ASCII


def fault(line: int, cause: str, row: bytes | str) -> InputError:
    text = row if isinstance(row, str) else b"".join(row.splitlines()[:1]).decode(errors="replace")
    return InputError(f"line {line}: {cause}: {text[:60] + '…' if len(text) > 60 else text!r}")


@dataclass(frozen=True)
class Source:
    data: Any  # bytes, or a map of a file
    name: str
    skip: int = 0  # lines that the sample must reach beyond
    chosen: bool = False  # from among the files of an archive
    earlier: int = 0  # of a stream, before this piece of it

    @property
    def start(self) -> bytes:
        return self.data[:4096]

    @cached_property
    def zipped(self) -> list[str]:
        """The names in it, if its format is a zip."""
        return (
            zipfile.ZipFile(io.BytesIO(self.data)).namelist() if self.data[:4] == b"PK\3\4" else []
        )

    def decoded(self, encoding: str | None, notes: list[str]) -> "Source":
        """As UTF-8, which all that follows takes it for."""
        if encoding in (None, "utf-8") and b"\0" not in self.start and _is_utf8(self.data):
            return self
        encoding = encoding or encoding_of(self.data, notes)
        try:
            return replace(self, data=str(self.data, encoding).encode())
        except UnicodeError as error:
            line = (
                self.data[: getattr(error, "start", 0)].decode(encoding, "ignore").count("\n") + 1
            )
            cause = f"this is not {encoding} text; {option('encoding')} names the right one"
            raise InputError(f"line {line}: {cause}") from None

    @property
    def mark(self) -> int:
        """The length of any byte-order mark."""
        return 3 if self.data[:3] == codecs.BOM_UTF8 else 0

    @cached_property
    def sample(self) -> tuple[list[bytes], bool]:
        """The first whole lines, with their ends, and whether they are all there are."""
        size = SAMPLE
        while True:
            lines = self.data[self.mark : size].splitlines(keepends=True)
            if size >= len(self.data):
                return lines, True
            content = (x for x in lines[self.skip : -1] if x.strip()[:1] not in b"#%")
            content = (x for x in content if not x.startswith((b"c ", b"c\r", b"c\n")))
            if next(islice(content, _LEAST_ROWS, None), None) or size > _LONGEST_SAMPLE:
                return lines[:-1] or [self.data[self.mark : SAMPLE]], False
            size *= 2

    @cached_property
    def opening(self) -> bytes:
        """The sample as one text, from its first word on."""
        return b"".join(self.sample[0]).lstrip()

    @cached_property
    def preamble(self) -> list[bytes]:
        """The comments and blank lines at the top, stripped."""
        return list(takewhile(lambda line: line[:1] in b"%#", map(bytes.strip, self.sample[0])))

    @cached_property
    def content(self) -> list[bytes]:
        """The lines of the sample that are neither, stripped."""
        return [line for line in map(bytes.strip, self.sample[0]) if line[:1] not in b"%#"]

    def has_suffix(self, suffix: str) -> bool:
        """Whether the name ends so, perhaps before that of an archive."""
        return suffix in PurePosixPath(self.name.lower()).suffixes[-2:]

    def lines(self) -> Iterator[bytes]:
        """Every line, without its end."""
        for line in re.compile(rb"([^\r\n]*)(?:\r\n?|\n|(?<=[^\r\n])\Z)").finditer(
            self.data, self.mark
        ):
            yield line[1]

    def text_lines(self) -> Iterator[tuple[int, str]]:
        """The same as text, each with its number."""
        return enumerate(map(bytes.decode, self.lines()), 1)

    def offset_of(self, lines: int) -> int:
        """Where the first lines end, which are within the sample."""
        return self.mark + sum(map(len, self.sample[0][:lines]))

    def line_at(self, offset: int) -> int:
        data, number = np.frombuffer(self.data, np.uint8, offset), self.earlier + 1
        for first in range(0, offset, _LONGEST_SAMPLE):
            block = data[first : first + _LONGEST_SAMPLE + 1]
            feeds, returns = block == ord("\n"), block == ord("\r")
            returns[:-1] &= ~feeds[1:]
            number += int(np.count_nonzero((feeds | returns)[:_LONGEST_SAMPLE]))
        return number


def encoding_of(data: Any, notes: list[str]) -> str:
    if b"\0" not in data[:4096] and _is_utf8(data):
        return "utf-8"
    import chardet

    whole = bytes(data)
    among = _LATIN + _OTHERS if re.search(rb"[\x80-\xff]{3}", whole) else _LATIN
    found = chardet.detect(whole, max_bytes=len(whole), include_encodings=among, compat_names=False)
    if not (encoding := found["encoding"] or "utf-8").startswith("utf"):
        notes.append(f"read the text as {encoding} ({option('encoding')} names another)")
    if encoding == "cp1252" and (utf8 := re.search(rb"\w*[\xc2\xc3][\x80-\xbf]\w*", whole)):
        raise InputError(
            f"some labels are UTF-8, like {utf8[0].decode()!r}, and some are not: "
            f"save the file in one encoding, or name it with {option('encoding')}"
        )
    return encoding


def _is_utf8(data: Any) -> bool:
    """Nearly every file is, and this tells twenty times as soon as chardet."""
    if np.frombuffer(data, np.uint8).max(initial=0) < 0x80:
        return True
    import pyarrow as pa

    buffers = [None, pa.py_buffer(np.array([0, len(data)], np.int64)), pa.py_buffer(data)]
    try:
        pa.Array.from_buffers(pa.large_string(), 1, buffers).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True
