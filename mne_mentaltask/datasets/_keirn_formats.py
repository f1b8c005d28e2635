"""Parse the two published forms of the Purdue recordings."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .._utils._files import damaged, read_bytes, read_mat, starts_with
from .._utils._typing import Array
from ._keirn_design import KEIRN

_SHAPE = (len(KEIRN.eeg) + 1, KEIRN.trial_samples)
_LABEL = re.compile(r"subject\s+(\d+)\s*,\s*([^,]+?)\s*,\s*trial\s+(\d+)", re.I)


def read_trials(file: Path) -> dict[tuple[int, str, int], Array]:
    """Map (subject, task, trial number) to microvolts, in the file's order."""
    entries = (
        _mat_entries(file) if starts_with(file, b"MATLAB") else _text_entries(file)
    )
    trials = {}
    for label, data in entries:
        if not (match := _LABEL.fullmatch(label)):
            raise _not_purdue(file)
        if data.shape != _SHAPE:
            raise damaged(file, f"{label} has shape {data.shape}, not {_SHAPE}")
        key = (int(match[1]), match[2].lower(), int(match[3]))
        if key in trials:
            raise damaged(file, f"{label} appears twice")
        trials[key] = data
    if not trials:
        raise _not_purdue(file)
    return trials


def _mat_entries(file: Path) -> Iterator[tuple[str, Array]]:
    cells = read_mat(file).get("data")
    if not isinstance(cells, np.ndarray | list) or not np.iterable(cells):
        raise _not_purdue(file)
    if len(cells) and isinstance(cells[0], str):  # a lone trial loses its outer cell
        cells = [cells]
    for cell in cells:
        if not isinstance(cell, np.ndarray | list) or len(cell) != 4:
            raise _not_purdue(file)
        yield ", ".join(str(text).strip() for text in cell[:3]), np.asarray(cell[3])


def _text_entries(file: Path) -> Iterator[tuple[str, Array]]:
    content = read_bytes(file)
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    label: str | None = None
    rows: list[Array] = []
    n_described = 0
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if _LABEL.fullmatch(line):
            if label:
                yield label, np.array(rows)
            label, rows = line, []
        elif line and label:
            rows.append(_parse_row(line, file, f"line {number}, in {label},"))
        elif line:
            # Lines before the first label describe the file; rows of data do not.
            n_described += len(line.split())
            if n_described >= KEIRN.trial_samples:
                raise _not_purdue(file)
    if label:
        yield label, np.array(rows)


def _parse_row(line: str, file: Path, where: str) -> Array:
    try:
        row = np.array(line.split(), float)
    except ValueError:
        raise damaged(file, f"{where} is not a row of numbers") from None
    if len(row) != KEIRN.trial_samples:
        raise damaged(file, f"{where} has {len(row)} of {KEIRN.trial_samples} numbers")
    return row


def _not_purdue(file: Path) -> ValueError:
    return ValueError(
        f"{file} does not hold the Purdue recordings, where each trial has a label "
        "such as 'subject 1, baseline, trial 1'. Pass eegdata.mat or "
        "alleegdata.ascii.gz."
    )
