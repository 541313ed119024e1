"""Showing a run's progress: a bar on a terminal, one line in a notebook, an occasional line in a log."""

import sys
import time
from collections.abc import Mapping
from typing import Any

from compbridge_core.pipeline.progress import progress_line

# Starts a line of JSON, from a stage to the process that started Snakemake.
MESSAGE = "\x1ecompbridge "

_FIRST_LINE_AFTER, _LONGEST_SILENCE = 5.0, 300.0


class Display:
    """Shows snapshots on the standard error stream."""

    def __init__(self) -> None:
        self._bars: Any = None
        self._open_line = 0  # its length
        self._bar_of: dict[str, Any] = {}
        self._next_line: dict[str, tuple[float, float]] = {}

    def show(self, state: Mapping[str, Any]) -> None:
        for note in state["notes"]:
            self.say(f"{state['name']}: {note}")
        if "total" not in state:  # it has only notes
            return
        if sys.stderr.isatty():
            self._draw(state)
            return
        if "ipykernel" in sys.modules:
            self._overwrite(f"{state['name']}: {progress_line(state)}")
            return
        now = time.monotonic()
        due, pause = self._next_line.get(state["name"], (now, _FIRST_LINE_AFTER))
        if now >= due or state.get("finished"):
            self.say(f"{state['name']}: {progress_line(state)}")
            self._next_line[state["name"]] = now + pause, min(2 * pause, _LONGEST_SILENCE)

    def say(self, text: str) -> None:
        self._end_line()
        if self._bars is None:
            print(text, file=sys.stderr, flush=True)
        else:
            self._bars.console.out(text, highlight=False)

    def close(self) -> None:
        self._end_line()
        if self._bars is not None:
            self._bars.stop()

    def _overwrite(self, text: str) -> None:
        print(f"\r{text:{self._open_line or 1}}", end="", file=sys.stderr, flush=True)
        self._open_line = len(text)

    def _end_line(self) -> None:
        if self._open_line:
            print(file=sys.stderr, flush=True)
        self._open_line = 0

    def _draw(self, state: Mapping[str, Any]) -> None:
        if self._bars is None:
            from rich import progress
            from rich.console import Console

            self._bars = progress.Progress(
                progress.TextColumn("{task.description}", markup=False),
                progress.BarColumn(bar_width=16),
                progress.TextColumn("{task.fields[line]}", markup=False),
                console=Console(stderr=True),
            )
            self._bars.start()
        name = state["name"]
        if name not in self._bar_of:
            self._bar_of[name] = self._bars.add_task(name, total=state["total"], line="")
        self._bars.update(self._bar_of[name], completed=state["done"], line=progress_line(state))
