"""The commands."""

import argparse
from importlib import import_module
from typing import NoReturn

from .. import __version__

PROGRAM = "mne-mentaltask"
_COMMANDS = ("compare", "info", "record", "train", "decode")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{PROGRAM}: error: {message}. See '{self.prog} --help'.\n")


def make_parser() -> argparse.ArgumentParser:
    """Describe the command line."""
    parser = _Parser(prog=PROGRAM, description="Decode mental tasks from EEG.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name in _COMMANDS:
        options = import_module(f"._options._{name}", __package__)
        examples = "".join(f"  {PROGRAM} {name} {each}\n" for each in options.EXAMPLES)
        command = commands.add_parser(
            name,
            help=options.PURPOSE,
            description=f"{options.PURPOSE[0].upper()}{options.PURPOSE[1:]}.",
            epilog=f"examples:\n{examples}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        options.add_options(command.add_argument)
    return parser
