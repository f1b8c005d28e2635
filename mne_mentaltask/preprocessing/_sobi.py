"""SOBI as an MNE ICA."""

from collections.abc import Sequence
from typing import Any, Self

import mne
import numpy as np
from mne.preprocessing import ICA
from mne.utils import logger, warn
from numpy.typing import ArrayLike

from .._utils._checks import listing
from .._utils._threads import one_blas_thread
from .._utils._typing import Array, Picks, Verbose
from ..trials import pick_names
from ._blink_rule import find_bads_blink
from ._covariance import Segment, moments
from ._ica_tools import active_projector, in_fitted_order
from ._segments import raw_segments, raw_spans, reject_blocks
from ._separation import MAX_ITER, TOL, check_lags, check_settings, check_size, separate

_DELAYS_MS = (
    *range(1, 11),
    *range(12, 21, 2),
    *range(25, 101, 5),
    *range(120, 301, 20),
)


class SOBI(ICA):
    """Second-order blind identification, with all the methods of an ICA.

    SOBI finds sources that are uncorrelated at many lags. They must differ in their
    spectra, and may be Gaussian. It is deterministic.

    Parameters
    ----------
    n_components : int | float | None
        The principal components to keep, or the fraction of variance that they
        must explain. None keeps as many as the rank of the data.
    lags : int | array of int | None
        Lags in samples; a single number n stands for 1 to n. None takes the 41
        delays of Wang et al., from 1 to 300 ms, as distinct whole samples up to half
        the longest unbroken segment.
    tol : float
        Stop when every rotation of a sweep has a sine below this.
    max_iter : int
        The most sweeps.
    noise_cov : mne.Covariance | None
        Used to pre-whiten. None scales each channel type to unit variance.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Attributes
    ----------
    lags_ : array of int
        The lags used, in samples.
    convergence_ : array, shape (n_sweeps,)
        The largest sine of each sweep.

    See Also
    --------
    mne.preprocessing.ICA : The other methods and attributes.
    sobi : The same for an array.

    Notes
    -----
    ``save`` writes an ordinary ICA file. :func:`mne.preprocessing.read_ica` gives it
    back as an ICA, with ``lags``, ``tol`` and ``convergence`` in its ``fit_params``.

    References
    ----------
    Belouchrani, Abed-Meraim, Cardoso and Moulines, "A blind source separation technique
    using second-order statistics", IEEE Trans. Signal Process. 45(2), 1997.

    Wang, Sutherland, Sanfratello and Tang, "Single-trial classification of ERPs using
    second-order blind identification (SOBI)".

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.simulation.simulate_keirn(n_trials=1)
    >>> mt.preprocessing.SOBI().fit(raw).get_components().shape
    (6, 6)
    """

    def __init__(
        self,
        n_components: int | float | None = None,
        *,
        lags: int | ArrayLike | None = None,
        tol: float = TOL,
        max_iter: int = MAX_ITER,
        noise_cov: mne.Covariance | None = None,
        verbose: Verbose = None,
    ) -> None:
        # Plain numbers and lists, since NumPy's cannot be saved.
        n_components, self.tol, max_iter = check_settings(n_components, tol, max_iter)
        self.lags = None if lags is None else check_lags(lags)
        # The base class refuses methods that it does not know.
        super().__init__(
            n_components, noise_cov=noise_cov, method="infomax", verbose=verbose
        )
        self.method = "sobi"
        self.max_iter = max_iter
        self.fit_params: dict[str, Any] = {"max_iter": max_iter, "tol": self.tol}

    @property
    def lags_(self) -> Array:
        """The lags used, in samples."""
        return self._fitted("lags")

    @property
    def convergence_(self) -> Array:
        """The largest sine of each sweep."""
        return self._fitted("convergence")

    @mne.verbose
    def fit(
        self,
        inst: mne.io.BaseRaw | mne.BaseEpochs,
        picks: Picks = None,
        start: float | None = None,
        stop: float | None = None,
        decim: int | None = None,
        reject: dict[str, float] | None = None,
        flat: dict[str, float] | None = None,
        tstep: float = 2.0,
        reject_by_annotation: bool = True,
        verbose: Verbose = None,
    ) -> Self:
        """Find the sources. No lagged product crosses an edge, a join or a gap.

        Parameters
        ----------
        inst : mne.io.Raw | mne.Epochs
            The data, preloaded or not.
        picks : str | list | slice | None
            Channel names, types or indices. None takes the good data channels, and
            so no EOG; ``["eeg", "eog"]`` includes it.
        start, stop : int | float | None
            The part of a Raw to use, in samples (int) or seconds (float).
        decim : None
            Not supported, since lags count samples. Resample the data instead.
        reject, flat : dict | None
            The largest and smallest peak-to-peak size of a block of a Raw, by
            channel type.
        tstep : float
            The length of those blocks in seconds.
        reject_by_annotation : bool
            Whether to leave out the BAD spans of a Raw.
        verbose : bool | str | int | None
            MNE's logging level for this call.

        Returns
        -------
        self : SOBI
            The fitted instance, its components sorted by explained variance.
        """
        if not isinstance(inst, mne.io.BaseRaw | mne.BaseEpochs):
            raise TypeError(f"inst must be Raw or Epochs, got {type(inst).__name__}.")
        if decim not in (None, 1):
            raise ValueError(f"SOBI cannot skip samples, got decim={decim}. Resample.")
        rows = [inst.ch_names.index(name) for name in pick_names(inst.info, picks)]
        info = mne.pick_info(inst.info, rows, verbose=False)
        if len(triggers := mne.pick_types(info, stim=True, exclude=())):
            raise ValueError(
                f"{listing(info.ch_names[i] for i in triggers)} holds triggers, which "
                'unmixing would overwrite. Pick signals, as with picks=["eeg", "eog"].'
            )
        is_raw = isinstance(inst, mne.io.BaseRaw)
        dropped: list[tuple[int, int]] = []
        if is_raw:
            spans = raw_spans(inst, start, stop, reject_by_annotation)
            if reject or flat:
                limits = reject or {}, flat or {}
                spans, dropped = reject_blocks(inst, rows, spans, *limits, tstep)
            segments = raw_segments(inst, rows, spans)
        else:
            if any(value is not None for value in (start, stop, reject, flat)):
                warn("start, stop, reject and flat apply to Raw only, and are ignored.")
            data = inst.get_data(copy=False, verbose=False)
            segments, reject = [Segment.of(epoch, rows) for epoch in data], inst.reject
        if not segments:
            raise ValueError(
                "No data are left to fit on. Check start, stop, reject, flat and the "
                "BAD annotations."
            )
        self._fit_segments(segments, info)
        self.current_fit = "raw" if is_raw else "epochs"
        self.reject_ = reject and {kind: float(size) for kind, size in reject.items()}
        self.drop_inds_ = dropped
        return self

    def find_bads_blink(
        self,
        inst: mne.io.BaseRaw | mne.BaseEpochs,
        *,
        ch_name: str | Sequence[str] | None = None,
        threshold: float = 100e-6,
        verbose: Verbose = None,
    ) -> tuple[list[int], Array | list[Array]]:
        """Find the components that are eyeblinks, by :func:`find_bads_blink`.

        The fit must include the EOG, as with ``picks=["eeg", "eog"]``.
        ``labels_["blink"]`` is set, and ``exclude`` is left alone.

        Parameters
        ----------
        inst : mne.io.Raw | mne.Epochs
            The data, in volts. BAD spans are not looked at.
        ch_name : str | list of str | None
            The channels on which blinks are largest. None takes the good EOG channels.
        threshold : float
            The size in volts that a blink exceeds on that channel.
        verbose : bool | str | int | None
            MNE's logging level for this call.

        Returns
        -------
        indices : list of int
            The blink components, largest first.
        scores : array, shape (n_components,) | list of array
            Each component's peak projection on the EOG channel, in volts. With
            several channels, a list with an array for each.
        """
        return find_bads_blink(
            self, inst, ch_name=ch_name, threshold=threshold, verbose=verbose
        )

    def apply(self, inst: Any, *args: Any, **kwargs: Any) -> Any:
        """Remove components in place, matching channels by name.

        Parameters
        ----------
        inst : mne.io.Raw | mne.Epochs | mne.Evoked
            The preloaded data, with the channels in any order.
        *args, **kwargs
            As for :meth:`mne.preprocessing.ICA.apply`.

        Returns
        -------
        inst : mne.io.Raw | mne.Epochs | mne.Evoked
            The same object.
        """
        with in_fitted_order(self, inst):
            return super().apply(inst, *args, **kwargs)

    @one_blas_thread()
    def _fit_segments(self, segments: list[Segment], info: mne.Info) -> None:
        longest = max(segment.length for segment in segments)
        lags = np.array(self.lags or _default_lags(info["sfreq"], longest))
        check_size(segments, len(info.ch_names), lags)
        mean, covariance = moments(segments, info.ch_names)
        stored, pre_whitener = _pre_whitener(info, covariance, self.noise_cov)
        n_components, tol, max_iter = check_settings(
            self.n_components, self.tol, self.max_iter
        )
        found = separate(
            segments, mean, covariance, pre_whitener, lags, n_components, tol, max_iter
        )

        if (flat := np.diag(covariance) == 0).any():
            warn(
                f"Channel {listing(np.array(info.ch_names)[flat])} is flat, and has no "
                "part in any component. Mark it as bad."
            )
        self.info, self.ch_names = info, info.ch_names
        self.pre_whitener_ = stored
        self.pca_mean_ = pre_whitener @ mean
        self.pca_components_ = found.axes
        self.pca_explained_variance_ = found.variances
        self.unmixing_matrix_, self.mixing_matrix_ = found.unmixing, found.mixing
        self.n_components_ = len(found.unmixing)
        self.n_samples_ = sum(segment.length for segment in segments)
        self.n_iter_ = len(found.convergence)
        self.exclude: list[int] = []
        self.labels_: dict[str, list[int]] = {}
        self.fit_params = {
            "max_iter": max_iter,
            "tol": tol,
            "lags": lags.tolist(),
            "convergence": found.convergence.tolist(),
        }
        # The one private name of MNE that this package needs.
        self._ica_names = [f"ICA{index:03d}" for index in range(self.n_components_)]
        logger.info(
            f"SOBI found {self.n_components_} components in {len(info.ch_names)} "
            f"channels, with {len(lags)} lags and {self.n_iter_} sweeps"
        )

    def _fitted(self, key: str) -> Array:
        if key not in self.fit_params:
            raise AttributeError(f"{key}_ is set by fit.")
        return np.array(self.fit_params[key])


def _default_lags(sfreq: float, longest: int) -> list[int]:
    lags = {max(round(delay * sfreq / 1000), 1) for delay in _DELAYS_MS}
    return sorted(lag for lag in lags if lag <= longest // 2) or [1]


def _pre_whitener(
    info: mne.Info, covariance: Array, noise_cov: mne.Covariance | None
) -> tuple[Array, Array]:
    """Return ICA's ``pre_whitener_``, and the matrix that it stands for."""
    if noise_cov is not None:
        matrix, _ = mne.cov.compute_whitener(
            noise_cov, info, picks=info.ch_names, verbose=False
        )
        return matrix, matrix
    projector = active_projector(info)
    variances = np.diag(projector @ covariance @ projector.T)
    types = np.array(info.get_channel_types())
    scales = np.sqrt([[max(variances[types == kind].mean(), 0)] for kind in types])
    scales[scales == 0] = 1
    return scales, projector / scales
