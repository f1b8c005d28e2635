"""Say whether a paper's scores were reproduced."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from .._utils._checks import check_number, check_option
from .._utils._typing import Array
from ..trials import RECORDED, SIMULATED

_NOT_TESTED, _REPRODUCED = "not tested", "reproduced"


def against_published(
    scores: pd.DataFrame, origin: str, *, tolerance: float = 3.0
) -> pd.DataFrame:
    """Set our scores beside a paper's.

    Parameters
    ----------
    scores : pandas.DataFrame
        A row for each score, with the columns ``published`` and ``ours``.
    origin : "real data" | "simulated"
        What ours were measured on, from :func:`~mne_mentaltask.data_origin`.
    tolerance : float
        The largest difference that counts as none, in the unit of the scores: 3 suits
        accuracies in percent, and 0.04 kappa.

    Returns
    -------
    scores : pandas.DataFrame
        A copy with ``difference``, ours less the published, and ``outcome``:
        ``reproduced``, ``higher``, ``lower``, or ``not tested`` where the data are
        simulated or a score is missing.

    See Also
    --------
    format_outcome : The same in one line.

    Examples
    --------
    >>> import pandas as pd
    >>> from mne_mentaltask.evaluation import against_published
    >>> scores = pd.DataFrame({"published": [70, 56], "ours": [68, 61]})
    >>> against_published(scores, "real data")["outcome"].tolist()
    ['reproduced', 'higher']
    """
    check_option("origin", origin, (RECORDED, SIMULATED))
    tolerance = check_number("tolerance", tolerance, bounds="[)")
    published, ours = _both_scores(scores)
    difference = ours - published
    outcome = np.select(
        [
            ~np.isfinite(difference) | (origin == SIMULATED),
            np.round(np.abs(difference) - tolerance, 9) <= 0,  # 0.58 - 0.54 is 0.04
            difference > 0,
        ],
        [_NOT_TESTED, _REPRODUCED, "higher"],
        "lower",
    )
    return scores.assign(difference=difference, outcome=outcome.tolist())


def format_outcome(
    scores: pd.DataFrame,
    origin: str,
    *,
    tolerance: float = 3.0,
    unit: str = "points",
    rankings: Mapping[str, pd.DataFrame] | None = None,
    short: bool = False,
    other_data: str | None = None,
) -> str:
    """Say in one line whether a paper was reproduced.

    Parameters
    ----------
    scores : pandas.DataFrame
        A row for each score, with the columns ``published`` and ``ours``.
    origin : "real data" | "simulated"
        What ours were measured on, from :func:`~mne_mentaltask.data_origin`.
    tolerance : float
        The largest difference that counts as none.
    unit : str
        The words after a difference, such as ``"points"`` or ``"of kappa"``.
    rankings : dict of pandas.DataFrame | None
        The paper's claims by name, each as rows like those of ``scores``. One holds
        if ours put its rows in the published order. None ranks all of ``scores``.
    short : bool
        Whether the protocol was cut short, which tests nothing.
    other_data : str | None
        If the recordings are not the paper's, a clause that says so.

    Returns
    -------
    line : str
        It starts with ``Outcome:``, and gives how many scores were met, the largest
        miss and whether the ranking held, or else why nothing was tested.
    """
    table = against_published(scores, origin, tolerance=tolerance)
    tested = table[table["outcome"] != _NOT_TESTED]
    obstacles = {
        "the data are simulated": origin == SIMULATED,
        "the run is short": short,
        "there is no score": origin != SIMULATED and tested.empty,
    }
    limit = f"only the claim can be tested, since {other_data}."
    if reasons := [reason for reason, applies in obstacles.items() if applies]:
        line = f"Outcome: {_NOT_TESTED}, since {' and '.join(reasons)}."
        return f"{line} At best {limit}" if other_data else line

    furthest = tested.iloc[int(tested["difference"].abs().argmax())]
    name = ", ".join(map(str, np.atleast_1d(furthest.name)))
    decimals = 1 if tolerance >= 1 else 3
    met = (
        f"{(tested['outcome'] == _REPRODUCED).sum()} of {len(table)} published scores "
        f"were met within {tolerance:g} {unit}. The largest miss is "
        f"{furthest['difference']:+.{decimals}f} {unit} ({name})."
    )
    claims = {"all scores": tested} if rankings is None else rankings
    parts = []
    for claim, rows in claims.items():
        # A ranking can hold by luck, and its narrowest lead shows how easily.
        if np.isnan(lead := _narrowest_lead(rows)):
            parts.append(f"is untested for {claim}")
        elif lead > 0:
            parts.append(f"held for {claim}, by at least {lead:.{decimals}f} {unit}")
        else:
            parts.append(f"did not hold for {claim}")
    ranking = f"The paper's ranking {'; it '.join(parts or ['is untested'])}."
    if other_data:
        return f"Outcome: {limit} {ranking} For what it is worth, {met}"
    return f"Outcome: {met} {ranking}"


def _narrowest_lead(scores: pd.DataFrame) -> float:
    """Give our least lead of a row over one that the paper ranks below it."""
    published, ours = _both_scores(scores)
    leads = np.subtract.outer(ours, ours)[np.greater.outer(published, published)]
    return float(leads.min()) if leads.size else np.nan


def _both_scores(scores: pd.DataFrame) -> tuple[Array, Array]:
    if not isinstance(scores, pd.DataFrame):
        raise TypeError(f"scores must be a DataFrame, got {type(scores).__name__}.")
    if not {"published", "ours"} <= set(scores):
        raise ValueError(
            f"scores needs the columns 'published' and 'ours', got {list(scores)}."
        )
    try:
        published, ours = (
            pd.to_numeric(scores[name]).to_numpy(float, na_value=np.nan)
            for name in ("published", "ours")
        )
    except ValueError as error:
        raise ValueError(
            f"'published' and 'ours' must hold numbers, or NaN for none: {error}."
        ) from error
    return published, ours
