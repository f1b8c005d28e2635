"""Steering on real eegbci: trained on runs 4 and 8, and tried on run 12."""

from functools import partial

import numpy as np
import pandas as pd
from people import MOTOR_SITES, eegbci_pooled

import mne_mentaltask as mt
from mne_mentaltask._utils._messages import collect_notes
from mne_mentaltask.decoding import (
    StreamDecoder,
    TaskDecoder,
    decode_recording,
    priors_of_others,
    score_commands,
)

PEOPLE, HANDS = range(1, 13), ["left_hand", "right_hand"]
SIXTEEN = ["Fp1", "Fp2", "F7", "F3", "F4", "F8", "T7", "C3", "C4", "T8"]
SIXTEEN += ["P7", "P3", "P4", "P8", "O1", "O2"]


def steer(subject, trial=(0.0, None), runs=((4, 8), 12), shuffle=False, **options):
    """Use what train suggests. With no usable setting, no command is given."""
    first, later = (eegbci_pooled(subject, each) for each in runs)
    if shuffle:
        names = first.annotations.description
        trials = np.isin(names, [*HANDS, "rest"])
        names[trials] = np.random.default_rng(subject).permutation(names[trials])
    with collect_notes():
        decoder, _ = mt.evaluation.train_decoder(
            mt.mark_trials(first.pick(MOTOR_SITES), None, *trial),
            commands=True,
            tmin=trial[0],
            progress=False,
            **options,
        )
    settings = {k: decoder.score_["commands"][k] for k in ("dwell", "min_confidence")}
    score = {"right": 0, "wrong": 0, "missing": 1, "false_per_minute": 0}
    if settings["dwell"] is not None:
        stream = StreamDecoder(decoder, **settings)
        score = score_commands(stream, decode_recording(stream, later), later)
    shares = {key: 100 * score[key] for key in ("right", "wrong", "missing")}
    return settings | shares | {k: score.get(k) for k in ("delay", "false_per_minute")}


def table(rows):
    frame = pd.DataFrame(rows, PEOPLE, dtype=float)
    frame.loc["usable"], frame.loc["mean"] = (
        frame.dropna(subset="dwell").mean(),
        frame.mean(),
    )
    return frame.round(2)


def loose_electrode(subject):
    """Score the windows within left and right trials, as noise comes on one channel."""
    first, later = (eegbci_pooled(subject, runs).pick(SIXTEEN) for runs in ((4, 8), 12))
    train, test = (
        mt.make_windows(raw, 2, 0.5, tasks=HANDS, tmin=0.5) for raw in (first, later)
    )
    decoder = TaskDecoder().fit(train, train.metadata["task"])
    stream, y = StreamDecoder(decoder, step=2), test.metadata["task"].to_numpy()
    row = {}
    for name in ("none", "F3", "C3"):
        X = test.get_data()
        if name in SIXTEEN:
            noise = np.random.default_rng(subject).normal(0, 300e-6, X[:, 0].shape)
            X[:, SIXTEEN.index(name)] += noise
        decisions = stream.push(np.hstack(list(X)))
        row[name, "unmended"] = decoder.score(X, y)
        row[name, "live"] = np.mean([each.task for each in decisions] == y)
        row[name, "named"] = np.mean([bool(each.bad_channels) for each in decisions])
    return row


def windows(subject):
    return mt.make_windows(eegbci_pooled(subject, (3, 4, 7, 8, 11, 12)), 2)


def measure():
    yield table([steer(n) for n in PEOPLE]).rename_axis("alone")
    priors = priors_of_others({n: partial(windows, n) for n in PEOPLE})
    yield table([steer(n, prior=priors[n]) for n in PEOPLE]).rename_axis("with a prior")
    loose = 100 * pd.DataFrame([loose_electrode(n) for n in PEOPLE])
    loose.columns = pd.MultiIndex.from_tuples(loose.columns)
    yield loose.mean().round(1).unstack().rename_axis("300 µV of noise on")
    variants = {
        "--trial 0.5 4": {"trial": (0.5, 4)},
        "--step 0.5": {"step": 0.5},
        "both": {"trial": (0.5, 4), "step": 0.5},
        "moved: 7 and 11, then 3": {"runs": ((7, 11), 3)},
        "labels shuffled": {"shuffle": True},
    }
    for name, options in variants.items():
        yield table([steer(n, **options) for n in PEOPLE]).rename_axis(name)
