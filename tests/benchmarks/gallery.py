"""The papers' tutorials, whole, on stand-in files of full size from loopback."""

import hashlib
import sys
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from loopback import Server
from people import data_folder
from processes import users_environment, watch
from stand_ins import PURDUE_COUNTS, blob_id, graz_runs, purdue_trials
from timing import verdict
from writers import write_bci2a_mat, write_keirn_mat

ROOT = Path(__file__).parents[2]
TUTORIALS = sorted((ROOT / "tutorials").glob("plot_[2-6]_*.py"))
RUN = """import runpy, sys
from mne_mentaltask.datasets import _bci2a, _keirn
_keirn._MAT_URLS, _keirn._TEXT_URLS = [{url!r} + "/eegdata.mat"], []
_keirn._MAT_BLOB_ID = {blob!r}
_bci2a._MIRRORS, _bci2a._SHA256 = [{url!r} + "/"], {hashes!r}
runpy.run_path(sys.argv[1], run_name="__main__")"""


def serve_stand_ins(server, file):
    """Give the code that runs a tutorial with the fetchers turned to the server."""
    real_data, hashes = Path(data_folder()), {}
    purdue = write_keirn_mat(file, purdue_trials(real_data, PURDUE_COUNTS)).read_bytes()
    server.replies["/eegdata.mat"] = purdue
    for subject, day in product(range(1, 10), "TE"):
        name, runs = f"A0{subject}{day}.mat", graz_runs(real_data, subject, day)
        content = write_bci2a_mat(file, runs, compress=True).read_bytes()
        server.replies[f"/{name}"] = content
        hashes[name] = hashlib.sha256(content).hexdigest()
    return RUN.format(url=server.url, blob=blob_id(purdue), hashes=hashes)


def measure(tutorials=TUTORIALS):
    rows = {}
    with TemporaryDirectory() as folder, Server() as server:
        code = serve_stand_ins(server, Path(folder, "stand-in.mat"))
        env = users_environment(MNE_DATASETS_MENTALTASK_PATH=folder)
        for file in tutorials:
            run = watch([sys.executable, "-c", code, file], 0.5, env=env, cwd=ROOT)
            print(f"\n{file.name}\n{run.output}", flush=True)
            rows[file.stem] = {
                "minutes": round(run.seconds / 60, 1),
                "CPU minutes": round(run.cpu_seconds / 60, 1),
                "GB": round(run.megabytes / 1000, 1),
                "15 min, 4 GB": verdict(run.seconds <= 900 and run.megabytes <= 4000),
            }
    yield pd.DataFrame.from_dict(rows, orient="index")
