"""Each control, on real rest EEG with an artefact, and with a rhythm beside it."""

from functools import partial

import confounds as add
import mne
import numpy as np
import pytest
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from recordings import eegbci_trials
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

import mne_mentaltask as mt
from mne_mentaltask.evaluation import compare_features, compare_study, prepare_windows
from mne_mentaltask.features import TDP, BandCovariance

ROWS = [BandCovariance([(1, 7), (7, 25), (25, 40)])]


@pytest.fixture
def scene(real_data):
    return lambda *parts, seed=1, **options: add.with_added(
        real_data, seed, *parts, **options
    )


def compared(raw, rows=ROWS, **options):
    return prepare_windows(raw, 2, **options).compare(rows)


def blamed(table):
    """The control that the reason names first, if the verdict is confounded."""
    assert table.attrs["verdict"] == "confounded", table.reason
    return table.reason.split("control '")[1].split("'")[0]


@pytest.mark.parametrize(
    ("artefact", "low_passed", "control", "advice", "spots"),
    [
        (add.reading, False, "eyes", "fixation cross", "F7 F8"),
        (add.looking_down, False, "eyes", "centre of the screen", "Fp1 Fp2"),
        (add.blinks, True, "eyes", "blink between trials", "Fp1 Fp2 F7 F8"),
        (add.jaw, False, "above band", "jaw loose", "T3 T4"),
        (add.jaw, True, "muscle", "jaw loose", "T3 T4"),
        (add.hum, False, "mains", "contact of T3", "T3"),
        (add.hiss, False, "above band", "Check the contact of C3;", "C3"),
        (add.one_electrode, False, "offset", "contact of C3", "C3"),
        (add.three_electrodes, False, "offset", "of C3, Cz and P4", "C3 Cz P4"),
    ],
)
def test_an_artefact_is_named_and_placed(
    scene, artefact, low_passed, control, advice, spots
):
    table = compared(scene(artefact, low_passed=low_passed))
    assert blamed(table) == control
    assert advice in table.reason
    assert "random order" not in table.reason
    shares = table.attrs["scalp"][control]
    assert max(shares, key=shares.get) in spots.split()


@pytest.mark.parametrize(
    ("artefact", "rhythm", "control"),
    [
        (add.glances, add.mu, "eyes"),
        (add.slow_potential, add.mu, "offset"),
        (add.one_electrode, add.alpha, "offset"),
        (add.hum, add.alpha, "mains"),
    ],
)
def test_a_rhythm_outlasts_the_removal_of_an_artefact(scene, artefact, rhythm, control):
    table = compared(scene(artefact, rhythm))
    assert table.attrs["verdict"] == "decodable"
    without = table.controls["without"].dropna()
    assert without[control] > 0.8
    assert f"still scores {100 * [*table.attrs['without'].values()][-1]:.0f} %" in (
        table.reason
    )


def test_a_cause_is_placed_as_recorded_after_another_was_removed(scene):
    table = compared(scene(add.reading, add.jaw))
    shares = table.attrs["scalp"][blamed(table)]
    assert next(iter(table.attrs["without"])) == "eyes"
    assert min(shares["T3"], shares["T4"]) > 0.8 > 0.2 > shares["O2"]


def test_only_a_low_passed_file_mistakes_a_fast_rhythm_for_muscle(scene):
    assert compared(scene(add.beta, low_passed=True)).attrs["verdict"] == "decodable"
    whole = compared(scene(add.gamma))
    assert whole.attrs["verdict"] == "decodable"
    assert np.isnan(whole.attrs["controls"]["muscle"])
    assert blamed(compared(scene(add.gamma, low_passed=True))) == "muscle"


def test_muscle_that_only_covariances_still_see_is_removed_too(scene):
    assert blamed(compared(scene(add.jaw, seed=3).filter(1, 40))) == "muscle"
    beside = compared(scene(add.jaw, add.mu, seed=3).filter(1, 40))
    assert beside.attrs["verdict"] == "decodable"


def test_muscle_is_seen_when_the_header_omits_the_filter(scene):
    stored = scene(add.jaw, low_passed=True)
    info = mne.create_info(stored.ch_names, stored.info["sfreq"], "eeg")
    exported = mne.io.RawArray(stored.get_data().round(9), info)
    exported.set_meas_date(stored.info["meas_date"])
    table = compared(exported.set_annotations(stored.annotations))
    assert blamed(table) == "muscle"


@pytest.mark.parametrize("limit", [mt.preprocessing.limit_band, mne.io.Raw.filter])
def test_what_was_filtered_out_has_no_score_and_a_note(scene, limit):
    raw = limit(scene().pick(["C3", "C4", "O1"]), 1, 40)
    table = compare_features(mt.make_windows(raw, 1), [TDP()])
    unseen = table.controls["accuracy"].isna()
    assert list(unseen.index[unseen]) == ["mains", "above band", "eyes"]
    assert sum("not checked" in text for text in table.notes) == 3


def test_muscle_beside_steady_hum_is_not_blamed_on_the_mains(scene):
    def steady(scene):
        return 4 * np.sin(2 * np.pi * 50 * scene.times)

    assert blamed(compared(scene(add.jaw, steady))) == "above band"


def test_a_row_that_reads_only_offsets_is_not_excused(scene):
    def shift(scene):
        return 60 * add.at(C3=1, Cz=1, C4=0.8, P3=0.6) * scene.during

    table = compared(scene(shift), [TDP()], band=None)
    assert table["accuracy"][0] > 0.9
    assert blamed(table) == "offset"


@pytest.mark.parametrize("artefact", [add.one_electrode, add.reading])
def test_an_average_reference_does_not_hide_what_was_dropped(scene, artefact):
    raw = scene(artefact).set_eeg_reference(projection=True)
    assert compared(raw).attrs["verdict"] == "confounded"


@pytest.mark.parametrize(("band", "third"), [((5, 8), "Cz"), ((8, 25), "F7")])
def test_three_loose_electrodes_are_no_slow_potential_nor_eyes(scene, band, third):
    raw = scene(partial(add.three_electrodes, band=band, third=third))
    for each in (raw, raw.copy().set_eeg_reference()):
        table = compared(each)
        assert blamed(table) == "offset"
        assert f"contact of C3, {third} and P4" in table.reason


def test_a_loose_electrode_on_the_forehead_does_not_excuse_the_others(scene):
    def forehead(scene):
        return add.at(Fp1=1) * (70 + 8 * scene.noise(0.5, 6)) * scene.during

    assert blamed(compared(scene(add.three_electrodes, forehead))) == "offset"


def test_a_slow_potential_in_a_file_of_microvolts(scene):
    raw = scene(add.slow_potential, add.mu).apply_function(lambda x: 1e6 * x)
    assert "that slow shift" in compared(raw).reason


def drifting(raw):
    steps = np.random.default_rng(0).normal(0, 2e-6, raw.get_data().shape)
    return raw.apply_function(lambda x: x + 0.02 + steps.cumsum(1), channel_wise=False)


def as_muse(raw):
    names = {"F7": "AF7", "F8": "AF8", "T3": "TP9", "T4": "TP10"}
    return raw.pick(list(names)).rename_channels(names)


def with_eog_only(raw):
    raw.drop_channels(["Fp1", "Fp2", "F3", "F4"])
    raw.rename_channels({"F7": "left", "F8": "right"})
    return raw.set_channel_types({"left": "eog", "right": "eog"})


def numbered(raw):
    raw.set_montage(mt.trials.standard_montage())
    return raw.rename_channels({n: f"E{i}" for i, n in enumerate(raw.ch_names)})


def with_dead_channels(raw):
    raw.apply_function(lambda x: 0 * x, "F7")
    raw.apply_function(lambda x: np.nan * x, "Fp2").info["bads"] = ["Fp2"]
    return raw


def only_one_channel(raw):
    return raw.pick("F7")


@pytest.mark.parametrize(
    "change",
    [drifting, as_muse, with_eog_only, numbered, with_dead_channels, only_one_channel],
)
def test_the_eyes_are_found_on_any_cap(scene, change):
    assert blamed(compared(change(scene(add.reading)), keep_blinks=True)) == "eyes"


def test_the_eyes_are_read_from_channels_that_are_not_picked(scene):
    raw = scene(add.reading)
    table = compared(raw, picks=["T3", "T4", "C3"])
    assert (blamed(table), table.attrs["channels"]) == ("eyes", ["C3", "T3", "T4"])
    assert table.attrs["without"]["eyes"] < 0.7


def test_an_eog_that_was_not_filtered_with_the_eeg(scene):
    raw = with_eog_only(drifting(scene(add.reading))).filter(1, 40)
    assert blamed(compare_features(mt.make_windows(raw, 2), ROWS)) == "eyes"


def test_other_libraries_rows_and_rows_with_picks_are_scored_again(scene):
    prepared = prepare_windows(scene(add.reading, add.mu), 2)
    tangent = make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression())
    for row in (tangent, TDP(picks=["F7", "C3", "Cz"])):
        table = prepared.compare([], pipelines=[row])
        assert table.attrs["without"]["eyes"] > 0.75


def test_a_removal_is_fitted_on_the_training_windows_alone(scene):
    seen = []

    class Spy(ClassifierMixin, BaseEstimator):
        def fit(self, X, y):
            seen.append(X)
            self.model_ = make_pipeline(TDP(), mt.classifiers.ShrinkageLDA()).fit(X, y)
            return self

        def predict(self, X):
            return self.model_.predict(X)

    windows = mt.make_windows(scene(add.reading), 2)
    changed = windows.copy()
    changed.get_data(copy=False)[mt.evaluation.make_folds(windows)[0][1], 2] *= 1.2
    cleaned = []
    for each in (windows, changed):
        seen.clear()
        compare_features(each, [], pipelines=[Spy()])
        cleaned.append([X for X in seen if X.shape[1] < len(add.SITES)])
    assert [np.allclose(*pair, atol=0) for pair in zip(*cleaned, strict=True)] == [
        True,
        *[False] * 4,
    ]


def test_the_eyes_are_seen_across_people(scene):
    people = {
        seed: prepare_windows(scene(add.reading, seed=seed), 2, picks=["T3", "T4"])
        for seed in range(3)
    }
    study = compare_study(people, ROWS, split="subject")
    assert all(own["controls"]["eyes"] > 0.9 for own in study.attrs["people"].values())
    assert "confounded" in set(study["verdict"])
    assert "decodable" not in set(study["verdict"])


@pytest.mark.slow
def test_real_imagery_outlasts_the_eyes(real_data):
    windows = eegbci_trials(real_data, 7)
    table = compare_features(windows, [], pipelines=[mt.decoding.TaskDecoder()])
    assert table.attrs["verdict"] == "decodable"
    assert table.controls.loc["eyes"].min() > 0.8


@pytest.mark.parametrize(("sfreq", "seconds"), [(20, 1), (128, 0.04), (1000, 0.1)])
def test_any_rate_and_window_leave_the_controls_standing(scene, sfreq, seconds):
    raw = scene(add.one_electrode).crop(0, 63.9).resample(sfreq)
    table = compare_features(mt.make_windows(raw, seconds, 1), [TDP(0, update=0)])
    assert blamed(table) == "offset"
