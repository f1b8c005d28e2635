"""Means, covariances and lagged covariances of segments, in bounded memory."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import fft

from .._utils._typing import Array

_CHUNK_VALUES = 2**19
_BAND_VALUES = 2**21
_BATCH_VALUES = 2**23


@dataclass(frozen=True)
class Segment:
    """An unbroken stretch; ``read(start, stop)`` gives (n_channels, stop - start)."""

    length: int
    read: Callable[[int, int], Array]

    @classmethod
    def of(cls, data: Array, rows: slice | list[int] = slice(None)) -> "Segment":
        return cls(data.shape[1], lambda start, stop: data[rows, start:stop])


def moments(segments: Sequence[Segment], names: Sequence[str]) -> tuple[Array, Array]:
    """Return the mean and the covariance of the channels."""
    n_samples = sum(segment.length for segment in segments)
    # Sums are taken about the first sample, so that an offset costs no precision.
    origin = segments[0].read(0, 1).astype(float)
    total, products = np.zeros(len(names)), np.zeros((len(names), len(names)))
    step = max(_CHUNK_VALUES // len(names), 1)
    with np.errstate(invalid="ignore"):
        for segment in segments:
            for start in range(0, segment.length, step):
                chunk = segment.read(start, min(start + step, segment.length)) - origin
                total += chunk.sum(axis=1)
                products += chunk @ chunk.T
    if not np.isfinite(total).all():
        name = names[int(np.argmin(np.isfinite(total)))]
        raise ValueError(
            f"There is NaN or infinity in channel {name}. Leave out the channel, or "
            "annotate those samples as BAD."
        )
    shift = total / n_samples
    covariance = (products - n_samples * np.outer(shift, shift)) / (n_samples - 1)
    return origin[:, 0] + shift, covariance


def lagged_covariances(
    segments: Sequence[Segment], mean: Array, whitener: Array, lags: Array
) -> Array:
    """Return the whitened data's symmetrised covariances, of shape (n, n, n_lags).

    Long segments are cut into blocks that overlap by the longest lag, so that each
    product lies in some block. Those in an overlap lie in two, and are taken off once.
    """
    reach = int(lags.max())
    length = max(6 * reach, 256)
    blocks, overlaps = [], []
    for segment in segments:
        for start in range(0, max(segment.length - reach, 1), length - reach):
            blocks.append((segment, start, min(start + length, segment.length)))
            if start:
                overlaps.append((segment, start, start + reach))
    product_sums = partial(_product_sums, mean=mean, whitener=whitener, lags=lags)
    sums = product_sums(blocks) - (product_sums(overlaps) if overlaps else 0)
    lengths = np.array([segment.length for segment in segments])
    return sums / np.maximum(lengths[:, np.newaxis] - lags, 0).sum(axis=0)


def _product_sums(
    pieces: list[tuple[Segment, int, int]], mean: Array, whitener: Array, lags: Array
) -> Array:
    """Sum the lagged products within each piece, by way of the cross-spectrum.

    The symmetric part at a lag is a cosine-weighted sum of the cross-spectrum's real
    part, which costs about two matrix products however many lags there are.
    """
    n = len(whitener)
    n_fft = fft.next_fast_len(
        max(stop - start for _, start, stop in pieces) + int(lags.max()), real=True
    )
    bins = np.arange(n_fft // 2 + 1)
    weights = np.cos(2 * np.pi / n_fft * (np.outer(bins, lags) % n_fft)) / n_fft
    weights[1 : (n_fft + 1) // 2] *= 2

    sums = np.zeros((len(lags), n * n))
    batch_size = min(max(_BATCH_VALUES // (n * n_fft), 1), len(pieces))
    spectra = np.empty((batch_size, 2, len(bins), n))
    for batch in _slices(len(pieces), batch_size):
        for index, (segment, start, stop) in enumerate(pieces[batch]):
            white = (segment.read(start, stop) - mean[:, np.newaxis]).T @ whitener.T
            spectrum = fft.rfft(white, n_fft, axis=0)
            spectra[index, 0], spectra[index, 1] = spectrum.real, spectrum.imag
        # Real and imaginary parts count as separate observations of each frequency.
        observations = spectra[: index + 1].reshape(-1, len(bins), n).swapaxes(0, 1)
        for band in _slices(len(bins), _BAND_VALUES // n**2):
            cross = observations[band].swapaxes(1, 2) @ observations[band]
            sums += weights[band].T @ cross.reshape(-1, n * n)
    return np.ascontiguousarray(sums.T).reshape(n, n, len(lags))


def _slices(total: int, size: int) -> Iterator[slice]:
    size = max(size, 1)
    return (slice(first, first + size) for first in range(0, total, size))
