"""Train and decode, from files and from mne-lsl's player."""

import json
import re
import sys
from pathlib import Path

import mne
import numpy as np
import pytest
from senders import sending

import mne_mentaltask as mt
from mne_mentaltask.cli._decisions import Display
from mne_mentaltask.decoding import (
    Decision,
    StreamDecoder,
    decode_recording,
    decode_stream,
    read_decoder,
    score_decisions,
)
from mne_mentaltask.io import LiveStream


@pytest.fixture
def saved(command, raw):
    windows = mt.make_windows(raw, 1)
    mt.decoding.TaskDecoder().fit(windows, windows.metadata["task"]).save("me.npz")
    raw.crop(0, 20).save("later_raw.fif")


@pytest.mark.slow
def test_train_on_two_real_runs_and_decode_a_third(command, real_data):
    for name, runs in (("first", (4, 8)), ("later", 12)):
        mt.datasets.fetch_eegbci(7, runs, path=real_data).save(f"{name}_raw.fif")
    tasks = "--tasks", "left_hand", "right_hand"
    status, out, err = command("train", "first_raw.fif", *tasks, "--out", "me.npz")
    assert (status, out.split()[1], "Warning" in err) == (0, "decodable.", False)
    assert read_decoder("me.npz").score_["verdict"] == "decodable"
    out = command("decode", "me.npz", "later_raw.fif")[1]
    assert int(re.search(r"Score: (\d+) of 15 trials", out)[1]) >= 12


def test_train_warns_and_does_not_overwrite(command, raw):
    raw.crop(20, 39.9).save("two_raw.fif")
    status, _, err = command("train", "two_raw.fif", "--out", "me.npz")
    assert (status, "Do not trust this decoder" in " ".join(err.split())) == (0, True)
    before = Path("me.npz").read_bytes()
    assert "--overwrite" in command("train", "two_raw.fif", "--out", "me.npz")[2]
    assert Path("me.npz").read_bytes() == before


def test_train_suggests_settings_that_decode_reports_on(command):
    raw = mt.simulation.simulate_keirn(n_trials=5, blinks=False)  # task after task
    raw.pick(["C3", "P4", "O1"]).save("me_raw.fif")
    rest = "--rest", "baseline"
    status, out, _ = command("train", "me_raw.fif", *rest, "--out", "me.npz")
    assert (status, "no rest" in out, "on held-out data: in 20" in out) == (
        0,
        False,
        True,
    )
    settings = re.search(r"Suggested for decode: (.*)", out)[1].split()
    assert settings[::2] == ["--dwell", "--min-confidence", "--rest"]
    raw.crop(30, 109).save("part_raw.fif")
    _, out, err = command("decode", "me.npz", "part_raw.fif", *settings, "--json")
    commands = {json.loads(line)["command"] for line in out.splitlines()}
    assert "baseline" not in commands
    assert len(commands) > 2
    assert re.search(r"in 6 trials.*right in.*delay.*false", " ".join(err.split()))
    _, out, err = command("decode", "me.npz", "part_raw.fif", "--dwell", 1)
    assert ("COMMAND baseline" in out, "knows no rest" in err) == (True, True)


def test_a_loose_electrode_is_named_once(command, saved, raw):
    noise = np.random.default_rng(0).normal(0, 300e-6, raw.n_times)
    raw.apply_function(lambda x: x + noise, "P3").save("loose_raw.fif")
    _, out, err = command("decode", "me.npz", "loose_raw.fif", "--json")
    assert err.count("P3 is far noisier than in training") == 1
    assert json.loads(out.splitlines()[0])["bad_channels"] == {"P3": "noisy"}


def test_notes_and_commands_stay_above_the_bars(capsys):
    display, chances = Display(sys.stdout, False, in_place=True), {"a": 1, "b": 0}
    display.show(Decision(1, "a", chances))
    display.show(Decision(2, "a", chances, command="a"))
    display.write("A note\n")
    display.show(Decision(3, "a", chances))
    out, err = capsys.readouterr()
    first, second, third = out.split("\x1b[3F")
    assert [part.count("\n") for part in (first, second, third)] == [3, 4, 3]
    assert "COMMAND a" in second.splitlines()[0]
    assert (third[:3], err) == ("\x1b[J", "A note\n")


def test_a_prior_is_made_and_used_on_a_stranger_only(command):
    tasks = "simulated", "--tasks", "baseline", "rotation", "--window", 2
    out = command("train", *tasks, "--subject", "1-3", "--as-prior", "--out", "p.npz")[
        1
    ]
    assert "3 people and 6 channels" in out
    using = "train", *tasks, "--prior", "p.npz", "--out", "me.npz", "--subject"
    status, out, err = command(*using, 2)
    assert (status, out, "in the prior, as '2'" in err) == (1, "", True)
    assert not Path("me.npz").exists()
    out = command(*using, 7)[1]
    assert re.search(r"\nTaskDecoder .*%.*\nTaskDecoder\+prior .*%", out)
    assert "prior" in read_decoder("me.npz").band_weights_


def test_channels_go_by_name_and_the_unit_is_converted(command, saved, raw):
    raw.reorder_channels(raw.ch_names[::-1]).rename_channels(lambda n: f"EEG {n}")
    raw.apply_function(lambda x: 1e6 * x, "all").save("other_raw.fif")
    plain, other = (
        list(
            map(json.loads, command("decode", "me.npz", file, "--json")[1].splitlines())
        )
        for file in ("later_raw.fif", "other_raw.fif")
    )
    assert [line["time"] for line in plain[:2]] == [1, 1.248]
    for one, two in zip(plain, other, strict=True):
        assert one["task"] == two["task"]
        assert one["probabilities"] == pytest.approx(two["probabilities"], abs=1e-4)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("me.npz slow_raw.fif", "Record at 250 Hz, or resample"),
        ("me.npz fewer_raw.fif", "'C3' is not a channel"),
        ("me.npz", "either a FILE or --stream"),
        ("later_raw.fif later_raw.fif", "is no decoder"),
        ("me.npz later_raw.fif --step 0", "step"),
    ],
)
def test_errors_are_one_line(command, saved, raw, arguments, words):
    raw.copy().drop_channels("C3").save("fewer_raw.fif")
    raw.resample(125).save("slow_raw.fif")
    status, out, err = command("decode", *arguments.split())
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert words in err


@pytest.mark.slow
def test_decisions_from_a_stream_are_printed_and_published(command, saved):
    from mne_lsl.lsl import StreamInlet, resolve_streams

    with sending("player", "later_raw.fif") as (name, _):
        out = command("decode", "me.npz", "--stream", name, "--duration", 2, "--json")[
            1
        ]
        assert len(out.splitlines()) == 5
        with LiveStream(name) as source:
            stream = StreamDecoder(read_decoder("me.npz"))
            decisions = decode_stream(stream, source, publish=f"{name} decisions")
            next(decisions)
            inlet = StreamInlet(resolve_streams(5, name=f"{name} decisions")[0])
            inlet.open_stream(timeout=5)
            decision = next(decisions)
            *probabilities, position = inlet.pull_sample(timeout=5)[0]
            inlet.close_stream()
            decisions.close()
    assert probabilities == pytest.approx(list(decision.probabilities.values()))
    assert stream.decoder.classes_[int(position)] == decision.task


@pytest.mark.slow
def test_the_player_gives_the_decisions_of_the_file(imagery, tmp_path):
    decoder, raw = imagery
    raw.save(tmp_path / "run_raw.fif")
    received = []
    with (
        sending("player", tmp_path / "run_raw.fif") as (name, _),
        LiveStream(name) as source,
    ):
        stream, read = StreamDecoder(decoder), source.read
        source.read = lambda: [received.append(c.data) or c for c in read()]
        live = list(decode_stream(stream, source, duration=121))
    # The player was on before we listened: find where in the file we came in.
    first = np.abs(raw.get_data() - received[0][:, :1]).sum(axis=0).argmin()
    rest = raw.copy().crop(raw.times[first])
    from_file = list(decode_recording(StreamDecoder(decoder), rest))
    pairs = list(zip(live, from_file, strict=False))
    assert len(pairs) > 450
    assert [one.task for one, _ in pairs] == [other.task for _, other in pairs]
    score = score_decisions(stream, [one for one, _ in pairs], rest)
    assert score["n_right"] >= 0.8 * score["n_trials"] >= 11


def test_the_score_counts_trials_by_their_mean(imagery):
    raw = (
        imagery[1].copy().set_annotations(mne.Annotations([0, 4], 4, ["left_hand"] * 2))
    )
    decisions = [
        Decision(time, "left_hand" if p > 0.5 else "right_hand", {"l": p, "r": 1 - p})
        for time, p in ((2, 0.9), (3, 0.4), (5, 1.0), (6, 0.1), (8, 0.6))
    ]
    score = score_decisions(StreamDecoder(imagery[0]), decisions, raw)
    assert list(score.values()) == [2, 1, 4, 0.5, 0]
