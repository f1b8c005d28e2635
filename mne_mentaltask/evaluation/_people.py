"""Statistics over people."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from ._significance import ALPHA


def summarize_study(table: pd.DataFrame) -> pd.DataFrame:
    """Average each feature set's accuracy over people.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`compare_study`, or any with ``subject``, ``features`` and
        ``accuracy``.

    Returns
    -------
    summary : pandas.DataFrame
        A row for each feature set, with ``features``, the mean ``accuracy``, Student's
        95 % interval over people (``ci_low``, ``ci_high``) and ``n_people``.
    """
    rows = []
    for label, scores in _by_person(table).items():
        mean, reach = _mean_and_reach(scores := scores.dropna())
        rows.append(
            (label, mean, *np.clip([mean - reach, mean + reach], 0, 1), len(scores))
        )
    return pd.DataFrame(
        rows, columns=["features", "accuracy", "ci_low", "ci_high", "n_people"]
    )


def paired_tests(table: pd.DataFrame) -> pd.DataFrame:
    """Test every pair of feature sets, person by person.

    Parameters
    ----------
    table : pandas.DataFrame
        As for :func:`summarize_study`.

    Returns
    -------
    tests : pandas.DataFrame
        A row for each pair, with ``first``, ``second``, their mean ``difference`` in
        accuracy, its 95 % interval (``ci_low``, ``ci_high``), and the ``p_value`` of a
        paired t-test, corrected for the number of pairs by Holm's method.
    """
    scores, rows = _by_person(table).dropna(axis=1, how="all"), []
    for first, second in combinations(scores, 2):
        gains = (scores[first] - scores[second]).dropna()
        mean, reach = _mean_and_reach(gains)
        p = 1.0
        if len(gains) > 1 and mean:
            p = 2 * stats.t.sf(abs(mean) / max(gains.sem(), 1e-12), len(gains) - 1)
        rows.append((first, second, mean, mean - reach, mean + reach, p))
    tests = pd.DataFrame(
        rows, columns=["first", "second", "difference", "ci_low", "ci_high", "p_value"]
    )
    rising = tests["p_value"].sort_values()
    tests["p_value"] = (rising * np.arange(len(rising), 0, -1)).cummax().clip(upper=1)
    return tests


def _by_person(table: pd.DataFrame) -> pd.DataFrame:
    scores = table.pivot(index="subject", columns="features", values="accuracy")
    return scores[table["features"].unique()]


def _mean_and_reach(values: pd.Series) -> tuple[float, float]:
    quantile = stats.t.ppf(1 - ALPHA / 2, len(values) - 1)
    return values.mean(), quantile * values.sem()
