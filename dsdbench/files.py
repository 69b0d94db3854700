"""Where files go, and writing them so that a failure never leaves half of one."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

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


@contextmanager
def atomic(path: StrPath) -> Iterator[IO[bytes]]:
    """Open a file that takes the place of `path` only once it is complete."""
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
