"""The graph's file in a tar archive, as KONECT and SuiteSparse publish one."""

import shutil
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from dsdbench.errors import InputError
from dsdbench.readers.hints import choose
from dsdbench.readers.source import BESIDE_DATA, Source


@contextmanager
def out_of_tar(source: Source, wanted: int | str | None) -> Iterator[Source]:
    """The source itself, unless it is a tar. Then a copy of one member, which is read often."""
    if source.start[257:263] not in (b"ustar\0", b"ustar "):
        yield source
        return
    with tempfile.TemporaryFile() as copy:
        try:
            with source.binary() as stream, tarfile.open(fileobj=stream, mode="r:") as archive:
                files = {PurePosixPath(entry.name): entry for entry in archive if entry.isfile()}
                path = _graph_among(list(files), wanted)
                shutil.copyfileobj(archive.extractfile(files[path]), copy)  # type: ignore[arg-type]
        except tarfile.TarError as error:
            raise InputError(f"the tar archive is cut short or damaged ({error})") from None
        copy.flush()
        yield Source(copy, path.name)


def _graph_among(paths: list[PurePosixPath], wanted: int | str | None) -> PurePosixPath:
    data = [path for path in paths if not BESIDE_DATA.fullmatch(path.name)]
    if not data:
        raise InputError("the tar archive holds no data file")
    if wanted is None:  # KONECT's out.NAME, or SuiteSparse's NAME/NAME.mtx
        main = [x for x in data if x.name.startswith("out.") or x.name == f"{x.parent.name}.mtx"]
        data = main or data
    return data[choose([path.name for path in data], wanted, "data file", "--network")]
