"""File output that loses nothing: it is atomic, and in a command it never replaces an input."""

from __future__ import annotations

import os
import re
import signal
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, BinaryIO

from exactfacet.errors import InputError

PathLike = str | os.PathLike[str]
_Identity = tuple[int, int] | str

_DESCRIPTOR = re.compile(r"/dev/std(in|out|err)|/(?:dev|proc/self)/fd/([0-9]+)")
_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]

_inputs: ContextVar[dict[_Identity, str] | None] = ContextVar("inputs", default=None)
_drafts: set[str] = set()


@contextmanager
def inputs_protected() -> Iterator[None]:
    """Within the block, no output may replace a file that `note_input` was given.

    Every command runs in such a block. A program that calls `read` and `write` itself may replace its files.
    """
    token = _inputs.set({})
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(path: PathLike) -> None:
    """Record that `path` is read. For `-` that is the file, if any, behind standard input."""
    if (inputs := _inputs.get()) is not None:
        name = "the file on standard input" if path == "-" else f"the input {os.fspath(path)}"
        inputs.setdefault(_identity(0 if path == "-" else path), name)


def require_distinct(inputs: Mapping[str, str], outputs: Iterable[tuple[str, PathLike | None]]) -> None:
    """Refuse an output that is an input or another output, under any spelling, symbolic link or hard link.

    Args:
        inputs: Words for the role of each path that is read. Those given to `note_input` count anyway.
        outputs: Words for each output's role, with its path, or None where it is not wanted.

    Raises:
        InputError: Two of the paths lead to one file.

    >>> require_distinct({"a.lp": "the model"}, [("the report", "./a.lp")])
    Traceback (most recent call last):
    exactfacet.errors.InputError: ./a.lp: the report would overwrite the model
    """
    roles = (_inputs.get() or {}) | {_identity(path): role for path, role in inputs.items()}
    for role, path in outputs:
        if path is not None and (os.path.isfile(path) or not os.path.exists(path)):
            if (identity := _identity(path)) in roles:
                raise InputError(f"{role} would overwrite {roles[identity]}", os.fspath(path))
            if is_plain_file(path):
                roles[identity] = role


def require_writable(path: str) -> None:
    """Raise InputError now, before any long work, if a file cannot be made at `path`."""
    if os.path.isdir(path) or not os.path.basename(path):
        raise InputError("expected the name of a file to write, found a folder", path or "''")
    if is_plain_file(path):
        with _writing(path), suppress(FileNotFoundError):
            os.lstat(path)
        require_writable_folder(os.path.dirname(os.path.realpath(path)), path)


def require_writable_folder(folder: str, blamed: str) -> None:
    """Raise InputError, naming the path `blamed`, if no file can be made in the folder."""
    with _writing(blamed), _draft_in(folder) as trial:
        open(trial, "xb").close()


def require_output(role: str, path: str | None) -> None:
    """Both checks on an optional output. A command calls this once it has read its inputs."""
    if path is not None:
        require_distinct({}, [(role, path)])
        require_writable(path)


def is_plain_file(path: PathLike) -> bool:
    """Whether it is, or would be made as, an ordinary file. /dev/stdout may lead to one, but is none."""
    return _descriptor(path) is None and (os.path.isfile(path) or not os.path.exists(path))


@contextmanager
def atomic_output(path: PathLike) -> Iterator[BinaryIO]:
    """Give a stream whose content replaces `path` only when the block ends without an error.

    Raises:
        InputError: The file cannot be written, or is an input of the running command.
    """
    require_distinct({}, [("the output", path)])
    with _writing(path):
        if not is_plain_file(path):
            # Renaming would destroy a device or a pipe, and reopening a descriptor what it has taken so far.
            descriptor = _descriptor(path)
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
                yield stream
            return
        target = os.path.realpath(path)
        with _draft_in(os.path.dirname(target)) as draft:
            with open(draft, "xb") as stream:
                yield stream
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(draft, target)


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 through `atomic_output`. A lone surrogate, as from a file's name, becomes its escape."""
    with atomic_output(path) as stream:
        stream.write(text.encode(errors="backslashreplace"))


def _identity(path: PathLike | int) -> _Identity:
    """The same for all names of one file. A file that is not there yet is known by its resolved path."""
    with suppress(OSError, ValueError):
        status = os.stat(path)
        if status.st_ino:
            return status.st_dev, status.st_ino
    return "" if isinstance(path, int) else os.path.normcase(os.path.realpath(path))


def _descriptor(path: PathLike) -> int | None:
    if match := _DESCRIPTOR.fullmatch(os.path.abspath(path)):
        return int(match[2]) if match[2] else ("in", "out", "err").index(match[1])
    return None


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror or error}", os.fspath(path)) from error


@contextmanager
def _draft_in(folder: str) -> Iterator[str]:
    """A fresh name whose file goes when the block ends, or when a signal ends the process.

    A handler waits for a running solver to return, so it is set no longer than there is a draft.
    """
    draft, caught = os.path.join(folder, f".{os.urandom(6).hex()}.part"), []
    _drafts.add(draft)
    try:
        with suppress(ValueError):  # Only the main thread may set a handler.
            for number in _ENDING_SIGNALS:
                if signal.getsignal(number) == signal.SIG_DFL:
                    signal.signal(number, _end_without_drafts)
                    caught.append(number)
        yield draft
    finally:
        with suppress(OSError):
            os.unlink(draft)
        _drafts.discard(draft)
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


def _end_without_drafts(number: int, _frame: object) -> None:
    for draft in list(_drafts):
        with suppress(OSError):
            os.unlink(draft)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


def digest(content: Any) -> str:
    """The SHA-256 of bytes, or of JSON data."""
    import hashlib
    import json

    return hashlib.sha256(content if isinstance(content, bytes) else json.dumps(content).encode()).hexdigest()
