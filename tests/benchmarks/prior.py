"""Each person with the others as a prior, on real data: balanced accuracy (%)."""

import time
from functools import partial

import numpy as np
import pandas as pd
from people import (
    MOTOR_SITES,
    data_folder,
    eegbci_pooled,
    over_people,
    shuffled_by_trial,
)
from recordings import sam40_trials
from sklearn.metrics import balanced_accuracy_score

import mne_mentaltask as mt
from mne_mentaltask._utils._messages import collect_notes
from mne_mentaltask.decoding import (
    StreamDecoder,
    TaskDecoder,
    fit_prior,
    priors_of_others,
)

RUNS = {"imagined": (4, 8, 12), "executed": (3, 7, 11)}
RHYTHMS = [(8, 13), (13, 20), (20, 30), (8, 30)]
N_TRIALS = (4, 8, 12, 20)
SHIFTS = (3, 6, 9, 12)  # trials, of the 15 in a run


def hands(subject, runs=(3, 4, 7, 8, 11, 12)):
    raw = eegbci_pooled(subject, runs)
    return mt.make_windows(raw, 3, tasks=["left_hand", "right_hand"], tmin=0.5)


def mental_tasks(subject):
    return mt.make_windows(sam40_trials(data_folder(), subject), 2)


def shuffled(load, subject):
    windows = load(subject)
    table = mt.trials.trial_table(windows)
    windows.metadata["task"] = shuffled_by_trial(table, table["task"], subject)
    return windows


def cross_validate(windows, n_trials=None, shift=0, **options):
    """Leave out each run, and train on the first trials of each task in the others.

    With a ``shift``, the blocks that are left out start that many trials later.
    """
    y, predicted, seconds = windows.metadata["task"].to_numpy(), {}, 0.0
    for fold in mt.evaluation.make_folds(windows, split="run"):
        train, test = (np.sort((rows + shift) % len(y)) for rows in fold)
        if n_trials:
            train = train[
                pd.Series(y[train]).groupby(y[train]).cumcount() < n_trials / 2
            ]
        part, start = windows[train], time.process_time()
        with collect_notes():
            decoder = TaskDecoder(**options).fit(part, y[train])
        seconds += time.process_time() - start
        predicted |= zip(test, decoder.predict(windows[test]), strict=True)
    return 100 * balanced_accuracy_score(y, pd.Series(predicted).sort_index()), seconds


def compare(windows, prior, fake=None, **options):
    alone, seconds = cross_validate(windows, **options)
    helped, longer = cross_validate(windows, prior=prior, **options)
    row = {"alone": alone, "with": helped, "gain": helped - alone}
    row["time"] = longer / seconds
    if fake:
        row["shuffled"] = cross_validate(windows, prior=fake, **options)[0] - alone
    return row


def others(load, subjects):
    """Give each person's true prior, and one with shuffled labels."""
    true, fake = (
        priors_of_others({n: partial(each, n) for n in subjects})
        for each in (load, partial(shuffled, load))
    )
    return ((n, true[n], fake[n]) for n in subjects)


def summary(rows):
    scores = pd.DataFrame(rows)
    intervals = scores.filter(["gain", "shuffled"]).apply(over_people)
    return {
        **scores.mean().round(1),
        "time": round(scores["time"].mean(), 2),
        **intervals,
    }


def decision_times():
    """Give the milliseconds that a decision takes, at best in five replays."""
    prior, rows = fit_prior({n: partial(hands, n) for n in range(1, 5)}), {}
    for name, picks in {"11 motor sites": MOTOR_SITES, "64 channels": None}.items():
        raw = eegbci_pooled(7, (4, 8)).pick(picks)
        windows, signal = mt.make_windows(raw, 2), raw.get_data(stop=160 * 60)
        for label, given in {"alone": None, "with": prior}.items():
            with collect_notes():
                decoder = TaskDecoder(prior=given).fit(
                    windows, windows.metadata["task"]
                )
            times = []
            for _ in range(5):
                stream, start = StreamDecoder(decoder), time.process_time()
                n_decisions = len(stream.push(signal))
                times.append(1000 * (time.process_time() - start) / n_decisions)
            rows.setdefault(name, {})[label] = min(times)
    table = pd.DataFrame(rows).T.rename_axis("ms a decision")
    return table.assign(ratio=table["with"] / table["alone"]).round(2)


def measure():
    yield decision_times()
    rows = {}
    for subject, prior, fake in others(hands, range(1, 13)):
        for kind, runs in RUNS.items():
            windows = hands(subject, runs)
            behind = [n for n in windows.ch_names if n[0] not in "AF" or n[:2] == "FC"]
            settings = {
                "64 channels": {"fake": fake},
                f"{len(behind)}, none frontal": {"picks": behind},
                "those, 8-30 Hz": {"picks": behind, "bands": RHYTHMS},
                "11 motor sites": {"picks": MOTOR_SITES, "fake": fake},
            }
            if kind == "imagined":
                settings |= {
                    f"{n} trials": {"n_trials": n, "fake": fake} for n in N_TRIALS
                }
            for name, options in settings.items():
                row = compare(windows, prior, **options)
                rows.setdefault(f"{kind}, {name}", []).append(row)
            shifted = [compare(windows, prior, fake, shift=n) for n in SHIFTS]
            rows.setdefault(f"{kind}, shifted", []).append(pd.DataFrame(shifted).mean())
    rows["sam40"] = [
        compare(mental_tasks(subject), prior, fake)
        for subject, prior, fake in others(mental_tasks, range(1, 11))
    ]
    yield pd.DataFrame({name: summary(each) for name, each in rows.items()}).T.fillna(
        ""
    )
