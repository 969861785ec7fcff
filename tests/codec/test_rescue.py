"""Further attempts at a frame: whose results are returned, and that `ok` keeps its meaning."""

import numpy as np
import pytest
from gnuradio import nr_ldpc
from links import assert_no_worse, assert_same_results, noisy_frames, wrong_frames

EVERYTHING = {"soft": True, "trace": True, "extrinsic": True}


def with_impulses(llr, count):
    random = np.random.default_rng(1)
    places = random.integers(0, llr.shape[1], (len(llr), count))
    np.put_along_axis(llr, places, random.normal(0, 1000, places.shape), axis=1)
    return llr


def with_step(llr):
    llr[:, : llr.shape[1] * 3 // 4] *= 300
    return llr


RESCUES = {
    "retries": (2.0, lambda llr: llr, {"retries": 64}),
    "too large": (3.0, lambda llr: 8 * llr, {"schedule": "adaptive", "arithmetic": "auto"}),
    "step": (3.5, with_step, {"llr_scale": "auto"}),
    "impulses": (3.5, lambda llr: with_impulses(llr, 12), {"llr_scale": "auto"}),
}


@pytest.mark.parametrize("kind", RESCUES)
def test_every_field_describes_the_attempt_that_won(kind):
    ebn0_db, spoil, options = RESCUES[kind]
    code = nr_ldpc.Code(128, 256)
    bits, llr = noisy_frames(code, ebn0_db, 600)
    llr = spoil(llr)
    result = nr_ldpc.Decoder(code, **options).decode(llr, **EVERYTHING)
    [rescued] = np.nonzero((result.attempts > 1) & result.ok & (result.bits == bits).all(axis=1))
    assert len(rescued) > 10
    coded = nr_ldpc.Encoder(code).encode(bits[rescued])
    assert ((result.extrinsic[rescued] > 0) != coded).mean() < 0.1
    np.testing.assert_array_equal(result.soft > 0, result.bits)
    steps = (result.trace[rescued] >= 0).sum(axis=1)
    np.testing.assert_array_equal(-(-steps // len(code.layers)), result.iterations[rescued])
    assert (result.work[rescued] > result.iterations[rescued]).all()
    few = llr[rescued[:5]]
    assert_same_results(
        nr_ldpc.Decoder(code, backend="numba", **options).decode(few, **EVERYTHING),
        nr_ldpc.Decoder(code, **options).decode(few, **EVERYTHING),
    )


def test_a_second_scale_never_passes_noise_on_its_crc16_alone():
    """By chance, six of these blocks would have a good CRC."""
    block, random = nr_ldpc.TransportBlock(a=40, rate=0.4), np.random.default_rng(0)
    llr = with_step(random.choice(np.float32([-1.2, -1, 1, 1.2]), (400_000, block.g)))
    result = nr_ldpc.TransportDecoder(block, llr_scale="auto", iterations=1).decode(llr)
    assert (result.attempts > 1).mean() > 0.9 and not result.ok.any()


@pytest.mark.parametrize(("shape", "ebn0_db"), [((900, 1000), 5.85), ((2112, 6144), 1.5)])
def test_auto_scale_loses_no_frames_to_a_few_impulses(shape, ebn0_db):
    code = nr_ldpc.Code(*shape)
    bits, llr = noisy_frames(code, ebn0_db, max(1_000_000 // code.n, 1000))
    llr = with_impulses(llr, 5)
    assert_no_worse(wrong_frames(code, bits, llr, llr_scale="auto"), wrong_frames(code, bits, llr))


@pytest.mark.parametrize("first", [0, 16, 500, 1960])
def test_auto_scale_loses_no_frames_to_known_bits_wherever_they_lie(first):
    code = nr_ldpc.Code(1000, 2000)
    bits, llr = noisy_frames(code, 2, 500)
    known = slice(first, first + 40)
    llr[:, known] = 1e6 * (2.0 * nr_ldpc.Encoder(code).encode(bits)[:, known] - 1)
    assert_no_worse(wrong_frames(code, bits, llr, llr_scale="auto"), wrong_frames(code, bits, llr))


@pytest.mark.parametrize("gain", [1 / 8, 1 / 4, 1 / 2, 2, 4, 8])
@pytest.mark.parametrize(("shape", "ebn0_db"), [((8448, 25344), 2.7), ((256, 512), 3)])
def test_adaptive_is_no_worse_than_the_default_at_a_wrong_scale(shape, ebn0_db, gain):
    code = nr_ldpc.Code(*shape)
    bits, llr = noisy_frames(code, ebn0_db, max(1_000_000 // code.n, 1000))
    default = wrong_frames(code, bits, gain * llr)
    for arithmetic in "fast", "auto":
        wrong = wrong_frames(code, bits, gain * llr, schedule="adaptive", arithmetic=arithmetic)
        assert_no_worse(wrong, default)
        assert gain < 1 or wrong.mean() < 0.01
