"""Find the table in a text, and parse it."""

import csv
import io
import re
import warnings
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from ..._utils._typing import Array
from .._text import read_text
from .._units import find_scale
from ._transposed import with_channels_as_columns

_SEPARATORS = ("\t", ";", ",", "|", " ")
_NUMBER = re.compile(r"[+-]?((\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?|nan|inf)", re.I)
MISSING = ["", "NaN", "nan", "NAN", "NA", "N/A", "n/a", "#N/A", "null", "NULL"]
_REMARK = re.compile(r"\s*(%|#(?![A-Z/0]+[!?]|N/A))")  # and not a spreadsheet's error
_HEAD_BYTES, _HEAD_LINES = 2**19, 300


@dataclass
class Layout:
    """Where a text's table starts, and how it is written."""

    file: Path
    content: bytes = field(repr=False)
    is_verbatim: bool  # the file holds these very bytes
    preamble: str
    header: list[str] | None
    units: list[str] | None
    rows: list[list[str]]  # the first few
    separator: str
    decimal: str
    first_line: int
    is_numbered: bool  # its header only counts the columns

    @property
    def width(self) -> int:
        return (
            len(self.header or ()) or Counter(map(len, self.rows)).most_common(1)[0][0]
        )

    @cached_property
    def last_rows(self) -> list[list[str]]:
        tail = self.content[-(2**16) :].decode(errors="replace").strip("\r\n")
        return [_split(line, self.separator) for line in tail.split("\n")[-40:]]

    @cached_property
    def n_filled(self) -> int:
        """The most cells in a row at either end, less the empty ones that end it."""
        late = [row for row in self.last_rows[1:] if any(map(is_number, row))]
        rows = self.rows + late[-len(self.rows) :]
        return max(max(i + 1 for i, cell in enumerate(row) if cell) for row in rows)

    def first_values(self, column: int) -> list[str]:
        return [row[column] for row in self.rows if len(row) > column and row[column]]

    def first_numbers(self, column: int) -> Array:
        texts = filter(is_number, self.first_values(column))
        return np.array([t.replace(",", ".").replace("−", "-") for t in texts], float)

    def is_numeric(self, column: int) -> bool:
        values = self.first_values(column)
        return 2 * sum(map(is_number, values)) > len(values)

    def check_width(self, names: list[str] | None) -> None:
        """Refuse rows that are longer than the names."""
        if self.n_filled > (n_names := len(names or max(self.rows, key=len))):
            raise ValueError(
                f"{self.file} has {n_names} {'names' if names else 'cells at first'} "
                f"for {self.n_filled} columns. If commas serve both as separators and "
                "as decimal marks, export it with semicolons; else name every column."
            )

    @cached_property
    def frame(self) -> pd.DataFrame:
        """The whole table, less a last line that is cut short."""
        source: Path | io.BytesIO = self.file
        # pandas reads a file on all cores, but a stream on one.
        if not (self.is_verbatim and '"' not in self.preamble):
            source = io.BytesIO(self.content)
            for _ in range(self.first_line):
                source.readline()
        try:
            with warnings.catch_warnings(
                action="ignore", category=pd.errors.DtypeWarning
            ):
                frame = pd.read_csv(
                    source,
                    compression=None,
                    skiprows=self.first_line if source is self.file else 0,
                    sep=r"\s+" if self.separator == " " else self.separator,
                    header=None,
                    names=range(max(self.width, self.n_filled, *map(len, self.rows))),
                    index_col=False,
                    decimal=self.decimal,
                    skipinitialspace=self.separator != "\t",
                    keep_default_na=False,
                    na_values=MISSING,
                )
        except ValueError as error:
            raise ValueError(
                f"The rows of {self.file} do not form one table "
                f"({str(error).strip()}). Give every row the same columns."
            ) from error
        return frame.iloc[: len(frame) - self._is_cut()]

    def numbers(self, values: pd.Series, name: str) -> Array:
        """Give a column as numbers, or name the first value that is none."""
        if not pd.api.types.is_numeric_dtype(values):
            texts = (
                values.astype(object).where(values.notna(), "").astype(str).str.strip()
            )
            plain = texts.str.replace(self.decimal, ".").str.replace("−", "-")
            values = pd.to_numeric(plain, errors="coerce")
            if (wrong := values.isna() & ~texts.isin(MISSING)).any():
                text = texts[wrong].iloc[0]
                raise ValueError(
                    f"{self.file} has {text[:40]!r} in column {name!r}, row "
                    f"{wrong.idxmax() + 1} of the samples, where a number belongs. "
                    "Write plain numbers with one kind of decimal mark, under one "
                    "header."
                )
        return values.to_numpy(float)

    def _is_cut(self) -> bool:
        """Tell whether the file ends in the middle of its last line."""
        *earlier, last = self.last_rows
        earlier = [row for row in earlier[1:] if any(row)]
        if not earlier or not any(last):
            return False
        usual = Counter(map(len, earlier)).most_common(1)[0][0]
        if (is_ended := self.content.endswith(b"\n")) or len(last) != usual:
            return len(last) < usual and not is_ended
        ends = [row[-1] for row in earlier if len(row) == usual]
        if not is_number(ends[-1]):
            return last[-1] not in ends and ends[-1].startswith(last[-1])
        decimals = {len(end.partition(self.decimal)[2]) for end in ends}
        shorter = len(last[-1].partition(self.decimal)[2]) < min(decimals)
        return shorter or not is_number(last[-1])


def find_layout(file: Path) -> Layout:
    """Find the separator, the header and the first row of numbers."""
    content, is_verbatim = read_text(file)
    if (turned := with_channels_as_columns(file, content)) is not None:
        content, is_verbatim = turned, False
    lines = content[:_HEAD_BYTES].decode(errors="replace").split("\n")
    lines = lines[: min(_HEAD_LINES, max(len(lines) - (len(content) > _HEAD_BYTES), 1))]
    sample = [line for line in lines if line.strip()][-20:]
    separator = max(_SEPARATORS, key=lambda each: _merit(sample, each))
    rows = [_split(line, separator) for line in lines]
    counts = [sum(map(is_number, row)) for row in rows]
    usual = np.median([count for count in counts if count] or [0])
    is_data = [
        2 * count > usual > 0 and not _REMARK.match(line)
        for count, line in zip(counts, lines, strict=True)
    ]
    # Lines above the table can hold numbers too, but rarely two in a row.
    filled = [i for i, row in enumerate(rows) if any(row)]
    first = next((i for i, j in pairwise(filled) if is_data[i] and is_data[j]), None)
    if first is None:
        raise ValueError(
            f"Cannot read {file}: it holds no table of numbers. Give a column for each "
            "channel and a row for each sample, or a format that MNE reads."
        )
    width = len(rows[first])
    is_numbered = _numbers_columns(rows[first])
    following = next(rows[i] for i in filled if i > first)
    if is_header := _names_by_numbers(rows[first], following):
        is_numbered = False
    elif is_numbered:
        rows[first] = [
            f"EEG {cell}" if cell.isdigit() else cell for cell in rows[first]
        ]
    first += is_numbered or is_header
    above = [i for i in filled if i < first]
    header, units, first = (
        (rows[first - 1], None, first)
        if is_header
        else _find_header(rows, above, width, first)
    )
    data = [row for row in rows[first:] if any(row)]
    if header and _has_unnamed_index(header, data):
        header = ["", *header]
    cells = [cell for row in data for cell in row if is_number(cell)]
    commas = sum("," in cell for cell in cells) > sum("." in cell for cell in cells)
    preamble = "\n".join(lines[:first])
    decimal = "," if commas else "."
    return Layout(
        file,
        content,
        is_verbatim,
        preamble,
        header,
        units,
        data,
        separator,
        decimal,
        first,
        is_numbered,
    )


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, with either decimal mark."""
    return bool(_NUMBER.fullmatch(cell.replace("−", "-")))


def _names_by_numbers(row: list[str], following: list[str]) -> bool:
    """Tell a header such as "Time,1,2,3" from samples whose first cell is faulty."""
    is_name = row[0][:1].isalpha() and not is_number(row[0]) and row[0] not in MISSING
    numbers = [
        cell.replace(",", ".").replace("−", "-") for cell in row if is_number(cell)
    ]
    are_whole = all(float(number).is_integer() for number in numbers)
    is_above = is_number(following[0]) and len(following) == len(row)
    return is_name and are_whole and is_above


def _numbers_columns(row: list[str]) -> bool:
    """Tell a header that counts the columns, and perhaps names some more."""
    counts = [[str(n) for n in range(start, start + len(row))] for start in (0, 1, 2)]
    if len(row) > 1 and any(row[1:] == count[:-1] for count in counts):
        return True
    numbers = [cell for cell in row if is_number(cell)]
    is_counted = len(numbers) > 3 and any(numbers[:4] == c[:4] for c in counts[:2])
    return is_counted and all(map(str.isdigit, numbers))


def _has_unnamed_index(header: list[str], data: list[list[str]]) -> bool:
    """Tell that rows are numbered under no cell of the header, as by R or pandas."""
    numbers = [row[0] for row in data if len(row) == len(header) + 1 and row[-1]]
    return any(
        numbers == [str(n + start) for n in range(len(data))] for start in (0, 1)
    )


def _find_header(
    rows: list[list[str]], above: list[int], width: int, first: int
) -> tuple[list[str] | None, list[str] | None, int]:
    """Give the names, the units beneath them if any, and the first line of data."""
    units = None
    for line in reversed(above):
        row = [rows[line][0].lstrip("%#/ "), *rows[line][1:]]
        named = [cell for cell in row if cell and not is_number(cell)]
        if units is None and _holds_units(row, width):
            units = row
        elif 2 * len(named) > width or (len(named) == len(row) > 1):
            is_remark = rows[line][0].startswith(("%", "#")) and len(row) != width
            return (None if is_remark or "=" in row[0] else row), units, first
        elif row[0][:1].isdigit() and len(row) >= width:
            first = line  # an event or an empty sample before the first numbers
    return None, units, first


def _holds_units(row: list[str], width: int) -> bool:
    cells = [cell.strip("[]()") for cell in row]
    return 2 * sum(cell == "-" or bool(find_scale(cell)) for cell in cells) >= width


def _merit(lines: list[str], separator: str) -> tuple[bool, float]:
    """Prefer a separator that gives rows of one length, and mostly numbers."""
    rows = [_split(line, separator) for line in lines] or [[]]
    length, n_alike = Counter(map(len, rows)).most_common(1)[0]
    cells = [cell for row in rows for cell in row if cell]
    share = sum(map(is_number, cells)) / max(len(cells), 1)
    # With decimal commas, cutting at commas also gives many numbers: the first wins.
    return length > 1 and 2 * n_alike > len(rows) and share >= 0.3, separator != " "


def _split(line: str, separator: str) -> list[str]:
    line = line.strip() if separator == " " else line.rstrip("\r")
    try:
        reader = csv.reader(
            [line], delimiter=separator, skipinitialspace=separator != "\t"
        )
        return [cell.strip() for cell in next(reader, [])]
    except csv.Error:
        return []
