"""Bad and odd input to Decoder: a right result or a clear error, and never a false `ok`."""

import multiprocessing
import os
import resource
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio import nr_ldpc
from links import FIELDS, assert_same_results, noisy_frames

CODE = nr_ldpc.Code(300, 720, qm=2)
BITS, LLR = noisy_frames(CODE, 5, 6)
NATIVE = [
    {},
    {"llr_scale": "auto"},
    {"schedule": "tuned", "arithmetic": "min-sum"},
    {"arithmetic": "exact"},
    {"arithmetic": "exact", "schedule": "flooding", "llr_scale": "auto"},
    {"arithmetic": "exact", "schedule": "rd-rbp", "iterations": 2},
    {"arithmetic": "exact", "granularity": "check", "iterations": 4},
]
every_decoder = pytest.mark.parametrize(
    "options",
    [
        *(pytest.param(options, marks=pytest.mark.sanitize) for options in NATIVE),
        {"backend": "numba", "llr_scale": "auto"},
        {"backend": "numba", "arithmetic": "exact"},
    ],
    ids=str,
)


@every_decoder
def test_erasures_and_certainties_decode(options):
    llr, coded = LLR.astype(np.float64), nr_ldpc.Encoder(CODE).encode(BITS)
    llr[0, ::5] = np.nan
    llr[1] = np.where(coded[1], np.inf, -np.inf)
    llr[2] = np.where(coded[2], 1e300, -1e300)
    llr[3, ::7] = np.where(coded[3], np.inf, -np.inf)[::7]
    result = nr_ldpc.Decoder(CODE, **options).decode(llr, soft=True)
    assert result.ok.all() and (result.bits == BITS).all()
    assert np.isfinite(result.soft).all() and ((result.soft > 0) == BITS).all()


@every_decoder
@pytest.mark.parametrize("crc", [None, "24B"])
def test_a_frame_without_information_is_never_ok(options, crc):
    noise = np.random.default_rng(0).standard_normal((3, CODE.n)) * [[1], [5], [1e30]]
    empty = np.array([0, -0.0, np.nan])[:, None].repeat(CODE.n, axis=1)
    one_bit = np.eye(1, CODE.n) * -20
    llr = np.vstack([noise, empty, one_bit, -LLR[:2]])
    assert not nr_ldpc.Decoder(CODE, crc=crc, **options).decode(llr).ok.any()


@pytest.mark.parametrize("backend", [pytest.param("native", marks=pytest.mark.sanitize), "numba"])
@pytest.mark.parametrize("schedule", ["dyn-pebp", "quick"])
@pytest.mark.parametrize("shape", [(528, 624, 1), (528, 792, 1), (880, 1100, 1), (720, 1296, 2)])
def test_the_wrong_sign_is_not_ok_where_it_satisfies_the_core_rows(shape, schedule, backend):
    code = nr_ldpc.Code(*shape)
    bits, llr = noisy_frames(code, 10, 8)
    llr[::2] *= -1
    decoder = nr_ldpc.Decoder(code, schedule, llr_scale="auto", backend=backend)
    assert decoder.decode(llr).ok.tolist() == [False, True] * 4


@pytest.mark.parametrize("level", [0.5, 1, 2])
def test_noise_free_values_decode_on_every_code_that_strong_llrs_decode_on(level):
    random, tried = np.random.default_rng(1), 0
    for _ in range(300):
        k, qm = int(np.exp(random.uniform(1, np.log(8448)))), random.choice([1, 2, 6])
        n = qm * int(k * np.exp(random.uniform(0.05, 2)) / qm + 1)
        code = nr_ldpc.Code(k, n, rv=random.choice([0, 0, 0, 1, 2, 3]), qm=qm)
        bits = random.integers(0, 2, k)
        signs = 2.0 * nr_ldpc.Encoder(code).encode(bits) - 1
        if nr_ldpc.Decoder(code, iterations=8).decode(10 * signs).ok:
            tried += 1
            result = nr_ldpc.Decoder(code).decode(level * signs)
            assert result.ok and (result.bits == bits).all(), code
    assert tried > 200


def test_only_a_crc_finds_the_wrong_sign_where_it_gives_a_codeword():
    code = nr_ldpc.Code(528, 600, 1)
    llr = -noisy_frames(code, 10, 8, crc="24B")[1]
    bits = nr_ldpc.Decoder(code).decode(llr).bits
    assert (nr_ldpc.Encoder(code).encode(bits) == (llr > 0)).mean() > 0.999
    assert not nr_ldpc.Decoder(code, crc="24B").decode(llr).ok.any()


@every_decoder
def test_tiny_llrs_need_auto_scale(options):
    result = nr_ldpc.Decoder(CODE, **options).decode(LLR[:2] * 1e-30)
    assert result.ok.tolist() == [options.get("llr_scale") == "auto"] * 2


@pytest.mark.sanitize
@pytest.mark.parametrize("arithmetic", ["fast", "exact"])
def test_a_codeword_with_a_wrong_crc_is_not_ok(arithmetic):
    decoder = nr_ldpc.Decoder(CODE, "lbp", arithmetic=arithmetic, crc="16")
    result = decoder.decode(LLR)
    assert not result.ok.any() and (result.bits == BITS).all()
    assert decoder.decode(noisy_frames(CODE, 5, 6, crc="16")[1]).ok.all()


@pytest.mark.sanitize
def test_any_dtype_stride_byte_order_and_sign():
    whole = np.rint(LLR).astype(np.int8)
    expected = nr_ldpc.Decoder(CODE).decode(whole, soft=True)
    unaligned = np.frombuffer(b"\0" + whole.astype("f4").tobytes(), "f4", offset=1)
    forms = [whole.astype(kind) for kind in (">f4", "f2", ">f8", "i2", ">i8", np.longdouble)]
    forms += [whole.tolist(), np.asfortranarray(whole), whole.repeat(2, axis=1)[:, ::2]]
    for form in [*forms, unaligned.reshape(whole.shape)]:
        assert_same_results(nr_ldpc.Decoder(CODE).decode(form, soft=True), expected)
    flipped = nr_ldpc.Decoder(CODE, positive_bit=0).decode(-whole, soft=True)
    np.testing.assert_array_equal(flipped.soft, -expected.soft)
    assert (flipped.bits == BITS).all()


@every_decoder
@pytest.mark.parametrize("shape", [(), (0,), (2, 0), (1, 2)])
def test_results_keep_the_shape_of_the_batch(options, shape):
    llr = np.broadcast_to(LLR[0], (*shape, CODE.n))
    result = nr_ldpc.Decoder(CODE, **options).decode(llr, soft=True, trace=True)
    assert result.bits.shape == result.soft.shape == (*shape, CODE.k)
    assert result.ok.shape == result.iterations.shape == result.trace.shape[:-1] == shape


@pytest.mark.parametrize(
    ("llr", "error", "words"),
    [
        (np.zeros(719), ValueError, r"\(719,\).*720"),
        (1.0, ValueError, "shape"),
        (np.zeros(720, complex), TypeError, "complex"),
        (["1"] * 720, TypeError, "real numbers"),
        (np.zeros(720, "u1"), TypeError, r"uint8.*2.0 \* llr - 1.*llr - 128.0"),
        (np.zeros(720, "u4"), TypeError, "has a sign"),
        (None, TypeError, "real numbers"),
    ],
)
def test_wrong_llrs_are_refused(llr, error, words):
    with pytest.raises(error, match=words):
        nr_ldpc.Decoder(CODE).decode(llr)


@pytest.mark.sanitize
@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"schedule": "best"}, ValueError, "schedule='best'.*dyn-pebp"),
        ({"schedule": []}, ValueError, "0 layers"),
        ({"schedule": [46]}, ValueError, "layer 46"),
        ({"schedule": [-1]}, ValueError, "layer -1"),
        ({"schedule": [41]}, ValueError, "transmits"),
        ({"schedule": range(10**9)}, ValueError, "4096"),
        ({"schedule": [1.5]}, TypeError, r"schedule\[0\]=1.5"),
        ({"schedule": "flooding"}, ValueError, "needs arithmetic='exact'"),
        ({"granularity": "check"}, ValueError, "needs arithmetic='exact'"),
        ({"prior_ratio": 2}, ValueError, "needs arithmetic='exact'"),
        ({"iterations": 0}, ValueError, "iterations=0.*1 to 1000"),
        ({"iterations": 2.5}, TypeError, "iterations=2.5"),
        ({"gamma": np.nan}, ValueError, "gamma=nan"),
        ({"llr_scale": 0}, ValueError, "llr_scale=0"),
        ({"llr_scale": "big"}, ValueError, "llr_scale='big'"),
        ({"positive_bit": -1}, ValueError, "positive_bit=-1"),
        ({"threads": 257}, ValueError, "threads=257.*256"),
        ({"crc": "32"}, ValueError, "crc='32'.*24B"),
        ({"backend": "gpu"}, ValueError, "backend='gpu'"),
    ],
)
def test_wrong_options_are_refused(options, error, words):
    with pytest.raises(error, match=words):
        nr_ldpc.Decoder(CODE, **options)


def test_the_limits_hold_under_a_cap_on_memory():
    program = """
import numpy, pytest
from gnuradio import nr_ldpc
code = nr_ldpc.Code(8448, 2**22, qm=8)
llr = nr_ldpc.Encoder(code).encode(numpy.ones(8448)) - 0.5
assert nr_ldpc.Decoder(code, "tuned", 1000).decode(llr).bits.all()
pytest.raises(ValueError, nr_ldpc.Code, 8448, 2**30)
pytest.raises(ValueError, nr_ldpc.Decoder, code, "tuned", 2**30)
pytest.raises(ValueError, nr_ldpc.Decoder, code, threads=2**30)
"""
    subprocess.run(
        [sys.executable, "-c", program],
        check=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)),
    )


def test_one_decoder_serves_several_threads_and_a_forked_child():
    decoder = nr_ldpc.Decoder(CODE, threads=2)
    expected = decoder.decode(LLR)
    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(decoder.decode, [LLR] * 50):
            assert_same_results(result, expected, FIELDS)
    child = multiprocessing.get_context("fork").Process(
        target=lambda: assert_same_results(decoder.decode(LLR), expected), daemon=True
    )
    child.start()
    child.join(60)
    assert child.exitcode == 0


@pytest.mark.parametrize("name", [*nr_ldpc.vector_targets()[-1:], "mmx"])
def test_the_environment_can_force_a_target(name):
    run = subprocess.run(
        [sys.executable, "-c", "from gnuradio import nr_ldpc; print(nr_ldpc.vector_target())"],
        env=os.environ | {"NR_LDPC_TARGET": name},
        capture_output=True,
        text=True,
    )
    assert "NR_LDPC_TARGET='mmx'" in run.stderr if name == "mmx" else run.stdout.strip() == name
