"""Find the onsets, names and durations among the columns of a table of events."""

import re
from pathlib import Path

import pandas as pd

from ..._utils._checks import listing
from ._parsing import is_number

# From the likeliest name down. PsychoPy times each part of a trial, as "cue.started".
_ONSETS = (
    r"onsets?",
    r"(.+ )?onsets?( .+)?",
    r"(start|begin|time|times|t|timestamps?|seconds?|latency|samples?)( .+)?",
    r".*(cue|stim).* start(ed)?",
    r".+ (start|started|time|timestamp)",
)
_NAMES = (
    r"trial ?type",
    r"(task|condition|cond|label|class|description|annotation)s?",
    r"(event|marker|name|cue|trigger)s?",
    r"(task|condition|label|class|event|marker|cue|trigger|stim\w*)"
    r" (name|type|label|value|code)",
    r"(task|condition|label|class|event|marker|cue|trigger|stim\w*) id",
    r"(type|value|code|stim|stimulus|identifier)",
)
_DURATION = r"(duration|dur|length)s?( .+)?"
_BOOKKEEPING = re.compile(r".*\.(this\w+|ran|keys|rt|corr|started|stopped)|thisRow\.t")


def find_names(
    file: Path, table: pd.DataFrame, chosen: str | None, onsets: str | None
) -> str:
    """Give the column that names the markers, or ask for it."""
    if chosen is not None:
        return _checked(file, table, chosen)
    usable = [c for c in table if c != onsets and table[c].notna().any()]
    varied = [column for column in usable if table[column].nunique() > 1]
    found = _first_matches(varied, _NAMES) or _first_matches(usable, _NAMES)
    if not found:
        rest = [column for column in varied if not _BOOKKEEPING.fullmatch(column)]
        found = [column for column in rest if not _holds_times(table[column])]
        if (
            not found
            and len(usable) == 2
            and not _first_matches(usable[1:], (*_ONSETS, _DURATION))
        ):
            found = usable[1:]
    if len(found) != 1:
        raise ValueError(
            f"{file} does not show which column names the markers. Give one of "
            f"{listing(found or varied or usable)}, with event_column= or "
            "--event-column."
        )
    return str(found[0])


def find_onsets(file: Path, table: pd.DataFrame, chosen: str | None, names: str) -> str:
    """Give the column of onsets, or ask for it."""
    if chosen is not None:
        return _checked(file, table, chosen)
    marked = table[table[names].notna()]
    timed = [c for c in table if c != names and _holds_times(marked[c])]
    found = _first_matches(timed, _ONSETS)
    if len(found) > 1:  # the part that shows what the names say, if there is one
        own = [column for column in found if _words(names) in _words(column)]
        found = own or [c for c in found if _words(c) == "trial started"] or found
    if len(found) == 2:
        found = _one_if_same_moments(marked[found])
    if not found and (len(timed) == 1 or all(c.startswith("column ") for c in table)):
        found = timed[:1]
    if len(found) != 1:
        raise ValueError(
            f"{file} does not show which column has the onsets. Give one of "
            f"{listing(found or timed or table)}, with onset_column= or --onset-column."
        )
    return str(found[0])


def find_end(table: pd.DataFrame, onsets: str) -> tuple[str | None, bool]:
    """Give the column of durations or of ends if any, and whether it is of ends."""
    timed = [c for c in table if c != onsets and _holds_times(table[c])]
    if found := _first_matches(timed, (_DURATION,)):
        return found[0], False
    stem = re.escape(re.sub(r" ?(start(ed)?|onset).*", "", _words(onsets)))
    if found := _first_matches(timed, (rf"({stem} )?(end|stop|stopped|offset)( .+)?",)):
        return found[0], True
    if len(timed) == 1 and timed[0].startswith("column "):  # as Audacity's labels
        starts, others = (
            pd.to_numeric(table[c].str.replace(",", "."), errors="coerce")
            for c in (onsets, timed[0])
        )
        return timed[0], bool((others >= starts).all())
    return None, False


def unit_of(column: str, default: str = "s") -> str:
    """Read "s", "ms" or "samples" from a column's name."""
    words = set(_words(column).split())
    for unit, spellings in (
        ("ms", {"ms", "msec", "milliseconds"}),
        ("samples", {"sample", "samples"}),
        ("s", {"s", "sec", "seconds"}),
    ):
        if words & spellings:
            return unit
    return default


def _one_if_same_moments(times: pd.DataFrame) -> list[str]:
    """Of two columns that differ only in that one counts from 1970, keep the other."""
    numbers = times.apply(pd.to_numeric, errors="coerce")
    apart = numbers.max(axis=1) - numbers.min(axis=1)
    are_same = apart.min() > 1e9 and apart.max() - apart.min() < 0.1
    return [str(numbers.min().idxmin())] if are_same else list(times)


def _checked(file: Path, table: pd.DataFrame, column: str) -> str:
    if column not in table:
        raise ValueError(
            f"{file} has no column {column!r}. Choose from {listing(table, 60)}."
        )
    return column


def _first_matches(columns: list[str], patterns: tuple[str, ...]) -> list[str]:
    for pattern in patterns:
        if found := [c for c in columns if re.fullmatch(pattern, _words(c))]:
            return found
    return []


def _words(column: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", column).lower().strip()


def _holds_times(cells: pd.Series) -> bool:
    texts = cells.dropna().head(200)
    n_times = sum(is_number(t) or bool(re.search(r"\d:\d\d", t)) for t in texts)
    return bool(2 * n_times > len(texts))
