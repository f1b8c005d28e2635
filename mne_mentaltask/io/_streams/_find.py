"""Find the one stream of EEG that a name means."""

import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from ..._utils._checks import listing
from ..._utils._messages import note
from ...trials import kind_by_name
from .._channels import other_content
from ._lsl import import_lsl

_SEARCH = 1.0  # seconds; a shorter search misses streams


def search(seconds: float = _SEARCH) -> list[Any]:
    """List all streams. A search by name would stop at the first that answers."""
    found = import_lsl().resolve_streams(seconds)
    return sorted(found, key=lambda each: (each.name, each.stype, each.source_id))


def find_stream(name: str, timeout: float) -> Any:
    """Give the stream of EEG that has this name, or this source id."""
    until = time.monotonic() + timeout
    while True:
        with ThreadPoolExecutor(1) as pool:
            several = pool.submit(_is_shared, name)
            seen = search()
        named = [each for each in seen if each.name == name] or [
            each for each in seen if each.source_id == name != ""
        ]
        typed = [each for each in named if _holds_eeg(each)]
        eeg = [each for each in typed if "eeg" in each.stype.lower()] or typed
        if len(eeg) == 1 and len(named) == 1 and several.result():
            if time.monotonic() < until:
                continue  # the other may be a sibling that the search missed
            raise ValueError(
                f"Two streams or more are called {name!r}, and nothing tells them "
                "apart. Rename one in its program, or switch it off."
            )
        if len(eeg) == 1:
            _doubt_its_name(eeg[0].name)
            return eeg[0]
        if eeg or time.monotonic() >= until:
            raise ValueError(_why_not(name, eeg, named, seen))


def find_again(lost: Any, since: float) -> Any:
    """Give the stream that stands in for one that fell silent, or None.

    That is one of its kind from its source. Some programs make up a new source id
    when they start, so failing that it is one that began on its machine ``since`` then,
    by that machine's clock. An older one is another headset.
    """
    alike = [s for s in search() if (s.name, s.stype) == (lost.name, lost.stype)]
    same = [
        each
        for each in alike
        if each.source_id == lost.source_id
        and (each.uid == lost.uid or each.hostname == lost.hostname)
    ]
    new = [s for s in alike if s.hostname == lost.hostname and s.created_at > since]
    return found[0] if len(found := same or new) == 1 else None


def _is_shared(name: str) -> bool:
    """Tell whether two streams have a name, though mne-lsl lists equal ones as one."""
    if not name or "'" in name:  # LSL cannot ask for these
        return False
    began = time.monotonic()
    found = import_lsl().resolve_streams(_SEARCH, name=name, minimum=2)
    return bool(found) and time.monotonic() - began < 0.97 * _SEARCH


def _holds_eeg(stream: Any) -> bool:
    if stream.dtype == "string" or not stream.sfreq:
        return False
    kind = kind_by_name(stream.stype) or other_content(stream.stype)
    return kind in (None, "EOG", "ECG", "EMG")  # one board may send any of these


def _doubt_its_name(name: str) -> None:
    """Only doubt it, since users type names, and some makers give all one type."""
    if content := other_content(name):
        note(f"By its name, stream {name!r} holds {content}. Check that it is the EEG.")


def _why_not(name: str, eeg: list[Any], named: list[Any], seen: list[Any]) -> str:
    if len(names := sorted({each.name for each in eeg})) > 1:
        return f"{name!r} is the source id of {listing(names)}. Name one of them."
    if eeg:
        sources = [each.source_id for each in eeg]
        remedy = (
            f"Give the source id of one in place of the name: {listing(sources)}."
            if len(set(sources)) == len(sources) and all(sources)
            else "Rename all but one in their program, or switch them off."
        )
        return f"There are {len(eeg)} streams of EEG called {name!r}. {remedy}"
    if named:
        others = sorted({each.name for each in seen if _holds_eeg(each)})
        held = listing(each.stype for each in named)
        if named[0].dtype == "string" or not named[0].sfreq:
            held = "markers, or samples with no regular rate"
        return f"Stream {name!r} holds {held}. Name the stream of EEG" + (
            f": {listing(others)}." if others else ", once that is on."
        )
    names = sorted({each.name for each in seen})
    return (
        f"There is no stream {name!r}. "
        + (f"These are on: {listing(names)}." if names else "No stream is on.")
        + " Start the headset's LSL program, or name another."
    )
