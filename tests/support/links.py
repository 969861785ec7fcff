"""Noisy frames and plain restatements of the standard, made without the code under test."""

from functools import cache
from importlib.resources import files

import numpy as np
from gnuradio import nr_ldpc
from scipy import stats

GENERATORS = {"16": 0x11021, "24A": 0x1864CFB, "24B": 0x1800063}
LEAST_PAIRED_FRAMES = 400
PLAIN_FIELDS = ("bits", "ok", "iterations", "work", "attempts")
"""What a call without options gives, as the blocks make it."""
FIELDS = (*PLAIN_FIELDS, "soft", "trace", "extrinsic")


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
    """For two decoders on the same frames. The sample must show both of these:

    - The first does not lose more frames by more than chance: McNemar's exact test, at 0.5%.
    - Its excess is within the margin, by two standard deviations. The margin is a quarter of what
      the other loses, or 1% of the frames if that is more.
    """
    if len(wrong) < LEAST_PAIRED_FRAMES:
        raise ValueError(f"{len(wrong)} frames are too few to show a margin of 1%")
    only_first, only_other = (wrong & ~other_wrong).sum(), (other_wrong & ~wrong).sum()
    counts = f"{only_first} lost by the first alone, {only_other} by the other, of {len(wrong)}"
    assert stats.binom.sf(only_first - 1, only_first + only_other, 0.5) > 0.005, counts
    # The score bound of a Poisson count, which stays above 0 when no frame differs.
    most_excess = only_first - only_other + 2 + 2 * np.sqrt(only_first + only_other + 1)
    assert most_excess <= max(other_wrong.sum() / 4, len(wrong) / 100), counts


def assert_same_results(first, second, fields=FIELDS):
    for field in fields:
        np.testing.assert_array_equal(getattr(first, field), getattr(second, field), field)


@cache
def base_graph_table(base_graph):
    path = files("gnuradio.nr_ldpc") / "tables" / f"bg{base_graph}.csv"
    return np.loadtxt(path, int, delimiter=",", skiprows=1)


def degrees(code):
    return np.bincount(base_graph_table(code.base_graph)[:, 0])
