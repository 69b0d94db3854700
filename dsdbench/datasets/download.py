"""Downloading from SNAP, by Pooch."""

import gzip
import os
import sys
import zipfile
import zlib
from _thread import start_new_thread
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath
from queue import Empty, SimpleQueue

from dsdbench.datasets.catalogue import Dataset
from dsdbench.errors import DatasetUnavailable

SNAP = "https://snap.stanford.edu/data/"
_PROBE_SECONDS = 5
_RETRIES = 2


def url_of(dataset: Dataset) -> str:
    return f"{_server()}{dataset.remote}"


def _server() -> str:
    return (os.environ.get("DSDBENCH_MIRROR") or SNAP).rstrip("/") + "/"


@cache
def _reachable(server: str) -> bool:
    """Asked once. On a thread, because no timeout covers looking up the name."""
    import requests

    answers: SimpleQueue[bool] = SimpleQueue()

    def ask() -> None:
        try:
            requests.head(server, timeout=_PROBE_SECONDS)
        except requests.RequestException:
            answers.put(False)
        else:
            answers.put(True)

    start_new_thread(ask, ())
    try:
        return answers.get(timeout=_PROBE_SECONDS)
    except Empty:
        return False


def obstacle() -> str | None:
    """Why nothing can be downloaded."""
    if os.environ.get("DSDBENCH_OFFLINE", "0").lower() not in ("", "0", "false", "no"):
        return "DSDBENCH_OFFLINE is set"
    return None if _reachable(_server()) else f"{_server()} cannot be reached"


def download(dataset: Dataset, folder: Path) -> Path:
    """Fetch a dataset's file. It gets its name only once it has arrived."""
    if cause := "SNAP does not serve it" if dataset.origin else obstacle():
        raise DatasetUnavailable(cause)
    import pooch

    name = PurePosixPath(dataset.remote).name
    # No hash: copies of a graph differ in their bytes, so it is checked once it is parsed.
    fetcher = pooch.create(
        folder, "", registry={name: None}, urls={name: url_of(dataset)}, retry_if_failed=_RETRIES
    )
    downloader = pooch.HTTPDownloader(
        progressbar=bool(sys.stderr and sys.stderr.isatty()), timeout=30, chunk_size=1 << 16
    )
    try:
        path = Path(fetcher.fetch(name, downloader=downloader))
        # Pooch's draft is private. Whoever may read the folder of a shared cache may read this.
        with suppress(PermissionError):  # it may be another user's download
            path.chmod(folder.stat().st_mode & 0o666)
        return path
    except OSError as error:  # which includes the errors of requests
        raise DatasetUnavailable(f"the download failed ({error})") from None


def arrived_whole(path: Path) -> bool:
    """Whether a download is an archive that its own checksum bears out, whatever it holds."""
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                return archive.testzip() is None
        with gzip.open(path) as stream:
            return stream.seek(0, os.SEEK_END) > 0
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile):
        return False
