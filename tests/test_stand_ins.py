"""The tutorials and the command, on stand-ins for the data sets."""

import re
import runpy
from pathlib import Path
from textwrap import dedent

import matplotlib.pyplot as plt
import pytest
from matplotlib.text import Text

from mne_mentaltask.cli import main

pytestmark = pytest.mark.slow
TUTORIALS = Path(__file__).parents[1] / "tutorials"
LOADING_CELL = re.compile(r"# %%\n# Load the data\n.*?(?=# %%)", re.S)


@pytest.fixture(autouse=True)
def _short_runs(monkeypatch):
    monkeypatch.delenv("MNE_MENTALTASK_SIMULATE", raising=False)
    monkeypatch.setenv("MNE_MENTALTASK_QUICK", "1")
    monkeypatch.setattr(plt, "show", lambda **options: None)


def first_section(name, loading):
    """Run a tutorial up to its first result, with another loading cell."""
    start, rest = LOADING_CELL.split((TUTORIALS / f"plot_{name}.py").read_text("utf-8"))
    names = {}
    exec(start + dedent(loading) + rest[: rest.index("\n# %%")], names)
    return names


def test_hosni_on_sam40(real_data, capsys):
    file = real_data / "sam40" / "sub-01-epo.fif"
    names = first_section("2_hosni", f"raw = mt.io.read_recording({str(file)!r})\n")
    assert (len(names["scores"]), len(set(names["y"]))) == (3, 4)
    assert "% (real data)" in capsys.readouterr().out


def test_chowdhury_on_eegbci(real_data, capsys):
    loading = f"""
        SUBJECTS = [7]

        def load(subject, session):
            runs = (4, 8) if session == "train" else 12
            raw = mt.datasets.fetch_eegbci(subject, runs, path={str(real_data)!r})
            return mt.make_windows(raw, 4, tasks=["left_hand", "right_hand"])
    """
    assert first_section("5_chowdhury", loading)["score"] >= 12 / 15  # p < 0.02
    assert "% (real data)" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "data_set", "last_words"),
    [
        ("1_getting_started", "keirn", "TDP"),
        ("2_hosni", "keirn", "\nOutcome: not tested, since the run is short.\n"),
        ("3_dobrea", "keirn", "\nOutcome: not tested, since the run is short.\n"),
        ("4_culpepper", "keirn", "short. At best only the claim can be tested"),
        ("5_chowdhury", "bci2a", "\nOutcome: not tested, since the run is short.\n"),
    ],
    ids=["started", "hosni", "dobrea", "culpepper", "chowdhury"],
)
def test_tutorial(request, server, capsys, name, data_set, last_words):
    request.getfixturevalue(data_set)
    runpy.run_path(str(TUTORIALS / f"plot_{name}.py"), run_name="__main__")
    printed = capsys.readouterr().out
    assert server.requests
    assert last_words in printed
    assert "(simulated)" not in printed
    assert "NaN" not in printed
    for figure in map(plt.figure, plt.get_fignums()):
        assert any("real data" in text.get_text() for text in figure.findobj(Text))


@pytest.mark.parametrize(
    ("data_set", "options", "chance"),
    [("keirn", [], "20.0"), ("bci2a", ["--session", "test"], "25.0")],
)
def test_command(request, capsys, data_set, options, chance):
    request.getfixturevalue(data_set)
    assert main(["compare", data_set, "--subject", "2", "--picks", "C3", *options]) == 0
    out, err = capsys.readouterr()
    assert "\nReal data" in out
    assert not out.startswith("Verdict: decodable")
    assert f"chance is {chance} %" in " ".join(out.split())
    assert "please" in err  # whom to cite


@pytest.mark.parametrize("name", ["7_motor_imagery", "8_live"])
def test_with_an_empty_cache_simulating_downloads_nothing(monkeypatch, capsys, name):
    monkeypatch.setenv("MNE_MENTALTASK_SIMULATE", "1")
    runpy.run_path(str(TUTORIALS / f"plot_{name}.py"), run_name="__main__")
    assert "simulated" in capsys.readouterr().out
