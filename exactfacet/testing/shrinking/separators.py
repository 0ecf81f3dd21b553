"""A user's separator, as a function or a program, called so that it can fail or hang at no other cost."""

from __future__ import annotations

import ctypes
import io
import os
import tempfile
import threading
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any

from exactfacet.arithmetic.numbers import Floats
from exactfacet.errors import InputError, InputWarning
from exactfacet.formats.cuts import read_cuts
from exactfacet.formats.writing import write
from exactfacet.sets.linear import Inequality
from exactfacet.sets.polyhedron import Polyhedron
from exactfacet.testing.programs import NoAnswerError, output_of
from exactfacet.testing.validity import cuts_in


class _Abandoned(BaseException):
    """Ends a call that has taken too long. A separator's `except Exception` lets it pass."""


@dataclass(frozen=True)
class Function:
    """It runs in a thread, so it may be any closure and keeps its state, yet can be left behind."""

    function: Callable[[Polyhedron], Any]

    def cuts(self, model: Polyhedron, seconds: float, floats: Floats) -> list[Inequality]:
        outcomes: SimpleQueue[list[Inequality] | BaseException] = SimpleQueue()

        def call() -> None:
            try:
                outcomes.put(cuts_in(self.function(model), model, floats))
            except BaseException as error:
                outcomes.put(error)

        thread = threading.Thread(target=call, daemon=True)
        thread.start()
        try:
            outcome = outcomes.get(timeout=min(seconds, threading.TIMEOUT_MAX))
        except (Empty, KeyboardInterrupt) as error:
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(thread.ident or 0), ctypes.py_object(_Abandoned)
            )
            if isinstance(error, Empty):
                raise NoAnswerError(f"it was stopped after {seconds:.3g} s") from None
            raise
        if isinstance(outcome, KeyboardInterrupt):
            raise outcome
        if isinstance(outcome, BaseException):
            raise NoAnswerError(f"it gave {type(outcome).__name__}: {outcome}") from outcome
        return outcome


@dataclass(frozen=True)
class Program:
    """The model's file takes the place of `{}` in the arguments, or else comes last."""

    arguments: Sequence[str]
    format: str

    def cuts(self, model: Polyhedron, seconds: float, floats: Floats) -> list[Inequality]:
        with (
            tempfile.TemporaryDirectory(prefix="exactfacet-", ignore_cleanup_errors=True) as folder,
            warnings.catch_warnings(action="ignore", category=InputWarning),
        ):
            write(model, path := os.path.join(folder, f"model.{self.format}"))
            words = [word.replace("{}", path) for word in self.arguments]
            output = output_of(words + [path] * (words == list(self.arguments)), path, seconds)
            try:
                return read_cuts(io.StringIO(output), model, floats=floats) if output.strip() else []
            except InputError as error:
                place = f" in line {error.line}" if error.line else ""
                raise NoAnswerError(f"its output is no list of cuts{place}: {error.cause}") from None
