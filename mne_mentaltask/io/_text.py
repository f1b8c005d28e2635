"""Open a text file, however it is packed and encoded."""

import codecs
import gzip
import zipfile
import zlib
from pathlib import Path
from typing import IO

from .._utils._files import damaged, starts_with

MOST_BYTES = 2**31  # of text, unpacked
_MOST_RATIO, _ANY_RATIO_BELOW = 200, 2**26
_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(file: Path) -> tuple[bytes, bool]:
    """Return the text in UTF-8 with line feeds, and whether it is stored so."""
    try:
        stored = _unpack(file)
    except (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error) as error:
        raise damaged(file, error) from error
    except (NotImplementedError, RuntimeError) as error:
        raise ValueError(f"Cannot unpack {file} ({error}). Unpack it first.") from error
    content = _as_utf8(stored).rstrip(b"\0\x1a")  # what a crash or DOS leaves
    if b"\0" in content:
        raise ValueError(
            f"{file} is no text, or is damaged: it holds zero bytes. Export it again, "
            "as CSV, EDF or another format that MNE reads."
        )
    if b"\r" in content and content.count(b"\r") != content.count(b"\r\n"):
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    is_packed = starts_with(file, _GZIP) or starts_with(file, _ZIP)
    return content, content is stored and not is_packed


def check_file_size(file: Path, size: int) -> None:
    """Refuse what is, or unpacks to, too much."""
    if size > MOST_BYTES:
        raise ValueError(
            f"{file} holds over {MOST_BYTES / 2**30:g} GiB, the limit for text and "
            "XDF. Split it, or export it as EDF or BDF."
        )
    if size > max(_MOST_RATIO * file.stat().st_size, _ANY_RATIO_BELOW):
        raise ValueError(
            f"{file} unpacks to over {_MOST_RATIO} times its size, the limit, which no "
            "recording does. If you trust it, unpack it first."
        )


def read_unpacked(file: Path) -> bytes:
    """Read a file, gzipped or not, within the limits."""
    if not starts_with(file, _GZIP):
        check_file_size(file, file.stat().st_size)
        return file.read_bytes()
    with gzip.open(file) as stream:
        return _read_within_limits(stream, file)


def _unpack(file: Path) -> bytes:
    if not starts_with(file, _ZIP):
        return read_unpacked(file)
    with zipfile.ZipFile(file) as archive:
        entries = [
            entry
            for entry in archive.infolist()
            if not entry.is_dir() and not Path(entry.filename).name.startswith(".")
        ]
        if len(entries) != 1:
            raise ValueError(
                f"{file} holds {len(entries)} files. Unpack it and give the recording; "
                "save a spreadsheet as CSV."
            )
        check_file_size(file, entries[0].file_size)
        with archive.open(entries[0]) as stream:
            return _read_within_limits(stream, file)


def _read_within_limits(stream: IO[bytes] | gzip.GzipFile, file: Path) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(2**22):
        check_file_size(file, size := size + len(chunk))
        chunks.append(chunk)
    return b"".join(chunks)


def _as_utf8(content: bytes) -> bytes:
    encoding = next((name for bom, name in _BOMS if content.startswith(bom)), None)
    for start, name in enumerate(("utf-16-be", "utf-16-le")):
        if encoding is None and content[start:256:2].count(0) > 100:
            encoding = name
    if encoding is None:
        if content.isascii():
            return content
        # Not final, since the file may be cut within a character.
        try:
            return codecs.getincrementaldecoder("utf-8")().decode(content).encode()
        except UnicodeDecodeError:
            encoding = "cp1252"
    return codecs.getincrementaldecoder(encoding)("replace").decode(content).encode()
