"""Say whether a score can be believed, and what to do next."""

from typing import NamedTuple

from .._utils._messages import counted
from ._controls import MIX_THE_TASKS
from ._evidence import Evidence, Finding
from ._significance import ALPHA
from ._tested import Score


class Verdict(NamedTuple):
    """One word, and its reason."""

    word: str
    reason: str


def judge(evidence: Evidence) -> Verdict:
    """Give the verdict."""
    design = evidence.design
    if evidence.tasks_differ and (evidence.causes or design.blocks_explain):
        return Verdict("confounded", _confounded(evidence))
    if design.too_few:
        return Verdict("unproven", _too_few(evidence))
    if evidence.best.p_value > ALPHA:
        return Verdict("unproven", _near_chance(evidence))
    return Verdict("decodable", _decodable(evidence))


def _confounded(evidence: Evidence) -> str:
    design, causes = evidence.design, list(evidence.causes)
    parts = [_knows_only(causes)] if causes else []
    if causes and causes[0].again:
        without = _without([*evidence.cleared, causes[0]])
        parts.append(f"{without} the row {_falls_to(causes[0].again)}")
    if design.blocks_explain:
        parts.append(
            f"the tasks were recorded in only {counted(design.n_blocks, 'block')} of "
            "time, so any drift can pass for them"
        )
    advice = MIX_THE_TASKS if design.blocks_explain else causes[0].control.advice()
    return (
        f"{_result(evidence)}, but {', and '.join(parts)}: the cause may not be the "
        f"brain. {advice}"
    )


def _too_few(evidence: Evidence) -> str:
    design = evidence.design
    order = ", in one sitting and in random order" * design.blocked
    return (
        f"{_result(evidence)}, but with only {counted(design.n_trials, 'trial')} luck "
        f"could give any score. Record ten or more trials of each task{order}."
    )


def _near_chance(evidence: Evidence) -> str:
    design, weaker = evidence.design, _beat_chance(evidence)
    aside = f", while {_knows_only(weaker)}" if weaker else ""
    return (
        f"{_result(evidence)} where chance is {_percent(design.chance)}, which luck "
        f"can do over {design.n_trials} trials (p = {evidence.best.p_value:.2f})"
        f"{aside}. Record more trials, or try tasks that differ more."
    )


def _decodable(evidence: Evidence) -> str:
    design, cleared = evidence.design, list(evidence.cleared)
    if cleared and (again := cleared[-1].again):
        advice = (
            f"{_capital(_knows_only(cleared))}, but {_without(cleared)} the row still "
            f"scores {_percent(again.accuracy)}: report that figure, and confirm it"
        )
    elif weaker := _beat_chance(evidence):
        advice = (
            f"{_capital(_knows_only(weaker))}, which beats chance too: report it, and "
            "confirm the score"
        )
    else:
        advice = "Confirm the score"
    return (
        f"{_result(evidence)} where chance is {_percent(design.chance)} (p = "
        f"{evidence.best.p_value:.2g} over {design.n_trials} trials), and no control "
        f"explains it. {advice} on another day."
    )


def _result(evidence: Evidence) -> str:
    """Give the best score. It is too high, so the one beside it is what to expect."""
    best, fair = evidence.best, evidence.in_advance
    scores = f"scores {_percent(best.accuracy)}"
    if fair is None:
        return f"{best.name} {scores}"
    if fair is best:
        return f"{best.name}, which is chosen in advance, {scores}"
    aside = f"{fair.name}, which is chosen in advance: {_percent(fair.accuracy)}"
    return f"{best.name} {scores} ({aside})"


def _beat_chance(evidence: Evidence) -> list[Finding]:
    found = [Finding(c, s) for c, s in evidence.controls.items() if s.p_value <= ALPHA]
    return sorted(found, key=lambda finding: -finding.score.accuracy)


def _knows_only(findings: list[Finding]) -> str:
    first, *others = findings
    more = ", ".join(f"{f.score.name} {_percent(f.score.accuracy)}" for f in others)
    control = f"control '{first.score.name}'" + (f"; also {more}" if more else "")
    return (
        f"a classifier that knows only {first.control.knows} scores "
        f"{_percent(first.score.accuracy)} ({control})"
    )


def _without(findings: list[Finding]) -> str:
    return "without " + " and ".join(f.removal.without for f in findings if f.removal)


def _falls_to(score: Score) -> str:
    luck = f", which may be luck (p = {score.p_value:.2f})" * (score.p_value > ALPHA)
    return f"scores {_percent(score.accuracy)}{luck}"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _percent(share: float) -> str:
    return f"{100 * share:.0f} %"
