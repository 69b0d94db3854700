"""A file's bytes, out of any archives, as one buffer."""

import mmap
import os
import re
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path, PurePosixPath
from typing import IO, Any

from dsdbench.errors import InputError
from dsdbench.files import StrPath
from dsdbench.readers.hints import choose
from dsdbench.readers.paths import BESIDE_DATA
from dsdbench.readers.source import Source

MOST_EXPANSION = 250  # times its size. Real tables shrink some thirty times at best
_UNWATCHED = 1 << 28  # bytes, which any archive may hold
_LAYERS = 4
_PACKERS = {
    "gz": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\x00",
    "zst": rb"\x28\xb5\x2f\xfd",
}
_PACKAGES = {"[Content_Types].xml", "mimetype", "format.npy"}  # mark formats that are a zip


def unpack(path: StrPath, member: int | str | None = None) -> Source:
    """`-` is standard input. `member` chooses among the files of an archive."""
    name = os.fspath(path)
    with ExitStack() as stack:
        file: IO[bytes] = sys.stdin.buffer if name == "-" else stack.enter_context(open(name, "rb"))
        if name == "-" or not file.seekable():
            file = stack.enter_context(_copy(file, bool))
        source = Source(_mapped(file), Path(name).name)
        size = len(source.data)
        try:
            for _ in range(_LAYERS):
                file.seek(0)
                if not (inner := _inner(file, source, member, size)):
                    break
                share = size / len(source.data)  # of the file, in a byte of this layer

                def check(written: int, file: Any = file, share: float = share) -> None:
                    _check_expansion(written, share * file.tell())

                file = stack.enter_context(_copy(inner[0], check))
                source = Source(
                    _mapped(file), inner[1], chosen=source.chosen or inner[1] != source.name
                )
        except InputError:
            raise
        except Exception as error:  # each library has errors of its own
            if getattr(error, "errno", None):  # the disk's fault, not the archive's
                raise
            raise InputError(f"the archive is cut short, damaged or locked ({error})") from None
    return source


def packer_of(start: bytes) -> Any:
    return next((kind for kind, magic in _PACKERS.items() if re.match(magic, start)), None)


def _inner(file: IO[bytes], source: Source, member: Any, size: int) -> tuple[Any, str] | None:
    """A stream of what is packed in a file, and its name."""
    if kind := packer_of(source.start):
        from xopen import xopen

        return xopen(file, "rb", threads=0, format=kind), source.name
    if source.start[257:263] in (b"ustar\0", b"ustar "):
        tar = tarfile.open(fileobj=file, mode="r:")  # noqa: SIM115
        name = _graph_among([entry.name for entry in tar if entry.isfile()], member)
        return tar.extractfile(name), PurePosixPath(name).name
    if source.start.startswith((b"PK\3\4", b"PK\5\6")):
        archive = zipfile.ZipFile(file)
        if not _PACKAGES.intersection(names := archive.namelist()):
            name = _graph_among([name for name in names if not name.endswith("/")], member)
            return archive.open(name), PurePosixPath(name).name
        _check_expansion(sum(entry.file_size for entry in archive.infolist()), size)
    return None


def _graph_among(names: list[str], wanted: int | str | None) -> str:
    paths = {x: PurePosixPath(x) for x in names if not BESIDE_DATA.fullmatch(PurePosixPath(x).name)}
    if wanted in paths:
        return str(wanted)
    # KONECT's out.NAME, or SuiteSparse's NAME/NAME.mtx
    main = [x for x, y in paths.items() if y.name[:4] == "out." or y.name == f"{y.parent.name}.mtx"]
    data = main if main and wanted is None else [*paths]
    return data[choose([paths[name].name for name in data], wanted, "data file", "network")]


def _check_expansion(unpacked: int, packed: float) -> None:
    if unpacked > max(_UNWATCHED, MOST_EXPANSION * packed):
        raise InputError(
            f"the archive expands to over {MOST_EXPANSION} times its size, as no real table does: "
            "if you trust it, unpack it first"
        )


def _copy(stream: Any, check: Callable[[int], object]) -> IO[bytes]:
    copy = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
    while block := stream.read(1 << 20):
        copy.write(block)
        check(copy.tell())
    return copy


def _mapped(file: IO[bytes]) -> Any:
    """It outlives the file's being closed."""
    empty = not os.fstat(file.fileno()).st_size
    return b"" if empty else mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
