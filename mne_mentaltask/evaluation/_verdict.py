"""Say whether a score can be believed, and what to do next."""

from dataclasses import dataclass

from .._utils._messages import counted
from ._significance import ALPHA

# Shares of the way from chance: to the best row's score, and to a perfect one.
_ABOUT_AS_WELL, _CLEAR = 0.7, 0.3
_KNOWS = {
    "time": "when each window was recorded",
    "offset": "each window's offset",
    "mains": "the mains hum",
    "above band": "the noise above the EEG band",
}
_MIX = "Record the tasks in one sitting, in many short trials and in random order"


@dataclass(frozen=True)
class Score:
    """A row's or a control's accuracy, and its p-value."""

    name: str
    accuracy: float
    p_value: float


@dataclass(frozen=True)
class Design:
    """What the trials allow. ``blocks_explain``: over blocks, it may be luck."""

    chance: float
    n_trials: int
    too_few: bool
    n_blocks: int
    blocks_explain: bool


def judge(best: Score, controls: list[Score], design: Design) -> tuple[str, str]:
    """Return the verdict, and its reason."""
    lead, chance = best.accuracy - design.chance, f"{100 * design.chance:.0f} %"
    result = f"{best.name} scores {100 * best.accuracy:.0f} %"
    significant = best.p_value <= ALPHA
    untestable = design.too_few or design.blocks_explain
    differ = significant or (untestable and lead >= _CLEAR * (1 - design.chance))
    ranked = sorted(controls, key=lambda control: -control.accuracy)
    rivals = [
        control
        for control in ranked
        if control.accuracy - design.chance >= _ABOUT_AS_WELL * lead
        and (
            design.too_few
            or control.p_value <= 2 * ALPHA
            or control.accuracy >= best.accuracy
        )
    ]
    blocks = (
        f"the tasks were recorded in only {counted(design.n_blocks, 'block')} of time, "
        "so any drift can pass for them"
    )
    if differ and (rivals or design.blocks_explain):
        causes = [f"a classifier that knows only {_scored(rivals)}"] if rivals else []
        causes += [blocks] * design.blocks_explain
        return "confounded", (
            f"{result}, but {', and '.join(causes)}: the cause may not be the brain. "
            f"{_MIX}, as 'mne-mentaltask record' does."
        )
    if design.too_few:
        return "unproven", (
            f"{result}, but with only {counted(design.n_trials, 'trial')} luck could "
            f"give any score. {_MIX}, ten or more of each."
        )
    weaker = [control for control in ranked if control.p_value <= ALPHA]
    if not significant:
        aside = (
            f", while a classifier that knows only {_scored(weaker)}" if weaker else ""
        )
        return "unproven", (
            f"{result} where chance is {chance}, which luck can do over "
            f"{design.n_trials} trials (p = {best.p_value:.2f}){aside}. Record more "
            "trials, or try tasks that differ more."
        )
    if weaker:
        advice = (
            f"A classifier that knows only {_scored(weaker)}, which beats chance too: "
            "report it, and confirm"
        )
    else:
        advice = "Confirm"
    return "decodable", (
        f"{result} where chance is {chance} (p = {best.p_value:.2g} over "
        f"{design.n_trials} trials), and no control explains it. {advice} the score on "
        "another day."
    )


def _scored(controls: list[Score]) -> str:
    first, *others = controls
    more = ", ".join(f"{each.name} {100 * each.accuracy:.0f} %" for each in others)
    control = f"control '{first.name}'" + (f"; also {more}" if more else "")
    return f"{_KNOWS[first.name]} scores {100 * first.accuracy:.0f} % ({control})"
