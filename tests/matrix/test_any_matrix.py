"""Matrices that no standard would have, on every decoder."""

import numpy as np
import pytest
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc import MatrixCode
from hypothesis import given, settings
from hypothesis import strategies as st
from links import FIELDS, assert_same_results, each_target, noisy_frames
from matrices import random_checks, rank, satisfies
from scipy import sparse

EVERYTHING = {"soft": True, "trace": True, "extrinsic": True}
SCHEDULES = ["dyn-pebp", "dyn-ebp", "channel", "adaptive", "lbp", "lphd", "tuned", "quick", [0]]
seeded = settings(derandomize=True, deadline=None, database=None)


def accumulated(random, z, blocks):
    """As DVB-S2 builds its codes."""
    m, k = z * blocks, 3 * z
    h = np.eye(m, k + m, k, int) + np.eye(m, k + m, k - 1, int)
    h[:, :k] = 0
    for group in range(3):
        for address in random.choice(m, 4, replace=False):
            h[(address + blocks * np.arange(z)) % m, group * z + np.arange(z)] = 1
    return h


def some_code(random):
    kind = random.choice(["random", "shifts", "accumulated"])
    z, rows = (
        random.choice([2, 5, 16, 27, 33, 70, 130, 600], p=[0.14] * 7 + [0.02]),
        random.integers(2, 5),
    )
    punctured = random.choice(8, random.choice([0, 0, 3]), replace=False)
    if kind == "accumulated":
        return MatrixCode(accumulated(random, max(z, 8), rows + 1), punctured)
    if kind == "shifts":
        most = random.choice([2, 3])
        table = [
            [random.choice(z, random.integers(most), replace=False) for _ in range(3 * rows)] + [0]
            for _ in range(rows)
        ]
        return MatrixCode.from_shifts(table, z, punctured if z > 2 else ())
    m = random.integers(3, 150)
    h = random_checks(m, m + random.integers(6, 200), random.integers(1, 6), random.integers(99))
    return MatrixCode(h, punctured, random.choice(["auto", "gr-fec"]))


@pytest.mark.sanitize
@settings(seeded, max_examples=60)
@given(st.integers(0, 2**32))
def test_any_matrix_gets_a_systematic_encoder(seed):
    random = np.random.default_rng(seed)
    code = some_code(random)
    h = code.parity_check_matrix()
    assert code.k == h.shape[1] - rank(h) and code.n == h.shape[1] - len(code.punctured)
    assert sorted(np.concatenate(code.layer_checks)) == list(np.unique(h.nonzero()[0]))
    bits = random.integers(0, 2, (11, code.k), np.uint8)
    order = random.permutation(code.k)
    whole = MatrixCode(h, message=np.array(code.message_columns)[order])
    words = nr_ldpc.Encoder(whole).encode(bits[:, order])
    assert satisfies(h, words) and (words[:, code.message_columns] == bits).all()
    sent = np.delete(words, code.punctured, axis=1)
    for encoder in nr_ldpc.Encoder(code), nr_ldpc.Encoder(code, "numba"):
        np.testing.assert_array_equal(encoder.encode(bits), sent)
        np.testing.assert_array_equal(
            encoder.encode_packed(np.packbits(bits, 1)), np.packbits(sent, 1)
        )


def some_link(seed, frames):
    random = np.random.default_rng(seed)
    code = some_code(random)
    options = {
        "schedule": SCHEDULES[random.integers(len(SCHEDULES))],
        "arithmetic": random.choice(["fast", "fast", "min-sum", "auto"]),
        "iterations": random.choice([1, 2, 3, 6, 12]),
        "llr_scale": [1.0, 4.0, "auto"][random.integers(3)],
        "retries": random.choice([0, 0, 5]),
        "crc": "16" if code.k > 16 and random.random() < 0.3 else None,
    }
    return code, options, noisy_frames(code, random.uniform(1, 7), frames, crc=options["crc"])[1]


@settings(seeded, max_examples=100)
@given(st.integers(0, 2**32))
def test_8_bit_decoders_agree_bit_for_bit_on_every_target(seed):
    code, options, llr = some_link(seed, 2)
    expected = nr_ldpc.Decoder(code, backend="numba", **options).decode(llr, **EVERYTHING)
    for _ in each_target():
        assert_same_results(nr_ldpc.Decoder(code, **options).decode(llr, **EVERYTHING), expected)


@pytest.mark.sanitize
@settings(seeded, max_examples=30)
@given(st.integers(0, 2**32))
def test_batches_change_no_result(seed):
    code, options, llr = some_link(seed, 70)
    expected = nr_ldpc.Decoder(code, **options).decode(llr, **EVERYTHING)
    for _ in each_target():
        result = nr_ldpc.Decoder(code, **options).decode(llr, soft=True)
        assert_same_results(result, expected, FIELDS[:-2])


SMALL = {
    "random": lambda: MatrixCode(random_checks(40, 90, 3), punctured=[5]),
    "repeats": lambda: MatrixCode.from_shifts([[[0, 4], 1, 3, 0], [2, [1, 7], 9, 5]], 13),
    "gap": lambda: MatrixCode(accumulated(np.random.default_rng(0), 9, 3)),
}


@pytest.mark.sanitize
@pytest.mark.parametrize("kind", SMALL)
@pytest.mark.parametrize(
    "options",
    [
        *({"schedule": name} for name in ("lbp", "dyn-pebp", "flooding", "rd-rbp")),
        {"priorities": "mean-field"},
        {"granularity": "check"},
    ],
    ids=str,
)
def test_exact_decoders_agree_up_to_rounding(kind, options):
    code = SMALL[kind]()
    assert code.lifting_size == {"random": 1, "repeats": 13, "gap": 9}[kind]
    llr = noisy_frames(code, 2, 8)[1]
    native, reference = (
        nr_ldpc.Decoder(code, backend=backend, arithmetic="exact", iterations=2, **options).decode(
            llr, **EVERYTHING
        )
        for backend in ("native", "numba")
    )
    assert np.median(np.abs(native.extrinsic - reference.extrinsic)) < 1e-3
    assert (native.trace[:, :2] == reference.trace[:, :2]).mean() > 0.8


@pytest.mark.parametrize("arithmetic", ["fast", "min-sum", "exact"])
def test_checks_of_one_bit_and_of_a_thousand(arithmetic):
    h = sparse.vstack([np.eye(1, 1000), np.ones((1, 1000)), random_checks(300, 1000, 3)])
    code = MatrixCode(h)
    bits, llr = noisy_frames(code, 9, 20)
    llr[:, ::5] = 0
    result = nr_ldpc.Decoder(code, arithmetic=arithmetic, iterations=30).decode(llr, soft=True)
    assert np.isfinite(result.soft).all() and result.ok.mean() > 0.7
    assert (result.bits == bits)[result.ok].mean() > 0.999


def test_parity_bits_that_lie_far_from_the_end_are_found():
    h = sparse.hstack([random_checks(50, 100, 3), sparse.csr_matrix((50, 3000))])
    code = MatrixCode(h)
    assert code.k == 3100 - rank(h)
    assert satisfies(h, nr_ldpc.Encoder(code).encode(np.ones((1, code.k), int)))


def test_a_5g_code_gives_its_matrix_too():
    code = nr_ldpc.Code(440, 1000, 1)
    same = MatrixCode(code.parity_check_matrix(), punctured=range(40))
    bits = np.random.default_rng(0).integers(0, 2, (3, 440))
    assert same.lifting_size == code.lifting_size == 20
    np.testing.assert_array_equal(
        nr_ldpc.Encoder(same).encode(bits), nr_ldpc.Encoder(code).encode(bits)
    )


HAMMING = np.array([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: MatrixCode(HAMMING.T), "transposed"),
        (lambda: MatrixCode(2 * HAMMING), "h holds 2.*from_shifts"),
        (lambda: MatrixCode(HAMMING * np.nan), "h holds nan"),
        (lambda: MatrixCode(0 * HAMMING), "without a single 1"),
        (lambda: MatrixCode(HAMMING[0]), "a matrix of zeros and ones"),
        (lambda: MatrixCode(sparse.coo_matrix((10, 10**9))), "from 1 to 131072"),
        (lambda: MatrixCode(np.ones((2, 2000))), "row 0.*1024 ones"),
        (lambda: MatrixCode(HAMMING, punctured=[7]), "punctured holds column 7"),
        (lambda: MatrixCode(HAMMING, punctured=range(7)), "no column to send"),
        (lambda: MatrixCode(HAMMING, punctured=range(10**12)), "more columns"),
        (lambda: MatrixCode(HAMMING, message=[0, 1, 2]), "k=4"),
        (lambda: MatrixCode(HAMMING, message=[0, 1, 3, 4]), "tie some"),
        (lambda: MatrixCode(HAMMING, message=[0, 1, 1, 4]), "column 1 twice"),
        (lambda: MatrixCode(HAMMING, message="last"), "tie some of the last 4"),
        (lambda: MatrixCode.from_shifts([[0, 4]], 4), "shift 4 in row 0 and column 1"),
        (lambda: MatrixCode.from_shifts([[0, 1], [0]], 4), "row 1 has 1 blocks"),
        (lambda: MatrixCode.from_shifts([[0, 1]], 10**5), "200000 columns"),
        (lambda: nr_ldpc.Decoder(MatrixCode(HAMMING), schedule=[9]), "layers 0 to 2"),
        (lambda: nr_ldpc.Decoder("802.11n-648-1/2"), "nr_ldpc.MatrixCode"),
    ],
)
def test_bad_input_is_refused_with_its_cause(make, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        make()
