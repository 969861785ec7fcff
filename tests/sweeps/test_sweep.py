import csv
import json
import math
import tracemalloc
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from commands import nr_ldpc, refusal, report
from flowgraphs import EXAMPLES
from gnuradio.nr_ldpc import Code, Decoder
from gnuradio.nr_ldpc._arrays.channel import Channel
from gnuradio.nr_ldpc._sweeps import plot
from known_answers import VECTORS
from scipy import stats

SHORT = ["sweep", "--k", 528, "--n", 1320, "--base-graph", 1, "--iterations", 5]
QUICK = [*SHORT, "--ebn0", 1, 1.5, "--errors", 20]


def sweep_file(text):
    Path("s.yml").write_text("code: {k: 528, n: 1320, base_graph: 1}\n" + text)
    return report("sweep", "s.yml")


@pytest.mark.parametrize(
    "link", [["--ebn0", 2], ["--modulation", "qpsk", "--esn0", 2 + 10 * math.log10(0.8)]]
)
def test_bler_agrees_with_sionna(link):
    rows = csv.DictReader((VECTORS / "sionna_bler.csv").read_text().splitlines())
    theirs = next(row for row in rows if (row["schedule"], row["ebn0_db"]) == ("layered", "2.0"))
    found = report(*SHORT, "--schedule", "lbp", "--arithmetic", "exact", *link)
    [ours] = found["curves"][0]["points"]
    table = [[100, ours["frames"]], [int(theirs["block_errors"]), int(theirs["blocks"])]]
    assert ours["block_errors"] == 100
    assert stats.fisher_exact(table).pvalue > 1e-3


def test_counts_are_those_of_one_plain_loop_whatever_the_workers():
    code = Code(528, 1320, 1)
    sent, llrs = Channel(code, seed=7).frames(1.5, 0, 2000)
    result = Decoder(code, iterations=5).decode(llrs)
    wrong = (result.bits != sent).sum(axis=1)
    frames = np.flatnonzero(wrong)[19] + 1
    for workers in (1, 5):
        found = report(*QUICK, "--seed", 7, "--workers", workers, "--results", f"{workers}.json")
        point = found["curves"][0]["points"][1]
        assert (point["frames"], point["block_errors"]) == (frames, 20)
        assert point["ber"] == wrong[:frames].sum() / (frames * 528)
        assert point["mean_iterations"] == result.iterations[:frames].mean()
        assert point["mean_work"] == pytest.approx(result.work[:frames].mean(), rel=1e-5)
    assert report(*QUICK, "--seed", 8)["curves"] != found["curves"]


def test_decoders_share_the_noise_and_keep_their_own_limits():
    same, flipped, short, floored = sweep_file("""
ebn0_db: [0, 1.5, 2]
errors: 10
defaults: {iterations: 5}
decoders:
  - dyn-pebp
  - {positive_bit: 0}
  - {label: short, frames: 30, errors: 1000}
  - {label: floored, min_bler: 0.5}
""")["curves"]
    assert same["points"] == flipped["points"]
    assert [point["frames"] for point in short["points"]] == [30] * 3
    assert floored["points"] == same["points"][:2]


def test_messages_end_in_the_crc_that_a_decoder_names():
    sent, llrs = Channel(Code(528, 1320), crc="24B").frames(5, 0, 10)
    assert Decoder(Code(528, 1320), crc="24B").decode(llrs).ok.all()
    assert len({frame.tobytes() for frame in sent}) == 10
    found = sweep_file("ebn0_db: 5\nframes: 50\ndecoders: [{crc: 24b}]")
    assert found["curves"][0]["points"][0]["mean_iterations"] < 3


def test_the_example_gives_its_tables_and_files():
    overrides = "--errors", 30, "--frames", 5000, "--plot", "p.png", "p.PDF"
    outcome = nr_ldpc("sweep", EXAMPLES / "sweep.yml", *overrides)
    saved = json.loads(Path("schedules.json").read_text())
    rows = list(csv.DictReader(Path("schedules.csv").read_text().splitlines()))
    points = [point for curve in saved["curves"] for point in curve["points"]]
    assert [float(row["bler"]) for row in rows] == [point["bler"] for point in points]
    settings = {"format_version": "1", "k": "528", "gamma": "0.35", "seed": "1", "max_errors": "30"}
    assert settings.items() <= rows[0].items()
    dynamic, _, in_order, _ = (curve["at_target"] for curve in saved["curves"])
    assert dynamic["snr_db_low"] < dynamic["snr_db"] < dynamic["snr_db_high"] < in_order["snr_db"]
    assert f"{dynamic['snr_db']:.3f}" in outcome.output
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    assert Path("p.PDF").read_bytes().startswith(b"%PDF")


def test_retries_get_a_column_and_the_plot_can_show_the_best_possible_code(monkeypatch):
    asked = []
    monkeypatch.setattr(plot, "best_bler", lambda *point: asked.append(point) or 0.5)
    sweep_file("""
esn0_db: [1, 2]
modulation: QPSK
frames: 20
output: {csv: r.csv, plot: r.svg, normal_approximation: true}
decoders: [{label: plain}, {retries: 8}]
""")
    rows = csv.DictReader(Path("r.csv").read_text().splitlines())
    assert [row["retries"] for row in rows] == ["0", "0", "8", "8"]
    assert "normal approximation" in Path("r.svg").read_text()
    k, n, highest_ebn0_db = asked[-1]
    assert highest_ebn0_db == pytest.approx(2 - 10 * math.log10(2 * k / n), abs=0.1)
    assert "BPSK or QPSK" in refusal(*QUICK, "--modulation", "16QAM", "--normal-approximation")


def test_labels_stay_plain_text():
    labels = ["=1+1", "$\\frac$ & <b>", "_x", "[/bold] :smile:", 'a,"b"', "no", "1.10"]
    decoders = "".join(f"  - label: '{label}'\n" for label in labels[:-2])
    sweep_file(f"""
title: $\\bad$ [/x]
ebn0_db: 0
frames: 2
output: {{csv: r.csv, plot: r.svg}}
decoders:
{decoders}  - label: no
  - label: 1.10
""")
    cells = [row["label"] for row in csv.DictReader(Path("r.csv").read_text().splitlines())]
    assert cells == ["'=1+1", *labels[1:]]
    assert {*labels, "$\\bad$ [/x]"} <= set(ElementTree.parse("r.svg").getroot().itertext())
    printed = nr_ldpc("sweep", "s.yml").output
    assert all(label in printed for label in labels)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (["--seed", 1], "seed"),
        (["--gamma", 0.2], "gamma"),
        (["--ebn0", 1], "snr_db"),
        (["--errors", 19], "errors is 20 there and 19 here"),
        (["--min-bler", 0.1], "min_bler"),
        (["--k", 520], "k is 528 there"),
    ],
)
def test_results_of_other_settings_are_left_alone(change, cause):
    report(*QUICK, "--results", "r.json", "--csv", "r.csv")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert cause in refusal(*QUICK, *change, "--results", "r.json")
    assert "r.csv was not made with" in refusal(*QUICK, *change, "--csv", "r.csv")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[:200],
        lambda text: "[1, 2]",
        lambda text: text.replace('"1.0": "', '"1.0": "999999 '),
        lambda text: text.replace('"format_version": 1', '"format_version": 2'),
        lambda text: text.replace('"block_errors": 20', '"block_errors": -1'),
    ],
)
def test_a_damaged_results_file_is_left_alone(damage):
    text = damage(json.dumps(report(*QUICK)))
    Path("r.json").write_text(text)
    assert "not an intact results file" in refusal(*QUICK, "--results", "r.json")
    assert Path("r.json").read_text() == text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--errors", 0], "errors='0' is not allowed"),
        (["--ebn0", "nan"], "ebn0_db='nan' is not allowed"),
        (["--esn0", 1], "either ebn0_db or esn0_db"),
        (["--step", 1e-4], "at most 1000 points"),
        (["--workers", 0], "workers=0 is not allowed"),
        (["--plot", "x.jpg"], ".png, .svg, .pdf"),
        (["--results", "x", "--csv", "./x"], "are the same file"),
        (["--modulation", "64qam", "--n", 1324], "multiple of"),
        (["--schedule", "lbp", "lbp"], "two decoders are called 'lbp'"),
    ],
)
def test_bad_flags_are_refused_before_anything_is_written(arguments, message):
    assert message in refusal(*QUICK, *arguments)
    assert not list(Path().iterdir())


def test_memory_does_not_grow_with_the_frames():
    def peak(frames):
        tracemalloc.start()
        report("sweep", "--k", 44, "--n", 100, "--ebn0", 12, "--frames", frames, "--workers", 1)
        highest = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return highest

    # Keeping even the rows of counts would take 32 bytes a frame, or 19 MB.
    assert peak(600_000) < peak(60_000) + 6e6
