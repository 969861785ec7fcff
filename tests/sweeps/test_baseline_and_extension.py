"""Comparing decoders frame by frame, and going on from a finished sweep."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from commands import nr_ldpc, refusal, report
from gnuradio.nr_ldpc import Code, Decoder
from gnuradio.nr_ldpc._arrays.channel import Channel
from gnuradio.nr_ldpc._sweeps import lost_frames, runner

LINK = ["sweep", "--k", 120, "--n", 360, "--iterations", 5, "--target-bler", 0.05]
FIRST = [*LINK, "--schedule", "lbp", "dyn-pebp", "--ebn0", 1.5, 2.5, "--errors", 30]
FILES = ["--results", "r.json", "--csv", "r.csv"]


@pytest.fixture
def decoded(monkeypatch):
    """The SNR and the first frame of each job, for each schedule."""
    jobs, run_trials = [], runner.run_trials

    def spy(snr, first, requests):
        jobs.extend((request.options["schedule"], snr, first) for request in requests.values())
        return run_trials(snr, first, requests)

    monkeypatch.setattr(runner, "run_trials", spy)
    return jobs


def test_pairs_are_those_of_a_plain_loop():
    found = report(*FIRST, "--baseline", "LBP", *FILES)
    assert "against_baseline" not in found["curves"][0]
    against = found["curves"][1]["against_baseline"]
    for index, pair in enumerate(against["pairs"]):
        frames = min(curve["points"][index]["frames"] for curve in found["curves"])
        sent, llrs = Channel(Code(120, 360)).frames(pair["snr_db"], 0, frames)
        theirs, ours = (
            (Decoder(Code(120, 360), schedule, 5).decode(llrs).bits != sent).any(axis=1)
            for schedule in ("lbp", "dyn-pebp")
        )
        counts = [frames, sum(ours & theirs), sum(ours & ~theirs), sum(~ours & theirs)]
        assert [pair[key] for key in ("frames", "both", "only_this", "only_baseline")] == counts
        gaps = np.array(found["curves"][0]["lost_frames"][str(pair["snr_db"])].split(), int)
        assert list(np.cumsum(gaps + 1) - 1)[: sum(theirs)] == list(np.flatnonzero(theirs))
    last = list(csv.DictReader(Path("r.csv").read_text().splitlines()))[-1]
    assert (last["baseline"], last["paired_both"]) == ("lbp", str(against["pairs"][-1]["both"]))


def test_gains_and_verdicts_and_another_baseline_at_no_cost(decoded):
    Path("s.yml").write_text("""
code: {k: 120, n: 360}
ebn0_db: [1.5, 2, 2.5, 3]
target_bler: 0.05
min_bler: 0.03
baseline: dyn-pebp
defaults: {iterations: 5}
decoders: [{label: ours}, {label: twin, schedule: dyn-ebp}, lbp]
""")
    ours, twin, in_order = report("sweep", "s.yml")["curves"]
    loss = in_order["against_baseline"]
    assert loss["gain_db"] == ours["at_target"]["snr_db"] - in_order["at_target"]["snr_db"]
    assert loss["gain_db_low"] < loss["gain_db"] < loss["gain_db_high"] < 0
    assert loss["significant"] and not twin["against_baseline"]["significant"]
    decoded.clear()
    last_table = nr_ldpc("sweep", "s.yml").output.partition("Gain over ours")[2]
    assert "not significant" in last_table and "worse" in last_table
    turned = report("sweep", "s.yml", "--baseline", "lbp")["curves"][0]["against_baseline"]
    assert turned["gain_db"] == -loss["gain_db"] and not decoded
    assert "'ours', 'twin', 'lbp'" in refusal("sweep", "s.yml", "--baseline", "tuned")
    assert "needs a second decoder" in refusal(*LINK, "--baseline", "dyn-pebp")


def test_only_so_many_lost_frames_are_kept(monkeypatch):
    monkeypatch.setattr(lost_frames, "MAX_LOST_FRAMES", 10)
    base, other = report(*FIRST, "--baseline", "lbp")["curves"]
    assert [len(text.split()) for text in base["lost_frames"].values()] == [10, 10]
    for pair in other["against_baseline"]["pairs"]:
        assert pair["both"] + max(pair["only_this"], pair["only_baseline"]) == 10


@pytest.mark.parametrize(
    "more",
    [
        ["--errors", 70],
        ["--frames", 900],
        ["--ebn0", 1, 1.5, 2, 2.5, 3],
        ["--schedule", "tuned", "dyn-pebp", "lbp"],
        ["--schedule", "dyn-pebp", "quick", "lbp", "--errors", 50, "--frames", 2000, "--step", 0.5],
    ],
)
def test_an_extended_sweep_ends_as_an_unbroken_one(more, decoded):
    first = report(*FIRST, "--frames", 400, *FILES)
    decoded.clear()
    whole = [*FIRST, "--frames", 400, *more, "--baseline", "lbp"]
    extended = report(*whole, *FILES)
    had = {(c["label"], p["snr_db"]): p["frames"] for c in first["curves"] for p in c["points"]}
    assert decoded and all(start >= had.get((name, snr), 0) for name, snr, start in decoded)
    assert extended == report(*whole, "--results", "whole.json", "--csv", "whole.csv")
    assert Path("r.csv").read_text() == Path("whole.csv").read_text()


def test_a_curve_that_now_ends_sooner_keeps_its_later_points(decoded):
    common = [*LINK, "--errors", 10, "--min-bler", 0.5]
    [first] = report(*common, "--ebn0", 0, 2.5, *FILES)["curves"]
    [finer] = report(*common, "--ebn0", 0, 2, 2.5, *FILES)["curves"]
    assert finer["points"] == report(*common, "--ebn0", 0, 2, 2.5)["curves"][0]["points"]
    assert finer["spare_points"] == first["points"][1:]
    decoded.clear()
    [longer] = report(*common, "--ebn0", 0, 2, 2.5, "--min-bler", 0, *FILES)["curves"]
    assert longer["points"] == finer["points"] + finer["spare_points"] and not decoded


@pytest.mark.parametrize(
    ("decoders", "cause"),
    [
        ("[lbp]", "2 decoders there and 1 here"),
        ("[tuned, dyn-pebp, quick]", "for 'lbp', schedule is 'lbp' there"),
        ("[lbp, dyn-pebp, {crc: 16}]", "the CRC of the messages is None there and '16' here"),
        ("[lbp, {frames: 10}]", "frames is 20 there and 10 here, which asks for less"),
        ("[lbp, {modulation: QPSK}]", "for 'dyn-pebp', code: qm is 1 there and 2 here"),
    ],
)
def test_what_would_lose_or_change_counts_is_refused(decoders, cause):
    text = "code: {k: 120, n: 360}\nebn0_db: 1\nframes: 20\ndecoders: "
    Path("s.yml").write_text(text + "[lbp, dyn-pebp]")
    saved = report("sweep", "s.yml", *FILES)
    Path("s.yml").write_text(text + decoders)
    assert cause in refusal("sweep", "s.yml", *FILES)
    assert json.loads(Path("r.json").read_text()) == saved
