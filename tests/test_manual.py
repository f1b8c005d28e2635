"""Every snippet of the README, the manual and the docstrings runs."""

import doctest
import importlib
import re
import shlex
import shutil
import textwrap
from pathlib import Path

import mne
import numpy as np
import pytest
from recordings import eeglab_raw, eeglab_with_vertical_eog
from scipy.io import savemat
from scipy.signal import find_peaks
from writers import write_bci2a_gdf

import mne_mentaltask as mt
from mne_mentaltask.cli._parser import make_parser

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "doc").glob("*.rst"))]
SOURCES = sorted(Path(mt.__file__).parent.rglob("*.py"))


def snippets(page):
    text = page.read_text("utf-8")
    blocks = re.findall(r"code-block:: python\n((?:\n|    .*\n)+)", text)
    return [
        *map(textwrap.dedent, blocks),
        *re.findall(r"```python\n(.*?)```", text, re.S),
    ]


@pytest.fixture
def users_files(real_data, tmp_path, monkeypatch):
    """The files that the snippets name."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MNE_DATASETS_EEGBCI_PATH", str(real_data))
    monkeypatch.setenv("_MNE_FAKE_HOME_DIR", str(tmp_path))  # MOABB writes MNE's config
    for name in ("MNE_DATA", "MOABB_RESULTS"):
        monkeypatch.setenv(name, str(tmp_path))
    shutil.copy(real_data / "headsets" / "recorder.xdf", "session.xdf")
    for part in (1, 2):
        shutil.copy(real_data / "eegmat" / f"Subject01_{part}.edf", tmp_path)
    run = (np.random.default_rng(0).normal(0, 9, (25, 2200)), [251], [2], [0])
    write_bci2a_gdf(tmp_path / "A01E.gdf", [run], hide_classes=True)
    Path("true_labels").mkdir()
    savemat("true_labels/A01E.mat", {"classlabel": [[2]]})


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Creating a dataset without")  # MOABB's use of h5py
@pytest.mark.filterwarnings("ignore:Montage name")  # in MOABB's fake data
@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.parametrize(
    "page", list(filter(snippets, PAGES)), ids=lambda page: page.name
)
def test_python_snippets(page, users_files, keirn):
    names = {"__name__": "__main__"}
    for snippet in snippets(page):
        exec(compile(snippet, page.name, "exec"), names)
    assert "mt" in names


def test_the_readme_leads_from_the_download_to_a_score(keirn, server, capsys):
    names = {}
    exec(snippets(ROOT / "README.md")[0], names)
    assert server.requests == ["/eegdata.mat"]
    assert np.ptp(names["raw"].get_data("eog")) < 150e-6  # the blinks had 300 µV
    assert 0.1 < float(capsys.readouterr().out.split()[-1]) < 0.3  # it holds no task


@pytest.mark.parametrize("vertical", [True, False])
def test_the_readme_removes_real_blinks(real_data, vertical):
    lines = snippets(ROOT / "README.md")[0].splitlines()
    cleaning = "\n".join(line for line in lines if "sobi" in line)
    raw = (eeglab_with_vertical_eog if vertical else eeglab_raw)(real_data)
    if not vertical:  # as the warning advises for this monopolar EOG
        cleaning = cleaning.replace("blink(raw)", "blink(raw, ch_name='FPz')")

    def count_blinks():
        trace = raw.copy().pick("VEOG" if vertical else "FPz")
        trace = trace.filter(1, 10, picks="all").get_data()[0]
        return len(find_peaks(trace, 100e-6, distance=64)[0])

    before, alpha = count_blinks(), raw.compute_psd(fmin=8, fmax=12, picks="O1")
    exec(cleaning, {"mt": mt, "raw": raw})
    assert before >= 12
    assert count_blinks() == 0
    after = raw.compute_psd(fmin=8, fmax=12, picks="O1")
    assert after.get_data().sum() == pytest.approx(alpha.get_data().sum(), rel=0.1)


def test_commands_are_valid():
    files = [*PAGES, *(ROOT / "tutorials").glob("*.py")]
    text = "".join(file.read_text("utf-8") for file in files).replace("\\\n#", "")
    commands = re.findall(r"(?:\$|&&) mne-mentaltask (.*)", text.replace("\\\n", ""))
    for command in commands:
        make_parser().parse_args(shlex.split(command))
    assert len(commands) > 15


@pytest.mark.parametrize(
    "file", [f for f in SOURCES if ">>>" in f.read_text("utf-8")], ids=lambda f: f.stem
)
def test_examples_in_docstrings(file):
    parts = file.relative_to(Path(mt.__file__).parents[1]).with_suffix("").parts
    module = importlib.import_module(".".join(parts))
    tests = [test for test in doctest.DocTestFinder().find(module) if test.examples]
    with mne.use_log_level("error"):
        results = [doctest.DocTestRunner().run(test) for test in tests]
    assert results
    assert not any(result.failed for result in results)


def test_the_api_page_lists_every_public_name():
    listed = re.findall(r"(?m)^    ([\w.]+)$", (ROOT / "doc" / "api.rst").read_text())
    public = set()
    for name in mt.__all__:
        inner = getattr(getattr(mt, name), "__all__", None)
        public |= {f"{name}.{n}" for n in inner or () if n not in mt.__all__}
        public |= set() if inner else {name}
    assert set(listed) == public
