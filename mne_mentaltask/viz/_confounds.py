"""Where on the scalp the suspected causes of a score lie."""

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..trials import add_positions
from ._figure import literal

_LEAST_PLACED, _MOST_BARS, _N_NAMED = 8, 16, 3
_LABEL = "Variance that the tasks explain (%)"


def plot_confounds(table: pd.DataFrame, epochs: mne.BaseEpochs) -> Figure:
    """Plot for each control under suspicion where its signal differs between tasks.

    The eyes show at the forehead, the jaw at the temples, and an electrode as one spot.
    Channels get bars if they are few or have no positions.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`~mne_mentaltask.evaluation.compare_features`.
    epochs : mne.Epochs
        The windows that were compared, for their positions.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure.
    """
    if not (maps := table.attrs.get("scalp")):
        raise ValueError(
            "There is nothing to plot: no control with a place on the scalp is under "
            f"suspicion. The verdict is {table.attrs['verdict']}."
        )
    figure, (row,) = plt.subplots(
        1,
        len(maps),
        figsize=(3.4 * len(maps) + 1.2, 3.8),
        layout="constrained",
        squeeze=False,
    )
    for axes, (control, shares) in zip(row, maps.items(), strict=True):
        percent = 100 * pd.Series(shares).sort_values(ascending=False)
        info = _placed(epochs.info, list(percent.index))
        if info is None:
            shown = percent.iloc[:_MOST_BARS][::-1]
            axes.barh(range(len(shown)), shown, color="C3")
            axes.set_yticks(range(len(shown)), map(literal, shown.index))
            axes.set_xlabel(_LABEL)
        else:
            image, _ = mne.viz.plot_topomap(
                percent[info.ch_names].to_numpy(),
                info,
                axes=axes,
                vlim=(0, None),
                cmap="Reds",
                contours=0,
                show=False,
            )
            axes.set_xlabel(literal(f"Most at {', '.join(percent.index[:_N_NAMED])}"))
            figure.colorbar(image, ax=axes, label=_LABEL, shrink=0.8)
        axes.set_title(f"Control '{control}' ({table['data'].iloc[0]})")
    return figure


def _placed(info: mne.Info, names: list[str]) -> mne.Info | None:
    """Describe those EEG channels that have distinct positions, if enough do."""
    add_positions(info := info.copy())
    rows = {
        tuple(position): row
        for row in mne.pick_types(info, eeg=True, exclude=())
        if info.ch_names[row] in names
        and (position := np.nan_to_num(info["chs"][row]["loc"][:3])).any()
    }
    # A map that left out many channels could leave out the cause.
    if len(rows) < max(_LEAST_PLACED, 0.9 * len(names)):
        return None
    return mne.pick_info(info, list(rows.values()), verbose=False)
