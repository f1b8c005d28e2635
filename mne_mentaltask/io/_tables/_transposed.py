"""Tables with a row for each channel, and a column for each sample."""

import re
from pathlib import Path

from ..._utils._messages import note

_MOST_CHANNELS, _LEAST_SAMPLES = 260, 64
_LETTER = re.compile(rb"[a-df-z]", re.IGNORECASE)


def with_channels_as_columns(file: Path, content: bytes) -> bytes | None:
    """Turn a table that is far wider than long; None if it is an ordinary one."""
    end = content[-(2**16) :].rstrip().rpartition(b"\n")[2]
    separator = next((s for s in (b"\t", b";") if s in end), None)
    if separator is None and (end.count(b",") > end.count(b" ") - 2):
        separator = b","
    if len(end.split(separator)) < _LEAST_SAMPLES:
        return None
    width = len(content.rstrip().rpartition(b"\n")[2].split(separator))
    if content.count(b"\n") > width:
        return None
    rows = [line.strip(b"\r ").split(separator) for line in content.split(b"\n")]
    rows = [row for row in rows if 2 * len(row) > width and any(row)]
    is_named = 2 * sum(bool(_LETTER.search(cell)) for cell in rows[0]) > width
    if is_named and width <= _MOST_CHANNELS:
        return None  # a short recording from many electrodes
    if is_named or len(rows) > _MOST_CHANNELS or len(set(map(len, rows))) > 1:
        raise ValueError(
            f"{file} has {len(rows)} rows and {width} columns. Give a column for each "
            "channel and a row for each sample, and one recording in a file."
        )
    note(f"Read the {len(rows)} rows as channels, and the {width} columns as samples.")
    return b"\n".join((separator or b" ").join(row) for row in zip(*rows, strict=True))
