"""The control for glances and blinks."""

from collections.abc import Collection
from functools import cached_property

import mne
import numpy as np

from ..._utils._typing import Array
from ...trials import non_eeg_channels, site, standard_montage
from .._windows import Windows
from ._base import Control, Removal
from ._spectrum import log_variance, regression, slow_parts

# The best first. A glance aside shows in the difference of a pair, and one up or down,
# like a blink, in its sum.
_SIDEWAYS = (
    *("f7 f8", "af7 af8", "f9 f10", "ft9 ft10", "ft7 ft8", "f5 f6", "fp1 fp2"),
    *("af3 af4", "f3 f4", "f7", "f8"),
)
_UPWARDS = (
    *("fp1 fp2", "fpz", "fp1", "fp2", "af7 af8", "af3 af4", "afz", "af7", "af8"),
    *("f7 f8", "f5 f6", "f3 f4"),
)
_FOREHEAD = ("fp", "af")
_NEAR = 0.025  # metres from a site, for a channel that has another name
_N_PARTS = 4


class Eyes(Control):
    """The slow power and the direction of any EOG, and of the pairs beside the eyes."""

    name = "eyes"
    knows = "the eye movements"
    # Rows find the eyes in all channels together, and so often beat this control.
    always_suspect = True
    checks_removal = False  # its channels are gone

    @property
    def blind(self) -> str | None:
        if self._groups:
            return None
        return (
            "The eyes were not checked: there is no EOG, and no channel near them such "
            "as Fp1, Fp2, F7 or F8."
        )

    def measure(self) -> Array:
        return _signs(self.windows.recorded, self.windows.sfreq)

    def features(self) -> Array:
        filtered, recorded = self.windows.read(self._channels)
        weights = self._weights()
        sfreq = self.windows.sfreq
        parts = [
            _signs(weights @ recorded, sfreq),
            log_variance(slow_parts(recorded, sfreq)),
        ]
        if self.windows.unfiltered is not self.windows.given:  # drift may hide them
            parts.append(_part_means(weights @ filtered))
        return np.hstack([part.reshape(len(part), -1) for part in parts])

    @property
    def precedence(self) -> float:
        """Quick glances and blinks reach above the band as well."""
        return 0.1

    def removal(self) -> Removal:
        sites = _sites(self.windows.given.info)
        forehead = [name for name in sites if sites[name].startswith(_FOREHEAD)]
        channels = self._channels

        def apply(windows: Windows, train: Array) -> Windows:
            rest = windows.without([*channels, *forehead])
            filtered, recorded = windows.read(channels)
            return rest.changed(
                _regress_out(filtered, rest.data, train, rest.sfreq),
                _regress_out(recorded, rest.recorded, train, rest.sfreq),
            )

        return Removal(apply, "the eyes")

    def advice(self) -> str:
        return (
            "Show a fixation cross, put every cue at the centre of the screen, and "
            "blink between trials."
        )

    @cached_property
    def _groups(self) -> list[tuple[list[str], int]]:
        windows = self.windows
        shared = set(windows.given.ch_names) & set(windows.unfiltered.ch_names)
        unusable = set(windows.given.info["bads"]) - set(windows.names)
        while groups := _find_groups(windows.given, shared - unusable):
            names = [name for group, _ in groups for name in group]
            filtered, recorded = windows.read(names)
            is_live = np.mean(np.ptp(recorded, axis=2) > 0, axis=0) > 0.5
            is_live &= np.isfinite(filtered + recorded).all(axis=(0, 2))
            if is_live.all():
                break
            unusable |= set(np.array(names)[~is_live].tolist())
        return groups

    @property
    def _channels(self) -> list[str]:
        return sorted({name for group, _ in self._groups for name in group})

    def _weights(self) -> Array:
        """Give the matrix that makes the signals of the channels."""
        weights = np.zeros((len(self._groups), len(self._channels)))
        for row, (group, sign) in zip(weights, self._groups, strict=True):
            for name, weight in zip(group, (1, sign), strict=False):
                row[self._channels.index(name)] = weight
        return weights


def eye_channels(inst: mne.io.BaseRaw | mne.BaseEpochs) -> list[str]:
    """Name all channels that the control may read, whether they are picked or not."""
    wanted = set(" ".join([*_SIDEWAYS, *_UPWARDS]).split())
    near = [name for name, own in _sites(inst.info).items() if own in wanted]
    return list(dict.fromkeys([*_eog(inst), *near]))


def _find_groups(
    epochs: mne.BaseEpochs, usable: Collection[str]
) -> list[tuple[list[str], int]]:
    """List each signal's channels, with the sign of the second."""
    groups = [([name], 1) for name in _eog(epochs) if name in usable]
    at = {own: name for name, own in _sites(epochs.info).items() if name in usable}
    for choices, sign in ((_SIDEWAYS, -1), (_UPWARDS, 1)):
        found = (each.split() for each in choices if set(each.split()) <= set(at))
        if best := next(found, None):
            groups.append(([at[own] for own in best], sign))
    return groups


def _eog(inst: mne.io.BaseRaw | mne.BaseEpochs) -> list[str]:
    kinds = zip(inst.ch_names, inst.get_channel_types(), strict=True)
    typed = [name for name, kind in kinds if kind == "eog"]
    named = [name for name, kind in non_eeg_channels(inst).items() if kind == "EOG"]
    return sorted(typed + named)


def _sites(info: mne.Info) -> dict[str, str]:
    """Give the EEG channels' sites: by name, or by position if most names are odd."""
    channels = [info["chs"][row] for row in mne.pick_types(info, eeg=True, exclude=())]
    channels.sort(key=lambda channel: channel["ch_name"], reverse=True)
    sites = {c["ch_name"]: site(c["ch_name"]).partition("-")[0] for c in channels}
    placed = {
        c["ch_name"]: c["loc"][:3]
        for c in channels
        if np.nan_to_num(c["loc"][:3]).any()
    }
    if not placed or any(own.startswith(_FOREHEAD) for own in sites.values()):
        return sites
    montage = mne.channels.transform_to_head(standard_montage()).get_positions()
    known = {name.lower(): position for name, position in montage["ch_pos"].items()}
    if 2 * sum(own in known for own in sites.values()) > len(sites):
        return sites
    nearest: dict[str, str] = {}
    for own in dict.fromkeys(" ".join([*_SIDEWAYS[:2], *_UPWARDS]).split()):
        away = {name: np.linalg.norm(at - known[own]) for name, at in placed.items()}
        if away[name := min(away, key=lambda name: away[name])] < _NEAR:
            nearest.setdefault(name, own)
    return nearest


def _signs(data: Array, sfreq: float) -> Array:
    """Give each series' slow power, and its means, which tell left from right."""
    power = log_variance(slow_parts(data, sfreq))
    return np.concatenate([power[..., np.newaxis], _part_means(data)], axis=2)


def _part_means(data: Array) -> Array:
    parts = np.array_split(data, min(_N_PARTS, data.shape[2]), axis=2)
    return np.stack([part.mean(axis=2) for part in parts], axis=2)


def _regress_out(eyes: Array, data: Array, train: Array, sfreq: float) -> Array:
    """Subtract what follows the eyes, by a fit below 4 Hz, where they outweigh EEG."""
    slow = regression(slow_parts(eyes[train], sfreq), slow_parts(data[train], sfreq))
    # The windows' means get a fit of their own, as the EOG may be filtered otherwise.
    eye_means, means = (x.mean(axis=2, keepdims=True) for x in (eyes, data))
    shifts = eye_means - eye_means[train].mean(axis=0)
    steady = regression(shifts[train], means[train] - means[train].mean(axis=0))
    return data - slow @ (eyes - eye_means) - steady @ shifts
