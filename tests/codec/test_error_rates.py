import csv

import numpy as np
import pytest
from gnuradio import nr_ldpc
from known_answers import VECTORS
from links import assert_no_worse, noisy_frames, wrong_frames

SHORT, LONG = nr_ldpc.Code(528, 1320, 1), nr_ldpc.Code(2112, 6144, 1)


def assert_same_rate(wrong, rate, frames):
    """Within 3.5 standard deviations of a rate that was itself measured, on so many frames."""
    variance = rate * (1 - rate) * (1 / len(wrong) + 1 / frames)
    assert abs(wrong.mean() - rate) <= 3.5 * np.sqrt(variance)


def test_the_schedules_rank_as_in_the_paper():
    """On its (2112, 6144) at 5 iterations: layers in order, then LPHD, then the dynamic ones.

    Those of the last group differ too little for a quick test. test_schedules checks their choices.
    """
    frames = noisy_frames(LONG, 1.2, 500)

    def lost(schedule):
        return wrong_frames(
            LONG, *frames, schedule=schedule, arithmetic="exact", iterations=5
        ).sum()

    lphd = lost("lphd")
    assert lost("lbp") > 1.5 * lphd
    for schedule in "channel", "low-degree", "dyn-ebp", "dyn-pebp":
        assert 0 < 2 * lost(schedule) < lphd


def test_exact_matches_sionna():
    with open(VECTORS / "sionna_bler.csv") as file:
        points = [point for point in csv.DictReader(file) if 0.005 < float(point["bler"]) < 0.9]
    assert len(points) >= 4
    for point in points:
        wrong = wrong_frames(
            SHORT,
            *noisy_frames(SHORT, float(point["ebn0_db"]), 1000),
            schedule={"layered": "lbp"}.get(point["schedule"], point["schedule"]),
            iterations=int(point["iterations"]),
            arithmetic="exact",
        )
        assert_same_rate(wrong, float(point["bler"]), int(point["blocks"]))


@pytest.mark.parametrize(
    ("shape", "iterations", "ebn0_db"),
    [
        ((400, 2000, 2), 5, 1.55),
        ((400, 2000, 2), 20, 0.7),
        ((528, 1056, 1), 5, 2.15),
        ((528, 1056, 1), 20, 1.75),
        ((1056, 1188, 1), 5, 4.75),
        ((1056, 1188, 1), 20, 4.25),
    ],
)
def test_fast_is_within_a_tenth_of_a_db_of_exact(shape, iterations, ebn0_db):
    code = nr_ldpc.Code(*shape)
    frames = noisy_frames(code, ebn0_db, 2000)
    exact = wrong_frames(code, *frames, iterations=iterations, arithmetic="exact")
    assert 0.003 < exact.mean() < 0.05
    fast = wrong_frames(code, *noisy_frames(code, ebn0_db + 0.1, 2000), iterations=iterations)
    assert_no_worse(fast, exact)


@pytest.mark.parametrize("arithmetic", ["fast", "min-sum", "exact"])
@pytest.mark.parametrize(
    ("shape", "waterfall_db"),
    [((2112, 6144, 1), 1.5), ((1000, 5000, 2), 1.5), ((2112, 2376, 1), 4.6), ((300, 900, 1), 3)],
)
def test_more_iterations_or_more_snr_never_hurt(shape, waterfall_db, arithmetic):
    code = nr_ldpc.Code(*shape)
    for ebn0_db in waterfall_db + np.array([0, 0.5, 1, 2, 4, 8, 20, 60 - waterfall_db]):
        frames = noisy_frames(code, ebn0_db, 1 if arithmetic == "exact" else 12)
        for schedule in "dyn-pebp", "lbp", "tuned":
            options = {"schedule": schedule, "arithmetic": arithmetic, "early_stop": False}
            assert not wrong_frames(code, *frames, iterations=50, **options).any()


@pytest.mark.parametrize(("arithmetic", "allowed"), [("fast", 2), ("min-sum", 5)])
@pytest.mark.parametrize(("shape", "ebn0_db"), [((1000, 3000, 2), 2), ((1000, 1500, 2), 3.3)])
def test_clipped_messages_leave_no_early_floor(shape, ebn0_db, arithmetic, allowed):
    """Messages limited to 32 steps fail on about 15 of these frames."""
    code = nr_ldpc.Code(*shape)
    options = {"schedule": "low-degree", "iterations": 20, "arithmetic": arithmetic}
    assert wrong_frames(code, *noisy_frames(code, ebn0_db, 15000), **options).sum() <= allowed


@pytest.mark.parametrize("arithmetic", ["fast", "min-sum"])
def test_short_frames_survive_long_saturation(arithmetic):
    """A leak at saturation shows first on the shortest codes."""
    code = nr_ldpc.Code(44, 132, 1)
    options = {"schedule": "low-degree", "iterations": 50, "arithmetic": arithmetic}
    assert not wrong_frames(code, *noisy_frames(code, 8, 5000), early_stop=False, **options).any()


@pytest.mark.parametrize("arithmetic", ["fast", "min-sum"])
def test_stopping_on_the_core_rows_costs_no_errors_and_tells_the_truth(arithmetic):
    bits, llr = noisy_frames(SHORT, 1.6, 4000)
    result = nr_ldpc.Decoder(SHORT, arithmetic=arithmetic).decode(llr)
    wrong = (result.bits != bits).any(axis=1)
    assert_no_worse(wrong, wrong_frames(SHORT, bits, llr, arithmetic=arithmetic, early_stop=False))
    assert wrong.sum() > 10 and not (wrong & result.ok).any()
    assert result.ok[~wrong].mean() > 0.99 and result.work.mean() < 5


@pytest.mark.parametrize("factor", [1e-20, 0.03, 1, 1e20])
def test_auto_scale_is_as_good_as_true_llrs(factor):
    bits, llr = noisy_frames(SHORT, 1.6, 3000)
    found = wrong_frames(SHORT, bits, llr * factor, llr_scale="auto", iterations=5)
    assert_no_worse(found, wrong_frames(SHORT, bits, llr, iterations=5))


@pytest.mark.parametrize("arithmetic", ["fast", "exact"])
def test_repeats_add_up(arithmetic):
    once, often = nr_ldpc.Code(100, 820, 2), nr_ldpc.Code(100, 820 * 200, 2)
    bits, llr = noisy_frames(often, 2, 20)
    sums = llr.reshape(20, 200, 820).sum(axis=1)
    result = nr_ldpc.Decoder(often, "lbp", arithmetic=arithmetic).decode(llr, soft=True)
    expected = nr_ldpc.Decoder(once, "lbp", arithmetic=arithmetic).decode(sums, soft=True)
    np.testing.assert_array_equal(result.soft, expected.soft)
    assert (result.bits == bits).all(axis=1).mean() > 0.7
