"""The exports of headsets: real files, and random recordings in each layout."""

import gzip
import json
import zipfile

import exports
import numpy as np
import pytest
from exports import Truth
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from mne_mentaltask.io import read_recording
from mne_mentaltask.trials import count_markers

FILES = [
    *("openbci_old.txt", "openbci_new.txt", "brainflow.csv", "muse_lsl.csv"),
    *("mind_monitor.csv", "unicorn.csv", "neurosity.csv", "emotivpro.csv"),
    *("emotiv.edf", "table.csv", "recorder.xdf"),
]
# The writer, the channels and the rate, and whether the layout has markers.
LAYOUTS = [
    *((exports.openbci, n, r, True) for n, r in ((4, 200), (8, 250), (16, 125))),
    *((exports.old_openbci, n, r, False) for n, r in ((4, 200), (8, 250), (16, 125))),
    *((exports.brainflow, n, r, True) for n, r in ((4, 200), (8, 250), (16, 125))),
    (exports.muse_lsl, 4, 256, True),
    (exports.mind_monitor, 4, 256, False),
    (exports.unicorn, 8, 250, False),
    (exports.neurosity, 8, 256, False),
    *((exports.emotivpro, 5, rate, True) for rate in (128, 256)),
    *((exports.plain_table, n, r, True) for n, r in ((1, 512), (19, 173))),
    (exports.xdf, 6, 500, True),
]
each_layout = pytest.mark.parametrize(
    "layout", LAYOUTS, ids=lambda each: f"{each[0].__name__}-{each[1]}-{each[2]}"
)


def write(folder, content):
    file = folder / ("export.xdf" if isinstance(content, bytes) else "export.csv")
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return file


def joins(raw):
    marks = raw.annotations
    at = marks.onset[marks.description == "EDGE boundary"]
    return np.rint(at * raw.info["sfreq"]).tolist()


@pytest.mark.parametrize("name", FILES)
def test_real_exports(real_data, name):
    expected = json.loads((real_data / "headsets" / "expected.json").read_text())[name]
    raw = read_recording(real_data / "headsets" / name)
    eeg = raw.copy().pick("eeg")
    assert (raw.info["sfreq"], raw.n_times) == (
        expected["sfreq"],
        expected["n_samples"],
    )
    assert expected["eeg"] in (eeg.ch_names, len(eeg.ch_names))
    size = 1e6 * eeg.get_data()[0].std()
    assert size == pytest.approx(expected["first_channel_sd_uV"], abs=0.1)
    assert count_markers(raw) == expected["markers"]
    assert raw.info["bads"] == (eeg.ch_names[-2:] if "old" in name else [])
    assert len(joins(raw)) == (name in ("openbci_new.txt", "muse_lsl.csv"))


def test_real_cues_from_another_clock(real_data):
    raw = read_recording(real_data / "headsets" / "recorder.xdf")
    assert raw.annotations.onset[0] == pytest.approx(4.2, abs=0.01)
    assert np.isfinite(raw.get_montage().get_positions()["ch_pos"]["C3"]).all()


@each_layout
@settings(max_examples=4)
@given(seed=st.integers(0, 2**16), lost=st.sampled_from([0, 300, 700]))
def test_random_recordings_come_back(tmp_path_factory, layout, seed, lost):
    writer, n_channels, sfreq, has_markers = layout
    truth = Truth.random(seed, n_channels, sfreq, lost)
    raw = read_recording(write(tmp_path_factory.mktemp("export"), writer(truth)))
    assert raw.info["sfreq"] == sfreq
    assert_allclose(1e6 * raw.get_data("eeg"), truth.data, atol=1e-6)
    assert joins(raw) == [1000] * bool(lost)
    if has_markers:
        cues = [mark for mark in raw.annotations if mark["description"] in "12"]
        at = [round(mark["onset"] * sfreq) for mark in cues]
        assert_array_equal(at, np.flatnonzero(truth.markers))
        assert_array_equal([int(m["description"]) for m in cues], truth.markers[at])


@each_layout
@settings(max_examples=6)
@given(seed=st.integers(0, 2**16), fault=st.sampled_from(["cut", "noise", "hole"]))
def test_damage_gives_a_recording_or_one_line(tmp_path_factory, layout, seed, fault):
    writer, n_channels, sfreq, _ = layout
    file = write(
        tmp_path_factory.mktemp("x"), writer(Truth.random(0, n_channels, sfreq))
    )
    rng, content = np.random.default_rng(seed), file.read_bytes()
    at = int(len(content) * rng.random() ** 4)
    rest = {
        "cut": b"",
        "noise": rng.bytes(20) + content[at:],
        "hole": content[at + 99 :],
    }
    file.write_bytes(content[:at] + rest[fault])
    try:
        outcome = read_recording(file).get_channel_types()
    except ValueError as error:
        outcome = str(error)
    if isinstance(outcome, str):
        assert file.name in outcome
        assert outcome.isprintable()
    else:
        assert "eeg" in outcome


@pytest.mark.parametrize("ending", [".csv.gz", ".zip"])
def test_packed(tmp_path, ending):
    truth, file = Truth.random(0, 4, 256), tmp_path / f"muse{ending}"
    if ending == ".zip":
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("muse.csv", exports.mind_monitor(truth))
            archive.writestr("__MACOSX/._muse.csv", "what Finder adds")
    else:
        file.write_bytes(gzip.compress(exports.mind_monitor(truth).encode()))
    assert_allclose(1e6 * read_recording(file).get_data("eeg"), truth.data)
    file.write_bytes(file.read_bytes()[:-999])
    with pytest.raises(ValueError, match="truncated or damaged"):
        read_recording(file)


def test_limits_on_size(tmp_path):
    bomb, huge = tmp_path / "bomb.csv.gz", tmp_path / "huge.csv"
    bomb.write_bytes(gzip.compress(b"1,2\n" * 2**25, 9))
    with pytest.raises(ValueError, match="over 200 times its size"):
        read_recording(bomb)
    with huge.open("wb") as stream:
        stream.truncate(2**31 + 1)
    with pytest.raises(ValueError, match="over 2 GiB"):
        read_recording(huge)


def test_a_header_in_another_case(tmp_path):
    raw = read_recording(
        write(tmp_path, exports.muse_lsl(Truth.random(0, 4, 256)).lower())
    )
    assert raw.ch_names == ["tp9", "af7", "af8", "tp10"]
