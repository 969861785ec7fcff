"""Our FECAPI codecs inside GNU Radio's own packet_tx and packet_rx examples, unchanged."""

import runpy
import time
from pathlib import Path

import numpy as np
import pmt
import pytest
from flowgraphs import compile_grc
from gnuradio import blocks, channels, digital, fec, gr, nr_ldpc
from gnuradio.filter import firdes
from pdus import pdu

HEADER = digital.header_format_counter(digital.packet_utils.default_access_code, 3, 2)
# The stock loopback sends 20 to 200 bytes.
SIZES = [*range(20, 200, 13), 96, 200, 1, 400]


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = Path(gr.prefix()) / "share/gnuradio/examples/digital/packet"
    names = ("packet_tx", "packet_rx")
    output = tmp_path_factory.mktemp("stock")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GRC_HIER_PATH", str(output))
        scripts = compile_grc(output, *(folder / f"{name}.grc" for name in names))
    return [runpy.run_path(str(script))[name] for script, name in zip(scripts, names, strict=True)]


def psk(table, order):
    constellation = digital.constellation_calcdist(*table, order, 1).base()
    constellation.gen_soft_dec_lut(8)
    return constellation


def loop_back(examples, packets, header, payload):
    """What arrives. The receiver holds the last burst back, so more follow until all is there."""
    shared = {"hdr_const": psk(digital.psk_2(), 2), "pld_const": psk(digital.psk_4(), 4)}
    shared |= {"hdr_format": HEADER, "sps": 2}
    taps = firdes.root_raised_cosine(32, 32, 1, 0.22, 320)
    transmitter = examples[0](hdr_enc=header[0], pld_enc=payload[0], psf_taps=taps, **shared)
    taps = firdes.root_raised_cosine(32, 64, 1, 0.22, 704)
    receiver = examples[1](hdr_dec=header[1], pld_dec=payload[1], eb=0.22, psf_taps=taps, **shared)
    flowgraph, inlet, sink = (
        gr.top_block(),
        gr.basic_block("inlet", None, None),
        blocks.message_debug(),
    )
    inlet.message_port_register_out(pmt.intern("out"))
    flowgraph.msg_connect(inlet, "out", transmitter, "in")
    flowgraph.connect(transmitter, channels.channel_model(0, 0, 1, [1], 0, True), receiver)
    flowgraph.msg_connect(receiver, "pkt out", sink, "store")
    for port in [*((receiver, i) for i in range(5)), (transmitter, 1), (transmitter, 2)]:
        flowgraph.connect(port, blocks.null_sink(8))
    flowgraph.start()
    deadline, queue = time.monotonic() + 20, list(packets)
    while sink.num_messages() < len(packets) and time.monotonic() < deadline:
        inlet.message_port_pub(pmt.intern("out"), pdu(queue.pop(0) if queue else packets[0]))
        time.sleep(0.02)
    flowgraph.stop()
    flowgraph.wait()
    messages = map(sink.get_message, range(sink.num_messages()))
    return [bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in messages]


def ours(k, n):
    code = nr_ldpc.Code(k, n)
    return nr_ldpc.fec_encoder(code), nr_ldpc.fec_decoder(code)


def repetition():
    bits = HEADER.header_nbits()
    return fec.repetition_encoder_make(8000, 3), fec.repetition_decoder.make(bits, 3, 0.5)


@pytest.mark.parametrize(
    ("header", "payload"),
    [(repetition, (800, 1600)), (lambda: ours(128, 384), (500, 730))],
    ids=["payload", "header and payload"],
)
def test_packets_of_any_length_arrive(examples, header, payload):
    packets = [np.random.default_rng(size).bytes(size) for size in SIZES]
    assert loop_back(examples, packets, header(), ours(*payload))[: len(packets)] == packets
