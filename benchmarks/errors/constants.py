"""What happens when each tuned number of lib/policy is lower or higher, for the comments there.

    ./run benchmark errors/constants.py [NAME ...]

It builds a copy of the core in which those numbers are variables, and decodes the same frames with
each value in turn. A line gives the frames that were lost, those that were wrong but `ok`, and the
speed as a multiple of that with today's value.
"""

import ctypes
import os
import re
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc._arrays.channel import Channel

ROOT = Path(__file__).parents[2]
COPY = ROOT / "build/constants"
LIBRARIES = COPY / "cmake-build/lib"
SECONDS_FOR_TIMING = 1.0
ADAPTIVE = {"schedule": "adaptive", "arithmetic": "auto", "iterations": 20}
AT_5, AT_10 = (ADAPTIVE | {"iterations": limit} for limit in (5, 10))
DYNAMIC = ADAPTIVE | {"schedule": "dyn-pebp"}
WITH_CRC = ADAPTIVE | {"crc": "24B"}
IN_ORDER = {"schedule": "lbp"}
SEARCHING = {"iterations": 20, "osd": 8}


class Trial(NamedTuple):
    code: Any
    """A name, or k, n and the base graph."""
    ebn0_db: float
    frames: int
    options: dict[str, Any] = {}  # noqa: RUF012
    distort: Callable[[Any], Any] = np.asarray
    call_frames: int = 1 << 20
    modulation: str = "BPSK"


def scaled(factor: float, first: int = 0, end: int | None = None) -> Callable[[Any], Any]:
    def distort(llr: Any) -> Any:
        llr[:, first:end] *= factor
        return llr

    return distort


LONG, MIDDLE, SHORT, TINY = (8448, 25344, 1), (2112, 6144, 1), (256, 512, 2), (64, 192, 2)
LOW_RATE, HIGH_RATE, WIFI = (128, 640, 2), (8448, 9600, 1), "802.11n-1944-1/2"
AUTO = {"llr_scale": "auto"}
# Each number, other values for it, and frames on which it acts.
# fmt: off
TRIALS: list[tuple[str, tuple[float, ...], Trial]] = [
    ("stop_tests", (2, 18), Trial(MIDDLE, 1.5, 500)),
    ("costly_stop_tests", (1, 6), Trial(WIFI, 2.5, 2000, IN_ORDER)),
    ("costly_adaptive_tests", (2, 6), Trial(WIFI, 2.5, 2000, ADAPTIVE)),
    ("most_z_for_sparse_tests", (32,), Trial(WIFI, 2.5, 2000, ADAPTIVE)),
    ("most_z_for_sparse_tests", (384,), Trial("dvb-s2-16200-3/4", 3.2, 200, ADAPTIVE)),
    ("sparse_sequence_tests", (2, 6), Trial(MIDDLE, 1.5, 2000, WITH_CRC)),
    ("least_test_spacing", (5, 60), Trial(SHORT, 4, 4000)),
    ("first_test_quarters", (1, 4), Trial(MIDDLE, 1.5, 2000, WITH_CRC)),
    ("early_first_test_quarters", (1, 4), Trial(HIGH_RATE, 7.5, 500, WITH_CRC)),
    ("least_z_without_light_words", (2,), Trial((64, 192, 2), 4, 200_000, ADAPTIVE)),
    ("least_z_without_light_words", (64,), Trial((400, 1200, 2), 2.5, 50_000, ADAPTIVE)),
    ("light_word_margin", (1, 12), Trial(TINY, 4, 200_000, ADAPTIVE)),
    ("roomy_limit", (3,), Trial(SHORT, 3, 40_000, AT_5)),
    ("roomy_limit", (20,), Trial(SHORT, 3, 40_000, AT_10)),
    ("sequence_for_unknown_load", (8, 80),
     Trial(MIDDLE, 7, 1000, ADAPTIVE | AUTO, modulation="64QAM")),
    ("least_k_for_steady_load", (500,), Trial((1000, 1500, 2), 3, 10_000, AT_5)),
    ("least_k_for_steady_load", (9000,), Trial((3000, 4500, 1), 2.9, 4000, AT_5)),
    ("few_layers", (8,), Trial(SHORT, 3, 40_000, AT_5)),
    ("few_layers", (32,), Trial(TINY, 3.5, 40_000, AT_5)),
    ("few_layers_with_crc", (2,), Trial(HIGH_RATE, 4.5, 500, WITH_CRC)),
    ("few_layers_with_crc", (24,), Trial((8448, 12672, 1), 3, 500, WITH_CRC)),
    ("long_sequence", (8, 128), Trial((4000, 10400, 1), 2, 1000, WITH_CRC)),
    ("long_weight_per_octave", (12, 48), Trial((1000, 3000, 2), 2.5, 4000, WITH_CRC)),
    ("long_weight_at_one_bit", (-160, 48), Trial((1000, 3000, 2), 2.5, 4000, WITH_CRC)),
    ("long_weight_on_few_layers", (64, 256), Trial(HIGH_RATE, 4.5, 500, WITH_CRC)),
    ("longest_ending", (0, 6), Trial(MIDDLE, 0.7, 4000, AT_10)),
    ("most_iterations_for_one_sequence", (2,), Trial(SHORT, 2, 20_000, AT_5)),
    ("most_iterations_for_one_sequence", (20,), Trial(MIDDLE, 0.4, 2000, ADAPTIVE)),
    ("uneven_equivocation", (255,), Trial(MIDDLE, 3, 2000, AT_5, scaled(0.05, 0, 1000))),
    ("uneven_equivocation", (0,), Trial((528, 1320, 1), 2.5, 4000, ADAPTIVE)),
    ("uneven_by_chance", (0, 4096), Trial((40, 80, 2), 5, 40_000, ADAPTIVE)),
    ("min_sum_window", (8, 45), Trial((528, 1320, 1), 2, 50_000, WITH_CRC)),
    ("long_min_sum_window", (32,), Trial(LONG, 1.5, 200, WITH_CRC)),
    ("min_sum_grace", (0, 32), Trial(SHORT, 4, 20_000, WITH_CRC)),
    ("limit_per_min_sum_window", (1,), Trial(MIDDLE, 1.3, 8000, WITH_CRC | {"iterations": 5})),
    ("limit_per_min_sum_window", (14,), Trial(MIDDLE, 1.5, 2000, WITH_CRC)),
    ("longest_min_sum_sequence", (8, 56), Trial(MIDDLE, 3, 1000, ADAPTIVE)),
    ("longest_min_sum_sequence", (8, 56), Trial(LONG, 1.5, 100, DYNAMIC)),
    ("longest_spare_min_sum_sequence", (27, 160), Trial(MIDDLE, 1.2, 2000, WITH_CRC)),
    ("longest_scaled_min_sum_sequence", (8, 40), Trial(LONG, 3, 100, DYNAMIC | AUTO)),
    ("min_sum_spare", (0, 4), Trial(LONG, 1.5, 200, WITH_CRC)),
    ("short_min_sum_spare", (0, 8), Trial((528, 1320, 1), 2.5, 8000, WITH_CRC)),
    ("plain_min_sum_load_percent", (60,), Trial(WIFI, 2.5, 2000, ADAPTIVE)),
    ("plain_min_sum_load_percent", (120,), Trial(WIFI, 1.5, 4000, ADAPTIVE)),
    ("plain_min_sum_percent", (10, 100), Trial(WIFI, 2, 8000, AT_10)),
    ("most_plain_min_sum_passes", (3, 20), Trial(WIFI, 2, 4000, ADAPTIVE | {"iterations": 50})),
    ("overstated_scale", (1.1, 3), Trial(MIDDLE, 0.8, 1000, ADAPTIVE, scaled(2))),
    ("weak_group_scale", (1.2, 50), Trial((120, 360, 2), 6, 4000, AUTO, scaled(0.02, 0, 270))),
    ("longest_retry", (1, 6), Trial((128, 256, 2), 2, 10_000, {"retries": 64})),
    ("confirmation_limits", (1, 4), Trial(LOW_RATE, 0.5, 4000, {"crc": "16", "iterations": 30})),
    ("least_confirmation", (2, 100), Trial(LOW_RATE, 3, 10_000, {"crc": "16", "iterations": 1})),
    ("clear_lead", (1, 30), Trial((64, 128, 2), 2.5, 10_000, SEARCHING)),
    ("erasure_spacing", (7, 37), Trial((128, 256, 2), 1.5, 1500, SEARCHING | {"osd": 24})),
    ("least_judging_percent", (0, 40), Trial((128, 512, 2), 1, 2000, SEARCHING)),
    ("most_judged_percent", (25, 45), Trial((128, 256, 2), 1.5, 2000, SEARCHING)),
    ("matched_pivots", (40, 128), Trial((128, 256, 2), 1.5, 2000, SEARCHING)),
    ("matched_judges", (6, 14), Trial((128, 256, 2), 1.5, 2000, SEARCHING)),
    ("most_z_for_batches", (32,), Trial((1000, 3000, 1), 3, 2000, WITH_CRC)),
    ("most_z_for_batches", (64,), Trial(MIDDLE, 1.5, 1000, WITH_CRC)),
    ("most_z_for_batches", (384,), Trial((4000, 8000, 1), 2.5, 1000, WITH_CRC)),
    ("percent_between_layers", (0, 200), Trial(MIDDLE, 3, 1000, IN_ORDER, call_frames=20)),
    ("batch_cost_percent", (60, 260), Trial(SHORT, 4, 2000, WITH_CRC, call_frames=64)),
    ("listed_frames_worth_a_batch", (1, 8), Trial("listed", 3.5, 500, ADAPTIVE, call_frames=4)),
    ("listed_frames_worth_a_batch", (1, 8), Trial("listed", 3.5, 500, ADAPTIVE, call_frames=1)),
    ("straggler_pass_percent", (0, 150), Trial(SHORT, 3, 20_000, WITH_CRC)),
    ("straggler_work_percent", (0, 60), Trial((528, 1320, 1), 1.6, 4000, WITH_CRC)),
    ("most_z_for_three_in_turn", (0,), Trial(TINY, 5, 4000)),
    ("most_z_for_three_in_turn", (128,), Trial(MIDDLE, 1.5, 300)),
    ("most_z_for_two_in_turn", (0,), Trial((1000, 3000, 1), 3, 500)),
    ("most_z_for_two_in_turn", (384,), Trial(LONG, 1.5, 100)),
    ("llrs_at_once", (200, 100_000), Trial(SHORT, 4, 20_000, WITH_CRC)),
    ("waiting_plans", (0, 16), Trial(TINY, 2, 4000, {"arithmetic": "auto", "iterations": 20})),
    ("frames_to_make_up_for_restart", (0, 4, 100), Trial((8448, 12672, 1), 6, 128, WITH_CRC)),
    ("frames_to_make_up_for_restart", (0, 4, 100), Trial(LONG, 1.5, 500, WITH_CRC)),
    ("route_kibibytes", (0, 2048), Trial(LONG, 1.5, 200, WITH_CRC)),
    ("waiting_kibibytes", (0, 8192), Trial((1000, 2000, 2), 3, 4000, WITH_CRC)),
]
# fmt: on


def build() -> None:
    for part in "lib", "include", "cmake", "python", "grc", "benchmarks", "tests/native":
        shutil.copytree(ROOT / part, COPY / part, dirs_exist_ok=True)
    shutil.copy2(ROOT / "CMakeLists.txt", COPY)
    variable = r'extern "C" { [[gnu::visibility("default"), gnu::used]] inline \1 \2 = \3; }'
    for header in (COPY / "lib/policy").glob("*.h"):
        names = "|".join(name for name, _, _ in TRIALS)
        pattern = rf"constexpr (int|double) ({names}) = (.*);"
        header.write_text(re.sub(pattern, variable, header.read_text()))
    folder = LIBRARIES.parent
    options = "-GNinja", "-DNR_LDPC_GNURADIO=OFF", f"-DPYTHON_EXECUTABLE={sys.executable}"
    for arguments in (
        ["-S", COPY, "-B", folder, *options],
        ["--build", folder, "-t", "nr_ldpc-core"],
    ):
        subprocess.run(["cmake", *map(str, arguments)], check=True, stdout=sys.stderr)


def code_of(given: Any) -> Any:
    if given != "listed":
        return nr_ldpc.load_code(given) if isinstance(given, str) else nr_ldpc.Code(*given)
    checks = nr_ldpc.load_code("802.11n-648-1/2").parity_check_matrix()
    order = np.random.default_rng(0).permutation(checks.shape[1])
    return nr_ldpc.MatrixCode(checks[:, order], message=np.argsort(order)[:324].tolist())


def measure(name: str, others: tuple[float, ...], trial: Trial) -> None:
    is_real = f"double {name} " in (ROOT / "lib/policy/results.h").read_text()
    kind: Any = ctypes.c_double if is_real else ctypes.c_int
    variable = kind.in_dll(ctypes.CDLL(str(LIBRARIES / "libnr_ldpc-core.so")), name)
    values, code = (variable.value, *others), code_of(trial.code)
    bits, llr = Channel(code, trial.modulation, crc=trial.options.get("crc")).frames(
        trial.ebn0_db, 0, trial.frames
    )
    calls = np.split(trial.distort(llr), range(trial.call_frames, len(llr), trial.call_frames))
    decoders, counts, rounds = [], [], list[Any]()
    for variable.value in values:
        decoders.append(nr_ldpc.Decoder(code_of(trial.code), **trial.options)._quiet())
        results = [decoders[-1].decode(frames) for frames in calls]
        is_wrong = (np.concatenate([result.bits for result in results]) != bits).any(axis=1)
        is_ok = np.concatenate([result.ok for result in results])
        counts.append(f"lost {(is_wrong | ~is_ok).sum()}, wrongly ok {(is_wrong & is_ok).sum()}")
    end = time.perf_counter() + SECONDS_FOR_TIMING
    while not rounds or time.perf_counter() < end:
        seconds = []
        for variable.value, decoder in zip(values, decoders, strict=True):
            started = time.thread_time()
            for frames in calls:
                decoder.decode(frames)
            seconds.append(time.thread_time() - started)
        rounds.append(seconds[0] / np.array(seconds))
    variable.value = values[0]
    print(f"{name}: {trial.frames} frames of {trial.code} at {trial.ebn0_db} dB")
    for value, count, speeds in zip(values, counts, np.transpose(rounds), strict=True):
        print(f"    {value:g}: {count}, speed {statistics.median(speeds):.2f}", flush=True)


def main() -> None:
    if os.environ.get("LD_LIBRARY_PATH") != str(LIBRARIES):
        build()
        environment = os.environ | {"LD_LIBRARY_PATH": str(LIBRARIES)}
        os.execve(sys.executable, [sys.executable, *sys.argv], environment)
    for name, others, trial in TRIALS:
        if name in sys.argv or not sys.argv[1:]:
            measure(name, others, trial)


if __name__ == "__main__":
    main()
