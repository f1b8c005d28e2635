"""Markers in a file of their own."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from mne_mentaltask.io import read_recording, read_recordings
from mne_mentaltask.trials import count_markers

START = 1_700_000_000
PLAIN = "onset,name,duration\n1.5,rest,2\n5,sums,2\n8.25,rest,2\n"
PSYCHOPY = """\
task,trials.thisN,thisRow.t,welcome.started,fix.started,cue.started,cue.stopped,\
key.rt,participant,date,
,,0.1,0.1,,,,,p1,2024-01-01_10h00.00,
rest,0,1,,1,1.5,3.5,None,p1,2024-01-01_10h00.00,
sums,1,4.5,,4.5,5,7,0.61,p1,2024-01-01_10h00.00,
rest,2,7.75,,7.75,8.25,10.25,None,p1,2024-01-01_10h00.00,
"""
TABLES = {
    "plain": PLAIN,
    "European": PLAIN.replace(",", ";").replace(".", ",").encode("utf-8-sig"),
    "UTF-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "title and empty rows": "Session 3,,\n,,\n" + PLAIN.replace("\n5", "\n,,\n5"),
    "no header": PLAIN.partition("\n")[2],
    "Audacity": "1.5\t3.5\trest\n5\t7\tsums\n8.25\t10.25\trest\n",
    "MNE": "# MNE-Annotations\n# onset, duration, description\n"
    "1.5,2,rest\n5,2,sums\n8.25,2,rest\n",
    "milliseconds": "Trial,Condition,Start (ms),End (ms)\n"
    "1,rest,1500,3500\n2,sums,5000,7000\n3,rest,8250,10250\n",
    "samples": "sample,label,length\n300,rest,400\n1000,sums,400\n1650,rest,400\n",
    "minutes": "Time,What,Duration\n0:01.5,rest,2\n0:05,sums,2\n0:08.25,rest,2\n",
    "Unix time": PLAIN.replace("\n", "\n170000000", 3),
    "dates": "time,task,duration\n2023-11-14 22:13:21.5,rest,2\n"
    "2023-11-14 22:13:25,sums,2\n2023-11-14 22:13:28.25,rest,2\n",
    "PsychoPy": PSYCHOPY,
    "Emotiv's intervals": "latency,duration,type,marker_value,key,timestamp,marker_id\n"
    "1.5,2,a,rest,-1,1700000001.5,1\n5,2,a,sums,-1,1700000005,2\n"
    "8.25,2,a,rest,-1,1700000008.25,3\n",
    "Emotiv's JSON": json.dumps(
        {
            "Markers": [
                {
                    "endDatetime": f"2023-11-15T06:13:{at + 2}+08:00",
                    "extras": {},
                    "label": name,
                    "startDatetime": f"2023-11-15T06:13:{at}+08:00",
                }
                for at, name in ((21.5, "rest"), (25.0, "sums"), (28.25, "rest"))
            ]
        }
    ),
}


@pytest.fixture
def read(tmp_path):
    data = np.random.default_rng(0).normal(0, 20, (2400, 2))
    table = pd.DataFrame(data, columns=["C3", "C4"])
    table["time"], table["marker"] = START + table.index / 200, table.index // 2399

    def read(content, lost=(), **options):
        table.drop(index=list(lost)).to_csv(tmp_path / "eeg.csv", index=False)
        events = tmp_path / "cues.csv"
        events.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_recording(tmp_path / "eeg.csv", events=events, **options)

    return read


@pytest.mark.parametrize("name", TABLES)
def test_tables_give_the_same_markers(read, name):
    marks = read(TABLES[name]).annotations
    assert list(marks.description) == ["rest", "sums", "rest"]
    assert_allclose([marks.onset, marks.duration], [[1.5, 5, 8.25], [2] * 3], atol=1e-6)


def test_onsets_allow_for_lost_samples(read):
    marks = read(PLAIN, range(1100, 1300)).annotations
    trials = np.isin(marks.description, ["rest", "sums"])
    assert_allclose(marks.onset[trials], [1.5, 5, 7.25])
    assert_allclose(marks.duration[trials], [2, 1, 2], atol=1e-6)


def test_columns_can_be_chosen(read):
    raw = read(PSYCHOPY, event_column="trials.thisN", onset_column="fix.started")
    assert list(raw.annotations.description) == ["0", "1", "2"]
    assert_allclose(raw.annotations.onset, [1, 4.5, 7.75])


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("onset,hand,side\n1,a,b\n2,c,d\n", {}, "'hand', 'side'.*--event-column"),
        ("task,a.started,b.started\nx,1,2\ny,3,4\n", {}, "--onset-column"),
        (PLAIN, {"event_column": "cue"}, "no column 'cue'. Choose from 'onset'"),
        ("onset,name\n1500,a\n5000,b\n", {}, "lasts 12.0 s.*onset_ms"),
        (PLAIN.replace("\n5", "\nsoon"), {}, "'soon' in column 'onset'"),
        ("", {}, "no table of events"),
    ],
    ids=range(6),
)
def test_what_is_unclear_is_asked(read, content, options, words):
    with pytest.raises(ValueError, match=words):
        read(content, **options)


def test_each_recording_has_its_table(read, tmp_path, command):
    read(PLAIN)
    (tmp_path / "two.csv").write_bytes((tmp_path / "eeg.csv").read_bytes())
    files, cues = [tmp_path / "eeg.csv", tmp_path / "two.csv"], tmp_path / "cues.csv"
    raw = read_recordings(files, events=[cues, cues])
    assert count_markers(raw) == {"rest": 4, "sums": 2}
    with pytest.raises(ValueError, match="got 1 for 2 recordings"):
        read_recordings(files, events=cues)
    out = command("info", "eeg.csv", "--events", "cues.csv", "--event-column", "name")[
        1
    ]
    assert out.endswith("compare eeg.csv --events cues.csv --event-column name\n")
