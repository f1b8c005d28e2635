"""Convert a stream to volts, as soon as it has shown the size of its EEG."""

from collections.abc import Sequence

import numpy as np

from ..._utils._typing import Array
from .._channels import sort_channels
from .._units import check_size, guess_scale, usual_size
from ._layout import Layout
from ._timeline import Chunk

_VOLTAGES = ("eeg", "eog", "ecg", "emg", "ecog", "seeg", "dbs")
_ENOUGH = 0.5  # seconds
_CREDIBLE = (5e-7, 3e-3)  # volts of EEG at which a declared unit is believed
_FLICKER = 1e-6  # of a value: the last bits of a converter at its limit


class Converter:
    """Scale chunks in place, holding them back while the unit is being judged."""

    def __init__(self, layout: Layout, sfreq: float, scale: float | None) -> None:
        self._layout, self._scale, self._is_checked = layout, scale, False
        self._rows = np.isin(layout.types, _VOLTAGES)
        self._n_needed = max(round(_ENOUGH * sfreq), 2)
        self._held: list[Chunk] = []

    def __call__(self, chunks: Sequence[Chunk]) -> list[Chunk]:
        self._held += chunks
        if not self._held or not (self._is_checked or self._judge()):
            return []
        ready, self._held = self._held, []
        for chunk in ready:
            data = chunk.data[self._rows]
            # While the unit is unknown all is flat, at 0 or at a rail of under a volt.
            declared = self._layout.scale or 1.0
            scale = self._scale or np.where(np.abs(data) * declared > 1, 1e-6, declared)
            chunk.data[self._rows] = data * scale
        return ready

    def _judge(self) -> bool:
        """Find the unit if that can be done. Tell whether the held samples may go."""
        data = np.hstack([chunk.data for chunk in self._held])
        is_eeg = np.equal(self._layout.types, "eeg")
        rows = np.flatnonzero(is_eeg if is_eeg.any() else self._rows)
        moves = np.flatnonzero((np.abs(np.diff(data[rows])) > 0).any(axis=0))
        if not len(moves):
            return data.shape[1] > 1
        live = data[rows, moves[0] + 1 :]
        if live.shape[1] < self._n_needed:
            return False
        if (eeg := self._eeg_of(live, rows)) is None:
            return True
        size, declared = usual_size(eeg), self._layout.scale
        if self._scale is None:
            believed = declared and _CREDIBLE[0] < declared * size < _CREDIBLE[1]
            self._scale = declared if believed else guess_scale(eeg)
        check_size(size * (self._scale or 0))
        self._is_checked = True
        return True

    def _eeg_of(self, data: Array, rows: Array) -> Array | None:
        """Keep the rows that move like EEG, and not like a counter or a loose rail."""
        names = [self._layout.names[row] for row in rows]
        kinds = sort_channels(names, data=data).kinds
        moving = np.mean(np.abs(np.diff(data)) > _FLICKER * abs(data[:, 1:]), 1) > 0.1
        is_eeg = moving & ~np.isin(names, list(kinds))
        if not is_eeg.any() and len(kinds) == len(names):
            is_eeg = moving
        return data[is_eeg, np.newaxis] if is_eeg.any() else None
