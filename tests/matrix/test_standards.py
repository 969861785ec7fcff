"""The codes of 802.11n and CCSDS, against encoders that are not ours."""

import hashlib
import json
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from gnuradio import nr_ldpc
from links import assert_no_worse, noisy_frames, wrong_frames
from matrices import satisfies

ANSWERS = (Path(__file__).parent.parent / "vectors" / "other_codes.jsonl").read_text()
NAMES = nr_ldpc.code_names()


def test_all_the_codes_are_there():
    families = [name.split("-")[0] for name in NAMES]
    assert [families.count(name) for name in ("802.11n", "ccsds", "dvb")] == [
        12,
        13,
        21 + 30 + 9 + 15,
    ]


@pytest.mark.parametrize(
    "answer", [*map(json.loads, ANSWERS.splitlines())], ids=lambda a: a["code"]
)
def test_published_codewords(answer):
    code = nr_ldpc.load_code(answer["code"])
    counting = np.arange(code.k // 8).astype(np.uint8).tobytes()
    data = bytes.fromhex(answer["message"]) if "message" in answer else counting
    bits = np.unpackbits(np.frombuffer(data, np.uint8), count=code.k)
    for backend in "native", "numba":
        coded = nr_ldpc.Encoder(code, backend).encode(bits)
        assert hashlib.sha256(coded.tobytes()).hexdigest() == answer["sha256"]


@pytest.mark.parametrize("name", [name for name in NAMES if not name.startswith("dvb")])
def test_codewords_satisfy_the_matrix_and_come_back_through_noise(name):
    code = nr_ldpc.load_code(name)
    if name != "ccsds-c2":
        assert Fraction(code.k, code.n) == Fraction(name.split("-")[-1])
    assert code.message_columns == list(range(code.k)) and code.lifting_size >= 16
    h = code.parity_check_matrix()
    whole = nr_ldpc.MatrixCode(h, message="first") if code.punctured else code
    bits, llr = noisy_frames(code, 2 + 4 * code.rate + 200 / code.n, 3)
    words = nr_ldpc.Encoder(whole).encode(bits)
    assert satisfies(h, words)
    np.testing.assert_array_equal(words[:, : code.n], nr_ldpc.Encoder(code).encode(bits))
    assert ((llr > 0) != words[:, : code.n]).any(axis=1).all()
    for schedule in "dyn-pebp", "adaptive":
        result = nr_ldpc.Decoder(code, schedule, 30).decode(llr)
        assert result.ok.all() and (result.bits == bits).all()


@pytest.mark.parametrize(
    ("name", "ebn0_db"),
    [
        ("802.11n-648-1/2", 1.8),
        ("802.11n-648-5/6", 3.6),
        ("ccsds-ar4ja-1024-1/2", 1.25),
        ("ccsds-c2", 3.55),
        ("dvb-s2-16200-1/4", 0.25),
    ],
)
def test_fast_is_within_a_tenth_of_a_decibel_of_exact(name, ebn0_db):
    code = nr_ldpc.load_code(name)
    frames, options = 500_000 // code.n + 20, {"schedule": "lbp", "iterations": 25}
    exact = wrong_frames(code, *noisy_frames(code, ebn0_db, frames), arithmetic="exact", **options)
    fast = wrong_frames(code, *noisy_frames(code, ebn0_db + 0.1, frames), **options)
    assert exact.sum() >= 5 and fast.sum() <= exact.sum()


@pytest.mark.parametrize(
    ("name", "ebn0_db"),
    [
        ("802.11n-648-1/2", 2),
        ("802.11n-648-5/6", 3.8),
        ("ccsds-ar4ja-1024-4/5", 3.2),
        ("ccsds-c2", 3.6),
    ],
)
@pytest.mark.parametrize("iterations", [10, 20])
def test_adaptive_is_no_worse_than_lbp(name, ebn0_db, iterations):
    code = nr_ldpc.load_code(name)
    frames = noisy_frames(code, ebn0_db, 4_000_000 // code.n)
    lbp = wrong_frames(code, *frames, schedule="lbp", iterations=iterations)
    best = {"schedule": "adaptive", "arithmetic": "auto", "iterations": iterations}
    assert lbp.sum() > 10
    assert_no_worse(wrong_frames(code, *frames, **best), lbp)


def test_a_code_is_a_value():
    code = nr_ldpc.load_code("CCSDS_C2")
    assert (code.k, code.n, repr(code)) == (7136, 8160, "load_code('ccsds-c2')")
    changed = nr_ldpc.load_code("ccsds-ar4ja-1024-4/5", punctured=[3])
    plain = nr_ldpc.MatrixCode.from_shifts([[0, 1, [2, 3], -1], [1, -1, 0, 2]], 4, punctured=[1])
    assert len({code, changed, plain, nr_ldpc.load_code("ccsds-c2")}) == 3
    for each in code, changed, plain:
        copy, bits = pickle.loads(pickle.dumps(each)), np.arange(each.k) % 3 % 2
        assert copy == each and copy.layer_checks == each.layer_checks
        assert (nr_ldpc.Encoder(copy).encode(bits) == nr_ldpc.Encoder(each).encode(bits)).all()


def test_a_wrong_name_gets_the_nearest_ones():
    with pytest.raises(ValueError, match="802.11n-1944-1/2, 802.11n-1944-2/3"):
        nr_ldpc.load_code("802.11n-1944-7/8")
    with pytest.raises(ValueError, match="HARQ.*5G"):
        nr_ldpc.HarqDecoder(nr_ldpc.load_code("802.11n-648-1/2"))
