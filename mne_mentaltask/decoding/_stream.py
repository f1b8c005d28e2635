"""Decisions from samples as they arrive."""

from collections import deque
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._utils._checks import check_number
from .._utils._threads import one_blas_thread
from .._utils._typing import Array
from ._commands import REST, Trigger, find_rest
from ._decoder import TaskDecoder
from ._faults import NoiseWatch, find_dead
from ._panel import STEP, piece_starts

_CENTRE_SECONDS = 60.0


@dataclass(frozen=True)
class Decision:
    """What the decoder makes of the window that ends at ``time``.

    Its fields can also be read as keys, as in ``decision["task"]``.

    Attributes
    ----------
    time : float
        Seconds from the first sample to the end of the window.
    task : str | None
        The likeliest task, or None if the decoder abstains.
    probabilities : dict
        The probability of each task. They are equal where the signal is unusable.
    reason : str | None
        Why it abstains: ``"bad signal"`` or ``"unsure"``; on a live stream also
        ``"no signal"``, or ``"late"`` for samples that are too old to act on.
    command : str | None
        The task, at the one moment when it has held for the stream's ``dwell``.
    bad_channels : dict
        ``"flat"``, ``"railed"``, ``"NaN"`` or ``"noisy"``, by the name of each channel
        that is. The decision was made without the noisy ones.
    """

    time: float
    task: Any
    probabilities: dict[Any, float]
    reason: str | None = None
    command: Any = None
    bad_channels: dict[str, str] = field(default_factory=dict)

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]


class StreamDecoder:
    """Run a fitted decoder on samples as they arrive.

    The first decision is due when one window is full, and another every ``step``. Each
    depends on earlier samples alone, and not on how they were cut into chunks. Where a
    window holds NaN, a gap, or a flat or railed channel, the decoder abstains.

    A channel that is far noisier than in training, as when its electrode comes loose,
    is estimated from the others. If half of them are, the decoder abstains.

    Parameters
    ----------
    decoder : TaskDecoder
        The fitted decoder.
    step : float
        Seconds between decisions, rounded to whole samples.
    smooth : float
        Seconds over which to average the probabilities. With 0, and no noisy channel,
        they equal those of ``decoder.predict_proba``.
    min_confidence : float
        Abstain unless the likeliest task has this probability.
    recenter : bool
        Whether to take off the running mean of the last minute or so, which follows
        a new day's drift. All tasks must occur about equally in that time.
    dwell : float | None
        Give a command when the decisions have named one task for this many seconds,
        rounded to whole steps. It is not given again until they have named another
        or abstained. None gives no commands.
    rest : str | None
        The task that gives no command. A decoder need not have the default one.

    Attributes
    ----------
    rest : str | None
        The decoder's task that stands for rest, or None if it knows no rest.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.simulation.simulate_keirn(n_trials=2, blinks=False)
    >>> windows = mt.make_windows(raw, 1, verbose=False)
    >>> decoder = mt.decoding.TaskDecoder().fit(windows, windows.metadata["task"])
    >>> stream = mt.decoding.StreamDecoder(decoder, step=0.5)
    >>> [each.time for each in stream.push(raw.get_data("eeg", stop=500))]
    [1.0, 1.5, 2.0]
    """

    def __init__(
        self,
        decoder: TaskDecoder,
        *,
        step: float = STEP,
        smooth: float = 0.0,
        min_confidence: float = 0.0,
        recenter: bool = False,
        dwell: float | None = None,
        rest: Any = REST,
    ) -> None:
        if not isinstance(decoder, TaskDecoder):
            raise TypeError(
                f"decoder must be a TaskDecoder, got {type(decoder).__name__}."
            )
        decoder._check_fitted()
        self.decoder, self.sfreq = decoder, decoder._rate
        self._stride = max(round(check_number("step", step) * self.sfreq), 1)
        self.step = self._stride / self.sfreq
        n_averaged = round(check_number("smooth", smooth, bounds="[)") / self.step)
        self._recent: deque[Array] = deque(maxlen=max(n_averaged, 1))
        self._least = check_number("min_confidence", min_confidence, 0, 1, bounds="[]")
        self._recenter = recenter or decoder.recenter
        self._tasks = decoder.classes_.tolist()
        self.rest = find_rest(self._tasks, rest)
        self.dwell = (
            dwell if dwell is None else check_number("dwell", dwell, bounds="[)")
        )
        self._trigger = Trigger(round((self.dwell or 0) / self.step), self.rest)
        self._centre, self._n_centred = np.zeros(len(self._tasks)), 0
        self._window = np.zeros((len(decoder.ch_names_), decoder.n_times_))
        self._n_seen, self._due = 0, decoder.n_times_
        self._starts = piece_starts(decoder.n_times_, decoder._piece_length, self.sfreq)
        self._pieces: dict[int, tuple[Array, Array]] = {}
        self._watch = NoiseWatch(decoder)
        with one_blas_thread():  # import and compile in advance
            decoder._log_odds(self._window[np.newaxis])

    def push(self, chunk: ArrayLike) -> list[Decision]:
        """Take in samples, and return the decisions that are now due.

        Parameters
        ----------
        chunk : array, shape (n_channels, n_times)
            In volts, with the channels of ``decoder.ch_names_`` in that order.

        Returns
        -------
        decisions : list of Decision
            There may be none.
        """
        samples = np.asarray(chunk, float)
        if samples.ndim != 2 or len(samples) != len(self._window):
            raise ValueError(
                f"chunk must have shape ({len(self._window)}, n_times), a row for each "
                f"of the decoder's channels, got {samples.shape}."
            )
        decisions, length = [], self._window.shape[1]
        while samples.shape[1]:
            wanted = self._due - self._n_seen
            new, samples = samples[:, :wanted], samples[:, wanted:]
            self._window = np.hstack(
                [self._window[:, new.shape[1] :], new[:, -length:]]
            )
            self._n_seen += new.shape[1]
            if self._n_seen == self._due:
                decisions.append(self._with_command(self._decide()))
                self._due += self._stride
        return decisions

    def mark_gap(self) -> None:
        """Say that samples were lost here. It abstains until a window is whole."""
        self._window[:, -1] = np.nan
        self._trigger.release()

    def interrupt(self, reason: str) -> Decision:
        """Let go of the task that is held, and abstain.

        Parameters
        ----------
        reason : str
            Why, such as ``"no signal"``.

        Returns
        -------
        decision : Decision
            An abstention at the time of the last sample.
        """
        self._trigger.release()
        self._recent.clear()
        equal = dict.fromkeys(self._tasks, 1 / len(self._tasks))
        return Decision(self._n_seen / self.sfreq, None, equal, reason)

    def _with_command(self, decision: Decision) -> Decision:
        command = None if self.dwell is None else self._trigger(decision.task)
        return decision if command is None else replace(decision, command=command)

    @one_blas_thread()
    def _decide(self) -> Decision:
        names = self.decoder.ch_names_
        if faults := find_dead(self._window, self.sfreq):
            # A gap is NaN in all channels, and the fault of none.
            is_gap = list(faults.values()) == ["NaN"] * len(names)
            bad = {} if is_gap else {names[row]: faults[row] for row in sorted(faults)}
            return replace(self.interrupt("bad signal"), bad_channels=bad)
        odds, noisy = self._log_odds()
        bad = {names[row]: "noisy" for row in np.flatnonzero(noisy)}
        if 2 * len(bad) >= len(names):
            return replace(self.interrupt("bad signal"), bad_channels=bad)
        if self._recenter:
            # The outputs are linear in tangent space, so this centres that space.
            self._n_centred += 1
            weight = max(
                1 / (self._n_centred + 1), min(self.step / _CENTRE_SECONDS, 0.5)
            )
            self._centre += weight * (odds - self._centre)
            odds = odds - self._centre
        weights = np.exp(odds - odds.max())
        self._recent.append(weights / weights.sum())
        mean = np.add.reduce(self._recent) / len(self._recent)
        probabilities = dict(zip(self._tasks, mean.tolist(), strict=True))
        task, reason = self._tasks[mean.argmax()], None
        if mean.max() < self._least:
            task, reason = None, "unsure"
        return Decision(
            self._n_seen / self.sfreq, task, probabilities, reason, None, bad
        )

    def _log_odds(self) -> tuple[Array, Array]:
        """Average over the window's pieces, most of which earlier windows had.

        Also mark the channels that were too noisy to use in any of them.
        """
        decoder, pieces = self.decoder, []
        for start in self._starts.tolist():
            if (key := self._n_seen + start) not in self._pieces:
                piece = self._window[:, start : start + decoder._piece_length]
                noisy = self._watch(spectra := decoder._spectra(piece[np.newaxis]))
                votes = decoder._votes(spectra, noisy)[0]
                self._pieces[key] = votes + decoder._intercept, noisy
            pieces.append(self._pieces[key])
        self._pieces = {k: v for k, v in self._pieces.items() if k > self._n_seen}
        odds, marks = zip(*pieces, strict=True)
        return np.add.reduce(odds) / len(odds), np.logical_or.reduce(marks)
