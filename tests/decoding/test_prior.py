import pickle
import weakref
from functools import cache, partial

import mne
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.model_selection import cross_val_score

import mne_mentaltask as mt
from mne_mentaltask._utils._messages import collect_notes
from mne_mentaltask.decoding import (
    StreamDecoder,
    TaskDecoder,
    fit_prior,
    priors_of_others,
    read_decoder,
    read_prior,
)

SITES = ["C3", "C4", "Cz", "P3", "P4", "F3", "F4", "Oz"]
WEAKENED = {"left": "C4", "right": "C3", "feet": "Cz", "look": "Oz"}


def person(head, n=40, *, tasks=("left", "right"), sfreq=128, seconds=1, run=0):
    """Each task weakens the alpha rhythm of one site, in a head of its own."""
    mixing = np.eye(8) + 0.2 * np.random.default_rng(head).standard_normal((8, 8))
    rng, y = np.random.default_rng([head, run, 1]), np.resize(tasks, n)
    spectra = np.fft.rfft(rng.standard_normal((n, 8, round(sfreq * seconds))))
    freqs = np.arange(spectra.shape[2]) / seconds
    for row, task in enumerate(y):
        spectra[row, SITES.index(WEAKENED[task]), (freqs >= 8) & (freqs < 13)] *= 0.5
    return mne.EpochsArray(
        1e-5 * mixing @ np.fft.irfft(spectra),
        mne.create_info(SITES, sfreq, "eeg"),
        metadata=pd.DataFrame({"task": y}),
        verbose=False,
    )


@cache
def others():
    return fit_prior({f"p{head}": partial(person, head) for head in range(10)})


def fit(epochs, prior):
    with collect_notes() as notes:
        return TaskDecoder(prior=prior).fit(epochs, epochs.metadata["task"]), notes


def gain(prior, n=8, change=lambda epochs: epochs, **options):
    gains = []
    for head in range(20, 24):
        train = change(person(head, n, **options))
        test = change(person(head, 100, run=1, **options))
        scores = [
            fit(train, p)[0].score(test, test.metadata.task) for p in (None, prior)
        ]
        gains.append(scores[1] - scores[0])
    return np.mean(gains)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"sfreq": 250, "seconds": 0.8},
        {"change": lambda e: e.pick(["Oz", "C4", "F3", "C3"])},
        {"change": lambda e: e.rename_channels(lambda name: f"EEG {name.upper()}-REF")},
        {"change": lambda e: e.apply_function(lambda x: 1e6 * x + 5e4)},
        {"change": lambda e: e.apply_function(lambda x: 0 * x, picks="F3")},
        {"change": lambda e: e.set_eeg_reference(verbose=False)},
    ],
)
def test_others_help_a_user_with_few_trials(options):
    assert gain(others(), **options) > 0.1


def relabelled(order):
    people = {head: person(head) for head in range(10)}
    for epochs in people.values():
        epochs.metadata["task"] = order(epochs.metadata["task"].to_numpy())
    return fit_prior(people)


def test_a_prior_must_earn_its_vote():
    shuffled = relabelled(np.random.default_rng(0).permutation)
    assert fit(person(20), shuffled)[0].band_weights_["prior"] < 0.1
    assert gain(shuffled, 40) > -0.01
    weights = fit(person(20), others())[0].band_weights_
    assert weights["prior"] > 0.4
    assert sum(weights.values()) == pytest.approx(1)


def test_people_who_change_the_other_way_still_show_where_to_look():
    swapped = relabelled(np.flip)
    assert gain(swapped, 16) > 0.08
    assert gain(swapped, 40) > -0.01


def test_a_user_whose_tasks_show_elsewhere_outvotes_it(monkeypatch):
    prior = others()
    monkeypatch.setitem(WEAKENED, "left", "Oz")
    monkeypatch.setitem(WEAKENED, "right", "F3")
    assert gain(prior, 40) > -0.01


def test_it_helps_beside_a_task_that_it_lacks():
    assert gain(others(), 12, tasks=("left", "right", "look")) > 0.08


def test_days_are_recentred_with_it():
    def day(run, n):
        gains = np.exp(np.random.default_rng(run).normal(0, 0.7, (8, 1)))
        epochs = person(20, n, run=run)
        epochs.metadata["session"] = run
        return epochs.apply_function(lambda x: gains * x, channel_wise=False)

    train, test = [day(0, 8), day(1, 8)], day(2, 200)
    y = np.concatenate([each.metadata["task"] for each in train])
    fixed, alone, helped = (
        TaskDecoder(recenter=recenter, prior=prior)
        .fit(train, y)
        .score(test, test.metadata["task"])
        for recenter, prior in ((False, others()), (True, None), (True, others()))
    )
    assert helped > max(fixed, alone) + 0.03


def test_a_stream_decides_alike_and_survives_a_loose_electrode():
    decoder, X = fit(person(20), others())[0], person(20, run=1).get_data()
    spoilt = X.copy()
    spoilt[:, SITES.index("P3")] += np.random.default_rng(0).normal(0, 1e-3, (40, 128))
    sound, loose = (
        np.array([[*d.probabilities.values()] for d in stream.push(np.hstack(list(x)))])
        for x in (X, spoilt)
        for stream in [StreamDecoder(decoder, step=1)]
    )
    assert_allclose(sound, decoder.predict_proba(X), atol=1e-12)
    errors = [np.abs(p - sound).mean() for p in (loose, decoder.predict_proba(spoilt))]
    assert errors[0] < min(errors[1] / 2, 0.05)


def test_people_may_differ_and_what_goes_unused_is_said():
    prior = fit_prior(
        {
            "a": person(0, tasks=("right", "feet", "left")).drop_channels(["Oz", "P3"]),
            "b": person(1, sfreq=200, seconds=3).drop_channels(["Oz", "F4"]),
            "c": person(2).pick(SITES[-2::-1]),
        }
    )
    assert (prior.tasks, set(prior.ch_names)) == (
        ["feet", "left", "right"],
        {*SITES[:7]},
    )
    assert gain(prior) > 0.05
    user = person(20, tasks=("left", "look", "right")).drop_channels("F3")
    notes = fit(user, prior)[1]
    assert [note.split(": ")[1] for note in notes] == [
        "'look'.",
        "'Oz'.",
        "'feet'.",
        "'F3'.",
    ]
    assert prior.check(user) == notes


def test_nothing_in_common_is_an_error():
    with pytest.raises(ValueError, match=r"no task.*'left', 'right'.*'feet', 'look'"):
        fit(person(20, tasks=("feet", "look")), others())
    user = person(20)
    with pytest.raises(ValueError, match=r"no channel.*'C3'.*'ch0'"):
        TaskDecoder(sfreq=128, prior=others()).fit(user.get_data(), user.metadata.task)
    with pytest.raises(TypeError, match="read_prior"):
        fit(user, "prior.npz")


def test_a_person_in_the_prior_is_refused():
    again = person(3, 100, run=1, sfreq=256).pick(SITES[:6])
    assert [others().find_person(e) for e in (again, person(20))] == ["p3", None]
    assert fit_prior({"lone": person(3)}).find_person(person(3)[:30]) == "lone"
    for refuse in (others().check, partial(fit, prior=others())):
        with pytest.raises(ValueError, match="in the prior, as 'p3'"):
            refuse(again)


def test_people_who_are_all_alike_are_not_mistaken():
    def noise(seed):
        white = np.random.default_rng(seed).standard_normal((40, 8, 128))
        return person(0).apply_function(lambda _: white, channel_wise=False)

    prior = fit_prior({seed: noise(seed) for seed in range(3)})
    assert [prior.find_person(noise(seed)) for seed in (1, 3, 4)] == ["1", None, None]


def test_real_people_are_recognised_in_other_runs(real_data):
    def windows(subject, run, named=False):
        raw = mt.datasets.fetch_eegbci(subject, run, path=real_data)
        if not named:
            raw.info["description"] = None
        return mt.make_windows(raw, 2)

    prior = fit_prior({n: windows(n, 3, named=True) for n in (1, 2, 3)})
    for subject, name in ((3, "3"), (4, None), (5, None)):
        imagined = windows(subject, 4).filter(1, 40, method="iir").set_eeg_reference()
        assert prior.find_person(imagined) == name
        assert prior.find_person(imagined.pick(slice(21))) == name
    assert prior.find_person(windows(1, 4, named=True).pick("Cz")) == "1"


def test_it_is_cloned_and_cross_validated_with_numbers_for_tasks():
    user, decoder = person(20), TaskDecoder(prior=others())
    names = user.metadata["task"].to_numpy()
    by_name, by_number = (
        cross_val_score(clone(decoder), user, y, cv=2, scoring="neg_log_loss")
        for y in (names, (names == "left").astype(int))
    )
    assert_allclose(by_name, by_number, rtol=1e-4)
    assert pickle.loads(pickle.dumps(decoder)).prior.people == others().people


def test_files(tmp_path):
    user, prior, decoder = person(20), tmp_path / "prior.npz", tmp_path / "me.npz"
    others().save(prior)
    fit(user, read_prior(prior))[0].save(decoder)
    expected = fit(user, others())[0].predict_proba(user)
    assert_array_equal(read_decoder(decoder).predict_proba(user), expected)
    assert read_prior(prior).find_person(person(3)) == "p3"
    with pytest.raises(FileExistsError):
        others().save(prior)
    with pytest.raises(ValueError, match="is no decoder, but a prior"):
        read_decoder(prior)
    with pytest.raises(ValueError, match="is no prior, but a decoder"):
        read_prior(decoder)
    prior.write_bytes(prior.read_bytes()[:5000])
    with pytest.raises(ValueError, match="damaged"):
        read_prior(prior)


def test_one_person_is_held_at_a_time_and_no_sample_is_kept():
    held = []

    def load(head, n):
        assert not any(each() for each in held)
        held.append(weakref.ref(epochs := person(head, n)))
        return epochs

    few, many = (
        fit_prior({head: partial(load, head, n) for head in range(3)}) for n in (8, 200)
    )
    assert len(pickle.dumps(many)) == len(pickle.dumps(few))


def test_the_others_of_each_person():
    people = {head: person(head) for head in range(4)}
    priors, rest = (
        priors_of_others(people),
        fit_prior({h: people[h] for h in (0, 2, 3)}),
    )
    assert (list(priors), priors[1].people) == ([0, 1, 2, 3], ["0", "2", "3"])
    one, two = (
        fit(people[1], p)[0].predict_proba(people[1]) for p in (priors[1], rest)
    )
    assert_array_equal(one, two)


@pytest.mark.parametrize(
    ("people", "words"),
    [
        ({}, "got none"),
        ([], "must be a dict"),
        ({"a": np.zeros((4, 2, 99))}, "must be Epochs"),
        ({"a": lambda: person(0, tasks=("left",))}, "Person a: .*two tasks"),
    ],
)
def test_bad_people(people, words):
    with pytest.raises((TypeError, ValueError), match=words):
        fit_prior(people)
