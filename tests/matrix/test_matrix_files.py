"""Matrices in the files of MATLAB, Octave, NumPy, SciPy and AFF3CT."""

import gzip
import io
import pickle
import struct
import tracemalloc
import warnings
import zipfile
import zlib

import numpy as np
import pytest
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc._codes.lifted_matrix import write_alist
from matrices import GR_FEC
from scipy import io as scipy_io
from scipy import sparse

SHIFTS = [[3, -1, 7, 1, 0, -1], [5, 2, -1, 0, 0, 0], [-1, 9, 4, 1, -1, 0]]
CODE = nr_ldpc.MatrixCode.from_shifts(SHIFTS, 11)
H = CODE.parity_check_matrix().toarray()
QC = "6 3 11\n\n" + "".join(" ".join(map(str, row)) + "\n" for row in SHIFTS)


def saved(save, *matrices, **options):
    save(stream := io.BytesIO(), *matrices, **options)
    return stream.getvalue()


def table(separator=" ", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in H)


def octave(kind, body):
    other = "# Created by Octave\n# name: z\n# type: scalar\n11\n\n\n"
    return f"{other}# name: checks\n# type: {kind}\n{body}\n\n"


_SIZE = "# rows: 33\n# columns: 66\n"
_ENTRIES = "".join(f"{row + 1} {column + 1} 1\n" for column, row in np.argwhere(H.T))
FILES = {
    "h.qc": QC,
    "shifts.txt": QC.replace(" ", "\t").replace("\n", "\r\n"),
    "h.txt": table(),
    "h.csv": "\ufeff" + table(",", "\r\n"),
    "semicolons.csv": table(";"),
    "digits": table(""),
    "script.m": "% checks\nH = [" + table(" ", "; ") + "];",
    "utf16.txt": table("\t").encode("utf-16"),
    "ascii.mat": saved(np.savetxt, H),
    "octave.mat": octave("matrix", _SIZE + table()),
    "sparse.txt": octave("sparse matrix", f"# nnz: {H.sum()}\n{_SIZE}{_ENTRIES}"),
    "bool.txt": octave("bool matrix", "# ndims: 2\n 33 66\n" + "\n".join(map(str, H.T.ravel()))),
    "dense.mat": saved(scipy_io.savemat, {"n": 66, "G": np.eye(3), "H": H.astype(bool)}),
    "sparse.mat": saved(scipy_io.savemat, {"a": sparse.csc_matrix(H * 1.0)}, do_compression=True),
    "v4.mat": saved(scipy_io.savemat, {"a": H * 1.0}, format="4"),
    "h.npy": saved(np.save, np.asfortranarray(H, ">f2")),
    "dense.npz": saved(np.savez_compressed, z=11, checks=H),
    "csr.npz": saved(sparse.save_npz, sparse.csr_matrix(H)),
    "coo.npz": saved(sparse.save_npz, sparse.coo_matrix(H)),
    "h.mtx": saved(scipy_io.mmwrite, sparse.coo_matrix(H), field="pattern"),
    "dense.mtx.gz": gzip.compress(saved(scipy_io.mmwrite, H * 1.0)),
}


@pytest.fixture
def load(tmp_path):
    def opened(name, content, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return nr_ldpc.load_code(tmp_path / name, **options)

    return opened


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_same_code(load, name):
    assert load(name, FILES[name]) == CODE


def test_a_qc_file_may_say_which_columns_are_sent(load):
    assert load("h.qc", QC + "\n1 1 1 1 0 1\n").punctured == list(range(44, 55))


@pytest.mark.parametrize("name", FILES)
def test_damage_gives_a_refusal_that_names_the_file_or_else_some_code(load, name):
    random, content = np.random.default_rng(0), FILES[name]
    content, refused = content.encode() if isinstance(content, str) else content, 0
    for trial in range(60):
        damaged = bytearray(content[: random.integers(len(content))] if trial < 15 else content)
        if trial >= 15:
            damaged[random.integers(min(len(content), 300))] = random.integers(256)
        try:
            load(name, bytes(damaged), message="auto", holds="checks")
        except ValueError as error:
            refused += 1
            assert name in str(error) or "matrix is not allowed" in str(error)
    assert refused >= 10


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("h.txt", table()[:-3], "line 33: this row has 65 numbers"),
        ("h.txt", table() + "2" + table()[1:], "line 34: 2 is not allowed"),
        ("h.txt", QC.partition("\n\n")[2], "line 1: 3 .*table of shifts needs a first line"),
        ("h.qc", QC[:-4] + "\n", "line 5: there are 5 numbers|line 5: .*no number"),
        ("h.csv", "#DIV/0!,1,0,1\n0,1,1,0\n", "line 1: '#DIV/0!' .*no number"),
        ("h.npy", saved(np.save, np.array(SHIFTS)), "holds 3.*from_shifts"),
        ("h.npy", saved(np.save, sparse.csr_matrix(H)), "pickled"),
        ("h.pickle", pickle.dumps(H), "neither plain text"),
        ("h.npz", saved(np.savez, a=H, b=H), "called H, but it has a, b"),
        ("h.mat", saved(scipy_io.savemat, {"code": {"H": H}}), "the struct code"),
        ("h.mat", b"MATLAB 7.3 MAT-file" + bytes(600), "-v7"),
        ("h.npy", saved(np.save, H.T), "looks transposed"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_refusal_names_the_cause(load, name, content, cause):
    with pytest.raises(ValueError, match=cause):
        load(name, content)


def _npz_of_zeros(shapes):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, shape in shapes.items():
            with archive.open(name + ".npy", "w") as member:
                header = {"descr": "<i8", "fortran_order": False, "shape": shape}
                np.lib.format.write_array_header_1_0(member, header)
                member.write(bytes(20_000_000))
    return stream.getvalue()


def _mat_that_claims(size):
    plain = saved(scipy_io.savemat, {"H": H * 1.0})
    packed = zlib.compress(plain[128:132] + struct.pack("<I", size) + plain[136:])
    return plain[:128] + struct.pack("<II", 15, len(packed)) + packed


@pytest.mark.parametrize(
    "make",
    [
        lambda: _npz_of_zeros({"H": (60_000, 120_000)}),
        lambda: _npz_of_zeros({"H": (2, 10**9)}),
        lambda: _npz_of_zeros({"format": (), "shape": (2,), "data": (10**9,)}),
        lambda: _mat_that_claims(2**31),
        lambda: "%%MatrixMarket matrix array real general\n100000 100000\n1\n",
        lambda: "%%MatrixMarket matrix coordinate real general\n9 9 1000000000\n1 1 1\n",
    ],
)
def test_limits_hold_before_anything_is_expanded(load, make):
    content = make()
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="too large|more than|from 1 to"):
            load("large", content)
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("turn", [np.asarray, np.transpose, np.fliplr])
def test_a_sparse_generator_is_recognised_in_any_position(load, turn):
    generator = np.zeros((202, 240), int)
    generator[:200] = np.c_[np.eye(200), np.random.default_rng(0).random((200, 40)) < 0.2]
    content = saved(np.save, turn(generator))
    with pytest.raises(ValueError, match="looks like a generator"):
        load("g.npy", content)
    rows = (np.fliplr(generator) if turn is np.fliplr else generator)[:200]
    code = load("g.npy", content, holds="generator")
    np.testing.assert_array_equal(nr_ldpc.Encoder(code).encode(np.eye(200)), rows)


def test_a_guess_of_the_message_is_named_only_where_it_matters(tmp_path):
    standard = nr_ldpc.load_code("802.11n-648-1/2")
    write_alist(standard.parity_check_matrix(), path := tmp_path / "wifi.alist")
    with pytest.warns(UserWarning, match="message='first'") as said:
        guessed = nr_ldpc.load_code(path)
    assert len(said) == 1 and said[0].filename == __file__
    with pytest.warns(UserWarning, match="message='last'"):
        nr_ldpc.MatrixCode(H[:, ::-1] * (np.arange(66) < 65))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert nr_ldpc.load_code(path, message="gr-fec") == guessed
        assert nr_ldpc.load_code(path, message="first") == standard
        assert pickle.loads(pickle.dumps(guessed)) == guessed
        nr_ldpc.load_code(GR_FEC / "n_0300_k_0152_gap_03.alist")
