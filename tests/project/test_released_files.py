"""Files that users stored with a release still open. Add to tests/released; never change it."""

import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from commands import nr_ldpc, report
from flowgraphs import run_packets
from gnuradio import nr_ldpc as package
from gnuradio.nr_ldpc import Code, __version__, decoder_fb, encoder_bb
from gnuradio.nr_ldpc._sweeps import session

RELEASED = Path(__file__).parents[1] / "released"


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """The results of format 1, in the current folder of a later release."""
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(session, "__version__", __version__ + ".1")
    return json.loads(Path("sweep_1.json").read_text())


def test_a_finished_sweep_opens_whole(stored):
    opened = report("sweep", "sweep_1.yml")
    assert opened["nr_ldpc_versions"] == ["1.0.0"]
    for now, then in zip(opened["curves"], stored["curves"], strict=True):
        assert now["points"] == [pytest.approx(point) for point in then["points"]]


def test_an_unfinished_sweep_resumes_and_names_both_releases(stored):
    for curve in stored["curves"]:
        del curve["points"][1]
    Path("sweep_1.json").write_text(json.dumps(stored))
    assert "adds to the counts of 1.0.0" in nr_ldpc("sweep", "sweep_1.yml").errors
    resumed = json.loads(Path("sweep_1.json").read_text())
    assert resumed["complete"] and resumed["nr_ldpc_versions"] == ["1.0.0", __version__ + ".1"]


def test_an_old_sweep_extends_and_is_compared_without_its_lost_frames(stored):
    extended = report("sweep", "sweep_1.yml", "--errors", 15, "--baseline", "listed")
    for now, then in zip(extended["curves"], stored["curves"], strict=True):
        for point, old in zip(now["points"], then["points"], strict=True):
            assert point["block_errors"] == 15 and point["frames"] >= old["frames"] + 5
    assert [pair["frames"] for pair in extended["curves"][0]["against_baseline"]["pairs"]] == [0, 0]
    again = nr_ldpc("sweep", "sweep_1.yml", "--errors", 15, "--baseline", "listed")
    assert "taken as independent" in again.output


@pytest.mark.parametrize("name", ["sweep_2", "function_1", "matrix_2", "own_3", "binary_3"])
def test_sweeps_of_several_links_of_a_function_and_of_another_code_open_whole(stored, name):
    saved = json.loads(Path(f"{name}.json").read_text())
    opened = report("sweep", f"{name}.yml")
    assert opened["nr_ldpc_versions"] == saved["nr_ldpc_versions"]
    for now, then in zip(opened["curves"], saved["curves"], strict=True):
        for point, old in zip(now["points"], then["points"], strict=True):
            assert point == {key: pytest.approx(value) for key, value in old.items()}
        assert now["lost_frames"] == then["lost_frames"]
    assert "resuming" in nr_ldpc("sweep", f"{name}.yml").errors


def test_a_scenario_still_runs():
    assert "2 of 2 cases passed" in nr_ldpc("check", RELEASED / "scenario_1.yml").output


def test_a_sweep_with_fading_opens_and_is_not_taken_for_one_without(stored):
    (saved,) = json.loads(Path("fading_1.json").read_text())["curves"]
    (opened,) = report("sweep", "fading_1.yml")["curves"]
    assert opened["points"] == [pytest.approx(point) for point in saved["points"]]
    assert "'block' there" in nr_ldpc("sweep", "fading_1.yml", "--fading", "none").errors


@pytest.mark.parametrize("case", json.loads((RELEASED / "stream_packets_1.json").read_text()))
def test_packets_of_any_length_keep_their_bits(case):
    code, tagged = Code(**case["code"]), {"packed": True, "length_tag": "length"}
    payloads, coded = (
        [np.frombuffer(bytes.fromhex(text), np.uint8) for text in case[key]]
        for key in ("payloads", "coded")
    )
    llrs = [8.0 * np.unpackbits(packet) - 4 for packet in coded]
    decoded = run_packets(llrs, decoder_fb(code, **tagged))
    assert [packet.tobytes().hex() for packet in decoded] == case["payloads"]
    encoded = run_packets(payloads, encoder_bb(code, **tagged))
    assert [packet.tobytes().hex() for packet in encoded] == case["coded"]


def test_pickles_load_whole():
    loaded = pickle.loads((RELEASED / "objects_1.pickle").read_bytes())
    hamming = [[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]]
    assert loaded["code"] == Code(40, 120, rv=2, qm=2)
    assert loaded["transport block"] == package.TransportBlock(80, 0.5, qm=2)
    assert loaded["named code"] == package.load_code("802.11n-648-1/2")
    assert loaded["punctured named code"] == package.load_code("802.11n-648-1/2", punctured=[600])
    assert loaded["matrix code"] == package.MatrixCode(hamming)
    assert loaded["options"]["schedule"] == np.clip
    for name, value in loaded["public names"].items():
        assert value is getattr(package, name)

    bits = np.arange(80) % 3 % 2
    result, transport = loaded["result"], loaded["transport result"]
    assert type(result) is package.DecodeResult and type(transport) is package.TransportResult
    assert result.ok and np.array_equal(result.bits, bits[:40])
    assert np.array_equal(result.soft > 0, bits[:40])
    assert transport.ok and np.array_equal(transport.bits, bits)
    for encoder in (loaded["numba encoder"], loaded["numba matrix encoder"]):
        message = bits[: encoder.code.k]
        assert np.array_equal(
            encoder.encode(message), package.Encoder(encoder.code).encode(message)
        )
