"""What the recommended decoder loses against exact arithmetic with true LLRs, on unlike codes.

Both decode the same noise, at the default limit of iterations. The loss is in Eb/N0 at BLER 1e-2.
Give parts of names to choose codes, or the paths of more matrices.
"""

import argparse
import os
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import gr
from gnuradio.nr_ldpc import Decoder, Encoder, MatrixCode, load_code
from matrices import coupled_checks, projective_plane, random_checks, regular_checks
from numpy.typing import NDArray
from scipy import linalg, sparse

STEP_DB = 0.025
RECOMMENDED: dict[str, Any] = {"schedule": "adaptive", "arithmetic": "auto", "llr_scale": "auto"}
NAMED = """802.11n-648-1/2 802.11n-648-5/6 802.11n-1944-2/3 ccsds-ar4ja-1024-1/2
ccsds-ar4ja-4096-4/5 ccsds-c2 ccsds-tc-128-1/2 ccsds-tc-512-1/2 dvb-s2-16200-1/4 dvb-s2-16200-1/2
dvb-s2-16200-8/9 dvb-s2-64800-1/4 dvb-s2x-14976-1/5 dvb-s2x-16200-11/45""".split()  # noqa: SIM905
STOCK = """n_0100_k_0023_gap_10 n_0100_k_0027_gap_04 n_0100_k_0042_gap_02 n_0300_k_0152_gap_03
n_0512_k_0130_gap_21 n_1800_k_0902_gap_28 271.127.3.112""".split()  # noqa: SIM905


def hamming(order: int) -> NDArray[Any]:
    return np.arange(1, 2**order) >> np.arange(order)[:, None] & 1


def product_of_parities(side: int) -> Any:
    ones, identity = np.ones((1, side)), sparse.identity(side)
    return sparse.vstack([sparse.kron(ones, identity), sparse.kron(identity, ones)])


def repeat_accumulate(k: int, repeats: int) -> Any:
    checks = k * repeats
    chain = sparse.identity(checks) + sparse.eye(checks, k=-1)
    order = np.random.default_rng(0).permutation(checks)
    return sparse.hstack(
        [sparse.csr_matrix((np.ones(checks), (order, np.arange(checks) % k))), chain]
    )


def zoo() -> Iterator[tuple[str, Callable[[], MatrixCode]]]:
    for name in NAMED:
        yield name, partial(load_code, name)
    for name in STOCK:
        folder = Path(gr.prefix(), "share/gnuradio/fec/ldpc")
        yield name, partial(load_code, next(folder.glob(name + "*")))
    for weight, degree, n in (
        (2, 4, 1000),
        (3, 4, 2000),
        (3, 30, 3000),
        (6, 12, 1200),
        (10, 40, 2000),
    ):
        checks = partial(regular_checks, n * weight // degree, n, weight)
        yield f"regular ({weight}, {degree})", lambda checks=checks: MatrixCode(checks())  # type: ignore[misc]
    yield "regular (9, 10)", lambda: MatrixCode(regular_checks(900, 1000, 9))
    yield "random rows", lambda: MatrixCode(random_checks(500, 1000, 4))
    yield "coupled (3, 6)", lambda: MatrixCode(coupled_checks(12, 100))
    for order in 3, 4, 5:
        yield f"projective plane {2**order}", partial(projective_plane, order)
    yield "array code", lambda: MatrixCode.from_shifts(np.outer(range(5), range(37)) % 37, 37)
    yield "Hamming (63, 57)", lambda: MatrixCode(hamming(6))
    golay = linalg.circulant([1, 1, 1, 1, 1, 0, 0, 1, 0, 0, 1, 0, 1] + [0] * 10)
    yield "Golay (23, 12)", lambda: MatrixCode(golay)
    yield "product of parities", lambda: MatrixCode(product_of_parities(16))
    yield "repeat-accumulate 1/5", lambda: MatrixCode(repeat_accumulate(400, 4))
    generator_part = regular_checks(500, 500, 7)
    yield "LDGM", lambda: MatrixCode(sparse.hstack([generator_part, sparse.identity(500)]))
    yield "802.11n, shortened", partial(load_code, "802.11n-1944-1/2", shortened=range(200, 972))
    yield "802.11n, punctured", partial(load_code, "802.11n-1296-1/2", range(700, 1296, 2))


class Frames:
    """The same messages and noise at every SNR."""

    def __init__(self, code: MatrixCode, llrs: int) -> None:
        random, count = np.random.default_rng(0), min(max(llrs // code.n, 300), 20_000)
        self.code, self.bits = code, random.integers(0, 2, (count, code.k), np.uint8)
        self.sent = 2 * Encoder(code).encode(self.bits).view(np.int8) - 1
        self.noise = random.standard_normal(self.sent.shape, np.float32)

    def lost(self, decoder: Decoder, ebn0_db: float, among: Any = slice(None)) -> NDArray[Any]:
        sigma = np.float32((2 * self.code.rate * 10 ** (ebn0_db / 10)) ** -0.5)
        llr = (self.noise[among] * sigma + self.sent[among]) * np.float32(2 / sigma**2)
        wrong = (decoder.decode(llr).bits != self.bits[among]).any(axis=1)
        return np.arange(len(self.bits))[among][wrong]

    def threshold(self, decoder: Decoder) -> tuple[float, int]:
        """An Eb/N0 for about BLER 1e-2, and the frames that are lost there."""
        low, high, few = -2.0, 14.0, slice(len(self.bits) // 25)
        while high - low > 0.05:
            middle = (low + high) / 2
            is_low = len(self.lost(decoder, middle, few)) > 0.1 * few.stop
            low, high = (middle, high) if is_low else (low, middle)
        lost = self.lost(decoder, low)
        # Following only those frames is quick, but misses the few that more signal loses.
        while len(lost) > len(self.bits) / 120:
            lost = self.lost(decoder, low := low + STEP_DB / 2, lost)
        return low, len(self.lost(decoder, low))

    def loss(self, decoder: Decoder, ebn0_db: float, lost: int) -> float:
        """How much more the decoder needs to lose no more frames."""
        steps = 0
        while len(self.lost(decoder, ebn0_db + steps * STEP_DB)) > lost:
            steps += 1 + steps // 8
            if steps > 100:
                break
        return steps * STEP_DB


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codes", nargs="*")
    parser.add_argument("--llrs", type=int, default=8_000_000, help="for each code")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    chosen = [one for one in zoo() if not args.codes or any(part in one[0] for part in args.codes)]
    chosen += [(path, partial(load_code, path)) for path in args.codes if os.path.isfile(path)]
    print(f"{'code':32}{'k':>7}{'n':>7}{'Eb/N0':>7}  loss in dB, at most: recommended, default")
    for name, make in chosen:
        frames = Frames(code := make(), args.llrs)
        threshold, lost = frames.threshold(Decoder(code, "adaptive", arithmetic="exact", threads=2))
        decoders = Decoder(code, threads=2, **RECOMMENDED), Decoder(code, threads=2)
        losses = "".join(f"{frames.loss(one, threshold, lost):8.3f}" for one in decoders)
        print(f"{name[-32:]:32}{code.k:7}{code.n:7}{threshold:7.2f}{losses}", flush=True)


if __name__ == "__main__":
    main()
