"""Decoders decide as in 7ffcf17, which gave the numbers, and stored priors open."""

import json
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mne_mentaltask as mt

HERE = Path(__file__).parent
SITES = ["C3", "C4", "Cz", "O1"]


def person(seed, n_windows=24, n_times=384):
    """Each task weakens one site. The legacy generator's numbers never change."""
    rng, tasks = np.random.RandomState(seed), np.resize(["a", "b", "c"], n_windows)
    mixing = np.eye(4) + 0.3 * rng.standard_normal((4, 4))
    sources = rng.standard_normal((n_windows, 4, n_times))
    sources[np.arange(n_windows), np.arange(n_windows) % 3] *= 0.9
    info = mne.create_info(SITES, 128, "eeg")
    return mne.EpochsArray(
        1e-5 * mixing @ sources, info, metadata=pd.DataFrame({"task": tasks})
    )


def fitted(windows, **options):
    return mt.decoding.TaskDecoder(**options).fit(windows, windows.metadata["task"])


def header(file):
    with np.load(file) as arrays:
        shapes = {name: arrays[name].shape for name in arrays if name != "header"}
        return json.loads(arrays["header"].tobytes()), shapes


@pytest.mark.parametrize(
    ("n_windows", "n_times", "recenter", "expected"),
    [
        (24, 384, False, [0.5765579, 0.04719204, 0.1893249]),
        (300, 64, False, [0.7701882, 0.1982272, 0.07490436]),
        (24, 128, True, [0.1937445, 0.1872677, 0.2996549]),
    ],
)
def test_without_a_prior_training_is_as_it_was(n_windows, n_times, recenter, expected):
    decoder = fitted(person(0, n_windows, n_times), recenter=recenter)
    chances = decoder.predict_proba(person(0, n_windows + 9, n_times)[-9:])
    assert_allclose(chances[:3, 0], expected, rtol=1e-5)


def test_a_decoder_of_format_1_decides_a_stream_as_it_did():
    decoder = mt.decoding.read_decoder(HERE / "decoder-1.npz")
    stream = mt.decoding.StreamDecoder(decoder, step=1, smooth=2, min_confidence=0.6)
    decisions = stream.push(1e-5 * np.random.RandomState(0).standard_normal((3, 1250)))
    assert [each.task for each in decisions] == ["rotation", "rotation", "rotation"]
    chances = [each.probabilities["baseline"] for each in decisions]
    assert_allclose(chances, [0.008421424, 0.009213828, 0.0223285], rtol=1e-5)


def test_a_prior_of_format_1_votes_like_a_new_one():
    """The file is of ``person(1)``, ``person(2)`` and ``person(3)``."""
    prior = mt.decoding.read_prior(HERE / "prior-1.npz")
    assert (prior.people, prior.tasks, prior.ch_names) == ([*"123"], [*"abc"], SITES)
    assert [prior.find_person(person(seed)) for seed in (2, 0)] == ["2", None]
    anew = mt.decoding.fit_prior({n: person(n) for n in (1, 2, 3)})
    old, new = (fitted(person(0, 6), prior=each) for each in (prior, anew))
    assert old.band_weights_["prior"] > 0.5
    assert_allclose(*(d.predict_proba(person(0)) for d in (old, new)), atol=1e-4)


def test_priors_are_still_written_in_format_1(tmp_path):
    mt.decoding.fit_prior({n: person(n) for n in (1, 2, 3)}).save(tmp_path / "new.npz")
    assert header(tmp_path / "new.npz") == header(HERE / "prior-1.npz")
    with np.load(tmp_path / "new.npz") as new, np.load(HERE / "prior-1.npz") as old:
        for name in old:
            assert_allclose(new[name], old[name], atol=1e-4)


def test_only_a_decoder_with_a_prior_needs_format_2(tmp_path):
    fitted(person(0)).save(tmp_path / "alone.npz")
    written = header(tmp_path / "alone.npz")[0]
    assert written["version"] == 1
    assert list(written) == list(header(HERE / "decoder-1.npz")[0])

    prior = mt.decoding.read_prior(HERE / "prior-1.npz")
    fitted(person(0), prior=prior).save(tmp_path / "helped.npz")
    (new, shapes), old = header(tmp_path / "helped.npz"), header(HERE / "decoder-2.npz")
    assert (new["version"], list(new), shapes) == (2, list(old[0]), old[1])


def test_a_decoder_of_format_2_decides_as_it_did():
    """The file is of ``person(0)``, with that prior."""
    decoder = mt.decoding.read_decoder(HERE / "decoder-2.npz")
    chances = decoder.predict_proba(person(0, 33)[-3:])
    assert_allclose(chances[:, 0], [0.1879275, 0.01892086, 0.3970132], rtol=1e-5)
