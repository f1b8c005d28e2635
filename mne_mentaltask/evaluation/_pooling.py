"""Join people's windows, to train on the others."""

from typing import Any

import mne
import numpy as np
import pandas as pd

from .._utils._checks import listing
from .._utils._typing import Array, Picks
from ..trials import TrialEpochs, pick_names, site, task_events
from ._controls import eye_channels
from ._prepare import Prepared
from ._windows import Windows


def share_of(own: Prepared, picks: Picks, most: int | None) -> Prepared:
    """Keep a person's usable channels, and at most so many windows, of all tasks."""
    windows = Windows.of(
        own.epochs, own.picks if picks is None else picks, own.unfiltered
    )
    kept = np.arange(len(windows.y))
    if most is not None and len(kept) > most:
        by_task = np.argsort(pd.factorize(windows.y)[0], kind="stable")
        kept = np.sort(by_task[np.linspace(0, len(kept) - 1, most, dtype=int)])
    usable = set(windows.unfiltered.ch_names) - set(windows.given.info["bads"])
    eyes = [name for name in eye_channels(windows.given) if name in usable]
    names = list(dict.fromkeys([*windows.names, *eyes]))
    filtered, recorded = (
        _as_windows(data[kept], _info_of(each, names), windows.trials.iloc[kept])
        for data, each in zip(
            windows.read(names), (windows.given, windows.unfiltered), strict=True
        )
    )
    return Prepared(
        filtered, None if own.unfiltered is None else recorded, windows.names
    )


def misfits(pool: dict[Any, Prepared]) -> dict[Any, str]:
    """Name the people whose rate, window or tasks are not those of most."""
    forms = {
        name: f"{share.epochs.info['sfreq']:g} Hz, windows of "
        f"{len(share.epochs.times)} samples and tasks "
        f"{listing(sorted(share.epochs.event_id))}"
        for name, share in pool.items()
    }
    usual = max(forms.values(), key=list(forms.values()).count, default="")
    return {
        name: f"It has {form}, and most have {usual}."
        for name, form in forms.items()
        if form != usual
    }


def pooled(shares: list[Prepared]) -> Prepared:
    """Join people, numbered from 0, on the electrodes that they all have."""
    sites = [[site(name) for name in share.epochs.ch_names] for share in shares]
    common = [each for each in sites[0] if all(each in others for others in sites)]
    names = [shares[0].epochs.ch_names[sites[0].index(each)] for each in common]
    picked = set.intersection(
        *({site(n) for n in pick_names(s.epochs.info, s.picks)} for s in shares)
    )
    if not picked:
        raise ValueError(
            "The people have no channel in common. Give them the same names."
        )
    rows = pd.concat(
        [share.epochs.metadata.assign(subject=n) for n, share in enumerate(shares)]
    )
    rows["start"] = rows["onset"] + rows["subject"] * (
        np.ptp(rows["onset"].to_numpy()) + 1e3
    )

    def join(parts: list[Any]) -> mne.BaseEpochs:
        data = [
            part.get_data(copy=False)[:, [own.index(each) for each in common]]
            for part, own in zip(parts, sites, strict=True)
        ]
        return _as_windows(np.concatenate(data), _info_of(parts[0], names), rows)

    recorded = [share.unfiltered for share in shares]
    filtered = all(each is not None for each in recorded)
    epochs = join([share.epochs for share in shares])
    picks = [name for name in names if site(name) in picked]
    return Prepared(epochs, join(recorded) if filtered else None, picks)


def _as_windows(data: Array, info: mne.Info, table: pd.DataFrame) -> mne.BaseEpochs:
    """Make Epochs whose table of trials is ``table``."""
    columns = ["subject", "session", "run", "trial", "task"]
    metadata = (
        table[columns].assign(window=0, onset=table["start"]).reset_index(drop=True)
    )
    if not table.attrs.get("ordered", True):
        metadata["trial_number"] = metadata["trial"]
    samples = np.argsort(np.argsort(metadata["onset"].to_numpy(), kind="stable"))
    samples += np.rint(
        (metadata["onset"] - metadata["onset"].min()) * info["sfreq"]
    ).astype(int)
    events, event_id = task_events(
        np.asarray(samples), list(map(str, metadata["task"]))
    )
    return TrialEpochs(
        data, info, events, event_id=event_id, metadata=metadata, verbose="error"
    )


def _info_of(epochs: mne.BaseEpochs, names: list[str]) -> mne.Info:
    return mne.pick_info(epochs.info, [epochs.ch_names.index(name) for name in names])
