"""Long calls of the transport chain and the modem end on Ctrl-C."""

import numpy as np
import pytest
from gnuradio import nr_ldpc
from interrupts import seconds_until_interrupted

SLOW = {"arithmetic": "exact", "iterations": 1000}


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape, np.float32)


@pytest.mark.parametrize(
    ("a", "blocks", "options"),
    [(8424, 1, SLOW), (200_000, 1, SLOW | {"threads": 2}), (24, 20_000, {"iterations": 1000})],
    ids=["one code block", "one transport block", "a batch"],
)
def test_the_transport_decoder(a, blocks, options):
    tb = nr_ldpc.TransportBlock(a, 0.3)
    decoder, llr = nr_ldpc.TransportDecoder(tb, **options), noise(blocks, tb.g)
    assert seconds_until_interrupted(lambda: decoder.decode(llr)) < 1
    assert decoder.decode(8.0 * nr_ldpc.TransportEncoder(tb).encode(np.ones(a)) - 4).ok


def test_harq_on_a_code_block():
    decoder = nr_ldpc.HarqDecoder(nr_ldpc.Code(8448, 25344), **SLOW)
    assert seconds_until_interrupted(lambda: decoder.decode(noise(25344))) < 1


def test_the_transport_encoder():
    encoder, bits = (
        nr_ldpc.TransportEncoder(nr_ldpc.TransportBlock(1, 0.9), 1),
        np.ones((4_000_000, 1), np.uint8),
    )
    assert seconds_until_interrupted(lambda: encoder.encode(bits)) < 1


def test_the_demodulator():
    demodulator, symbols = (
        nr_ldpc.Demodulator(noise(8192).view(np.complex64)),
        noise(4_000_000).view(np.complex64),
    )
    assert seconds_until_interrupted(lambda: demodulator.demodulate(symbols, 1e-3)) < 1
