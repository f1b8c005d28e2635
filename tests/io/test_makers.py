"""Files that real devices wrote, and each maker's layout."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from mne_mentaltask.io import read_recording
from mne_mentaltask.trials import count_markers, good_spans

REAL = [
    *("muse_lsl_1.csv", "muse_lsl_2.csv", "muse_bluemuse_1.csv", "muse_1.xdf"),
    *("muse_mind_monitor_1.csv", "openbci_gui_1.xdf", "emotivpro_1.csv"),
    *("openvibe_1.csv", "bci2000_1.dat", "unicorn_1.csv", "explore_1.csv"),
]
N = 2500
INDEX, ZERO = np.arange(N), np.zeros(N)
EEG = np.random.default_rng(0).normal(0, 20, (N, 16)).round(2)
PULSES = np.where(INDEX % 600 == 300, 1 + INDEX // 600 % 2, 0)


@pytest.fixture
def read(tmp_path):
    def read(*columns, header="", name="a.csv", separator=",", **options):
        rows = np.column_stack(columns)
        np.savetxt(tmp_path / name, rows, "%.6f", separator, header=header, comments="")
        return read_recording(tmp_path / name, **options)

    return read


def assert_eeg(raw, n_channels, sfreq):
    assert raw.info["sfreq"] == sfreq
    assert_allclose(1e6 * raw.get_data("eeg"), EEG[:, :n_channels].T, atol=1e-5)
    assert len(good_spans(raw)) == 1


@pytest.mark.parametrize("name", REAL)
def test_real_devices(real_data, name):
    expected = json.loads((real_data / "devices" / "expected.json").read_text())[name]
    raw = read_recording(real_data / "devices" / name)
    assert raw.get_channel_types().count("eeg") == expected["n_eeg"]
    assert raw.info["sfreq"] == expected["sfreq"]
    n_parts = len(good_spans(raw, skip_bad=False))
    assert expected.get("min_parts", 1) <= n_parts <= expected["max_parts"]
    markers = count_markers(raw)
    if "n_markers" in expected:
        assert sum(markers.values()) == expected["n_markers"]
    else:
        assert markers == expected.get("markers", {})
    if size := expected.get("median_sd_uV"):
        sizes = 1e6 * raw.get_data("eeg").std(axis=1)
        assert np.median(sizes) == pytest.approx(size, abs=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["muse_lsl_2.csv", "openvibe_1.csv", "openbci_gui_1.xdf"]
)
def test_the_line_that_info_suggests_runs(real_data, command, name):
    status, out, _ = command("info", real_data / "devices" / name)
    assert status == 0
    status, out, _ = command(*shlex.split(out.splitlines()[-1])[1:])
    assert (status, out[:8]) == (0, "Verdict:")
    assert int(re.search(r"from\s(\d+)\strials", out)[1]) >= 10


@pytest.mark.parametrize(
    ("n_eeg", "others", "sfreq"),
    [
        (4, [ZERO] * 4 + [ZERO + 87], 250),  # a BrainBit
        (8, [ZERO], 250),  # a Notion, with as many columns
        (4, [ZERO] * 4, 256),  # a Muse S Athena, with as many as a PiEEG
        (8, [ZERO, ZERO, *EEG.T[7:]], 125),  # a Knight
        (16, [ZERO] * 3, 500),  # an eego, with as many
        (6, [], 250),  # no known board, and all alike
    ],
)
def test_brainflow_boards_that_share_a_width(read, n_eeg, others, sfreq):
    raw = read(INDEX % 256, EEG[:, :n_eeg], *others, 1.7e9 + INDEX / sfreq, PULSES)
    assert_eeg(raw, n_eeg, sfreq)
    assert count_markers(raw) == {"1": 2, "2": 2}


def test_brainflow_asks_where_the_file_cannot_tell(read):
    columns = INDEX % 256, EEG[:, :8], 1.7e9 + INDEX / 250, ZERO
    with pytest.raises(ValueError, match=r"--board: one of 'pieeg'.*'synchroni_octo'"):
        read(*columns)
    assert_eeg(read(*columns, board="SYNCHRONI_OCTO_8_CHANNELS_BOARD"), 7, 250)
    with pytest.raises(ValueError, match="which the board 'cyton' has not"):
        read(*columns, board="cyton")
    with pytest.raises(ValueError, match="No known board has 9 columns"):
        read(INDEX % 256, EEG[:, :4], EEG[:, 4:6] / 99, *columns[2:])


@pytest.mark.parametrize("index", [False, True])
def test_brainflow_through_pandas(tmp_path, index):
    columns = [INDEX % 256, EEG[:, :8], *[ZERO] * 13, 1.7e9 + INDEX // 120 * 0.48, ZERO]
    pd.DataFrame(np.column_stack(columns)).to_csv(tmp_path / "a.csv", index=index)
    assert_eeg(read_recording(tmp_path / "a.csv"), 8, 250)


def test_rows_that_stand_twice_are_dropped(read, caplog):
    rows = np.r_[:1000, INDEX[1000:].repeat(2)]
    table = np.c_[2 * INDEX % 256, EEG, np.zeros((N, 13)), 1.7e9 + INDEX / 125, PULSES]
    raw = read(table[rows])
    assert_eeg(raw, 16, 125)
    assert_allclose(raw.annotations.onset * 125, np.flatnonzero(PULSES))
    assert "Dropped 1500 rows" in caplog.text


def test_emotivs_older_export(read):
    labels = "COUNTER INTERPOLATED AF3 T7 Pz T8 AF4 GYROX MARKER TIME_STAMP_s CQ_AF3"
    header = f"title:a, recorded:01.01.18, sampling:128, labels:{labels}, chan:11"
    others = EEG[:, 9], PULSES, INDEX // 128, ZERO
    raw = read(INDEX % 129, ZERO, EEG[:, :5], *others, header=header, separator=", ")
    assert_eeg(raw, 5, 128)
    assert (raw.ch_names[2], count_markers(raw)) == ("Pz", {"1": 2, "2": 2})


@pytest.mark.parametrize("named", [True, False])
def test_the_unicorns_recorder(read, named):
    names = [f"EEG {n}" for n in range(1, 9)] + ["ACC", "ACC", "ACC", "GYR", "GYR"]
    names += ["GYR", "CNT", "BAT", "VALID", "DT", "TRIG"]
    status = INDEX + 1, ZERO + 80, ZERO + 1, np.abs(EEG[:, 15]) / 4, PULSES
    raw = read(EEG[:, :14], *status, header=",".join(names) * named)
    assert_eeg(raw, 8, 250)
    assert count_markers(raw) == {"1": 2, "2": 2}


def test_openvibe_with_channels_named_by_numbers(tmp_path):
    table = pd.DataFrame({"Time:128Hz": INDEX / 128, "Epoch": INDEX // 32})
    table[list(range(3, 19))] = EEG
    events = ["Event Id", "Event Date", "Event Duration"]
    table[events] = ""
    table.loc[256, events] = "768:769", "2.0:2.0", "0.0:4.0"
    table.to_csv(tmp_path / "a.csv", index=False)
    raw = read_recording(tmp_path / "a.csv")
    assert_eeg(raw, 16, 128)
    marks = [(m["onset"], m["duration"], m["description"]) for m in raw.annotations]
    assert marks == [(2, 0, "768"), (2, 4, "769")]


def test_neuroelectrics_in_nanovolts(read, tmp_path):
    sites = ["Fz", "C3", "Cz", "C4", "P3", "Pz", "P4", "Oz"]
    listed = "".join(f"\tChannel {n}: {site}\n" for n, site in enumerate(sites, 1))
    (tmp_path / "a.info").write_text(
        f"Number of EEG channels: 8\nEEG montage:\n{listed}"
    )
    columns = 1000 * EEG[:, :11], PULSES, 1.5e12 + 2 * INDEX
    raw = read(*columns, name="a.easy", separator="\t")
    assert_eeg(raw, 8, 500)
    assert (raw.ch_names, count_markers(raw)) == (sites, {"1": 2, "2": 2})


def test_wearable_sensing(read):
    header = "# Mains_Frequency_(Hz) =,60\n# Sample_Frequency_(Hz) =,300\n"
    header += "Time,P3,C3,CM,X1,Trigger,Time_Offset,ADC_Status,ADC_Sequence"
    others = PULSES, INDEX % 10 * 6, ZERO, INDEX % 256
    raw = read((INDEX / 300).round(4), EEG[:, :4], *others, header=header)
    assert_eeg(raw, 2, 300)
    assert count_markers(raw) == {"1": 2, "2": 2}


@pytest.mark.parametrize("separator", [",", " ", "\t"])
def test_a_row_for_each_channel(read, separator):
    assert_eeg(read(EEG.T[:7], separator=separator, sfreq=250), 7, 250)
    with pytest.raises(ValueError, match="300 rows and 2500 columns"):
        read(np.tile(EEG.T[:3], (100, 1)), separator=separator, sfreq=250)


def test_muse_lsl_adds_its_column_of_markers_late(tmp_path):
    rows = np.c_[1.7e9 + INDEX / 256, EEG[:, :4], PULSES].astype(str)
    lines = [",".join(row[: 5 + (n > 800)]) for n, row in enumerate(rows)]
    (tmp_path / "a.csv").write_text("\n".join(["timestamps,TP9,AF7,AF8,TP10", *lines]))
    raw = read_recording(tmp_path / "a.csv")
    assert_eeg(raw, 4, 256)
    assert count_markers(raw) == {"1": 1, "2": 2}
    (tmp_path / "a.csv").write_text("\n".join(["time,C3,C4,P3,P4", *lines]))
    with pytest.raises(ValueError, match="5 names for 6 columns"):
        read_recording(tmp_path / "a.csv")


@pytest.mark.parametrize("header", ["", ",".join([*map(str, range(24)), "task"])])
def test_brainflow_with_a_column_of_labels_added(read, header):
    others = *[ZERO] * 13, 1.7e9 + INDEX / 250, ZERO, INDEX // 500 % 2
    raw = read(INDEX % 256, EEG[:, :8], *others, header=header)
    assert_eeg(raw, 8, 250)
    assert count_markers(raw) == {"0": 3, "1": 2}


def test_the_unicorns_recorder_without_sensors_or_names(read):
    raw = read(EEG[:, :8], PULSES, name="UnicornRecorder_26_06_2024_21_27_260.csv")
    assert_eeg(raw, 8, 250)
    assert count_markers(raw) == {"1": 2, "2": 2}
    with pytest.raises(ValueError, match="--sfreq"):
        read(EEG[:, :8], PULSES)


def test_opensignals_in_the_converters_steps(tmp_path):
    device = {"device": "bitalino_rev", "position": 0, "sampling rate": 1000}
    device["column"] = ["nSeq", "I1", "I2", "O1", "O2", "A2", "A4"]
    device |= {"sensor": ["ECGBIT", "EEGBITREV"], "resolution": [4, 1, 1, 1, 1, 10, 10]}
    header = f"OpenSignals Text File Format\n{json.dumps({'a': device})}\nEndOfHeader"
    steps = 512 + EEG[:, :2].round()
    rows = np.column_stack([INDEX % 16, *[ZERO] * 4, steps])
    np.savetxt(tmp_path / "a.txt", np.delete(rows, 700, 0), "%d", "\t", header=header)
    raw = read_recording(tmp_path / "a.txt")
    assert (raw.ch_names, raw.info["sfreq"]) == (["A4"], 1000)
    assert good_spans(raw) == [(0, 700), (700, N - 1)]
    # The 1024 steps span 82.5 µV.
    assert_allclose(1e6 * raw.get_data()[0, :700], steps[:700, 1] * 82.5 / 1024)


@pytest.mark.parametrize("name", ["a.dat", "a.log", "a.asc", "2024.01.31"])
def test_text_under_any_ending(read, name):
    assert_eeg(read(EEG[:, :3], name=name, separator=" ", sfreq=250), 3, 250)


def test_stamps_in_tenths_of_milliseconds(read, caplog):
    raw = read(INDEX // 33 * 1320, EEG[:, :2], header="TimeStamp,ch1,ch2", sfreq=250)
    assert_eeg(raw, 2, 250)
    assert "time stamps" not in caplog.text
