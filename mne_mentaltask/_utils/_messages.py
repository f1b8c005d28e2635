"""Tell users what was done to their data, and keep MNE quiet meanwhile."""

import logging
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import ClassVar

from mne.utils import logger, warn

_collected: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def note(text: str) -> None:
    """Say something that is no fault, but that a user should not miss."""
    if (notes := _collected.get()) is None:
        logger.warning(text)
    elif text not in notes:
        notes.append(text)


def caution(text: str) -> None:
    """Warn, unless a caller gathers notes to show with its result."""
    if _collected.get() is None:
        warn(text)
    else:
        note(text)


@contextmanager
def collect_notes(*, with_warnings: bool = False) -> Iterator[list[str]]:
    """Gather notes, and if asked warnings, in a list instead of showing them."""
    notes: list[str] = []
    token = _collected.set(notes)
    try:
        if with_warnings:
            with warnings.catch_warnings():
                warnings.simplefilter("always", RuntimeWarning)
                warnings.showwarning = lambda message, *_, **__: note(one_line(message))
                yield notes
        else:
            yield notes
    finally:
        _collected.reset(token)


class quiet:
    """Hide MNE's progress messages, and restore its level when the last user leaves.

    The level is global. With ``mne.use_log_level``, threads restore each other's.
    """

    _lock: ClassVar = threading.Lock()
    _users: ClassVar[int] = 0
    _level: ClassVar[int] = logging.INFO

    def __enter__(self) -> None:
        with quiet._lock:
            if not quiet._users:
                quiet._level = logger.level
            quiet._users += 1
            logger.setLevel(max(quiet._level, logging.WARNING))

    def __exit__(self, *details: object) -> None:
        with quiet._lock:
            quiet._users -= 1
            if not quiet._users:
                logger.setLevel(quiet._level)


def printable(text: object) -> str:
    """Spell out control characters, so that a name from a file stays text."""
    return "".join(
        c if c.isprintable() else c.encode("unicode_escape").decode() for c in str(text)
    )


def one_line(text: object) -> str:
    """Put a message on one line."""
    return printable(" ".join(str(text).split()))


def counted(number: int, noun: str) -> str:
    """Give "1 channel" or "2 channels"."""
    return f"{number} {noun}{'' if number == 1 else 's'}"
