"""Keep working on a terminal that lacks some characters, and leave it in order."""

import codecs
import io
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_PLAIN = {"±": "+/-", "µ": "u", "²": "2", "×": "x"}
_HANDLER = "mne_mentaltask"


def spell_out_what_cannot_be_shown() -> None:
    """Have standard output and error write ``+/-`` for ``±``, and escape the rest."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def as_text(argument: str) -> str:
    """Read as UTF-8 the bytes of an argument that the locale could not decode."""
    return argument.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


@contextmanager
def ending_like_ctrl_c() -> Iterator[None]:
    """Have a request to terminate clean up as Ctrl-C does."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_PLAIN.get(c, ascii(c)[1:-1]) for c in lacking), error.end
