"""How a comparison shows itself, and what a prior adds to it."""

import json
import pickle
from functools import partial

import pandas as pd
import pytest

import mne_mentaltask as mt
from mne_mentaltask.decoding import TaskDecoder, fit_prior
from mne_mentaltask.evaluation import Comparison, compare_features, compare_study
from mne_mentaltask.features import AR, TDP


def person(subject):
    raw = mt.simulation.simulate_keirn(subject, n_trials=3, blinks=False)
    return mt.make_windows(raw, 2, tasks=["baseline", "rotation"])


@pytest.fixture(scope="module")
def table():
    return compare_features(person(1), {"<b>AR": AR(), "TDP": TDP()}, verbose=False)


def test_the_verdict_comes_first_in_a_terminal_and_a_notebook(table):
    opening = f"Verdict: {table.attrs['verdict']}."
    for shown in (table, table.sort_values("kappa"), table[["accuracy"]].round(2)):
        assert str(shown).startswith(opening)
        page = shown._repr_html_()
        assert page.index(opening) < page.index("<table") < page.index("Controls")
    assert "<b>" not in table._repr_html_()
    assert "muscle n/a" not in str(table)  # 'above band' has checked it
    assert "no time control" in " ".join(str(table).split())


def test_it_is_still_a_data_frame_with_the_released_columns_and_keys(table, tmp_path):
    assert list(table) == [
        *("features", "accuracy", "accuracy_std", "kappa", "chance", "split", "data"),
        *("note", "ci_low", "ci_high", "p_value", "day_to_day", "verdict"),
    ]
    assert list(table.attrs)[:14] == [
        *("verdict", "reason", "controls", "n_windows", "n_trials", "n_folds"),
        *("decision_time", "confusion", "fold_accuracy", "accuracy_by_windows"),
        *("tasks", "channels", "n_flat", "notes"),
    ]
    json.dumps(table.attrs)
    table.to_csv(tmp_path / "table.csv")
    assert set(pd.read_csv(tmp_path / "table.csv")["verdict"]) == {table["verdict"][0]}
    restored = pickle.loads(pickle.dumps(table))
    assert isinstance(restored, Comparison)
    assert repr(restored) == repr(table)


def test_joined_tables_do_not_claim_one_verdict(table):
    joined = pd.concat([table, compare_features(person(2), [AR()])])
    assert "Verdict" not in repr(joined) + joined._repr_html_()


def test_the_best_row_stands_beside_the_one_chosen_in_advance():
    weak = {"TaskDecoder": TaskDecoder(bands=[(1, 3)], picks=["C3"])}
    table = compare_features(person(1), [AR(), TDP()], pipelines=weak)
    assert table["accuracy"].idxmax() != 2
    assert f"chosen in advance: {100 * table['accuracy'][2]:.0f} %" in table.reason


def test_threads_change_no_result():
    windows = mt.make_windows(mt.simulation.simulate_keirn(n_trials=5), 0.5)
    assert repr(compare_features(windows)) == repr(compare_features(windows, n_jobs=1))


def test_a_prior_adds_a_row_and_refuses_its_own_people():
    prior = fit_prior({"a": person(2), "b": person(3)})
    table = compare_features(person(1), [AR()], prior=prior)
    assert list(table["features"]) == ["AR", "TaskDecoder", "TaskDecoder+prior"]
    rows = {"plain": TaskDecoder(), "helped": TaskDecoder(prior=prior)}
    by_hand = compare_features(person(1), [], pipelines=rows)
    assert list(table["accuracy"][1:]) == list(by_hand["accuracy"])
    with pytest.raises(ValueError, match="in the prior, as 'a'"):
        compare_features(person(2), [AR()], prior=prior)
    study = compare_study({1: person(1), 2: person(2)}, [], prior=prior)
    assert set(study["subject"]) == {1}
    assert "in the prior" in study.attrs["failed"][2]
    with pytest.raises(TypeError, match="read_prior"):
        compare_features(person(1), prior="prior.npz")
    with pytest.raises(ValueError, match="split by subject"):
        compare_study({1: person(1)}, prior=prior, split="subject")


def test_in_a_study_each_person_gets_the_rest():
    people = {0: partial(open, "missing")} | {n: partial(person, n) for n in (1, 2, 3)}
    study = compare_study(people, [], prior="others")
    alone = compare_features(
        person(1), [], prior=fit_prior({2: people[2], 3: people[3]})
    )
    assert study.attrs["people"][1]["confusion"] == alone.attrs["confusion"]
    assert list(study.attrs["failed"]) == [0]
    with pytest.raises(ValueError, match=r"two people or more.*missing"):
        compare_study({n: people[n] for n in (0, 1)}, [], prior="others")


def test_the_command_takes_a_prior(command):
    fit_prior({"a": person(2), "b": person(3)}).save("prior.npz")
    quick = "compare simulated --tasks baseline rotation --window 10 --keep-blinks"
    run = partial(command, *quick.split(), "--folds", 2, "--json", "--prior")
    for rest, n_rows in ((["prior.npz"], 1), (["others", "--subject", "1-2"], 2)):
        rows = json.loads(run(*rest)[1])
        assert [row["features"] for row in rows].count("TaskDecoder+prior") == n_rows
        assert list(rows[0])[-1] == "without"
    for rest, words in (
        (["prior.npz", "--subject", 2], "in the prior"),
        (["others"], "needs several people"),
        (["missing.npz"], "missing.npz"),
    ):
        status, out, error = run(*rest)
        assert (status, out) == (1, "")
        assert words in error
