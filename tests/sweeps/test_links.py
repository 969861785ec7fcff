"""Curves with a code and a modulation of their own, and curves of transport blocks."""

import csv
from pathlib import Path

import numpy as np
import pytest
from commands import nr_ldpc, refusal, report
from gnuradio import nr_ldpc as library
from scipy import stats


def sweep_file(text, *flags):
    Path("s.yml").write_text(text)
    return report("sweep", "s.yml", *flags)


def test_each_curve_counts_as_it_would_in_a_sweep_of_its_own():
    text = """
code: {k: 120, n: 360}
ebn0_db: [2, 4]
errors: 10
frames: 300
output: {results: r.json, csv: r.csv}
decoders:
  - lbp
"""
    alone = sweep_file(text)
    text += "  - {modulation: 16QAM, fading: symbol}\n  - {code: {k: 64, n: 128}}\n"
    mixed = sweep_file(text)
    assert (alone["format_version"], mixed["format_version"]) == (1, 2)
    common = "sweep", "--ebn0", 2, 4, "--errors", 10, "--frames", 300
    faded = report(*common, "--k", 120, "--n", 360, "--modulation", "16QAM", "--fading", "symbol")
    short = report(*common, "--k", 64, "--n", 128)
    singles = [one["curves"][0]["points"] for one in (alone, faded, short)]
    assert [curve["points"] for curve in mixed["curves"]] == singles
    rows = list(csv.DictReader(Path("r.csv").read_text().splitlines()))[::2]
    assert [(row["label"], row["k"], row["qm"], row["fading"]) for row in rows] == [
        ("(120, 360), BG2, BPSK, lbp", "120", "1", "none"),
        ("(120, 360), BG2, 16QAM, Rayleigh fading by symbol", "120", "4", "symbol"),
        ("(64, 128), BG2, BPSK", "64", "1", "none"),
    ]


def harq_by_hand(block, modulation, esn0_db, rvs, blocks):
    """How many transmissions each block took, or 0, in NumPy's noise."""
    random, variance, taken = np.random.default_rng(0), 10 ** (-esn0_db / 10), []
    encoder, decoder = library.TransportEncoder(block), library.TransportDecoder(block)
    modulator, demodulator = library.Modulator(modulation), library.Demodulator(modulation)
    for _ in range(blocks):
        bits, buffer = random.integers(0, 2, block.a), library.HarqBuffer()
        taken.append(0)
        for number, rv in enumerate(rvs, 1):
            symbols = modulator.modulate(encoder.encode(bits, rv))
            noise = random.normal(0, np.sqrt(variance / 2), (len(symbols), 2)) @ [1, 1j]
            if decoder.decode(demodulator.demodulate(symbols + noise, variance), rv, buffer).ok:
                taken[-1] = number
                break
    return np.array(taken)


@pytest.mark.parametrize("esn0_db", [1.25, 5.5])
def test_harq_agrees_with_a_loop_over_the_public_classes(esn0_db):
    flags = "--mcs", 12, "--n-prb", 2, "--transmissions", 2, "--esn0", esn0_db
    found = report("sweep", *flags, "--frames", 400, "--errors", 400)
    [point] = found["curves"][0]["points"]
    block = library.TransportBlock.from_mcs(2, 144, 1, 12)
    taken = harq_by_hand(block, "16QAM", esn0_db, [0, 2], 400)
    ours, theirs = (point["block_errors"], point["retransmissions"]), (taken == 0, taken != 1)
    assert any(20 < count < 380 for count in ours)
    for count, by_hand in zip(ours, map(sum, theirs), strict=True):
        assert stats.fisher_exact([[count, 400 - count], [by_hand, 400 - by_hand]])[1] > 1e-3
    symbols = 2 * 144 * (400 + point["retransmissions"])
    assert point["throughput"] == pytest.approx(block.a * (400 - point["block_errors"]) / symbols)


def test_transport_blocks_extend_and_do_not_depend_on_the_workers():
    text = """
transport: {n_prb: 60, mcs_table: 5, pi2_bpsk: true, rvs: [0, 3]}
fading: block
ebn0_db: 4
output: {plot: r.svg, panels: [throughput, bler]}
decoders: [{transport: {mcs: 1}}, {transport: {mcs: 11}}, {code: {k: 64, n: 128}}]
"""
    sweep_file(text, "--errors", 2, "--results", "r.json", "--workers", 3)
    extended = sweep_file(text, "--errors", 5, "--results", "r.json", "--workers", 1)
    assert extended == sweep_file(text, "--errors", 5)
    links = extended["settings"]["decoders"]
    assert [link["modulation"] for link in links] == ["pi/2-BPSK", "16QAM", "BPSK"]
    assert "Throughput" in Path("r.svg").read_text()


def test_eb_counts_the_payload_of_the_first_transmission():
    block = library.TransportBlock.from_mcs(4, 144, 1, 3)
    flags = "sweep", "--mcs", 3, "--n-prb", 4, "--frames", 1000, "--errors", 1000
    ours, theirs = (
        report(*flags, *snr)["curves"][0]["points"][0]["block_errors"]
        for snr in (["--ebn0", 1], ["--esn0", 1 + 10 * np.log10(2 * block.a / block.g)])
    )
    assert 50 < ours < 950
    assert stats.fisher_exact([[ours, 1000 - ours], [theirs, 1000 - theirs]])[1] > 1e-3


def test_several_indices_make_a_curve_each():
    flags = "--mcs", 0, 20, "--n-prb", 1, "--transmissions", 4, "--esn0", 0, "--frames", 5
    printed = nr_ldpc("sweep", *flags).output
    assert all(text in printed for text in ("1 PRB, 4 transmissions", "MCS 20", "bits/symbol"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("decoders: [{code: {k: 64, n: 128}}, lbp]", "needs the key code, or the key transport"),
        ("transport: {mcs: 1}", "line 2: transport needs the key n_prb"),
        ("transport: {mcs: 29, n_prb: 4}", "line 2: mcs=29"),
        ("transport: {mcs: 1, n_prb: 4, rvs: [0, 4]}", "line 2: rvs='4'"),
        ("transport: {mcs: 1, n_prb: 4}\nmodulation: QPSK", "line 3: modulation does not go with"),
        ("transport: {mcs: 1, n_prb: 4}\ndecoders: [{modulation: QPSK}]", "line 3: modulation"),
        ("transport: {mcs: 1, n_prb: 4}\ndefaults: {crc: 16}", "line 3: crc='16'"),
        ("transport: {mcs: 1, n_prb: 4}\ndefaults: {backend: numba}", "line 3: backend='numba'"),
        ("code: {k: 64, n: 128}\ndecoders:\n- crc: 24A\n- code: {k: 20, n: 60}", "line 5: a crc"),
    ],
)
def test_mistakes_name_their_line(text, message):
    Path("s.yml").write_text(f"ebn0_db: 1\n{text}")
    assert message in refusal("sweep", "s.yml")
