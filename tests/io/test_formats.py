"""Files that other libraries write, and several files as one."""

from datetime import UTC, datetime, timedelta

import edfio
import mne
import mne_bids
import numpy as np
import pybv
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat
from writers import write_bci2a_gdf, write_bci2a_mat, write_keirn_mat

import mne_mentaltask as mt
from mne_mentaltask.io import read_recording, read_recordings, suggest_trials
from mne_mentaltask.trials import count_markers, trial_table

NAMES = ["C3", "Cz", "C4"]
EVENTS = np.column_stack([200 + 600 * np.arange(6), [0] * 6, [1, 2] * 3])


@pytest.fixture
def plain():
    data = 2e-5 * np.random.default_rng(0).standard_normal((3, 4000))
    return mne.io.RawArray(data, mne.create_info(NAMES, 200, "eeg"))


def assert_trials(raw, plain):
    marked = mt.mark_trials(raw, {"left": 1, "right": 2}, 0.5, 2.5)
    windows = mt.make_windows(marked, 2)
    assert list(windows.metadata["task"]) == ["left", "right"] * 3
    assert_allclose(
        windows.get_data("eeg")[1], plain.get_data()[:, 900:1300], atol=1e-9
    )


def test_bdf_with_a_status_channel(plain, tmp_path):
    status = np.full(4000, 2**20 + 0xFF00)
    for sample, _, code in EVENTS:
        status[sample : sample + 3] += code
    signals = [
        edfio.BdfSignal(1e6 * x, 200, label=name, physical_dimension="uV")
        for name, x in zip(NAMES, plain.get_data(), strict=True)
    ]
    whole = (-(2**23), 2**23 - 1)
    signals.append(
        edfio.BdfSignal(1.0 * status, 200, label="Status", physical_range=whole)
    )
    edfio.Bdf(signals).write(tmp_path / "a.bdf")
    raw = read_recording(tmp_path / "a.bdf")
    assert suggest_trials(raw) == {"tasks": ["1", "2"], "tmax": 3}
    assert_trials(raw, plain)


def test_brainvision_with_point_markers(plain, tmp_path):
    pybv.write_brainvision(
        data=plain.get_data(),
        sfreq=200,
        ch_names=NAMES,
        fname_base="a",
        folder_out=tmp_path,
        events=EVENTS[:, ::2],
    )
    assert_trials(read_recording(tmp_path / "a.vhdr"), plain)


@pytest.mark.parametrize("stored", [1, 1e6])
def test_fif_with_a_stim_channel_in_either_unit(plain, tmp_path, stored, caplog):
    raw = plain.copy().apply_function(lambda x: stored * x)
    raw.add_channels([mne.io.RawArray([[0] * 4000], mne.create_info(1, 200, "stim"))])
    raw.add_events(EVENTS, "0")
    raw.crop(0.5).save(tmp_path / "a_raw.fif")
    assert_trials(read_recording(tmp_path / "a_raw.fif"), plain)
    assert ("read as µV" in caplog.text) == (stored != 1)


def test_eeglab_epochs_are_named_after_the_event_at_time_zero(plain, tmp_path):
    epochs = mne.Epochs(plain, EVENTS, {"a": 1, "b": 2}, -0.5, 2, baseline=None)
    answers = mne.Annotations(EVENTS[:3, 0] / 200 + [-0.2, 0.4, 0.6], 0, "key")
    epochs.load_data().set_annotations(answers).export(tmp_path / "a.set")
    read = read_recording(tmp_path / "a.set")
    assert list(trial_table(read)["task"]) == ["a", "b"] * 3
    assert_allclose(read.get_data(), epochs.get_data(), atol=1e-9)


def test_bids_as_a_folder_a_file_and_a_loose_file(plain, tmp_path):
    plain.set_annotations(mne.Annotations(EVENTS[:, 0] / 200, 2, ["a", "b"] * 3))
    plain.set_channel_types({"Cz": "eog"}).info["bads"] = ["C4"]
    for subject, run in (("01", 1), ("01", 2), ("02", 1)):
        path = mne_bids.BIDSPath(subject, None, "mi", run=run, root=tmp_path / "bids")
        path = mne_bids.write_raw_bids(
            plain, path, format="EDF", allow_preload=True, verbose="error"
        )
    with pytest.raises(ValueError, match="subjects '01', '02'"):
        read_recording(tmp_path / "bids")
    windows = mt.make_windows(read_recording(tmp_path / "bids", subject=1), 2)
    assert list(trial_table(windows)["run"]) == [1] * 6 + [2] * 6
    in_place = read_recording(path.fpath)
    loose = read_recording(path.directory.rename(tmp_path / "loose") / path.fpath.name)
    for raw in (in_place, loose):
        assert count_markers(raw) == {"a": 3, "b": 3}
        assert (raw.get_channel_types()[1], raw.info["bads"]) == ("eog", ["C4"])


def test_published_files_go_through_our_readers(tmp_path):
    rng = np.random.default_rng(0)
    runs = [
        (rng.normal(0, 9, (25, 9000)), 251 + 2000 * np.arange(4), [1, 2, 3, 4], [0] * 4)
    ]
    calibration = [(rng.normal(0, 9, (25, 900)), [], [], [])]
    for write, name in ((write_bci2a_gdf, "A01T.gdf"), (write_bci2a_mat, "A01T.mat")):
        raw = read_recording(write(tmp_path / name, calibration + runs))
        assert list(count_markers(raw)) == ["feet", "left_hand", "right_hand", "tongue"]
    trials = {(s, "baseline", 1): rng.normal(0, 9, (7, 2500)) for s in (1, 2)}
    raw = read_recording(write_keirn_mat(tmp_path / "eegdata.mat", trials), subject=2)
    assert_allclose(1e6 * raw.get_data(), trials[2, "baseline", 1], atol=1e-5)


@pytest.mark.parametrize("name", ["arrays.mat", "arrays.npz"])
def test_other_arrays_get_lines_of_python_that_work(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    arrays = {
        "eeg": np.random.default_rng(0).normal(0, 9, (8, 3, 250)),
        "c": [4, 7] * 4,
    }
    savemat(name, arrays) if name.endswith("mat") else np.savez(name, **arrays)
    with pytest.raises(ValueError, match=r"'eeg' \(8, 3, 250\)") as error:
        read_recording(name)
    names = {}
    exec("import mne" + str(error.value).partition("import mne")[2], names)
    getattr(names["f"], "close", list)()
    epochs = read_recording("my-epo.fif")
    assert count_markers(epochs) == {"4": 4, "7": 4}
    assert_allclose(1e6 * epochs.get_data(), arrays["eeg"], atol=1e-5)


def test_real_files(real_data):
    imagery = mt.mark_trials(read_recording(real_data / "motor_imagery" / "sample.gdf"))
    assert count_markers(imagery) == {"left_hand": 20, "right_hand": 20}
    assert imagery.annotations.duration == pytest.approx(3.5)
    assert 1e-6 < imagery.get_data().std() < 1e-5
    rest = read_recording(real_data / "eegmat" / "Subject00_1.edf")
    assert rest.get_channel_types(["EEG A2-A1", "ECG ECG"]) == ["misc", "ecg"]
    assert len(read_recording(real_data / "sam40" / "sub-01-epo.fif")) == 12


@pytest.mark.parametrize(
    ("hours", "order", "sessions"),
    [([0, 0, 0], [0, 1, 2], [1, 1, 1]), ([30, 0, 1], [1, 2, 0], [2, 1, 1])],
)
def test_files_go_by_their_clocks_or_as_given(plain, tmp_path, hours, order, sessions):
    sources = []
    for task, hour in zip("abc", hours, strict=True):
        plain.set_meas_date(datetime(2020, 1, 1, tzinfo=UTC) + timedelta(hours=hour))
        plain.save(tmp_path / f"{task}_raw.fif")
        sources.append((task, tmp_path / f"{task}_raw.fif"))
    table = trial_table(mt.make_windows(read_recordings(sources), 20))
    assert list(table["run"]) == [1, 2, 3]
    assert list(table["start"].argsort()) == order
    assert list(table["session"]) == sessions
