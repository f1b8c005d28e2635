"""Show decisions as they come, and what their commands came to."""

import json
import shutil
import sys
from io import TextIOBase
from typing import Any, TextIO

from .._utils._messages import counted, printable
from ..decoding import Decision

_FAULTS = {
    "noisy": "is far noisier than in training, and is not used. Is it loose?",
    "flat": "is flat, which stops all decisions. Check its cable.",
    "railed": "is railed, which stops all decisions. Check its contact.",
    "NaN": "holds no numbers, which stops all decisions.",
}
_MOST_NAMED = 8
_NEWS = 10.0  # seconds for which a fault must have gone, to be said again


class Display(TextIOBase):
    """Print decisions. What is written to it goes to standard error, above the bars."""

    def __init__(self, out: TextIO, as_json: bool, *, in_place: bool = False) -> None:
        self._out, self._as_json = out, as_json
        self._in_place, self._n_drawn = in_place and not as_json, 0
        self._last_seen: dict[tuple[str, str], float] = {}

    def show(self, decision: Decision) -> Decision:
        """Print a decision, and any channel that has just gone bad."""
        self._name_faults(decision)
        if self._as_json:
            fields = dict(vars(decision))
            if not decision.bad_channels:
                del fields["bad_channels"]
            text = json.dumps(fields)
        elif self._in_place:
            text = self._redrawn(decision)
        else:
            text = "  ".join(filter(None, [*_bars(decision, 10), _command(decision)]))
        print(text, file=self._out, flush=True)
        return decision

    def write(self, text: str) -> int:
        if self._n_drawn:
            print(f"\x1b[{self._n_drawn}F\x1b[J", end="", file=self._out, flush=True)
            self._n_drawn = 0
        return sys.stderr.write(text)

    def _redrawn(self, decision: Decision) -> str:
        """Draw over the last bars. Commands stay above them, and scroll away."""
        lines = _bars(decision, 30)
        if decision.bad_channels:
            lines[0] += f"  check {printable(', '.join(decision.bad_channels))}"
        back, self._n_drawn = f"\x1b[{self._n_drawn}F" * bool(self._n_drawn), len(lines)
        if command := _command(decision):
            lines.insert(0, f"{decision.time:8.2f} s  {command}")
        width = shutil.get_terminal_size().columns - 1
        return back + "\n".join(f"{line[:width]}\x1b[K" for line in lines)

    def _name_faults(self, decision: Decision) -> None:
        new: dict[str, list[str]] = {}
        for name, fault in decision.bad_channels.items():
            if decision.time - self._last_seen.get((name, fault), -_NEWS) >= _NEWS:
                new.setdefault(fault, []).append(printable(name))
            self._last_seen[name, fault] = decision.time
        for fault, names in new.items():
            subject = f"{'each of ' * (len(names) > 1)}{', '.join(names[:_MOST_NAMED])}"
            if len(names) > _MOST_NAMED:
                subject += f" and {len(names) - _MOST_NAMED} more"
            self.write(f"Note: at {decision.time:.1f} s, {subject} {_FAULTS[fault]}\n")


def settings_text(dwell: float, min_confidence: float) -> str:
    """Give the options of ``decode`` for these settings."""
    return f"--dwell {dwell:g} --min-confidence {min_confidence:g}"


def commands_text(score: dict[str, Any]) -> str:
    """Put the result of ``score_commands`` in words."""
    text = "no trial asks for a command."
    if score["n_trials"]:
        text = (
            f"in {counted(score['n_trials'], 'trial')}, the first command was right in "
            f"{100 * score['right']:.0f} %, wrong in {100 * score['wrong']:.0f} % and "
            f"missing in {100 * score['missing']:.0f} %."
        )
    if score["delay"] is not None:
        text += f" The median delay of the right ones was {score['delay']:.1f} s."
    if score["false_per_minute"] is None:
        return f"{text} No time lies outside trials, so false commands are unknown."
    return (
        f"{text} Outside trials there were {score['false_per_minute']:.1f} false "
        f"commands a minute ({score['n_false']} in {60 * score['idle_minutes']:.0f} s)."
    )


def _command(decision: Decision) -> str:
    return "" if decision.command is None else f"COMMAND {printable(decision.command)}"


def _bars(decision: Decision, length: int) -> list[str]:
    names = [printable(task) for task in decision.probabilities]
    width = max(map(len, names))
    choice = f"({decision.reason})" if decision.reason else printable(decision.task)
    return [f"{decision.time:8.2f} s  {choice:{max(width, 12)}}"] + [
        f"{name:{width}} |{'#' * round(length * p):{length}}| {100 * p:3.0f} %"
        for name, p in zip(names, decision.probabilities.values(), strict=True)
    ]
