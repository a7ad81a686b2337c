"""A progress bar on a terminal, and nothing anywhere else."""

import shutil
import sys
import time
from datetime import timedelta
from typing import Self, TextIO

REDRAW_SECONDS = 0.1
BAR_WIDTH = 30


class Progress:
    def __init__(self, total: int) -> None:
        self._total, self._count = total, 0
        self._shown = sys.stderr.isatty()
        self._start = self._drawn = time.monotonic()
        self._line = ""

    def advance(self) -> None:
        self._count += 1
        if time.monotonic() - self._drawn >= REDRAW_SECONDS:
            self._draw()

    def say(self, message: str, stream: TextIO) -> None:
        """Print a line above the bar."""
        self._show("")
        print(message, file=stream, flush=True)

    def _draw(self) -> None:
        self._drawn = time.monotonic()
        filled = BAR_WIDTH * self._count // self._total
        line = f"[{'#' * filled:-<{BAR_WIDTH}}] {self._count:,}/{self._total:,}"
        if self._count:
            left = (self._drawn - self._start) * (self._total / self._count - 1)
            line += f"  {timedelta(seconds=round(left))} left"
        self._show(line[: shutil.get_terminal_size().columns - 1])

    def _show(self, line: str) -> None:
        if self._shown:
            print(f"\r{' ' * len(self._line)}\r{line}", end="", file=sys.stderr, flush=True)
            self._line = line

    def __enter__(self) -> Self:
        self._draw()
        return self

    def __exit__(self, *_: object) -> None:
        self._show("")
