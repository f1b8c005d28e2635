"""BrainFlow's files, which name neither their columns nor their board."""

from typing import NamedTuple

import numpy as np

from ..._utils._checks import listing
from ...trials import typical_size
from .._clock import read_clock
from ._export import UNIX_SECONDS, Export, holds, is_whole, numbered
from ._parsing import Layout


class _Board(NamedTuple):
    width: int
    eeg: range
    rates: tuple[int, ...]
    counter: int = 0


_ANT = (500, 512, 1000, 1024, 2000, 2048, 4000, 4096, 8000, 8192, 16000, 16384)
_WIFI = (250, 500, 1000, 2000, 4000, 8000, 16000)
# As BrainFlow 5.24 describes them. The last two columns are the time and the marker.
_BOARDS = {
    "callibri_eeg": _Board(4, range(1, 2), (250,)),
    "synchroni_trio": _Board(6, range(1, 3), (250,)),
    "muse_2016": _Board(7, range(1, 5), (256,)),
    "enophone": _Board(7, range(1, 5), (250,)),
    "muse_2": _Board(8, range(1, 5), (256,)),
    "muse_s": _Board(8, range(1, 5), (256,)),
    "brainbit_bled": _Board(8, range(1, 5), (250,)),
    "explore_4_chan": _Board(8, range(1, 5), (250, 500, 1000)),
    "pieeg": _Board(11, range(1, 9), (250,)),
    "ob5000": _Board(11, range(1, 9), (250,)),
    "synchroni_pento": _Board(11, range(1, 9), (250,)),
    "synchroni_octo": _Board(11, range(1, 8), (250,)),
    "muse_s_athena": _Board(11, range(1, 5), (256,)),
    "gforce_pro": _Board(11, range(0), (500, 1000)),
    "brainbit": _Board(12, range(1, 5), (250,)),
    "crown": _Board(12, range(1, 9), (256,)),
    "notion": _Board(12, range(1, 9), (250,)),
    "explore_8_chan": _Board(12, range(1, 9), (250, 500, 1000)),
    "neuropawn_knight": _Board(13, range(1, 9), (125,)),
    "biolistener": _Board(13, range(1, 9), (500,)),
    "ant_neuro_ee_411": _Board(14, range(1, 9), _ANT),
    "ganglion": _Board(15, range(1, 5), (200,)),
    "brainalive": _Board(17, range(1, 9), (250,)),
    "aavaa_v3": _Board(17, range(1, 9), (50,)),
    "unicorn": _Board(19, range(8), (250,), 15),
    "shimmer3": _Board(20, range(0), (512,)),
    "neuropawn_knight_imu": _Board(22, range(1, 9), (125,)),
    "ant_neuro_ee_213": _Board(22, range(1, 17), _ANT),
    "cyton": _Board(24, range(1, 9), _WIFI),
    "ganglion_wifi": _Board(25, range(1, 5), (200, 400, 800, 1600)),
    "ntl_wifi": _Board(25, range(1, 9), (250,)),
    "ob3000": _Board(27, range(1, 24), (500,)),
    "galea": _Board(29, range(9, 25), (250,)),
    "cyton_daisy": _Board(32, range(1, 17), (125, *_WIFI)),
    "ant_neuro_ee_511": _Board(34, range(1, 25), _ANT),
    "freeeeg32": _Board(35, range(1, 33), (512,)),
    "explore_plus_32_chan": _Board(36, range(1, 33), (250,)),
    "ant_neuro_ee_212": _Board(38, range(1, 33), _ANT),
    "ant_neuro_ee_214": _Board(62, range(1, 33), _ANT),
    "ant_neuro_ee_211": _Board(70, range(1, 65), _ANT),
    "ant_neuro_ee_215": _Board(94, range(1, 65), _ANT),
    "freeeeg128": _Board(131, range(1, 129), (256,)),
}
_BEFORE_MARKERS = (14, 23, 31)  # columns of OpenBCI's boards before BrainFlow 4


def recognise(layout: Layout, board: str | None) -> Export | None:
    """Know a counter and a time in their places, and work out the board."""
    skip = int(layout.is_numbered and not (layout.header or "-")[0])  # pandas' index
    added = _added_columns(layout, skip)
    width = layout.width - skip - len(added)
    if width < 4 or (layout.header and not layout.is_numbered):
        return None
    if holds(layout, skip + width - 2, UNIX_SECONDS):
        ending = ["Timestamp", "Marker"]
    elif holds(layout, -1, UNIX_SECONDS) and width in (17, *_BEFORE_MARKERS):
        ending = ["Marker", "Timestamp"][width != 17 :]
    else:
        return None
    if not is_whole(layout, skip + 15 * (width == 19)):
        return None
    n_columns = width + 2 - len(ending)
    boards = {name: it for name, it in _BOARDS.items() if it.width == n_columns}
    if board is not None:
        boards = _named(layout, board, boards)
    elif len({it.eeg for it in boards.values()}) > 1:
        clock = skip + width - len(ending) + ending.index("Timestamp")
        boards = _plausible(layout, boards, clock, skip)
    elif not boards and _are_alike(layout, range(skip + 1, layout.width - 2)):
        boards = {"": _Board(width, range(1, width - 2), ())}
    if len({it.eeg for it in boards.values()}) != 1:
        raise ValueError(
            f"{layout.file} has BrainFlow's layout, but does not tell its board. "
            + (
                f"Name it, with board= or --board: one of {listing(boards)}."
                if boards
                else f"No known board has {width} columns: add a line that names them."
            )
        )
    found = next(iter(boards.values()))
    names = ["Other"] * (width - len(ending))
    names[found.eeg.start : found.eeg.stop] = numbered(len(found.eeg))
    names[found.counter] = "Counter"
    rates = tuple(dict.fromkeys(rate for it in boards.values() for rate in it.rates))
    return Export(
        ["Unnamed"] * skip + names + ending + added, r"(EEG \d+)", rates=rates
    )


def _added_columns(layout: Layout, skip: int) -> list[str]:
    """Name what a user's program put after a known board's columns."""
    for width in range(layout.width - 1, max(layout.width - 4, 1), -1):
        is_known = any(board.width == width - skip for board in _BOARDS.values())
        if is_known and holds(layout, width - 2, UNIX_SECONDS):
            names = (layout.header or ["EEG"] * layout.width)[width:]
            return ["Label" if name.startswith("EEG") else name for name in names]
    return []


def _named(layout: Layout, board: str, boards: dict[str, _Board]) -> dict[str, _Board]:
    """Find a board also by BrainFlow's longer name, such as NOTION_2_BOARD."""
    wanted = board.lower().replace("-", "_").replace("_board", "")
    if not (fitting := [name for name in boards if wanted.startswith(name)]):
        raise ValueError(
            f"{layout.file} has {layout.width} columns, which the board {board!r} has "
            f"not. Those that do are {listing(boards) or 'not known'}."
        )
    name = max(fitting, key=len)
    return {name: boards[name]}


def _plausible(
    layout: Layout, boards: dict[str, _Board], clock: int, skip: int
) -> dict[str, _Board]:
    """Keep the boards that have the file's rate, and that explain its columns."""
    stamps = layout.numbers(layout.frame[clock], "Timestamp")[: 2**15]
    rate = read_clock(stamps[stamps > 0]).measured
    fitting = {
        name: board
        for name, board in boards.items()
        if any(abs(rate / each - 1) < 0.012 for each in board.rates)
    } or dict(boards)
    if "brainbit" in boards:  # four resistances that hardly change, then the battery
        values = [layout.first_numbers(skip + column) for column in range(5, 10)]
        is_still = all(np.mean(np.diff(each) == 0) > 0.7 for each in values)
        if is_still and (0 < values[-1].max() <= 100 or not np.any(values)):
            return {"brainbit": boards["brainbit"]}
        fitting = {n: b for n, b in boards.items() if n != "brainbit"}
    return fitting


def _are_alike(layout: Layout, columns: range) -> bool:
    sizes = [typical_size(layout.first_numbers(column)) for column in columns]
    return 0 < max(sizes) < 8 * min(sizes)
