"""llr_scale="auto" on frames whose level steps, as behind an AGC or a changed noise variance."""

from dataclasses import astuple

import numpy as np
import pytest
from gnuradio import nr_ldpc

CODE = nr_ldpc.Code(120, 360)
SETTINGS = [
    {},
    {"schedule": "adaptive", "arithmetic": "auto"},
    {"schedule": "lbp", "arithmetic": "min-sum"},
    {"schedule": "lbp", "arithmetic": "exact"},
]


def stepped(coded, weak_mean, ratio):
    """True LLRs. The first half is the weak one, and the second alone cannot be decoded."""
    mean = np.where(np.arange(coded.shape[-1]) < coded.shape[-1] / 2, weak_mean, weak_mean * ratio)
    noise = np.random.default_rng(0).normal(size=coded.shape)
    return (mean * (2.0 * coded - 1) + np.sqrt(2 * mean) * noise).astype(np.float32)


def frames(count, weak_mean, ratio):
    bits = np.random.default_rng(1).integers(0, 2, (count, CODE.k))
    return bits, stepped(nr_ldpc.Encoder(CODE).encode(bits), weak_mean, ratio)


@pytest.mark.sanitize
@pytest.mark.parametrize("options", SETTINGS, ids=str)
@pytest.mark.parametrize(
    ("weak_mean", "ratio"), [(6, 50), (6, 1e3), (6, 1e9), (20, 10), (1e4, 5), (1e4, 7), (1e4, 100)]
)
def test_it_decodes_what_the_true_scale_does(options, weak_mean, ratio):
    bits, llr = frames(40, weak_mean, ratio)
    for scale in 1, "auto":
        result = nr_ldpc.Decoder(CODE, llr_scale=scale, **options).decode(llr)
        assert result.ok.all() and (result.bits == bits).all()


@pytest.mark.parametrize("options", [*SETTINGS[:3], {"retries": 16}], ids=str)
@pytest.mark.parametrize("as_bytes", [False, True])
def test_numba_agrees_whether_or_not_the_second_scale_helps(options, as_bytes):
    llr = np.concatenate([frames(3, 6, 1e3)[1], frames(3, 0.02, 1e4)[1], frames(2, 0.3, 1)[1]])
    if as_bytes:
        llr = (np.sign(llr) * np.ceil(np.abs(llr) / 60).clip(0, 127)).astype(np.int8)
    native, numba = (
        nr_ldpc.Decoder(CODE, backend=backend, llr_scale="auto", **options).decode(
            llr, soft=True, trace=True, extrinsic=True
        )
        for backend in ("native", "numba")
    )
    assert native.ok[:3].all() and (native.attempts[3:6] > 1).all()
    for ours, reference in zip(astuple(native), astuple(numba), strict=True):
        np.testing.assert_array_equal(ours, reference)


@pytest.mark.parametrize("quantiser", [lambda llr: llr, lambda llr: 2 * np.floor(2 * llr) + 1])
def test_frames_of_one_level_get_no_second_try(quantiser):
    result = nr_ldpc.Decoder(CODE, llr_scale="auto").decode(quantiser(frames(500, 0.5, 1)[1]))
    assert not result.ok.any() and (result.attempts == 1).all()


def test_a_transport_block():
    block = nr_ldpc.TransportBlock(a=104, rate=1 / 3, qm=1)
    bits = np.random.default_rng(1).integers(0, 2, (20, block.a))
    llr = stepped(nr_ldpc.TransportEncoder(block).encode(bits), 6, 1e3)
    result = nr_ldpc.TransportDecoder(block, llr_scale="auto").decode(llr)
    assert result.ok.all() and (result.bits == bits).all()
