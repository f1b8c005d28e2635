"""SOBI as an ICA."""

import pickle
import tracemalloc
from contextlib import nullcontext

import matplotlib.pyplot as plt
import mne
import numpy as np
import pytest
from mne.preprocessing import ICA, read_ica
from numpy.testing import assert_allclose, assert_array_equal
from recordings import amari_index, ar2_sources

from mne_mentaltask.preprocessing import SOBI, sobi
from mne_mentaltask.trials._channels import standard_montage

NAMES = ["Fp1", "Fp2", "F3", "F4", "C3", "C4", "O1", "O2"]
MIXING = 1e-5 * np.random.default_rng(0).standard_normal((8, 8))


def as_raw(data, types="eeg"):
    info = mne.Info({**mne.create_info(NAMES, 250, types), "highpass": 1.0})
    raw = mne.io.RawArray(data, info)
    return raw.set_montage(standard_montage()) if types == "eeg" else raw


@pytest.fixture
def mixed():
    return as_raw(MIXING @ ar2_sources(8, 6000))


def unmixing(ica):
    rotation = ica.unmixing_matrix_ @ ica.pca_components_[: ica.n_components_]
    return rotation / ica.pre_whitener_.T


def assert_same(ica, expected):
    expected = unmixing(expected) if isinstance(expected, ICA) else expected
    assert_allclose(unmixing(ica), expected, atol=1e-7 * np.abs(expected).max())


def test_recovers_the_sources(mixed):
    ica = SOBI().fit(mixed)
    assert isinstance(ica, ICA)
    assert amari_index(unmixing(ica) @ MIXING) < 0.03
    assert_same(ica, sobi(mixed.get_data(), ica.lags_)[0])
    assert_allclose(np.cov(ica.get_sources(mixed).get_data()), np.eye(8), atol=1e-9)
    assert ica.convergence_[-1] < 1e-3 <= ica.convergence_[:-1].min()
    assert len(ica.convergence_) == ica.n_iter_
    explained = [
        ica.get_explained_variance_ratio(mixed, components=k)["eeg"] for k in (0, 7)
    ]
    assert explained[0] > explained[1]


def test_default_lags_are_the_papers_delays(mixed):
    fast = mne.io.RawArray(mixed.get_data(), mne.create_info(NAMES, 1000, "eeg"))
    lags = SOBI().fit(fast).lags_
    assert (len(lags), lags[0], lags[-1]) == (41, 1, 300)
    assert SOBI().fit(mixed).lags_[-1] == 75
    short = mne.make_fixed_length_epochs(mixed, 0.2)
    assert SOBI().fit(short).lags_[-1] == 25


@pytest.mark.parametrize("kind", ["epochs", "joins", "bad", "reject", "flat"])
def test_no_product_crosses_a_break(mixed, kind):
    pieces = np.array(np.split(mixed.get_data(), 12, axis=1))
    options = {}
    if kind == "epochs":
        inst = mne.EpochsArray(pieces, mixed.info)
    elif kind == "joins":
        inst = mne.concatenate_raws([as_raw(piece.copy()) for piece in pieces])
    else:
        spoiled = pieces.copy()
        spoiled[1::2] *= {"bad": np.nan, "reject": 1e3, "flat": 0}[kind]
        inst, pieces = as_raw(np.hstack(spoiled)), pieces[::2]
        if kind == "bad":
            inst.set_annotations(mne.Annotations(np.arange(2, 24, 4), 2, "BAD_x"))
        else:
            options = {kind: {"eeg": 1e-3 if kind == "reject" else 1e-7}}
    ica = SOBI(lags=30).fit(inst, **options)
    assert ica.n_samples_ == pieces[:, 0].size
    assert_same(ica, sobi(pieces, 30)[0])
    with pytest.raises(AssertionError):
        assert_same(ica, sobi(np.hstack(pieces), 30)[0])


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"picks": ["eeg", "eog"]},
        {"picks": ["C3", "C4", "O1"]},
        {"start": 1.0, "stop": 12.0},
        {"start": 100, "stop": 3000},
        {"reject_by_annotation": False},
    ],
)
def test_takes_the_data_that_ica_takes(mixed, options):
    mixed.set_channel_types({"Fp1": "eog"}).crop(1)
    mixed.info["bads"] = ["F3"]
    mixed.annotations.append(5, 2, "BAD_x")
    ours = SOBI().fit(mixed, **options)
    theirs = ICA(method="infomax", max_iter=1).fit(mixed, **options)
    assert (ours.ch_names, ours.n_samples_) == (theirs.ch_names, theirs.n_samples_)
    assert_allclose(ours.pre_whitener_, theirs.pre_whitener_, rtol=1e-2)


def test_data_on_disk(mixed, tmp_path):
    mixed.save(tmp_path / "raw.fif", fmt="double")
    lazy = mne.io.read_raw(tmp_path / "raw.fif")
    assert_same(SOBI().fit(lazy), SOBI().fit(mixed))
    on_disk, loaded = (mne.make_fixed_length_epochs(r, 2) for r in (lazy, mixed))
    assert_same(SOBI().fit(on_disk), SOBI().fit(loaded))
    assert not lazy.preload


@pytest.mark.parametrize("single", [False, True])
@pytest.mark.parametrize("loss", ["reference", "projector", "interpolation", "flat"])
def test_finds_the_rank(mixed, loss, single):
    if loss == "interpolation":
        mixed.info["bads"] = ["C3"]
        mixed.interpolate_bads(origin=(0, 0, 0.04))
    elif loss == "flat":
        mixed.apply_function(lambda x: 0 * x, picks="C3")
    else:
        mixed.set_eeg_reference(projection=loss == "projector")
        if loss == "projector":
            mixed.apply_proj()
    if single:
        mixed.apply_function(lambda x: (x + 0.02).astype("float32").astype(float))
    named = pytest.warns(RuntimeWarning, match="'C3' is flat")
    with named if loss == "flat" else nullcontext():
        assert SOBI().fit(mixed).n_components_ == 7
        with pytest.raises(ValueError, match="rank of the data, which is 7"):
            SOBI(8).fit(mixed)


def test_an_inactive_projector_is_not_applied(mixed):
    expected = SOBI().fit(mixed)
    assert_same(SOBI().fit(mixed.set_eeg_reference(projection=True)), expected)


def test_offsets_change_nothing(mixed):
    shifted = as_raw(mixed.get_data() + np.linspace(-0.05, 0.08, 8)[:, None])
    ica = SOBI().fit(shifted)
    assert_same(ica, SOBI().fit(mixed))
    assert_allclose(
        ica.apply(shifted.copy()).get_data(), shifted.get_data(), atol=1e-14
    )


@pytest.mark.filterwarnings("ignore:No average EEG reference")
@pytest.mark.parametrize("with_noise_cov", [False, True])
def test_meg_beside_eeg(mixed, with_noise_cov):
    units = np.repeat([1e-8, 1e-6, 1], [2, 3, 3])[:, None]
    types = ["mag"] * 2 + ["grad"] * 3 + ["eeg"] * 3
    raw = as_raw(units * mixed.get_data(), types)
    noise_cov = mne.make_ad_hoc_cov(raw.info) if with_noise_cov else None
    ica = SOBI(noise_cov=noise_cov).fit(raw)
    match = np.corrcoef(ica.get_sources(raw).get_data(), ar2_sources(8, 6000))[:8, 8:]
    assert np.abs(match).max(axis=0).min() > 0.98
    restored = ica.apply(raw.copy()).get_data()
    assert_allclose(restored / units, mixed.get_data(), atol=1e-12)


@pytest.mark.parametrize("n_components", [None, 4])
@pytest.mark.parametrize("kind", ["raw", "epochs", "evoked"])
def test_apply(mixed, kind, n_components):
    ica = SOBI(n_components).fit(mixed)
    epochs = mne.make_fixed_length_epochs(mixed, 2, preload=True)
    inst = {"raw": mixed, "epochs": epochs, "evoked": epochs.average()}[kind]
    assert_allclose(ica.apply(inst.copy()).get_data(), inst.get_data(), atol=1e-17)
    cleaned = ica.apply(inst.copy(), exclude=[0])
    assert np.abs(cleaned.get_data() - inst.get_data()).max() > 1e-6
    backwards = ica.apply(inst.copy().reorder_channels(NAMES[::-1]), exclude=[0])
    assert backwards.ch_names == NAMES[::-1]
    assert_allclose(backwards.get_data(NAMES), cleaned.get_data(), atol=1e-17)
    with pytest.raises(ValueError, match="missing channel 'C3'"):
        ica.apply(inst.copy().drop_channels("C3"))


def test_sources_of_reordered_channels(mixed):
    ica = SOBI().fit(mixed)
    backwards = mixed.copy().reorder_channels(NAMES[::-1])
    assert_allclose(
        ica.get_sources(backwards).get_data(), ica.get_sources(mixed).get_data()
    )


def test_copy_pickle_and_plain_read_ica(mixed, tmp_path):
    ica = SOBI(
        np.int64(6), lags=np.arange(1, 9), tol=np.float32(1e-4), max_iter=np.int32(99)
    )
    ica.fit(mixed, picks=np.arange(7), reject={"eeg": np.float32(1)})
    ica.exclude = [1]
    ica.save(tmp_path / "sobi-ica.fif")
    read = read_ica(tmp_path / "sobi-ica.fif")
    assert (read.method, read.fit_params["lags"]) == ("sobi", list(range(1, 9)))
    assert_array_equal(read.fit_params["convergence"], ica.convergence_)
    for other in (ica.copy(), pickle.loads(pickle.dumps(ica)), read):
        assert_allclose(
            other.apply(mixed.copy()).get_data(),
            ica.apply(mixed.copy()).get_data(),
            atol=1e-11,
        )
        assert other.get_sources(mixed).ch_names[-1] == "ICA005"


def test_a_refit_starts_afresh(mixed):
    ica = SOBI().fit(mixed, picks=NAMES[:3])
    ica.exclude, ica.labels_ = [2], {"blink": [2]}
    assert_same(ica.fit(mixed), SOBI().fit(mixed))
    assert (ica.exclude, ica.labels_) == ([], {})


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
def test_the_tools_of_ica_work(mixed):
    mixed.set_channel_types({"Fp1": "eog"})
    ica = SOBI(4).fit(mixed)
    _, scores = ica.find_bads_eog(mixed)
    assert len(scores) == 4
    figures = [
        ica.plot_components(show=False),
        ica.plot_sources(mixed, show=False),
        ica.plot_scores(scores, show=False),
        ica.plot_overlay(mixed, exclude=[0], show=False),
        *ica.plot_properties(mixed, picks=0, show=False),
    ]
    assert all(isinstance(figure, plt.Figure) and figure.axes for figure in figures)
    report = mne.Report()
    report.add_ica(ica, "Components", inst=mixed, picks=[0])
    assert "sobi" in "".join(report.html)
    assert "sobi" in repr(ica)


def test_the_recording_is_never_copied_whole():
    def peak(n_times):
        data = np.random.default_rng(0).standard_normal((16, n_times))
        raw = mne.io.RawArray(data, mne.create_info(16, 1000, "eeg"))
        tracemalloc.start()
        SOBI(tol=0.5).fit(raw)
        _, used = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return used

    peak(1000)  # compile
    assert peak(2_000_000) - peak(1_000_000) < 0.05 * 16 * 8 * 1_000_000


def test_errors(mixed):
    with pytest.raises(TypeError, match="Raw or Epochs"):
        SOBI().fit(mixed.get_data())
    with pytest.raises(ValueError, match="Resample"):
        SOBI().fit(mixed, decim=2)
    with pytest.raises(ValueError, match="No data are left"):
        SOBI().fit(mixed, reject={"eeg": 1e-9})
    with pytest.raises(RuntimeError, match="not fitted"):
        SOBI().apply(mixed)
    assert not hasattr(SOBI(), "lags_")


def test_triggers_are_refused_and_a_flat_channel_is_named():
    data = 1e-5 * np.random.default_rng(0).standard_normal((4, 2000)).cumsum(axis=1)
    data[1] = 0
    info = mne.create_info(["C3", "Cz", "C4", "STI"], 250, ["eeg"] * 3 + ["stim"])
    raw = mne.io.RawArray(data, mne.Info({**info, "highpass": 1.0}))
    with pytest.raises(ValueError, match="STI"):
        SOBI().fit(raw, picks="all")
    with pytest.warns(RuntimeWarning, match="'Cz'"):
        SOBI().fit(raw)
