"""decoder_fb, with its default options, behind GNU Radio's own modem."""

import numpy as np
import pytest
from flowgraphs import run_chain
from gnuradio import blocks, digital, filter, gr, nr_ldpc

CODE = nr_ldpc.Code(528, 1320)
BITS = np.random.default_rng(0).integers(0, 2, 20 * CODE.k, np.uint8)


@pytest.mark.parametrize(
    ("name", "esn0_db"), [("bpsk", -0.5), ("qpsk", 2.5), ("8psk", 7), ("16qam", 14)]
)
def test_behind_the_stock_mapper_and_soft_decoder(name, esn0_db):
    constellation = getattr(digital, f"constellation_{name}")().base()
    power_db = 10 * np.log10(np.mean(np.abs(constellation.points()) ** 2))
    # From 3.10.8 on the soft decoder assumes a noise power of 1 unless it is told. With that, a
    # quarter of the signs of 16QAM are wrong even without noise.
    if hasattr(constellation, "set_npwr"):
        constellation.set_npwr(10 ** ((power_db - esn0_db) / 10))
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


CONSTELLATIONS = {
    **{
        name: getattr(digital, f"constellation_{name}")
        for name in ("bpsk", "qpsk", "dqpsk", "8psk", "16qam")
    },
    "psk": lambda: digital.psk_constellation(16),
    "qam": lambda: digital.qam_constellation(64, False, "gray"),
    "rotated map": lambda: digital.constellation_calcdist([1, 1j, -1, -1j], [1, 2, 3, 0], 4, 1),
}


@pytest.mark.parametrize("name", CONSTELLATIONS)
def test_a_constellation_object_means_what_the_stock_modulator_sends(name):
    constellation = CONSTELLATIONS[name]()
    stock = digital.generic_mod(constellation.base(), differential=False, samples_per_symbol=2)
    symbols, flowgraph = blocks.vector_sink_c(), gr.top_block()
    flowgraph.connect(blocks.vector_source_b(np.packbits(BITS)), stock, blocks.null_sink(8))
    # In front of its pulse filter.
    stock.connect(stock.chunks2symbols, symbols)
    flowgraph.run()
    np.testing.assert_array_equal(
        run_chain(BITS, nr_ldpc.modulator_bc(constellation))[0], symbols.data()
    )
    llr, _ = run_chain(symbols.data(), nr_ldpc.demodulator_cf(constellation.base(), 1e-3))
    np.testing.assert_array_equal(llr > 0, BITS)


def test_true_llrs_decode_the_stock_16qam_close_to_its_capacity():
    constellation, esn0_db = digital.constellation_16qam(), 10
    decoded, _ = run_chain(
        BITS,
        nr_ldpc.encoder_bb(CODE),
        blocks.pack_k_bits_bb(4),
        digital.chunks_to_symbols_bc(constellation.points()),
        nr_ldpc.awgn_cc(esn0_db=esn0_db),
        nr_ldpc.demodulator_cf(constellation, 10 ** (-esn0_db / 10)),
        nr_ldpc.decoder_fb(CODE, llr_scale=1),
    )
    np.testing.assert_array_equal(decoded, BITS)


def test_a_constellation_of_several_dimensions_is_refused():
    with pytest.raises(ValueError, match="dimensionality 2"):
        nr_ldpc.Demodulator(digital.constellation_calcdist([1, 1, -1, -1], [], 1, 2))
