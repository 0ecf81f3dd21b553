"""The program of a worker process, and the messages that it exchanges with its parent.

The first message holds the function and the context, each later one a task. Each gets one reply:
(True, value) or (False, exception). The worker ends when its input does, so it never outlives its parent.
"""

from __future__ import annotations

import os
import pickle
import signal
import threading
import time
from queue import SimpleQueue
from typing import IO, Any

from exactfacet.errors import ExactFacetError, InternalError

GRACE_SECONDS = 0.5


class WorkerDiedError(Exception):
    """A task's worker died on every attempt."""


def send(stream: IO[bytes], message: bytes) -> None:
    """The message is pickled once more, so that its end is found even if its content cannot be loaded."""
    pickle.dump(message, stream)
    stream.flush()


def serve() -> None:
    # Whatever a task or a library reads or prints must not touch the messages.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    inbox: SimpleQueue[bytes] = SimpleQueue()
    try:
        threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
        _answer(inbox, replies)
    except (KeyboardInterrupt, BrokenPipeError):
        _end()


def _answer(inbox: SimpleQueue[bytes], replies: IO[bytes]) -> None:
    setup: Any = None
    while True:
        message = inbox.get()
        try:
            value = None
            if setup is None:
                setup = pickle.loads(message)
            else:
                value = setup[0](setup[1], pickle.loads(message))
            reply = pickle.dumps((True, value))
        except Exception as error:
            reply = _failure(error)
        send(replies, reply)


def _failure(error: Exception) -> bytes:
    import traceback

    trace = "".join(traceback.format_exception(error))
    if not isinstance(error, ExactFacetError):
        error.add_note(f"In a worker process:\n{trace}")
    try:
        pickle.loads(reply := pickle.dumps((False, error)))
    except Exception:
        return pickle.dumps((False, InternalError(f"a worker process failed:\n{trace}")))
    return reply


def _listen(requests: IO[bytes], inbox: SimpleQueue[bytes]) -> None:
    try:
        while True:
            inbox.put(pickle.load(requests))
    except (EOFError, pickle.UnpicklingError):
        if os.name == "posix":
            # An interrupt first, so that the task can clean up after itself.
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
            time.sleep(GRACE_SECONDS)
        _end()


def _end() -> None:
    """Leave at once, along with any process that a task started."""
    if os.name == "posix":
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)
