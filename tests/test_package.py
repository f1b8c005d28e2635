import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mne_mentaltask as mt

PACKAGE = Path(mt.__file__).parent


def run(*command, **options):
    done = subprocess.run(
        command, capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_one_private_name_of_mne_is_in_one_place():
    uses = [
        f.name for f in PACKAGE.rglob("*.py") if "_ica_names" in f.read_text("utf-8")
    ]
    assert uses == ["_sobi.py"]


def test_imports_wait_until_needed():
    code = """import sys, mne_mentaltask as mt
print(*[name in sys.modules for name in ("sklearn", "pandas", "matplotlib")])
mt.features.AR(), mt.preprocessing.SOBI
print("numba" in sys.modules)"""
    assert run(sys.executable, "-c", code).split() == ["False"] * 4
    assert "features" in dir(mt)
    assert not hasattr(mt, "nothing")


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_kernels_run_from_a_read_only_install(tmp_path, home_is_writable):
    copy = shutil.copytree(
        PACKAGE, tmp_path / PACKAGE.name, ignore=shutil.ignore_patterns("__pycache__")
    )
    # A file in a folder's place stops even root from writing there.
    for package in ("_signal", "features"):
        (copy / package / "__pycache__").touch()
    cache = tmp_path / "user_cache"
    cache.mkdir() if home_is_writable else cache.touch()
    env = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
    env |= {"XDG_CACHE_HOME": str(cache), "HOME": str(cache), "NUMBA_DEBUG_CACHE": "1"}
    code = """import mne_mentaltask as mt
print(mt.__file__, mt.features.burg([1, -1] * 4, 1)[0])"""
    first = run(sys.executable, "-c", code, cwd=tmp_path, env=env)
    assert f"{copy / '__init__.py'} [-1.]" in first
    if home_is_writable:
        assert "data loaded" in run(sys.executable, "-c", code, cwd=tmp_path, env=env)


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_only_costs_a_compilation(tmp_path, ending):
    code = "import mne_mentaltask as mt; print(mt.features.burg([1, -1] * 4, 1)[0])"
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    run(sys.executable, "-c", code, env=env)
    files = list(tmp_path.rglob(f"*.{ending}"))
    for file in files:
        file.write_bytes(file.read_bytes()[:40])
    assert files
    assert run(sys.executable, "-c", code, env=env) == "[-1.]\n"
