"""Try the best row against the controls: remove a suspected cause, and score again."""

from dataclasses import dataclass, replace

import numpy as np

from ._controls import Control, Removal, read_controls
from ._design import Design
from ._feature_sets import IN_ADVANCE
from ._scoring import Rows, Scorer
from ._significance import ALPHA
from ._tested import Score

# Shares of the way from chance: to the best row's score, and to a perfect one.
_ABOUT_AS_WELL, _LEFT, _CLEAR = 0.7, 0.5, 0.3
_SUSPECT = 2 * ALPHA  # a control's p


@dataclass(frozen=True)
class Finding:
    """A suspected cause, its control's score, and the row's ``again`` without it."""

    control: Control
    score: Score
    removal: Removal | None = None
    again: Score | None = None


@dataclass(frozen=True)
class Evidence:
    """All that the verdict rests on.

    ``in_advance`` is the row that was not chosen by its score, if there was a choice.
    The best row outlasted the removal of the causes in ``cleared``. Those in ``causes``
    account for it, the likeliest first.
    """

    best: Score
    in_advance: Score | None
    design: Design
    controls: dict[Control, Score]
    cleared: tuple[Finding, ...] = ()
    causes: tuple[Finding, ...] = ()

    @property
    def tasks_differ(self) -> bool:
        """Whether there is a score to explain."""
        lead = (self.best.accuracy - self.design.chance) / (1 - self.design.chance)
        is_clear = not self.design.testable and lead >= _CLEAR
        return self.best.p_value <= ALPHA or is_clear


def gather_evidence(
    rows: Rows, controls: list[Control], design: Design, scorer: Scorer
) -> Evidence:
    """Score the controls, and find whether any accounts for the best row."""
    in_advance = rows.scores.get(IN_ADVANCE) if len(rows.scores) > 1 else None
    evidence = Evidence(rows.best, in_advance, design, scorer.score_controls(controls))
    if not evidence.tasks_differ:
        return evidence
    if design.testable:
        return _remove_suspects(evidence, rows, scorer)
    rivals = [
        Finding(control, score)
        for control, score in evidence.controls.items()
        if _does_as_well(score, evidence.best, design)
    ]
    # Nothing can be scored again, so the strongest is named.
    rivals.sort(key=lambda each: (-each.score.accuracy, -each.control.precedence))
    return replace(evidence, causes=tuple(rivals))


def _remove_suspects(evidence: Evidence, rows: Rows, scorer: Scorer) -> Evidence:
    """Remove one suspect after another, until the row falls or none is left."""
    best, design = evidence.best, evidence.design
    # A removal mixes channels, so a cause is named and placed as it was first seen.
    first = {c.name: Finding(c, score) for c, score in evidence.controls.items()}
    row, controls = best, dict(evidence.controls)
    removed: dict[str, Removal] = {}
    while suspects := _suspects(controls, row, design):
        control = max(suspects, key=_likelihood).control
        removal, again = None if control.name in removed else control.removal(), None
        if removal is not None:
            steps = [*removed.values(), removal]
            again = scorer.score_without(best.name, rows.estimators[best.name], steps)
        if removal is None or again is None:
            if _does_as_well(controls.pop(control), row, design):
                return replace(evidence, causes=(first[control.name],))
            continue
        finding = replace(first[control.name], removal=removal, again=again)
        left = (again.accuracy - design.chance) / (best.accuracy - design.chance)
        if again.p_value > ALPHA or left < _LEFT:
            return replace(evidence, causes=(finding,))
        evidence = replace(evidence, cleared=(*evidence.cleared, finding))
        row, removed[control.name] = again, removal
        controls = _look_again(controls, control, removal, scorer)
    return evidence


def _look_again(
    controls: dict[Control, Score], removed: Control, removal: Removal, scorer: Scorer
) -> dict[Control, Score]:
    """Score the controls once a cause is gone, since it may have shown in several."""
    windows = removal.apply(removed.windows, np.arange(len(removed.windows.y)))
    before = {
        control.name: score
        for control, score in controls.items()
        if control is not removed or control.checks_removal
    }
    after = scorer.score_controls(
        [c for c in read_controls(windows) if c.name in before]
    )
    # A second look must not give a control a second chance to be lucky.
    return {
        control: min(score, before[control.name], key=lambda each: each.accuracy)
        for control, score in after.items()
    }


def _suspects(
    controls: dict[Control, Score], row: Score, design: Design
) -> list[Finding]:
    return [
        Finding(control, score)
        for control, score in controls.items()
        if _does_as_well(score, row, design)
        or (control.always_suspect and score.p_value <= _SUSPECT)
    ]


def _does_as_well(control: Score, row: Score, design: Design) -> bool:
    lead = row.accuracy - design.chance
    return control.accuracy - design.chance >= _ABOUT_AS_WELL * lead and (
        design.too_few
        or control.p_value <= _SUSPECT
        or control.accuracy >= row.accuracy
    )


def _likelihood(finding: Finding) -> float:
    return finding.score.accuracy + finding.control.precedence
