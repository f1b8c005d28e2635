"""From a sender's stamps to this machine's clock, with arrivals made up or replayed."""

import numpy as np
import pytest
import pyxdf

from mne_mentaltask.io._streams._timeline import Timeline, in_hindsight

SFREQ, SIZE, UNIX = 250, 10, 1.7e9
TAKEN = 100 + np.arange(40 * SFREQ) / SFREQ


def receive(stamps, arrivals, sfreq=SFREQ, size=SIZE):
    """Pass packets through a Timeline. Give chunks, and when each was handed on."""
    timeline, chunks, times = Timeline(sfreq, -UNIX, 0), [], []
    for start in range(0, len(stamps) - size + 1, size):
        numbers, arrival = np.arange(start, start + size), arrivals[start + size - 1]
        new = timeline.push(
            numbers[np.newaxis], stamps[numbers], arrival, np.full(size, np.nan)
        )
        chunks += new
        times += [arrival] * len(new)
    return chunks, np.array(times)


def jittered(times, most=0.03):
    delays = np.random.default_rng(0).uniform(0, most, len(times))
    return np.maximum.accumulate(times + delays[::SIZE].repeat(SIZE)[: len(times)])


def on_sending(arrivals):
    """LSL dates a chunk's samples back from the moment when it is pushed."""
    ends = arrivals[SIZE - 1 :: SIZE, np.newaxis]
    return (ends - np.arange(SIZE)[::-1] / SFREQ).ravel()


def gaps_of(chunks):
    return [chunk.data[0, 0] for chunk in chunks if chunk.after_gap]


CLOCKS = {
    "LSL's": TAKEN,
    "Unix": TAKEN + UNIX,
    "Unix, in ms": 1000 * (TAKEN + UNIX),
    "another machine's": TAKEN + UNIX - 3.3,
    "ahead": TAKEN + 0.6,
    "the device's": TAKEN - 100,
    "1 % slow": TAKEN * 0.99 - 50,
    "1 % fast": TAKEN * 1.01,
    "sample numbers": np.arange(len(TAKEN)) + 1.0,
    "stopped": np.ones(len(TAKEN)),
    "set forward": TAKEN + UNIX + 3600 * (TAKEN > 114.999),
    "set back": TAKEN + UNIX - 3600 * (TAKEN > 114.999),
}


@pytest.mark.parametrize("clock", CLOCKS)
def test_any_clock_gives_the_true_times(clock):
    chunks, handed = receive(CLOCKS[clock], jittered(TAKEN))
    ages = handed - [chunk.stamps[-1] for chunk in chunks]
    assert np.abs(ages[handed > 102]).max() < 0.25
    timing = in_hindsight(chunks, SFREQ, -UNIX)
    assert timing.times == pytest.approx(TAKEN[: len(timing.times)], abs=0.07)
    assert (len(timing.gaps), timing.rate) == (0, pytest.approx(SFREQ, rel=2e-3))


@pytest.mark.parametrize("offset", [0, UNIX])
def test_a_true_latency_on_a_known_clock_is_believed(offset):
    chunks, _ = receive(TAKEN + offset, jittered(TAKEN + 0.4))
    assert chunks[-1].stamps[-1] == pytest.approx(TAKEN[-1], abs=0.01)
    assert in_hindsight(chunks, SFREQ, -UNIX).times == pytest.approx(TAKEN, abs=0.03)


@pytest.mark.parametrize("stamped", ["when taken", "on sending"])
@pytest.mark.parametrize("seconds", [0.3, 2.3, 7])
@pytest.mark.parametrize("trickle", [0, 0.1])
def test_a_stall_is_no_gap_and_its_samples_are_old(stamped, seconds, trickle):
    since = TAKEN - 110
    backlog = np.minimum(110 + since / (trickle or 1e-9), 110 + seconds + since / 100)
    arrivals = np.where(since > 0, np.maximum(TAKEN, backlog), TAKEN)
    stamps = on_sending(arrivals) if stamped == "on sending" else TAKEN
    chunks, _ = receive(stamps, arrivals)
    assert not gaps_of(chunks)
    live = np.concatenate([chunk.stamps for chunk in chunks])
    assert live == pytest.approx(TAKEN, abs=0.1)
    timing = in_hindsight(chunks, SFREQ, -UNIX)
    assert (timing.times, len(timing.gaps)) == (pytest.approx(TAKEN, abs=0.02), 0)


@pytest.mark.parametrize("stamped", ["when taken", "on sending"])
@pytest.mark.parametrize("seconds", [0.4, 1, 5])
def test_a_loss_is_flagged_before_its_samples_are_used(stamped, seconds):
    taken = TAKEN + seconds * (np.arange(len(TAKEN)) >= 3000)
    arrivals = jittered(taken)
    stamps = on_sending(arrivals) if stamped == "on sending" else taken
    chunks, _ = receive(stamps, arrivals)
    assert gaps_of(chunks) == [3000]
    timing = in_hindsight(chunks, SFREQ, -UNIX)
    assert timing.gaps.tolist() == [3000]
    assert timing.times == pytest.approx(taken, abs=0.03)


def test_stamps_that_only_count_hide_neither_a_loss_nor_a_wrong_rate():
    taken = TAKEN + 3 * (np.arange(len(TAKEN)) >= 3000)
    chunks, handed = receive(TAKEN, jittered(taken))
    assert in_hindsight(chunks, SFREQ, -UNIX).gaps.tolist() == [3000]
    assert handed[-1] - chunks[-1].stamps[-1] < 0.1
    slow = 100 + (TAKEN - 100) / 0.55
    timing = in_hindsight(receive(TAKEN, slow)[0], SFREQ, -UNIX)
    assert timing.rate == pytest.approx(0.55 * SFREQ, rel=0.02)
    assert timing.times[SFREQ:] == pytest.approx(slow[SFREQ:], abs=0.1)


@pytest.mark.parametrize("file", ["muse_1.xdf", "openbci_gui_1.xdf"])
def test_real_stamps_are_not_held_back(real_data, file):
    streams, _ = pyxdf.load_xdf(real_data / "devices" / file, dejitter_timestamps=False)
    eeg = max(streams, key=lambda stream: len(stream["time_stamps"]))
    stamps, sfreq = eeg["time_stamps"], float(eeg["info"]["nominal_srate"][0])
    chunks, handed = receive(stamps, np.maximum.accumulate(stamps), sfreq, 12)
    ages = handed - [chunk.stamps[0] for chunk in chunks]
    assert ages[1:].max() < 0.5
    assert not gaps_of(chunks)
