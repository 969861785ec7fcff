"""Do Dyn-PEBP and `tuned` keep their gain over layers in order, in min-sum of few bits?

    ./run python examples/min_sum_study.py

It keeps its counts in the folder min_sum_study, and resumes from them.
"""

from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import nr_ldpc
from matplotlib.figure import Figure
from own_channel.tdl import tdl_a

CODE = nr_ldpc.Code(k=2112, n=6144, base_graph=1, qm=2)
FOLDER = Path("min_sum_study")
SCHEDULES = ["lbp", "dyn-pebp", "tuned"]
# The scale and each step are those with which `lbp` lost the fewest frames, on another seed.
SCALE = 11 / 16
STEPS = {6: 0.1875, 5: 0.25, 4: 0.5}


def in_bits(bits: int) -> nr_ldpc.MinSum:
    words = {"llr_bits": bits, "message_bits": bits, "posterior_bits": bits + 2}
    return nr_ldpc.MinSum(SCALE, step=STEPS[bits], **words)


def scaled_by_degree(inputs: np.ndarray, messages: np.ndarray) -> None:
    """Min-sum overstates more in a large check, so this rule scales those down further."""
    scale = 0.8 if len(inputs) < 6 else 0.65
    sign, smallest, second = 1.0, np.inf, np.inf
    for value in inputs:
        sign *= -1 if value < 0 else 1
        smallest, second = min(smallest, abs(value)), min(second, max(smallest, abs(value)))
    for edge, value in enumerate(inputs):
        size = scale * (second if abs(value) == smallest else smallest)
        messages[edge] = -sign * size if value < 0 else sign * size


def measure(name: str, arithmetic: Any, **link: Any) -> nr_ldpc.SweepResults:
    results = nr_ldpc.sweep(
        code=CODE,
        modulation="QPSK",
        decoders=SCHEDULES,
        defaults={"iterations": 5, "arithmetic": arithmetic},
        baseline="lbp",
        results=FOLDER / f"{name}.json",
        **{"ebn0_db": {"from": 1, "to": 4, "step": 0.125}, "errors": 100} | link,
        frames=15_000,
        min_bler=0.007,
    )
    baseline, *others = results.as_dict()["curves"]
    print(f"{name}: lbp needs {baseline['at_target']['snr_db']:.2f} dB", end="")
    for curve in others:
        gain = curve["against_baseline"]
        ends = [f"{end:.2f}" if end else "?" for end in (gain["gain_db_low"], gain["gain_db_high"])]
        print(f"; {curve['label']} gains {gain['gain_db']:.2f} ({' to '.join(ends)})", end="")
    print(flush=True)
    return results


def main() -> None:
    measure("sum-product", "exact")
    measure("floats", nr_ldpc.MinSum(SCALE))
    by_bits = {bits: measure(f"{bits} bits", in_bits(bits)) for bits in STEPS}
    measure("scaled by degree", scaled_by_degree)
    measure("5 bits on TDL-A", in_bits(5), channel=tdl_a, ebn0_db=np.arange(4, 12, 0.5), errors=400)

    last_point = by_bits[4]["tuned"]["snr_db"][-1]
    lost = by_bits[4].lost_frames("tuned", last_point)
    again = nr_ldpc.Decoder(CODE, "tuned", 5, arithmetic=nr_ldpc.MinSum(SCALE)).decode(lost.llr)
    saved = (again.bits == lost.bits).all(axis=1).sum()
    print(
        f"Floats decode {saved} of the {len(lost.llr)} frames that 4 bits lost at {last_point} dB"
    )

    figure = Figure(figsize=(11, 3.6), layout="constrained")
    for axes, bits in zip(figure.subplots(1, 3, sharex=True, sharey=True), STEPS, strict=True):
        by_bits[bits].plot(axes).set(title=f"{bits} bits")
        axes.grid(color="0.85")
    figure.savefig(FOLDER / "min_sum.png", dpi=90)


if __name__ == "__main__":
    main()
