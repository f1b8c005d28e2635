"""Download files into the cache, admitting only verified ones."""

import errno
import logging
import os
import socket
import ssl
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import mne
import pooch
import requests
from mne.utils import logger

from .._utils._typing import PathArg

_SETTING = "MNE_DATASETS_MENTALTASK_PATH"
_TIMEOUTS = (4.0, 30.0)  # seconds to connect, and to wait for more bytes
_PAUSES = (0.0, 0.5, 2.0)  # seconds before each try of one address
_NO_ROUTE = (errno.ECONNREFUSED, errno.ENETUNREACH, errno.EHOSTUNREACH)


@dataclass(frozen=True)
class Source:
    """A file's name in the cache, its addresses in order, and its test."""

    name: str
    urls: Sequence[str]
    is_intact: Callable[[Path], bool]


def fetch(
    sources: Sequence[Source],
    path: PathArg | None,
    *,
    notice: str,
    simulator: str,
    subfolder: str = "MNE-mentaltask-data",
    setting: str = _SETTING,
) -> Path:
    """Return an intact file of any of ``sources``, downloading one if need be."""
    root = _data_root(path, setting)
    folder = root / subfolder
    failures = []
    for source in sources:
        for file in (folder / source.name, root / source.name):
            if file.is_file():
                if source.is_intact(file):
                    return file
                failures.append(f"{file} (on disk, but not the published file)")
    if not any(source.urls for source in sources):
        raise FileNotFoundError(
            f"There is no intact {sources[0].name} in {folder}. Allow its download."
        )
    for failure in failures:
        logger.info(f"Not using {failure}")

    # A sibling inherits the cache's permissions, and its move is atomic in a race.
    partial = folder / f".download-{uuid4().hex}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        partial.touch(exist_ok=False)
    except OSError as error:
        raise OSError(
            f"Cannot download {sources[0].name} into {folder}: {error.strerror}. Pass "
            f"another path, or set {setting}."
        ) from error
    unreachable: dict[str, str] = {}
    try:
        for source in sources:
            for url in source.urls:
                if problem := _download(url, partial, source, unreachable):
                    failures.append(f"{url} ({problem})")
                    continue
                # Printed, not logged: the terms apply at any logging level.
                print(notice, file=sys.stderr)
                return _admit(partial, folder / source.name, source)
    finally:
        partial.unlink(missing_ok=True)
    raise OSError(
        f"Could not get {sources[0].name}. Tried {'; '.join(failures)}. Download it by "
        f"hand into {folder}, or work offline with "
        f"mne_mentaltask.simulation.{simulator}()."
    )


def _data_root(path: PathArg | None, setting: str) -> Path:
    settings = filter(None, map(mne.get_config, (setting, _SETTING, "MNE_DATA")))
    return Path(path or next(settings, "~/mne_data")).expanduser()


def _admit(partial: Path, target: Path, source: Source) -> Path:
    try:
        os.replace(partial, target)
    except OSError as error:  # on Windows, another process has it open
        if not (target.is_file() and source.is_intact(target)):
            raise OSError(
                f"Cannot replace {target}: {error.strerror}. Close the program that "
                "uses it, or delete it."
            ) from error
    return target


def _download(
    url: str, file: Path, source: Source, unreachable: dict[str, str]
) -> str | None:
    """Fetch one address, trying again where that may help; say what went wrong."""
    host = urlsplit(url).netloc
    if host in unreachable:
        return unreachable[host]
    logger.info(f"Downloading {url}")
    replies: list[requests.Response] = []
    downloader = pooch.HTTPDownloader(
        progressbar=logger.isEnabledFor(logging.INFO),
        chunk_size=2**16,
        timeout=_TIMEOUTS,
        hooks={"response": lambda reply, **_: replies.append(reply)},
    )
    for pause in _PAUSES:
        time.sleep(pause)
        try:
            downloader(url, str(file), None)
        except requests.HTTPError as error:
            problem = f"HTTP {error.response.status_code}"
            if error.response.status_code == 407:
                problem = "the proxy refused without a password; check HTTPS_PROXY"
            if error.response.status_code < 500 and error.response.status_code != 429:
                break
        except requests.exceptions.InvalidHeader:
            return "a malformed Content-Length"
        except requests.RequestException as error:
            if refusal := _refusal(error):
                unreachable[host] = refusal
                return refusal
            problem = f"transfer failed with {type(error).__name__}"
            if isinstance(error, requests.Timeout):
                problem = "timed out"
        except ValueError:  # from pooch, which takes it for a number
            return "a malformed Content-Length"
        else:
            if source.is_intact(file):
                return None
            problem = "not the published file"
            if "Content-Length" in replies[-1].headers:  # else it may have been cut
                break
        finally:
            while replies:
                replies.pop().close()
    return problem


def _refusal(error: BaseException) -> str | None:
    """Name a failure that another try would not mend."""
    causes = list(_causes(error))
    if any(isinstance(cause, ssl.SSLCertVerificationError) for cause in causes):
        return "a bad certificate; check the clock, or set REQUESTS_CA_BUNDLE"
    if any(isinstance(cause, TimeoutError) for cause in causes):
        return None
    if isinstance(error, requests.exceptions.ProxyError):
        return "the proxy refused; check HTTPS_PROXY"
    for cause in causes:
        if (
            isinstance(cause, socket.gaierror)
            or getattr(cause, "errno", 0) in _NO_ROUTE
        ):
            return "no connection"
    return None


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__
