"""Word a comparison for people to read."""

import pandas as pd


def format_comparison(table: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """Describe a comparison in a few sentences, and round its scores.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`compare_features`.

    Returns
    -------
    summary : str
        The data, the folds and the chance level.
    scores : pandas.DataFrame
        Strings, with the best feature set first.
    """
    details, first = table.attrs, table.iloc[0]
    times = details["decision_time"]
    counts = zip(details["tasks"], details["n_windows"], strict=True)
    folds = "by trial" if first["split"] == "trials" else "of contiguous blocks"
    summary = (
        f"{first['data'].capitalize()}: {len(details['channels'])} channels, windows "
        f"of {times[0]:g} s ({', '.join(f'{task} {n}' for task, n in counts)}). "
        f"Balanced accuracy ± SD over {details['n_folds']} folds {folds}; chance is "
        f"{100 * first['chance']:.1f} %."
    )
    curves = details["accuracy_by_windows"]
    longest = min(map(len, curves.values()))
    rows = []
    for row in table.sort_values(
        "accuracy", ascending=False, kind="stable"
    ).itertuples():
        cells = {"features": row.features, "accuracy": "left out"}
        if row.features in curves:
            cells["accuracy"] = (
                f"{100 * row.accuracy:.1f} ± {100 * row.accuracy_std:.1f} %"
            )
            cells["kappa"] = f"{row.kappa:.2f}"
            if longest > 1:
                averaged = f"{100 * curves[row.features][longest - 1]:.1f} %"
                cells[f"over {times[longest - 1]:g} s"] = averaged
        rows.append(cells)
    return summary, pd.DataFrame(rows).fillna("")
