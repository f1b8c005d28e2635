"""Say which streams are on, and what one of them brings."""

from collections.abc import Sequence

import numpy as np

from ..._utils._checks import check_number
from ..._utils._messages import counted, note, printable
from ..._utils._typing import Array
from ...trials import describe_channels, kind_by_name, typical_size
from .._channels import holds_powers, sort_channels
from ._find import search
from ._live import LiveStream
from ._lsl import unix_offset
from ._signal import check_signal
from ._timeline import Chunk, in_hindsight

_THOROUGH = 2.0  # seconds of search, in which LSL asks every stream twice


def describe_streams() -> str:
    """List the LSL streams that are on.

    Returns
    -------
    text : str
        A line for each, with its name, type, channels, declared rate and source id.
    """
    rows = [
        [
            *map(printable, (each.name, each.stype)),
            str(each.n_channels),
            f"{each.sfreq:g} Hz" if each.sfreq else "irregular",
            printable(each.source_id),
        ]
        for each in search(_THOROUGH)
    ]
    if not rows:
        return "No stream is on. Start the headset's LSL program."
    return _aligned([["Name", "Type", "Channels", "Rate", "Source id"], *rows])


def describe_stream(source: LiveStream, duration: float = 5.0) -> str:
    """Listen to a stream, and describe its channels, true rate and signal.

    Parameters
    ----------
    source : LiveStream
        The samples.
    duration : float
        Seconds to listen.

    Returns
    -------
    text : str
        A few lines, and one for each channel of EEG.
    """
    until, chunks = source.clock() + check_number("duration", duration), []
    while source.clock() < until:
        chunks += source.read()
    if not chunks:
        raise ValueError(f"Stream {source.name!r} sent no samples. Check the headset.")
    timing = in_hindsight(chunks, source.sfreq, unix_offset())
    source._meter.judge(timing.rate, timing.seconds)
    n_gaps = len(timing.gaps)
    lines = [
        f"Stream {source.name!r}: {counted(len(source.ch_names), 'channel')} at "
        f"{source.sfreq:g} Hz",
        f"Measured over {timing.seconds:.1f} s: {timing.rate:.1f} Hz, and "
        + (f"samples lost at {counted(n_gaps, 'place')}" if n_gaps else "none lost"),
    ]
    eeg, names, others = _sorted(source, chunks)
    problems = _problems(source, eeg, names)
    rows = [
        [name, f"{1e6 * typical_size(row):.1f} µV", problems.get(name, "fine")]
        for name, row in zip(names, eeg, strict=True)
    ]
    lines += ["", _aligned([["EEG", "Size", "Signal"], *rows])]
    if others:
        lines += ["", f"Not EEG: {describe_channels(others)}"]
    if not source.is_labelled:
        lines += ["", "The stream labels no channel. Name them with --channels."]
    return "\n".join(lines)


def signal_summary(source: LiveStream, chunks: Sequence[Chunk]) -> str:
    """Name the channels of EEG that are in trouble, and count the others."""
    eeg, names, _ = _sorted(source, chunks)
    problems = _problems(source, eeg, names)
    lines = [f"{name} is {problem}." for name, problem in problems.items()]
    n_fine = len(names) - len(problems)
    return "\n".join([*lines, f"{n_fine} of {len(names)} channels look fine."])


def _problems(source: LiveStream, eeg: Array, names: list[str]) -> dict[str, str]:
    if not names:
        return {}
    if holds_powers(eeg):
        note(
            f"Stream {source.name!r} looks like spectra or band powers, and not like "
            "EEG. Have its program send the time series, or name the stream that does."
        )
    return check_signal(eeg, source.sfreq, names)


def _sorted(
    source: LiveStream, chunks: Sequence[Chunk]
) -> tuple[Array, list[str], dict[str, str]]:
    """Give the EEG, its names and what the rest is, as in a file of these samples."""
    data = np.hstack([chunk.data for chunk in chunks])
    channels = sort_channels(source.ch_names, source.ch_types, data=data)
    rows = np.flatnonzero(np.equal(channels.types, "eeg"))
    # A name says more than the type "misc".
    kinds = {name: kind_by_name(name) or kind for name, kind in channels.kinds.items()}
    return data[rows], [source.ch_names[row] for row in rows], kinds


def _aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
