"""The streams of an XDF file, and which of them holds the EEG."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..._utils._messages import note, printable
from ..._utils._typing import Array
from .._channels import Channels, holds_powers, other_content, sort_channels

_EEG_TYPES = ("eeg", "exg")
_MARKER_WORDS = ("marker", "event", "trig", "stim", "annotation")
_CHOOSE = "with stream= or --xdf-stream"


@dataclass(frozen=True, eq=False)
class Stream:
    """A stream as pyxdf gives it, and its place in the file from 1."""

    number: int
    info: dict[str, Any]
    stamps: Array
    values: Any  # of shape (n_times, n_channels): an array, or lists of text

    def __str__(self) -> str:
        return f"{self.number}: {self.name!r} ({printable(self.content) or 'no type'})"

    @property
    def name(self) -> str:
        return _text(self.info, "name")

    @property
    def content(self) -> str:
        return _text(self.info, "type")

    @property
    def rate(self) -> float:
        """The declared rate, or 0."""
        return float(_text(self.info, "nominal_srate") or 0)

    @property
    def mean_rate(self) -> float:
        """The samples in a second, leaving out pauses."""
        steps = np.diff(self.stamps)
        steps = steps[np.abs(steps) < 2]
        is_dense = 2 * len(steps) > len(self.stamps) and steps.sum() > 0
        return float(1 / steps.mean()) if is_dense else 0.0

    @property
    def is_numeric(self) -> bool:
        return isinstance(self.values, np.ndarray)

    @property
    def says_markers(self) -> bool:
        return any(word in self.content.lower() for word in _MARKER_WORDS)

    @cached_property
    def channels(self) -> Channels:
        return sort_channels(
            self.described("label"),
            self.described("type"),
            content=self.content,
            data=self.values.T,
        )

    def described(self, key: str) -> list[str]:
        """Give the label or the type of each channel, or "" where there is none."""
        width = len(self.values[0])
        listed = (_child(_child(self.info, "desc"), "channels") or {}).get(
            "channel", []
        )
        texts = (
            [_text(channel, key) for channel in listed] if len(listed) <= width else []
        )
        return texts + [""] * (width - len(texts))


def choose_stream(file: Path, streams: list[Stream], wanted: str | None) -> Stream:
    """Take the stream that is named, or else the one most like EEG."""
    signals = [s for s in streams if s.is_numeric and len(s.stamps) > 1]
    listed = ", ".join(map(str, streams)) or "none"
    if wanted is not None:
        named = [s for s in signals if s.name == wanted] or [
            s for s in signals if wanted in (str(s.number), s.content)
        ]
        if not named:
            raise ValueError(
                f"{file} has no stream {wanted!r} of samples. Its streams are {listed}."
            )
        signals = named
    candidates = [stream for stream in signals if _may_be_eeg(stream)]
    if not candidates and wanted is None:
        raise ValueError(
            f"{file} holds no samples of EEG. Its streams are {listed}. Record the EEG "
            f"stream too, or name one of these {_CHOOSE}."
        )
    eeg = max(candidates or signals, key=_merit)
    if others := [str(s) for s in signals if s is not eeg and not s.says_markers]:
        note(
            f"Read stream {eeg}, and left out {', '.join(others)}. Name another "
            f"{_CHOOSE}."
        )
    return eeg


def _may_be_eeg(stream: Stream) -> bool:
    if stream.says_markers or other_content(stream.content):
        return False
    rate = stream.rate or stream.mean_rate
    if not rate or holds_powers(stream.values.T) or "eeg" not in stream.channels.types:
        return False
    if _says_eeg(stream):
        return bool(stream.rate) or rate > 50
    is_sound = rate >= 8000 and stream.values.shape[1] <= 2
    return rate > 90 and not (is_sound or other_content(stream.name))


def _says_eeg(stream: Stream) -> bool:
    return any(word in stream.content.lower() for word in _EEG_TYPES)


def _merit(stream: Stream) -> tuple[bool, bool, bool, int]:
    keeps_its_rate = abs(stream.mean_rate - stream.rate) < 0.2 * stream.rate
    n_values = len(stream.stamps) * stream.channels.types.count("eeg")
    return _says_eeg(stream), not other_content(stream.name), keeps_its_rate, n_values


def _text(node: Any, key: str) -> str:
    return str(_child(node, key) or "")


def _child(node: Any, key: str) -> Any:
    return next(iter(node.get(key) or ()), None) if isinstance(node, dict) else None
