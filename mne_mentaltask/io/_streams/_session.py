"""The samples and trials of a recording under way, and its file."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path

import mne
import numpy as np

from ..._utils._messages import collect_notes, counted, note, quiet
from ..._utils._runs import equal_runs
from ..._utils._typing import Array
from ..._utils._writing import replacing
from ...trials import add_positions
from .._marks import annotate_gaps
from ._live import LiveStream
from ._lsl import unix_offset
from ._timeline import Chunk, Hindsight, in_hindsight

Watch = Callable[[Sequence[Chunk], str | None], object]

_PATIENCE = 10.0  # seconds to wait for a stream that is lost
JITTER = 0.25  # seconds by which a stamp may be later than hindsight has it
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

    def catch_up(self, moment: float, most: float) -> bool:
        """Wait ``most`` seconds for the samples of a moment, and longer in silence.

        Tell whether the stream is alive.
        """
        source, began = self.source, self.source.clock()
        while not self.chunks or self.chunks[-1].stamps[-1] < moment:
            waited = source.clock() - began
            is_alive = bool(self.chunks) and not source.is_lost
            if waited > (most if is_alive else _PATIENCE):
                return is_alive
            self._read(None)
        return True

    def save(self) -> None:
        """Write the file anew, whole or not at all."""
        with collect_notes():  # the last time says them
            self._write()

    def finish(self) -> mne.io.RawArray:
        """Write the file for the last time, and say what went wrong."""
        raw, timing = self._write()
        self.source._meter.judge(timing.rate, timing.seconds)
        return raw

    def _write(self) -> tuple[mne.io.RawArray, Hindsight]:
        # One chunk, since a sender may make hundreds a second.
        parts = zip(*((c.data, c.stamps, c.receipt) for c in self.chunks), strict=True)
        data, stamps, receipt = map(np.hstack, parts)
        self.chunks, source = [Chunk(data, stamps, False, receipt)], self.source
        timing = in_hindsight(self.chunks, source.sfreq, unix_offset())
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
        return raw, timing

    def _read(self, task: str | None) -> None:
        self.chunks += (chunks := self.source.read())
        if self._watch is not None:
            self._watch(chunks, task)

    def _marks(self, timing: Hindsight) -> mne.Annotations:
        source, marks = self.source, mne.Annotations([], [], [])
        end = 0
        for cue, duration, task in self.trials:
            start, stop = np.searchsorted(timing.times, [cue, cue + duration]).tolist()
            start, due = max(start, end), round(duration * source.sfreq)
            # Where nothing was lost, the trial has its length to the sample.
            if abs(stop - start - due) <= max(0.02 * due, 2):
                stop = start + due
            missing = cue + duration - timing.times[-1]
            if start + 1 < stop and missing < min(JITTER, duration / 2):
                marks.append(start / source.sfreq, (stop - start) / source.sfreq, task)
                end = stop
        if n_empty := len(self.trials) - len(marks):
            note(f"Left out {counted(n_empty, 'trial')} whose samples did not come.")
        lost = np.diff(timing.times)[timing.gaps - 1] - 1 / source.sfreq
        annotate_gaps(marks, timing.gaps, source.sfreq, np.maximum(lost, 0))
        return marks


def _holds_a_level(signal: Array, sfreq: float) -> bool:
    starts, stops = equal_runs(signal).T
    return bool(np.any((signal[starts] != 0) & (stops - starts >= _LEVEL * sfreq)))
