"""GNU Radio's OFDM transmitter and receiver, with an LDPC coded header and payload.

These are the blocks of loopback.grc, as two hierarchical blocks to use in Python.
"""

from typing import Any

import numpy as np
from gnuradio import analog, blocks, digital, fft, gr, nr_ldpc, pdu

FFT_LEN, CP_LEN, GAP = 64, 16, 400
PILOT_CARRIERS, PILOT_SYMBOLS = [[-21, -7, 7, 21]], [[1, 1, 1, -1]]
OCCUPIED = [[c for c in range(-26, 27) if c not in (0, *PILOT_CARRIERS[0])]]
LAYOUT = OCCUPIED, PILOT_CARRIERS, PILOT_SYMBOLS
LENGTH = "packet_len"
# The stock header has a bit for each carrier. At rate 1/2 on QPSK it still fills one OFDM symbol.
HEADER_CODE = nr_ldpc.Code(48, 96, qm=2)


def roomy(block: Any, items: int, port: int = 0) -> Any:
    """The stock blocks need a whole frame in a buffer. With the defaults that is 280 bytes."""
    block.set_min_output_buffer(port, items)
    return block


def sync_words() -> list[list[float]]:
    """Schmidl and Cox's two symbols, of which the first leaves every other carrier empty."""
    carriers = np.arange(FFT_LEN) - FFT_LEN // 2
    active = (abs(carriers) <= 26) & (carriers != 0)
    first, second = np.random.RandomState(1).choice([-1.0, 1.0], (2, FFT_LEN)) * active
    return [(first * (carriers % 2) * 2**0.5).tolist(), second.tolist()]


def header_format(qm: int) -> Any:
    return digital.packet_header_ofdm(OCCUPIED, 1, LENGTH, "frame_len", "packet_num", 1, qm, True)


class Transmitter(gr.hier_block2):
    """PDUs on `in` to samples."""

    def __init__(self, modulation: str = "QPSK", rate: float = 0.5) -> None:
        super().__init__("coded_ofdm_tx", gr.io_signature(0, 0, 0), gr.io_signature(1, 1, 8))
        qm = nr_ldpc.Modulator(modulation).qm
        encoder = nr_ldpc.transport_encoder(rate=rate, qm=qm, c_init=1)
        bits = pdu.pdu_to_tagged_stream(gr.types.byte_t, LENGTH)
        self.message_port_register_hier_in("in")
        self.msg_connect(self, "in", encoder, "in")
        self.msg_connect(encoder, "ok", bits, "pdus")

        # The stock header counts bytes.
        coded = blocks.repack_bits_bb(1, 8, LENGTH, False, gr.GR_MSB_FIRST)
        frame = roomy(blocks.tagged_stream_mux(gr.sizeof_gr_complex, LENGTH), 2**16)
        self.connect(
            bits,
            coded,
            digital.packet_headergenerator_bb(header_format(qm).base(), LENGTH),
            nr_ldpc.encoder_bb(HEADER_CODE, length_tag=LENGTH),
            nr_ldpc.modulator_bc("QPSK", length_tag=LENGTH),
            (frame, 0),
        )
        self.connect(coded, nr_ldpc.modulator_bc(modulation, True, length_tag=LENGTH), (frame, 1))
        self.connect(
            frame,
            roomy(digital.ofdm_carrier_allocator_cvc(FFT_LEN, *LAYOUT, sync_words(), LENGTH), 1024),
            roomy(fft.fft_vcc(FFT_LEN, False, (), True), 1024),
            roomy(digital.ofdm_cyclic_prefixer(FFT_LEN, FFT_LEN + CP_LEN, 0, LENGTH), 2**16),
            # The receiver misses a frame that starts a sample before the last one seems to end.
            digital.burst_shaper_cc([], 0, GAP, False, LENGTH),
            self,
        )


class Receiver(gr.hier_block2):
    """Samples to PDUs on `ok`. Without `weighs`, all carriers count the same, as a comparison."""

    def __init__(self, modulation: str = "QPSK", rate: float = 0.5, weighs: bool = True) -> None:
        super().__init__("coded_ofdm_rx", gr.io_signature(1, 1, 8), gr.io_signature(0, 0, 0))
        qm = nr_ldpc.Modulator(modulation).qm
        # The stock threshold, 0.9, finds no frame below 13 dB.
        sync = digital.ofdm_sync_sc_cfb(FFT_LEN, CP_LEN, False, 0.6)
        mixer = roomy(blocks.multiply_cc(), 2**16)
        parts = digital.header_payload_demux(3, FFT_LEN, CP_LEN, "frame_len", "", True)
        roomy(roomy(parts, 1024), 1024, port=1)
        self.connect(self, blocks.delay(gr.sizeof_gr_complex, FFT_LEN + CP_LEN), mixer, parts)
        self.connect(self, sync, analog.frequency_modulator_fc(-2 / FFT_LEN), (mixer, 1))
        self.connect((sync, 1), (parts, 1))

        def llrs_of(carriers: Any, name: str, skipped: int) -> Any:
            equaliser = nr_ldpc.ofdm_equaliser(FFT_LEN, CP_LEN, *LAYOUT, skipped, LENGTH)
            demodulator = nr_ldpc.demodulator_cf(name, 0.1, length_tag=LENGTH)
            self.connect(carriers, equaliser, demodulator)
            if weighs:
                self.connect((equaliser, 1), (demodulator, 1))
            return demodulator

        estimator = digital.ofdm_chanest_vcvc(*sync_words(), 1)
        parser = digital.packet_headerparser_b(header_format(qm).base())
        self.connect((parts, 0), fft.fft_vcc(FFT_LEN, True, (), True), estimator)
        self.connect(llrs_of(estimator, "QPSK", 0), nr_ldpc.decoder_fb(HEADER_CODE), parser)
        self.msg_connect(parser, "header_data", parts, "header_data")

        carriers = fft.fft_vcc(FFT_LEN, True, (), True)
        packets = pdu.tagged_stream_to_pdu(gr.types.float_t, LENGTH)
        decoder = nr_ldpc.transport_decoder(rate=rate, qm=qm, c_init=1)
        self.connect((parts, 1), carriers)
        self.connect(llrs_of(carriers, modulation, 1), packets)
        self.message_port_register_hier_out("ok")
        self.msg_connect(packets, "pdus", decoder, "in")
        self.msg_connect(decoder, "ok", self, "ok")
