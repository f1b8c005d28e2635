import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from mne_mentaltask.preprocessing import limit_band


def as_raw(data, sfreq=500):
    return mne.io.RawArray(np.atleast_2d(data), mne.create_info(1, sfreq, "eeg"))


def wave(freq, sfreq=500):
    return np.sin(2 * np.pi * freq * np.arange(20 * sfreq) / sfreq + 1)


@pytest.mark.parametrize("sfreq", [128, 160, 500, 2048])
def test_the_band_passes_with_no_delay_and_mains_goes_even_at_the_ends(sfreq):
    middle = slice(5 * sfreq, -5 * sfreq)
    for freq in (3, 10, 39):
        passed = limit_band(as_raw(x := wave(freq, sfreq), sfreq)).get_data()[0]
        assert_allclose(passed[middle], x[middle], atol=0.025)
    for freq, part, most in ((45, middle, 1e-5), (50, ..., 1e-3), (60, ..., 1e-3)):
        left = limit_band(as_raw(5000 + wave(freq, sfreq), sfreq)).get_data()[0]
        assert np.abs(left[part]).max() < most


def test_nothing_crosses_a_join_and_the_input_stays():
    parts = [as_raw(wave(10)), as_raw(1e3 + 50 * wave(20))]
    joined = mne.concatenate_raws([part.copy() for part in parts])
    expected = np.hstack([limit_band(part).get_data() for part in parts])
    assert_allclose(limit_band(joined).get_data(), expected, atol=1e-9)
    assert joined.get_data().max() > 1e3


def test_nan_and_flat_stretches_stay_where_they_are():
    x = 100 + wave(10)
    x[1000:1010], x[5000:6000] = np.nan, 3
    limited = limit_band(as_raw(x)).get_data()[0]
    assert_array_equal(np.isnan(limited), np.isnan(x))
    assert not limited[5000:6000].any()
    assert np.nanmax(np.abs(limited)) < 1.5


def test_triggers_stay_and_the_band_survives_a_file(tmp_path):
    pulses = mne.io.RawArray([wave(1) > 0.99], mne.create_info(["STI"], 500, "stim"))
    raw = as_raw(wave(10)).add_channels([pulses]).crop(1)
    limit_band(raw, 2, 30).save(tmp_path / "a_raw.fif")
    read = mne.io.read_raw(tmp_path / "a_raw.fif")
    assert_array_equal(read.get_data("STI"), raw.get_data("STI"))
    assert (read.info["highpass"], read.info["lowpass"]) == (2, 30)


def test_epochs_and_a_rate_too_low_for_the_band():
    epochs = mne.make_fixed_length_epochs(as_raw(9 + wave(10, 64), 64), 10)
    limited = limit_band(epochs)
    assert limited.info["lowpass"] == 32
    assert np.abs(limited.get_data().mean(axis=2)).max() < 0.01


@pytest.mark.parametrize("band", [(30, 8), (-1, 40), (300, None), (1, np.nan)])
def test_bad_bands(band):
    with pytest.raises(ValueError, match="_freq"):
        limit_band(as_raw(wave(10)), *band)
