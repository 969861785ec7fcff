"""Soft combining across transmissions."""

from itertools import permutations

import numpy as np
import pytest
from gnuradio.nr_ldpc import (
    Code,
    Decoder,
    HarqBuffer,
    TransportBlock,
    TransportDecoder,
    TransportEncoder,
)

TB = TransportBlock(a=2000, rate=0.8, qm=2)
THREE_BLOCKS = TransportBlock(a=20496, rate=0.5, g=41472)


def payload(tb, seed=0):
    return np.random.default_rng(seed).integers(0, 2, tb.a, np.uint8)


def received(tb, bits, snr_db, random, **arguments):
    """True LLRs of BPSK in real noise, whose variance is snr_db below the signal's."""
    snr = 10 ** (snr_db / 10)
    signs = 2.0 * TransportEncoder(tb).encode(bits, **arguments) - 1
    return 2 * snr * (signs + random.normal(0, snr**-0.5, signs.shape))


def with_middle_lost(llr):
    return np.where(np.arange(len(llr)) // (len(llr) // 3) == 1, 0, llr)


@pytest.mark.sanitize
@pytest.mark.parametrize("order", list(permutations(range(4))))
def test_versions_combine_in_any_order(order):
    random, bits, harq = np.random.default_rng(1), payload(TB), HarqBuffer(TB)
    decoder = TransportDecoder(TB, iterations=20)
    for tries, rv in enumerate(order, 1):
        llr = received(TB, bits, -2, random, rv=rv)
        assert not decoder.decode(llr, rv).ok
        result = decoder.decode(llr, rv, harq)
        if result.ok:
            break
        assert harq.transmissions == tries
    assert result.ok and tries >= 3 and np.array_equal(result.bits, bits)
    assert harq.transmissions == harq.memory == 0


@pytest.mark.sanitize
def test_transmissions_may_differ_in_length_modulation_and_scrambling():
    random, bits, harq = np.random.default_rng(2), payload(TB), HarqBuffer(TB)
    other = TransportBlock(TB.a, TB.rate, 1200, qm=6, layers=2)
    outcomes = []
    for tb, rv, g, c_init in [(TB, 2, 20, 1), (other, 0, None, None), (TB, 1, 4000, 5)]:
        llr = received(tb, bits, 3, random, rv=rv, g=g, c_init=c_init)
        result = TransportDecoder(tb).decode(llr, rv, harq, c_init, g=g)
        outcomes.append(result.ok)
    assert outcomes == [False, False, True] and np.array_equal(result.bits, bits)


def test_two_versions_decode_as_the_one_long_transmission_that_they_make_up():
    # rv 1 starts where this rv 0 ends, so the plain Decoder sees the same LLRs in one frame.
    start = TB.code(rv=1).start_position
    tb, random = TransportBlock(TB.a, TB.rate, start), np.random.default_rng(3)
    whole = Decoder(Code(tb.k, 2 * start, tb.base_graph), crc="16")
    decoder, passed = TransportDecoder(tb), 0
    for _ in range(20):
        harq, llr = HarqBuffer(tb), received(tb, payload(tb), 2.6, random, g=2 * start)
        assert not decoder.decode(llr[:start], 0, harq).ok
        result, expected = decoder.decode(llr[start:], 1, harq), whole.decode(llr)
        assert (result.ok, result.iterations[0]) == (expected.ok, expected.iterations)
        assert np.array_equal(result.bits, expected.bits[: tb.a])
        passed += result.ok
    assert 0 < passed < 20


@pytest.mark.sanitize
def test_code_blocks_that_passed_are_not_decoded_again():
    tb, random = THREE_BLOCKS, np.random.default_rng(4)
    bits, harq, decoder = payload(tb), HarqBuffer(tb), TransportDecoder(tb, threads=2)
    llr = received(tb, bits, 6, random)
    first = decoder.decode(with_middle_lost(llr), harq=harq)
    assert first.code_block_ok.tolist() == [True, False, True]
    assert harq.memory < 4 * tb.code().buffer_length + tb.a
    # Where the others were, the second transmission holds their opposite.
    second = decoder.decode(llr - 3 * with_middle_lost(llr), harq=harq)
    assert second.ok and np.array_equal(second.bits, bits)
    assert second.iterations[0] == second.iterations[2] == 0 < second.iterations[1]


@pytest.mark.sanitize
@pytest.mark.parametrize("change", ["reset", "new_data", "passed", "size", "graph", "n_ref"])
def test_no_stale_llrs(change):
    random, harq = np.random.default_rng(5), HarqBuffer(TB)
    old = 100 * received(TB, payload(TB, 1), 20 if change == "passed" else -3, random)
    assert TransportDecoder(TB).decode(old, harq=harq).ok == (change == "passed")
    tb = {
        "size": TransportBlock(2008, 0.8),
        "graph": TransportBlock(2000, 0.5),
        "n_ref": TransportBlock(2000, 0.8, n_ref=4000),
    }.get(change, TB)
    if change == "reset":
        harq.reset()
    bits = payload(tb, 2)
    llr = received(tb, bits, 9, random)
    result = TransportDecoder(tb).decode(llr, harq=harq, new_data=change == "new_data")
    assert result.ok and np.array_equal(result.bits, bits)


@pytest.mark.sanitize
def test_unannounced_new_data_never_passes_as_a_mixture():
    tb, random = THREE_BLOCKS, np.random.default_rng(6)
    harq, decoder = HarqBuffer(tb), TransportDecoder(tb)
    decoder.decode(with_middle_lost(received(tb, payload(tb, 1), 6, random)), harq=harq)
    llr = received(tb, payload(tb, 2), 6, random)
    assert not decoder.decode(llr, harq=harq).ok
    result = decoder.decode(llr, harq=harq)
    assert result.ok and np.array_equal(result.bits, payload(tb, 2))


@pytest.mark.sanitize
def test_memory_is_bounded_and_wild_llrs_stay_finite():
    random, harq = np.random.default_rng(7), HarqBuffer(TB)
    decoder = TransportDecoder(TB, llr_scale="auto", iterations=1)
    for index, gain in enumerate([0, np.nan, 1e-42, 1, 1e38, np.inf] * 10):
        assert not decoder.decode(gain * random.normal(size=TB.g), index % 4, harq).ok
    assert 0 < harq.memory <= 8 * TB.code().buffer_length


@pytest.mark.sanitize
def test_a_refused_call_leaves_the_buffer_alone():
    harq, decoder = HarqBuffer(TB), TransportDecoder(TB)
    decoder.decode(np.zeros(TB.g), harq=harq)
    for arguments in ({"rv": 4}, {"c_init": -1}, {"llr": np.zeros((2, TB.g))}):
        with pytest.raises(ValueError, match="not allowed"):
            decoder.decode(**{"llr": np.zeros(TB.g), **arguments}, harq=harq, new_data=True)
    assert harq.transmissions == 1


def failures(transmissions, llr_scale, shift_db=0.0, blocks=150):
    """Of blocks sent as (rv, g, SNR, gain) each time. A fixed scale gets no gains."""
    random, bits, failed = np.random.default_rng(8), payload(TB), 0
    decoder = TransportDecoder(TB, llr_scale=llr_scale)
    for _ in range(blocks):
        harq = HarqBuffer(TB)
        for rv, g, snr_db, gain in transmissions:
            llr = received(TB, bits, snr_db + shift_db, random, rv=rv, g=g)
            if decoder.decode(llr * (gain if llr_scale == "auto" else 1), rv, harq, g=g).ok:
                break
        else:
            failed += 1
    return failed


@pytest.mark.parametrize(
    "transmissions",
    [
        pytest.param([(rv, 2520, -3.5, 0.01) for rv in (0, 2, 3, 1)], id="one gain"),
        pytest.param([(0, 2520, -1.3, 50)] * 4, id="Chase"),
        pytest.param([(0, 2520, 2.9, 7), (2, 2520, -4.6, 7)], id="two SNRs"),
        pytest.param([(0, 2520, 4.0, 7), (0, 2520, -3.5, 7)], id="two SNRs, Chase"),
        pytest.param([(0, 2520, -0.4, 1e4), (2, 2520, -0.4, 1e-3)], id="two gains"),
        pytest.param([(0, 2520, 0.0, 1), (0, 2520, 0.0, 0.1), (0, 2520, 0.0, 3)], id="three gains"),
        pytest.param([(0, 2520, 4.4, 1), (1, 400, 4.4, 30)], id="two lengths and gains"),
    ],
)
def test_auto_is_within_0_15_db_of_true_llrs(transmissions):
    true = failures(transmissions, 1.0)
    assert 10 < true < 140, "the case is meant to lie on the waterfall"
    assert failures(transmissions, "auto", 0.15) <= true
