"""Codes other than 5G's in the blocks and the commands."""

import json

import numpy as np
import pytest
from commands import nr_ldpc as command
from commands import refusal, report
from flowgraphs import run_packets
from gnuradio import blocks, nr_ldpc
from gnuradio.nr_ldpc._codes.lifted_matrix import write_alist
from matrices import random_checks

WIFI = "802.11n-648-1/2"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "codes").mkdir()
    write_alist(random_checks(100, 200, 4), tmp_path / "codes" / "mine.alist")
    return tmp_path


@pytest.mark.parametrize(
    ("name", "kind"), [(WIFI, ""), (WIFI, "reference_"), ("dvb-s2-16200-8/9", "")]
)
def test_packets_of_any_length(name, kind):
    code, random = nr_ldpc.load_code(name), np.random.default_rng(0)
    packets = [random.integers(0, 2, size) for size in (code.k, 104, code.k * 3 // 2 // 8 * 8)]
    received = run_packets(
        packets,
        getattr(nr_ldpc, kind + "encoder_bb")(code, length_tag="length"),
        blocks.char_to_float(1, 0.1),
        blocks.add_const_ff(-5),
        getattr(nr_ldpc, kind + "decoder_fb")(code, length_tag="length"),
    )
    assert [packet.tolist() for packet in received] == [packet.tolist() for packet in packets]


@pytest.mark.parametrize("name", [WIFI, "codes/mine.alist"])
def test_link_and_bench(folder, name):
    link = report("link", "--code", name, "--modulation", "QPSK", "--frames", 200)
    errors = [point["block_errors"] for point in link["points"]]
    assert link["code"]["n"] in (648, 200) and errors[0] > 3 * errors[-1] + 20
    bench = report("bench", "--code", name, "--ebn0", 9, "--rounds", 1, "--parts", "encoding")
    assert [row["block_errors"] for row in bench["cases"][0]["encoding"]["rows"]] == [0, 0]


def test_info_says_where_the_message_lies(folder):
    flags = "--code", "ccsds-ar4ja-1024-1/2"
    code = report("info", *flags, "--alist", "ar4ja.alist")["code"]
    assert (code["k"], code["n"], code["punctured"]) == (1024, 2048, list(range(2048, 2560)))
    again = "--code", "ar4ja.alist", "--punctured", "2048-2559", "--message", "first"
    assert report("info", *again)["code"] == code
    assert "0 to 1023" in command("info", *flags).output


def test_a_sweep_knows_its_file_by_the_matrix(folder):
    (folder / "codes" / "sweep.yml").write_text(
        "code: {name: mine.alist, punctured: [3, 10-12]}\nebn0_db: [2]\n"
        "decoders: [{schedule: lbp, frames: 100}]\noutput: {results: results.json}\n"
    )
    flags = "sweep", "codes/sweep.yml", "--workers", 1
    assert command(*flags).status == 0
    assert json.loads((folder / "results.json").read_text())["settings"]["code"]["n"] == 196
    write_alist(random_checks(100, 200, 4, seed=1), folder / "codes" / "mine.alist")
    assert "results.json" in refusal(*flags)


def test_a_scenario_takes_a_name(folder):
    case = f"cases: [{{name: wifi, code: {WIFI}, ebn0_db: 1, frames: 300, bler: {{max: LIMIT}}}}]"
    for limit, status in (0.9, 0), (0.01, 1):
        (folder / "check.yml").write_text(case.replace("LIMIT", str(limit)))
        assert command("check", "check.yml").status == status


@pytest.mark.parametrize(
    "flags",
    [
        ("link", "--rv", 1),
        ("sweep", "--mcs", 3),
        ("info", "--a", 100),
        ("bench", "--k", 9),
    ],
)
def test_what_only_5g_has_is_refused_with_the_reason(flags):
    assert f"{flags[1]} is not allowed with --code" in (cause := refusal(*flags, "--code", WIFI))
    assert "5G" in cause


def test_a_sweep_that_was_saved_with_ten_iterations_goes_on_with_them(folder):
    flags = "sweep", "--code", WIFI, "--ebn0", 1.5, "--workers", 1, "--errors", 1000
    saved = report(*flags, "--frames", 100, "--iterations", 10)
    assert report(*flags, "--frames", 100) == saved
    longer = report(*flags, "--frames", 200, "--results", f"{saved['settings_id']}.json")
    assert longer["settings"]["decoders"][0]["iterations"] == 10
    assert report(*flags, "--frames", 300)["settings"]["decoders"][0]["iterations"] == 50
