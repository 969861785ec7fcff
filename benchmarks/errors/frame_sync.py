"""What frame_sync_ff loses beside perfect sync, and the wrong frames that slips let through."""

import time
from typing import Any

import numpy as np
from flowgraphs import run_chain
from gnuradio import nr_ldpc
from numpy.typing import NDArray

# The code, its marker, and an Eb/N0 on its waterfall.
CASES = (
    ("ccsds-ar4ja-1024-1/2", "ccsds", 1.4),
    ("ccsds-ar4ja-16384-1/2", "ccsds", 0.8),
    ("ccsds-c2", "ccsds", 3.6),
    ("ccsds-tc-128-1/2", "ccsds", 3.0),
    ("802.11n-648-1/2", "0xEB90", 1.7),
)
SYMBOLS = 3_000_000


def right_and_wrong(code: Any, llr: NDArray[Any], bits: NDArray[Any]) -> tuple[int, int]:
    result = nr_ldpc.Decoder(code, "adaptive", llr_scale="auto").decode(llr.reshape(-1, code.n))
    sent = {message.tobytes() for message in bits}
    right = sum(message.tobytes() in sent for message in result.bits[result.ok])
    return right, int(result.ok.sum()) - right


def with_slips(rows: NDArray[Any], random: np.random.Generator) -> NDArray[Any]:
    """Every fourth frame gains or loses up to three symbols, in its first or last hundred."""
    slipped = list(rows)
    for frame in range(1, len(rows) - 1, 4):
        at, slip = random.integers(-100, 160) % rows.shape[1], random.choice([-3, -1, 1, 2])
        kept = rows[frame][:at], random.normal(size=max(slip, 0)), rows[frame][at - min(slip, 0) :]
        slipped[frame] = np.concatenate(kept)
    return np.concatenate(slipped)


def main() -> None:
    print("code, frames; lost by perfect sync, by ours; slips, wrong frames; Msymbols/s on noise")
    for name, marker, ebn0_db in CASES:
        code, random = nr_ldpc.load_code(name), np.random.default_rng(0)
        marking: dict[str, Any] = {"marker": marker, "randomiser": "none"}
        bits = random.integers(0, 2, (SYMBOLS // code.n, code.k), np.uint8)
        sent = run_chain(bits, nr_ldpc.encoder_bb(code), nr_ldpc.frame_marker_bb(code, **marking))[
            0
        ]
        sigma = (2 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5
        rows = random.normal(2.0 * sent - 1, sigma).reshape(len(bits), -1)
        perfect, undetected = right_and_wrong(code, rows[:, -code.n :], bits)
        (ours, _), (_, wrong) = (
            right_and_wrong(code, run_chain(x, nr_ldpc.frame_sync_ff(code, **marking))[0], bits)
            for x in (rows, with_slips(rows, random))
        )
        noise, started = random.normal(size=SYMBOLS), time.perf_counter()
        run_chain(noise, nr_ldpc.frame_sync_ff(code, **marking))
        speed = SYMBOLS / (time.perf_counter() - started) / 1e6
        print(
            f"{name:22}{len(bits):6}{len(bits) - perfect:6}{len(bits) - ours:6}"
            f"{len(bits) // 4:6}{wrong:4} ({undetected} without slips){speed:6.1f}"
        )


if __name__ == "__main__":
    main()
