"""The binary channels, and a user's function as the channel."""

import json
import runpy
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from commands import refusal, report
from flowgraphs import EXAMPLES
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc._sweeps import runner
from gnuradio.nr_ldpc._sweeps.trials import run_trials
from scipy import stats

CODE = {"k": 64, "n": 192}


def gaussian(symbols, n0, random):
    noise = random.normal(0, (n0 / 2) ** 0.5, (2, *symbols.shape))
    return symbols + noise[0] + 1j * noise[1], n0


def assert_same_rate(point, errors, frames):
    lost, total = int(point["block_errors"][0]), int(point["frames"][0])
    assert stats.fisher_exact([[lost, total - lost], [errors, frames - errors]])[1] > 0.001


# The errors and frames of aff3ct/error_rate_references, commit cf5e27f, for layered min-sum.
@pytest.mark.parametrize(
    ("code", "point", "iterations", "rule", "errors", "frames"),
    [
        (
            "dvb-s2-16200-2/3",
            {"channel": "bsc", "probability": 0.042},
            30,
            {"scale": 0.825},
            113,
            600,
        ),
        (
            "dvb-s2-16200-2/3",
            {"channel": "bec", "probability": 0.298},
            30,
            {"scale": 0.825},
            349,
            1432,
        ),
        ("802.11n-648-5/6", {"ebn0_db": 3.6}, 10, {"scale": 1}, 208, 1160),
    ],
)
def test_against_the_reference_curves_of_aff3ct(code, point, iterations, rule, errors, frames):
    options = {"schedule": "lbp", "iterations": iterations, "arithmetic": rule}
    assert_same_rate(nr_ldpc.sweep(code=code, defaults=options, **point)[0], errors, frames)


def test_on_erasures_the_frames_are_lost_that_peeling_loses():
    code = nr_ldpc.load_code("802.11n-648-1/2")
    options = {"schedule": "lbp", "arithmetic": "exact"}
    results = nr_ldpc.sweep(
        code=code, channel="bec", probability=0.43, frames=100, defaults=options
    )
    frames = results.lost_frames(0, 0.43, range(100))
    erased, h = (frames.llr == 0).T, code.parity_check_matrix().astype(int)
    assert erased.mean() == pytest.approx(0.43, abs=0.01)
    for _ in range(code.n):
        erased &= h.T @ (h @ erased == 1) == 0
    stuck = np.flatnonzero(erased[code.message_columns].any(axis=0))
    assert results.lost_frames(0, 0.43).numbers.tolist() == stuck.tolist() != []


def test_flips_have_their_rate_and_their_llr():
    flags = "sweep --k 64 --n 192 --channel bsc --probability 0.05 0.15 --step 0.05 --frames 300"
    flags += " --target-bler 0.2 --lost-frames lost.npz --plot p.png"
    found = report(*flags.split())
    [curve] = found["curves"]
    assert [point["probability"] for point in curve["points"]] == [0.15, 0.1, 0.05]
    assert 0.1 < curve["at_target"]["probability"] < 0.15 and found["format_version"] == 3
    lost = np.load("lost.npz")
    assert np.allclose(abs(lost["dyn-pebp/0.15/llr"]), np.log(0.85 / 0.15))
    every = nr_ldpc.sweep(code=CODE, channel="bsc", probability=0.1, frames=1).lost_frames(
        0, 0.1, range(300)
    )
    sent = nr_ldpc.Encoder(nr_ldpc.Code(**CODE)).encode(every.bits)
    assert ((every.llr > 0) != sent).mean() == pytest.approx(0.1, abs=0.005)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--channel bsc --ebn0 1", "give its points as probability"),
        ("--probability 0.1", "needs the channel bsc or bec"),
        ("--channel bsc --probability 0.6", "to 0.5"),
        ("--channel bec --probability 0.1 --fading block", "fading does not go with"),
        ("--channel rayleigh", "awgn, bsc, bec, or a function"),
    ],
)
def test_what_does_not_go_together(flags, message):
    assert message in refusal("sweep", *flags.split())


@pytest.mark.parametrize("modulation", ["BPSK", "16QAM"])
def test_gaussian_noise_as_a_function_gives_the_rate_of_the_built_in_one(modulation):
    curves = [{"label": "own", "channel": gaussian}, {"label": "ours"}]
    results = nr_ldpc.sweep(
        code=CODE, modulation=modulation, ebn0_db=1.5, errors=1000, decoders=curves
    )
    assert_same_rate(results["own"], 1000, int(results["ours"]["frames"][0]))


@pytest.mark.parametrize(
    "sent", [{"code": CODE}, {"transport": {"mcs": 5, "n_prb": 1, "transmissions": 2}}]
)
def test_counts_depend_on_neither_the_workers_nor_the_other_curves(sent, monkeypatch):
    settings = sent | {"channel": gaussian, "esn0_db": [-4, -3], "errors": 30, "frames": 300}
    alone = nr_ldpc.sweep(**settings, decoders="lbp", workers=1).as_dict()["curves"][0]
    monkeypatch.setattr(runner, "group_frames", lambda n: 1)
    monkeypatch.setattr(runner, "_MAX_JOB_FRAMES", 7)
    twins = ["tuned", "lbp", {"label": "twin", "schedule": "lbp"}]
    curves = nr_ldpc.sweep(**settings, decoders=twins, workers=3).as_dict()["curves"]
    assert curves[1] == alone == curves[2] | {"label": "lbp"} and alone["points"][0]["block_errors"]


@pytest.mark.parametrize(
    ("channel", "message"),
    [
        (lambda symbols, n0, random: symbols, "must return"),
        (lambda symbols, n0, random: (symbols[0], n0), "must be numbers of shape"),
        (lambda symbols, n0, random: (symbols, -n0), "not all 0 or more"),
        (lambda symbols, n0, random: (symbols, np.ones(5)), "must broadcast"),
        (lambda symbols, n0, random: (symbols * np.nan, n0), "not finite"),
        (lambda symbols, n0, random: 1 / 0, "ZeroDivisionError"),
        (lambda symbols, n0: symbols, r"must take \(symbols, n0, random\)"),
    ],
)
def test_a_fault_of_the_function_is_named(channel, message):
    with pytest.raises(ValueError, match=f"<lambda>.*{message}"):
        nr_ldpc.sweep(code=CODE, ebn0_db=1, channel=channel)


def test_a_slow_channel_does_not_hold_up_the_end(monkeypatch):
    def slow(symbols, n0, random):
        calls.append(time.sleep(0.01))
        return gaussian(symbols, n0, random)

    def interrupt(runner, _):
        request = runner._requests(0, [0], 0, 10**6, 1)[0]
        runner._workers.submit(run_trials, 9, 0, {0: replace(request, frames=10**6, errors=10**6)})
        while len(calls) < 15:
            time.sleep(0.01)
        raise KeyboardInterrupt

    calls = []
    monkeypatch.setattr(runner.Runner, "run", interrupt)
    with pytest.raises(KeyboardInterrupt):
        nr_ldpc.sweep(code=CODE, ebn0_db=9, channel=slow)
    assert len(calls) < 100


def test_the_example_has_its_delay_spread_and_reports_each_transmission():
    example = runpy.run_path(EXAMPLES / "own_channel/tdl.py")
    delays, powers = example["TAPS"][:, 0], example["POWERS"]
    assert powers @ delays**2 - (powers @ delays) ** 2 == pytest.approx(1, abs=0.001)
    _, variances = example["tdl_a"](np.ones((4000, 300)), 0.5, np.random.default_rng(0))
    assert (0.5 / variances).mean() == pytest.approx(1, abs=0.03)
    found = report("sweep", EXAMPLES / "own_channel/harq.yml", "--frames", 20, "--esn0", 0, 14)
    low, high = found["curves"][0]["points"]
    assert low["bler_after"][0] > 0.8 > 0.2 > max(low["bler_after"][-1], high["bler_after"][0])
    assert json.loads(Path("harq.json").read_text()) == found
