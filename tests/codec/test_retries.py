"""retries=N: what it saves, what it costs, and that `ok` keeps its meaning."""

import numpy as np
import pytest
from gnuradio import nr_ldpc
from links import assert_same_results, each_target, noisy_frames

CODE = nr_ldpc.Code(128, 256)


def decode(code, llr, **options):
    return nr_ldpc.Decoder(code, iterations=20, **options).decode(llr, soft=True)


@pytest.mark.parametrize(
    ("shape", "ebn0_db", "options"),
    [
        ((64, 128), 3.05, {}),
        ((128, 256), 2.45, {"schedule": "adaptive", "arithmetic": "auto"}),
        ((128, 512), 1.55, {"llr_scale": "auto", "schedule": "quick"}),
        ((256, 512, 2, 3, 4), 2.1, {"crc": "16"}),
        ((176, 440, 1), 2.3, {"arithmetic": "min-sum", "schedule": "lbp"}),
    ],
)
def test_most_failed_frames_are_saved_and_no_other_is_touched(shape, ebn0_db, options):
    code = nr_ldpc.Code(*shape)
    bits, llr = noisy_frames(code, ebn0_db, 8000, crc=options.get("crc"))
    plain, retried = decode(code, llr, **options), decode(code, llr, retries=64, **options)
    wrong_before, wrong_after = ((one.bits != bits).any(axis=1) for one in (plain, retried))
    assert wrong_before.sum() > 40 and wrong_after.sum() < wrong_before.sum() / 3
    assert (plain.attempts == 1).all() and (retried.attempts[plain.ok] == 1).all()
    assert (retried.attempts[retried.ok & ~plain.ok] > 1).all()
    # A frame that stays failed changes only to a likelier word.
    fits = [(nr_ldpc.Encoder(code).encode(one.bits) * llr).sum(axis=1) for one in (plain, retried)]
    is_found = (retried.soft != plain.soft).any(axis=1) & (fits[1] >= fits[0])
    untouched = plain.ok | ~(retried.ok | is_found)
    np.testing.assert_array_equal(retried.soft[untouched], plain.soft[untouched])
    np.testing.assert_array_equal(retried.soft > 0, retried.bits)
    np.testing.assert_array_equal(retried.iterations[untouched], plain.iterations[untouched])


@pytest.mark.sanitize
@pytest.mark.parametrize(
    "shape", [(3, 9), (40, 400), (100, 130), (300, 700, 1, 3, 2), (2600, 4000)]
)
@pytest.mark.parametrize("retries", [1, 7, 40])
def test_a_frame_of_noise_stays_within_the_bound(shape, retries):
    code = nr_ldpc.Code(*shape)
    noise = np.random.default_rng(0).normal(0, 10, (3, code.n))
    result = nr_ldpc.Decoder(code, "lbp", 2, retries=retries).decode(noise)
    assert 1 < result.attempts.max() <= 1 + retries
    assert (result.work <= 2 * (1 + 3 * retries)).all()


def test_a_frame_that_claims_too_little_information_is_not_retried():
    noise = np.random.default_rng(0).normal(0, 2, (50, CODE.n))
    hopeless = np.vstack([noise, noisy_frames(CODE, -4, 50)[1], np.zeros(CODE.n)])
    assert (decode(CODE, hopeless, retries=64).attempts == 1).all()


def test_noise_is_seldom_ok_without_a_crc_and_never_with_one():
    """Without the test of plausibility, a quarter of these frames would be `ok`."""
    code = nr_ldpc.Code(64, 128)
    noise = np.random.default_rng(0).standard_normal((600, code.n))
    assert decode(code, noise, retries=64, llr_scale="auto").ok.mean() < 0.05
    assert not decode(code, noise, retries=64, llr_scale="auto", crc="16").ok.any()


def test_a_codeword_with_a_wrong_crc_is_never_ok():
    result = decode(CODE, noisy_frames(CODE, 5, 20)[1], retries=32, crc="24A")
    assert not result.ok.any() and (result.attempts == 33).all()


@pytest.mark.parametrize("crc", [None, "16"])
def test_saved_frames_are_the_same_in_numba_and_on_every_target(crc):
    code, options = nr_ldpc.Code(60, 130), {"iterations": 4, "retries": 40, "crc": crc}
    llr = noisy_frames(code, 1.5, 60, crc=crc)[1]
    expected = nr_ldpc.Decoder(code, "quick", backend="numba", **options).decode(llr, soft=True)
    assert set(expected.attempts[expected.ok]) >= {1, 17, 33}
    for threads, _ in enumerate(each_target(), 1):
        decoder = nr_ldpc.Decoder(code, "quick", threads=threads, **options)
        assert_same_results(decoder.decode(llr, soft=True), expected)


def test_transport_blocks_and_harq_are_retried():
    block, random = nr_ldpc.TransportBlock(a=104, rate=0.8), np.random.default_rng(0)
    bits = random.integers(0, 2, (400, block.a))
    sent = {rv: 2.0 * nr_ldpc.TransportEncoder(block).encode(bits, rv=rv) - 1 for rv in (0, 2)}
    llr = {rv: 2 * (one + random.standard_normal(one.shape)) for rv, one in sent.items()}
    lost = {}
    for retries in 0, 32:
        decoder, results = nr_ldpc.TransportDecoder(block, retries=retries), []
        for index in range(len(bits)):
            harq = nr_ldpc.HarqBuffer()
            results.append([decoder.decode(llr[rv][index], rv=rv, harq=harq) for rv in llr][-1])
        assert all(
            (one.bits == sent).all() for one, sent in zip(results, bits, strict=True) if one.ok
        )
        assert max(one.attempts[0] for one in results) == 1 + retries
        lost[retries] = sum(not one.ok for one in results)
    assert lost[0] > 30 and lost[32] < 0.6 * lost[0]


def test_exact_arithmetic_refuses_them():
    with pytest.raises(ValueError, match=r"retries=4.*exact"):
        nr_ldpc.Decoder(CODE, arithmetic="exact", retries=4)
