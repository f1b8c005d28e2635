from typing import ClassVar

import mne
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from recordings import eegmat_windows
from scipy.signal import lfilter
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.dummy import DummyClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import balanced_accuracy_score, cohen_kappa_score
from sklearn.model_selection import KFold, cross_val_predict, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import mne_mentaltask as mt
from mne_mentaltask.classifiers import DAGSVM
from mne_mentaltask.evaluation import compare_features, format_comparison, make_folds
from mne_mentaltask.features import AAR, AR, TDP, BandDifference


def with_lda(features):
    lda = LinearDiscriminantAnalysis("lsqr", shrinkage="auto")
    return make_pipeline(features, StandardScaler(), lda)


def test_the_default_table(windows):
    table = compare_features(windows)
    assert list(table["features"]) == [
        *("AR", "ARSpectrum", "AAR", "TDP", "BandDifference", "Periodogram", "AAPP"),
        *("TaskDecoder", "CSP+TDP"),
    ]
    assert 0.3 < table["accuracy"].max() < 0.9
    assert table["accuracy"].notna().all()
    assert table[["chance", "split", "data"]].drop_duplicates().values.tolist() == [
        [0.2, "trials", "simulated"]
    ]
    assert table.attrs["decision_time"] == pytest.approx(0.5 * np.arange(1, 21))
    curve = table.attrs["accuracy_by_windows"]["AR"]
    assert len(curve) == 20
    assert table["accuracy"][0] == pytest.approx(curve[0])
    assert curve[9] > curve[0]
    assert len(pd.concat([table, table])) == 18


@pytest.mark.parametrize("features", [AR(), AAR()])
def test_equals_scikit_learn_on_the_same_folds(windows, features):
    y, folds = windows.metadata["task"], make_folds(windows)
    predicted = cross_val_predict(with_lda(features), windows, y, cv=folds)
    by_fold = [balanced_accuracy_score(y[test], predicted[test]) for _, test in folds]
    table = compare_features(windows, {"mine": features})
    assert table.loc[
        0, ["accuracy", "accuracy_std", "kappa"]
    ].tolist() == pytest.approx(
        [
            balanced_accuracy_score(y, predicted),
            np.std(by_fold, ddof=1),
            cohen_kappa_score(y, predicted),
        ]
    )
    assert table.attrs["confusion"]["mine"] == pd.crosstab(y, predicted).values.tolist()


def test_random_labels_score_at_chance_unless_the_split_leaks():
    honest, shuffled = [], []
    for seed in range(4):
        rng = np.random.default_rng(seed)
        channels = [
            lfilter([1], [1, -1.8 * np.cos(angle), 0.81], rng.standard_normal(1000))
            for angle in rng.uniform(0.2, 2.5, 30 * 6)
        ]
        data = np.hstack(np.reshape(channels, (30, 6, 1000)))
        raw = mne.io.RawArray(data, mne.create_info(6, 250, "eeg"))
        tasks = rng.permutation(["a", "b"] * 15)
        raw.set_annotations(mne.Annotations(4 * np.arange(30), 4, tasks))
        epochs = mt.make_windows(raw, 1, 0.1)
        svm = make_pipeline(AR(), StandardScaler(), DAGSVM())
        honest.append(compare_features(epochs, [AR()], pipelines=[svm])["accuracy"])
        leaky = KFold(5, shuffle=True, random_state=0)
        X, y = AR().fit_transform(epochs), epochs.metadata["task"]
        shuffled.append(cross_val_score(svm[1:], X, y, cv=leaky).mean())
    assert np.mean(honest, axis=0) == pytest.approx(0.5, abs=0.1)
    assert min(shuffled) > 0.95


@pytest.mark.parametrize(("kind", "calls"), [(AR, [300]), (AAR, None)])
def test_features_are_computed_once_unless_they_learn(windows, kind, calls):
    class Spy(kind):
        fitted: ClassVar = []
        transformed: ClassVar = []

        def _prepare(self, batch, y):
            self.fitted.append(len(batch.data))
            super()._prepare(batch, y)

        def _features(self, batch, flat):
            self.transformed.append(len(batch.data))
            return super()._features(batch, flat)

    compare_features(windows, [Spy()])
    if calls:
        assert Spy.transformed == calls
    else:
        assert set(Spy.fitted) == {200}  # two of three folds, and never all


def test_users_pipelines_are_further_rows(windows):
    pipelines = {
        "tangent": make_pipeline(Covariances(), TangentSpace(), LogisticRegression()),
        "svm": make_pipeline(TDP(), StandardScaler(), DAGSVM()),
    }
    table = compare_features(windows, [AR()], pipelines=pipelines)
    assert list(table["features"]) == ["AR", "tangent", "svm"]
    assert table["accuracy"].min() > 0.25


def test_the_majority_earns_nothing(windows):
    unequal = windows["task == 'baseline' or (task == 'counting' and window < 4)"]
    row = compare_features(unequal, [], pipelines=[DummyClassifier()]).iloc[0]
    assert (row["accuracy"], row["kappa"], row["chance"]) == (0.5, 0, 0.5)


def test_one_trial_a_task_is_split_in_blocks_and_says_so(windows):
    row = compare_features(windows["trial_number == 1"], [AR()]).iloc[0]
    assert row["split"] == "blocks"
    assert "drift over time can pass for a task effect" in row["note"]


def test_what_cannot_run_is_left_out_with_the_reason(raw):
    table = compare_features(
        mt.make_windows(raw.resample(64), 0.5), [AR(), BandDifference()]
    )
    assert table["accuracy"].notna().tolist() == [True, False]
    assert "sampling rate of 64 Hz" in table["note"][1]
    assert format_comparison(table)[1]["accuracy"][1] == "left out"
    table = compare_features(mt.make_windows(raw, 0.2), [AR(), TDP(20)])
    assert "needs at least 21 samples" in table["note"][1]


def test_channel_order_changes_nothing_and_the_input_stays(windows):
    before = windows.get_data()
    backwards = windows.copy().reorder_channels(windows.ch_names[::-1])
    assert_frame_equal(
        *(compare_features(e, [AR(), TDP()]) for e in (windows, backwards))
    )
    assert np.array_equal(windows.get_data(), before)


def test_flat_windows_and_dead_or_mistyped_channels(windows):
    data = windows.get_data(copy=False)
    data[:3], data[3, :, 60:], data[:, 1] = 0, 1e-6, 0
    table = compare_features(windows.rename_channels({"O2": "ECG II"}), [TDP()])
    assert table.attrs["n_flat"] == 4
    assert table.attrs["channels"] == ["C3", "O1", "P3", "P4"]
    for words in ("ECG II", "'C4': flat", "4 of 300"):
        assert words in " ".join(table.attrs["notes"])


def test_plain_epochs(raw):
    events, event_id = mne.events_from_annotations(raw)
    epochs = mne.Epochs(raw, events, event_id, tmin=0, tmax=4, baseline=None)
    assert compare_features(epochs, [TDP()]).attrs["n_windows"] == [3] * 5


def test_errors(raw, windows):
    with pytest.raises(TypeError, match="make_windows"):
        compare_features(raw)
    with pytest.raises(ValueError, match="only one task, 'baseline'"):
        compare_features(windows["baseline"])
    with pytest.raises(ValueError, match="Two rows are called 'AR'"):
        compare_features(windows, [AR(), AR(3)])
    with pytest.raises(TypeError, match=r"such as AR\(\)"):
        compare_features(windows, [AR])
    with pytest.raises(ValueError, match=r"No feature set can run.*202 samples"):
        compare_features(windows, [AR(200)])
    windows.get_data(copy=False)[7, 0, 0] = np.nan
    with pytest.raises(ValueError, match="epoch 7, channel 'C3'"):
        compare_features(windows)


def test_eegmat_agrees_with_plain_numpy_features(real_data):
    """A check of the arithmetic against outside code. The scores are confounded."""
    accuracy = [
        compare_features(eegmat_windows(real_data, subject), [AR(), TDP()], n_folds=6)[
            "accuracy"
        ]
        for subject in range(4)
    ]
    assert np.mean(accuracy, axis=0) == pytest.approx([0.74, 0.88], abs=0.03)


def test_one_row_that_fails_leaves_the_others(windows):
    table = compare_features(windows, [AR(), TDP(reduce=None)])
    assert table["accuracy"].notna().tolist() == [True, False]


def test_index_picks_count_the_users_channels():
    y, X = np.tile([1, 2], 30), np.random.default_rng(0).normal(0, 1e-5, (60, 2, 250))
    X[y == 2, 0] *= 3
    events = np.column_stack([250 * np.arange(60), 0 * y, y])
    epochs = mne.EpochsArray(X, mne.create_info(["O2", "C3"], 250, "eeg"), events)
    assert compare_features(epochs, [TDP(picks=[0])])["accuracy"][0] == 1


def test_the_default_rows_ignore_an_offset(windows):
    windows = windows["window < 6"].pick(["C3", "O1"])
    shifted = windows.copy().apply_function(lambda x: x + 4e-3)
    plain, offset = (compare_features(each)["accuracy"] for each in (windows, shifted))
    assert offset.tolist() == pytest.approx(plain.tolist())
    assert "offset dwarfs" in compare_features(shifted, [TDP()]).attrs["notes"][-1]


def test_several_days_give_the_day_to_day_score():
    windows = mt.make_windows(mt.simulation.simulate_keirn(blinks=False), 2)
    mixed, by_day = (
        compare_features(windows, [AR()], split=s) for s in ("auto", "session")
    )
    assert (mixed["split"][0], by_day["split"][0]) == ("trials", "sessions")
    assert mixed["day_to_day"][0] == by_day["accuracy"][0] != mixed["accuracy"][0]
    assert "new day" in format_comparison(mixed)[1]
