"""Read BCI2000's files. MNE's reader leaves out their gains, names and targets."""

import re
from pathlib import Path
from urllib.parse import unquote

import mne
import numpy as np

from ..._utils._messages import note
from ..._utils._typing import Array
from .._marks import column_marks
from .._reading import Reading
from .._units import find_scale, unique_names

_CUES = ("StimulusCode", "TargetCode")
_QUANTITY = re.compile(r"([+-]?[\d.]+(?:e[+-]?\d+)?)(.*)", re.IGNORECASE)


def is_bci2000(file: Path) -> bool:
    """Recognise the first line of the header."""
    with file.open("rb") as stream:
        return b"HeaderLen=" in stream.read(64)


def read_bci2000(file: Path) -> Reading:
    """Return the signal in volts, with the codes of stimuli and targets as markers."""
    with file.open("rb") as stream:
        fields = dict(re.findall(r"(\w+)= *(\S+)", stream.readline().decode("latin-1")))
        header = stream.read(int(fields["HeaderLen"]) - stream.tell()).decode("latin-1")
        n_channels = int(fields["SourceCh"])
        n_bytes = int(fields.get("StatevectorLen") or fields["StateVectorLength"])
        number = np.dtype(fields.get("DataFormat", "int16")).newbyteorder("<")
        frame = np.dtype([("signal", number, n_channels), ("states", "u1", (n_bytes,))])
        frames = np.fromfile(stream, frame)
    data = frames["signal"].reshape(len(frames), -1).T.astype(float, order="C")
    gains, offsets = (
        [_QUANTITY.fullmatch(text) for text in _values(header, name)[:n_channels]]
        for name in ("SourceChGain", "SourceChOffset")
    )
    if len(offsets) == n_channels and all(offsets):
        data -= [[float(offset[1])] for offset in offsets if offset]
    scale = None
    if len(gains) == n_channels and all(gains):
        data *= [[float(gain[1]) * _volts(gain[2])] for gain in gains if gain]
        scale = 1.0
    else:
        note(f"{file.name} has no gain for each channel, so the unit is unknown.")
    names = (_values(header, "ChannelNames") + [""] * n_channels)[:n_channels]
    names = unique_names(name or f"EEG{i}" for i, name in enumerate(names, 1))
    rate = re.search(r" SamplingRate= *([\d.]+)(k?)", header)
    if rate is None:
        raise ValueError(f"{file} has no SamplingRate in its header. Export it again.")
    sfreq = float(rate[1]) * (1000 if rate[2] else 1)
    raw = mne.io.RawArray(data, mne.create_info(names, sfreq, "eeg"))
    return Reading(raw.set_annotations(_marks(header, frames["states"], sfreq)), scale)


def _volts(unit: str) -> float:
    return find_scale(unit.replace("mu", "u")) or 1e-6


def _values(header: str, name: str) -> list[str]:
    """Read a list, which begins with its length or with labels in braces."""
    found = re.search(
        rf" {name}= *(?:(\d+)|[{{\[](.*?)[}}\]])(.*?)(//|$)", header, re.M
    )
    if found is None:
        return []
    length = int(found[1]) if found[1] else len(found[2].split())
    return [unquote(text).strip("%") for text in found[3].split()[:length]]


def _marks(header: str, states: Array, sfreq: float) -> mne.Annotations:
    """Annotate the first state of cues that is in use."""
    for name in _CUES:
        if found := re.search(rf"^{name} (\d+) \d+ (\d+) (\d+)", header, re.M):
            length, byte, bit = map(int, found.groups())
            held = states[:, byte : byte + (bit + length + 7) // 8].astype(np.int64)
            codes = held @ 256 ** np.arange(held.shape[1]) >> bit & (2**length - 1)
            if codes.any():
                return column_marks(codes, np.arange(len(codes)), sfreq)
    return mne.Annotations([], [], [])
