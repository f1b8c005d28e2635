"""A stream's channels, from its description and from the user's names."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..._utils._checks import listing
from ..._utils._messages import note
from ..._utils._typing import Array
from ...trials import site, standard_montage
from .._channels import sort_channels
from .._units import find_scale

LEAVE_OUT = "-"
_POWERS_OF_TEN = {"0": 1.0, "-3": 1e-3, "-6": 1e-6, "-9": 1e-9}  # as mne-lsl declares


@dataclass(frozen=True)
class Description:
    """What a stream says of itself. Its lists may be too short, or too long."""

    name: str
    content: str
    sfreq: float
    n_channels: int
    labels: list[str]
    types: list[str]
    units: list[str]


@dataclass(frozen=True)
class Layout:
    """The rows that are kept, with their names and types, and the counter's row.

    ``scale`` is the volts in the unit that the EEG declares.
    """

    rows: list[int]
    names: list[str]
    types: list[str]
    counter: int | None
    scale: float | None


def read_description(info: Any) -> Description:
    """Read the full ``StreamInfo`` of an inlet."""
    nodes, node = [], info.desc.child("channels").child("channel")
    while not node.empty():
        nodes.append(node)
        node = node.next_sibling()
    labels, types, units = (
        [node.child_value(key).strip() for node in nodes]
        for key in ("label", "type", "unit")
    )
    return Description(
        info.name, info.stype, float(info.sfreq), info.n_channels, labels, types, units
    )


def find_layout(
    described: Description, channels: Sequence[str] | None, data: Array
) -> Layout:
    """Name and type the channels, given the first samples, if any."""
    labels, declared = _padded(described, is_renamed=channels is not None)
    own = sort_channels(labels, declared, content=described.content)
    if data.size and not any(labels):
        # The first samples can show a maker's layout, but not how a channel behaves.
        seen = sort_channels(labels, declared, content=described.content, data=data)
        own = sort_channels(seen.names, declared)
    rows, kept, counter = list(range(len(labels))), own, own.counter
    if channels is not None:
        names = _renamed(described.name, own.names, own.types, channels)
        rows = [row for row, name in enumerate(names) if name != LEAVE_OUT]
        # A spare input that is named after an electrode holds EEG.
        sites = set(map(site, standard_montage().ch_names)) - set(map(site, own.names))
        claims = ["" if site(names[row]) in sites else own.types[row] for row in rows]
        kept = sort_channels([names[row] for row in rows], claims)
        counter = counter if kept.counter is None else rows[kept.counter]
    units = {
        unit
        for row, kind in zip(rows, kept.types, strict=True)
        for unit in described.units[row : row + 1]
        if kind == "eeg"
    }
    unit = units.pop() if len(units) == 1 else ""
    scale = _POWERS_OF_TEN.get(unit, find_scale(unit))
    return Layout(rows, kept.names, kept.types, counter, scale)


def _padded(described: Description, *, is_renamed: bool) -> tuple[list[str], list[str]]:
    """Give a label and a declared type for each channel."""
    labels, types, n_channels = described.labels, described.types, described.n_channels
    if len(labels) == n_channels:
        return labels, types
    if is_renamed or not any(labels):
        return [""] * n_channels, []
    problem = (
        f"Stream {described.name!r} has {n_channels} channels, and labels "
        f"{len(labels)}."
    )
    if len(labels) > n_channels:
        raise ValueError(f"{problem} Name its {n_channels} with --channels.")
    note(f"{problem} The last are taken for no EEG, unless --channels names them.")
    rest = range(len(labels) + 1, n_channels + 1)
    return [*labels, *(f"Misc {n}" for n in rest)], [*types, *["misc"] * len(rest)]


def _renamed(
    stream: str, names: list[str], types: list[str], channels: Sequence[str]
) -> list[str]:
    """Put the user's names on all channels, or on those of EEG."""
    given = [channels] if isinstance(channels, str) else [c.strip() for c in channels]
    named = [name for name in given if name != LEAVE_OUT]
    if not named or not all(named) or len(set(named)) < len(named):
        raise ValueError(
            f"channels must name one channel or more, each once, got {listing(given)}."
        )
    if len(given) == len(names):
        return given
    eeg = [row for row, kind in enumerate(types) if kind == "eeg"]
    if len(given) != len(eeg):
        also = f", or for each of its {len(eeg)} of EEG" * (len(eeg) < len(names))
        raise ValueError(
            f"Stream {stream!r} has {len(names)} channels, and {len(given)} are named. "
            f"Give a name for each{also}, with {LEAVE_OUT} for one to leave out."
        )
    new = dict(zip(eeg, given, strict=True))
    return [new.get(row, name) for row, name in enumerate(names)]
