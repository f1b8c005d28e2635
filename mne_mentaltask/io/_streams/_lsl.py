"""Streams of the Lab Streaming Layer (LSL), through mne-lsl."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..._utils._checks import check_number, listing
from ..._utils._messages import note
from ..._utils._typing import Array
from ...trials._kinds import channel_type, kind_by_name
from .._units import guess_scale, scale_of, unique_names

_POLL = 0.002  # seconds
_SILENCE = 2.0  # seconds without samples, after which a stream counts as lost
_JITTER = 0.1  # seconds by which stamps may jump without a loss


@dataclass(frozen=True)
class Chunk:
    """Volts of shape (n_channels, n_times), and their times on this machine's clock."""

    data: Array
    stamps: Array
    after_gap: bool


class LiveStream:
    """An LSL stream of EEG, read in volts, and found again when it returns.

    It needs the extra ``live``. Use it in a ``with`` block.

    Parameters
    ----------
    name : str
        The stream's name.
    unit : "V" | "mV" | "uV" | "nV" | None
        The unit of its numbers. None judges by their size in the first half second,
        since streams often declare none, or a wrong one.
    timeout : float
        Seconds to look for it.

    Attributes
    ----------
    ch_names : list of str
        All of its channels.
    ch_types : list of str
        MNE's type of each, judged by its name.
    sfreq : float
        Its nominal rate.
    """

    def __init__(
        self, name: str, *, unit: str | None = None, timeout: float = 5.0
    ) -> None:
        self.name, self._lsl = name, _import_lsl()
        self._scale = None if unit is None else scale_of(unit)
        self._inlet: Any = None
        self._held: list[Chunk] = []
        self._last_stamp: float | None = None
        if (found := self._connect(check_number("timeout", timeout))) is None:
            seen = sorted({each.name for each in self._lsl.resolve_streams(1.0)})
            raise ValueError(
                f"There is no stream {name!r}. "
                + (f"These are on: {listing(seen)}." if seen else "No stream is on.")
                + " Start the headset's LSL program, or name another."
            )
        self.ch_names, self.sfreq = found
        kinds = map(kind_by_name, self.ch_names)
        self.ch_types = [channel_type(kind) if kind else "eeg" for kind in kinds]
        if not self.sfreq:
            self.close()
            raise ValueError(f"Stream {name!r} holds markers. Name the stream of EEG.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop receiving."""
        if self._inlet is not None:
            self._inlet.close_stream()
            self._inlet = None

    def clock(self) -> float:
        """Give the time now, on the clock of the samples' stamps."""
        return float(self._lsl.local_clock())

    @property
    def is_lost(self) -> bool:
        """Whether no sample has come for two seconds."""
        return self._inlet is None or time.monotonic() - self._heard > _SILENCE

    def read(self) -> list[Chunk]:
        """Return what has arrived, after a short wait if that is nothing.

        Returns
        -------
        chunks : list
            Each has ``data`` of shape (n_channels, n_times), ``stamps``, and
            ``after_gap``, which is True if samples were lost before it.
        """
        chunks = self._pull()
        if not chunks and self.is_lost:
            self._reconnect()
        elif not chunks:
            time.sleep(_POLL)
        eeg = np.isin(self.ch_types, ("eeg", "eog", "ecg", "emg"))
        if self._scale is None:
            self._held += chunks
            if sum(len(chunk.stamps) for chunk in self._held) < self.sfreq / 2:
                return []
            chunks, self._held = self._held, []
            first = np.hstack([chunk.data for chunk in chunks])[eeg]
            self._scale = guess_scale(first[:, np.newaxis])
        for chunk in chunks:
            chunk.data[eeg] *= self._scale or 1.0
        return chunks

    def _connect(self, timeout: float) -> tuple[list[str], float] | None:
        found = self._lsl.resolve_streams(timeout, name=self.name)
        if not found:
            return None
        self._heard = time.monotonic()
        if found[0].dtype == "string":
            return [], 0.0
        try:
            inlet = self._lsl.StreamInlet(found[0], processing_flags=["clocksync"])
            inlet.open_stream(timeout=5.0)
            info = inlet.get_sinfo(timeout=5.0)
        except (RuntimeError, TimeoutError):  # it went away meanwhile
            return None
        self._inlet, self._heard = inlet, time.monotonic()
        labels = info.get_channel_names() or [None] * info.n_channels
        return unique_names(labels), float(info.sfreq)

    def _reconnect(self) -> None:
        if self._inlet is not None:
            note(f"Stream {self.name!r} has stopped.")
        self.close()
        self._last_stamp = -np.inf
        if self._connect(0.5) not in (None, (self.ch_names, self.sfreq)):
            raise ValueError(
                f"Stream {self.name!r} came back with other channels or another rate. "
                "Set it as before, and start again."
            )

    def _pull(self) -> list[Chunk]:
        if self._inlet is None:
            return []
        try:
            data, stamps = self._inlet.pull_chunk(timeout=0.0, max_samples=4096)
        except (RuntimeError, TimeoutError):  # lost, as silence will soon show
            return []
        if not len(stamps):
            return []
        self._heard = time.monotonic()
        # Copies, since the inlet reuses its buffers.
        data, stamps = np.array(data, float).T, np.array(stamps)
        previous = stamps[0] if self._last_stamp is None else self._last_stamp
        gaps = np.abs(np.diff(stamps, prepend=previous)) > _JITTER + 1 / self.sfreq
        self._last_stamp = stamps[-1]
        starts = np.union1d([0], np.flatnonzero(gaps))
        return [
            Chunk(data[:, start:stop], stamps[start:stop], bool(gaps[start]))
            for start, stop in zip(starts, [*starts[1:], len(stamps)], strict=True)
        ]


@contextmanager
def outlet(
    name: str, channels: list[str]
) -> Iterator[Callable[[Sequence[float]], None]]:
    """Open a stream of decisions, and give the function that sends one."""
    lsl = _import_lsl()
    info = lsl.StreamInfo(name, "Decisions", len(channels), 0.0, "float32", name)
    info.set_channel_names(channels)
    sender = lsl.StreamOutlet(info)
    yield lambda values: sender.push_sample(np.array(values, np.float32))


def _import_lsl() -> Any:
    try:
        from mne_lsl import lsl
    except ImportError as error:
        raise ImportError(
            "Streams need mne-lsl. Install it with: pip install "
            '"mne-mentaltask[live]", or pip install mne-lsl.'
        ) from error
    return lsl
