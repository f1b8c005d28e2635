"""Anybody's own table."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mne_mentaltask as mt
from mne_mentaltask.io import read_recording
from mne_mentaltask.trials import count_markers, good_spans

DATA = np.random.default_rng(0).normal(0, 20, (2, 1600)).round(3)
LABELS = np.repeat(["rest", "sums", "rest", "sums"], 400)
FRAME = pd.DataFrame(
    {"time": np.arange(1600) / 200, "C3": DATA[0], "C4": DATA[1], "label": LABELS}
)
CLEAN = FRAME.to_csv(index=False, float_format="%.3f")
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        file = tmp_path / "table.csv"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_recording(file, **options)

    return read


VARIANTS = {
    "clean": CLEAN,
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "spaces": CLEAN.replace(",", "  "),
    "quotes": FRAME.to_csv(index=False, quoting=1),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": EUROPEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "title": f"Sitzung 3, Büro 12\n\n{CLEAN}".encode("cp1252"),
    "title in quotes": f'"Session 3\n\n{CLEAN}',
    "empty rows": CLEAN.replace("\n0.500", "\n\n,,,\n0.500") + ",,,\n\n",
    "mixed line ends": CLEAN.replace("rest\n", "rest\r\n").replace("sums\n", "sums\r"),
    "cut last line": f"{CLEAN}8.000,12.3",
    "cut last label": f"{CLEAN}8.000,12.300,4.000,su",
    "no last line end": CLEAN.rstrip(),
    "pandas' index": FRAME.to_csv(),
    "milliseconds": FRAME.assign(time=5 * np.arange(1600)),
    "units in the names": FRAME.rename(columns={"C3": "C3 (µV)", "C4": "C4 [uV]"}),
    "a row of units": CLEAN.replace("label\n", "label\ns,[uV],[uV],\n"),
    "a row of dashes": CLEAN.replace("label\n", "label\n-,-,-,\n"),
    "a column of remarks": FRAME.assign(person="P01"),
    "rows numbered under no name": FRAME.to_csv(sep=" ", index_label=False),
    "volts": FRAME.assign(C3=1e-6 * DATA[0], C4=1e-6 * DATA[1]),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variants_give_the_clean_result(read, name):
    raw = read(VARIANTS[name])
    assert (raw.ch_names, raw.info["sfreq"]) == (["C3", "C4"], 200)
    assert_allclose(1e6 * raw.get_data(), DATA, atol=1e-9)
    marks = [(m["onset"], m["duration"], m["description"]) for m in raw.annotations]
    assert marks == [(0, 2, "rest"), (2, 2, "sums"), (4, 2, "rest"), (6, 2, "sums")]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (FRAME.drop(columns="time"), "--sfreq"),
        (CLEAN.replace(".", ","), "commas serve both"),
        (CLEAN.replace("\n5.000,", "\n5.000,n.a"), "column 'C3', row 1001"),
        (CLEAN.replace("\n5.000,", "\n5.000,1,2,"), "do not form one table"),
        (FRAME.assign(time=1.7e9 + np.arange(1600) / 2), "2 rows a second"),
        (FRAME.rename(columns={"C3": "C3 (mV)", "C4": "C4 (uV)"}), "differ in unit"),
        (FRAME[["time", "label"]], "no column of EEG"),
        (CLEAN.replace("\n0.000,", "\nabout 0,"), "'about 0' in column 'time', row 1 "),
        (CLEAN.replace("\n0.000,", "\n#DIV/0!,"), "'#DIV/0!' in column 'time'"),
        (
            FRAME.assign(time=pd.to_datetime(FRAME["time"], unit="s")).to_csv(
                index=False
            )
            + "Total,1.5,2.5,\n",
            "ends with 'Total'",
        ),
        (
            FRAME.melt("time", ["C3", "C4"], "channel", "uV").sort_values(
                ["time", "channel"]
            ),
            "switching between 'C3', 'C4'",
        ),
        ("time,C3\n", "no table of numbers"),
        ("", "no table of numbers"),
    ],
    ids=range(13),
)
def test_what_is_ambiguous_is_named(read, content, words):
    with pytest.raises(ValueError, match=words):
        read(content)


def test_rate_and_unit_can_be_given(read):
    raw = read(FRAME.drop(columns="time"), sfreq=100, unit="mV")
    assert raw.info["sfreq"] == 100
    assert_allclose(raw.get_data(), 1e-3 * DATA)
    with pytest.raises(ValueError, match="unit must be one of"):
        read(CLEAN, unit="tesla")


def test_a_label_of_zero_is_a_task_and_a_marker_of_zero_is_none(read):
    labels = read(FRAME.assign(label=(LABELS == "sums") * 1))
    assert count_markers(labels) == {"0": 2, "1": 2}
    pulses = FRAME.drop(columns="label").assign(marker=(FRAME.index % 400 == 7) * 3)
    assert count_markers(read(pulses)) == {"3": 4}


def test_no_window_spans_missing_rows_or_values(read):
    frame = FRAME.drop(index=range(150, 153))
    frame.loc[900, "C3"] = np.nan
    windows = mt.make_windows(read(frame), 0.5)
    assert np.isfinite(windows.get_data()).all()
    assert len(windows) == 13  # of 16: the gap, the rest of its trial, and the NaN


def test_times_that_start_anew_with_each_trial(read):
    raw = read(FRAME.assign(time=FRAME.index % 400 / 200 - 0.5))
    assert raw.info["sfreq"] == 200
    assert good_spans(raw) == [(start, start + 400) for start in range(0, 1600, 400)]


def test_sensors_are_known_by_behaviour(read):
    rng, n = np.random.default_rng(1), np.arange(1600)
    others = {
        "a": n % 256,
        "b": np.repeat(rng.normal(0, 9, 200), 8),
        "c": DATA[0] / 999,
    }
    raw = read(FRAME.assign(**others, d=DATA[0][::-1]))
    assert raw.copy().pick("eeg").ch_names == ["C3", "C4", "d"]


def test_a_label_is_one_however_its_accents_are_stored(read):
    labels = np.repeat(["rest", "rêve", "rest", "re\u0302ve"], 400)
    assert count_markers(read(FRAME.assign(label=labels))) == {"rest": 2, "rêve": 2}
