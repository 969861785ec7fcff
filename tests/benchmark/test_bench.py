"""What the benchmark counts and compares. No test here depends on how long anything takes."""

import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from commands import nr_ldpc, refusal, report
from gnuradio.nr_ldpc import Code, _core
from gnuradio.nr_ldpc._benchmark import suite, summary, tables
from gnuradio.nr_ldpc._benchmark.contenders import StockDecoder
from gnuradio.nr_ldpc._benchmark.grid import grid
from gnuradio.nr_ldpc._benchmark.race import Record
from gnuradio.nr_ldpc._io.terminal import print_tables
from links import noisy_frames, wrong_frames

ONE_CODE = ["bench", "--k", 176, "--n", 440, "--base-graph", 1, "--rounds", 1]


@pytest.fixture(scope="module")
def peer(tmp_path_factory):
    library, prefix = tmp_path_factory.mktemp("peer") / "libmock.so", Path(sys.prefix)
    source = Path(__file__).with_name("mock_peer.cc")
    flags = [f"-I{prefix}/include", f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib", "-lnr_ldpc-core"]
    subprocess.run(["c++", "-O2", "-shared", "-fPIC", source, *flags, "-o", library], check=True)
    return library


def test_all_decoders_and_encoders_get_the_same_frames(peer):
    [case] = report(*ONE_CODE, "--ebn0", 2, "--peer", peer)["cases"]
    rows = {(row["name"], row["input"]): row for row in case["decoding"]["rows"]}
    ours, plain, stock = (
        rows[key]
        for key in [("dyn-pebp fast", "int8"), ("[mock]", "own"), ("GNU Radio stock", "float")]
    )
    assert len(rows) == 2 * 2 + 2 and ("adaptive auto", "int8") in rows
    assert {row["frames"] for row in rows.values()} == {case["decoding"]["batch"]}
    # Min-sum without an offset, and flooding, both lose a little; a wrong sign or layout loses all.
    assert 0 < ours["bler"] < plain["bler"] < 0.4
    assert ours["bler"] < stock["bler"] < 0.4
    ratio = pytest.approx(ours["mbps"] / plain["mbps"])
    assert ours["ratios"]["[mock]"] == {"ratio": ratio, "counts": True}
    assert [row["block_errors"] for row in case["encoding"]["rows"]] == [0, 0, 0]
    assert all(0 < row["median_us"] <= row["p99_us"] for row in case["latency"]["rows"])


def test_the_stock_decoder_gets_llrs_at_the_scale_that_it_needs():
    """At twice or half that scale it loses most of these frames."""
    code = Code(528, 1320, 1)
    bits, llr = noisy_frames(code, 2.5, 30)
    stock = StockDecoder(code)
    stock.load(llr)
    stock.run()
    assert stock.wrong_frames(bits) <= 3


def test_tables_leave_out_a_peer_that_declines_the_code(peer):
    arguments = "--k", 1000, "--n", 2400, "--ebn0", 4, "--rounds", 1, "--peer", peer
    outcome = nr_ldpc("bench", *arguments, "--parts", "decoding", "encoding", "latency", "scaling")
    assert outcome.status == 0
    assert outcome.output.index("Decoding from int8") < outcome.output.index("Encoding")
    assert "adaptive auto" in outcome.output and "[mock]" not in outcome.output


def rows_of(*records):
    """Each is a name, a role, its seconds and its errors in 1,000 frames."""
    return suite._rows(
        Code(1000, 2000),
        [
            Record(SimpleNamespace(name=name, role=role, input="int8"), 1000, [seconds], [errors])
            for name, role, seconds, errors in records
        ],
    )


PEERS = [("sloppy", "peer", 1, 3), ("fast", "peer", 8, 2), ("careful", "peer", 80, 0)]


def test_the_rival_is_the_fastest_peer_with_a_low_bler_and_in_the_waterfall_the_best():
    rows = rows_of(("ours", "default", 4, 2), ("worse", "adaptive", 2, 3), *PEERS)
    found = summary.of_decoding(rows, is_waterfall=False)
    assert found["fastest_rival"] == "fast"
    assert (found["default"]["ratio"], found["default"]["counts"]) == (2, True)
    assert (found["adaptive"]["ratio"], found["adaptive"]["counts"]) == (4, False)
    assert summary.of_decoding(rows, is_waterfall=True)["fastest_rival"] == "careful"


def test_the_mean_over_the_grid_leaves_out_the_waterfalls(capsys):
    cases = []
    for seconds, is_waterfall in (4, False), (1, False), (1000, True):
        rows = rows_of(("ours", "default", seconds, 0), ("other", "adaptive", 1, 0), *PEERS)
        decoding = {"rows": rows} | summary.of_decoding(rows, is_waterfall)
        cases += [
            {"k": 1, "n": 2, "ebn0_db": 0, "is_waterfall": is_waterfall, "decoding": decoding}
        ]
    overall = summary.over_the_grid(cases)
    expected = {"points": 2, "geometric_mean": pytest.approx(4), "least": 2, "counts": True}
    assert overall["default"] == expected
    print_tables(*tables.overview(cases, overall))
    assert re.search(r"geometric mean +4.00x +8.00x(?s:.*)careful", capsys.readouterr().out)


@pytest.mark.parametrize(("lanes", "expected"), [(1, False), (16, True)])
def test_a_peer_that_needs_a_batch_is_known_by_its_time(monkeypatch, lanes, expected):
    monkeypatch.setattr(suite, "timed_run", lambda _, frames: 1 + 10 * -(-len(frames) // lanes))
    assert suite.is_batch_only(None, np.zeros((1, 8))) == expected


def test_each_code_of_the_grid_has_a_point_in_its_waterfall():
    points = list(grid())
    assert sum(not point.is_waterfall for point in points) == 16
    waterfalls = {point.code: point.ebn0_db for point in points if point.is_waterfall}
    assert set(waterfalls) == {point.code for point in points}
    for code, ebn0_db in waterfalls.items():
        frames = 20 + 100_000 // code.n
        below, at = (
            wrong_frames(code, *noisy_frames(code, snr, frames), iterations=20).mean()
            for snr in (ebn0_db - 0.6, ebn0_db)
        )
        assert below > 0.02 and at < 0.15


def test_bad_peers_and_flags_are_refused(peer, tmp_path, monkeypatch):
    assert "cannot load the peer" in refusal("bench", "--peer", tmp_path / "absent.so")
    assert "lacks nr_ldpc_peer_version" in refusal("bench", "--peer", _core.__file__)
    assert "same name" in refusal("bench", "--peer", peer, "--peer", peer)
    assert "go together" in refusal(*ONE_CODE)
    assert "rounds=0" in refusal("bench", "--rounds", 0)
    monkeypatch.setenv("MOCK_PEER_IS_NEWER", "1")
    assert "interface version 2" in refusal("bench", "--peer", peer)
