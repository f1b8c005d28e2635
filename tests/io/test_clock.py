"""The clock, on stamps as real writers make them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from stamps import Link, random_link

from mne_mentaltask.io._clock import LiveClock, read_clock
from mne_mentaltask.io._counters import repeated_rows

INDEX = np.arange(6000)


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_any_link_gives_its_rate_and_its_losses(first):
    for seed in range(first, first + 100):
        rng = np.random.default_rng(seed)
        link, nominal = random_link(rng)
        seconds = rng.choice([30, 60, 120])
        unseen = link.jitter + link.rounding + max(1 / nominal, 0.02)
        least = int(np.ceil(unseen * nominal / link.packet))
        losses = [
            (share * seconds, least * rng.choice([1, 2, 5]))
            for share in (0.45, 0.75)[: rng.integers(3)]
        ]
        stamps, _, gaps = link.stamp(seconds, rng, losses)
        timing = read_clock(stamps)
        assert (timing.sfreq, len(timing.gaps)) == (nominal, len(gaps)), (seed, link)
        assert_allclose(timing.gaps, gaps, atol=link.jitter * nominal)


def test_times_are_those_of_the_least_delay():
    link = Link(256.1, jitter=0.05, spacing=0, stall=1.8)
    stamps, numbers, _ = link.stamp(60, np.random.default_rng(0), [(40, 30)])
    timing = read_clock(stamps, 256)
    assert_allclose(timing.times - 1.7e9, (numbers + 1) / 256.1, atol=0.005)
    assert timing.locate(np.array([1.7e9 + 20])) == pytest.approx(5121, abs=1)


def test_regular_stamps_show_one_lost_sample_and_a_clock_set_back():
    stamps = np.delete(INDEX / 250, [900, 2000, 2002]).round(3)
    stamps[4000:] -= 60
    timing = read_clock(stamps)
    assert (timing.sfreq, timing.gaps.tolist()) == (250, [900, 1999, 2000, 4000])


def test_stamps_in_whole_seconds():
    timing = read_clock(np.floor(0.3 + np.arange(20000) / 512))
    assert (timing.sfreq, len(timing.gaps)) == (512, 0)


@pytest.mark.parametrize(
    "counter",
    [
        INDEX % 256,
        2 * INDEX % 256,
        5000 + INDEX,
        INDEX // 12 % 65536,
        np.resize([0, *np.arange(101, 201).repeat(2)], 6000),  # a Ganglion's
    ],
    ids=range(5),
)
def test_a_counter_decides(counter):
    kept = np.delete(INDEX, np.s_[3000:3024])
    stamps = kept // 60 * 0.24 + 0.3 * (kept > 5000)  # the clock is put forward
    assert_array_equal(read_clock(stamps, counter=counter[kept]).gaps, [3000])


def test_a_counter_is_blind_to_whole_turns():
    kept = np.delete(INDEX, np.s_[3000:3512])
    assert_array_equal(read_clock(kept / 250, counter=kept % 256).gaps, [3000])


def test_a_declared_rate_is_kept_and_doubted():
    stamps, *_ = Link(110, 8, spacing=0).stamp(30, np.random.default_rng(0))
    timing = read_clock(stamps, 200)
    assert (timing.sfreq, len(timing.gaps)) == (200, 0)
    assert "give 110 Hz" in timing.doubt


def test_hundreds_of_gaps_are_doubted():
    losses = [(at, 1) for at in range(3, 600, 3)] + [(301.5, 50)]
    stamps, *_ = Link(256, spacing=0).stamp(600, np.random.default_rng(0), losses)
    timing = read_clock(stamps, 256)
    assert (timing.sfreq, len(timing.gaps)) == (256, 1)
    assert "too often" in timing.doubt


@pytest.mark.parametrize("counted", [False, True])
def test_live_a_loss_is_found_once_and_a_stall_never(counted):
    link = Link(250, 10, spacing=None, stall=0.3)
    stamps, numbers, gaps = link.stamp(40, np.random.default_rng(1), [(20, 25)])
    clock, found = LiveClock(250), []
    for rows in np.arange(len(stamps)).reshape(-1, 10):
        for gap in clock.push(stamps[rows], numbers[rows] % 256 if counted else None):
            found.append(gap)
            assert clock.n_samples - gap <= (10 if counted else 250)
    assert_array_equal(found, gaps)


def test_rows_that_stand_twice_and_those_that_only_look_so():
    data = np.random.default_rng(0).normal(0, 20, (4, 6000)).round(1)
    rows = np.r_[:3000, 2988:4000, INDEX[4000:].repeat(2)]
    stamps = rows // 12 * 0.048
    assert_array_equal(rows[~repeated_rows(data[:, rows], stamps, None)], INDEX)
    stamps, railed = INDEX // 12 * 0.048, np.where(INDEX < 900, 187500, data)
    for alike in (railed, data[:1].round(-1)):
        assert not repeated_rows(alike, stamps, INDEX // 12).any()


@pytest.mark.parametrize("declared", [None, 250])
@pytest.mark.parametrize(
    "link", [Link(250, 1, 0), Link(250, 10, 0.03), Link(250, 25, spacing=0)], ids=str
)
@pytest.mark.parametrize(("piece", "pause"), [(1, 10), (2, 1), (4, 3)])
def test_a_recording_of_trials_alone(link, piece, pause, declared):
    stamps, numbers, _ = link.stamp(20 * (piece + pause), np.random.default_rng(0))
    kept = numbers // 250 % (piece + pause) < piece
    timing = read_clock(stamps[kept], declared)
    assert (timing.sfreq, timing.doubt) == (250, None)
    assert_array_equal(timing.gaps, 250 * piece * np.arange(1, 20))


def test_an_odd_rate_is_doubted_unless_the_stamps_were_counted():
    stamps, *_ = Link(231, 10, spacing=0).stamp(30, np.random.default_rng(0))
    assert "231 Hz, which is no usual rate" in read_clock(stamps).doubt
    assert read_clock(INDEX / 231).doubt is None
