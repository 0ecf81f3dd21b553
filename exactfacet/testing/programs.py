"""Running a user's program. Whatever it does, short of not starting, is a result."""

from __future__ import annotations

import os
import shlex
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import IO

from exactfacet.errors import InputError
from exactfacet.parallel.processes import end_group

MAX_OUTPUT_BYTES = 2**26
_POLL_SECONDS = 0.05
_QUOTED_BYTES = 4096


class NoAnswerError(Exception):
    """The message says what the user's code did instead."""


def words_of(program: str) -> list[str]:
    try:
        # On Windows a backslash separates folders.
        words = shlex.split(program if os.name == "posix" else program.replace("\\", "\\\\"))
    except ValueError as error:
        raise InputError(f"cannot split it into words: {str(error).lower()}", "--command") from None
    if not words:
        raise InputError("expected a program and its arguments", "--command")
    return words


def output_of(arguments: Sequence[str], input_path: str, timeout: float) -> str:
    """What it prints, with that file on its standard input. Raises NoAnswerError if it crashes or hangs."""
    # Files, unlike pipes, cannot block on a program that reads nothing or leaves a child behind.
    with (
        open(input_path, "rb") as inputs,
        tempfile.TemporaryFile() as output,
        tempfile.TemporaryFile() as errors,
    ):
        try:
            process = subprocess.Popen(
                arguments, stdin=inputs, stdout=output, stderr=errors, start_new_session=True
            )
        except OSError as error:
            raise InputError(f"cannot run {arguments[0]!r}: {error.strerror}", "--command") from None
        try:
            status = _wait(process, timeout, (output, errors))
        finally:
            ending = end_group(process)
        if status:
            raise NoAnswerError(f"it crashed with {ending}{_last_words(errors)}")
        output.seek(0)
        return output.read(MAX_OUTPUT_BYTES).decode("utf-8-sig", errors="replace")


def _wait(process: subprocess.Popen[bytes], timeout: float, streams: Sequence[IO[bytes]]) -> int:
    deadline = time.monotonic() + timeout
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(min(_POLL_SECONDS, timeout))
        if any(os.fstat(stream.fileno()).st_size > MAX_OUTPUT_BYTES for stream in streams):
            raise NoAnswerError(f"its output is past the limit of {MAX_OUTPUT_BYTES:,} bytes")
        if process.returncode is not None:
            return process.returncode
        if time.monotonic() >= deadline:
            raise NoAnswerError(f"it was stopped after {timeout:g} s")


def _last_words(errors: IO[bytes]) -> str:
    errors.seek(max(0, errors.seek(0, os.SEEK_END) - _QUOTED_BYTES))
    lines = errors.read(_QUOTED_BYTES).decode(errors="replace").strip().splitlines()
    return f": {lines[-1].strip()[:200]}" if lines else ""
