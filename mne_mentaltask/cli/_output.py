"""Print results and notes."""

import math
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from textwrap import fill
from typing import TYPE_CHECKING, Any

from .._utils._messages import collect_notes, one_line

if TYPE_CHECKING:
    import pandas as pd

_WIDTH = 88


@contextmanager
def working() -> Iterator[list[str]]:
    """Gather notes and warnings. MNE logs to standard output, which is for results."""
    with redirect_stdout(sys.stderr), collect_notes(with_warnings=True) as notes:
        yield notes


def paragraph(text: str, mark: str = "") -> str:
    """Wrap text to the terminal."""
    indent = " " * len(mark)
    return fill(
        one_line(text),
        _WIDTH,
        initial_indent=mark,
        subsequent_indent=indent,
        break_on_hyphens=False,
        break_long_words=False,
    )


def bullets(notes: Iterable[str]) -> str:
    """List notes, each once, in the words of the command line."""
    texts = (
        text.replace("ch_name=", "--blink-channel ") for text in dict.fromkeys(notes)
    )
    return "\n".join(paragraph(text, "- ") for text in texts)


def columns(table: "pd.DataFrame") -> str:
    """Align a table of strings: the first column left, and the others right."""
    rows = [list(table.columns), *table.to_numpy().tolist()]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
        for name, *cells in rows
    )


def comparison_text(table: "pd.DataFrame", notes: Iterable[str]) -> str:
    """Give the verdict, then the scores, the controls and the notes."""
    from ..evaluation import format_comparison, format_controls

    summary, scores = format_comparison(table)
    verdict = f"Verdict: {table.attrs['verdict']}. {table.attrs['reason']}"
    parts = [paragraph(verdict), paragraph(summary), columns(scores)]
    return sections(*parts, paragraph(format_controls(table)), bullets(notes))


def sections(*parts: str) -> str:
    """Set parts apart by empty lines."""
    return "\n\n".join(filter(None, parts))


def print_notes(notes: Iterable[str]) -> None:
    """Print notes where they do not mix with JSON."""
    for text in dict.fromkeys(notes):
        print(f"Note: {one_line(text)}", file=sys.stderr)


def for_json(value: Any) -> Any:
    """Put None for NaN, which JSON lacks."""
    if isinstance(value, dict):
        return {key: for_json(each) for key, each in value.items()}
    return None if isinstance(value, float) and math.isnan(value) else value
