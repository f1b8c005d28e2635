"""Read a stream of the Lab Streaming Layer (LSL)."""

import time
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from ..._utils._checks import check_number
from ..._utils._messages import note
from ..._utils._typing import Array
from .._units import scale_of
from ._find import find_again, find_stream
from ._layout import Description, find_layout, read_description
from ._lsl import import_lsl, unix_offset
from ._meter import RateMeter
from ._timeline import Chunk, Timeline
from ._volts import Converter

_POLL = 0.002  # seconds
_SILENCE = 2.0  # seconds without samples, after which a stream counts as lost
_LOOK_AGAIN = 10.0  # seconds between searches while a silent stream is still connected
_LATE = 0.7  # seconds beyond the usual, after which a sample tells of the past
_BURST, _BURST_ENDS = 0.25, 0.01  # seconds of samples at once, and of quiet after them
_MOST_SAMPLES = 4096  # in one pull


class LiveStream:
    """An LSL stream of EEG, read in volts, and found again when it returns.

    It needs the extra ``live``. Use it in a ``with`` block.

    Parameters
    ----------
    name : str
        The stream's name. Of several with that name, the one of EEG is taken. Where
        two hold EEG, give the source id of one instead.
    unit : "V" | "mV" | "uV" | "nV" | None
        The unit of its numbers. None takes the declared one if that fits their size in
        the first half second of live signal, and otherwise judges by that size.
    timeout : float
        Seconds to look for it.
    channels : list of str | None
        A name for each channel, or for each one of EEG, in place of the stream's own
        labels. ``"-"`` leaves a channel out.

    Attributes
    ----------
    ch_names : list of str
        Its channels. Those with no label are ``"EEG 1"`` and so on.
    ch_types : list of str
        MNE's type of each, by what the stream declares and by its name.
    sfreq : float
        Its nominal rate.
    is_labelled : bool
        Whether the stream or ``channels`` gave the names.
    """

    def __init__(
        self,
        name: str,
        *,
        unit: str | None = None,
        timeout: float = 5.0,
        channels: Sequence[str] | None = None,
    ) -> None:
        self.name, self._lsl = name, import_lsl()
        scale = None if unit is None else scale_of(unit)
        found = find_stream(name, check_number("timeout", timeout))
        self._inlet: Any = None
        self._timeline: Timeline
        self._n_connections, self._is_closed, self._is_missed = 0, False, False
        if (described := self._connect(found)) is None:
            raise ValueError(f"Stream {name!r} does not answer. Restart its program.")
        self._described, self.sfreq = described, described.sfreq
        self._first: tuple[Array, Array, float] | None = self._pull()
        try:
            self._layout = find_layout(described, channels, self._first[0])
        except ValueError:
            self.close()
            raise
        self.ch_names, self.ch_types = self._layout.names, self._layout.types
        self.is_labelled = channels is not None or any(described.labels)
        self._to_volts = Converter(self._layout, self.sfreq, scale)
        self._meter = RateMeter(name, self.sfreq)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop receiving."""
        self._is_closed = True
        self._disconnect()

    def clock(self) -> float:
        """Give the time now, on the clock of the chunks' stamps."""
        return float(self._lsl.local_clock())

    @property
    def is_lost(self) -> bool:
        """Whether its sender has gone, or no sample has come for two seconds."""
        silence = self.clock() - self._heard - self._timeline.usual_age
        return self._inlet is None or silence > _SILENCE

    @property
    def late_before(self) -> float:
        """The stamp before which samples are too old to tell of the present."""
        return self.clock() - _LATE - self._timeline.usual_age

    def read(self) -> list[Chunk]:
        """Return what has arrived, after a short wait if that is nothing.

        Returns
        -------
        chunks : list
            Each has ``data`` of shape (n_channels, n_times), ``stamps`` on this
            machine's clock, and ``after_gap``, which is True if samples were lost
            before it. A small loss may be flagged up to a second after it.
        """
        if self._is_closed:
            raise ValueError(f"Stream {self.name!r} is closed. Open it again.")
        (data, stamps, arrival), self._first = self._first or self._pull(), None
        if len(stamps):
            if self._is_missed:
                note(f"Stream {self.name!r} goes on.")
            self._heard, self._is_missed = self.clock(), False
            self._meter.add(arrival, len(stamps))
            row = self._layout.counter
            counter = np.full(len(stamps), np.nan) if row is None else data[row]
            data = data[self._layout.rows]
            return self._to_volts(self._timeline.push(data, stamps, arrival, counter))
        if not self.is_lost:
            time.sleep(_POLL)
        elif not self._is_missed:
            self._is_missed, self._looked = True, self.clock()
            note(f"Stream {self.name!r} has stopped. Waiting for it.")
            return self._to_volts(self._timeline.flush())
        elif self._inlet is None or self.clock() - self._looked > _LOOK_AGAIN:
            self._reconnect()
        else:  # an inlet that stays open loses nothing in a stall
            time.sleep(_POLL)
        return []

    def _connect(self, found: Any) -> Description | None:
        try:
            # LSL's own recovery would take a stream with other labels for this one.
            inlet = self._lsl.StreamInlet(
                found, recover=False, processing_flags=["clocksync"]
            )
            inlet.open_stream(timeout=5.0)
            described = read_description(inlet.get_sinfo(timeout=5.0))
            correction = inlet.time_correction(timeout=5.0)
        except (RuntimeError, TimeoutError):  # it went away meanwhile
            return None
        self._disconnect()
        self._inlet, self._found, self._correction = inlet, found, correction
        self._heard = self._looked = self.clock()
        self._timeline = Timeline(described.sfreq, unix_offset(), self._n_connections)
        self._n_connections += 1
        return described

    def _disconnect(self) -> None:
        if self._inlet is not None:
            self._inlet.close_stream()
            self._inlet = None

    def _reconnect(self) -> None:
        lost = self._found
        found = find_again(lost, self._heard - self._correction)
        self._looked = self.clock()
        if found is None or (self._inlet is not None and found.uid == lost.uid):
            return
        if found.dtype == "string" or not found.sfreq:
            return
        if (described := self._connect(found)) not in (None, self._described):
            self.close()
            raise ValueError(
                f"Stream {self.name!r} came back with other channels or another rate. "
                "Set it as before, and start again."
            )
        if described and found.source_id != lost.source_id:
            note(
                f"Stream {self.name!r} came back from the source {found.source_id!r}, "
                f"not {lost.source_id!r}. Check that it is the same headset."
            )

    def _pull(self) -> tuple[Array, Array, float]:
        """Take all that has come, and the whole of a burst that is under way."""
        data, stamps = [np.empty((self._described.n_channels, 0))], [np.empty(0)]
        arrival, n_times, began = np.nan, 0, self.clock()
        while self._inlet is not None:
            try:
                values, times = self._inlet.pull_chunk(0.0, _MOST_SAMPLES)
            except TimeoutError:
                break
            except RuntimeError:  # its sender has gone
                self._disconnect()
                break
            if len(times):
                # Copies, since the inlet reuses its buffers.
                data.append(np.array(values, float).T)
                stamps.append(np.array(times))
                arrival, n_times = self.clock(), n_times + len(times)
            if len(times) < _MOST_SAMPLES:
                now = self.clock()
                is_burst = n_times > _BURST * self.sfreq and now - began < _BURST
                if not is_burst or now - arrival > _BURST_ENDS:
                    break
                time.sleep(_POLL)
        return np.hstack(data), np.concatenate(stamps), arrival
