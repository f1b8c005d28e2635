"""Run a command, and turn errors into one line."""

import gc
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib import import_module

from ._parser import PROGRAM, make_parser
from ._terminal import spell_out_what_cannot_be_shown


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    spell_out_what_cannot_be_shown()
    options = make_parser().parse_args(argv)
    try:
        # Only now, since they are slow to import and --help does not need them.
        from .._utils._messages import one_line, quiet

        with quiet():
            with _collector_paused() if argv is None else nullcontext():
                command = import_module(f"._{options.command}", __package__)
            command.run(options)
    except BrokenPipeError:  # as after "| head"
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ImportError, MemoryError, OSError, ValueError) as error:
        print(f"{PROGRAM}: error: {one_line(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Spare the search for garbage among what is imported, which lasts to the end."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
