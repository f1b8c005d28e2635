"""The table that a comparison ends in."""

import math
from html import escape
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd

from .._utils._messages import note, one_line
from ..trials import data_origin
from ._controls import CONTROLS
from ._evidence import Evidence
from ._scoring import Rows, Scorer
from ._summary import format_controls
from ._verdict import Verdict

_COLUMNS = (
    *("features", "accuracy", "accuracy_std", "kappa", "chance", "split", "data"),
    *("note", "ci_low", "ci_high", "p_value", "day_to_day", "verdict"),
)
_WIDTH = 88


class Comparison(pd.DataFrame):
    """A DataFrame of scores that shows its verdict first, and its controls last.

    :func:`compare_features` makes it, and describes its columns and ``attrs``.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.simulation.simulate_keirn(n_trials=4, blinks=False)
    >>> windows = mt.make_windows(raw, 2, verbose=False)
    >>> table = mt.evaluation.compare_features(windows, verbose=False)
    >>> repr(table).startswith(f"Verdict: {table['verdict'][0]}.")
    True
    """

    @property
    def reason(self) -> str:
        """Why the verdict is what it is, and what to do next."""
        return self.attrs["reason"]

    @property
    def controls(self) -> pd.DataFrame:
        """Each control's ``accuracy``, and the best row's ``without`` its cause."""
        columns = {"accuracy": self.attrs["controls"], "without": self.attrs["without"]}
        return pd.DataFrame(columns, index=list(self.attrs["controls"]), dtype=float)

    @property
    def notes(self) -> list[str]:
        """What was done to the data, and what could not be checked."""
        return self.attrs["notes"]

    def __repr__(self) -> str:
        if not self._has_verdict:
            return super().__repr__()
        verdict, controls, *notes = map(one_line, self._words())
        parts = [fill(verdict, _WIDTH), super().__repr__(), fill(controls, _WIDTH)]
        notes = [fill(f"- {text}", _WIDTH, subsequent_indent="  ") for text in notes]
        return "\n\n".join([*parts, "\n".join(notes)]).rstrip()

    def _repr_html_(self) -> str | None:
        table = super()._repr_html_()
        if table is None or not self._has_verdict:
            return table
        verdict, controls, *notes = map(escape, self._words())
        items = "".join(f"<li>{text}</li>" for text in notes)
        # The class keeps Jupyter from reading a user's dollar signs as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{verdict}</strong>'
            f"</p>{table}<p>{controls}</p><ul>{items}</ul></div>"
        )

    @property
    def _constructor(self) -> type["Comparison"]:
        return Comparison

    @property
    def _has_verdict(self) -> bool:
        """Whether this still holds rows of one comparison, and no other's."""
        return "reason" in self.attrs and not {"features", "accuracy"}.isdisjoint(self)

    def _words(self) -> list[str]:
        verdict = f"Verdict: {self.attrs['verdict']}. {self.attrs['reason']}"
        return [verdict, format_controls(self), *self.attrs["notes"]]


def tabulate(
    scorer: Scorer, rows: Rows, evidence: Evidence, verdict: Verdict, notes: list[str]
) -> Comparison:
    """Put all results of a comparison into its table."""
    tested, windows = scorer.tested, scorer.windows
    scores = {label: tested.score(each) for label, each in rows.outcomes.items()}
    shared = {
        "chance": tested.chance,
        "split": scorer.kind,
        "data": data_origin(windows.epochs),
        "verdict": verdict.word,
    }
    records = []
    for label, estimator in rows.estimators.items():
        if label in scores:
            own = scores[label] | {
                "note": _remark(label, estimator, evidence.design.caveat),
                "p_value": rows.scores[label].p_value,
                "day_to_day": rows.day_to_day.get(label, math.nan),
            }
        else:
            own = {"note": f"Left out: {rows.problems[label]}"}
        records.append({"features": label} | shared | own)
    table = Comparison(records, columns=_COLUMNS)
    findings = [*evidence.causes, *evidence.cleared]
    # Plain lists and dicts: pandas compares attrs when it joins tables.
    table.attrs = {
        "verdict": verdict.word,
        "reason": verdict.reason,
        "controls": {control.name: math.nan for control in CONTROLS}
        | {score.name: score.accuracy for score in evidence.controls.values()},
        "n_windows": np.bincount(tested.y).tolist(),
        "n_trials": np.bincount(tested.trials.tasks).tolist(),
        "n_folds": len(scorer.folds),
        "decision_time": tested.decision_time,
        **{
            key: {label: score[key] for label, score in scores.items()}
            for key in ("confusion", "fold_accuracy", "accuracy_by_windows")
        },
        "tasks": [str(task) for task in windows.tasks],
        "channels": sorted(windows.names),
        "n_flat": len(windows.given) - len(windows.kept),
        "notes": notes,
        "without": {
            f.control.name: f.again.accuracy
            for f in (*evidence.cleared, *evidence.causes)
            if f.again
        },
        "scalp": {f.control.name: at for f in findings if (at := f.control.scalp())},
    }
    return table


def _remark(label: str, estimator: Any, caveat: str) -> str:
    settings = estimator.get_params().items()
    if not any(key.split("__")[-1] == "recenter" and value for key, value in settings):
        return caveat
    note(text := f"{label} was re-centred on the test windows, without their labels.")
    return f"{caveat} {text}".strip()
