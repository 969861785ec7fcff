"""What the benchmark counts and compares. No test here depends on how long anything takes."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from commands import nr_ldpc, refusal, report
from gnuradio.nr_ldpc import Code, _core
from gnuradio.nr_ldpc._benchmark import suite
from gnuradio.nr_ldpc._benchmark.contenders import StockDecoder
from gnuradio.nr_ldpc._benchmark.race import Record
from links import noisy_frames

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
    assert len(rows) == 2 * 7 + 2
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
    assert "best fixed" in outcome.output and "[mock]" not in outcome.output


def test_a_ratio_counts_only_without_more_errors_than_the_fastest_rival():
    def record(name, role, seconds, errors):
        return Record(SimpleNamespace(name=name, role=role, input="int8"), 10, seconds, errors)

    rows = suite._rows(
        Code(1000, 2000),
        [
            record("default", "default", [2, 2, 99], [0, 0, 2]),
            record("quick but worse", "fixed", [1, 1, 1], [1, 1, 1]),
            record("as good", "fixed", [4, 4, 4], [1, 1, 0]),
            record("slow peer", "peer", [80], [9]),
            record("fast peer", "peer", [8, 8, 8], [0, 2, 0]),
        ],
    )
    summary = suite._summary(rows)
    assert summary["fastest_rival"] == "fast peer"
    assert (summary["default"]["ratio"], summary["default"]["mbps"]) == (4, 0.005)
    assert (summary["best_fixed"]["name"], summary["best_fixed"]["ratio"]) == ("as good", 2)
    assert rows[1]["ratios"]["fast peer"] == {"ratio": 8, "counts": False}


def test_bad_peers_and_flags_are_refused(peer, tmp_path, monkeypatch):
    assert "cannot load the peer" in refusal("bench", "--peer", tmp_path / "absent.so")
    assert "lacks nr_ldpc_peer_version" in refusal("bench", "--peer", _core.__file__)
    assert "same name" in refusal("bench", "--peer", peer, "--peer", peer)
    assert "go together" in refusal(*ONE_CODE)
    assert "rounds=0" in refusal("bench", "--rounds", 0)
    monkeypatch.setenv("MOCK_PEER_IS_NEWER", "1")
    assert "interface version 2" in refusal("bench", "--peer", peer)
