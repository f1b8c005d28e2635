"""The prior's file."""

from typing import Any

import numpy as np

from .._signal import named_bands
from .._utils._typing import PathArg
from ._archive import Archive, read_archive, require, write_archive
from ._identity import BANDS, Identity
from ._tally import PAIR_FIELDS, Tally


def write_parts(prior: Any, fname: PathArg, overwrite: bool) -> None:
    """Write a prior."""
    header = {
        "bands": prior._bands,
        "channels": prior._channels,
        "groups": [{"sites": g.sites, "trials": g.n_trials} for g in prior._groups],
        "people": {
            name: {"source": each.source, "sites": each.sites}
            for name, each in prior._identities.items()
        },
        "simulated": prior._simulated,
    }
    arrays = {
        f"{name}{index}": getattr(group, name)
        for index, group in enumerate(prior._groups)
        for name in PAIR_FIELDS
    }
    for index, each in enumerate(prior._identities.values()):
        arrays[f"person{index}"] = each.covariances
    write_archive(fname, overwrite, "prior", header, arrays)


def read_parts(fname: PathArg) -> tuple[Any, ...]:
    """Return the fields of a prior."""
    return read_archive(fname, "prior", _parts)


def _parts(archive: Archive) -> tuple[Any, ...]:
    header = archive.header
    bands = list(named_bands(header["bands"], ()).values())
    groups, identities = [], {}
    for index, group in enumerate(header["groups"]):
        sites, n_pairs = _sites(group)
        n_trials = {task: int(count) for task, count in group["trials"].items()}
        shapes = (len(n_trials), len(bands)), (len(n_trials), 1), *[(len(bands),)] * 2
        arrays = [
            archive.array(f"{name}{index}", *shape, n_pairs, dtype=np.float32)
            for name, shape in zip(PAIR_FIELDS, (*shapes, ()), strict=True)
        ]
        groups.append(Tally(sites, n_trials, *arrays))
    for index, (name, person) in enumerate(header["people"].items()):
        sites, n_pairs = _sites(person)
        means = archive.array(f"person{index}", len(BANDS), n_pairs, dtype=np.float32)
        identities[name] = Identity(str(person["source"]), sites, means)
    require(groups and identities, "no people")
    channels = {site: str(name) for site, name in header["channels"].items()}
    return bands, channels, groups, identities, bool(header["simulated"])


def _sites(entry: dict[str, Any]) -> tuple[list[str], int]:
    sites = list(map(str, entry["sites"]))
    return sites, len(sites) * (len(sites) + 1) // 2
