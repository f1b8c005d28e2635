"""Draw a word in letters as large as the terminal."""

import re
from pathlib import Path

import numpy as np

from .._utils._typing import Array

_POINTS = 96
_CELL = 2.0  # a character's height over its width
_STRETCH = 2.5  # by which letters may be taller than they should
_NARROWEST = 5  # columns in which a letter can be read


def large(text: str, columns: int, rows: int, ink: str) -> list[str]:
    """Give lines that show the text within this size, in one line of letters or two.

    Text that would be illegible, or that the font lacks, is repeated instead.
    """
    lines = _broken(text, columns)
    images = [_image(line) for line in lines]
    each = (rows - len(lines) + 1) // len(lines)
    drawn = [image for image in images if image is not None]
    if (
        len(drawn) < len(lines)
        or each < 5
        or max(map(len, lines)) * _NARROWEST > columns
    ):
        return [f"{text}   " * max(columns // (2 * len(text) + 3), 1), ""] * (rows // 2)
    across = min(
        columns / max(image.shape[1] for image in drawn),
        _CELL * each / max(len(image) for image in drawn),
    )
    down = min(each / max(map(len, drawn)), _STRETCH * across / _CELL)
    result: list[str] = []
    for image in drawn:
        cells = _shrunk(_shrunk(image, down).T, across).T > 0.45
        result += ["", *("".join(row) for row in np.where(cells, ink, " "))]
    return result[1:]


def _broken(text: str, columns: int) -> list[str]:
    """Break between the words nearest to the middle, if one line would be cramped."""
    words = re.split(r"[\s_]+", text.strip("_ ")) if text.strip("_ ") else [text]
    if len(words) < 2 or len(text) * 2 * _NARROWEST <= columns:
        return [" ".join(words)]
    halves = ([" ".join(words[:n]), " ".join(words[n:])] for n in range(1, len(words)))
    return min(halves, key=lambda lines: max(map(len, lines)))


def _image(text: str) -> Array | None:
    from matplotlib import get_data_path
    from matplotlib.ft2font import FT2Font

    font = FT2Font(str(Path(get_data_path(), "fonts", "ttf", "DejaVuSans-Bold.ttf")))
    if not all(font.get_char_index(ord(letter)) for letter in text):
        return None
    font.set_size(_POINTS, 72)
    font.set_text(text)
    font.draw_glyphs_to_bitmap()
    image = np.asarray(font.get_image()) / 255
    return image if image.any() else None


def _shrunk(image: Array, factor: float) -> Array:
    """Average the rows into fewer, or repeat them."""
    n_rows = max(int(len(image) * factor + 1e-9), 1)
    edges = np.arange(n_rows + 1) * len(image) // n_rows
    return np.add.reduceat(image, edges[:-1]) / np.maximum(np.diff(edges), 1)[:, None]
