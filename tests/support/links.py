"""Noisy frames and plain restatements of the standard, made without the code under test."""

from functools import cache
from importlib.resources import files

import numpy as np
from gnuradio import nr_ldpc

GENERATORS = {"16": 0x11021, "24A": 0x1864CFB, "24B": 0x1800063}
FIELDS = ("bits", "ok", "iterations", "work", "attempts", "soft", "trace", "extrinsic")


def each_target():
    try:
        for target in nr_ldpc.vector_targets():
            nr_ldpc.set_vector_target(target)
            yield target
    finally:
        nr_ldpc.set_vector_target("auto")


def end_in_crc(bits, crc):
    generator = GENERATORS[crc]
    length = generator.bit_length() - 1
    powers = [generator ^ 1 << length]
    for _ in range(bits.shape[1] - length - 1):
        powers.append(min(powers[-1] << 1, powers[-1] << 1 ^ generator))
    parity = np.bitwise_xor.reduce(bits[:, :-length] * np.array(powers[::-1]), axis=1)
    bits[:, -length:] = parity[:, None] >> np.arange(length)[::-1] & 1


def noisy_frames(code, ebn0_db, frames, seed=0, crc=None):
    """Random messages, and their true LLRs after BPSK and AWGN."""
    random = np.random.default_rng(seed)
    bits = random.integers(0, 2, (frames, code.k), np.uint8)
    if crc:
        end_in_crc(bits, crc)
    sigma = np.float32((2 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5)
    received = sigma * random.standard_normal((frames, code.n), np.float32)
    received += 2 * nr_ldpc.Encoder(code).encode(bits).view(np.int8) - 1
    return bits, received * np.float32(2 / sigma**2)


def wrong_frames(code, bits, llr, **options):
    return (nr_ldpc.Decoder(code, **options).decode(llr).bits != bits).any(axis=1)


def assert_no_worse(wrong, other_wrong):
    """McNemar's test on the frames where two decoders differ, at three standard deviations."""
    only_first, only_other = (wrong & ~other_wrong).sum(), (other_wrong & ~wrong).sum()
    assert only_first - only_other <= 3 * np.sqrt(only_first + only_other)


def assert_same_results(first, second, fields=FIELDS):
    for field in fields:
        np.testing.assert_array_equal(getattr(first, field), getattr(second, field), field)


@cache
def base_graph_table(base_graph):
    path = files("gnuradio.nr_ldpc") / "tables" / f"bg{base_graph}.csv"
    return np.loadtxt(path, int, delimiter=",", skiprows=1)


def degrees(code):
    return np.bincount(base_graph_table(code.base_graph)[:, 0])
