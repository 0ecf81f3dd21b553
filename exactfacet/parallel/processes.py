"""A pool of fresh interpreters on this machine.

`multiprocessing` would either fork a process that has solver threads, or run the caller's main script again,
and its pools give up on all tasks when one worker dies. So do loky's, which also start slowly: two workers
that do nothing cost about three times as much as these, and that is felt in a batch of a few seconds.
"""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from exactfacet.parallel.worker import GRACE_SECONDS, WorkerDiedError, send

_ATTEMPTS = 3
_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from exactfacet.parallel.worker import serve; serve()"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def end_group(process: subprocess.Popen[bytes]) -> str:
    """Kill what is left of a process and its children, and say how it ended."""
    if os.name == "posix":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    return f"exit status {status}" if (status := process.wait()) >= 0 else f"signal {-status}"


class _Worker:
    def __init__(self) -> None:
        # In a group of its own, it misses the terminal's Ctrl-C and can be stopped along with its children.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_ONE_THREAD | os.environ,
            start_new_session=True,
        )
        assert self._process.stdin is not None and self._process.stdout is not None
        self._requests, self._replies = self._process.stdin, self._process.stdout

    def ask(self, message: bytes) -> Any:
        try:
            send(self._requests, message)
            reply = pickle.load(self._replies)
        except (EOFError, pickle.UnpicklingError, OSError, ValueError):
            raise WorkerDiedError from None
        succeeded, value = pickle.loads(reply)
        if not succeeded:
            raise value
        return value

    def ask_to_end(self) -> None:
        with suppress(OSError):
            self._requests.close()

    def reap(self) -> str:
        """Make sure that it has ended, and say how."""
        self.ask_to_end()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(GRACE_SECONDS)
        ending = end_group(self._process)
        self._replies.close()
        return ending


class ProcessPool:
    """Each of `jobs` threads starts a worker when it first has a task, and replaces it if it dies."""

    def __init__(self, setup: bytes, jobs: int) -> None:
        self.capacity = 2 * jobs
        self._setup = setup
        self._threads = ThreadPoolExecutor(jobs)
        self._workers: dict[int, _Worker] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, task: Any) -> Future[Any]:
        return self._threads.submit(self._run, pickle.dumps(task))

    def result(self, future: Future[Any], task: Any) -> Any:
        return future.result()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            workers, self._workers = list(self._workers.values()), {}
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.ask_to_end()
        for worker in workers:
            worker.reap()

    def _run(self, task: bytes) -> Any:
        for _ in range(_ATTEMPTS):
            try:
                return self._own_worker().ask(task)
            except WorkerDiedError:
                with self._lock:
                    dead = self._workers.pop(threading.get_ident(), None)
                if dead is None:
                    raise CancelledError from None
                ending = dead.reap()
        raise WorkerDiedError(f"its worker died {_ATTEMPTS} times, last with {ending}")

    def _own_worker(self) -> _Worker:
        with self._lock:
            if self._closed:
                raise CancelledError
            if worker := self._workers.get(threading.get_ident()):
                return worker
            worker = self._workers[threading.get_ident()] = _Worker()
        worker.ask(self._setup)
        return worker
