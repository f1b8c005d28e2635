import logging
import os
import socket
from pathlib import Path
from unittest import mock

import matplotlib
import matplotlib.pyplot as plt
import mne
import pytest
from hypothesis import Phase, settings
from loopback import Server

import mne_mentaltask as mt
from mne_mentaltask.cli import main

pytest_plugins = ["stand_ins", "virtual_lsl"]
matplotlib.use("Agg")
# LSL searches the whole local network unless this is set before it starts.
os.environ["LSLAPICFG"] = str(Path(__file__).parent / "support" / "lsl_api.cfg")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    phases=[Phase.explicit, Phase.generate],  # shrinking a recording takes minutes
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _isolated(request, monkeypatch, tmp_path):
    """Keep tests from the user's data folder, and from every host but this one."""
    for name in ("MENTALTASK", "EEGBCI"):
        monkeypatch.setenv(f"MNE_DATASETS_{name}_PATH", str(tmp_path / "cache"))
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


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Run the command in an empty folder; give its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        # Given pytest's file handler, MNE would print each warning as well.
        logger = mne.utils.logger
        kept = [h for h in logger.handlers if not isinstance(h, logging.FileHandler)]
        try:
            with mock.patch.object(logger, "handlers", kept):
                status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def imagery(real_data):
    """A decoder of eegbci person 7's runs 4 and 8, and run 12, which is new to it."""
    raw = mt.datasets.fetch_eegbci(7, (4, 8), path=real_data, verbose=False)
    trials = mt.mark_trials(raw, ["left_hand", "right_hand"], 0.5, 4)
    windows = mt.make_windows(trials, 2, verbose=False)
    decoder = mt.decoding.TaskDecoder().fit(windows, windows.metadata["task"])
    return decoder, mt.datasets.fetch_eegbci(7, 12, path=real_data, verbose=False)
