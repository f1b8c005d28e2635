import mne
import pytest
from numpy.testing import assert_array_equal

import mne_mentaltask as mt
from mne_mentaltask.datasets import _eegbci, fetch_eegbci

RUN = "MNE-eegbci-data/files/eegmmidb/1.0.0/S007/S007R08.edf"


def test_equals_mnes_reading(real_data):
    raw = fetch_eegbci(7, path=real_data)
    plain = mne.io.read_raw_edf(real_data / RUN)
    assert_array_equal(raw.get_data(start=20_000, stop=40_000), plain.get_data())
    trials = mt.make_windows(raw, 4).metadata
    assert trials.groupby("run").size().to_dict() == {4: 30, 8: 30, 12: 30}
    names = {"T0": "rest", "T1": "left_hand", "T2": "right_hand"}
    assert list(trials["task"][30:60]) == [
        names[d] for d in plain.annotations.description
    ]
    assert len(raw.get_montage().ch_names) == 64
    assert len(mne.Epochs(raw, tmin=0, baseline=None, preload=True)) == 90


def test_a_verified_download_fills_mnes_cache(real_data, server, monkeypatch, tmp_path):
    monkeypatch.setattr(_eegbci, "_MIRRORS", [f"{server.url}/"])
    content = (real_data / RUN).read_bytes()
    server.replies["/S007/S007R08.edf"] = [content[:-1] + b"!", content]
    with pytest.raises(FileNotFoundError, match="Allow its download"):
        fetch_eegbci(7, 8, download=False)
    with pytest.raises(OSError, match="not the published file"):
        fetch_eegbci(7, 8)
    fetch_eegbci(7, 8)
    assert (tmp_path / "cache" / RUN).read_bytes() == content


@pytest.mark.parametrize("arguments", [(0,), (110,), (1, []), (1, [4, 4]), (1, 15)])
def test_bad_arguments(arguments):
    with pytest.raises(ValueError, match=r"subject|runs"):
        fetch_eegbci(*arguments)
