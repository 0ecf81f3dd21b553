"""Atomic file output."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from exactfacet.errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def atomic_output(path: PathLike) -> Iterator[BinaryIO]:
    """Give a stream whose content replaces `path` only when the block ends without an error."""
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".{os.urandom(6).hex()}.part")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # Renaming over a device or a pipe would destroy it.
            with open(path, "wb") as stream:
                yield stream
            return
        with open(draft, "xb") as stream:
            yield stream
        with suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror or error}", os.fspath(path)) from error
    finally:
        with suppress(OSError):
            os.unlink(draft)


def write_text(path: PathLike, text: str) -> None:
    with atomic_output(path) as stream:
        stream.write(text.encode())
