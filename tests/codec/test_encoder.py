import pickle

import numpy as np
import pytest
from gnuradio import nr_ldpc
from known_answers import assert_answer, cases, message
from links import each_target

BACKENDS = [pytest.param("native", marks=pytest.mark.sanitize), "numba"]


def known_codes():
    for case in cases("codeword"):
        n = (66 if case["bg"] == 1 else 50) * case["Z"]
        yield case, nr_ldpc.Code(case["K"], n, case["bg"], lifting_size=case["Z"])
    for case in cases("rate_match"):
        shape = case["bg"], case["rv"], case["Qm"], case["Nref"] or None, case["Z"]
        code = nr_ldpc.Code(case["K_prime"], case["E"], *shape)
        assert code.filler_bits == case["F"]
        yield case, code


@pytest.mark.parametrize("backend", BACKENDS)
def test_known_answers(backend):
    for _ in each_target() if backend == "native" else [None]:
        for case, code in known_codes():
            encoder, bits = nr_ldpc.Encoder(code, backend), message(case, code.k)
            coded = encoder.encode(bits)
            assert_answer(case, coded)
            packed = encoder.encode_packed(np.packbits(bits))
            np.testing.assert_array_equal(packed, np.packbits(coded))


@pytest.mark.sanitize
def test_padding_bits_and_earlier_frames_leave_no_trace():
    encoder = nr_ldpc.Encoder(nr_ldpc.Code(101, 333))
    data = np.full((2, 13), 255, np.uint8)
    data[1] = [0] * 12 + [0b111]
    coded = encoder.encode_packed(data)
    np.testing.assert_array_equal(coded[0], np.packbits(encoder.encode(np.ones(101))))
    assert not coded[1].any()


@pytest.mark.parametrize(
    ("k", "n", "base_graph", "lifting_size"),
    [(292, 300, 2, 40), (293, 300, 1, 14), (3824, 5800, 2, 384), (3825, 5800, 1, 176),
     (3830, 16000, 2, 384), (8448, 50000, 1, 384), (1, 10, 2, 2), (192, 400, 2, 32)],
)  # fmt: skip
def test_k_and_n_alone_give_the_standard_choice(k, n, base_graph, lifting_size):
    code = nr_ldpc.Code(k, n)
    assert (code.base_graph, code.lifting_size) == (base_graph, lifting_size)
    assert pickle.loads(pickle.dumps(code)) == code


@pytest.mark.sanitize
@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"k": 0}, ValueError, "k=0"),
        ({"k": 8449}, ValueError, "k=8449.*transport block"),
        ({"k": 3841, "base_graph": 2}, ValueError, "3840"),
        ({"n": 0}, ValueError, "n=0"),
        ({"n": 2**22 + 1}, ValueError, "4194304"),
        ({"n": 10**30}, ValueError, "n=1000"),
        ({"n": 301, "qm": 2}, ValueError, "n=301.*multiple of qm=2"),
        ({"qm": 3}, ValueError, "qm=3"),
        ({"rv": 4}, ValueError, "rv=4.*0 to 3"),
        ({"base_graph": 3}, ValueError, "base_graph=3"),
        ({"lifting_size": 17}, ValueError, "lifting_size=17.*18, 20"),
        ({"n_ref": 50}, ValueError, "n_ref=50"),
        ({"k": 100.0}, TypeError, "k=100.0"),
        ({"n": "300"}, TypeError, "n='300'"),
    ],
)
def test_an_impossible_code_is_refused(arguments, error, words):
    with pytest.raises(error, match=words):
        nr_ldpc.Code(**{"k": 100, "n": 300} | arguments)


@pytest.mark.parametrize("backend", BACKENDS)
def test_bits_may_come_in_any_form(backend):
    encoder = nr_ldpc.Encoder(nr_ldpc.Code(40, 100), backend)
    bits = np.random.default_rng(0).integers(0, 2, (2, 3, 40))
    coded = encoder.encode(bits)
    assert (coded.shape, coded.dtype) == ((2, 3, 100), np.uint8)
    for form in bits.tolist(), bits > 0, bits.astype(">f4"), np.asfortranarray(bits, np.uint8):
        np.testing.assert_array_equal(encoder.encode(form), coded)
    assert encoder.encode(np.zeros((0, 40))).shape == (0, 100)
    for wrong in 2, -1, 256, 0.5, np.nan:
        with pytest.raises(ValueError, match="a bit is 0 or 1"):
            encoder.encode([wrong] * 40)
    with pytest.raises(ValueError, match=r"\(41,\).*\(\.\.\., 40\)"):
        encoder.encode([0] * 41)


def test_packed_input_may_be_a_bytes_object():
    encoder, data = nr_ldpc.Encoder(nr_ldpc.Code(528, 1320)), bytes(range(66))
    np.testing.assert_array_equal(encoder.encode_packed(data), encoder.encode_packed(list(data)))
