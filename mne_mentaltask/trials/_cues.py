"""Count a recording's markers, and tell which of them may stand for tasks."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import mne

from ._spans import find_trials, is_trial

# The codes of BioSig's event table, which Graz and OpenViBE share.
_CUES = {
    "left_hand": ("769", "OVTK_GDF_Left"),
    "right_hand": ("770", "OVTK_GDF_Right"),
    "feet": ("771", "OVTK_GDF_Foot"),
    "tongue": ("772", "OVTK_GDF_Tongue"),
}
_FRAMING_CODES = (768, 781, 783, 785, 786, 800, 1010, 1023, 1072, 276, 277, 32766)
_FRAMING_WORDS = re.compile(
    r"(^|[^a-z])((start|stopp?|begin|end)(s|ed)?|fixation|fix|cross|beep|feedback)"
    r"([^a-z]|$)"
    r"|^(ovtk_|/muse/|\[total time)"
)


def count_markers(inst: mne.io.BaseRaw | mne.BaseEpochs) -> dict[str, int]:
    """Count a recording's markers, other than BAD spans and joins.

    Parameters
    ----------
    inst : mne.io.Raw | mne.Epochs
        The recording. The markers of Epochs are their tasks.

    Returns
    -------
    counts : dict
        By marker, in alphabetical order.
    """
    if isinstance(inst, mne.BaseEpochs):
        from ._table import completed_metadata  # only Epochs need pandas

        names = list(map(str, completed_metadata(inst)["task"]))
    else:
        names = list(filter(is_trial, map(str, inst.annotations.description)))
    return dict(sorted(Counter(names).items()))


def find_cues(markers: Sequence[str]) -> dict[str, list[str]]:
    """Find the standard cues of motor imagery, if there are two kinds or more."""
    found = {
        task: [marker for code in codes for marker in match_markers(code, markers)]
        for task, codes in _CUES.items()
    }
    found = {task: matched for task, matched in found.items() if matched}
    return found if len(found) > 1 else {}


def find_tasks(inst: mne.io.BaseRaw | mne.BaseEpochs) -> list[str]:
    """List the markers that last, and that may be tasks."""
    if isinstance(inst, mne.BaseEpochs):
        return possible_tasks(count_markers(inst))
    return possible_tasks(sorted({trial.task for trial in find_trials(inst)}))


def possible_tasks(markers: Iterable[str]) -> list[str]:
    """Leave out the markers that frame a trial or a run."""

    def frames(marker: str) -> bool:
        code = _code(marker) or _code(marker.split("/")[-1]) or 0
        words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", marker).lower()
        in_openvibe = 32768 <= code < 33024  # its starts and stops; labels come after
        return (
            code in _FRAMING_CODES or in_openvibe or bool(_FRAMING_WORDS.search(words))
        )

    return [marker for marker in markers if not frames(marker)]


def _code(marker: str) -> int | None:
    """Read the number in ``769``, ``769.0``, ``0x301`` or ``Stimulus/S769``."""
    if found := re.fullmatch(r"(?:stimulus/)?s?\s*(\d{1,18})(?:\.0*)?", marker, re.I):
        return int(found[1])
    return int(marker, 16) if re.fullmatch(r"0x[\da-f]{1,8}", marker, re.I) else None


def match_markers(wanted: str, markers: Sequence[str]) -> list[str]:
    """Find a marker by its name, by its code, or by the part after its last slash."""

    def key(marker: str) -> object:
        last = marker.split("/")[-1]
        return last.replace(" ", "").lower() if _code(last) is None else _code(last)

    if wanted in markers:
        return [wanted]
    source = wanted.rpartition("/")[0].lower()
    return [
        marker
        for marker in markers
        if key(marker) == key(wanted)
        and (not source or "/" not in marker or marker.lower().startswith(source))
    ]
