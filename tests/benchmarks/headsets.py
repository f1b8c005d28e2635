"""Record, train, practise and decode in tmux, with imitated senders. Real EEG."""

import os
import re
import shlex
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

import numpy as np
import pandas as pd
from senders import sending

import mne_mentaltask as mt

HANDS = ["rest", "left_hand", "right_hand"]
MOTOR = ["FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4", "Pz"]
UNICORN = ["Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"]
# The sender's rate, the sites that it replays, the tasks, and how it is addressed.
HEADSETS = {
    "muse": (256, ["TP7", "AF7", "AF8", "TP8"], HANDS[::2], []),
    "openbci": (250, MOTOR, HANDS, ["--channels", *MOTOR]),
    "unicorn": (250, UNICORN, HANDS, ["--channels", *UNICORN]),
}
SETTINGS = Path(__file__).parents[1] / "support" / "lsl_api.cfg"


def in_terminal(folder, *words, cues=None):
    """Run the command in tmux, pass its cues to the sender, and give what it leaves."""
    tmux = ["tmux", "-u", "-S", str(folder / "tmux")]
    command = shlex.join([sys.executable, "-m", "mne_mentaltask", *map(str, words)])
    size = "-x", "100", "-y", "30"
    script = f"{command}; echo status $?; sleep 600"
    subprocess.run([*tmux, "new", "-d", *size, "-c", folder, script], check=True)
    cued = {}
    try:
        while True:
            screen = subprocess.check_output(
                [*tmux, "capture-pane", "-pJ", "-S", "-99"], text=True
            )
            if status := re.search(r"^status (\d+)", screen, re.M):
                assert status[1] == "0", screen
                return screen
            cue = re.search(r"(\w+)   \((\d+) of", screen)
            if cues and cue and cue[2] not in cued:
                cued[cue[2]] = cue[1]
                cues.write_text(" ".join(cued.values()))
            time.sleep(0.1)
    finally:
        subprocess.run([*tmux, "kill-server"], check=False)
        time.sleep(0.5)


def try_headset(kind, folder):
    sfreq, sites, tasks, options = HEADSETS[kind]
    name, cues = uuid4().hex, folder / "cues"
    stream = "--stream", name, *options
    for file, runs in (("first_raw.fif", (4, 8)), ("later_raw.fif", 12)):
        raw = mt.datasets.fetch_eegbci(
            7, runs, path=os.environ["MNE_MENTALTASK_TEST_DATA"], verbose=False
        )
        raw.pick(sites).resample(sfreq).save(folder / file)

    def record(replayed, out, *more):
        cues.write_text("")
        with sending(kind, folder / replayed, cues, name=name):
            words = "record", *stream, "--pause", 1, "--out", out, *more
            return in_terminal(folder, *words, cues=cues)

    record("first_raw.fif", "me_raw.fif", "--tasks", *tasks, "--trials", 14, "--beep")
    trained = in_terminal(folder, "train", "me_raw.fif", "--out", "me.npz")
    practice = "--decoder", "me.npz", "--trials", 7
    practised = record("later_raw.fif", "practice_raw.fif", *practice)
    with sending(kind, folder / "later_raw.fif", name=name):
        words = "record", *stream, "--pause", 1, "--out", "null_raw.fif", *practice
        ignored = in_terminal(folder, *words)
        words = "decode", "me.npz", *stream, "--dwell", 1, "--duration", 30
        decoded = in_terminal(folder, *words)
    raw = mt.io.read_recording(folder / "me_raw.fif")
    score = mt.decoding.read_decoder(folder / "me.npz").score_
    return {
        "EEG channels": raw.get_channel_types().count("eeg"),
        "trials": sum(mt.trials.count_markers(raw).values()),
        "gaps": np.sum(raw.annotations.description == "EDGE boundary"),
        "held out (%)": round(100 * score["accuracy"]),
        "chance (%)": round(100 * score["chance"]),
        "verdict": re.search(r"Verdict: (\w+)", trained)[1],
        "right with feedback": re.search(r"Score: (\d+ of \d+)", practised)[1],
        "cues ignored": re.search(r"Score: (\d+ of \d+)", ignored)[1],
        "commands in 30 s": len(re.findall(r"(?i)\d s  command", decoded)),
    }


def measure():
    os.environ["LSLAPICFG"] = str(SETTINGS)
    rows = {}
    for kind in HEADSETS:
        with TemporaryDirectory() as folder:
            rows[kind] = try_headset(kind, Path(folder))
    yield pd.DataFrame(rows).T
