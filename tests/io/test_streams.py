"""Recording from real LSL outlets in a second process."""

import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from uuid import uuid4

import mne
import numpy as np
import pytest
from senders import sending

from mne_mentaltask._utils._messages import collect_notes
from mne_mentaltask.io import LiveStream, read_recording, record_trials
from mne_mentaltask.trials import count_markers

QUICK = {"n_trials": 3, "duration": 0.5, "pause": 0.2}
PATIENCE = 60  # seconds, of which only a busy machine needs more than one


@pytest.fixture
def headset():
    with sending("headset") as sender:
        yield sender


def test_cues_are_balanced_and_aligned(headset, tmp_path):
    shown, first_reads = [], {}
    with LiveStream(headset[0], timeout=PATIENCE) as source:
        record_trials(
            source,
            ["rest", "sums"],
            tmp_path / "me_raw.fif",
            show=lambda text: shown.append((text, source.clock())),
            watch=lambda *_: first_reads.setdefault(len(shown), source.clock()),
            random_state=1,
            **QUICK,
        )
    assert "Cz is flat.\nPz is full of mains.\n2 of 4 channels" in shown[0][0]
    raw = mne.io.read_raw(tmp_path / "me_raw.fif")
    cues = shown[2::2]
    tasks = [text.split()[0] for text, _ in cues]
    assert list(raw.annotations.description) == tasks != ["rest", "sums"] * 3
    assert count_markers(raw) == {"rest": 3, "sums": 3}
    stamps = raw.get_data("Timestamp")[0, raw.time_as_index(raw.annotations.onset)]
    # On a busy machine, any time may pass between a cue and the next read.
    for number, stamp in enumerate(stamps):
        assert cues[number][1] - 0.03 < stamp < first_reads[2 * number + 3] + 0.03
    assert raw.get_data("C3").std() == pytest.approx(20e-6, rel=0.1)
    assert [file.name for file in tmp_path.iterdir()] == ["me_raw.fif"]


@pytest.mark.slow
def test_a_killed_process_loses_only_the_last_trial(headset, tmp_path):
    options = (
        f"--stream {headset[0]} --tasks a b --out me_raw.fif --duration 1 --pause 0"
    )
    command = [sys.executable, "-m", "mne_mentaltask", "record", *options.split()]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as process:
        next(line for line in process.stdout if b"(3 of" in line)
        process.kill()
    assert sum(count_markers(read_recording(tmp_path / "me_raw.fif")).values()) == 2


def test_a_stream_that_returns_is_found_again_after_a_gap(headset):
    name, first = headset
    with LiveStream(name, timeout=PATIENCE) as source, ExitStack() as stack:
        while not (chunks := source.read()):
            pass
        assert not chunks[0].after_gap
        first.kill()
        first.wait()
        with collect_notes() as notes:
            while not any("has stopped" in note for note in notes):
                source.read()
        stack.enter_context(sending("headset", name=name))
        until = source.clock() + PATIENCE
        while not (chunks := source.read()):
            assert source.clock() < until
        assert chunks[0].after_gap


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "n_eeg"), [("muse", 4), ("openbci", 8), ("unicorn", 8)]
)
def test_imitations_of_real_senders(kind, n_eeg, tmp_path):
    with (
        sending(kind, name=f"Ann's {uuid4().hex}") as (name, _),
        LiveStream(name, timeout=PATIENCE) as it,
    ):
        record_trials(it, ["a", "b"], tmp_path / "me_raw.fif", show=len, **QUICK)
    raw = read_recording(tmp_path / "me_raw.fif")
    assert count_markers(raw) == {"a": 3, "b": 3}
    assert np.diff(raw.annotations.onset).min() > 0.6
    assert raw.get_data("eeg").std(axis=1) == pytest.approx([21e-6] * n_eeg, rel=0.15)


def test_two_streams_that_are_alike_in_all_are_refused():
    from mne_lsl.lsl import StreamInfo, StreamOutlet

    name = uuid4().hex
    _twins = [
        StreamOutlet(StreamInfo(name, "EEG", 8, 250, "float32", "openbcigui"))
        for _ in range(2)
    ]
    with pytest.raises(ValueError, match="nothing tells them apart"):
        LiveStream(name, timeout=2)


def test_errors_come_before_any_search(command, monkeypatch):
    record = "record", "--tasks", "a", "b", "--out", "me_raw.fif", "--stream", "it"
    monkeypatch.setitem(sys.modules, "mne_lsl", None)
    assert "mne-mentaltask[live]" in command(*record)[2]
    Path("me_raw.fif").write_text("precious")
    assert "never overwritten" in command(*record)[2]
    assert Path("me_raw.fif").read_text() == "precious"
