"""A pool on a running Dask cluster, whose workers have the same release of exactfacet installed."""

from __future__ import annotations

import pickle
import threading
import uuid
import warnings
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

import distributed

import exactfacet
from exactfacet.batch.pool import WorkerDiedError
from exactfacet.errors import InputError, InputWarning, LimitReachedError

_CONNECT_SECONDS = 10
_dask: Any = distributed
"""Most of its interface has no annotations."""


class _Resident(distributed.WorkerPlugin):
    """Dask gives a plugin to every worker once, also to those that join later or replace a dead one."""

    def __init__(self, setup: bytes) -> None:
        self.release = exactfacet.__version__
        self.pickled = setup
        self.by_thread: dict[int, Any] = {}


def _run(plugin: str, task: bytes) -> bytes:
    resident = distributed.get_worker().plugins[plugin]
    assert isinstance(resident, _Resident)
    if resident.release != exactfacet.__version__:
        raise InputError(f"a worker has exactfacet {exactfacet.__version__}, not {resident.release}")
    # Threads that shared a set would spend their time limits waiting for each other.
    if (thread := threading.get_ident()) not in resident.by_thread:
        resident.by_thread[thread] = pickle.loads(resident.pickled)
    function, context = resident.by_thread[thread]
    return pickle.dumps(function(context, pickle.loads(task)))


class ClusterPool:
    def __init__(self, setup: bytes, address: str) -> None:
        self._address = address
        self._name = f"exactfacet-{uuid.uuid4().hex}"
        try:
            self._client = _dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers there: {error}", address) from None
        try:
            self._client.register_plugin(_Resident(setup), name=self._name)
        except ImportError as error:
            self.close()
            raise InputError(f"the cluster needs exactfacet installed: {error}", address) from None
        if not self._client.nthreads():
            warnings.warn(f"{address} has no worker yet; waiting for one", InputWarning, stacklevel=2)

    @property
    def capacity(self) -> int:
        # The client refreshes this by itself, so a cluster may grow during the run.
        known = self._client._scheduler_identity or {}
        threads = known.get("total_threads") or sum(w["nthreads"] for w in known.get("workers", {}).values())
        return 2 * int(threads) + 2

    def submit(self, task: Any) -> Any:
        return self._client.submit(_run, self._name, pickle.dumps(task), pure=False)

    def result(self, future: Any, task: Any) -> Any:
        try:
            with suppress(distributed.KilledWorker):
                return pickle.loads(future.result())
            # Dask also blames the tasks that waited beside the guilty one, so each gets a run of its own.
            with suppress(distributed.KilledWorker):
                _dask.wait([_dask.Future(key, self._client) for key in list(self._client.futures)])
            return pickle.loads(self.submit(task).result())
        except distributed.KilledWorker:
            raise WorkerDiedError("it kept killing the cluster's workers") from None
        except CancelledError:
            raise LimitReachedError(f"the scheduler at {self._address} is gone") from None

    def close(self) -> None:
        """Closing the client cancels its tasks. Dask cannot stop one that is already running."""
        if self._client.status == "running":
            with suppress(OSError, ValueError):
                self._client.unregister_worker_plugin(self._name)
        self._client.close()
