"""Makes runs on a dask.distributed cluster, whose workers share no files with this machine."""

from __future__ import annotations

import logging
import shutil
import tempfile
import threading
import uuid
from collections.abc import Generator, Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from distributed import Client, KilledWorker, WorkerPlugin, as_completed, get_worker

from ...metamodel.diagnostics import DevsmithError, fault
from ...runtime.faults import describe
from ...runtime.results import Request
from .parcel import Parcel
from .plan import Outcome, Plan, Run
from .pool import Pool

_CONNECTING_SECONDS = 10


class _Depot(WorkerPlugin):
    """One sweep's files and processes on one worker. The scheduler gives it to workers that join later too."""

    def __init__(self, parcel: Parcel) -> None:
        self._parcel = parcel
        self._version = version("devsmith")
        self._pool: Pool | None = None

    def setup(self, worker: Any) -> None:
        self._lock = threading.Lock()
        self._folder = Path(tempfile.mkdtemp(prefix="devsmith-", dir=worker.local_directory))

    def run(self, request: Request) -> Outcome:
        # Not in `setup`, where a build would keep the worker from answering the scheduler.
        with self._lock:
            if self._pool is None:
                if (found := version("devsmith")) != self._version:
                    raise fault(f"a worker has devsmith {found}, but this is {self._version}")
                self._pool = Pool(self._parcel.unpack(self._folder))
        return self._pool.run(request)

    def teardown(self, worker: Any) -> None:
        if self._pool:
            self._pool.close()
        shutil.rmtree(self._folder, ignore_errors=True)


def _run_on_worker(request: Request, depot: str) -> Outcome:
    found = get_worker().plugins[depot]
    assert isinstance(found, _Depot)
    return found.run(request)


def run_on_cluster(parcel: Parcel, plan: Plan, runs: Sequence[Run], address: str) -> Generator[tuple[Run, Outcome]]:
    """Yields each run as it ends. The scheduler gives the runs of a lost worker to the others."""
    depot = f"devsmith-sweep-{uuid.uuid4().hex}"
    with _connect(address) as client:
        try:
            client.register_plugin(_Depot(parcel), name=depot)
            requests = [plan.request(run) for run in runs]
            pending = dict(zip(client.map(_run_on_worker, requests, depot=depot, pure=False), runs, strict=True))
            for future in as_completed(pending, loop=client.loop):  # type: ignore[no-untyped-call]
                yield pending.pop(future), _outcome(future)
        except DevsmithError:
            raise
        except Exception as error:
            hint = "the scheduler and each worker need this version of devsmith; --resume goes on from the saved rows"
            raise fault(f"the cluster at {address} failed: {describe(error)}", hint=hint) from error
        finally:
            # A scheduler that has gone has nothing left to clear away.
            with suppress(Exception):
                if client.status == "running":
                    client.unregister_worker_plugin(depot)


def _connect(address: str) -> Any:
    # The client logs a traceback for a lost scheduler, which is told in a line instead.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        hint = "give the address that `dask scheduler` prints, as tcp://HOST:PORT"
        raise fault(f"cannot reach a scheduler at {address}: {error}", hint=hint) from error


def _outcome(future: Any) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except KilledWorker:
        return Outcome({}, "every worker that tried this run was lost")
    return outcome
