import weakref
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.base import BaseEstimator, ClassifierMixin
from statsmodels.stats.multitest import multipletests

import mne_mentaltask as mt
from mne_mentaltask.decoding import TaskDecoder
from mne_mentaltask.evaluation import (
    compare_features,
    compare_study,
    paired_tests,
    summarize_study,
)
from mne_mentaltask.features import AR, TDP


def person(subject):
    raw = mt.simulation.simulate_keirn(subject, n_trials=2, blinks=False)
    return mt.make_windows(raw, 2)


def test_each_person_has_their_own_table_and_a_failure_is_reported():
    people = {"a": person(1), "b": partial(open, "missing"), "c": partial(person, 2)}
    study = compare_study(people, [AR(), TDP()])
    alone = compare_features(person(2), [AR(), TDP()])
    assert list(study["subject"]) == ["a", "a", "c", "c"]
    assert list(study["accuracy"][2:]) == list(alone["accuracy"])
    assert study["verdict"][2] == alone.attrs["verdict"]
    assert "missing" in study.attrs["failed"]["b"]
    assert len(mt.viz.plot_study(study).axes[0].lines[0].get_xdata()) == 2


def test_a_study_shows_each_verdict_and_the_row_chosen_in_advance():
    study = compare_study({n: person(n) for n in (1, 2)}, [AR(), TaskDecoder()])
    study["verdict"] = ["decodable"] * 2 + ["confounded"] * 2
    people = mt.evaluation.format_study(study)[2]
    assert people["TaskDecoder"][1] == f"{100 * study['accuracy'][3]:.1f} %"
    lines = mt.viz.plot_study(study).axes[0].lines
    crossed = {line.get_xdata()[0] for line in lines if line.get_marker() == "x"}
    assert crossed == set(100 * study["accuracy"][2:])


def test_people_are_loaded_one_at_a_time():
    loaded, alive = [], []

    def load():
        alive.append(sum(each() is not None for each in loaded))
        loaded.append(weakref.ref(windows := person(1)))
        return windows

    compare_study(dict.fromkeys(range(4), load), [AR()])
    assert alive == [0] * 4


def test_a_split_by_person_trains_on_the_others_alone():
    seen = []

    class Spy(ClassifierMixin, BaseEstimator):
        def fit(self, X, y):
            self.levels_ = set(np.rint(X.mean(axis=(1, 2))))
            return self

        def predict(self, X):
            seen.append((self.levels_, set(np.rint(X.mean(axis=(1, 2))))))
            return np.zeros(len(X), int)

    people = {n: person(n).apply_function(lambda x, n=n: x + n) for n in (1, 2, 3)}
    people[2].reorder_channels(people[2].ch_names[::-1]).drop_channels("C3")
    people[4] = person(4).resample(125)
    study = compare_study(people, [], pipelines=[Spy()], split="subject")
    assert seen == [({2, 3}, {1}), ({1, 3}, {2}), ({1, 2}, {3})]
    assert "125 Hz" in study.attrs["failed"][4]


def test_a_score_that_was_recentred_says_so():
    rows = [mt.decoding.TaskDecoder(recenter=True)]
    study = compare_study(
        {n: person(n) for n in (1, 2)}, [], pipelines=rows, split="subject"
    )
    assert "re-centred" in study["note"][0]


def test_statistics_equal_scipys_and_statsmodels():
    scores = np.random.default_rng(0).normal([0.6, 0.62, 0.7], 0.05, (9, 3))
    wide = (
        pd.DataFrame(scores, columns=list("abc")).rename_axis("subject").reset_index()
    )
    table = wide.melt("subject", var_name="features", value_name="accuracy")
    interval = stats.ttest_1samp(scores[:, 0], 0).confidence_interval()
    assert summarize_study(table).loc[
        0, ["ci_low", "ci_high"]
    ].tolist() == pytest.approx(interval)
    p = stats.ttest_rel(scores[:, [0, 0, 1]], scores[:, [1, 2, 2]]).pvalue
    assert paired_tests(table)["p_value"].tolist() == pytest.approx(
        multipletests(p, method="holm")[1]
    )
