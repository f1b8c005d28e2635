"""XDF files with more than EEG and one stream of markers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from stamps import Link
from xdf_files import stream, write_xdf

import mne_mentaltask as mt
from mne_mentaltask.trials import count_markers

RNG = np.random.default_rng(0)
TIMES, CUES = 100 + np.arange(5000) / 250, 101 + 3 * np.arange(6)
DATA = RNG.normal(0, 20, (5000, 4))
EEG = stream("amp", "EEG", 250, TIMES, DATA)
SIDES = ["left", "left", "right", "left", "right", "left"]
CODES = [1, 1, 2, 1, 2, 1]
POWERS = RNG.exponential(50 / np.arange(1, 61), (5000, 60))
OTHERS = {
    "spectra typed as EEG": stream("obci_eeg2", "EEG", 250, TIMES, POWERS),
    "band powers typed as EEG": stream("obci_eeg3", "EEG", 250, TIMES, POWERS[:, ::12]),
    "sound": stream("in", "", 8000, 100 + np.arange(9999) / 8e3, RNG.random((9999, 2))),
    "gaze": stream("tracker", "Gaze", 0, TIMES[::8], RNG.random((625, 2))),
    "untyped positions": stream("x", "", 0, TIMES[::50], RNG.random((100, 2))),
    "motion": stream("head", "Mocap", 250, TIMES, RNG.normal(0, 9, (5000, 9))),
    "quality": stream("Emotiv-Contact-Quality", "", 0, CUES, [[4, 3]] * 6),
}


@pytest.fixture
def read(tmp_path):
    def read(*streams, **options):
        return mt.io.read_recording(write_xdf(tmp_path / "a.xdf", *streams), **options)

    return read


@pytest.mark.parametrize("name", OTHERS)
def test_other_streams_are_neither_eeg_nor_markers(read, name):
    raw = read(OTHERS[name], EEG)
    assert_allclose(1e6 * raw.get_data(), DATA.T)
    assert not count_markers(raw)
    with pytest.raises(ValueError, match=r"no samples of EEG.*--xdf-stream"):
        read(OTHERS[name])


def test_a_stream_can_be_named(read, caplog):
    other = stream("second", "EEG", 250, TIMES, DATA[:, :2] + 5)
    assert len(read(EEG, other).ch_names) == 4
    assert "left out 2: 'second'" in caplog.text
    assert len(read(EEG, other, stream="second").ch_names) == 2
    assert len(read(EEG, other, stream=2).ch_names) == 2
    with pytest.raises(ValueError, match=r"no stream 'third'.*'amp'"):
        read(EEG, other, stream="third")


LINE = np.zeros((5000, 1))
LINE[250 + 750 * np.arange(6), 0] = CODES
EMOTIV = np.c_[1.7e9 + CUES, CODES, 1.7e9 + CUES]


@pytest.mark.parametrize(
    ("markers", "names"),
    [
        (stream("m", "Markers", 250, CUES, [[side] for side in SIDES]), SIDES),
        (stream("m", "Markers", 100, CUES, np.c_[CODES]), CODES),
        (stream("m", "", 0, CUES, np.c_[CODES]), CODES),
        (stream("m", "Markers", 0, CUES, EMOTIV), CODES),
        (stream("m", "Markers", 0, CUES, [["cue", side] for side in SIDES]), SIDES),
        (stream("m", "Trigger", 250, TIMES, LINE), CODES),
        (
            stream("m", "annotations", 0, CUES, -np.eye(3)[CODES, 1:], ["1", "2"]),
            CODES,
        ),
    ],
    ids=range(7),
)
def test_streams_of_markers(read, markers, names):
    marks = read(EEG, markers).annotations
    assert list(marks.description) == list(map(str, names))
    assert_allclose(marks.onset, CUES - 100)


def test_streams_that_share_codes_stay_apart_unless_they_are_copies(read):
    screen = stream("Screen", "Markers", 0, CUES, np.c_[CODES])
    keys = stream("Keys", "Markers", 0, CUES + 1, [[1]] * 6)
    assert count_markers(read(EEG, screen, keys)) == {
        "2": 2,
        "Keys/1": 6,
        "Screen/1": 4,
    }
    assert count_markers(read(EEG, screen, screen)) == {"1": 4, "2": 2}


def test_cues_find_their_samples_through_jitter_a_stall_and_a_loss(read):
    link = Link(250.2, 10, 0.05, spacing=0, stall=0.5)
    stamps, numbers, _ = link.stamp(40, np.random.default_rng(0), [(20, 50)])
    cued = np.array([1300, 1900, 4000, 7000, 9000])
    cues = stream("m", "Markers", 0, 1.7e9 + (cued + 1) / 250.2, [["a"]] * 5)
    data = RNG.normal(0, 20, (len(stamps), 2))
    marks = read(stream("amp", "EEG", 250, stamps, data), cues).annotations
    found = np.rint(marks.onset[marks.description == "a"] * 250).astype(int)
    assert_allclose(numbers[found], cued, atol=1)
    assert list(marks.description).count("EDGE boundary") == 1
