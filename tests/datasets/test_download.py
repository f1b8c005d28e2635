import hashlib
import os
import ssl
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import requests
import trustme
from loopback import Server, closed_port_url
from writers import write_bci2a_mat

from mne_mentaltask.datasets import _bci2a, _download, fetch_bci2a

FIRST, SECOND = "/first/A01T.mat", "/second/A01T.mat"


@pytest.fixture
def content(tmp_path, server, monkeypatch):
    """A small recording, which the fetcher expects from two mirrors on loopback."""
    run = (np.random.default_rng(0).normal(0, 9, (25, 2200)), [251], [2], [0])
    content = write_bci2a_mat(tmp_path / "source.mat", [run]).read_bytes()
    monkeypatch.setitem(_bci2a._SHA256, "A01T.mat", hashlib.sha256(content).hexdigest())
    monkeypatch.setattr(
        _bci2a, "_MIRRORS", [f"{server.url}/first/", f"{server.url}/second/"]
    )
    monkeypatch.setattr(_download, "_TIMEOUTS", (5, 0.5))
    monkeypatch.setattr(_download, "_PAUSES", (0, 0, 0))
    return content


@pytest.fixture
def cached(tmp_path):
    return tmp_path / "cache" / "MNE-mentaltask-data" / "A01T.mat"


def test_a_download_names_the_terms_and_is_not_repeated(
    server, content, cached, capsys
):
    cached.parent.mkdir(parents=True)  # an empty folder is no cache
    server.replies[FIRST] = content
    assert fetch_bci2a(verbose=True).n_times == 2200
    printed = capsys.readouterr().err
    assert all(word in printed for word in ("Brunner", "CC BY-ND", "100%"))
    fetch_bci2a()
    assert capsys.readouterr().err == ""
    assert server.requests == [FIRST]
    assert list(cached.parent.iterdir()) == [cached]


@pytest.mark.parametrize(
    ("fault", "n_tries"),
    [
        *((fault, 1) for fault in (404, "page", "malformed length")),
        *(
            (fault, 3)
            for fault in (503, "cut", "cut, with no length", "stall", "silence")
        ),
    ],
)
def test_the_mirror_takes_over(server, content, cached, fault, n_tries):
    replies = {404: 404, 503: 503, "page": b"<html>Sign in</html>"}
    server.replies = {FIRST: replies.get(fault, (fault, content)), SECOND: content}
    fetch_bci2a()
    assert server.requests == [FIRST] * n_tries + [SECOND]
    assert cached.read_bytes() == content


def test_a_cut_connection_is_tried_again(server, content):
    server.replies[FIRST] = [("cut", content), content]
    fetch_bci2a()
    assert server.requests == [FIRST, FIRST]


def test_a_flipped_byte_is_replaced_only_by_a_verified_file(server, content, cached):
    flipped = content[:5000] + bytes([content[5000] ^ 1]) + content[5001:]
    cached.parent.mkdir(parents=True)
    cached.write_bytes(flipped)
    with pytest.raises(OSError, match="on disk, but not the published file"):
        fetch_bci2a()
    assert cached.read_bytes() == flipped
    server.replies[FIRST] = content
    fetch_bci2a()
    assert cached.read_bytes() == content


def test_one_error_when_all_fail(server, content, cached, monkeypatch):
    dead = closed_port_url()
    monkeypatch.setattr(_bci2a, "_MIRRORS", [f"{dead}/a/", f"{server.url}/first/"])
    pauses = []
    monkeypatch.setattr(_download.time, "sleep", pauses.append)
    server.replies[FIRST] = b"<html></html>"
    with pytest.raises(OSError, match="simulate_bci2a") as error:
        fetch_bci2a()
    for part in (
        f"{dead}/a/A01T.mat (no connection)",
        server.url + FIRST,
        str(cached.parent),
    ):
        assert part in str(error.value)
    assert len(pauses) == 2  # neither address is tried twice
    assert list(cached.parent.iterdir()) == []


@pytest.mark.parametrize("depth", [0, 1])
def test_a_read_only_cache_filled_by_hand(server, content, cached, depth):
    folder = cached.parents[depth]
    folder.mkdir(parents=True)
    (folder / cached.name).write_bytes(content)
    folder.chmod(0o555)
    changed = folder.stat().st_mtime_ns  # root could write in spite of the mode
    fetch_bci2a()
    assert (server.requests, folder.stat().st_mtime_ns) == ([], changed)
    folder.chmod(0o755)


def test_a_folder_that_cannot_be_made(content, tmp_path):
    with pytest.raises(OSError, match="Pass another path"):
        fetch_bci2a(path=tmp_path / "source.mat")


def test_the_order_of_folders(server, content, tmp_path, monkeypatch):
    server.replies[FIRST] = content
    home = tmp_path / "home"
    home.mkdir()
    for name in ("HOME", "USERPROFILE", "_MNE_FAKE_HOME_DIR"):
        monkeypatch.setenv(name, str(home))
    monkeypatch.setenv("MNE_DATA", str(tmp_path / "general"))
    fetch_bci2a(path=tmp_path / "given")
    for variable in ("MNE_DATASETS_MENTALTASK_PATH", "MNE_DATA"):
        fetch_bci2a()
        monkeypatch.delenv(variable)
    fetch_bci2a()
    roots = {
        file.parents[1].relative_to(tmp_path) for file in tmp_path.rglob("A01T.mat")
    }
    assert roots == {
        Path("given"),
        Path("cache"),
        Path("general"),
        Path("home/mne_data"),
    }
    assert not list(home.rglob("*.json"))


def test_two_processes_at_once(server, content, cached):
    server.replies[FIRST] = ("wait for a second client", content)
    code = f"""from mne_mentaltask.datasets import _bci2a
_bci2a._MIRRORS = ["{server.url}/first/"]
_bci2a._SHA256["A01T.mat"] = "{hashlib.sha256(content).hexdigest()}"
_bci2a.fetch_bci2a(verbose=False)"""
    processes = [
        subprocess.Popen([sys.executable, "-c", code], env=os.environ) for _ in range(2)
    ]
    assert [process.wait(120) for process in processes] == [0, 0]
    assert server.requests == [FIRST, FIRST]
    assert list(cached.parent.iterdir()) == [cached]
    assert cached.read_bytes() == content


def test_a_slow_connection_is_tried_again(server, content, monkeypatch):
    get, faults = requests.get, [requests.ConnectTimeout()]

    def slow_once(*arguments, **options):
        if faults:
            raise faults.pop()
        return get(*arguments, **options)

    monkeypatch.setattr(requests, "get", slow_once)
    server.replies[FIRST] = content
    fetch_bci2a()
    assert (faults, server.requests) == ([], [FIRST])


def test_a_proxys_refusal_is_named(server, content, monkeypatch):
    monkeypatch.setattr(
        _bci2a, "_MIRRORS", [f"{closed_port_url()}/".replace(":", "s:", 1)]
    )
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.setenv(name, "")
    monkeypatch.setenv("https_proxy", server.url)
    with pytest.raises(OSError, match="the proxy refused"):
        fetch_bci2a()


def test_a_bad_certificate_is_named(content, monkeypatch):
    context, secure = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), Server()
    trustme.CA().issue_cert("127.0.0.1").configure_cert(context)
    secure.socket = context.wrap_socket(secure.socket, server_side=True)
    monkeypatch.setattr(_bci2a, "_MIRRORS", [f"{secure.url}/".replace(":", "s:", 1)])
    with secure, pytest.raises(OSError, match="a bad certificate"):
        fetch_bci2a()


@pytest.mark.parametrize("is_intact", [True, False])
def test_a_target_that_another_process_holds_open(
    server, content, cached, monkeypatch, is_intact
):
    def as_on_windows(partial, target):
        assert partial.parent == target.parent
        target.write_bytes(content if is_intact else b"half")
        raise PermissionError(13, "Access is denied")

    server.replies[FIRST] = content
    monkeypatch.setattr(_download.os, "replace", as_on_windows)
    if is_intact:
        assert fetch_bci2a().n_times == 2200
    else:
        with pytest.raises(OSError, match="Close the program"):
            fetch_bci2a()
    assert list(cached.parent.iterdir()) == [cached]
