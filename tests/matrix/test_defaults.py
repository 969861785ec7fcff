"""What a user gets without options on codes that are unlike 5G's, and shortened codes."""

import hashlib
import pickle
import warnings

import numpy as np
import pytest
from flowgraphs import run_chain
from gnuradio import nr_ldpc
from links import assert_same_results, noisy_frames, wrong_frames
from matrices import GR_FEC, coupled_checks, projective_plane, random_checks, satisfies

BEST = {"schedule": "adaptive", "arithmetic": "auto"}


def test_the_limit_follows_the_code_unless_it_is_given():
    long, short = nr_ldpc.load_code("dvb-s2-16200-1/2"), nr_ldpc.load_code("ccsds-tc-128-1/2")
    for code, limit in (nr_ldpc.Code(100, 300), 10), (short, 50), (long, 100):
        assert nr_ldpc.Decoder(code).options["iterations"] == limit
        assert nr_ldpc.decoder_fb(code).options()["iterations"] == limit
        assert nr_ldpc.Decoder(code, iterations=10).options["iterations"] == 10


@pytest.mark.parametrize("frames_in_call", [1, 40])
def test_a_limit_that_loses_the_frames_is_named_once(frames_in_call, capfd):
    code = nr_ldpc.load_code("dvb-s2-16200-1/2")
    for ebn0_db, times in (1.1, 1), (-1, 0), (3, 0):
        llr, decoder = noisy_frames(code, ebn0_db, 40)[1], nr_ldpc.Decoder(code, iterations=10)
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            for part in np.split(llr, 40 // frames_in_call):
                decoder.decode(part)
        assert ["set iterations=100" in str(one.message) for one in said] == [True] * times
        run_chain(llr, nr_ldpc.decoder_fb(code, iterations=10), max_items=frames_in_call * code.k)
        assert "".join(capfd.readouterr()).count("set iterations=100") == times


@pytest.mark.parametrize(
    ("make", "ebn0_db"),
    [
        (lambda: projective_plane(5), 3.1),
        (lambda: nr_ldpc.load_code(GR_FEC / "n_0100_k_0023_gap_10.alist"), 3.5),
        (lambda: nr_ldpc.load_code(GR_FEC / "n_0512_k_0130_gap_21.alist"), 2),
    ],
)
def test_the_automatic_choices_suit_heavy_columns_and_weak_codes(make, ebn0_db):
    code = make()
    count = 2_000_000 // code.n
    true = wrong_frames(code, *noisy_frames(code, ebn0_db, count), schedule="adaptive")
    auto = wrong_frames(code, *noisy_frames(code, ebn0_db + 0.1, count), llr_scale="auto", **BEST)
    assert true.sum() > 20 and auto.sum() <= true.sum()


@pytest.mark.sanitize
@pytest.mark.parametrize(
    ("make", "shortened"),
    [
        (lambda **how: nr_ldpc.load_code("802.11n-648-1/2", **how), range(200, 324)),
        (lambda **how: nr_ldpc.load_code("ccsds-ar4ja-1024-4/5", **how), range(3, 900, 7)),
        (lambda **how: nr_ldpc.load_code("ccsds-c2", **how), range(800)),
        (lambda **how: nr_ldpc.load_code(GR_FEC / "n_0300_k_0152_gap_03.alist", **how), [299, 200]),
    ],
)
def test_a_shortened_code_sends_the_whole_one_without_its_zeros(make, shortened):
    whole, code = make(), make(shortened=shortened)
    assert (code.lifting_size, code.layer_checks) == (whole.lifting_size, whole.layer_checks)
    assert pickle.loads(pickle.dumps(code)) == code != whole
    bits, llr = noisy_frames(code, 2.5 + 2 * code.rate, 4)
    filled = np.zeros((4, whole.k), np.uint8)
    filled[:, ~np.isin(whole.message_columns, shortened)] = bits
    expected = np.delete(nr_ldpc.Encoder(whole).encode(filled), shortened, axis=1)
    results = []
    for backend in "native", "numba":
        np.testing.assert_array_equal(nr_ldpc.Encoder(code, backend).encode(bits), expected)
        decoder = nr_ldpc.Decoder(code, backend=backend, llr_scale="auto", **BEST)
        results.append(decoder.decode(llr, soft=True, trace=True, extrinsic=True))
    assert_same_results(*results)
    assert results[0].ok.all() and (results[0].bits == bits).all()


def test_parity_columns_may_be_shortened_too_but_not_punctured_ones():
    h = random_checks(60, 200, 3)
    code = nr_ldpc.MatrixCode(h, shortened=[5, 199])
    words = nr_ldpc.Encoder(code).encode(np.eye(code.k))
    assert code.k == nr_ldpc.MatrixCode(h).k - 2
    assert satisfies(h, np.insert(words, [5, 198], 0, axis=1))
    with pytest.raises(ValueError, match="shortened holds column 5.*punctured"):
        nr_ldpc.MatrixCode(h, [5], shortened=[5])


def test_a_banded_matrix_keeps_the_message_columns_of_release_1_2():
    code = nr_ldpc.MatrixCode(h := coupled_checks(20, 100))
    columns = np.array(code.message_columns, "<i4").tobytes()
    assert hashlib.sha256(columns).hexdigest()[:16] == "6a61068b5871463c"
    assert satisfies(h, nr_ldpc.Encoder(code).encode(np.eye(code.k)[::50]))


@pytest.mark.parametrize("name", ["802.11n-648-2/3", "ccsds-tc-128-1/2"])
def test_circulants_are_found_in_any_order_of_the_rows(name):
    code = nr_ldpc.load_code(name)
    h = code.parity_check_matrix()
    shuffled = nr_ldpc.MatrixCode(h[np.random.default_rng(0).permutation(h.shape[0])])
    assert shuffled.lifting_size == code.lifting_size
    bits, llr = noisy_frames(code, 6, 20)
    assert not wrong_frames(shuffled, bits, llr).any()
