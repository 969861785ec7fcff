"""schedule="adaptive" with arithmetic="auto", against the decoders that it is to replace."""

import csv
from importlib.resources import files

import numpy as np
import pytest
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc._tuning import ladder
from links import assert_no_worse, degrees, noisy_frames, wrong_frames

BEST = {"schedule": "adaptive", "arithmetic": "auto"}
MODULATIONS = {2: "QPSK", 4: "16QAM", 8: "256QAM"}


def received(code, channel, esn0_db, frames):
    """Messages and their true LLRs, through the channel named."""
    random, modulation = np.random.default_rng(0), MODULATIONS[code.qm]
    bits = random.integers(0, 2, (frames, code.k), np.uint8)
    symbols = nr_ldpc.Modulator(modulation).modulate(nr_ldpc.Encoder(code).encode(bits))
    place, power = np.arange(symbols.shape[1]), np.ones(symbols.shape, np.float32)
    if channel == "fading":
        power = random.exponential(size=(frames, 8))[:, place * 8 // len(place)]
    n0 = 10 ** (-esn0_db / 10)
    noise = random.standard_normal((*symbols.shape, 2), np.float32).view(np.complex64)[..., 0]
    llr = nr_ldpc.Demodulator(modulation).demodulate(symbols + noise * np.sqrt(n0 / 2 / power), n0)
    if channel == "erased":
        power = (place - random.integers(0, len(place), (frames, 1))) % len(place) > len(place) / 5
    return bits, llr * power.repeat(code.qm, axis=1).astype(np.float32)


@pytest.mark.parametrize(
    ("shape", "channel", "llr_scale", "esn0_db_at_5", "esn0_db_at_20"),
    [
        ((2112, 6144, 1, 0, 2), "awgn", 1, -0.3, -1.3),
        ((2112, 6144, 1, 0, 2), "awgn", "auto", -0.3, -1.3),
        ((2112, 2880, 1, 0, 8), "awgn", 1, 20.7, 19.7),
        ((1000, 2000, 2, 0, 4), "awgn", "auto", 7.3, 6.2),
        ((500, 2000, 2, 0, 2), "fading", 1, 1.5, 0.7),
        ((500, 2000, 2, 0, 2), "fading", "auto", 1.5, 0.7),
        ((2000, 4000, 2, 0, 2), "erased", 1, 4.5, 3.2),
        ((528, 1320, 1, 3, 2), "awgn", 1, 0.8, 0),
        ((528, 1584, 1, 1, 2), "awgn", 1, -0.2, -1),
        ((256, 512, 2, 0, 2), "awgn", 1, 2.3, 1.7),
        ((128, 640, 2, 0, 2), "awgn", 1, -2.4, -3),
    ],
)
def test_it_makes_no_more_errors_than_the_default(
    shape, channel, llr_scale, esn0_db_at_5, esn0_db_at_20
):
    code = nr_ldpc.Code(*shape)
    for iterations, esn0_db in (5, esn0_db_at_5), (20, esn0_db_at_20):
        frames = received(code, channel, esn0_db, max(1_000_000 // code.n, 1000))
        options = {"iterations": iterations, "llr_scale": llr_scale}
        default = wrong_frames(code, *frames, **options)
        assert 0.005 < default.mean() < 0.7
        assert_no_worse(wrong_frames(code, *frames, **options, **BEST), default)


@pytest.mark.parametrize(
    ("shape", "waterfall_db"),
    [((8448, 25344), 0.9), ((8448, 12672), 2.3), ((1000, 2000), 2), ((128, 640), 2.3)],
)
@pytest.mark.parametrize(("crc", "far_below"), [("16", 0.6), (None, 0.7)])
def test_its_work_is_near_the_lower_of_dyn_pebp_and_quick_and_often_far_below(
    shape, waterfall_db, crc, far_below
):
    code, shares = nr_ldpc.Code(*shape), []
    for ebn0_db in waterfall_db + np.array([0, 0.5, 1, 2, 4, 7, 12]):
        _, llr = noisy_frames(code, ebn0_db, 20 + 200_000 // code.n, crc=crc)
        best, *others = (
            nr_ldpc.Decoder(code, iterations=20, crc=crc, **options).decode(llr).work.mean()
            for options in (BEST, {}, {"schedule": "quick"})
        )
        shares.append(best / min(others))
    assert max(shares) < 1.1 and min(shares) < far_below


@pytest.mark.parametrize("iterations", [1, 2, 5, 7, 30])
@pytest.mark.parametrize("ebn0_db", [-3, 2, 9])
def test_a_frame_uses_its_limit_and_no_more(iterations, ebn0_db):
    code = nr_ldpc.Code(2112, 6144)
    decoder = nr_ldpc.Decoder(code, iterations=iterations, early_stop=False, **BEST)
    result = decoder.decode(noisy_frames(code, ebn0_db, 1)[1][0], trace=True)
    one_pass, edges = degrees(code)[code.layers].sum(), degrees(code)[result.trace].sum()
    assert iterations * one_pass - 19 < edges <= iterations * one_pass
    assert (result.iterations, result.work) == (iterations, pytest.approx(edges / one_pass))


@pytest.mark.parametrize("schedule", ["adaptive", "dyn-pebp", "low-degree"])
@pytest.mark.parametrize(("ebn0_db", "expected"), [(0.3, "fast"), (8, "min-sum")])
def test_auto_is_min_sum_only_with_margin(schedule, ebn0_db, expected):
    code = nr_ldpc.Code(2112, 6144)
    llr = noisy_frames(code, ebn0_db, 8)[1]
    soft = {
        arithmetic: nr_ldpc.Decoder(code, schedule, 20, arithmetic=arithmetic)
        .decode(llr, soft=True)
        .soft
        for arithmetic in ("auto", "fast", "min-sum")
    }
    assert (soft["auto"] == soft[expected]).all(axis=1).mean() >= 0.75
    assert (soft["fast"] != soft["min-sum"]).any(axis=1).all()


@pytest.mark.parametrize("backend", ["native", "numba"])
def test_qam_of_unknown_scale_gets_a_stored_sequence_which_frames_can_share(backend):
    code = nr_ldpc.Code(256, 516, qm=4)
    bits, llr = received(code, "awgn", 8.5, 12)

    def openings(iterations):
        options = {"iterations": iterations, "llr_scale": "auto", "backend": backend}
        results = [nr_ldpc.Decoder(code, **options, **BEST).decode(one, trace=True) for one in llr]
        assert (np.array([result.bits for result in results]) == bits).all()
        return {tuple(result.trace[:12]) for result in results}

    assert len(openings(10)) == 1 < len(openings(9))


def test_auto_does_not_share_the_errors_of_min_sum():
    code = nr_ldpc.Code(1000, 3000)
    frames, options = noisy_frames(code, 0.8, 3000), {"schedule": "adaptive", "iterations": 20}
    auto, fast, min_sum = (
        wrong_frames(code, *frames, arithmetic=name, **options)
        for name in ("auto", "fast", "min-sum")
    )
    assert_no_worse(auto, fast)
    assert 3 * auto.sum() < min_sum.sum()


def test_harq_and_transport_blocks_lose_no_more_than_with_the_default():
    block, random = nr_ldpc.TransportBlock(a=1032, rate=0.8), np.random.default_rng(0)
    encoder, lost = nr_ldpc.TransportEncoder(block), []
    bits = random.integers(0, 2, (600, block.a))
    sent = {rv: 2.0 * encoder.encode(bits, rv=rv) - 1 for rv in (0, 2)}
    llr = {rv: 2 * (one + random.normal(0, 1, one.shape)) for rv, one in sent.items()}
    for options in BEST, {}:
        decoder, results = nr_ldpc.TransportDecoder(block, **options), []
        for index in range(len(bits)):
            harq = nr_ldpc.HarqBuffer()
            results += [[decoder.decode(llr[rv][index], rv=rv, harq=harq).ok for rv in llr][-1]]
        lost.append(~np.array(results))
    assert 0.01 < lost[1].mean() < 0.9
    assert_no_worse(*lost)


def test_without_a_crc_it_does_not_stop_on_the_light_codewords_of_the_core_rows():
    """The sequences for frames with a CRC would call about 20 of these frames ok, wrongly."""
    code, undetected = nr_ldpc.Code(64, 192), 0
    decoder = nr_ldpc.Decoder(code, iterations=20, **BEST)
    for seed in range(12):
        bits, llr = noisy_frames(code, 4.3, 50_000, seed)
        result = decoder.decode(llr)
        undetected += (result.ok & (result.bits != bits).any(axis=1)).sum()
    assert undetected <= 8


@pytest.mark.parametrize(("has_crc", "key"), [(True, (1, 22, 5)), (False, (2, 6, 7))])
def test_the_table_is_what_the_tuner_makes(has_crc, key):
    with (files("gnuradio.nr_ldpc") / "tables/ladder.csv").open() as file:
        stored = [line for line in csv.reader(file) if line[:4] == [*map(str, (+has_crc, *key))]]
    assert [[*map(str, line)] for line in ladder.rungs(key, has_crc, seed=1)] == stored
