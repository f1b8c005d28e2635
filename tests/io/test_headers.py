"""What the headers of EDF+D, BCI2000 and BIDS say, and matrices that have none."""

import os
import subprocess
import sys

import edfio
import mne
import mne_bids
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

import mne_mentaltask as mt
from mne_mentaltask.io import read_recording
from mne_mentaltask.trials import count_markers, good_spans

NAMES = ["C3", "Cz", "C4"]
DATA = np.random.default_rng(0).normal(0, 20, (3, 2000)).round()


@pytest.mark.parametrize("kind", ["Edf", "Bdf"])
def test_a_pause(tmp_path, kind, command):
    """Ten records, of which the last six start 20 s late."""
    signal, file = getattr(edfio, f"{kind}Signal"), tmp_path / f"a.{kind.lower()}"
    cues = [edfio.EdfAnnotation(at, 2, "cue") for at in (1, 3, 7)]
    signals = [signal(x, 200, label=n) for n, x in zip(NAMES, DATA, strict=True)]
    content = getattr(edfio, kind)(signals, annotations=cues).to_bytes()
    content = content.replace(b"DF+C", b"DF+D")
    for second in range(4, 10):
        content = content.replace(
            b"+%d\x14\x14\0\0" % second, b"+2%d\x14\x14\0" % second
        )
    content = content.replace(
        b"+7\x14\x14\0+7\x152\x14cue", b"+27\x14\x14\0+27\x152\x14c"
    )
    file.write_bytes(content)
    assert "Omitted" not in command("info", file)[1]
    raw = read_recording(file)
    assert good_spans(raw) == [(0, 800), (800, 2000)]
    marks = [(m["onset"], m["duration"], m["description"]) for m in raw.annotations]
    assert [m for m in marks if m[2][0] == "c"] == [
        (1, 2, "cue"),
        (3, 1, "cue"),
        (7, 2, "c"),
    ]
    assert (4, 0, "BAD_gap of 20.000 s") in marks


def test_a_counter_that_edf_has_rounded(tmp_path):
    limits = {"physical_range": (0, 16000), "digital_range": (0, 31200)}
    counter = np.delete(np.arange(2051.0) % 128, [900, 901, 902])
    signals = [
        edfio.EdfSignal(x, 128, label=name, physical_dimension="uV", **limits)
        for name, x in (("COUNTER", counter), ("AF3", 4000 + np.resize(DATA, 2048)))
    ]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    assert good_spans(read_recording(tmp_path / "a.edf")) == [(0, 900), (900, 2048)]


def test_samples_that_stand_twice_in_edf(tmp_path, caplog):
    rows = np.sort(np.r_[:1998, 300, 700])
    signals = [
        edfio.EdfSignal(x[rows], 200, label=name, physical_dimension="uV")
        for name, x in (("COUNTER", np.arange(2000.0) % 128), ("AF3", DATA[0]))
    ]
    cues = [edfio.EdfAnnotation(at, 1, "cue") for at in (1, 5)]
    edfio.Edf(signals, annotations=cues).write(tmp_path / "a.edf")
    raw = read_recording(tmp_path / "a.edf")
    assert_allclose(1e6 * raw.get_data("AF3")[0], DATA[0, :1998], atol=0.01)
    assert_allclose(200 * raw.annotations.onset, [200, 998])
    assert_allclose(200 * raw.annotations.duration, [199, 200])
    assert "Dropped 2 rows" in caplog.text


def test_any_of_brainvisions_files_stands_for_all(tmp_path):
    raw = mne.io.RawArray(1e-6 * DATA, mne.create_info(NAMES, 200, "eeg"))
    raw.export(tmp_path / "a.vhdr", verbose="error")
    for name in ("a.eeg", "a.vmrk"):
        assert_allclose(1e6 * read_recording(tmp_path / name).get_data(), DATA, 1e-5)


def test_bci2000(tmp_path):
    rest = (
        "[ State Vector Definition ]\r\nRunning 1 0 0 0\r\nTargetCode 8 0 0 3\r\n"
        "[ Parameter Definition ]\r\nSource float SamplingRate= 200Hz % % %\r\n"
        "Source floatlist SourceChGain= 3 0.5 2muV 0.001mV % % // gains\r\n"
        "Source floatlist SourceChOffset= { a b c } 10 0 -10 0 % % //\r\n"
        "Source list ChannelNames= 3 C3 Cz Left%20ear // names\r\n\r\n"
    )
    first = "BCI2000V= 1.1 HeaderLen= {:5} SourceCh= 3 StatevectorLen= 2 "
    first += "DataFormat= float32\r\n"
    header = first.format(len(first.format(0)) + len(rest)) + rest
    frames = np.zeros(2000, [("signal", "<f4", 3), ("states", "<u2")])
    frames["signal"] = DATA.T / [0.5, 2, 1] + [10, 0, -10]
    frames["states"] = 1 + 8 * np.repeat([0, 40, 0, 2, 0], 400)
    (tmp_path / "a.dat").write_bytes(header.encode() + frames.tobytes())
    raw = read_recording(tmp_path / "a.dat")
    assert raw.ch_names == ["C3", "Cz", "Left ear"]
    assert_allclose(1e6 * raw.get_data(), DATA, atol=1e-9)
    marks = [(m["onset"], m["duration"], m["description"]) for m in raw.annotations]
    assert marks == [(2, 2, "40"), (6, 2, "2")]


def write_bids(root, task, names=("a", "b")):
    raw = mne.io.RawArray(1e-6 * DATA, mne.create_info(NAMES, 200, "eeg"))
    raw.set_annotations(mne.Annotations([1, 5][: len(names)], 2, names))
    raw.info["bads"] = ["Cz"]
    path = mne_bids.BIDSPath("01", task=task, root=root, datatype="eeg")
    options = {"format": "BrainVision", "allow_preload": True, "verbose": "error"}
    return mne_bids.write_raw_bids(raw, path, **options)


def test_bids_tasks_stay_apart(tmp_path, caplog):
    write_bids(tmp_path, "fists"), write_bids(tmp_path, "limbs", ("a", "c"))
    counts = count_markers(read_recording(tmp_path))
    assert counts == {"b": 1, "c": 1, "fists/a": 1, "limbs/a": 1}
    assert "tasks 'fists', 'limbs'" in caplog.text


@pytest.mark.parametrize("order", [[1, 2, 0], [1, 0]])
def test_bids_channels_go_by_name_and_events_by_column(tmp_path, order):
    path = write_bids(tmp_path, "mi")
    table = path.find_matching_sidecar("channels", ".tsv")
    header, *lines = table.read_text("utf-8").splitlines()
    table.write_text("\n".join([header, *(lines[i] for i in order)]), "utf-8")
    raw = read_recording(tmp_path, event_column="value")
    assert (raw.ch_names, raw.info["bads"]) == (NAMES, ["Cz"])
    assert_allclose(1e6 * raw.get_data(), DATA, atol=1e-4)
    assert count_markers(raw) == {"1": 1, "2": 1}
    assert raw.annotations.extras[0]["subject"] == "01"


def test_bids_in_datalad(tmp_path):
    for task in ("rest", "sums"):
        write_bids(tmp_path, task, ())
    for number, file in enumerate(sorted(tmp_path.glob("sub-01/eeg/*"))):
        (store := tmp_path / ".git" / "annex" / str(number)).mkdir(parents=True)
        stored = file.rename(store / f"MD5E-s1--{number}{file.suffix}")
        file.symlink_to(os.path.relpath(stored, file.parent))
    raw = read_recording(tmp_path)
    assert (count_markers(raw), raw.info["bads"]) == ({"rest": 1, "sums": 1}, ["Cz"])
    next(tmp_path.glob("sub-01/eeg/*.vhdr")).resolve().unlink()
    with pytest.raises(FileNotFoundError, match="datalad get"):
        read_recording(tmp_path)


@pytest.mark.parametrize("name", ["a.npy", "a.npz", "a.mat"])
@pytest.mark.parametrize("matrix", [DATA, DATA.T.astype("i2")], ids=["wide", "long"])
def test_the_one_matrix(tmp_path, name, matrix):
    file, arrays = tmp_path / name, {"data": matrix, "xyz": np.eye(3), "t": DATA[0]}
    {"npy": lambda: np.save(file, matrix), "npz": lambda: np.savez(file, **arrays)}.get(
        name[2:], lambda: savemat(file, arrays)
    )()
    with pytest.raises(ValueError, match="--sfreq"):
        read_recording(file)
    assert_allclose(1e6 * read_recording(file, sfreq=200).get_data(), DATA)


def test_what_lies_beside_a_matrix(tmp_path):
    labels = np.repeat([0, 1], 1000)
    inner = {"X": DATA.T, "y": labels, "fs": 200, "sites": np.array(NAMES, object)}
    savemat(tmp_path / "a.mat", {"data": inner})
    raw = read_recording(tmp_path / "a.mat")
    assert (raw.ch_names, raw.info["sfreq"]) == (NAMES, 200)
    assert count_markers(raw) == {"0": 1, "1": 1}
    np.savez(tmp_path / "a.npz", raw=DATA, clean=DATA, no=np.array([{}]))
    with pytest.raises(ValueError, match=r"several arrays.*'raw'.*'clean'"):
        read_recording(tmp_path / "a.npz", sfreq=200)


def test_a_matrix_named_y_with_its_times(tmp_path):
    times = np.delete(np.arange(2100), np.s_[900:1000]) / 200
    savemat(tmp_path / "a.mat", {"y": DATA.T, "trig": times // 4 == 1, "time": times})
    raw = read_recording(tmp_path / "a.mat")
    assert_allclose(1e6 * raw.get_data(), DATA)
    assert (raw.info["sfreq"], count_markers(raw)) == (200, {"1": 1})
    assert good_spans(raw) == [(0, 900), (900, 2000)]


def test_an_error_keeps_its_remedy(tmp_path, monkeypatch):
    def refuse(*args, **kwargs):
        raise RuntimeError(f"{'A module is needed. ' * 99}\n\n    pip install it")

    monkeypatch.setattr(mne.io, "read_raw", refuse)
    (tmp_path / "a.nedf").touch()
    with pytest.raises(ValueError, match=r"pip install it$"):
        read_recording(tmp_path / "a.nedf")


@pytest.fixture
def folders(tmp_path):
    for task in ("rest", "sums"):
        (tmp_path / task).mkdir()
        for name in ("README.txt", ".DS_Store", "plot.png"):
            (tmp_path / task / name).write_text("no recording")
        for number in (1, 2, 10):
            np.savetxt(tmp_path / task / f"{number}.csv", number * DATA.T, "%d", ",")
    return [(task, tmp_path / task) for task in ("rest", "sums")]


def test_a_folder_for_each_task(folders, tmp_path, caplog):
    windows = mt.make_windows(mt.io.read_recordings(folders, sfreq=200), 10)
    assert list(windows.metadata["task"]) == ["rest"] * 3 + ["sums"] * 3
    assert_allclose(1e6 * windows.get_data()[:3, 0, 0], DATA[0, 0] * np.r_[1, 2, 10])
    assert "order in which they were given is assumed" in caplog.text
    assert len({r.message for r in caplog.records if "read as µV" in r.message}) == 1
    with pytest.raises(ValueError, match=r"give them as: rest=.* sums="):
        read_recording(tmp_path)


def test_rates_that_differ_as_measures_do_are_one(tmp_path):
    for name, rate in zip("abc", (255.9, 256.1, 250), strict=True):
        raw = mne.io.RawArray(1e-6 * DATA, mne.create_info(NAMES, rate, "eeg"))
        raw.set_annotations(mne.Annotations(1900 / rate, 0, name))
        raw.save(tmp_path / f"{name}_raw.fif")
    a, b, c = sorted(tmp_path.glob("*.fif"))
    raw = mt.io.read_recordings([a, b])
    assert raw.info["sfreq"] == 256
    assert_allclose(256 * raw.annotations.onset[[0, -1]], [1900, 3900], atol=0.01)
    with pytest.raises(ValueError, match="rates differ"):
        mt.io.read_recordings([a, c])


def test_info_imports_only_what_its_file_needs(tmp_path):
    raw = mne.io.RawArray(1e-6 * DATA, mne.create_info(NAMES, 200, "eeg"))
    raw.set_annotations(mne.Annotations([1, 3, 5, 7], 0, list("abab")))
    raw.export(tmp_path / "a.edf")
    code = """import sys; from mne_mentaltask.cli import main; main(sys.argv[1:])
print({"matplotlib", "numba", "pandas", "scipy.signal", "sklearn"} & {*sys.modules})"""
    words = [sys.executable, "-c", code, "info", tmp_path / "a.edf"]
    out = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    assert out.endswith("--tasks a b --trial 0 2\nset()\n")
