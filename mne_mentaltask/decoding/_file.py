"""The decoder's file: a NumPy archive of arrays, one of which is JSON in UTF-8."""

import json
import math
import zipfile
from typing import Any

import numpy as np

from .._signal import covariance_bands
from .._utils._files import existing_file
from .._utils._typing import Array, PathArg
from .._utils._writing import check_target, replacing
from ._panel import Panel

_FORMAT, _VERSION = "mne-mentaltask decoder", 1
_MOST_BYTES = 2**28  # unpacked; 128 channels and 10 tasks take 7 MB
_MOST_SAMPLES = 2**26  # in a window


def write_state(decoder: Any, fname: PathArg, overwrite: bool) -> None:
    """Write a fitted decoder."""
    file = check_target(
        fname, overwrite, "Choose another name, or pass overwrite=True."
    )
    header = {
        "format": _FORMAT,
        "version": _VERSION,
        "channels": decoder.ch_names_,
        "named_channels": decoder._named_channels,
        "sfreq": decoder.sfreq_,
        "window_samples": decoder.n_times_,
        "tasks": decoder.classes_.tolist(),
        "bands": decoder.bands_,
        "recenter": bool(decoder.recenter),
        "band_weights": decoder.band_weights_,
        "panels": [
            {"rows": p.rows.tolist(), "bands": p.bands} for p in decoder._panels
        ],
        "score": decoder.score_,
    }
    text = json.dumps(header, default=lambda value: value.tolist())
    arrays: dict[str, Any] = {
        "header": np.frombuffer(text.encode(), np.uint8),
        "intercept": decoder._intercept,
        "patterns": decoder.patterns_,
    }
    for index, panel in enumerate(decoder._panels):
        arrays |= {f"whiteners{index}": panel.whiteners, f"coef{index}": panel.coef}
        arrays[f"power_coef{index}"] = panel.power_coef
    with replacing(file) as partial, partial.open("wb") as stream:
        np.savez(stream, **arrays)


def read_state(fname: PathArg) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return a decoder's parameters, and its fitted attributes."""
    file = existing_file(fname)
    try:
        with zipfile.ZipFile(file) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
            if size > _MOST_BYTES:
                problem = f"is too large for a decoder: over {_MOST_BYTES >> 20} MiB"
            else:
                header = json.loads(_read_array(archive, "header").tobytes())
                _require(header["format"] == _FORMAT, "another format")
                if header["version"] <= _VERSION:
                    return _state(header, archive)
                problem = (
                    f"has format version {int(header['version'])}, which is newer than "
                    f"{_VERSION}. Upgrade mne-mentaltask to read it"
                )
    except PermissionError:
        raise
    except Exception as error:  # a changed byte can fail anywhere in zipfile or NumPy
        raise ValueError(
            f"{file} is damaged, or is no decoder ({str(error)[:80]}). Copy it again, "
            "or train a new one."
        ) from error
    raise ValueError(f"{file} {problem}.")


def _state(
    header: dict[str, Any], archive: zipfile.ZipFile
) -> tuple[dict[str, Any], dict[str, Any]]:
    def array(name: str, *shape: int) -> Array:
        values = _read_array(archive, name).astype(float)
        _require(values.shape == shape and np.isfinite(values).all(), f"a bad {name}")
        return values

    channels, tasks = list(map(str, header["channels"])), np.array(header["tasks"])
    sfreq, n_times = float(header["sfreq"]), int(header["window_samples"])
    _require(
        0 < n_times * len(channels) < _MOST_SAMPLES and sfreq < 1e6, "a bad window"
    )
    _require(
        tasks.ndim == 1 and len(set(tasks.tolist())) == len(tasks) > 1, "bad tasks"
    )
    bands = covariance_bands(header["bands"], sfreq)
    panels = []
    for index, panel in enumerate(header["panels"]):
        rows = np.arange(len(channels))[panel["rows"]]
        edges = list(covariance_bands(panel["bands"], sfreq).values())
        n = len(rows)
        whiteners = array(f"whiteners{index}", len(edges), n, n)
        coef = array(f"coef{index}", len(edges), n * (n + 1) // 2, len(tasks))
        power_coef = array(f"power_coef{index}", len(edges), n, len(tasks))
        panels.append(Panel(rows, edges, whiteners, coef, power_coef))
    _require(bool(panels), "no voters")
    return {"sfreq": sfreq, "bands": bands, "recenter": bool(header["recenter"])}, {
        "classes_": tasks,
        "ch_names_": channels,
        "sfreq_": sfreq,
        "n_times_": n_times,
        "bands_": bands,
        "band_weights_": dict(header["band_weights"]),
        "patterns_": array("patterns", len(bands), len(tasks), len(channels)),
        "score_": dict(header["score"]),
        "n_features_in_": len(channels),
        "_named_channels": bool(header["named_channels"]),
        "_panels": panels,
        "_intercept": array("intercept", len(tasks)),
    }


def _read_array(archive: zipfile.ZipFile, name: str) -> Array:
    """Read an array, trusting neither the shape nor the type that it claims."""
    with archive.open(f"{name}.npy") as stream:
        _require(np.lib.format.read_magic(stream) == (1, 0), f"a bad {name}")
        shape, fortran, dtype = np.lib.format.read_array_header_1_0(stream)
        content = stream.read()
    _require(dtype.kind in "uf", f"{name} holds no numbers")
    _require(len(content) == math.prod(shape) * dtype.itemsize, f"{name} is cut")
    return np.frombuffer(content, dtype).reshape(shape, order="F" if fortran else "C")


def _require(condition: object, problem: str) -> None:
    if not condition:
        raise ValueError(problem)
