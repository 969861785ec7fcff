import csv
from importlib.resources import files

import numpy as np
import pytest
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc._tuning.tuned import design, keys
from links import assert_no_worse, degrees, noisy_frames, wrong_frames


@pytest.mark.sanitize
@pytest.mark.parametrize("base_graph", [1, 2])
def test_every_rate_and_limit_decodes_within_its_budget(base_graph):
    random = np.random.default_rng(0)
    for n in range(450, 2600, 17):
        code = nr_ldpc.Code(random.integers(180, 400), n, base_graph)
        bits, llr = noisy_frames(code, 15, 1)
        iterations = random.choice([1, 2, 3, 4, 5, 7, 10, 25])
        decoder = nr_ldpc.Decoder(code, "tuned", iterations, early_stop=False)
        result = decoder.decode(llr[0], trace=True)
        budget = iterations * degrees(code)[code.layers].sum()
        assert budget - 19 < degrees(code)[result.trace].sum() <= budget
        assert set(result.trace) <= set(code.layers)
        assert result.ok and (result.bits == bits).all()


@pytest.mark.parametrize(
    ("shape", "ebn0_db", "frames"),
    [
        ((2112, 6144, 1), 1.3, 1500),
        ((8000, 16000, 1), 1.8, 600),
        ((528, 1320, 1), 1.7, 4000),
        ((572, 1482, 1), 1.7, 4000),
        ((3840, 19200, 2), 1.2, 600),
        ((1000, 3000, 2), 1.7, 2000),
    ],
)
def test_tuned_halves_the_errors_of_dyn_pebp(shape, ebn0_db, frames):
    code = nr_ldpc.Code(*shape)
    bits, llr = noisy_frames(code, ebn0_db, frames)
    dynamic = wrong_frames(code, bits, llr, iterations=5)
    assert 0.01 < dynamic.mean() < 0.15
    assert wrong_frames(code, bits, llr, schedule="tuned", iterations=5).sum() <= dynamic.sum() / 2


@pytest.mark.parametrize(("iterations", "ebn0_db"), [(1, 5), (2, 3.5), (7, 1.8), (20, 1.4)])
def test_tuned_is_no_worse_than_low_degree_at_other_limits(iterations, ebn0_db):
    code = nr_ldpc.Code(600, 1250, 1)
    frames = noisy_frames(code, ebn0_db, 2000)
    plain = wrong_frames(code, *frames, schedule="low-degree", iterations=iterations)
    assert plain.sum() > 20
    assert_no_worse(wrong_frames(code, *frames, schedule="tuned", iterations=iterations), plain)


@pytest.mark.parametrize(
    ("shape", "iterations", "ebn0_db", "share"),
    [
        ((3840, 19200, 2), 9, 0.35, 0.2),
        ((3840, 19200, 2), 20, -0.15, 0.6),
        ((4224, 4800, 1), 6, 3.85, 0.8),
    ],
)
def test_a_limit_without_a_design_of_its_own_keeps_a_gain(shape, iterations, ebn0_db, share):
    code = nr_ldpc.Code(*shape)
    frames = noisy_frames(code, ebn0_db, 600)
    plain, tuned = (
        wrong_frames(code, *frames, schedule=name, iterations=iterations).sum()
        for name in ("low-degree", "tuned")
    )
    assert plain > 20 and tuned < share * plain


@pytest.mark.parametrize("arithmetic", ["fast", "exact"])
def test_early_stop_works(arithmetic):
    code = nr_ldpc.Code(2112, 6144, 1)
    bits, llr = noisy_frames(code, 2.5, 50)
    result = nr_ldpc.Decoder(code, "tuned", 20, arithmetic=arithmetic).decode(llr)
    assert result.ok.all() and (result.bits == bits).all()
    assert result.work.max() < 7


@pytest.mark.parametrize(("shape", "ebn0_db"), [((2112, 6144, 1), 1.5), ((1000, 3000, 2), 2)])
def test_quick_stops_sooner_than_low_degree(shape, ebn0_db):
    code = nr_ldpc.Code(*shape)
    bits, llr = noisy_frames(code, ebn0_db, 200)
    quick, plain = (nr_ldpc.Decoder(code, name, 20).decode(llr) for name in ("quick", "low-degree"))
    assert (quick.bits == bits).all() and quick.work.mean() < 0.85 * plain.work.mean()


def test_the_tool_regenerates_the_table():
    with open(files("gnuradio.nr_ldpc") / "tables" / "tuned.csv") as file:
        table = {tuple(map(int, line[:4])): line[4] for line in list(csv.reader(file))[1:]}
    assert list(table) == list(keys())
    for key in (1, 22, 6, 2), (2, 8, 5, 3):
        assert design(*key, seed=1) == table[key]
