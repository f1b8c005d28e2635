import json
import zipfile

import numpy as np
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_array_equal

from mne_mentaltask.decoding import TaskDecoder, read_decoder

X = np.random.default_rng(0).standard_normal((20, 3, 300))


@pytest.fixture(scope="module")
def decoder():
    return TaskDecoder(sfreq=100).fit(X, ["links", "右"] * 10)


@pytest.fixture
def file(decoder, tmp_path):
    decoder.save(tmp_path / "me.npz")
    return tmp_path / "me.npz"


def rewrite(file, **arrays):
    with np.load(file) as stored:
        arrays = dict(stored) | arrays
    np.savez(file, **arrays)


def test_round_trip(decoder, file):
    read = read_decoder(file)
    assert_array_equal(read.predict_proba(X), decoder.predict_proba(X))
    assert_array_equal(read.predict(X), decoder.predict(X))
    assert (read.sfreq_, read.n_times_, read.ch_names_) == (100, 300, decoder.ch_names_)


def test_a_failed_write_leaves_the_old_file(decoder, file, monkeypatch):
    def fail(stream, **arrays):
        stream.write(b"half")
        raise OSError("No space left")

    before = file.read_bytes()
    with pytest.raises(FileExistsError, match="overwrite=True"):
        decoder.save(file)
    monkeypatch.setattr(np, "savez", fail)
    with pytest.raises(OSError, match="No space"):
        decoder.save(file, overwrite=True)
    assert [each.read_bytes() for each in file.parent.iterdir()] == [before]


def test_a_newer_file(file):
    with np.load(file) as stored:
        header = json.loads(stored["header"].tobytes()) | {"version": 3}
    rewrite(file, header=np.frombuffer(json.dumps(header).encode(), np.uint8))
    with pytest.raises(ValueError, match=r"version 3.*Upgrade"):
        read_decoder(file)


def test_an_oversized_file(file):
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("more.npy", bytes(2**28))
    with pytest.raises(ValueError, match="too large"):
        read_decoder(file)


def test_objects_are_never_unpickled(file):
    rewrite(file, intercept=np.array([{}, {}]))
    with pytest.raises(ValueError, match="holds no numbers"):
        read_decoder(file)


@given(st.floats(0, 0.9), st.booleans())
def test_damage_gives_one_line(decoder, tmp_path_factory, where, cut):
    decoder.save(file := tmp_path_factory.mktemp("damaged") / "me.npz")
    content = file.read_bytes()
    at = int(where * len(content))
    file.write_bytes(content[:at] + (b"" if cut else b"\xff" * 64 + content[at + 64 :]))
    with pytest.raises(ValueError, match=r"^[^\n]*me.npz is damaged[^\n]*$"):
        read_decoder(file)
