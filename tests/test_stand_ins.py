"""The tutorials and the command, on stand-ins for the data sets."""

import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from matplotlib.text import Text

from mne_mentaltask.cli import main

pytestmark = pytest.mark.slow
TUTORIALS = Path(__file__).parents[1] / "tutorials"


@pytest.mark.parametrize(
    ("name", "data_set", "last_words"),
    [
        ("1_getting_started", "keirn", "TDP"),
        ("2_hosni", "keirn", "best row (paper)"),
        ("3_dobrea", "keirn", "by trial"),
        ("4_culpepper", "keirn", "halves (paper)"),
        ("5_chowdhury", "bci2a", "time from first day"),
    ],
)
def test_tutorial(request, server, monkeypatch, capsys, name, data_set, last_words):
    request.getfixturevalue(data_set)
    for variable in ("MNE_MENTALTASK_SIMULATE", "MNE_MENTALTASK_FULL"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setattr(plt, "show", lambda **options: None)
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
    monkeypatch.setattr(plt, "show", lambda **options: None)
    runpy.run_path(str(TUTORIALS / f"plot_{name}.py"), run_name="__main__")
    assert "simulated" in capsys.readouterr().out
