"""Decisions and commands from a stream that misbehaves, in virtual time."""

import mne
import numpy as np
import pytest

from mne_mentaltask.decoding import StreamDecoder, TaskDecoder, decode_stream
from mne_mentaltask.io import LiveStream


@pytest.fixture(scope="module")
def decoder():
    """It takes any stream of 20 µV for "loud"."""
    sizes = np.tile([2e-5, 5e-6], 10)[:, None, None]
    data = sizes * np.random.default_rng(0).standard_normal((20, 3, 250))
    windows = mne.EpochsArray(data, mne.create_info(["C3", "C4", "Cz"], 250, "eeg"))
    return TaskDecoder().fit(windows, ["loud", "rest"] * 10)


def decode(lsl, decoder, seconds=20, **options):
    """Give the decisions, each with the time at which it came."""
    stream = StreamDecoder(decoder, **options)
    decisions = decode_stream(stream, LiveStream("it"), duration=seconds, publish="out")
    return [(lsl.now, decision) for decision in decisions]


@pytest.mark.parametrize(
    "arrival",
    [
        lambda t: 117 if 110 < t < 117 else t,
        lambda t: min(110 + 12 * (t - 110), 117) if 110 < t < 117 else t,
        lambda t: np.nan if 110 < t < 117 else t,
    ],
    ids=["stall", "trickle", "loss"],
)
def test_nothing_stands_in_silence_and_the_past_gives_no_command(lsl, decoder, arrival):
    lsl.add(arrival=arrival)
    decided = decode(lsl, decoder, dwell=1)
    at, stop = next((at, each) for at, each in decided if each.reason)
    assert (at, stop.task) == (pytest.approx(110.75, abs=0.1), None)
    assert not any(each.task for at, each in decided if 110.9 < at < 117)
    assert 0 < sum(bool(each.task) for at, each in decided if 117 <= at < 119) <= 11
    first, second = [at for at, each in decided if each.command]
    assert first < 105 < 117.25 < second < 120
    times = [each.time for _, each in decided]
    assert times == sorted(times)


def test_a_slow_reader_gets_no_old_decisions(lsl, decoder):
    lsl.add()
    decisions = decode_stream(StreamDecoder(decoder), LiveStream("it"))
    assert next(decisions).task == "loud"
    lsl.now += 5
    reasons = [next(decisions).reason for _ in range(20)]
    assert reasons[:16] == ["late"] * 16
    assert reasons[-1] is None


def test_a_sender_of_long_chunks_is_never_late(lsl, decoder):
    lsl.add(arrival=lambda t: 101 + 2 * (1 + (t - 101) // 2))
    assert {each.task for _, each in decode(lsl, decoder)} == {"loud"}


@pytest.mark.parametrize("dwell", [None, 1])
def test_what_is_published(lsl, decoder, dwell):
    lsl.add()
    decided = [each for _, each in decode(lsl, decoder, 3, dwell=dwell)]
    *sent, last = np.array(lsl.published)
    assert lsl.channels == ["loud", "rest", "decision", "command"][: 3 + bool(dwell)]
    assert [row[0] for row in sent] == pytest.approx(
        [each.probabilities["loud"] for each in decided]
    )
    assert [row[2] for row in sent] == [0] * 9
    assert set(last[2:]) == {-1}
    if dwell:
        assert [row[3] for row in sent] == [-1] * 4 + [0] + [-1] * 4


def test_a_stream_with_no_labels_asks_for_names(lsl, decoder):
    lsl.add(4)
    with pytest.raises(
        ValueError, match=r"needs 'C3', 'C4', 'Cz'\. Name .* --channels"
    ):
        decode(lsl, decoder)
    source = LiveStream("it", channels=["Cz", "C4", "C3", "-"])
    assert next(decode_stream(StreamDecoder(decoder), source)).task == "loud"
