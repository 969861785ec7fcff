"""Recordings as recorders leave them."""

import hashlib
import io
import json
import os
import struct
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pytest
import soundfile
from air import as_iq, failure, save, sent_samples, whole
from commands import nr_ldpc, refusal
from gnuradio.nr_ldpc._radio import recordings
from gnuradio.nr_ldpc._radio.recordings.recorder_names import facts_in
from radio_pair import phasor


@pytest.fixture
def pcm():
    return np.rint(30_000 * as_iq(sent_samples("--sample-rate", "1M"))).astype("<i2").tobytes()


def chunk(kind, content, length=None):
    return kind + struct.pack("<I", len(content) if length is None else length) + content


def wav(body, name="a.wav", length=None):
    layout = chunk(b"fmt ", struct.pack("<HHIIHH", 1, 2, 10**6, 4 * 10**6, 4, 16))
    Path(name).write_bytes(chunk(b"RIFF", b"WAVE" + layout + body, length))
    return name


def samples_in(name):
    notes = []
    chunks = recordings.read(name, recordings.type_of(name, None), notes.append).chunks
    return np.concatenate(list(chunks)), notes


def as_pcm(samples):
    return (as_iq(samples) * 32768).astype("<i2").tobytes()


@pytest.mark.parametrize(
    ("riff", "data"), [(0, 0), (36, 0), (4036, 4000), (4038, 4002), (2**32 - 1, 2**32 - 1)]
)
def test_a_wrong_length_in_a_wav_loses_no_sample(pcm, riff, data):
    samples, notes = samples_in(wav(chunk(b"data", pcm, data), length=riff))
    assert as_pcm(samples) == pcm and not any("truncated" in note for note in notes)
    whole("a.wav")


def test_samples_that_look_like_a_chunk_are_samples(pcm):
    pcm = b"~}|~zz{~" + pcm
    assert as_pcm(samples_in(wav(chunk(b"data", pcm, 0), length=2**32 - 1))[0]) == pcm


def test_a_kiwisdr_wav_and_tags_behind_the_samples(pcm):
    parts = (pcm[at : at + 2048] for at in range(0, len(pcm), 2048))
    body = b"".join(chunk(b"kiwi", bytes(10)) + chunk(b"data", part) for part in parts)
    name = wav(body + chunk(b"LIST", b"odd") + b"\0", "20260101T120000Z_7100000_iq.wav")
    samples, notes = samples_in(name)
    assert as_pcm(samples) == pcm and notes == []
    assert whole(name)["frequency_hz"] == pytest.approx(7.1e6, abs=10)


@pytest.mark.parametrize(
    ("form", "subtype"),
    [("RF64", "PCM_16"), ("WAVEX", "PCM_24"), ("WAV", "PCM_32"), ("WAV", "DOUBLE"),
     ("W64", "FLOAT"), ("WAV", "ULAW")],
)  # fmt: skip
def test_each_wav_gives_what_libsndfile_reads(form, subtype):
    iq = np.random.default_rng(0).uniform(-1, 1, (999, 2))
    soundfile.write("a.wav", iq, 48_000, subtype, format=form)
    samples, notes = samples_in("a.wav")
    assert np.allclose(as_iq(samples), soundfile.read("a.wav")[0], atol=1e-6) and notes == []


@pytest.mark.parametrize(
    ("name", "centre"),
    [
        ("SDRSharp_20260101_120000Z_433920000Hz_IQ.wav", 433.92e6),
        ("baseband_145800000Hz_12-00-00_01-01-2026.wav", 145.8e6),
        ("HDSDR_20260101_120000Z_7100kHz_RF.wav", 7.1e6),
        ("gqrx_20260101_120000_433920000_1000000_fc.raw", 433.92e6),
        ("from_1MHz_to_2MHz.wav", None),
    ],
)
def test_a_name_gives_the_centre_and_the_rate(pcm, name, centre):
    wav(chunk(b"data", pcm), name) if name.endswith("wav") else os.rename("air.cf32", name)
    facts = whole(name)["recording"]
    assert (facts["centre_hz"], facts["sample_rate"]) == (centre, 1e6)


@pytest.mark.parametrize(
    ("name", "centre", "rate"),
    [
        ("RTL-SDR-20260301_101500-433_92MHz-2_4MSps-2_4MHz.cs8", 433.92e6, 2.4e6),
        ("garden_433,92MHz_2,4Msps.cs8", 433.92e6, 2.4e6),
        ("433p92MHz 2.4e6 sps.cs8", 433.92e6, 2.4e6),
        ("433.920.000Hz_2,400,000sps.cs8", 433.92e6, 2.4e6),
        ("2026-03-01_10-15-00_433MHz_250ksps.cs8", 433e6, 250e3),
        ("take2_433920000Hz_ch1_2.4Msps.cs8", 433.92e6, 2.4e6),
        ("g001_868M_250k.cu8", 868e6, 250e3),
        ("g001_433.92M_250k.cu8", 433.92e6, 250e3),
        # Each of these can be read in two ways.
        ("garden_433_92MHz_2_4Msps.cs8", None, None),
        ("433-92MHz_1,024Msps.cs8", None, None),
        ("1_296.5MHz_2M4sps.cs8", None, None),
        ("x_433_92000MHz_.5Msps.cs8", None, None),
        ("g001_433_92M_250k.cu8", None, 250e3),
    ],
)
def test_a_figure_in_a_name_is_read_in_full_or_not_at_all(name, centre, rate):
    assert [fact and fact.value for fact in facts_in(name)] == [rate, centre]


@pytest.mark.parametrize("in_header", [5_800_000_000 % 2**32, 2**32 - 1])
def test_a_header_that_cannot_hold_the_centre_does_not_beat_the_name(pcm, in_header):
    auxi = chunk(b"auxi", bytes(32) + struct.pack("<I", in_header) + bytes(128))
    name = wav(auxi + chunk(b"data", pcm), "link_5800000000Hz.wav")
    assert whole(name, "--frequency", "5.8G")["recording"]["centre_hz"] == 5.8e9


@pytest.mark.parametrize("stem", ["PKT", "BZh1"])
def test_an_archive_is_known_by_more_than_its_first_letters_or_its_name(stem):
    nr_ldpc("send", "sent", "--iq", f"{stem}/{stem}.sigmf-meta")
    with tarfile.open("capture.tar", "w", format=tarfile.USTAR_FORMAT) as archive:
        archive.add(stem)
    whole("capture.tar", "--type", "sigmf")


def test_flags_beat_the_header_which_beats_the_name(pcm):
    auxi = chunk(b"auxi", bytes(32) + struct.pack("<I", 20_000_000) + bytes(128))
    name = wav(auxi + chunk(b"data", pcm), "a_10MHz_3Msps.wav")
    errors = nr_ldpc("receive", "copy", "--iq", name).errors
    assert "1 Msamples/s (from its header), centre 20 MHz (from its header)" in errors
    facts = whole(name, "--centre", "30M", "--sample-rate", "2M", "--symbol-rate", "1M")[
        "recording"
    ]
    assert (facts["centre_hz"], facts["sample_rate_from"]) == (30e6, "--sample-rate")
    assert "2 Msamples/s (assumed)" in failure("other", "--iq", "air.cf32")[1]


def sigmf_pair(data, captures=({"sample_start": 0},), **fields):
    def core(fields):
        return {f"core:{key}": value for key, value in fields.items()}

    digest = hashlib.sha512(data).hexdigest()
    fields = {"datatype": "ci16_le", "sample_rate": 1e6, "sha512": digest} | fields
    meta = json.dumps({"global": core(fields), "captures": list(map(core, captures))})
    return {"a.sigmf-data": data, "a.sigmf-meta": meta.encode()}


def pack(name, files, folder="a/"):
    if name.endswith("zip"):
        with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
            for member, content in files.items():
                archive.writestr(folder + member, content)
        return name
    with tarfile.open(name, "w:" + name.partition("sigmf")[2][1:]) as archive:
        for member, content in files.items():
            entry = tarfile.TarInfo(folder + member)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return name


ARCHIVES = ["a.sigmf", "a.sigmf.gz", "a.sigmf.xz", "a.sigmf.bz2", "a.sigmf.zip"]


@pytest.mark.parametrize("name", ARCHIVES)
def test_an_archive_is_called_damaged_only_if_it_is(pcm, name):
    assert whole(pack(name, sigmf_pair(pcm)))["notes"] == []
    content = Path(name).read_bytes()
    assert "core:sha512" in whole(pack(name, sigmf_pair(pcm, sha512="0" * 128)))["notes"][0]
    for damaged in (b"", content[:9], content[: len(content) // 2], content[::-1]):
        Path(name).write_bytes(damaged)
        assert "cannot be read as SigMF" in refusal("receive", "other", "--iq", name)


def test_an_archive_that_is_cut_within_its_samples_is_read_so_far(pcm):
    name = pack("a.sigmf", dict(reversed(sigmf_pair(pcm).items())))
    os.truncate(name, len(pcm) * 6 // 10)
    totals, errors = failure("copy", "--iq", name)
    assert totals["packets"] == 2 and "truncated" in errors


@pytest.mark.parametrize("name", ["a.sigmf.gz", "a.sigmf.zip"])
def test_an_archive_is_never_unpacked_and_has_limits(pcm, name, monkeypatch):
    os.mkdir("inner")
    monkeypatch.setenv("TMPDIR", "inner")
    whole(pack(name, sigmf_pair(pcm), f"{Path.cwd()}/inner/"))
    assert os.listdir("inner") == []
    pack(name, {"a.sigmf-meta": b" " * (17 << 20)})
    assert "over the limit of 16 MiB" in refusal("receive", "copy", "--iq", name)
    pack(name, {str(index): b"" for index in range(10_001)})
    assert "more than 10000 files" in refusal("receive", "copy", "--iq", name)


def test_sigmf_with_headers_channels_and_a_retuning_within_a_burst():
    sent = sent_samples("--sample-rate", "2M")
    sent[50_000:] *= phasor(-0.1 * np.arange(len(sent) - 50_000))
    rows = np.stack([sent, sent[::-1]], axis=1).astype(">c16")
    data = b"head" + rows[:50_000].tobytes() + b"again" + rows[50_000:].tobytes() + b"end"
    captures = [
        {"sample_start": 0, "header_bytes": 4, "frequency": 100e6},
        {"sample_start": 50_000, "header_bytes": 5, "frequency": 100.2e6},
    ]
    fields = {"datatype": "cf64_be", "sample_rate": 2e6, "num_channels": 2, "trailing_bytes": 3}
    files = sigmf_pair(data, captures, dataset="other.bin", **fields)
    Path("a.sigmf-meta").write_bytes(files["a.sigmf-meta"])
    Path("other.bin").write_bytes(data)
    totals = whole("a.sigmf-meta", "--frequency", "100M")
    assert totals["notes"] == ["a.sigmf-meta has 2 channels, and the first is read"]
    assert totals["frequency_hz"] == pytest.approx(100e6, abs=10)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"datatype": "rf32_le"}, "samples are real"),
        ({"datatype": 7}, "core:datatype is 7"),
        ({"sample_rate": "fast"}, "core:sample_rate is 'fast'"),
        ({"num_channels": 0}, "core:num_channels is 0"),
        ({"captures": [{"sample_start": -1}]}, "core:sample_start is -1"),
    ],
)
def test_wrong_metadata_is_named(fields, cause):
    assert cause in refusal("receive", "--iq", pack("a.sigmf", sigmf_pair(bytes(8), **fields)))


@pytest.mark.parametrize("start", [None, b"", b"RIFF\0\0\0\0WAVEfmt "])
def test_the_timeout_holds_on_a_pipe_that_is_never_opened_or_stays_silent(start):
    os.mkfifo("a.wav")
    writer = os.open("sent" if start is None else "a.wav", os.O_RDWR)
    os.write(writer, start or b"")
    assert "before the timeout" in failure("copy", "--iq", "a.wav", "--timeout", 0.1)[1]
    os.close(writer)


def test_the_timeout_holds_on_a_recording_without_end():
    save(np.zeros(0))
    os.truncate("air.cf32", 10**12)
    assert failure("copy", "--iq", "air.cf32", "--sample-rate", "2M", "--timeout", 0.2)[0]["notes"]
