"""From a recording to the windows that the command compares."""

from dataclasses import dataclass, field
from typing import Any

import mne
import numpy as np

from .._utils._messages import collect_notes, note, quiet
from .._utils._threads import one_blas_thread
from .._utils._typing import Picks
from ..preprocessing import limit_band, remove_blinks
from ..trials import make_windows, pick_names
from ._compare import compare_features
from ._comparison import Comparison
from ._controls import eye_channels
from ._screening import usable_channels

BLINK_METHOD = "sobi"


@dataclass(frozen=True)
class Prepared:
    """Windows that are ready to compare, from :func:`.prepare_windows`.

    Attributes
    ----------
    epochs : mne.Epochs
        The cleaned windows.
    unfiltered : mne.Epochs | None
        The same windows as recorded, if a band was set.
    picks : list of str | None
        The channels to use.
    notes : list of str
        What was done on the way.
    blinks : tuple of mne.io.Raw | None
        The recording before and after blinks were removed, if any were.
    """

    epochs: mne.BaseEpochs
    unfiltered: mne.BaseEpochs | None = None
    picks: Picks = None
    notes: list[str] = field(default_factory=list)
    blinks: tuple[mne.io.BaseRaw, mne.io.BaseRaw] | None = None

    def compare(self, *args: Any, **options: Any) -> Comparison:
        """Run :func:`compare_features`, with the controls on the unfiltered windows.

        Parameters
        ----------
        *args, **options
            Its further arguments.

        Returns
        -------
        table : Comparison
            Its table, whose notes begin with those of the preparation.
        """
        options = {"picks": self.picks, "unfiltered": self.unfiltered} | options
        table = compare_features(self.epochs, *args, **options)
        table.attrs["notes"] = [*self.notes, *table.attrs["notes"]]
        return table


def prepare_windows(
    inst: mne.io.BaseRaw | mne.BaseEpochs,
    duration: float = 0.5,
    step: float | None = None,
    *,
    picks: Picks = None,
    band: tuple[float, float] | None = (1.0, 40.0),
    keep_blinks: bool = False,
    blink_channel: str | None = None,
) -> Prepared:
    """Remove blinks, limit the band and cut windows, as the command does.

    Parameters
    ----------
    inst : mne.io.Raw | mne.Epochs
        A recording with trials, as from :func:`~mne_mentaltask.mark_trials`.
    duration, step : float
        As for :func:`~mne_mentaltask.make_windows`.
    picks : str | list | slice | None
        The channels to compare. None takes the good EEG.
    band : tuple of float | None
        For :func:`~mne_mentaltask.preprocessing.limit_band`. None applies no filter.
    keep_blinks : bool
        Whether to leave blinks in. They are removed where there is an EOG.
    blink_channel : str | None
        The channel on which blinks are largest, if not the EOG.

    Returns
    -------
    prepared : Prepared
        Its ``compare`` method gives the table.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> prepared = mt.evaluation.prepare_windows(mt.simulation.simulate_keirn(2), 1.0)
    >>> prepared.compare([mt.features.TDP()], verbose=False)["split"].tolist()
    ['trials']
    """
    with quiet(), one_blas_thread(), collect_notes() as notes:
        names = usable_channels(inst) if picks is None else pick_names(inst.info, picks)
        # Before the slow steps, so that a wrong option is refused at once.
        epochs = recorded = make_windows(inst, duration, step)
        cleaned, blinks = inst, None
        has_eog = len(mne.pick_types(inst.info, eog=True)) > 0
        if not keep_blinks and (has_eog or blink_channel is not None):
            # Mains must not sway the ICA, and a high-pass would shrink the blinks.
            before = limit_band(inst, None, band[1]) if band else inst
            if (after := _without_blinks(before, blink_channel)) is not None:
                cleaned = after
                blinks = (before, after) if isinstance(inst, mne.io.BaseRaw) else None
        if band is not None:
            # The eyes can only be taken out of what is filtered as they are.
            filtered = list(dict.fromkeys([*names, *eye_channels(inst)]))
            cleaned = limit_band(cleaned, *band, picks=filtered)
            note(f"Kept {cleaned.info['highpass']:g}-{cleaned.info['lowpass']:g} Hz.")
        if cleaned is not inst:
            epochs = make_windows(cleaned, duration, step, verbose="error")
    return Prepared(epochs, recorded if band else None, names, notes, blinks)


def _without_blinks(inst: Any, ch_name: str | None) -> Any:
    """Return a copy with no blinks, or None if there is nothing to remove."""
    try:
        # Sorted, since an ICA's result depends a little on the order of the channels.
        ordered = inst.copy().load_data().reorder_channels(sorted(inst.ch_names))
        cleaned = remove_blinks(ordered, ch_name=ch_name, method=BLINK_METHOD)
    except ValueError as error:
        if ch_name is not None:
            raise
        note(f"Blinks were not removed. {error}")
        return None
    if np.array_equal(cleaned.get_data(), ordered.get_data(), equal_nan=True):
        note("Found no blinks to remove.")
        return None
    note("Removed blinks with an ICA of the whole recording, which sees no labels.")
    return cleaned.reorder_channels(inst.ch_names)
