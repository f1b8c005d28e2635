"""Controls, p-values and the verdict, mostly where there is nothing to find."""

import mne
import numpy as np
import pytest
from recordings import ARTEFACTS, rest_as_runs, rest_as_trials
from scipy.signal import butter, sosfilt
from scipy.stats import fisher_exact
from statsmodels.stats.proportion import proportion_confint

import mne_mentaltask as mt
from mne_mentaltask.evaluation import (
    compare_features,
    compare_study,
    permutation_test,
    prepare_windows,
)
from mne_mentaltask.features import AR, TDP


def noise(tasks, seed=0, effect=0.0):
    """Trials of 4 s that each have their own gains, as real ones do."""
    rng, n = np.random.default_rng(seed), len(tasks)
    gains = rng.lognormal(0, 0.2, (3, n)) + effect * (np.array(list(tasks)) == "b")
    data = 1e-5 * np.repeat(gains, 256, axis=1) * rng.standard_normal((3, 256 * n))
    # The same noise at the top of the band in all tasks, or it would be muscle.
    data = sosfilt(butter(8, 14, fs=64, output="sos"), data)
    data += 3e-6 * rng.standard_normal(data.shape)
    raw = mne.io.RawArray(data, mne.create_info(["C3", "Cz", "C4"], 64, "eeg"))
    raw.set_annotations(mne.Annotations(4 * np.arange(n), 4, list(tasks)))
    return mt.make_windows(raw, 0.5)


def shuffled(n, seed=0):
    return np.random.default_rng(seed).permutation(list("ab" * (n // 2)))


@pytest.mark.slow
def test_p_values_and_intervals_hold_their_level():
    rows = [TDP(0, update=0), AR(2)]
    tables = [compare_features(noise(shuffled(20, s), s), rows) for s in range(100)]
    assert sum(table["p_value"].min() <= 0.05 for table in tables) <= 8
    assert sum(t["ci_low"][0] <= 0.5 <= t["ci_high"][0] for t in tables) >= 90


def test_with_one_window_a_trial_the_interval_is_wilsons_for_half_the_trials():
    windows = noise(shuffled(200), effect=0.1)["window == 0"]
    row = compare_features(windows, [TDP(0, update=0)]).iloc[0]
    wilson = proportion_confint(100 * row["accuracy"], 100, method="wilson")
    assert [row["ci_low"], row["ci_high"]] == pytest.approx(wilson, abs=0.005)


@pytest.mark.slow
def test_short_trials_beside_long_ones_keep_the_level():
    lucky = 0
    for seed in range(100):
        rng = np.random.default_rng(seed)
        tasks = rng.permutation(list("ab" * 12))
        lengths = np.where(tasks == "a", 1, 15)
        data = 1e-5 * rng.standard_normal((3, 16 * lengths.sum()))
        raw = mne.io.RawArray(data, mne.create_info(3, 16, "eeg"))
        raw.set_annotations(mne.Annotations(lengths.cumsum() - lengths, lengths, tasks))
        table = compare_features(mt.make_windows(raw, 1), [TDP(1, update=0)])
        lucky += table["p_value"][0] <= 0.05
    assert lucky <= 8


def test_a_person_who_never_trains_gets_fishers_p():
    people = {n: noise(shuffled(40, n), n, 0.15)["window == 0"] for n in range(5)}
    study = compare_study(people, [TDP(0, update=0)], split="subject")
    counts = [own["confusion"]["TDP"] for own in study.attrs["people"].values()]
    exact = [fisher_exact(each, alternative="greater")[1] for each in counts]
    assert list(study["p_value"]) == pytest.approx(exact, rel=0.2, abs=0.005)


@pytest.mark.slow
def test_the_p_value_agrees_with_refitting():
    windows, features = noise(shuffled(30), effect=0.13), TDP(0, update=0)
    row = compare_features(windows, [features]).iloc[0]
    score, null, exact = permutation_test(features, windows)
    assert score == pytest.approx(row["accuracy"])
    assert null.mean() == pytest.approx(0.5, abs=0.03)
    assert exact / 3 < row["p_value"] < 3 * exact


def test_more_rows_make_the_best_less_convincing():
    windows = noise(shuffled(30), effect=0.13)
    others = {order: AR(order) for order in range(1, 9)}
    one, many = (compare_features(windows, {"TDP": TDP(0)} | o) for o in ({}, others))
    assert many["p_value"][0] >= one["p_value"][0]
    assert many["p_value"][1] > compare_features(windows, [AR(1)])["p_value"][0]


@pytest.mark.parametrize(
    ("tasks", "effect", "verdict", "words"),
    [
        (shuffled(30), 1, "decodable", "no control explains it"),
        (shuffled(30), 0, "unproven", "luck can do"),
        ("abab", 2, "unproven", "only 4 trials"),
        ("a" * 50 + "b" * 50, 1, "confounded", "when each window was recorded"),
        (("a" * 10 + "b" * 10) * 2, 1, "confounded", "only 4 blocks"),
    ],
)
def test_verdicts(tasks, effect, verdict, words):
    details = compare_features(noise(tasks, effect=effect), [TDP(0, update=0)]).attrs
    assert details["verdict"] == verdict
    assert words in details["reason"]


def test_no_time_control_where_the_order_is_unknown(windows):
    details = compare_features(windows, [AR()]).attrs
    assert np.isnan(details["controls"]["time"])
    assert (
        "order in which these trials were recorded is not known" in details["notes"][0]
    )


@pytest.mark.parametrize("subject", range(4))
def test_real_rest_in_blocks_is_never_decodable(real_data, subject):
    table = prepare_windows(rest_as_trials(real_data, subject, "aaaaabbbbb")).compare()
    assert table.attrs["verdict"] != "decodable"
    assert table.attrs["controls"]["time"] > 0.8
    assert "drift" in table["note"][0]


@pytest.mark.slow
def test_artefacts_on_one_task_move_a_control_and_no_row(real_data):
    plain = prepare_windows(rest_as_runs(real_data, 0)).compare()
    controls = ("offset", "mains", "mains", "above band")
    for artefact, control in zip(ARTEFACTS, controls, strict=True):
        table = prepare_windows(rest_as_runs(real_data, 0, artefact)).compare()
        assert np.abs(table["accuracy"] - plain["accuracy"]).max() <= 0.03
        assert (
            table.attrs["controls"][control] > 0.95 > plain.attrs["controls"][control]
        )
        assert table.attrs["verdict"] != "decodable"
