"""Show and sound the cues of ``record``, and a decoder's bar."""

import os
import shutil
import sys
import time
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Self

from .._utils._messages import one_line, printable
from ._lettering import large

if TYPE_CHECKING:
    from ..decoding import Decision

_OPEN, _CLOSE = "\x1b[?1049h\x1b[?25l", "\x1b[?25h\x1b[?1049l"  # a screen of its own
_BETWEEN_BEEPS = 0.3  # seconds
_TO_READ = 4.0  # seconds for which the report on the signal stays in view
_large = lru_cache(large)


def make_cues(beeps: Sequence[str], notes: list[str]) -> "Lines":
    """Fill a terminal, or write lines to anything else."""
    is_screen = sys.stdout.isatty() and os.environ.get("TERM") != "dumb"
    return (Screen if is_screen else Lines)(beeps, notes)


class Lines:
    """Cues as lines of text. The tasks of ``beeps`` sound once, twice and so on."""

    def __init__(self, beeps: Sequence[str], notes: list[str]) -> None:
        self._beeps, self._notes, self._n_said = list(beeps), notes, 0
        self._is_trial = self._has_begun = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        if self._has_begun:  # or there is an error, which stands alone
            self._say_notes()

    def watch(self, chunks: object, task: str | None) -> None:
        """Pass on new notes, but not in a trial."""
        self._has_begun = True
        if task is None:
            self._say_notes()

    def report(self, text: str) -> None:
        """Print the report on the signal."""
        print(text, end="\n\n", flush=True)

    def cue(self, task: str | None, number: int, total: int) -> None:
        """Show a task or a pause, and return when it has sounded."""
        self._show(task, number, total)
        if self._beeps:
            count = int(self._is_trial) if task is None else self._beeps.index(task) + 1
            for beep in range(count):
                time.sleep(_BETWEEN_BEEPS * bool(beep))
                print("\a", end="", flush=True)
        self._is_trial = task is not None

    def feedback(self, task: str, decision: "Decision") -> None:
        """Show how likely the decoder finds the task that is cued."""
        share, words = _reading(task, decision)
        print(f"  |{'#' * round(30 * share):30}| {words}", flush=True)

    def _say_notes(self) -> None:
        for text in self._notes[self._n_said :]:
            print(f"Note: {one_line(text)}", file=sys.stderr, flush=True)
        self._n_said = len(self._notes)

    def _show(self, task: str | None, number: int, total: int) -> None:
        if number <= total:
            text = "+" if task is None else f"{printable(task)}   ({number} of {total})"
            print(text, end="\n\n", flush=True)


class Screen(Lines):
    """Cues that fill the terminal, above a bar and a line of status."""

    def __init__(self, beeps: Sequence[str], notes: list[str]) -> None:
        super().__init__(beeps, notes)
        self._is_open, self._status, self._n_shown = False, "", 0
        has_blocks = "█".encode(sys.stdout.encoding or "ascii", "ignore")
        self._ink = "█" if has_blocks else "#"

    def __exit__(self, *details: object) -> None:
        if self._is_open:
            print(_CLOSE, end="", flush=True)
        super().__exit__(*details)

    def watch(self, chunks: object, task: str | None) -> None:
        """Show a new note for the rest of a pause. All are printed at the end."""
        if not self._is_open:
            super().watch(chunks, task)
        elif task is None and len(self._notes) > max(self._n_shown, self._n_said):
            self._n_shown = len(self._notes)
            self._draw([one_line(self._notes[-1])], self._size()[1])

    def report(self, text: str) -> None:
        """Print the report on the signal, and leave time to read it."""
        super().report(text)
        print(f"The cues start in {_TO_READ:g} s.", flush=True)
        time.sleep(_TO_READ)

    def feedback(self, task: str, decision: "Decision") -> None:
        """Draw a bar that grows from the middle, so that the eyes can stay there."""
        columns, rows = self._size()
        share, words = _reading(task, decision)
        bar = f"|{(self._ink * round((columns - 2) * share)).center(columns - 2)}|"
        lines = [bar, bar, f"{self._status}   {words}".center(columns)]
        self._draw(lines, rows - 2)

    def _show(self, task: str | None, number: int, total: int) -> None:
        columns, rows = self._size()
        room = max(rows - 5, 1)
        if task is None:
            lines = _large("+", columns // 4, max(room // 2, 5), self._ink)
            self._status = ""
        else:
            lines = _large(printable(task), columns, room, self._ink)
            self._status = f"{printable(task)}   ({number} of {total})"
        lines = [""] * ((room + 1 - len(lines)) // 2) + lines + [""] * rows
        lines[rows - 1 :] = [self._status]
        if not self._is_open:
            self._is_open = True
            print(_OPEN, end="")
        self._draw([line.center(columns) for line in lines], 1)

    def _draw(self, lines: list[str], top: int) -> None:
        columns, _ = self._size()
        text = "".join(
            f"\x1b[{row};1H{line[:columns].rstrip()}\x1b[K"
            for row, line in enumerate(lines, top)
        )
        print(text, end="", flush=True)

    def _size(self) -> tuple[int, int]:
        columns, rows = shutil.get_terminal_size()
        return max(columns - 1, 4), max(rows, 4)


def _reading(task: str, decision: "Decision") -> tuple[float, str]:
    """Give the bar's share of its length, and the words beside it."""
    if decision.reason:
        return 0.0, f"({decision.reason})"
    share = next(p for name, p in decision.probabilities.items() if str(name) == task)
    return share, f"{100 * share:3.0f} %"
