"""The papers' claims on other people, with runs held out: accuracy (%), real data."""

from itertools import permutations

import mne
import numpy as np
import pandas as pd
from mne.decoding import CSP
from people import data_folder, over_people, shuffled_by_trial
from recordings import PURDUE_SITES, sam40_trials
from sklearn.feature_selection import f_classif
from sklearn.model_selection import (
    GridSearchCV,
    LeaveOneGroupOut,
    cross_val_score,
)
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import mne_mentaltask as mt
from mne_mentaltask import features
from mne_mentaltask.classifiers import DAGSVM, BackpropNet, ShrinkageLDA

SITES_OF_2A = [
    *("Fz", "FC3", "FC1", "FCz", "FC2", "FC4", "C5", "C3", "C1", "Cz", "C2"),
    *("C4", "C6", "CP3", "CP1", "CPz", "CP2", "CP4", "P1", "Pz", "P2", "POz"),
]
SOONER = {"patience": 50, "max_iter": 300}  # for Culpepper's 600 networks
HANDS = ["left_hand", "right_hand"]


def labels(windows, shuffle):
    table = mt.trials.trial_table(windows)
    y = np.unique(table["task"], return_inverse=True)[1]
    return shuffled_by_trial(table, y, shuffle) if shuffle else y, table[
        "run"
    ].to_numpy()


def network_score(extract, y, runs, layers, **stopping):
    """Train on one run, stop on a second and score the third, in all six orders."""
    scores = []
    for first, *others in permutations(np.unique(runs)):
        train, (validation, test) = runs == first, (runs == run for run in others)
        X = extract(train)
        X = StandardScaler().fit(X[train]).transform(X)
        net = BackpropNet(layers, learning_rate=0.003, random_state=0, **stopping)
        net.fit(X[train], y[train], X_val=X[validation], y_val=y[validation])
        scores.append(net.score(X[test], y[test]))
    return np.mean(scores)


def hosni(folder, subject, shuffle):
    windows = mt.make_windows(sam40_trials(folder, subject).pick(PURDUE_SITES), 0.5)
    y, runs = labels(windows, shuffle)
    grid = {"dagsvm__gamma": 2.0 ** np.arange(-16, 1, 4), "dagsvm__C": [1, 8, 64, 2048]}
    search = GridSearchCV(
        make_pipeline(StandardScaler(), DAGSVM()), grid, cv=LeaveOneGroupOut()
    )
    for name, estimator in {
        "AR": features.AR(),
        "band differences": features.BandDifference(pairs="ordered"),
        "AR spectrum": features.ARSpectrum(),
    }.items():
        X = estimator.fit_transform(windows)
        scores = [
            search.fit(X[a], y[a], groups=runs[a]).score(X[b], y[b])
            for a, b in LeaveOneGroupOut().split(X, y, runs)
        ]
        yield name, np.mean(scores)


def dobrea(folder, subject, shuffle):
    trials = sam40_trials(folder, subject).pick(PURDUE_SITES)
    windows = mt.make_windows(trials, 1, 0.25)
    y, runs = labels(windows, shuffle)
    gamma = {"highpass": 20, "band": (25, 45), "fmax": 45}
    for name, estimator in {
        "AAPP": features.AAPP(**gamma),
        "AAPP, rms": features.AAPP(**gamma, reduce="rms"),
        "AAPP, rms, random fundamentals": features.AAPP(
            np.random.default_rng(subject).uniform(25, 45, (6, 5)),
            **gamma,
            reduce="rms",
        ),
        "AR": features.AR(),
    }.items():

        def extract(train, estimator=estimator):
            return estimator.fit(windows[train], y[train]).transform(windows)

        yield name, network_score(extract, y, runs, (40,))


def culpepper(folder, subject, shuffle):
    trials = sam40_trials(folder, subject).pick(PURDUE_SITES)
    trials = mt.preprocessing.limit_band(trials, 0.15, 30)
    icas = {
        run: mne.preprocessing.ICA(method="infomax", max_iter=200, rng=0).fit(
            trials[f"run == {run}"], verbose="error"
        )
        for run in trials.metadata["run"].unique()
    }
    periodogram = features.Periodogram(fmin=1, fmax=30, picks="all")
    for seconds in (0.5, 0.25, 0.125, 0.05):
        windows = mt.make_windows(trials, seconds, 0.2)
        y, runs = labels(windows, shuffle)

        def sources(train, windows=windows, runs=runs):
            return periodogram.fit_transform(icas[runs[train][0]].get_sources(windows))

        yield (
            f"sources, {seconds} s",
            network_score(sources, y, runs, (40, 5), **SOONER),
        )
        if seconds == 0.5:
            X = periodogram.fit_transform(windows)
            yield (
                "sensors, 0.5 s",
                network_score(lambda _, X=X: X, y, runs, (40, 5), **SOONER),
            )


def chowdhury(folder, subject, shuffle):
    raw = mt.datasets.fetch_eegbci(subject, path=folder).pick(SITES_OF_2A)
    butterworth = {"order": 5, "ftype": "butter"}
    raw.filter(7, 30, method="iir", iir_params=butterworth, phase="forward")
    windows = mt.make_windows(raw, 3, tasks=HANDS, tmin=0.5)
    y, runs = labels(windows, shuffle)
    slower = 250 / raw.info["sfreq"]  # the paper's memory, in seconds
    tdp, aar = features.TDP(update=0.0045 * slower), features.AAR(update=0.004 * slower)
    for name, steps in {
        "TDP, LDA": (tdp, ShrinkageLDA()),
        "AAR, LDA": (aar, ShrinkageLDA()),
        "TDP, SVM": (tdp, SVC(gamma=1 / 32)),
    }.items():
        model = make_pipeline(CSP(8, transform_into="csp_space"), *steps)
        options = {
            "groups": runs,
            "cv": LeaveOneGroupOut(),
            "scoring": "balanced_accuracy",
        }
        yield name, cross_val_score(model, windows.get_data(), y, **options).mean()


def wang(folder, subject, shuffle):
    raw = mt.datasets.fetch_eegbci(subject, path=folder)
    trials = mt.make_windows(mt.mark_trials(raw, HANDS, -0.2, 0.6), 0.8).shift_time(
        -0.2
    )
    y, runs = labels(trials, shuffle)
    scores = {"components": [], "sensors": []}
    for held in np.unique(runs):
        seen = mt.datasets.fetch_eegbci(subject, np.setdiff1d(runs, held), path=folder)
        sobi = mt.preprocessing.SOBI(40).fit(seen, verbose="error")
        train = runs != held
        for name, epochs in zip(
            scores, (sobi.get_sources(trials), trials), strict=True
        ):
            data = epochs.get_data()
            data -= data[..., epochs.times < 0].mean(axis=2, keepdims=True)
            bins, _ = features.binned_amplitude(
                data, 160, 0.1, 0.5, 0.04, first_time=-0.2
            )
            merit = [
                f_classif(b[train], y[train])[0].max() for b in bins.swapaxes(0, 1)
            ]
            X = bins[:, np.argsort(merit)[-2:]].reshape(len(y), -1)
            for seed in range(10):
                net = BackpropNet(target_accuracy=0.9, random_state=seed)
                model = make_pipeline(StandardScaler(), net).fit(X[train], y[train])
                scores[name].append(model.score(X[~train], y[~train]))
    return {name: np.mean(each) for name, each in scores.items()}.items()


# The people, and the pairs of which each paper holds the first to be better.
CLAIMS = {
    hosni: (10, [("AR", "band differences"), ("band differences", "AR spectrum")]),
    dobrea: (10, [("AAPP", "AR"), ("AAPP, rms", "AAPP, rms, random fundamentals")]),
    culpepper: (
        10,
        [("sources, 0.5 s", f"{x} s") for x in ("sensors, 0.5", "sources, 0.05")],
    ),
    chowdhury: (12, [("TDP, LDA", "AAR, LDA"), ("TDP, LDA", "TDP, SVM")]),
    wang: (12, [("components", "sensors")]),
}


def score_person(paper, folder, subject, shuffle):
    mne.set_log_level("error")
    return dict(paper(folder, subject, subject * shuffle))


def measure():
    for paper, (n_people, pairs) in CLAIMS.items():
        real, null = (
            100
            * pd.DataFrame(
                mt.evaluation.run_jobs(
                    score_person,
                    [(paper, data_folder(), n + 1, shuffle) for n in range(n_people)],
                    n_jobs=-1,
                )
            )
            for shuffle in (False, True)
        )
        for first, second in pairs:
            real[f"{first} less {second}"] = real[first] - real[second]
        table = {
            "mean (95 % interval)": real.apply(over_people),
            "SD": real.std().round(1),
            "labels shuffled": null.mean().round(1),
        }
        yield pd.DataFrame(table, real.columns).rename_axis(paper.__name__).fillna("")
