"""The samples and trials of a recording under way, and its file."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path

import mne
import numpy as np

from ..._utils._messages import counted, note, quiet
from ..._utils._runs import equal_runs
from ..._utils._typing import Array
from ..._utils._writing import replacing
from ...trials import add_positions
from .._marks import annotate_gaps
from ._live import LiveStream, rate_warning
from ._lsl import unix_offset
from ._timeline import Chunk, Hindsight, in_hindsight

Watch = Callable[[Sequence[Chunk], str | None], object]

_PATIENCE = 10.0  # seconds to wait for a stream that lags or is lost
_WRONG_RATE = 0.03
_LEVEL = 1.0  # seconds for which no trigger's pulse lasts


class Session:
    """Collect samples, and save them with the trials so far.

    ``trials`` holds the time of each cue, the trial's duration and its task.
    """

    def __init__(self, source: LiveStream, file: Path, watch: Watch | None) -> None:
        self.source, self.file, self._watch = source, file, watch
        self.chunks: list[Chunk] = []
        self.trials: list[tuple[float, float, str]] = []
        self._began, self._is_ours = datetime.now(UTC), False

    def collect(self, until: float, task: str | None = None) -> None:
        """Take in samples up to a time, whether or not they come."""
        while self.source.clock() < until:
            self._read(task)

    def catch_up(self, moment: float, patience: float | None = None) -> bool:
        """Wait for the samples of a moment, and tell whether the stream is alive."""
        limit = self.source.clock() + (_PATIENCE if patience is None else patience)
        while not self.chunks or self.chunks[-1].stamps[-1] < moment:
            if self.source.clock() > limit:
                return bool(self.chunks) and not self.source.is_lost
            self._read(None)
        return True

    def save(self) -> mne.io.RawArray:
        """Write the file anew, whole or not at all."""
        source, timing = self.source, self._timing()
        data = np.hstack([chunk.data for chunk in self.chunks])
        # A trigger that rests on a level would be read as one more task.
        types = [
            "misc" if kind == "stim" and _holds_a_level(row, source.sfreq) else kind
            for kind, row in zip(source.ch_types, data, strict=True)
        ]
        with quiet():
            info = mne.create_info(source.ch_names, source.sfreq, types)
            info.set_meas_date(self._began)
            add_positions(info)
            raw = mne.io.RawArray(data, info)
            raw.set_annotations(self._marks(timing), emit_warning=False)
            with replacing(self.file) as partial:
                raw.save(partial, verbose="error")
                if not self._is_ours:
                    self.file.touch(exist_ok=False)  # even one that has come since
                    self._is_ours = True
        return raw

    def _read(self, task: str | None) -> None:
        self.chunks += (chunks := self.source.read())
        if self._watch is not None:
            self._watch(chunks, task)

    def _timing(self) -> Hindsight:
        return in_hindsight(self.chunks, self.source.sfreq, unix_offset())

    def _marks(self, timing: Hindsight) -> mne.Annotations:
        source, marks = self.source, mne.Annotations([], [], [])
        end = 0
        for cue, duration, task in self.trials:
            start, stop = np.searchsorted(timing.times, [cue, cue + duration]).tolist()
            start, due = max(start, end), round(duration * source.sfreq)
            # Where nothing was lost, the trial has its length to the sample.
            if abs(stop - start - due) <= max(0.02 * due, 2):
                stop = start + due
            if stop - start > 1:
                marks.append(start / source.sfreq, (stop - start) / source.sfreq, task)
                end = stop
        if n_empty := len(self.trials) - len(marks):
            note(f"Left out {counted(n_empty, 'trial')} of which no samples came.")
        annotate_gaps(marks, timing.gaps, source.sfreq)
        if timing.rate and abs(timing.rate / source.sfreq - 1) > _WRONG_RATE:
            note(rate_warning(source.name, source.sfreq, timing.rate))
        return marks


def _holds_a_level(signal: Array, sfreq: float) -> bool:
    starts, stops = equal_runs(signal).T
    return bool(np.any((signal[starts] != 0) & (stops - starts >= _LEVEL * sfreq)))
