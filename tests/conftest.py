import os
import socket
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import mne
import pytest
from hypothesis import settings
from loopback import Server

import mne_mentaltask as mt

matplotlib.use("Agg")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _isolated(request, monkeypatch, tmp_path):
    """Keep tests from the user's data folder, and from every host but this one."""
    monkeypatch.setenv("MNE_DATASETS_MENTALTASK_PATH", str(tmp_path / "cache"))
    if not request.node.get_closest_marker("network"):
        resolve = socket.getaddrinfo

        def loopback_only(host, *args, **kwargs):
            if host not in ("127.0.0.1", "localhost", None):
                pytest.fail(f"A test tried to reach {host}.")
            return resolve(host, *args, **kwargs)

        monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
        monkeypatch.setenv("no_proxy", "*")
    with mne.use_log_level("warning"):
        yield
    plt.close("all")


@pytest.fixture(scope="session")
def real_data():
    """The folder of real recordings, which belong to others."""
    folder = os.environ.get("MNE_MENTALTASK_TEST_DATA")
    if not folder:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("MNE_MENTALTASK_TEST_DATA does not name the folder of real recordings")
    assert Path(folder, "eegmat").is_dir(), f"{folder} does not hold the recordings"
    return Path(folder).resolve()


@pytest.fixture
def server():
    with Server() as running:
        yield running


@pytest.fixture(scope="session")
def _small_raw():
    return mt.simulation.simulate_keirn(n_trials=3, blinks=False)


@pytest.fixture
def raw(_small_raw):
    """Fifteen simulated trials, with no blinks."""
    return _small_raw.copy()


@pytest.fixture
def windows(raw):
    return mt.make_windows(raw, 0.5)
