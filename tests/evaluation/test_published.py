import numpy as np
import pandas as pd
import pytest

from mne_mentaltask.evaluation import against_published, format_outcome
from mne_mentaltask.viz import plot_published

REAL = "real data"


@pytest.fixture
def scores():
    columns = {"published": [70, 56, 63, 51], "ours": [67, 59.1, 55.5, np.nan]}
    return pd.DataFrame(columns, ["AR", "spectrum", "differences", "other"])


def test_each_outcome(scores):
    compared = against_published(scores, REAL)
    assert list(scores) == ["published", "ours"]
    assert list(compared) == ["published", "ours", "difference", "outcome"]
    assert compared["difference"][:3].tolist() == pytest.approx([-3, 3.1, -7.5])
    assert list(compared["outcome"]) == ["reproduced", "higher", "lower", "not tested"]
    assert set(against_published(scores, "simulated")["outcome"]) == {"not tested"}
    assert len(plot_published(compared, REAL).axes[0].containers) == 2


def test_rounding_does_not_decide_at_the_tolerance():
    kappa = pd.DataFrame({"published": [0.54, 0.29, 0.5], "ours": [0.5, 0.33, None]})
    outcomes = against_published(kappa, REAL, tolerance=0.04)["outcome"]
    assert list(outcomes) == ["reproduced", "reproduced", "not tested"]


def test_the_line_counts_names_the_miss_and_ranks(scores):
    rankings = {
        "AR against the spectrum": scores[:2],
        "all three": scores[:3],
        "a tie": scores[:2].assign(ours=60),
        "all four": scores,
    }
    assert format_outcome(scores, REAL, rankings=rankings) == (
        "Outcome: 1 of 4 published scores were met within 3 points. The largest miss "
        "is -7.5 points (differences). The paper's ranking held for AR against the "
        "spectrum, by at least 7.9 points; it did not hold for all three; it did not "
        "hold for a tie; it is untested for all four."
    )
    assert "ranking held for all scores" in format_outcome(scores[:2], REAL)


def test_the_line_says_why_nothing_was_tested(scores):
    assert format_outcome(scores, "simulated", short=True) == (
        "Outcome: not tested, since the data are simulated and the run is short."
    )
    assert format_outcome(scores[3:], REAL).endswith("since there is no score.")
    assert format_outcome(scores, REAL, other_data="they are lost").startswith(
        "Outcome: only the claim can be tested, since they are lost. The paper's"
    )


def test_bad_input(scores):
    with pytest.raises(ValueError, match="columns 'published' and 'ours'"):
        against_published(scores[["published"]], REAL)
    with pytest.raises(ValueError, match="must hold numbers"):
        against_published(scores.assign(ours="70 %"), REAL)
    with pytest.raises(ValueError, match="origin must be one of"):
        against_published(scores, "Simulated")
