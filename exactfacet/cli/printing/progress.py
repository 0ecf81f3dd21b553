"""A line on standard error that says what a long run is doing, shown only on a terminal."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, redirect_stderr, redirect_stdout, suppress
from typing import Any, Self, TextIO, TypeVar

from exactfacet import activity
from exactfacet.cli.output import one_line

Item = TypeVar("Item")
_REDRAW_SECONDS = 0.2
_QUIET_SECONDS = 0.5
_CLEAR_LINE = "\r\x1b[2K"


class Progress(ExitStack):
    """The time spent and the running query's activity, after a bar if there is a `total`.

    Use it in a `with` block. Whatever is printed there wipes the line first. Of nested blocks, the innermost
    is shown.
    """

    def __init__(self, total: int | None = None, noun: str = "", done: int = 0) -> None:
        super().__init__()
        self._total, self._noun, self._done = total, noun, done
        self._started = time.monotonic()
        self._bar: Any = None

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            screen = sys.stderr.screen if isinstance(sys.stderr, _Stream) else self.enter_context(_Screen())
            screen.shown.append(self)
            self.callback(screen.shown.pop)
        return self

    def counting(self, items: Iterable[Item]) -> Iterator[Item]:
        """The same items, each advancing the bar."""
        for item in items:
            self._done += 1
            yield item

    def renderable(self, console: Any) -> Any:
        from rich.text import Text

        doing = one_line(activity.current())
        if self._total is None:
            return Text(f"{time.monotonic() - self._started:.0f} s: {doing or 'working'}", "dim")
        self._bar = self._bar or _rich_bar(console, self._total, self._noun, self._done)
        self._bar.update(0, completed=self._done)
        with console.capture() as capture:
            console.print(self._bar.get_renderable(), no_wrap=True, crop=True)
        line = Text.from_ansi(capture.get().split("\n")[0])
        line.rstrip()
        return line.append(f"; {doing}" * bool(doing), "dim")


class _Screen(ExitStack):
    """The terminal's last line. Rich's own live display would reflow standard output, on standard error."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: list[Progress] = []
        self._lock = threading.RLock()
        self._terminal = sys.stderr
        self._line, self._is_drawn, self._is_at_line_start = "", False, True
        self._ended = threading.Event()

    def __enter__(self) -> Self:
        streams: list[Any] = [_Stream(sys.stderr, self), _Stream(sys.stdout, self)]
        self.enter_context(redirect_stderr(streams[0]))
        if sys.stdout.isatty():
            self.enter_context(redirect_stdout(streams[1]))
        painter = threading.Thread(target=self._keep_drawing, daemon=True)
        painter.start()
        self.callback(painter.join)
        self.callback(self.end)
        return self

    def end(self) -> None:
        with self._lock:
            self._ended.set()
            self._erase()

    def write(self, stream: TextIO, text: str) -> int:
        with self._lock:
            self._erase()
            count = stream.write(text)
            stream.flush()
            if text:
                self._is_at_line_start = text.endswith("\n")
            self._draw()
        return count

    def _keep_drawing(self) -> None:
        # A quick run shows nothing, and never pays for importing rich.
        if self._ended.wait(_QUIET_SECONDS):
            return
        from rich.console import Console

        console = Console(file=self._terminal)
        # The terminal may close, or lack a character, and the work should go on.
        with suppress(OSError, ValueError):
            while not (console.is_dumb_terminal or console.legacy_windows):
                for progress in self.shown[-1:]:
                    line = progress.renderable(console)
                    with console.capture() as capture:
                        console.print(line, no_wrap=True, overflow="crop", width=console.width - 1, end="")
                    with self._lock:
                        self._line = capture.get()
                        self._draw()
                if self._ended.wait(_REDRAW_SECONDS):
                    return

    def _draw(self) -> None:
        if self._line and self._is_at_line_start and not self._ended.is_set():
            self._terminal.write(_CLEAR_LINE + self._line + "\r")
            self._terminal.flush()
            self._is_drawn = True

    def _erase(self) -> None:
        if self._is_drawn:
            self._terminal.write(_CLEAR_LINE)
            self._terminal.flush()
            self._is_drawn = False


class _Stream:
    """Stands in for a standard stream while the line may be shown."""

    def __init__(self, stream: TextIO, screen: _Screen) -> None:
        self._stream, self.screen = stream, screen

    def write(self, text: str) -> int:
        return self.screen.write(self._stream, text)

    @property
    def buffer(self) -> Any:
        """What goes there is not seen, so the line gives way for good."""
        self.screen.end()
        return self._stream.buffer

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def _rich_bar(console: Any, total: int, noun: str, done: int) -> Any:
    from rich import progress

    bar = progress.Progress(
        progress.BarColumn(16),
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
