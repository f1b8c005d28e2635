from functools import cache

import numpy as np
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose

import mne_mentaltask as mt
from mne_mentaltask.decoding import StreamDecoder, TaskDecoder, decode_recording


@cache
def trained(seconds=1):
    raw = mt.simulation.simulate_keirn(n_trials=2, blinks=False)
    windows = mt.make_windows(raw, seconds)
    decoder = TaskDecoder().fit(windows, windows.metadata["task"])
    return decoder, raw.get_data("eeg", stop=2500)


def table(decisions):
    return np.array([list(each.probabilities.values()) for each in decisions])


@pytest.mark.parametrize(
    ("seconds", "step"), [(1, 0.2), (1, 1.6), (3, 0.25), (4.4, 0.4)]
)
def test_equals_predict_proba(seconds, step):
    decoder, signal = trained(seconds)
    decisions = StreamDecoder(decoder, step=step).push(signal)
    ends = range(decoder.n_times_, 2501, round(250 * step))
    windows = np.array([signal[:, end - decoder.n_times_ : end] for end in ends])
    assert [each.time for each in decisions] == pytest.approx(np.array(ends) / 250)
    assert_allclose(table(decisions), decoder.predict_proba(windows), atol=1e-12)
    assert [each.task for each in decisions] == list(decoder.predict(windows))


@given(st.lists(st.integers(0, 2500), max_size=30), st.sampled_from([1, 3]))
def test_neither_chunks_nor_later_samples_matter(cuts, seconds):
    decoder, signal = trained(seconds)
    whole, pieces = (StreamDecoder(decoder, smooth=1, recenter=True) for _ in range(2))
    chunks = np.split(signal, sorted(cuts), axis=1)[:-1]
    decisions = [each for chunk in chunks for each in pieces.push(chunk)]
    due = [d for d in whole.push(signal) if round(250 * d.time) <= max(cuts, default=0)]
    assert decisions == due


def test_smoothing_and_abstaining():
    decoder, signal = trained()
    plain = table(StreamDecoder(decoder, step=0.2).push(signal))
    smooth = table(StreamDecoder(decoder, step=0.2, smooth=1).push(signal))
    assert_allclose(smooth[9], plain[5:10].mean(axis=0))
    least = np.median(plain.max(axis=1))
    careful = StreamDecoder(decoder, step=0.2, min_confidence=least).push(signal)
    assert [each.task is None for each in careful] == list(plain.max(axis=1) < least)


def test_recentring_follows_a_changed_electrode():
    decoder, signal = trained()
    gains = np.array([[5], [1], [1], [0.2], [1], [1]])
    gaps = []
    for recenter in (False, True):
        usual, changed = (
            table(StreamDecoder(decoder, recenter=recenter).push(np.tile(x, 4)))[-40:]
            for x in (signal, gains * signal)
        )
        gaps.append(np.abs(usual - changed).mean())
    assert gaps[1] < gaps[0] / 2


@pytest.mark.parametrize("fault", [np.nan, np.inf, 0, 0.1875, "gap"])
def test_it_abstains_over_bad_samples_and_recovers(fault):
    decoder, signal = trained()
    stream, spoilt = StreamDecoder(decoder, step=0.2), signal.copy()
    if fault != "gap":
        spoilt[2, 950:1000] = fault
    decisions = stream.push(spoilt[:, :1000])
    if fault == "gap":
        stream.mark_gap()
    decisions += stream.push(spoilt[:, 1000:])
    unsure = [each.time for each in decisions if each.task is None]
    assert unsure == [4, 4.2, 4.4, 4.6, 4.8][fault == "gap" :]
    assert decisions[20:] == StreamDecoder(decoder, step=0.2).push(signal)[20:]


def test_a_dead_channel_is_named_and_a_gap_is_not():
    decoder, signal = trained()
    stream, spoilt = StreamDecoder(decoder, step=1), signal[:, :250].copy()
    spoilt[[0, 2, 3]] = [[0], [-0.1875], [np.nan]]
    assert stream.push(spoilt)[0].bad_channels == {
        "C3": "flat",
        "P3": "railed",
        "P4": "NaN",
    }
    assert stream.push(np.nan * spoilt)[0].bad_channels == {}


def loosened(signal, rows, span=slice(None), size=300e-6):
    noise, loose = np.random.default_rng(0).normal(0, size, signal.shape), signal.copy()
    loose[rows, span] += noise[rows, span]
    return loose


@pytest.mark.parametrize("seconds", [1, 3])
def test_it_goes_on_without_a_loose_electrode(seconds):
    decoder, signal = trained(seconds)
    sound, loose, looser = (
        StreamDecoder(decoder, step=1).push(
            loosened(signal, 2, slice(1000, 1250), size)
        )
        for size in (0, 300e-6, 3e-3)
    )
    spoilt = [each.time for each in loose if each.bad_channels == {"P3": "noisy"}]
    assert spoilt == list(range(5, 5 + seconds))
    assert [d for d in loose if d.time not in spoilt] == [
        d for d in sound if d.time not in spoilt
    ]
    assert not any(each.reason for each in loose)
    assert_allclose(table(looser), table(loose), atol=0.02)
    last = StreamDecoder(decoder).push(loosened(signal, [0, 1, 2]))[-1]
    assert (last.reason, list(last.bad_channels)) == ("bad signal", ["C3", "C4", "P3"])


def test_a_task_that_is_loud_by_itself_is_no_fault():
    X = 1e-5 * np.random.default_rng(0).standard_normal((41, 4, 128))
    X[::2, 0] *= 30
    decoder = TaskDecoder(sfreq=128).fit(X[:40], ["clench", "rest"] * 20)
    (decision,) = StreamDecoder(decoder).push(X[40])
    assert (decision.task, decision.bad_channels) == ("clench", {})


def test_a_real_decoder_survives_a_loose_electrode(imagery):
    decoder, raw = imagery
    signal = raw.get_data(stop=160 * 60)
    spoilt = loosened(signal, raw.ch_names.index("F3"))
    sound, loose = (StreamDecoder(decoder, step=2).push(x) for x in (signal, spoilt))
    assert not any(each.bad_channels for each in sound)
    assert all(each.bad_channels == {"F3": "noisy"} for each in loose)
    unmended = decoder.predict_proba(np.array(np.split(spoilt, 30, axis=1)))
    errors = [np.abs(p - table(sound)).mean() for p in (table(loose), unmended)]
    assert errors[0] < min(errors[1] / 2, 0.03)


def test_a_files_joins_are_gaps(raw):
    decisions = decode_recording(StreamDecoder(trained()[0], step=0.5), raw.crop(0, 19))
    assert [each.time for each in decisions if each.task is None] == [10.5]


def test_a_chunk_of_the_wrong_shape():
    decoder, signal = trained()
    with pytest.raises(ValueError, match=r"shape \(6, n_times\)"):
        StreamDecoder(decoder).push(signal.T)
