"""Download files into the cache, admitting only verified ones."""

import errno
import logging
import os
import socket
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import mne
import pooch
import requests
from mne.utils import logger

from .._typing import PathArg

_SUBFOLDER = "MNE-mentaltask-data"
_TIMEOUTS = (4.0, 30.0)  # seconds to connect, and to wait for more bytes
_PAUSES = (0.0, 0.5, 2.0)  # seconds before each try of one address
_NO_CONNECTION = (
    requests.ConnectTimeout,
    requests.exceptions.ProxyError,
    socket.gaierror,
)
_NO_ROUTE = (errno.ECONNREFUSED, errno.ENETUNREACH, errno.EHOSTUNREACH)


@dataclass(frozen=True)
class Source:
    """A file's name in the cache, its addresses in order, and its test."""

    name: str
    urls: Sequence[str]
    is_intact: Callable[[Path], bool]


def fetch(
    sources: Sequence[Source], path: PathArg | None, *, notice: str, simulator: str
) -> Path:
    """Return an intact file of any of ``sources``, downloading one if need be."""
    root = _data_root(path)
    folder = root / _SUBFOLDER
    failures = []
    for source in sources:
        for file in (folder / source.name, root / source.name):
            if file.is_file():
                if source.is_intact(file):
                    return file
                failures.append(f"{file} (on disk, but not the published file)")
    for failure in failures:
        logger.info(f"Not using {failure}")

    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Beside the cache, so that the move is atomic when processes race.
        scratch = TemporaryDirectory(prefix=".download-", dir=folder)
    except OSError as error:
        raise OSError(
            f"Cannot download {sources[0].name} into {folder}: {error.strerror}. Pass "
            "another path, or set MNE_DATASETS_MENTALTASK_PATH."
        ) from error
    unreachable: set[str] = set()
    with scratch:
        for source in sources:
            partial = Path(scratch.name, source.name)
            for url in source.urls:
                problem = _download(url, partial, unreachable)
                if problem is None and source.is_intact(partial):
                    # Printed, not logged: the terms apply at any logging level.
                    print(notice, file=sys.stderr)
                    os.replace(partial, folder / source.name)
                    return folder / source.name
                failures.append(f"{url} ({problem or 'not the published file'})")
    raise OSError(
        f"Could not get {sources[0].name}. Tried {'; '.join(failures)}. Download it by "
        f"hand into {folder}, or work offline with "
        f"mne_mentaltask.simulation.{simulator}()."
    )


def _data_root(path: PathArg | None) -> Path:
    chosen = (
        path
        or mne.get_config("MNE_DATASETS_MENTALTASK_PATH")
        or mne.get_config("MNE_DATA")
        or "~/mne_data"
    )
    return Path(chosen).expanduser()


def _download(url: str, file: Path, unreachable: set[str]) -> str | None:
    """Fetch one address, trying again where that may help; say what went wrong."""
    host = urlsplit(url).netloc
    if host in unreachable:
        return "no connection"
    logger.info(f"Downloading {url}")
    downloader = pooch.HTTPDownloader(
        progressbar=logger.isEnabledFor(logging.INFO),
        chunk_size=2**16,
        timeout=_TIMEOUTS,
    )
    for pause in _PAUSES:
        time.sleep(pause)
        try:
            downloader(url, str(file), None)
        except requests.HTTPError as error:
            problem = f"HTTP {error.response.status_code}"
            if error.response.status_code < 500 and error.response.status_code != 429:
                break
        except requests.RequestException as error:
            if _never_connected(error):
                unreachable.add(host)
                return "no connection"
            problem = f"transfer failed with {type(error).__name__}"
        else:
            return None
    return problem


def _never_connected(error: BaseException) -> bool:
    return any(
        isinstance(cause, _NO_CONNECTION) or getattr(cause, "errno", None) in _NO_ROUTE
        for cause in _causes(error)
    )


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__
