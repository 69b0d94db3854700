"""`solve --scheduler`: reaching a cluster."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from distributed import Client, KilledWorker, LocalCluster

from dsdbench.errors import InputError
from dsdbench.options import check_threads


@contextmanager
def connected(address: str, workers: int | None, **options: Any) -> Iterator[Any]:
    """A client of the scheduler at `address`, or of worker processes started here if "local"."""
    with ExitStack() as stack:
        logging.getLogger("distributed.shuffle").setLevel(logging.ERROR)  # it warns of every start
        target = address
        if address == "local":
            options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", **options}
            target = stack.enter_context(
                LocalCluster(n_workers=check_threads(workers), threads_per_worker=1, **options)
            )
        try:
            client = stack.enter_context(Client(target, timeout=10))
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        try:
            yield client
        except KilledWorker:
            raise InputError(
                "workers keep dying: give them more memory, or smaller parts"
            ) from None
