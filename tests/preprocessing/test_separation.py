"""The numbers behind SOBI."""

import numpy as np
import pytest
from hypothesis import given, strategies as st
from mne.preprocessing import infomax
from numpy.testing import assert_allclose, assert_array_equal
from pyriemann.geometry.ajd import rjd
from recordings import amari_index, ar2_sources

from mne_mentaltask.preprocessing import sobi
from mne_mentaltask.preprocessing._covariance import Segment, lagged_covariances


def mix(n_sources, n_times):
    mixing = np.random.default_rng(1).standard_normal((n_sources, n_sources))
    return mixing @ ar2_sources(n_sources, n_times), mixing


def whiten(X):
    X = X - X.mean(axis=1, keepdims=True)
    variances, vectors = np.linalg.eigh(np.cov(X))
    whitener = (vectors / np.sqrt(variances)).T
    return whitener @ X, whitener


def plain_covariances(pieces, lags):
    matrices = []
    for lag in lags:
        usable = [piece for piece in pieces if piece.shape[1] > lag]
        total = sum(piece[:, lag:] @ piece[:, :-lag].T for piece in usable)
        total /= sum(piece.shape[1] - lag for piece in usable)
        matrices.append((total + total.T) / 2)
    return np.array(matrices)


@given(
    st.lists(st.integers(1, 3000), max_size=4),
    st.lists(st.integers(1, 150), min_size=1, max_size=5, unique=True),
)
def test_covariances_equal_one_product_a_lag(lengths, lags):
    rng = np.random.default_rng(0)
    pieces = [rng.standard_normal((3, length)) for length in [151, *lengths]]
    mean, whitener = rng.standard_normal(3), rng.standard_normal((2, 3))
    ours = lagged_covariances(
        [Segment.of(piece) for piece in pieces], mean, whitener, np.array(lags)
    )
    white = [whitener @ (piece - mean[:, None]) for piece in pieces]
    assert_allclose(ours.transpose(2, 0, 1), plain_covariances(white, lags), atol=1e-10)


@pytest.mark.slow
def test_parts_gaussian_sources_where_infomax_cannot():
    X, mixing = mix(6, 20_000)
    white, whitener = whiten(X)
    by_infomax = (
        infomax(white.T, extended=True, ext_blocks=20, random_state=0) @ whitener
    )
    assert amari_index(sobi(X, 20)[0] @ mixing) < 0.02
    assert amari_index(by_infomax @ mixing) > 0.15


def test_amari_index_for_32_sources():
    X, mixing = mix(32, 60_000)
    assert amari_index(sobi(X, 40)[0] @ mixing) < 0.012


def test_same_solution_as_pyriemann():
    X, _ = mix(8, 5000)
    white, whitener = whiten(X)
    lags = [1, 2, 3, 5, 8, 13, 40]
    rotation, _ = rjd(plain_covariances([white], lags), eps=1e-12)
    product = np.abs(rotation.T @ whitener @ sobi(X, lags, tol=1e-12)[1])
    assert_allclose(product[np.argsort(product.argmax(axis=1))], np.eye(8), atol=1e-8)


def test_sources_are_white_sorted_and_repeatable():
    X, _ = mix(7, 4000)
    before = X.copy()
    unmixing, mixing = sobi(X, 10, 5)
    assert unmixing.shape == mixing.shape[::-1] == (5, 7)
    assert_allclose(unmixing @ mixing, np.eye(5), atol=1e-10)
    assert_allclose(np.cov(unmixing @ X), np.eye(5), atol=1e-10)
    assert np.all(np.diff(np.sum(mixing**2, axis=0)) <= 0)
    assert_array_equal(sobi(X, range(1, 11), 5)[0], unmixing)
    assert_array_equal(X, before)


@pytest.mark.parametrize("unit", [1e-13, 1e3])
def test_the_unit_does_not_matter(unit):
    X, _ = mix(4, 3000)
    assert_allclose(sobi(unit * X, 10)[0] * unit, sobi(X, 10)[0], atol=1e-9)


def test_a_fraction_of_the_variance():
    X = np.array([[10], [5], [1], [0.1]]) * ar2_sources(4, 5000)
    assert [len(sobi(X, 5, part)[0]) for part in (0.5, 0.9, 0.999)] == [1, 2, 3]


def test_warns_with_the_residual():
    with pytest.warns(RuntimeWarning, match=r"in 1 sweeps.*still 0\.\d+.*max_iter"):
        sobi(mix(8, 2000)[0], 10, max_iter=1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lags": [0, 1]}, "from 1 up"),
        ({"lags": [0.01]}, "whole numbers"),
        ({"lags": []}, "whole numbers"),
        ({"lags": [500]}, "does not fit"),
        ({"n_components": 4}, "rank of the data, which is 3"),
        ({"tol": 0}, "tol"),
        ({"X": np.ones(9)}, "shape"),
        ({"X": np.ones((500, 3))}, "time on the last axis"),
        ({"X": np.ones((3, 500))}, "flat"),
        ({"X": np.array([[1.0] * 9, [np.nan] * 9])}, "NaN or infinity in channel 1"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        sobi(**{"X": mix(3, 500)[0], "lags": 5} | change)
