"""Write a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from ._typing import PathArg


def check_target(fname: PathArg, overwrite: bool, remedy: str) -> Path:
    """Return the path of a file that may be written."""
    file = Path(fname).expanduser()
    if not file.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {file.parent}. Make it first.")
    if file.is_dir() or (os.path.lexists(file) and not overwrite):
        raise FileExistsError(f"{file} exists already. {remedy}")
    return file


@contextmanager
def replacing(file: Path) -> Iterator[Path]:
    """Give a sibling with the same ending to write to, which then becomes ``file``."""
    partial = file.with_name(f".{uuid4().hex[:8]}-{file.name}")
    try:
        yield partial
        with partial.open("rb+") as stream:
            os.fsync(stream.fileno())
        os.replace(partial, file)
    finally:
        partial.unlink(missing_ok=True)
