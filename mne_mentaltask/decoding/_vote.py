"""Ridge regressions that vote, weighed and calibrated on held-out trials."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_softmax

from .._utils._typing import Array

_MOST_FOLDS = 15
_EXPECTED_TRIALS = 15  # an expectation counts as much as this many trials
_USUAL_CORRELATION = 0.45  # of well-trained voters
_USEFUL_RECORD = 0.2  # a correlation, at which a prior's axes get even odds
_MOST_FAVOUR, _MOST_EVIDENCE = 3.0, 1.0  # so that the user's voters keep a say
_FREE_INTERCEPT = 10.0  # a constant in the kernel, which the penalty hardly holds back


@dataclass(frozen=True)
class Training:
    """The class, the weight and the inner fold of each row."""

    y: Array
    weights: Array
    folds: Array

    @classmethod
    def of(cls, y: Array, trials: Array) -> "Training":
        """Deal whole trials to folds that hold each task alike."""
        members = [np.flatnonzero(y == task) for task in range(y.max() + 1)]
        if len(y) == len(members):
            raise ValueError(
                "Each task has only one window, so none can be held out. Record more "
                "trials, or cut shorter windows."
            )
        units = []
        for rows in members:
            _, first, unit = np.unique(
                trials[rows], return_index=True, return_inverse=True
            )
            # A task with one trial can only be cut into blocks.
            blocks = np.arange(len(rows)) * min(len(rows), 5) // len(rows)
            units.append(first.argsort().argsort()[unit] if len(first) > 1 else blocks)
        n_folds = max(min(_MOST_FOLDS, *(unit.max() + 1 for unit in units)), 2)
        folds = np.empty(len(y), int)
        for rows, unit in zip(members, units, strict=True):
            folds[rows] = unit * n_folds // (unit.max() + 1)
        return cls(y, len(y) / len(members) / np.bincount(y)[y], folds)

    def repeated(self, times: int) -> "Training":
        return Training(
            *(np.repeat(a, times) for a in (self.y, self.weights, self.folds))
        )

    @property
    def targets(self) -> Array:
        n_tasks = self.y.max() + 1
        return np.eye(n_tasks)[self.y] - 1 / n_tasks


def fit_ridge(X: Array, training: Training) -> tuple[Array, Array, Array]:
    """Return coefficients, intercepts, and each row's outputs with its fold left out.

    The penalty is the rows' mean squared length, so there is nothing to tune.
    """
    mean = training.weights @ X / training.weights.sum()
    A = np.empty((len(X), X.shape[1] + 1))  # the one copy of X, which may be large
    centred = np.subtract(X, mean, out=A[:, :-1])
    size = np.sqrt(np.einsum("ij,ij->", centred, centred) / len(X)) or 1.0
    constant = np.sqrt(_FREE_INTERCEPT)
    root = np.sqrt(training.weights)[:, np.newaxis]
    A[:, -1] = constant * size
    A *= root / size
    B = root * training.targets
    folds = [training.folds == fold for fold in np.unique(training.folds)]
    held_out = np.empty_like(B)
    if len(A) <= 2 * A.shape[1]:
        inverse = np.linalg.inv(A @ A.T + np.eye(len(A)))
        dual = inverse @ B
        for rows in folds:
            held_out[rows] = B[rows] - np.linalg.solve(
                inverse[rows][:, rows], dual[rows]
            )
        solution = A.T @ dual
    else:
        gram, moments = A.T @ A + np.eye(A.shape[1]), A.T @ B
        for rows in folds:
            part = A[rows]
            rest = gram - part.T @ part, moments - part.T @ B[rows]
            held_out[rows] = part @ np.linalg.solve(*rest)
        solution = np.linalg.solve(gram, moments)
    coef = solution[:-1] / size
    return coef, constant * solution[-1] - mean @ coef, held_out / root


def centre(outputs: Array, training: Training) -> tuple[Array, Array]:
    """Return the intercept that centres outputs, and each fold's when left out."""
    others = training.weights * (training.folds != np.unique(training.folds)[:, None])
    means = others @ outputs / others.sum(axis=1, keepdims=True)
    intercept = -np.average(outputs, axis=0, weights=training.weights)
    return intercept, outputs - means[np.unique(training.folds, return_inverse=True)[1]]


def weigh(
    outputs: Array, training: Training, n_trials: int, strength: float | None = None
) -> tuple[Array, Array]:
    """Return each voter's share of the vote, and the factor that makes it log odds.

    ``outputs`` (n_voters, n_rows, n_tasks) are held out. A voter counts by its squared
    correlation with the truth, plus what chance gives, which evens out weak evidence.
    With a ``strength``, the last two are a prior's, and are weighed against the rest.
    """
    spread = np.sqrt(np.mean(outputs**2, axis=(1, 2)))
    spread[spread < 1e-12] = np.inf
    outputs = outputs / spread[:, np.newaxis, np.newaxis]
    agreement = np.einsum("vrt,rt,r->vr", outputs, training.targets, training.weights)
    agreement /= training.targets.shape[1] * training.targets.std()
    n_own = len(outputs) - 2 * (strength is not None)

    def shares(rows: Array | slice) -> Array:
        own = agreement[:n_own, rows]
        merit = np.maximum(own.mean(axis=1), 0) ** 2 + 1 / own.shape[1]
        return merit / merit.sum()

    # To calibrate, each fold is voted on with the shares that the others give.
    votes = np.empty(outputs.shape[1:])
    for fold in np.unique(training.folds):
        rows = training.folds == fold
        votes[rows] = np.tensordot(shares(~rows), outputs[:n_own, rows], axes=1)
    weights = share = shares(slice(None))
    if strength is not None:
        size = np.sqrt(np.mean(np.tensordot(share, outputs[:-2], 1) ** 2)) or 1.0
        r = agreement.mean(axis=1)
        odds = _odds_of_prior(
            share @ r[:-2] / size, r[-2], r[-1], strength / spread[-1], n_trials
        )
        total = 1 + odds.sum()  # which keeps the temperature within its bounds
        votes = (votes + size * np.tensordot(odds, outputs[-2:], 1)) / total
        weights = np.append(share, odds * size) / total
        share = np.append(share, odds.sum()) / total
    return share, _temperature(votes, training, n_trials) * weights / spread


def _odds_of_prior(
    own: float, guided: float, theirs: float, record: float, n_trials: int
) -> Array:
    """Give the weights of a prior's two maps against that of the user's voters.

    The arguments are correlations with the truth: of those voters, of the user's map
    along the prior's axes, and of the other people's map. Few trials measure them
    badly, so each starts from what is to be expected. The axes are favoured as far as
    the others' map works, and that map fades as the user's trials accrue.
    """
    trust = n_trials / (n_trials + _EXPECTED_TRIALS)
    record = min(record, 1)
    theirs = max(trust * theirs + (1 - trust) * record, 0)
    learnt = trust * (np.maximum([own, guided], 0) + (1 - trust) * _USUAL_CORRELATION)
    favour = min((max(record, theirs) / _USEFUL_RECORD) ** 2, _MOST_FAVOUR)
    # The root of the likelihood ratio, since held-out trials are not independent.
    unexplained = np.maximum(1 - learnt**2, 1e-6)
    evidence = n_trials / 4 * np.log(unexplained[0] / unexplained[1])
    odds = favour * np.exp(min(evidence, _MOST_EVIDENCE))
    together = np.average(learnt, weights=[1, odds])
    return np.array([odds, (1 + odds) * (1 - trust) * (theirs / together) ** 2])


def _temperature(votes: Array, training: Training, n_trials: int) -> float:
    # As Platt does: so many trials cannot show that a mistake is impossible.
    n_tasks = votes.shape[1]
    n_trials = max(n_trials, n_tasks * (training.folds.max() + 1))  # or blocks
    truth = training.targets * n_trials / (n_trials + n_tasks) + 1 / n_tasks

    def loss(log_factor: float) -> float:
        log_p = log_softmax(np.exp(log_factor) * votes, axis=1)
        return float(-training.weights @ (truth * log_p).sum(axis=1))

    return float(np.exp(minimize_scalar(loss, bounds=(-4, 4), method="bounded").x))
