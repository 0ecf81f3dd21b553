"""A progress bar on standard error, shown only on a terminal."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterable, Iterator
from types import TracebackType
from typing import Any, Self, TypeVar

from exactfacet.cli.output import say

Item = TypeVar("Item")
_REDRAW_SECONDS = 0.2
_CLEAR_LINE = "\r\x1b[2K"


class Progress:
    """Use it in a `with` block, and print through `say` there, so that no line runs into the bar."""

    def __init__(self, total: int, noun: str, done: int = 0) -> None:
        self._total, self._noun, self._done = total, noun, done
        self._bar: Any = None
        self._line = ""
        self._lock = threading.Lock()
        self._ended = threading.Event()
        self._painter = threading.Thread(target=self._keep_drawing, daemon=True)

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            self._painter.start()
        return self

    def __exit__(self, *_: type[BaseException] | BaseException | TracebackType | None) -> None:
        self._ended.set()
        if self._painter.is_alive():
            self._painter.join()
        self._erase()
        self._line = ""

    def advance(self) -> None:
        self._done += 1

    def counting(self, items: Iterable[Item]) -> Iterator[Item]:
        """The same items, each advancing the bar."""
        for item in items:
            self.advance()
            yield item

    def say(self, text: str, err: bool = False) -> None:
        with self._lock:
            self._erase()
            say(text, err)
            self._draw(fresh=False)

    def _keep_drawing(self) -> None:
        # A quick run shows no bar, and never pays for importing rich.
        if not self._ended.wait(_REDRAW_SECONDS):
            self._bar = _rich_bar(self._total, self._noun, self._done)
        while self._bar is not None and not self._ended.wait(_REDRAW_SECONDS):
            with self._lock:
                self._draw(fresh=True)

    def _draw(self, fresh: bool) -> None:
        # Rich's own live display would send standard output through standard error, and reflow it.
        if self._ended.is_set():
            return
        if fresh:
            self._bar.update(0, completed=self._done)
            with self._bar.console.capture() as capture:
                self._bar.console.print(self._bar.get_renderable(), no_wrap=True, crop=True)
            self._line = capture.get().split("\n")[0]
        if self._line:
            sys.stderr.write(_CLEAR_LINE + self._line + "\r")
            sys.stderr.flush()

    def _erase(self) -> None:
        if self._line:
            sys.stderr.write(_CLEAR_LINE)
            sys.stderr.flush()


def _rich_bar(total: int, noun: str, done: int) -> Any:
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    if console.is_dumb_terminal or console.legacy_windows:
        return None
    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TextColumn("{task.description},", markup=False),
        progress.TimeElapsedColumn(),
        "spent,",
        progress.TimeRemainingColumn(),
        "left",
        console=console,
        speed_estimate_period=600,
    )
    bar.add_task(noun, total=total, completed=done)
    return bar
