"""Choose channels, and recognise them under the names that files give them."""

import re
from collections.abc import Sequence
from functools import cache

import mne
import numpy as np

from .._utils._checks import listing
from .._utils._typing import Array, Picks

_TYPE_PREFIX = re.compile(r"^(eeg|eog|raw)[\s_.-]+", re.IGNORECASE)
_REFERENCE_SUFFIX = re.compile(r"(-(ref|le|avg|a1|a2|m1|m2)|\.+)$", re.IGNORECASE)


def pick_names(info: mne.Info, picks: Picks) -> list[str]:
    """Resolve ``picks`` to channel names.

    None means the good data channels. Types leave out bad channels; names and
    indices are taken as given, in their order.
    """
    if picks is None:
        picks = "data"
    items = [picks] if isinstance(picks, str) else picks
    if isinstance(items, slice | int) or np.asarray(items).dtype.kind not in "UOT":
        return [info.ch_names[i] for i in pick_indices(len(info.ch_names), items)]
    words = [str(item) for item in np.ravel(items)]
    groups = _type_groups(info)
    if all(word in groups and word not in info.ch_names for word in words):
        wanted = set().union(*(groups[word] for word in words)) - set(info["bads"])
        names = [name for name in info.ch_names if name in wanted]
        if not names:
            raise ValueError(
                f"There is no good channel of type {listing(words)}. Choose channels "
                f"by name with picks, from {listing(info.ch_names)}."
            )
        return names
    return match_names(info.ch_names, words)


def pick_indices(n_channels: int, picks: Picks) -> list[int]:
    """Resolve integer ``picks`` to distinct indices."""
    index = picks if isinstance(picks, slice) else np.atleast_1d(np.asarray(picks))
    try:
        indices: list[int] = np.arange(n_channels)[index].tolist()
    except IndexError:
        indices = []
    if not indices or np.ndim(indices) != 1 or len(set(indices)) < len(indices):
        raise ValueError(
            f"picks must be distinct channel indices below {n_channels} (names and "
            f"types need Epochs, not an array), got {picks!r}."
        )
    return indices


def match_names(available: Sequence[str], wanted: Sequence[str]) -> list[str]:
    """Find channels by name, so that ``c4`` finds ``EEG C4``; exact names win."""
    names = []
    for word in wanted:
        found = [name for name in available if name == word] or [
            name for name in available if site(name) == site(word)
        ]
        if len(found) != 1:
            problem = "matches several channels" if found else "is not a channel"
            raise ValueError(
                f"{word!r} {problem}. Choose from {listing(found or available)}."
            )
        names += found
    if len(set(names)) < len(names):
        raise ValueError(f"Name each channel once, got {listing(wanted)}.")
    return names


def site(name: str) -> str:
    """Reduce a channel name to its electrode: ``EEG C3-REF`` gives ``c3``."""
    return _REFERENCE_SUFFIX.sub("", _TYPE_PREFIX.sub("", name.strip())).lower()


def standard_montage() -> mne.channels.DigMontage:
    """Return the 10-05 positions."""
    return mne.channels.make_standard_montage("colin27_1005")


@cache
def known_sites() -> dict[str, Array]:
    """Map the 10-05 electrodes, in lower case, to their positions."""
    positions = standard_montage().get_positions()["ch_pos"]
    return {name.lower(): position for name, position in positions.items()}


def add_positions(info: mne.Info) -> None:
    """Place the EEG channels whose names are known, unless they have positions."""
    rows = mne.pick_types(info, eeg=True, exclude=())
    if any(np.nan_to_num(info["chs"][row]["loc"][:3]).any() for row in rows):
        return
    names = [info.ch_names[row] for row in rows]
    found = {n: known_sites()[site(n)] for n in names if site(n) in known_sites()}
    # A few matches are chance: BioSemi's A1 to C32 are no 10-05 names.
    if 2 * len(found) > len(names):
        frame = standard_montage().get_positions() | {"ch_pos": found}
        montage = mne.channels.make_dig_montage(**frame)
        info.set_montage(montage, on_missing="ignore", verbose=False)


def _type_groups(info: mne.Info) -> dict[str, set[str]]:
    groups: dict[str, set[str]] = {
        kind: set() for kind in mne.io.get_channel_type_constants()
    }
    for name, kind in zip(info.ch_names, info.get_channel_types(), strict=True):
        groups.setdefault(kind, set()).add(name)
    data = mne.pick_types(
        info,
        **dict.fromkeys(("meg", "eeg", "csd", "seeg", "ecog", "dbs", "fnirs"), True),
        ref_meg=False,
        exclude=(),
    )
    groups["data"] = {info.ch_names[index] for index in data}
    groups["meg"] = groups["mag"] | groups["grad"]
    groups["all"] = set(info.ch_names)
    return groups
