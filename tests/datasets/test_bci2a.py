import shutil
import warnings

import mne
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from recordings import bci2a_excerpt
from scipy.io import loadmat, savemat
from writers import GDF_STEP, write_bci2a_gdf, write_bci2a_mat

import mne_mentaltask as mt
from mne_mentaltask.datasets import _bci2a, fetch_bci2a, read_bci2a

TASKS = np.array(["left_hand", "right_hand", "feet", "tongue"])


@pytest.fixture(scope="module")
def events(real_data):
    return pd.read_csv(real_data / "bci2a" / "A01T_events.csv")


@pytest.fixture(scope="module")
def full_runs(real_data, events):
    """A01T's real events and run lengths, over the real excerpt repeated."""
    excerpt = bci2a_excerpt(real_data).to_numpy()
    excerpt = np.rint(excerpt / GDF_STEP[:, None]) * GDF_STEP[:, None]
    excerpt[:22, 1000] = -100  # the amplifier's limit is signal, not a gap
    signal = np.tile(excerpt, 7)
    at = {code: rows["position"].to_numpy() for code, rows in events.groupby("code")}
    classes = events["code"][events["code"].between(769, 772)].to_numpy() - 768
    runs = [(signal[:, :length], [], [], []) for length in (29683, 20172, 41463)]
    for run, trials in enumerate(np.split(np.arange(288), 6)):
        starts = at[768][trials]
        flags = np.isin(starts, at[1023])
        runs.append(
            (
                signal[:, run : run + 96735],
                starts - starts[0] + 251,
                classes[trials],
                flags,
            )
        )
    return runs


@pytest.fixture(scope="module")
def full(full_runs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bci2a")
    write_bci2a_mat(folder / "A01T.mat", full_runs)
    write_bci2a_gdf(folder / "A01T.gdf", full_runs)
    return folder


@pytest.fixture
def short_runs():
    """Two trials after a single calibration run, which is how A04T starts."""
    data = np.random.default_rng(0).integers(-300, 300, (25, 4500)) * GDF_STEP[:, None]
    return [(data[:, :600], [], [], []), (data, [251, 2300], [4, 1], [0, 1])]


def test_mne_reads_the_written_gdf_as_it_does_the_real_one(full, events, real_data):
    with pytest.warns(RuntimeWarning, match="not unique"):
        raw = mne.io.read_raw_gdf(full / "A01T.gdf")
    real = mne.io.read_raw_fif(real_data / "bci2a" / "A01T_first15s_raw.fif")
    assert set(real.ch_names) <= set(raw.ch_names)
    found = zip(
        np.rint(raw.annotations.onset * 250) + 1,
        raw.annotations.description,
        strict=True,
    )
    found = sorted((int(at), int(code)) for at, code in found if code != "32766")
    assert found == sorted(events.itertuples(index=False, name=None))
    assert_allclose(raw.get_data(start=29683, stop=29783)[:22], -1600e-6)


def test_moabb_reads_the_written_mat_as_we_do(full):
    ours = read_bci2a(full / "A01T.mat", return_epochs=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # MOABB's own deprecations
        # Its converter has no public entry that takes a file.
        from moabb.datasets.bnci.base import _convert_mi

        runs, _ = _convert_mi(
            str(full / "A01T.mat"), list(ours.ch_names), ours.get_channel_types()
        )
    assert len(runs) == 6
    for number, run in enumerate(runs, 1):
        starts, _, classes = mne.find_events(run).T
        theirs = [run.get_data(ours.ch_names, start, start + 1875) for start in starts]
        assert_allclose(ours[f"run == {number}"].get_data(), theirs)
        assert (
            ours[f"run == {number}"].metadata["task"].tolist()
            == TASKS[classes - 1].tolist()
        )


@pytest.mark.parametrize("calibration", [False, True])
def test_mat_and_gdf_agree(full, real_data, calibration):
    mat, gdf = (
        read_bci2a(full / f"A01T.{kind}", calibration=calibration)
        for kind in ("mat", "gdf")
    )
    assert_allclose(gdf.get_data(), mat.get_data(), atol=1e-12)
    assert gdf.n_times == 6 * 96735 + calibration * 91318
    assert gdf.annotations == mat.annotations
    assert list(gdf.annotations.extras) == list(mat.annotations.extras)
    assert (
        mat.annotations.onset[mat.annotations.duration > 0][0]
        == (750 + calibration * 91318) / 250
    )
    names = [name.strip("'") for name in bci2a_excerpt(real_data).index[:22]]
    for raw in (mat, gdf):
        assert raw.ch_names == [*names, "EOG-left", "EOG-central", "EOG-right"]
        assert raw.get_channel_types() == ["eeg"] * 22 + ["eog"] * 3
        assert [raw.info[key] for key in ("highpass", "lowpass", "line_freq")] == [
            0.5,
            100,
            50,
        ]
    assert len(mne.Epochs(gdf).drop_bad()) == 288
    assert len(mt.make_windows(gdf, 2)) == 2 * 288


def test_trial_epochs(full, real_data):
    labels = real_data / "bci2a" / "true_labels" / "A01T.mat"
    epochs = read_bci2a(full / "A01T.gdf", labels=labels, return_epochs=True)
    assert epochs.get_data().shape == (288, 25, 1875)
    assert (epochs.tmin, epochs.baseline) == (-2, None)
    assert epochs.metadata["artifact"].dtype == bool
    assert len(epochs["not artifact"]) == 273
    assert_array_equal(
        epochs.metadata["task"], TASKS[loadmat(labels)["classlabel"][:, 0] - 1]
    )


def test_evaluation_gdf_takes_the_official_labels(full_runs, real_data, tmp_path):
    file = write_bci2a_gdf(tmp_path / "A03E.gdf", full_runs, hide_classes=True)
    labels = real_data / "bci2a" / "true_labels" / "A03E.mat"
    metadata = read_bci2a(file, labels=labels, return_epochs=True).metadata
    assert_array_equal(metadata["task"], TASKS[loadmat(labels)["classlabel"][:, 0] - 1])
    assert set(metadata["session"]) == {"test"}
    with pytest.raises(ValueError, match="label file of another recording"):
        read_bci2a(file, labels=labels.with_name("A04E.mat"))
    with pytest.raises(ValueError, match="is a label file, not a recording"):
        read_bci2a(labels)


def test_hashes_are_those_of_the_registry(real_data):
    lines = (real_data / "bci2a" / "registry.txt").read_text().splitlines()
    assert (
        dict(line.split(" sha256:") for line in lines if line[0] == "A")
        == _bci2a._SHA256
    )


@pytest.mark.network
@pytest.mark.parametrize("subject", range(1, 10))
def test_the_published_files(subject):
    kept_on_test_day = [281, 283, 273, 228, 276, 215, 277, 271, 264][subject - 1]
    for session in ("train", "test"):
        raw = fetch_bci2a(subject, session)
        metadata = mt.make_windows(raw, 4).metadata
        assert raw.n_times == 6 * 96735
        assert metadata["onset"][0] == 3
        assert metadata["task"].value_counts().tolist() == [72] * 4
        if (subject, session) == (1, "train"):
            assert metadata["artifact"].sum() == 15
    assert (~metadata["artifact"]).sum() == kept_on_test_day


@pytest.mark.parametrize(
    ("write", "name"), [(write_bci2a_mat, "A04T.mat"), (write_bci2a_gdf, "A04T.gdf")]
)
def test_short_calibration_and_truncation(short_runs, tmp_path, write, name):
    file = write(tmp_path / name, short_runs)
    epochs = read_bci2a(file, return_epochs=True)
    assert_allclose(
        epochs.get_data()[0] * 1e6, short_runs[1][0][:, 250:2125], atol=1e-9
    )
    assert epochs.metadata[["task", "run", "artifact"]].to_numpy().tolist() == [
        ["tongue", 1, False],
        ["left_hand", 1, True],
    ]
    content = file.read_bytes()
    for length in (100, 3000, len(content) // 2, len(content) - 60, len(content) - 10):
        file.write_bytes(content[:length])
        with pytest.raises(ValueError, match="truncated or damaged"):
            read_bci2a(file)


def test_label_errors(short_runs, tmp_path):
    file = write_bci2a_gdf(tmp_path / "day2.gdf", short_runs, hide_classes=True)
    with pytest.raises(ValueError, match="Pass labels="):
        read_bci2a(file, return_epochs=True)
    with pytest.warns(RuntimeWarning, match="named 'unknown'"):
        assert list(read_bci2a(file).annotations.description) == ["unknown"] * 2
    assert list(read_bci2a(file, labels=[3, 2]).annotations.description) == [
        "feet",
        "right_hand",
    ]
    mat = write_bci2a_mat(tmp_path / "day1.mat", short_runs)
    for recording, labels, match in [
        (file, [1, 2, 3], "3 labels for the 2 trials"),
        (file, [0, 1], "numbers 1 to 4"),
        (file, mat, "a recording, not a label file"),
        (file, file, "a recording, not a label file"),
        (mat, [1, 1], "contradict"),
    ]:
        with pytest.raises(ValueError, match=match):
            read_bci2a(recording, labels=labels)


def test_other_files_and_subjects(tmp_path, real_data):
    savemat(tmp_path / "other.mat", {"data": np.ones(3)})
    gdf = shutil.copy(real_data / "motor_imagery" / "sample.gdf", tmp_path)
    for file in (tmp_path / "other.mat", gdf, real_data / "bci2a" / "registry.txt"):
        with pytest.raises(ValueError, match="not a recording of data set 2a"):
            read_bci2a(file)
    with pytest.raises(ValueError, match="1, 2, 3, 4, 5, 6, 7, 8, 9, got 10"):
        fetch_bci2a(10)
    with pytest.raises(ValueError, match="'train', 'test', got 'E'"):
        fetch_bci2a(1, "E")
