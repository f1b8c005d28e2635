import mne
import numpy as np
import pytest
from mne.preprocessing import ICA, read_ica
from numpy.testing import assert_allclose, assert_array_equal
from recordings import (
    bci2a_excerpt,
    blink_error,
    eeglab_raw,
    eeglab_with_vertical_eog,
    eegmat_with_blinks,
)

import mne_mentaltask as mt
from mne_mentaltask.datasets import BCI2A
from mne_mentaltask.preprocessing import SOBI, find_bads_blink, remove_blinks

BOTH = ["eeg", "eog"]
PATTERN = np.array([0.2, 0.2, 0.1, 0.1, 0.03, 0.03, 1])[:, None]


def make_raw(blink_size=300e-6):
    """Thirty seconds of known sources, with a blink in every fifth second."""
    rng = np.random.default_rng(0)
    background = 4e-6 * rng.standard_normal((7, 6)) @ rng.laplace(size=(6, 7500))
    train = np.zeros(7500)
    for start in range(270, 7500, 1250):
        train[start : start + 75] = blink_size * np.hanning(75)
    names = ["C3", "C4", "P3", "P4", "O1", "O2", "EOG"]
    info = mne.create_info(names, 250, ["eeg"] * 6 + ["eog"])
    info = mne.Info({**info, "highpass": 1.0})
    return mne.io.RawArray(background + PATTERN * train, info), background, train


@pytest.fixture
def blinking():
    return make_raw()[0]


@pytest.fixture(scope="module")
def ica():
    return SOBI().fit(make_raw()[0], picks=BOTH, verbose="warning")


def correlation(ica, raw, component, signal):
    return abs(np.corrcoef(ica.get_sources(raw).get_data()[component], signal)[0, 1])


@pytest.mark.parametrize("polarity", [1, -1])
@pytest.mark.parametrize("method", ["infomax", "picard", "fastica", "sobi", "disk"])
def test_the_rule_on_any_ica(method, polarity, tmp_path):
    raw, _, train = make_raw(polarity * 300e-6)
    raw.info["bads"] = ["C4"]
    ica = SOBI() if method in ("sobi", "disk") else ICA(method=method, random_state=0)
    ica.fit(raw, picks=BOTH)
    if method == "disk":
        ica.save(tmp_path / "blink-ica.fif")
        ica = read_ica(tmp_path / "blink-ica.fif")
    (index,), scores = find_bads_blink(ica, raw)
    assert correlation(ica, raw, index, train) > 0.98
    assert scores.shape == (6,)
    assert scores[index] == pytest.approx(300e-6, rel=0.1)
    assert (ica.labels_["blink"], ica.exclude) == ([index], [])
    assert ica.plot_scores(scores, show=False).axes
    ica.save(tmp_path / "labelled-ica.fif")
    assert read_ica(tmp_path / "labelled-ica.fif").labels_["blink"] == [index]


def test_weights_are_compared_in_volts():
    """Scaled by type, an artifact that is largest on C3 would look ocular."""
    raw, background, train = make_raw()
    pattern = np.array([1, 0.9, 0.9, 0.9, 0.9, 0.9, 0.25])[:, None]
    raw = mne.io.RawArray(background * pattern + pattern * train, raw.info)
    assert find_bads_blink(SOBI().fit(raw, picks=BOTH), raw)[0] == []


def test_several_eog_channels(blinking):
    blinking.set_channel_types({"C3": "eog"})
    ica = SOBI().fit(blinking, picks=BOTH)
    (index,), scores = find_bads_blink(ica, blinking)
    assert scores[0][index] / scores[1][index] == pytest.approx(0.2, abs=0.03)
    assert len(ica.plot_scores(scores, show=False).axes) == 2


def test_the_threshold_and_bad_spans(ica, blinking):
    assert find_bads_blink(ica, blinking, threshold=400e-6)[0] == []
    blinking.set_annotations(mne.Annotations(np.arange(1, 30, 5), 0.5, "BAD_blink"))
    assert find_bads_blink(ica, blinking)[0] == []


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_removal_equals_ica_apply(ica, blinking, order):
    expected = ica.apply(blinking.copy(), exclude=find_bads_blink(ica, blinking)[0])
    shuffled = blinking.copy().reorder_channels(blinking.ch_names[order])
    cleaned = remove_blinks(shuffled, ica)
    assert cleaned.ch_names == shuffled.ch_names
    assert_allclose(cleaned.get_data()[order], expected.get_data(), atol=1e-15)


def test_one_call_cleans_a_copy_and_keeps_its_offsets():
    raw, background, train = make_raw()
    info = mne.Info({**raw.info, "highpass": 0.0})
    raw = mne.io.RawArray(raw.get_data() + 0.02, info)
    before = raw.get_data()
    with mne.utils.catch_logging() as log:
        cleaned = remove_blinks(raw, verbose=True)
        assert "Removed blink components" in log.getvalue()
    assert_array_equal(raw.get_data(), before)
    assert cleaned.info["highpass"] == 0
    assert_array_equal(remove_blinks(raw).get_data(), cleaned.get_data())
    error = (cleaned.get_data() - background)[:6]
    assert error.var(axis=1).sum() < 0.05 * (PATTERN * train)[:6].var(axis=1).sum()
    assert_allclose(cleaned.get_data().mean(axis=1), 0.02, atol=2e-6)


def test_data_without_blinks_are_unchanged(raw):
    assert_array_equal(remove_blinks(raw).get_data(), raw.get_data())


def test_a_real_trial_without_blinks_is_unchanged(real_data, raw):
    trial = 1e-6 * np.loadtxt(real_data / "keirn" / "subject1_baseline_trial1.txt")
    assert_array_equal(
        remove_blinks(mne.io.RawArray(trial, raw.info)).get_data(), trial
    )


def test_the_papers_form_verifies_window_by_window(blinking):
    ica = SOBI().fit(blinking.copy().crop(0, 10), picks=BOTH)
    windows = mne.make_fixed_length_epochs(blinking, 0.5, preload=True)

    def changed(**options):
        cleaned = remove_blinks(windows, ica, **options).get_data()
        assert np.abs(cleaned).max() < 150e-6
        return np.flatnonzero((cleaned != windows.get_data()).any(axis=(1, 2)))

    assert_array_equal(changed(), np.arange(2, 60, 10))
    assert len(changed(per_epoch=False)) == 60


def test_epochs_with_no_ica():
    raw = mt.simulation.simulate_keirn(n_trials=2)
    windows = mt.make_windows(raw, 2)
    cleaned = remove_blinks(windows)
    assert np.ptp(cleaned.get_data("eog")) < 0.6 * np.ptp(windows.get_data("eog"))
    assert cleaned.metadata.equals(windows.metadata)


def test_errors_say_what_to_do(ica, blinking):
    with pytest.raises(ValueError, match=r"no good EOG channel.*ch_name"):
        remove_blinks(blinking.copy().pick("eeg"))
    with pytest.raises(ValueError, match=r'without .EOG.*picks=\["eeg", "eog"\]'):
        find_bads_blink(SOBI().fit(blinking), blinking)
    with pytest.raises(ValueError, match=r"'EOG' is flat.*ch_name"):
        remove_blinks(blinking.copy().apply_function(lambda x: 0 * x, picks="eog"))
    with pytest.raises(ValueError, match="'Fp9' is not a channel"):
        remove_blinks(blinking, ch_name="Fp9")
    with pytest.raises(RuntimeError, match="not fitted"):
        remove_blinks(blinking, SOBI())
    with pytest.raises(ValueError, match="threshold"):
        find_bads_blink(ica, blinking, threshold=-1)


def test_eeglab_with_a_vertical_eog(real_data):
    raw = eeglab_with_vertical_eog(real_data)
    removed = raw.get_data() - remove_blinks(raw).get_data()
    assert np.linalg.matrix_rank(removed, tol=1e-9) == 1
    assert np.corrcoef(removed[-1], raw.get_data("VEOG")[0])[0, 1] > 0.9
    assert 600e-6 < np.abs(removed[-1]).max() < 900e-6


@pytest.mark.slow
def test_eeglab_as_recorded_names_fpz(real_data):
    raw = eeglab_raw(real_data)
    with pytest.warns(RuntimeWarning, match='ch_name="FPz"'):
        remove_blinks(raw)
    removed = raw.get_data() - remove_blinks(raw, ch_name="FPz").get_data()
    assert np.linalg.matrix_rank(removed, tol=1e-9) == 1
    assert raw.ch_names[np.abs(removed).max(axis=1).argmax()] == "FPz"
    assert 400e-6 < np.abs(removed).max() < 650e-6


def test_the_rule_as_a_method(blinking):
    sobi = SOBI().fit(blinking, picks=BOTH)
    indices, scores = sobi.find_bads_blink(blinking)
    assert (len(indices), sobi.labels_, sobi.exclude) == (1, {"blink": indices}, [])
    assert_array_equal(scores, find_bads_blink(sobi, blinking)[1])
    assert sobi.find_bads_blink(blinking, ch_name="EOG", threshold=500e-6)[0] == []


def test_the_2a_excerpt(real_data):
    raw = mne.io.RawArray(1e-6 * bci2a_excerpt(real_data).to_numpy(), BCI2A.info())
    removed = np.std(raw.get_data() - remove_blinks(raw).get_data(), axis=1)
    assert raw.ch_names[removed.argmax()].startswith("EOG")
    assert removed[0] > removed[21] > 0  # Fz, then POz


@pytest.mark.parametrize("subject", range(4))
def test_real_blinks_added_to_real_eeg(real_data, subject):
    dirty, clean = eegmat_with_blinks(real_data, subject)
    assert blink_error(remove_blinks(dirty), dirty, clean) < 0.05


def test_sobi_leaves_little_of_real_blinks(real_data):
    pairs = [eegmat_with_blinks(real_data, subject) for subject in range(4)]
    errors = [blink_error(remove_blinks(d, method="sobi"), d, c) for d, c in pairs]
    assert np.mean(errors) < 0.02


@pytest.mark.parametrize("method", ["infomax", "sobi"])
def test_an_applied_projector_and_then_a_bad_channel(method):
    dirty, clean = (
        mt.simulation.simulate_keirn(n_trials=1, blinks=blinks)
        .set_eeg_reference(projection=True)
        .apply_proj()
        for blinks in (True, False)
    )
    dirty.info["bads"] = clean.info["bads"] = ["P3"]
    assert blink_error(remove_blinks(dirty, method=method), dirty, clean) < 0.2


@pytest.mark.parametrize("own_ica", [False, True])
@pytest.mark.parametrize("as_windows", [False, True])
def test_offsets_that_drift_and_jump_do_not_matter(own_ica, as_windows):
    raw = mt.simulation.simulate_keirn(n_trials=1)
    levels = np.random.default_rng(0).uniform(-5e-3, 5e-3, (7, 5))
    offsets = np.repeat(levels, 2500, axis=1) + np.outer(levels[:, 0], raw.times / 50)
    shifted = raw.copy().apply_function(
        lambda x: x + offsets, "all", channel_wise=False
    )
    ica = SOBI().fit(raw.copy().filter(1, None, BOTH), BOTH) if own_ica else None
    changes = []
    for inst in (raw, shifted):
        inst = mt.make_windows(inst, 2) if as_windows else inst
        cleaned = remove_blinks(inst, ica, method="sobi")
        changes.append(cleaned.get_data("eeg") - inst.get_data("eeg"))
    assert np.abs(changes[0]).max() > 20e-6
    assert np.abs(changes[1] - changes[0]).max() < 5e-6


def test_microvolts_are_refused(blinking):
    with pytest.raises(ValueError, match="volts"):
        remove_blinks(blinking.apply_function(lambda x: 1e6 * x, "all"))


def test_a_warning_when_too_few_channels_leave_one_empty(real_data):
    raw = eeglab_raw(real_data).pick(["FPz", "O1"])
    with pytest.warns(RuntimeWarning, match="FPz"):
        remove_blinks(raw, ch_name="FPz", method="sobi")
