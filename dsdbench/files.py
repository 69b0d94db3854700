"""Where files go, and writing them so that a failure never leaves half of one."""

import os
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from dsdbench.errors import InputError

PACKAGE = Path(__file__).resolve().parent
StrPath = str | os.PathLike[str]


def checkout() -> Path | None:
    """The source checkout that this package runs from, unless it is an installed copy."""
    root = PACKAGE.parent
    return root if (root / "asv.conf.json").is_file() else None


def user_cache() -> Path:
    """The user's own cache folder for dsdbench. Raises OSError for a user without a home."""
    from platformdirs import user_cache_path

    with suppress(RuntimeError, KeyError):
        if (path := user_cache_path("dsdbench", appauthor=False)).is_absolute():
            return path
    raise OSError("this user has no home folder for a cache: set XDG_CACHE_HOME")


def spare(inputs: Iterable[StrPath], path: StrPath) -> None:
    """Refuse to write to a file that was read, under whatever name."""
    for source in inputs if os.path.isfile(path) else ():
        with suppress(OSError):  # it has gone since
            if os.path.samefile(source, path):
                raise InputError(f"{path} is the input, and would be overwritten")


@contextmanager
def atomic(path: StrPath, inputs: Iterable[StrPath] = ()) -> Iterator[IO[bytes]]:
    """Open a file that takes the place of `path` once it is complete, unless that is an input."""
    spare(inputs, path)
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device cannot be replaced
        with open(path, "wb") as stream:
            yield stream
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with open(draft, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        os.replace(draft, target)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename = os.fspath(path)
        raise
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically, creating the folder if need be."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic(path) as stream:
        stream.write(text.encode(errors="backslashreplace"))
