"""decoder_fb, with its default options, behind GNU Radio's own modem."""

import numpy as np
import pytest
from flowgraphs import run_chain
from gnuradio import blocks, digital, filter, nr_ldpc

CODE = nr_ldpc.Code(528, 1320)
BITS = np.random.default_rng(0).integers(0, 2, 20 * CODE.k, np.uint8)


@pytest.mark.parametrize(
    ("name", "esn0_db"), [("bpsk", -0.5), ("qpsk", 2.5), ("8psk", 7), ("16qam", 14)]
)
def test_behind_the_stock_mapper_and_soft_decoder(name, esn0_db):
    constellation = getattr(digital, f"constellation_{name}")().base()
    power_db = 10 * np.log10(np.mean(np.abs(constellation.points()) ** 2))
    decoded, _ = run_chain(
        BITS,
        nr_ldpc.encoder_bb(CODE),
        blocks.pack_k_bits_bb(constellation.bits_per_symbol()),
        digital.chunks_to_symbols_bc(constellation.points()),
        nr_ldpc.awgn_cc(esn0_db=esn0_db - power_db),
        digital.constellation_soft_decoder_cf(constellation),
        nr_ldpc.decoder_fb(CODE),
    )
    np.testing.assert_array_equal(decoded, BITS)


@pytest.mark.parametrize("name", ["bpsk", "qpsk"])
def test_behind_the_stock_constellation_modulator(name):
    constellation = getattr(digital, f"constellation_{name}")().base()
    sps, span = 4, 12
    matched = filter.firdes.root_raised_cosine(1, sps, 1, 0.35, span * sps)
    decoded, _ = run_chain(
        np.packbits(BITS),
        nr_ldpc.encoder_bb(CODE, packed=True),
        digital.generic_mod(constellation, differential=False, samples_per_symbol=sps),
        nr_ldpc.awgn_cc(esn0_db=-5),
        filter.fir_filter_ccf(sps, matched),
        blocks.skiphead(8, 28),  # the delay of both filters, in symbols
        digital.constellation_soft_decoder_cf(constellation),
        nr_ldpc.decoder_fb(CODE),
    )
    # The filters keep the end of the last frame.
    np.testing.assert_array_equal(decoded, BITS[: -CODE.k])
