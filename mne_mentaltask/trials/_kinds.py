"""Tell EEG from whatever else a device stores beside it."""

import re
from collections.abc import Sequence

import mne
import numpy as np

from .._utils._checks import listing
from .._utils._typing import Array
from ._channels import known_sites, site

TRIGGER, COUNTER, CLOCK = "a trigger", "a counter", "a clock"
# What a channel is, MNE's type for it, and the words of a name that give it away.
_KINDS = (
    ("EOG", "eog", r"\b[hvlr]?eog"),
    ("ECG", "ecg", r"\be[ck]g"),
    ("EMG", "emg", r"\bemg"),
    ("an ear-to-ear reference", "misc", r"\b[am] [12] [am] [12]$"),
    (
        "contact quality",
        "misc",
        r"\b(cq|eq|hsi|quality|impedance|imp|resistance|poor signal)\b"
        r"|^q(af|fc|[fopt]) \d$",
    ),
    (
        "a device's status",
        "misc",
        r"\b(bat|batt\w*|valid\w*|interpolated?|head band|rssi|marker (index|type)"
        r"|event (date|duration)|time offset|adc status|sampl\w+ rate|fw)\b"
        r"|^(dt|sync)$",
    ),
    (
        TRIGGER,
        "stim",
        r"\b(status|sti|stim\w*|trig\w*|trg|markers?|mrk|events?|annotations?)\b",
    ),
    (
        COUNTER,
        "misc",
        r"\b(count\w*|cnt|index|idx|packet|package|seq\w*|samples?|frame|row|unnamed)\b",
    ),
    (
        CLOCK,
        "misc",
        r"\b(time\w*|\w*stamps?|clock|date\w*|unix|sec\w*)\b|^(t|ts|ms)$",
    ),
    (
        "motion",
        "misc",
        r"\b(acc|accel\w*|acc[xyz]|gyr\w*|mag[xyz]?|magnet\w*|mot|motion|imu|quat\w*"
        r"|pitch|roll|yaw)\b|^([xyz]|[agm][xyz]|q [0-3])$",
    ),
    (
        "a band power or an index",
        "misc",
        r"\b(pow|power|delta|theta|alpha|beta|gamma|pm|attention|meditation|mellow"
        r"|concentration)\b",
    ),
    (
        "an auxiliary input",
        "misc",
        r"\b(aux\w*|analog|digital|other|misc|ppg|optics|gsr|eda|resp\w*|temp\w*|pulse"
        r"|heart|plet\w*|photo\w*|erg|spo|sa o|sp o)\b",
    ),
    (
        "a label",
        "misc",
        r"^(label|class|target|task|condition|subject|session|run|trial|epoch|id)s?\b",
    ),
)
_TYPES = {what: kind for what, kind, _ in _KINDS}
# BioSemi's and ANT's spare inputs, which are the EEG if there is nothing else.
_SPARE_INPUT = re.compile(r"exg\d|ergo-\w+|bip\d+", re.IGNORECASE)
# Wearable Sensing's and Nihon Kohden's, which stand beside named electrodes.
_SIDE_INPUT = re.compile(
    r"(eeg )?(cm|x[123])(-\w+)?|pol (\$\w+|e|(dc|bp|x)\d+)", re.IGNORECASE
)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
_SLOW = "a slow sensor"
_SETTLING = 4  # samples that an amplifier may take to reach its rail
_MOST_SAMPLES = 2**15  # a channel, to judge it by


def non_eeg_channels(inst: mne.io.BaseRaw | mne.BaseEpochs) -> dict[str, str]:
    """Find the channels that are typed as EEG, but are something else.

    They are known by their names or, unless they are named after an electrode, by
    their behaviour: counting, rising steadily, moving in steps, or being a fiftieth of
    the size of the others.

    Parameters
    ----------
    inst : mne.io.Raw | mne.Epochs
        The data.

    Returns
    -------
    kinds : dict
        What each such channel is, in words such as ``"a counter"``.
    """
    names = [inst.ch_names[i] for i in mne.pick_types(inst.info, eeg=True, exclude=())]
    found = {name: kind for name in names if (kind := kind_by_name(name))}
    if any(not (name in found or _SPARE_INPUT.fullmatch(name)) for name in names):
        inputs = filter(_SPARE_INPUT.fullmatch, names)
        found |= dict.fromkeys(inputs, "an auxiliary input")
    if 2 * sum(site(name).split("-")[0] in known_sites() for name in names) > len(
        names
    ):
        found |= dict.fromkeys(
            filter(_SIDE_INPUT.fullmatch, names), "an auxiliary input"
        )
    rest = [name for name in names if name not in found]
    if all(site(name) in known_sites() for name in rest):
        return found
    found |= find_kinds(rest, excerpts(inst, rest))
    return {name: found[name] for name in names if name in found}


def find_kinds(names: Sequence[str], data: Array) -> dict[str, str]:
    """Judge by behaviour, given pieces of shape (n_channels, n_pieces, n_times)."""
    found, sizes = {}, {}
    for name, pieces in zip(names, data, strict=True):
        if site(name) not in known_sites() and (kind := kind_by_behaviour(pieces)):
            found[name] = kind
        elif (size := typical_size(pieces)) and not is_railed(pieces):
            sizes[name] = size
    least = np.median(list(sizes.values()) or [0]) / 50
    for name, size in sizes.items():
        if size < least and site(name) not in known_sites():
            found[name] = "far smaller than the EEG"
    return found


def kind_by_name(name: str) -> str | None:
    """Say what a name marks a channel as, or None if it may be EEG."""
    if site(name) in known_sites() and not re.search(r"eog|[am]\d-[am]\d", name, re.I):
        return None
    words = " ".join(_WORD.findall(name)).lower()
    plain = re.sub(r"[^a-z]+", " ", name.lower()).strip()  # as in "vEOG"
    for what, _, pattern in _KINDS:
        # Without its digits, "T1" would be a clock.
        if re.search(pattern, words) or (what.isupper() and re.search(pattern, plain)):
            return what
    return None


def kind_by_behaviour(pieces: Array) -> str | None:
    """Say what a signal of shape (n_pieces, n_times) is, or None if it may be EEG."""
    steps = np.diff(pieces).ravel()
    steps = steps[np.isfinite(steps)]
    moves = steps[steps != 0]
    if len(steps) < 16 or not len(moves):
        return None  # a dead electrode is still EEG
    usual = np.median(moves)
    regular = np.mean(np.abs(moves - usual) < 1e-3 * abs(usual)) > 0.9
    if regular and len(moves) > 0.4 * len(steps):
        return COUNTER
    if len(moves) >= 16 and np.mean(moves > 0) > 0.98:
        return CLOCK
    if len(moves) < 0.05 * len(steps) and len(np.unique(pieces)) <= 16:
        return _kind_of_levels(pieces)
    # A slow sensor repeats each value. A railed electrode holds one for long.
    held = np.diff(np.flatnonzero(steps))
    if len(held) and np.mean(held >= 4) > 0.5 and not is_railed(pieces):
        return _SLOW
    return None


def _kind_of_levels(pieces: Array) -> str | None:
    """Tell codes from a battery's steps, and both from an electrode on its rail."""
    values = pieces.ravel()[_SETTLING:]
    levels, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    if len(levels) < 2:
        return None
    rest = levels[counts.argmax()]
    if np.abs(levels).max() < 0.5:  # it claimed to be in µV, and was scaled
        levels, rest = 1e6 * levels, 1e6 * rest
    are_codes = np.allclose(levels, levels.round(), 0, 1e-3) and levels.min() >= 0
    if np.abs(levels).max() < 2**16 and (rest == 0 or (are_codes and rest <= 255)):
        return TRIGGER
    return _SLOW if levels.min() >= 0 and levels.max() <= 100 else None


def describe_channels(kinds: dict[str, str]) -> str:
    """List channels by what they are, on one line."""
    groups: dict[str, list[str]] = {}
    for name, kind in kinds.items():
        groups.setdefault(kind, []).append(name)
    return "; ".join(f"{listing(names, 20)} ({kind})" for kind, names in groups.items())


def channel_type(what: str) -> str:
    """Give MNE's type for a kind of channel."""
    return _TYPES.get(what, "misc")


def is_railed(pieces: Array) -> bool:
    """Tell whether a signal rests on one of its extremes a fifth of the time."""
    values = pieces[np.isfinite(pieces)]
    if not len(values):
        return False
    at_limit = (values == values.min()) | (values == values.max())
    return bool(np.mean(at_limit[1:] & (values[1:] == values[:-1])) > 0.2)


def typical_size(pieces: Array) -> float:
    """Give the median standard deviation over short stretches, which ignores drift."""
    length = min(pieces.shape[-1], 64)
    stretches = pieces[..., : pieces.shape[-1] // length * length].reshape(-1, length)
    with np.errstate(invalid="ignore", over="ignore"):
        sizes = (stretches - stretches[:, :1]).std(axis=1)
    sizes = sizes[sizes > 0]
    return float(np.median(sizes)) if len(sizes) else 0.0


def excerpts(inst: mne.io.BaseRaw | mne.BaseEpochs, names: Sequence[str]) -> Array:
    """Take pieces from all over the data, of shape (n_channels, n_pieces, n_times)."""
    rows = [inst.ch_names.index(name) for name in names]
    if isinstance(inst, mne.BaseEpochs):
        data = inst.get_data(copy=False, verbose=False)
        every = 1 + len(data) * data.shape[2] // _MOST_SAMPLES
        return data[::every][:, rows].swapaxes(0, 1)
    if inst.n_times <= _MOST_SAMPLES:
        return inst.get_data(rows, verbose=False)[:, np.newaxis]
    length = _MOST_SAMPLES // 16
    starts = np.linspace(0, inst.n_times - length, 16, dtype=int).tolist()
    return np.stack(
        [inst.get_data(rows, s, s + length, verbose=False) for s in starts], 1
    )
