"""The process of `exactfacet-kernel`, which serves one certificate after another."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from typing import Any, NamedTuple

from exactfacet.certificates.checker import RejectedError
from exactfacet.certificates.verified.hints import Hints, has_hints, part_on_set
from exactfacet.errors import LimitReachedError, MissingDependencyError

_PROGRAM = "exactfacet-kernel"
# The kernel recurses on long lists, so it gets as much stack as the system allows.
_WITH_A_DEEP_STACK = ("/bin/sh", "-c", 'ulimit -s "$(ulimit -H -s)"; exec "$0"')
_STARTS_THAT_IT_READS = (b'{"', b"{\n", b"{\r", b"{ ", b"\x1f\x8b")


class Answer(NamedTuple):
    """`verified` is False with a `reason`, True, or None where the claim is beyond the kernel's cover."""

    verified: bool | None
    covered: tuple[str, ...] = ()
    not_covered: tuple[str, ...] = ()
    reason: str | None = None


class Kernel:
    def __init__(self) -> None:
        if (path := shutil.which(_PROGRAM)) is None:
            beside = shutil.which(_PROGRAM, path=os.path.dirname(sys.executable))
            hint = f" One is at {beside}, so activate that environment." if beside else ""
            raise MissingDependencyError(
                f"{_PROGRAM}, the checker that is proven correct, is not on the path.{hint} To build it with "
                "Coq and OCaml, run this in a clone of exactfacet:"
                "\n    make verified\n    . .venv/bin/activate"
            )
        self._path = path
        self._process: subprocess.Popen[bytes] | None = None
        self._hints: Hints | None = None

    def verify(self, certificate: Any, path: str | None = None) -> Answer:
        """`path` is the file that the data came from, if any. Raises LimitReachedError if the kernel dies."""
        try:
            request = self._request(certificate)
        except (
            RejectedError,
            LookupError,
            TypeError,
            ValueError,
            AttributeError,
            ArithmeticError,
            StopIteration,
        ):
            self._hints = None
            return Answer(False, reason="the proof cannot be put into the kernel's terms")
        if path is not None and _is_readable_again(path):
            return self.ask(path, request)
        with tempfile.TemporaryDirectory(prefix="exactfacet-") as folder:
            with open(copy := os.path.join(folder, "certificate.json"), "w") as stream:
                stream.write(json.dumps({key: value for key, value in certificate.items() if key != "proof"}))
            return self.ask(copy, request)

    def ask(self, path: str, hints: dict[str, Any]) -> Answer:
        process = self._process = self._process or subprocess.Popen(
            [*_WITH_A_DEEP_STACK, self._path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        assert process.stdin is not None and process.stdout is not None
        with suppress(BrokenPipeError):
            process.stdin.write(json.dumps({"certificate": os.path.abspath(path)} | hints).encode() + b"\n")
            process.stdin.flush()
        try:
            reply = json.loads(process.stdout.readline().decode(errors="replace"))
            covered, others = (tuple(reply.get(key, ())) for key in ("covered", "not_covered"))
            answer = Answer(reply["verified"], covered, others, reply.get("reason"))
        except (ValueError, LookupError, TypeError, AttributeError):
            self.close()
            raise LimitReachedError(
                f"{_PROGRAM} ended without an answer, perhaps for lack of memory"
            ) from None
        if answer.verified is False:
            self._hints = None
        return answer

    def close(self) -> None:
        process, self._process, self._hints = self._process, None, None
        if process is not None:
            process.kill()
            with suppress(BrokenPipeError):
                process.__exit__(None, None, None)

    def _request(self, certificate: Any) -> dict[str, Any]:
        if not has_hints(certificate):
            return {}
        if self._hints is not None and self._hints.part == part_on_set(certificate):
            return self._hints.on_cuts(certificate)
        self._hints = Hints(certificate)
        return {"set": self._hints.on_set} | self._hints.on_cuts(certificate)


def _is_readable_again(path: str) -> bool:
    """A pipe is spent. The kernel reads no UTF-16, and takes no name that is not text."""
    name = os.path.abspath(path)
    if not os.path.isfile(name) or name.startswith(("/dev/", "/proc/")) or not name.isprintable():
        return False
    with open(path, "rb") as stream:
        return stream.read(5).removeprefix(b"\xef\xbb\xbf").startswith(_STARTS_THAT_IT_READS)
