"""nr-ldpc send and receive, on recordings."""

import hashlib
import json
import os
import struct
import subprocess
import sys
import wave
from pathlib import Path

import numpy as np
import pytest
import sigmf
from air import COMMAND, CONTENT, as_iq, failure, record, sent_samples, whole
from bursts import AMPLITUDE
from commands import refusal, report
from flowgraphs import RELEASED
from radio_pair import Link, received
from scipy import signal
from scipy.io import wavfile


@pytest.mark.parametrize(
    ("name", "rate"),
    [
        *[("a.cu8", "2.048M"), ("a.cs8", "8M"), ("a.cs16", "900k"), ("a.CFILE", "1.5M")],
        *[("a.fc32", "750k"), ("a.cs8", "200.5M"), ("a.wav", "1.024M"), ("a.sigmf-meta", "2.4M")],
    ],
)
def test_each_type_at_any_rate(name, rate):
    report("send", "sent", "--iq", name, "--sample-rate", rate, "--modulation", "64QAM")
    knows_its_rate = name in ("a.wav", "a.sigmf-meta")
    whole(name, *([] if knows_its_rate else ["--sample-rate", rate]))


def test_recordings_that_other_programs_wrote():
    iq = as_iq(signal.resample_poly(sent_samples(), 6, 5))
    np.rint(127.5 + 60 * iq).astype(np.uint8).tofile("rtl_sdr.bin")
    np.rint(100 * iq).astype(np.int8).tofile("hackrf.cs8")
    np.rint(2000 * iq).astype("<i2").tofile("twelve_bits.cs16")
    for flags in (["rtl_sdr.bin", "--type", "cu8"], ["hackrf.cs8"], ["twelve_bits.cs16"]):
        whole(*flags, "--sample-rate", "2.4M")

    wavfile.write("float.wav", 2_400_000, iq)
    wavfile.write("bytes.wav", 2_400_000, np.rint(128 + 100 * iq).astype(np.uint8))
    np.rint(9000 * iq).astype(">i2").tofile("big.sigmf-data")
    fields = {"core:datatype": "ci16_be", "core:sample_rate": 2.4e6}
    recording = sigmf.SigMFFile(data_file="big.sigmf-data", global_info=fields)
    recording.add_capture(0)
    recording.tofile("big")
    recording.archive("packed.sigmf")
    for name in ("float.wav", "bytes.wav", "big.sigmf-data", "packed.sigmf"):
        whole(name)


def test_other_programs_read_our_recordings():
    iq = as_iq(sent_samples())
    for name in ("a.cu8", "a.cs8", "a.cs16", "a.wav", "a.sigmf-meta"):
        report("send", "sent", "--iq", name, "--frequency", "433.9M")
    assert np.allclose(np.fromfile("a.cu8", np.uint8) / 127.5 - 1, iq.ravel(), atol=0.005)
    assert np.allclose(np.fromfile("a.cs8", np.int8) / 127, iq.ravel(), atol=0.005)
    assert np.allclose(np.fromfile("a.cs16", "<i2") / 32767, iq.ravel(), atol=1e-4)
    rate, frames = wavfile.read("a.wav")
    assert rate == 2e6 and np.allclose(frames / 32768, iq, atol=1e-4)
    recording = sigmf.sigmffile.fromfile("a.sigmf-meta")
    recording.validate()
    assert np.array_equal(as_iq(recording.read_samples()), iq)
    assert recording.get_capture_info(0)["core:frequency"] == 433.9e6


def test_a_pipe_that_never_closes_ends_when_the_file_is_whole():
    arguments = "--iq", "-", "--type", "cs16"
    air = subprocess.run([*COMMAND, "send", "-", *arguments], input=CONTENT, stdout=subprocess.PIPE)
    with subprocess.Popen(
        [*COMMAND, "receive", "copy", *arguments], stdin=subprocess.PIPE
    ) as child:
        child.stdin.write(air.stdout)
        child.stdin.flush()
        assert child.wait(60) == 0
    assert Path("copy").read_bytes() == CONTENT


def test_an_empty_file():
    Path("sent").write_bytes(b"")
    sent_samples()
    assert report("receive", "copy", "--iq", "air.cf32")["complete"]
    assert Path("copy").read_bytes() == b""


def piece(size, index, data, piece_bytes=4, version=1, content=b"abcdefgh"):
    """As the manual gives the format."""
    start = b"NL" + struct.pack(">BBI", version, 1, index) + size.to_bytes(6, "big")
    digest = hashlib.sha256(content).digest()[:16]
    return start + struct.pack(">H", piece_bytes) + digest + struct.pack(">I", index) + data


def test_the_packets_are_as_documented_and_strangers_are_ignored():
    strangers = b"", b"NL\1\7" + bytes(50), piece(8, 2, b"ijkl"), piece(8, 1, b"toolong")
    other_file = piece(8, 0, b"wxyz", content=b"other")
    record(*strangers, piece(8, 1, b"efgh"), other_file, piece(8, 0, b"abcd"))
    totals = report("receive", "copy", "--iq", "air.cf32")
    assert (totals["packets"], totals["other_packets"]) == (2, 5)
    assert Path("copy").read_bytes() == b"abcdefgh"


@pytest.mark.parametrize(
    ("payloads", "cause"),
    [
        ([piece(2**47, 2**31, b"abcd")], "over --max-size"),
        ([piece(10**9, 0, b"a", piece_bytes=1)], "pieces is over the limit"),
        ([piece(8, 0, b"", piece_bytes=0)], "not ours"),
        ([piece(4, 0, b"abcd", version=3)], "format version 3"),
    ],
)
def test_packets_cannot_make_us_write_or_allocate(payloads, cause):
    record(*payloads)
    Path("copy").write_text("precious")
    assert cause in failure("copy", "--iq", "air.cf32")[1]
    assert Path("copy").read_text() == "precious"


def test_the_file_is_checked_as_a_whole():
    record(piece(8, 0, b"abcd"), piece(8, 1, b"EFGH"))
    assert "checksum of copy fails" in failure("copy", "--iq", "air.cf32")[1]


@pytest.mark.parametrize("name", ["a.cs16", "a.wav", "a.sigmf-data"])
def test_a_truncated_recording_is_named_and_read_as_far_as_it_goes(name):
    report("send", "sent", "--iq", name)
    os.truncate(name, os.path.getsize(name) // 16 * 8 + 3)
    totals, errors = failure("copy", "--iq", name)
    assert "truncated" in errors and totals["file"]["gaps"] == [[1928, 4000]]


def test_a_missing_sample_rate_is_named():
    sent_samples("--sample-rate", "2.4M")
    errors = failure("copy", "--iq", "air.cf32")[1]
    assert "give --sample-rate" in errors and "about 0.8" in errors
    os.rename("air.cf32", "air.sigmf-data")
    fields = {"global": {"core:datatype": "cf32_le"}, "captures": [], "annotations": []}
    Path("air.sigmf-meta").write_text(json.dumps(fields))
    assert "no sample rate" in refusal("receive", "copy", "--iq", "air.sigmf-meta")
    whole("air.sigmf-meta", "--sample-rate", "2.4M")


def test_refusals_name_their_cause():
    with wave.open("mono.wav", "w") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
    Path("text.wav").write_text("not sound")
    Path("cut.sigmf-meta").write_text('{"global": {')
    Path("alone.sigmf-meta").write_text('{"global": {"core:datatype": "cf32_le"}}')
    Path("away.sigmf-meta").write_text('{"global": {"core:dataset": "../elsewhere"}}')
    for cause, arguments in {
        "sample type of sent is unknown": "receive copy --iq sent",
        "--type s12 is unknown": "receive copy --iq sent --type s12",
        "No such file": "receive copy --iq absent.cu8",
        "two channels": "receive copy --iq mono.wav",
        "cannot be read as WAV": "receive copy --iq text.wav",
        "cannot be read as SigMF": "receive copy --iq cut.sigmf-meta",
        "alone.sigmf-data, are missing": "receive copy --iq alone.sigmf-meta",
        "outside its own folder": "receive copy --iq away.sigmf-meta",
        "cannot write sent/b": "receive sent/b --iq mono.wav --type cu8",
        "overwrite the input sent": "send sent --iq sent --type cu8",
        "does not fit a symbol rate": "send sent --iq a.cu8 --sample-rate 48k",
        "either a file": "send --iq a.cu8",
        "--redundancy -1.0": "send sent --iq a.cu8 --redundancy -1",
        "--packet-bytes 5": "send sent --iq a.cu8 --packet-bytes 5",
        "modulation='8PSK'": "send sent --iq a.cu8 --modulation 8PSK",
        "schedule='lpb'": "receive --iq sent --type cu8 --compare lpb",
        "max_carrier_offset=0.9": "receive --iq sent --type cu8 --max-carrier-offset 0.9",
    }.items():
        assert cause in refusal(*arguments.split())
    assert not Path("copy").exists() and not Path("a.cu8").exists()


def test_the_experiment_ranks_the_schedules_as_the_paper_does():
    steps = "--power-steps", 4, "--step-db", 1, "--packet-bytes", 264, "--rate", "1/3"
    report("send", "--test-packets", 240, *steps, "--iq", "clean.cf32")
    clean = np.fromfile("clean.cf32", np.complex64) / AMPLITUDE
    link = Link(carrier_hz=-70e3, dc_dbfs=-25)
    received([clean], link, 2, np.random.default_rng(0)).tofile("air.cf32")
    flags = "--compare", "lbp", "dyn-pebp", "lbp:min-sum", "--iterations", 5, "--bin-db", 1
    totals = report("receive", "--iq", "air.cf32", *flags, "--plot", "air.png")
    assert totals["test_packets_sent"] == 240 == totals["packets"] + totals["lost"]
    curves = {curve["label"]: curve["points"] for curve in totals["comparison"]["curves"]}
    errors = {name: sum(p["block_errors"] for p in points) for name, points in curves.items()}
    assert totals["lost"] == errors["dyn-pebp"] < errors["lbp"] < errors["lbp:min-sum"]
    points = {point["snr_db"]: point for point in curves["dyn-pebp"]}
    assert [points[snr]["blocks"] for snr in (-1, 0, 1, 2)] == pytest.approx([60] * 4, abs=15)
    assert points[-1]["bler_low"] > 0.8 and points[2]["bler_high"] < 0.1
    assert points[2]["mean_work"] < points[0]["mean_work"] <= 5.1
    assert Path("air.png").read_bytes().startswith(b"\x89PNG")


def peak_kilobytes(*arguments):
    # A child of this process would start with its peak.
    code = "import os, sys; print(os.wait4(os.spawnv(1, sys.argv[1], sys.argv[1:]), 0)[2][2])"
    output = subprocess.check_output([sys.executable, "-c", code, *COMMAND, *map(str, arguments)])
    return int(output.split()[-1])


def test_ten_times_the_length_takes_no_more_memory():
    peaks = []
    for packets in (60, 600):
        sending = peak_kilobytes("send", "--test-packets", packets, "--iq", "a.cs8")
        peaks.append([sending, peak_kilobytes("receive", "--iq", "a.cs8", "--compare", "lbp")])
    assert np.diff(peaks, axis=0).max() < 12_000


def test_packets_of_version_1_still_arrive():
    recording = "--iq", RELEASED / "packets_1.cs8", "--sample-rate", "1M"
    totals = report("receive", "copy", *recording)
    assert Path("copy").read_bytes() == (RELEASED / "scenario_1.yml").read_bytes()
    assert (totals["packets"], totals["test_packets_sent"], totals["other_packets"]) == (5, 2, 0)
