"""A pool on a running Dask cluster, whose workers have the same release of exactfacet installed."""

from __future__ import annotations

import logging
import pickle
import threading
import time
import uuid
import warnings
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

import distributed

import exactfacet
from exactfacet.errors import InputError, InputWarning, LimitReachedError
from exactfacet.parallel.worker import WorkerDiedError

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 2
_dask: Any = distributed
"""Most of its interface has no annotations."""

# It reports a closed connection with a traceback, which the errors below put in a line.
logging.getLogger("distributed.batched").setLevel(logging.WARNING)


class _SetupPlugin(distributed.WorkerPlugin):
    """Dask gives a plugin to every worker once, also to those that join later or replace a dead one."""

    def __init__(self, setup: bytes) -> None:
        self.release = exactfacet.__version__
        self.pickled = setup
        self.by_thread: dict[int, Any] = {}


def _run(name: str, task: bytes) -> bytes:
    plugin = distributed.get_worker().plugins[name]
    assert isinstance(plugin, _SetupPlugin)
    if plugin.release != exactfacet.__version__:
        raise InputError(f"a worker has exactfacet {exactfacet.__version__}, not {plugin.release}")
    # Threads that shared a set would spend their time limits waiting for each other.
    if (thread := threading.get_ident()) not in plugin.by_thread:
        plugin.by_thread[thread] = pickle.loads(plugin.pickled)
    function, context = plugin.by_thread[thread]
    return pickle.dumps(function(context, pickle.loads(task)))


class ClusterPool:
    def __init__(self, setup: bytes, address: str) -> None:
        self._address = address
        self._submitted: set[Any] = set()
        self._name = f"exactfacet-{uuid.uuid4().hex}"
        try:
            # A client that fails on the form of its address takes a long time to die.
            _dask.comm.get_address_host(address)
            self._client = _dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers there: {error}", address) from None
        try:
            self._client.register_plugin(_SetupPlugin(setup), name=self._name)
        except ImportError as error:
            self.close()
            raise InputError(f"the cluster needs exactfacet installed: {error}", address) from None
        self._threads: int = sum(self._client.nthreads().values())
        self._next_count = time.monotonic() + _RECOUNT_SECONDS
        if not self._threads:
            warnings.warn(f"{address} has no worker yet; waiting for one", InputWarning, stacklevel=2)

    @property
    def capacity(self) -> int:
        # A cluster may grow during the run.
        if time.monotonic() > self._next_count and self._client.status == "running":
            with suppress(OSError):
                self._threads = sum(self._client.nthreads().values())
            self._next_count = time.monotonic() + _RECOUNT_SECONDS
        return 2 * self._threads + 2

    def submit(self, task: Any) -> Any:
        if self._client.status != "running":
            raise self._gone()
        self._submitted.add(future := self._client.submit(_run, self._name, pickle.dumps(task), pure=False))
        return future

    def result(self, future: Any, task: Any) -> Any:
        try:
            with suppress(distributed.KilledWorker):
                return self._value(future)
            # Dask also blames the tasks that were waiting on that worker, so each gets a run of its own.
            for other in self._submitted:
                other.exception()
            return self._value(self.submit(task))
        except distributed.KilledWorker:
            raise WorkerDiedError("it kept killing the cluster's workers") from None
        except CancelledError:
            raise self._gone() from None

    def _value(self, future: Any) -> Any:
        self._submitted.discard(future)
        return pickle.loads(future.result())

    def _gone(self) -> LimitReachedError:
        return LimitReachedError(f"the scheduler at {self._address} is gone")

    def close(self) -> None:
        """Closing the client cancels its tasks. Dask cannot stop one that is already running."""
        silenced = logging.root.manager.disable
        if self._client.status == "running":
            with suppress(OSError, ValueError):
                self._client.unregister_worker_plugin(self._name)
        # Having lost its scheduler, the client would log a traceback as it closes.
        logging.disable(logging.ERROR)
        try:
            self._client.close()
        finally:
            logging.disable(silenced)
