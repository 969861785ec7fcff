"""DVB's codes, interleavers and constellations, behind gr-dtv's transmitter."""

import numpy as np
import pytest
from commands import refusal, report
from flowgraphs import run_chain
from gnuradio import dtv, nr_ldpc

NAMES = [name for name in nr_ldpc.code_names() if name.startswith("dvb")]
# EN 302 307-1, table 13: the Es/N0 in dB for quasi-error-free frames of 64800 bits.
THRESHOLDS = {
    "QPSK": "1/4 -2.35 1/3 -1.24 2/5 -0.30 1/2 1.00 3/5 2.23 2/3 3.10 3/4 4.03 4/5 4.68 5/6 5.18 "
    "8/9 6.20 9/10 6.42",
    "8PSK": "3/5 5.50 2/3 6.62 3/4 7.91 5/6 9.35 8/9 10.69 9/10 10.98",
    "16APSK": "2/3 8.97 3/4 10.21 4/5 11.03 5/6 11.61 8/9 12.89 9/10 13.13",
    "32APSK": "3/4 12.73 4/5 13.64 5/6 14.28 8/9 15.69 9/10 16.05",
}
MODCODS = [
    (modulation, rate, float(esn0_db))
    for modulation, text in THRESHOLDS.items()
    for rate, esn0_db in zip(text.split()[::2], text.split()[1::2], strict=True)
]
_FRAMES = {
    64800: (dtv.FECFRAME_NORMAL, ""),
    61560: (dtv.FECFRAME_NORMAL, "_VLSNR"),
    30780: (dtv.FECFRAME_MEDIUM, "_MEDIUM"),
    16200: (dtv.FECFRAME_SHORT, ""),
    15390: (dtv.FECFRAME_SHORT, "_VLSNR_SF2"),
    14976: (dtv.FECFRAME_SHORT, "_VLSNR"),
}


def size_and_rate(name):
    *_, n, rate = name.split("-")
    size, suffix = _FRAMES[int(n)]
    return size, getattr(dtv, "C" + rate.replace("/", "_") + suffix)


def stock_encoder(name):
    standard = dtv.STANDARD_DVBT2 if "t2" in name else dtv.STANDARD_DVBS2
    return dtv.dvb_ldpc_bb(standard, *size_and_rate(name), dtv.MOD_OTHER)


@pytest.mark.parametrize("name", NAMES)
def test_each_code_is_what_gr_dtv_sends_and_decodes_near_capacity(name):
    code, random = nr_ldpc.load_code(name), np.random.default_rng(0)
    bits = random.integers(0, 2, code.k)
    sent = run_chain(bits, stock_encoder(name))[0]
    np.testing.assert_array_equal(nr_ldpc.Encoder(code).encode(bits), sent)
    assert code.lifting_size == 360
    variance = 10 ** -(0.25 + 0.2 * code.rate**3) / (2 ** (2 * code.rate) - 1)
    llr = random.normal(2.0 * sent - 1, variance**0.5) * 2 / variance
    result = nr_ldpc.Decoder(code).decode(llr)
    assert result.ok and (result.bits == bits).all()


@pytest.mark.parametrize(("modulation", "rate", "esn0_db"), MODCODS)
def test_every_modcod_decodes_with_no_option(modulation, rate, esn0_db):
    name, kind = f"dvb-s2-64800-{rate}", getattr(dtv, f"MOD_{modulation}")
    ours = f"{modulation}-{rate}" if "APSK" in modulation else modulation
    code = nr_ldpc.load_code(name, qm=nr_ldpc.Modulator(ours).qm)
    bits = np.random.default_rng(0).integers(0, 2, (3, code.k))
    symbols = run_chain(
        bits,
        stock_encoder(name),
        dtv.dvbs2_interleaver_bb(*size_and_rate(name), kind),
        dtv.dvbs2_modulator_bc(*size_and_rate(name), kind, dtv.INTERPOLATION_OFF),
    )[0]
    made = nr_ldpc.Modulator(ours).modulate(nr_ldpc.Encoder(code).encode(bits))
    np.testing.assert_allclose(made.ravel(), symbols, atol=1e-6)
    decoded, tags = run_chain(
        symbols,
        nr_ldpc.awgn_cc(esn0_db=esn0_db + 0.3, modulation=ours),
        nr_ldpc.demodulator_cf(ours, 10 ** (-esn0_db / 10)),
        nr_ldpc.decoder_fb(code),
    )
    np.testing.assert_array_equal(decoded, bits.ravel())
    assert [value for _, key, value in tags if key == "ok"] == [True] * 3


@pytest.mark.parametrize(
    ("name", "qm", "kind"),
    [
        ("dvb-s2-16200-3/5", 3, "8PSK"),
        ("dvb-s2x-16200-26/45", 4, "16APSK"),
        ("dvb-s2x-16200-32/45", 5, "4_12_16APSK"),
        ("dvb-s2x-64800-135/180", 8, "256APSK"),
    ],
)
def test_the_interleavers_that_reorder_their_columns(name, qm, kind):
    code = nr_ldpc.load_code(name, qm=qm)
    bits = np.random.default_rng(0).integers(0, 2, code.k)
    interleaver = dtv.dvbs2_interleaver_bb(*size_and_rate(name), getattr(dtv, f"MOD_{kind}"))
    labels = run_chain(bits, stock_encoder(name), interleaver)[0]
    sent = np.unpackbits(labels[:, None], axis=1)[:, -qm:].ravel()
    results = []
    for backend in "native", "numba":
        np.testing.assert_array_equal(nr_ldpc.Encoder(code, backend).encode(bits), sent)
        decoder = nr_ldpc.Decoder(code, "lbp", backend=backend)
        results.append(decoder.decode(8.0 * sent - 4, extrinsic=True))
        assert (results[-1].bits == bits).all()
    np.testing.assert_array_equal(results[0].extrinsic, results[1].extrinsic)


def test_link_gives_the_interleaver_only_to_dvb_s2s_own_modulations():
    flags = "--code", "dvb-s2-16200-3/4", "--frames", 20, "--esn0", 11, "--modulation"
    for modulation, qm in ("16apsk-3/4", 4), ("16QAM", 1):
        link = report("link", *flags, modulation)
        assert link["code"]["sha256"] == nr_ldpc.load_code(flags[1], qm=qm)._digest
        assert link["points"][0]["block_errors"] == 0
    assert "16APSK-3/4" in refusal("link", *flags, "16APSK")
    on_5g = report("link", "--modulation", "8PSK", "--frames", 20, "--ebn0", 5)
    assert on_5g["points"][0]["block_errors"] == 0


def test_an_interleaver_that_is_not_here_is_refused():
    with pytest.raises(ValueError, match="qm=4 .*DVB-S2"):
        nr_ldpc.load_code("dvb-t2-64800-2/3", qm=4)
    with pytest.raises(ValueError, match="qm=3 .*n=16199"):
        nr_ldpc.load_code("dvb-s2-16200-3/4", shortened=[0], qm=3)
