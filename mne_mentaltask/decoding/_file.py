"""The decoder's file."""

from typing import Any

import numpy as np

from .._signal import covariance_bands
from .._utils._typing import PathArg
from ._archive import Archive, read_archive, require, write_archive
from ._lens import Lens
from ._panel import Panel

_MOST_SAMPLES = 2**26  # in a window


def write_state(decoder: Any, fname: PathArg, overwrite: bool) -> None:
    """Write a fitted decoder."""
    panels = [each for each in decoder._panels if isinstance(each, Panel)]
    header = {
        "version": 1,  # unless it has a lens, so that earlier releases can read it
        "channels": decoder.ch_names_,
        "named_channels": decoder._named_channels,
        "sfreq": decoder.sfreq_,
        "window_samples": decoder.n_times_,
        "tasks": decoder.classes_.tolist(),
        "bands": decoder.bands_,
        "recenter": bool(decoder.recenter),
        "band_weights": decoder.band_weights_,
        "panels": [{"rows": p.rows.tolist(), "bands": p.bands} for p in panels],
        "score": decoder.score_,
    }
    arrays = {"intercept": decoder._intercept, "patterns": decoder.patterns_}
    for index, panel in enumerate(panels):
        arrays |= {f"whiteners{index}": panel.whiteners, f"coef{index}": panel.coef}
        arrays[f"power_coef{index}"] = panel.power_coef
    if isinstance(lens := decoder._panels[-1], Lens):
        header["version"] = 2
        header["lens"] = {"bands": lens.bands, "n_axes": lens.axes.shape[1]}
        arrays |= {"lens_whiteners": lens.whiteners, "lens_axes": lens.axes}
        arrays["lens_coef"] = lens.coef
    write_archive(fname, overwrite, "decoder", header, arrays)


def read_state(fname: PathArg) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return a decoder's parameters, and its fitted attributes."""
    return read_archive(fname, "decoder", _state)


def _state(archive: Archive) -> tuple[dict[str, Any], dict[str, Any]]:
    header, array = archive.header, archive.array
    channels, tasks = list(map(str, header["channels"])), np.array(header["tasks"])
    sfreq, n_times = float(header["sfreq"]), int(header["window_samples"])
    require(0 < n_times * len(channels) < _MOST_SAMPLES and sfreq < 1e6, "a bad window")
    require(tasks.ndim == 1 and len(set(tasks.tolist())) == len(tasks) > 1, "bad tasks")
    bands = covariance_bands(header["bands"], sfreq)
    panels: list[Panel | Lens] = []
    for index, panel in enumerate(header["panels"]):
        rows = np.arange(len(channels))[panel["rows"]]
        edges = list(covariance_bands(panel["bands"], sfreq).values())
        n = len(rows)
        whiteners = array(f"whiteners{index}", len(edges), n, n)
        coef = array(f"coef{index}", len(edges), n * (n + 1) // 2, len(tasks))
        power_coef = array(f"power_coef{index}", len(edges), n, len(tasks))
        panels.append(Panel(rows, edges, whiteners, coef, power_coef))
    require(bool(panels), "no voters")
    if "lens" in header:
        edges = list(covariance_bands(header["lens"]["bands"], sfreq).values())
        n, m = len(channels), int(header["lens"]["n_axes"])
        whiteners = array("lens_whiteners", len(edges), n, n)
        axes = array("lens_axes", len(edges), m, n)
        coef = array("lens_coef", len(edges), m * (m + 1) // 2, len(tasks))
        panels.append(Lens(edges, whiteners, axes, coef))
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
