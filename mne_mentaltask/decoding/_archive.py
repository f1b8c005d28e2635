"""Our files: NumPy archives of arrays, one of which is JSON in UTF-8."""

import json
import math
import zipfile
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from .._utils._files import existing_file
from .._utils._typing import Array, PathArg
from .._utils._writing import check_target, replacing

_Content = TypeVar("_Content")
_VERSIONS = {"decoder": 2, "prior": 1}
_MOST_BYTES = 2**28  # unpacked; a decoder of 128 channels and 10 tasks takes 7 MB


class Archive:
    """An open file's header, and its arrays on request."""

    def __init__(self, zipped: zipfile.ZipFile) -> None:
        self._zipped = zipped
        self.header = json.loads(self._read("header").tobytes())

    def array(self, name: str, *shape: int, dtype: type = float) -> Array:
        """Read finite numbers of this shape."""
        values: Array = self._read(name).astype(dtype)
        require(values.shape == shape and np.isfinite(values).all(), f"a bad {name}")
        return values

    def _read(self, name: str) -> Array:
        """Read an array, trusting neither the shape nor the type that it claims."""
        with self._zipped.open(f"{name}.npy") as stream:
            require(np.lib.format.read_magic(stream) == (1, 0), f"a bad {name}")
            shape, fortran, dtype = np.lib.format.read_array_header_1_0(stream)
            content = stream.read()
        require(dtype.kind in "uf", f"{name} holds no numbers")
        require(len(content) == math.prod(shape) * dtype.itemsize, f"{name} is cut")
        order: Any = "F" if fortran else "C"
        return np.frombuffer(content, dtype).reshape(shape, order=order)


def write_archive(
    fname: PathArg,
    overwrite: bool,
    kind: str,
    header: dict[str, Any],
    arrays: dict[str, Any],
) -> None:
    """Write a decoder or a prior, whole or not at all."""
    file = check_target(
        fname, overwrite, "Choose another name, or pass overwrite=True."
    )
    header = {"format": f"mne-mentaltask {kind}", "version": _VERSIONS[kind]} | header
    text = json.dumps(header, default=lambda value: value.tolist())
    with replacing(file) as partial, partial.open("wb") as stream:
        np.savez(stream, header=np.frombuffer(text.encode(), np.uint8), **arrays)


def read_archive(
    fname: PathArg, kind: str, parse: Callable[[Archive], _Content]
) -> _Content:
    """Give what ``parse`` makes of a file, or one clear error."""
    file = existing_file(fname)
    try:
        with zipfile.ZipFile(file) as zipped:
            if sum(entry.file_size for entry in zipped.infolist()) > _MOST_BYTES:
                problem = f"is too large for a {kind}: over {_MOST_BYTES >> 20} MiB"
            else:
                archive = Archive(zipped)
                if not (problem := _mismatch(archive.header, kind)):
                    return parse(archive)
    except PermissionError:
        raise
    except Exception as error:  # a changed byte can fail anywhere in zipfile or NumPy
        raise ValueError(
            f"{file} is damaged, or is no {kind} ({str(error)[:80]}). Copy it again, "
            "or train a new one."
        ) from error
    raise ValueError(f"{file} {problem}.")


def require(condition: object, problem: str) -> None:
    """Stop reading a file that is not as it was written."""
    if not condition:
        raise ValueError(problem)


def _mismatch(header: dict[str, Any], kind: str) -> str:
    found = {f"mne-mentaltask {each}": each for each in _VERSIONS}.get(header["format"])
    require(found, "another format")
    if found != kind:
        return (
            f"is no {kind}, but a {found}. A prior is made with train --as-prior, and "
            "helps to train a decoder with train --prior"
        )
    if header["version"] > _VERSIONS[kind]:
        return (
            f"has format version {int(header['version'])}, which is newer than "
            f"{_VERSIONS[kind]}. Upgrade mne-mentaltask to read it"
        )
    return ""
