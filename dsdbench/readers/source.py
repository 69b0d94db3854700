"""A file's content as a stream that can be opened again: unpacked, and as UTF-8 if it is text."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import shutil
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from pathlib import Path, PurePosixPath
from typing import IO, Any

from dsdbench.errors import InputError
from dsdbench.files import StrPath
from dsdbench.lazy import cached_property

SAMPLE = 1 << 14  # bytes that guesses are made from
LINE_END = re.compile(rb"\r\n|\r|\n")
BESIDE_DATA = re.compile(r"\..*|(readme|licen[cs]e|citing)\b.*", re.IGNORECASE)
_PACKAGES = {"[Content_Types].xml", "mimetype", "format.npy"}
_DAMAGE = EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError, OSError
_LEAST_ROWS = 24  # in a sample
_MAX_LAYERS = 4
_LONG_READ = 1 << 24
_PACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_MARKS = {  # UTF-32's marks begin like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class NotUtf8(Exception):
    """Some text is in another encoding."""


def fault(line: int, cause: str, row: bytes | str) -> InputError:
    text = row if isinstance(row, str) else LINE_END.split(row[:200])[0].decode(errors="replace")
    return InputError(f"line {line}: {cause}: {text[:60] + '…' * (len(text) > 60)!r}")


@dataclass(frozen=True)
class Source:
    """A seekable file, and how to get at its content."""

    file: IO[bytes]
    name: str
    encoding: str | None = None  # None: the bytes are passed on as they are
    member: str | None = None  # of a zip archive
    skip: int = 0  # lines that the sample must reach beyond

    @property
    def size(self) -> int:
        """Of the file, packed."""
        return os.fstat(self.file.fileno()).st_size

    @contextmanager
    def binary(self, unzip: bool = True) -> Iterator[IO[bytes]]:
        """The content, out of any archives. Some formats are themselves a zip."""
        try:
            with ExitStack() as stack:
                stream = self.file
                for _ in range(_MAX_LAYERS):
                    stream.seek(0)
                    magic = stream.read(16)
                    stream.seek(0)
                    packers = [p for mark, p in _PACKERS.items() if re.match(mark, magic)]
                    if packers:
                        stream = stack.enter_context(packers[0](stream))
                    elif unzip and magic.startswith((b"PK\3\4", b"PK\5\6")):
                        archive = stack.enter_context(zipfile.ZipFile(stream))
                        stream = stack.enter_context(self._open_member(archive))
                    else:
                        break
                yield stream
        except _DAMAGE as error:
            if getattr(error, "errno", None):  # the disk's fault, not the archive's
                raise
            raise InputError(f"the archive is cut short or damaged ({error})") from None

    @cached_property
    def zipped(self) -> list[str]:
        """The names in the zip archive that this is, if it is one."""
        with self.binary(unzip=False) as stream:
            return zipfile.ZipFile(stream).namelist() if stream.read(4) == b"PK\3\4" else []

    @cached_property
    def start(self) -> bytes:
        """The first bytes, or none if the content is a workbook or arrays in a zip."""
        if _PACKAGES.intersection(self.zipped):
            return b""
        with self.binary() as stream:
            return stream.read(4096)

    def _open_member(self, archive: zipfile.ZipFile) -> IO[bytes]:
        names = [name for name in archive.namelist() if not name.endswith("/")]
        if "[Content_Types].xml" in names or "mimetype" in names:
            raise InputError("this is an office document, and no spreadsheet that can be read here")
        data = [name for name in names if not BESIDE_DATA.fullmatch(PurePosixPath(name).name)]
        data = [name for name in data if self.member in (None, name)]
        if len(data) != 1:
            listed = ", ".join(map(repr, data[:5]))
            raise InputError(f"the zip archive holds {len(data)} data files, not one: {listed}")
        try:
            return archive.open(data[0])
        except (RuntimeError, NotImplementedError):
            raise InputError(
                "the zip archive is encrypted or packed unusually: unpack it"
            ) from None

    @contextmanager
    def text(self) -> Iterator[IO[bytes]]:
        """The content as UTF-8, without a byte-order mark."""
        with self.binary() as stream:
            marked = stream.read(3) == codecs.BOM_UTF8
            stream.seek(3 if marked else 0)
            if self.encoding is None:
                yield stream
            else:
                yield io.BufferedReader(_Recoder(stream, self.encoding))

    def decoded(self, encoding: str | None) -> "Source":
        """This source in the given encoding, or else in the one that its first bytes show."""
        start = self.start
        if encoding is None:
            encoding = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
        if encoding is None and b"\0" in start:  # UTF-16 without a mark, perhaps
            even, odd = start[0::2].count(0), start[1::2].count(0)
            if max(even, odd) > len(start) // 8 and min(even, odd) * 8 < max(even, odd):
                encoding = "utf-16-be" if even > odd else "utf-16-le"
        return replace(self, encoding=encoding)

    @cached_property
    def sample(self) -> tuple[list[bytes], bool]:
        """The first whole lines, with their ends, and whether they are all there are."""
        with self.text() as stream:
            block = b""
            while True:
                wanted = max(SAMPLE, len(block))
                block += (more := stream.read(wanted))
                lines = block.splitlines(keepends=True)
                if len(more) < wanted:
                    return lines, True
                content = (x for x in lines[self.skip : -1] if x.strip()[:1] not in b"#%")
                content = (x for x in content if not x.startswith((b"c ", b"c\r", b"c\n")))
                if next(islice(content, _LEAST_ROWS, None), None) or len(block) > _LONG_READ:
                    return lines[:-1] or [block[:SAMPLE]], False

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
        """Every line, with its end. Slow, and meant for the first few or for finding a fault."""
        with self.text() as stream:
            rest = b""
            while block := stream.read(max(SAMPLE, len(rest))):
                *whole, rest = (rest + block).splitlines(keepends=True)
                yield from whole
            if rest:
                yield rest

    def text_lines(self) -> Iterator[tuple[int, str]]:
        """Every line with its number, decoded and without its end."""
        try:
            for number, line in enumerate(self.lines(), 1):
                yield number, line.decode().rstrip("\r\n")
        except UnicodeDecodeError:
            raise NotUtf8 from None

    def contains(self, pattern: re.Pattern[str]) -> bool:
        """Whether a short pattern occurs anywhere in the text."""
        with self.text() as stream:
            tail = b""
            while block := stream.read(1 << 20):
                if pattern.search((tail + block).decode(errors="replace")):
                    return True
                tail = block[-64:]
        return False

    def offset_of(self, lines: int) -> int:
        """The length of the first lines, which are within the sample."""
        return sum(map(len, self.sample[0][:lines]))

    def locate(self, offset: int) -> tuple[int, bytes]:
        """The number of the line at an offset of the text, and what follows there."""
        with self.text() as stream:
            number, last = 1, b""
            while offset and (block := stream.read(min(offset, _LONG_READ))):
                number += block.count(b"\n") + block.count(b"\r") - (last + block).count(b"\r\n")
                offset, last = offset - len(block), block[-1:]
            return number, stream.read(200)

    @contextmanager
    def progress(self) -> Iterator[Callable[[], object]]:
        """A function to call between blocks. It draws a bar if a long read has a terminal."""
        if self.size < _LONG_READ or not (sys.stderr and sys.stderr.isatty()):
            yield lambda: None
            return
        from tqdm import tqdm

        with tqdm(desc="reading", total=self.size, unit="B", unit_scale=True, leave=False) as bar:
            yield lambda: bar.update(self.file.tell() - bar.n)


class _Recoder(io.RawIOBase):
    def __init__(self, stream: IO[bytes], encoding: str) -> None:
        self._stream, self._encoding = stream, encoding
        self._decoder = codecs.getincrementaldecoder(encoding)()
        self._ready = io.BytesIO()
        self._lines = 1

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not (count := self._ready.readinto(buffer)):
            block = self._stream.read(16 * SAMPLE)
            try:
                text = self._decoder.decode(block, final=not block).replace("\ufeff", "").encode()
            except UnicodeError as error:
                good = block[: getattr(error, "start", 0)].decode(self._encoding, "ignore")
                line = self._lines + good.count("\n")
                raise InputError(
                    f"line {line}: this is not {self._encoding} text; "
                    "--encoding names the right one"
                ) from None
            if not block:
                return 0
            self._lines += text.count(b"\n")
            self._ready = io.BytesIO(text)
        return count


@contextmanager
def open_source(path: StrPath, member: str | None = None) -> Iterator[Source]:
    """Open a file or "-". A pipe is first copied to a temporary file, to be read more than once."""
    with ExitStack() as stack:
        name = os.fspath(path)
        file: IO[bytes] = sys.stdin.buffer if name == "-" else stack.enter_context(open(name, "rb"))
        if name == "-" or not file.seekable():
            copy = stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(file, copy)
            copy.flush()
            file = copy
        yield Source(file, Path(name).name, member=member)
