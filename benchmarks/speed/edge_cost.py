"""The cycles that one more pass takes for each edge and each 64 checks, on (8448, 25344)."""

import argparse
import statistics
import time

import numpy as np
from gnuradio import nr_ldpc

EDGES, LIFTING_SIZE, FRAMES = 316, 384, 4
FEW, MANY = 2, 12


def seconds(decoder: nr_ldpc.Decoder, llr: np.ndarray) -> float:
    started = time.perf_counter()
    decoder.decode(llr)
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ghz", type=float, required=True, help="the core's clock under load")
    cycles = parser.parse_args().ghz * 1e9 / (FRAMES * (MANY - FEW) * EDGES * LIFTING_SIZE / 64)
    code = nr_ldpc.Code(8448, 25344)
    llr = np.random.default_rng(0).normal(-2, 2, (FRAMES, code.n)).astype(np.float32)
    kinds = ("low-degree", "min-sum"), ("low-degree", "fast"), ("dyn-pebp", "fast")
    decoders = {
        (schedule, arithmetic, limit): nr_ldpc.Decoder(
            code, schedule, limit, arithmetic=arithmetic, early_stop=False
        )
        for schedule, arithmetic in kinds
        for limit in (FEW, MANY)
    }
    rounds = [{key: seconds(one, llr) for key, one in decoders.items()} for _ in range(3000)]
    for kind in kinds:
        few, many = ([times[(*kind, limit)] for times in rounds] for limit in (FEW, MANY))
        best = (min(many) - min(few)) * cycles
        median = (statistics.median(many) - statistics.median(few)) * cycles
        print(*kind, f"best {best:.1f}, median {median:.1f}")


if __name__ == "__main__":
    main()
