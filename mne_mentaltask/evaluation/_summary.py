"""Word a comparison or a study for people to read."""

import math

import pandas as pd

from .._utils._messages import counted, printable
from ._controls import CONTROLS
from ._feature_sets import IN_ADVANCE
from ._people import paired_tests, summarize_study

_FOLDS = {
    "trials": "by trial",
    "blocks": "of contiguous blocks",
    "runs": "by run",
    "sessions": "by day",
    "subjects": "by person",
}
_STANDS_IN_FOR = {control.name: control.stands_in_for for control in CONTROLS}


def format_comparison(table: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """Describe a comparison in a few sentences, and round its scores.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`compare_features`.

    Returns
    -------
    summary : str
        The data, the folds, the chance level and the meaning of the columns.
    scores : pandas.DataFrame
        Strings, with the best feature set first.
    """
    details, first = table.attrs, table.iloc[0]
    times, channels = details["decision_time"], details["channels"]
    counts = zip(details["tasks"], details["n_windows"], strict=True)
    summary = (
        f"{first['data'].capitalize()}: {counted(len(channels), 'channel')} "
        f"({', '.join(channels)}), windows of {times[0]:g} s "
        f"({', '.join(f'{task} {n}' for task, n in counts)}) from "
        f"{sum(details['n_trials'])} trials. Balanced accuracy ± SD over "
        f"{details['n_folds']} folds {_FOLDS[first['split']]}; chance is "
        f"{100 * first['chance']:.1f} %. The interval and p count trials, and p allows "
        "for picking the best row."
    )
    curves = details["accuracy_by_windows"]
    longest = min(map(len, curves.values()))
    over = f"over {times[longest - 1]:g} s"
    if longest > 1:
        summary += (
            f" '{over}' is the accuracy when {longest} windows in a row are averaged."
        )
    if has_days := table["day_to_day"].notna().any():
        summary += " 'new day' leaves a day out of training: expect that one in use."
    rows = []
    for row in table.sort_values(
        "accuracy", ascending=False, kind="stable"
    ).itertuples():
        cells = {"features": printable(row.features), "accuracy": "left out"}
        if row.features in curves:
            cells["accuracy"] = (
                f"{100 * row.accuracy:.1f} ± {100 * row.accuracy_std:.1f} %"
            )
            cells["kappa"] = f"{row.kappa:.2f}"
            if longest > 1:
                cells[over] = percent(curves[row.features][longest - 1])
            cells["95 % interval"] = f"{100 * row.ci_low:.0f}-{100 * row.ci_high:.0f} %"
            cells["p"] = _p(row.p_value)
            if has_days:
                cells["new day"] = percent(row.day_to_day)
        rows.append(cells)
    return printable(summary), pd.DataFrame(rows).fillna("")


def format_study(table: pd.DataFrame) -> tuple[str, pd.DataFrame, pd.DataFrame]:
    """Describe a study in a few sentences, and round its scores.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`compare_study`.

    Returns
    -------
    summary : str
        The verdicts, the data and the meaning of the columns.
    means : pandas.DataFrame
        Strings, with a row for each feature set and the best first.
    people : pandas.DataFrame
        Strings, with a row for each person.
    """
    means = summarize_study(table).dropna(subset="accuracy")
    means = means.sort_values("accuracy", ascending=False, kind="stable")
    best, tests = means["features"].iloc[0], paired_tests(table)
    against = {
        ({row.first, row.second} - {best}).pop(): _p(row.p_value)
        for row in tests.itertuples()
        if best in (row.first, row.second)
    }
    rows = [
        {
            "features": printable(row.features),
            "mean": percent(row.accuracy),
            "95 % interval": f"{100 * row.ci_low:.1f}-{100 * row.ci_high:.1f} %"
            if row.n_people > 1
            else "",
            "p against the best": against.get(row.features, ""),
        }
        for row in means.itertuples()
    ]
    people = []
    for name, own in table.groupby("subject", sort=False):
        top = own.loc[own["accuracy"].idxmax()]
        details = table.attrs["people"][name]
        controls, again = details["controls"], [*details.get("without", {}).values()]
        control = pd.Series(controls).fillna(-1).idxmax()
        in_advance = own["accuracy"][own["features"] == IN_ADVANCE]
        people.append(
            {
                "subject": printable(name),
                "verdict": top["verdict"],
                "best row": printable(top["features"]),
                "accuracy": percent(top["accuracy"]),
                "p": _p(top["p_value"]),
                "best control": f"{control} {percent(controls[control])}",
                "cleaned": percent(again[-1]) if again else "",
                IN_ADVANCE: "".join(map(percent, in_advance)),
            }
        )
    by_person = pd.DataFrame(people)
    by_person = by_person.loc[:, by_person.ne("").any()]
    verdicts = pd.Series([person["verdict"] for person in people]).value_counts()
    chances = "/".join(f"{100 * chance:.1f}" for chance in table["chance"].unique())
    folds = " or ".join(_FOLDS[kind] for kind in table["split"].unique())
    summary = (
        f"Verdicts: {', '.join(f'{n} {verdict}' for verdict, n in verdicts.items())}. "
        f"{' and '.join(table['data'].unique()).capitalize()}: balanced accuracy of "
        f"{counted(len(people), 'subject')}, with folds {folds}; chance is {chances} "
        "%. Intervals are over people. The paired tests are corrected for "
        f"{counted(len(tests), 'pair')} of rows."
    )
    if "cleaned" in by_person:
        summary += " 'cleaned' is the best row without the causes under suspicion."
    if IN_ADVANCE in by_person:
        summary += f" The best row is too high; {IN_ADVANCE} is chosen in advance."
    return summary, pd.DataFrame(rows), by_person


def study_notes(table: pd.DataFrame) -> list[str]:
    """List a study's notes, each once, with the people whom it concerns."""
    people, whom = table.attrs["people"], dict[str, list[str]]()
    for name, details in people.items():
        for text in details["notes"]:
            whom.setdefault(text, []).append(str(name))
    failed = table.attrs["failed"].items()
    return [f"Subject {name} is left out: {problem}" for name, problem in failed] + [
        text if len(names) == len(people) else f"Subject {', '.join(names)}: {text}"
        for text, names in whom.items()
    ]


def format_controls(table: pd.DataFrame) -> str:
    """List a comparison's controls in a sentence."""
    scores, controls = [], table.attrs["controls"]
    for name, score in controls.items():
        if math.isfinite(controls.get(_STANDS_IN_FOR.get(name), math.nan)):
            continue  # "n/a" would read as "not checked"
        again = table.attrs.get("without", {}).get(name)
        aside = "" if again is None else f" (the best row without: {percent(again)})"
        scores.append(f"{name} {percent(score)}{aside}")
    return f"Controls, which are given no brain signal: {', '.join(scores)}."


def percent(share: float) -> str:
    """Write a share in percent."""
    return "n/a" if math.isnan(share) else f"{100 * share:.1f} %"


def _p(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"
