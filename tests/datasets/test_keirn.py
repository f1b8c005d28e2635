import codecs
import gzip

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose
from writers import keirn_text, write_keirn_mat

import mne_mentaltask as mt
from mne_mentaltask._utils import _files
from mne_mentaltask.datasets import _keirn, fetch_keirn, read_keirn

TASKS = ["baseline", "multiplication", "letter-composing", "rotation", "counting"]
COUNTS = {1: 10, 2: 5, 3: 10, 4: 10, 5: 15, 6: 10, 7: 5}
KNOWN = [
    (1, "baseline", 1, 0, 0, 1.345),
    (1, "baseline", 1, 5, 0, 3.006),
    (2, "counting", 3, 0, 0, -20.507),
    (3, "multiplication", 2, 0, 0, 11.169),
    (7, "counting", 5, 0, 0, -6.204),
    (7, "counting", 5, 5, 0, -1.482),
    (7, "counting", 5, 5, -1, 13.341),
]


@pytest.fixture(scope="module")
def everything(real_data):
    """All 325 trials: the real one, turned by another amount each time."""
    real = np.loadtxt(real_data / "keirn" / "subject1_baseline_trial1.txt")
    keys = [
        (s, task, n + 1)
        for s, count in COUNTS.items()
        for n in range(count)
        for task in TASKS
    ]
    trials = {key: np.roll(real, index, axis=1) for index, key in enumerate(keys)}
    trials[4, "letter-composing", 10][:6] = np.nan
    for *key, channel, sample, value in KNOWN[2:]:
        trials[tuple(key)][channel, sample] = value
    return trials


@pytest.fixture(scope="module")
def full_mat(everything, tmp_path_factory):
    return write_keirn_mat(tmp_path_factory.mktemp("keirn") / "eegdata.mat", everything)


@pytest.fixture
def few():
    data = np.random.default_rng(0).normal(0, 9, (3, 7, 2500)).round(3)
    keys = [(1, "rotation", 6), (2, "baseline", 1), (1, "counting", 2)]
    return dict(zip(keys, data, strict=True))


def check_complete(load):
    for subject, count in COUNTS.items():
        epochs = load(subject)
        assert len(epochs) == 5 * count - (subject == 4)
        assert sorted(epochs.event_id) == sorted(TASKS)
        assert epochs.metadata["trial"].is_unique
        assert epochs.metadata["session"].max() == count // 5
        for owner, task, number, channel, sample, value in KNOWN:
            if owner == subject:
                data = epochs[
                    f"task == '{task}' and trial_number == {number}"
                ].get_data()
                assert data[0, channel, sample] == pytest.approx(value * 1e-6, abs=1e-9)


def test_full_size_mat(full_mat, everything, capsys):
    check_complete(lambda subject: read_keirn(full_mat, subject, return_epochs=True))
    assert "subject 4, letter-composing, trial 10" in capsys.readouterr().out
    raw = read_keirn(full_mat)
    expected = np.hstack([data for key, data in everything.items() if key[0] == 1])
    assert_allclose(raw.get_data() * 1e6, expected, atol=1e-4)
    assert raw.ch_names == ["C3", "C4", "P3", "P4", "O1", "O2", "EOG"]
    assert raw.get_channel_types() == ["eeg"] * 6 + ["eog"]
    keys = ("sfreq", "highpass", "lowpass", "line_freq")
    assert [raw.info[key] for key in keys] == [250, 0.1, 100, 60]
    assert raw.info["chs"][0]["loc"][0] < 0 < raw.info["chs"][1]["loc"][0]
    assert mt.data_origin(raw) == "real data"
    assert set(mt.make_windows(raw, 0.5).metadata.groupby("trial").size()) == {20}


def test_filters_stop_at_joins(few, tmp_path):
    raw = read_keirn(write_keirn_mat(tmp_path / "a.mat", few))
    alone = mne.filter.filter_data(few[1, "rotation", 6][:6] * 1e-6, 250, 1, 40)
    assert_allclose(raw.filter(1, 40).get_data("eeg")[:, :2500], alone, atol=1e-11)


@pytest.mark.network
def test_the_published_file():
    check_complete(lambda subject: fetch_keirn(subject, return_epochs=True))


@pytest.mark.network
def test_the_publishers_text_file(monkeypatch):
    monkeypatch.setattr(_keirn, "_MAT_URLS", ())
    check_complete(lambda subject: fetch_keirn(subject, return_epochs=True))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("mark", [b"", codecs.BOM_UTF8])
@pytest.mark.parametrize("description", ["", "Data of subject 1 to 7, by trial\n"])
def test_text_forms(few, tmp_path, pack, newline, mark, description):
    text = (description + keirn_text(few)).replace("\n", newline)
    (tmp_path / "data").write_bytes(pack(mark + text.encode()))
    epochs = read_keirn(tmp_path / "data", return_epochs=True)
    assert_allclose(
        epochs.get_data() * 1e6, [few[1, "rotation", 6], few[1, "counting", 2]]
    )
    assert epochs.metadata["session"].tolist() == [2, 1]


def test_a_mat_with_one_trial(few, tmp_path):
    file = write_keirn_mat(
        tmp_path / "a.mat", {(2, "baseline", 1): few[2, "baseline", 1]}
    )
    assert read_keirn(file, 2).n_times == 2500


@pytest.mark.slow
def test_the_text_form_is_the_last_source(everything, server, monkeypatch):
    monkeypatch.setattr(_keirn, "_MAT_URLS", [f"{server.url}/gone"])
    monkeypatch.setattr(
        _keirn, "_TEXT_URLS", [f"{server.url}/part", f"{server.url}/all"]
    )
    part = {key: data for key, data in everything.items() if key[0] == 7}
    for path, trials in {"/part": part, "/all": everything}.items():
        server.replies[path] = gzip.compress(keirn_text(trials).encode(), 1)
    assert len(fetch_keirn(4, return_epochs=True)) == 49
    assert server.requests == ["/gone", "/part", "/all"]


def test_the_hash_is_gits(tmp_path, monkeypatch):
    (tmp_path / "a").write_bytes(b"hello\n")
    assert not _keirn._has_blob_id(tmp_path / "a")
    monkeypatch.setattr(
        _keirn, "_MAT_BLOB_ID", "ce013625030ba8dba906f756967f9e9ca394464a"
    )
    assert _keirn._has_blob_id(tmp_path / "a")


@pytest.mark.parametrize("form", ["mat", "plain mat", "text", "gzip"])
@pytest.mark.parametrize("kept", [0.3, 0.95])
def test_truncated(few, tmp_path, form, kept):
    file = write_keirn_mat(tmp_path / "data.mat", few, compress=form == "mat")
    text = keirn_text(few).encode()
    content = {"text": text, "gzip": gzip.compress(text)}.get(form, file.read_bytes())
    file.write_bytes(content[: int(kept * len(content))])
    with pytest.raises(ValueError, match="truncated or damaged"):
        read_keirn(file)


def test_unpacking_is_limited(few, tmp_path, monkeypatch):
    monkeypatch.setattr(_files, "_MAX_UNPACKED", 2**16)
    mat = write_keirn_mat(
        tmp_path / "a.mat", {key: 0 * data for key, data in few.items()}
    )
    (tmp_path / "a.gz").write_bytes(gzip.compress(bytes(2**20)))
    for file in (mat, tmp_path / "a.gz"):
        assert file.stat().st_size < 2**16
        with pytest.raises(ValueError, match="unpacks to over"):
            read_keirn(file)


def test_other_errors(few, tmp_path):
    with pytest.raises(ValueError, match=r"no subject 5\. Choose from 1, 2\."):
        read_keirn(write_keirn_mat(tmp_path / "a.mat", few), 5)
    with pytest.raises(ValueError, match="1, 2, 3, 4, 5, 6, 7, got 8"):
        fetch_keirn(8)
    with pytest.raises(FileNotFoundError, match="no file"):
        read_keirn(tmp_path / "none.mat")
    (tmp_path / "page").write_text("<html>Not found</html>")
    with pytest.raises(ValueError, match="does not hold the Purdue"):
        read_keirn(tmp_path / "page")
    (tmp_path / "twice").write_text(2 * keirn_text(few))
    with pytest.raises(ValueError, match="appears twice"):
        read_keirn(tmp_path / "twice")
