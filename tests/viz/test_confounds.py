import confounds as add
import numpy as np
import pytest

import mne_mentaltask as mt


def test_the_report_shows_where_a_confound_lies(real_data):
    raw = add.with_added(real_data, 1, add.one_electrode)
    prepared = mt.evaluation.prepare_windows(raw, 2)
    table = prepared.compare([mt.features.TDP()])
    axes = mt.viz.plot_confounds(table, prepared.epochs).axes[0]
    image = np.ma.filled(axes.images[0].get_array(), 0)
    assert np.nanargmax(image) % image.shape[1] < 0.4 * image.shape[1]  # on the left
    assert axes.get_xlabel().startswith("Most at C3")
    assert "suspected causes" in "".join(
        mt.viz.make_report(table, prepared.epochs).html
    )
    dot = mt.viz.plot_comparison(table).axes[0].lines[-1]
    assert dot.get_xdata() == pytest.approx(100 * table.attrs["without"]["offset"])

    unplaced = prepared.epochs.copy().pick(["C3", "C4"])
    labels = mt.viz.plot_confounds(table, unplaced).axes[0].get_yticklabels()
    assert labels[-1].get_text() == "C3"


def test_with_no_suspect_there_is_no_map(windows):
    table = mt.evaluation.compare_features(windows["window < 2"], [mt.features.AR(1)])
    with pytest.raises(ValueError, match="nothing to plot"):
        mt.viz.plot_confounds(table, windows)
    del table.attrs["scalp"], table.attrs["without"]  # as earlier releases pickled it
    assert "Controls" in "".join(mt.viz.make_report(table, windows).html)
