"""Left against right hand in eegbci's twelve people, with and without the eyes."""

import mne
import numpy as np
import pandas as pd
from people import data_folder, over_people

import mne_mentaltask as mt
from mne_mentaltask.evaluation import compare_features, prepare_windows
from mne_mentaltask.evaluation._controls import read_controls
from mne_mentaltask.evaluation._windows import Windows


def without_eyes(epochs, unfiltered=None):
    """Remove them as the verdict does, but by one fit to all windows and no labels."""
    windows = Windows.of(epochs, None, unfiltered)
    (eyes,) = (control for control in read_controls(windows) if control.name == "eyes")
    cleaned = eyes.removal().apply(windows, np.arange(len(windows.y)))
    recorded = cleaned.changed(cleaned.recorded, cleaned.recorded).epochs
    band = {key: windows.unfiltered.info[key] for key in ("highpass", "lowpass")}
    recorded.info = mne.Info({**recorded.info, **band})
    return cleaned.epochs, recorded


def left_and_right(subject):
    raw = mt.datasets.fetch_eegbci(subject, path=data_folder())
    return mt.mark_trials(raw, ["left_hand", "right_hand"], 0.5, 3.5)


def summary(table):
    scores = 100 * table.set_index("features")["accuracy"]
    return {
        "verdict": table.attrs["verdict"],
        "best": scores.max(),
        "TaskDecoder": scores["TaskDecoder"],
    }


def person(subject):
    prepared = prepare_windows(left_and_right(subject), 3)
    table = prepared.compare()
    epochs, recorded = without_eyes(prepared.epochs, prepared.unfiltered)
    parts = {
        "as recorded": summary(table),
        "eyes": 100 * table.controls.loc["eyes"],
        "eyes removed first": summary(compare_features(epochs, unfiltered=recorded)),
    }
    return pd.concat({name: pd.Series(part) for name, part in parts.items()})


def measure():
    table = pd.DataFrame({n: person(n) for n in range(1, 13)}).T.infer_objects()
    yield table.round(0)
    scores = table.select_dtypes("number").dropna(axis=1)
    yield scores.apply(over_people).to_frame("mean (95 % interval)")
