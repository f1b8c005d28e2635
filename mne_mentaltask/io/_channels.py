"""What the channels of a stream are, whether it is live or in an XDF file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._utils._typing import Array
from ..trials import CLOCK, COUNTER, channel_type, find_kinds, kind_by_name
from ._units import unique_names

_UNICORN = (
    *(f"EEG {number}" for number in range(1, 9)),
    *(
        f"{sensor} {axis}"
        for sensor in ("Accelerometer", "Gyroscope")
        for axis in "XYZ"
    ),
    *("Battery", "Counter", "Validation"),
)
# MNE's own types of brain signal, which a sender may declare and which then stand.
_BRAIN = ("ecog", "seeg", "dbs", "mag", "grad")
_CONTENTS = {
    "spectra": r"fft|psd|spectr\w*|bands?|power|focus|metrics?",
    "sound": r"audio\w*|sound|mic|microphone",
    "gaze": r"gaze\w*|eye ?track\w*|pupil\w*",
    "motion": r"acc|accel\w*|gyr\w*|motion|mocap|imu|position|orientation|mouse"
    r"|video\w*",
    "the body's signals": r"ppg|bvp|eda|gsr|e[ck]g|emg|eog|hr|ibi|resp|respiration|temp"
    r"|temperature|optics|f?nirs|pulse",
    "a device's status": r"quality|impedances?|telemetry|bat|battery|cnt|valid|aux",
}
_ROW_NUMBER = re.compile(r"unnamed|index|idx|row", re.IGNORECASE)


@dataclass(frozen=True)
class Channels:
    """Unique names, MNE's types, what each channel is that is no EEG, and a counter."""

    names: list[str]
    types: list[str]
    kinds: dict[str, str]
    counter: int | None


def sort_channels(
    labels: Sequence[str | None],
    declared: Sequence[str | None] = (),
    *,
    content: str = "",
    data: Array | None = None,
) -> Channels:
    """Tell EEG from the rest, by declared types, by names and by behaviour.

    ``labels`` has an entry for each channel, and ``declared`` the types that some of
    them claim. ``content`` is the type of the stream, and ``data``, of shape
    (n_channels, n_times), is some or all of it in any unit.
    """
    names = unique_names(labels)
    if not any(labels) and _is_unicorn(len(names), content, data):
        names = list(_UNICORN)
        if data is not None and _counts(data[14]):
            names[14:16] = names[15], names[14]
    claims = {
        name: (claim or "").strip()
        for name, claim in zip(names, declared, strict=False)
    }
    kinds = {name: kind for name in names if (kind := kind_by_name(name))}
    for name, claim in claims.items():
        # A counter keeps its part if it is declared as just another input.
        if (kind := kind_by_name(claim)) and kinds.get(name) not in (COUNTER, CLOCK):
            kinds[name] = kind
    rows = [row for row, name in enumerate(names) if name not in kinds]
    if data is not None and rows:
        kinds |= find_kinds([names[row] for row in rows], pieces_of(data)[rows])
    types = [
        channel_type(kinds[name])
        if name in kinds
        else claim
        if (claim := claims.get(name, "").lower()) in _BRAIN
        else "eeg"
        for name in names
    ]
    counter = next((i for i, n in enumerate(names) if kinds.get(n) == COUNTER), None)
    return Channels(names, types, {n: kinds[n] for n in names if n in kinds}, counter)


def other_content(text: str) -> str | None:
    """Say what a stream's type or name shows it to hold, if not EEG or markers."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_\d]+", " ", text).lower().strip()
    if words.endswith("eeg"):
        return None
    found = (what for what, it in _CONTENTS.items() if re.search(rf"\b({it})\b", words))
    return next(found, None)


def holds_powers(data: Array) -> bool:
    """Know spectra and band powers: never negative, unsteady, and unlike in size."""
    data = pieces_of(data).reshape(len(data), -1)
    if len(data) < 3 or not np.all(data >= 0) or not data.any():
        return False
    means = data.mean(axis=1)
    unsteady = np.median(data.std(axis=1)[means > 0] / means[means > 0]) > 0.15
    low, high = np.quantile(means[means > 0], [0.05, 0.95])
    return bool(unsteady and high > 3 * low)


def pieces_of(data: Array) -> Array:
    """Take pieces from all over, of shape (n_channels, n_pieces, n_times)."""
    if data.shape[1] <= 2**14:
        return np.asarray(data[:, np.newaxis], float)
    starts = np.linspace(0, data.shape[1] - 2**10, 16, dtype=int)
    return np.stack(
        [data[:, start : start + 2**10] for start in starts], 1, dtype=float
    )


def is_row_number(name: str, values: Array) -> bool:
    """Tell whether a program numbered the rows it kept, which shows no loss."""
    return bool(_ROW_NUMBER.fullmatch(name) and np.all(np.diff(values) == 1))


def _is_unicorn(n_channels: int, content: str, data: Array | None) -> bool:
    if n_channels != len(_UNICORN):
        return False
    if data is None or data.shape[1] < 8:
        return content.lower() == "data"
    return _counts(data[14]) or _counts(data[15])


def _counts(values: Array) -> bool:
    return len(values) > 1 and bool(np.mean(np.diff(values[:1000]) == 1) > 0.7)
