"""Open MATLAB and gzip files, with a limit on what they may unpack to."""

import gzip
import struct
import zlib
from pathlib import Path
from typing import Any

from scipy.io import loadmat

from ._typing import PathArg

_MAX_UNPACKED = 2**29  # bytes; the largest published file unpacks to 2**27
_MAT_HEADER = 128
_MAT_COMPRESSED = 15


def existing_file(fname: PathArg) -> Path:
    """Return the path of a file that exists."""
    file = Path(fname).expanduser()
    if not file.is_file():
        raise FileNotFoundError(f"There is no file {file}. Check the path.")
    return file


def starts_with(file: Path, magic: bytes) -> bool:
    """Recognise a format by its first bytes, whatever the file is called."""
    with file.open("rb") as stream:
        return stream.read(len(magic)) == magic


def damaged(file: Path, detail: object) -> ValueError:
    """Make the error for a file that cannot be read to its end."""
    return ValueError(
        f"{file} is truncated or damaged ({detail}). Download or copy it again."
    )


def read_mat(file: Path) -> dict[str, Any]:
    """Load a MATLAB file, with structs as dicts and cells as lists or arrays."""
    _check_mat(file)
    try:
        contents: dict[str, Any] = loadmat(file, simplify_cells=True, appendmat=False)
    except (OSError, TypeError, ValueError, zlib.error) as error:
        raise damaged(file, error) from error
    return contents


def read_bytes(file: Path) -> bytes:
    """Read a file, gzipped or not."""
    opener = gzip.open if starts_with(file, b"\x1f\x8b") else open
    chunks: list[bytes] = []
    size = 0
    try:
        with opener(file, "rb") as stream:
            while chunk := stream.read(2**22):
                size = _count(size + len(chunk), file)
                chunks.append(chunk)
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise damaged(file, error) from error
    return b"".join(chunks)


def _check_mat(file: Path) -> None:
    """Walk the variables, since SciPy unpacks whatever it is given."""
    length, size = file.stat().st_size, 0
    with file.open("rb") as stream:
        header = stream.read(_MAT_HEADER)
        if header.startswith(b"MATLAB 7.3"):
            raise ValueError(f"{file} is in MATLAB's HDF5 format. Save it with -v7.")
        if header[-2:] not in (b"IM", b"MI"):
            raise damaged(file, "no MATLAB header")
        layout = "<II" if header[-2:] == b"IM" else ">II"
        while tag := stream.read(8):
            kind, n_bytes = struct.unpack(layout, tag.ljust(8, b"\xff"))
            if len(tag) < 8 or stream.tell() + n_bytes > length:
                raise damaged(file, "a variable runs past the end")
            size = _count(size + n_bytes, file)
            packed, unpacker = stream.read(n_bytes), zlib.decompressobj()
            for first in range(0, n_bytes * (kind == _MAT_COMPRESSED), 2**14):
                try:
                    chunk = unpacker.decompress(packed[first : first + 2**14])
                except zlib.error as error:
                    raise damaged(file, error) from error
                size = _count(size + len(chunk), file)


def _count(size: int, file: Path) -> int:
    if size > _MAX_UNPACKED:
        raise ValueError(
            f"{file} unpacks to over {_MAX_UNPACKED // 2**20} MiB, far more than any "
            "file of these data sets. Check that it is the right file."
        )
    return size
