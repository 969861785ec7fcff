"""The examples of examples/over_the_air, run as a user runs them, and the blocks in GRC."""

import json
import runpy
import socket
import time
from pathlib import Path

import numpy as np
import pmt
import pytest
import yaml
from flowgraphs import EXAMPLES, compile_grc, run_python
from gnuradio import nr_ldpc
from pdus import pdu, run_pdus

FOLDER = EXAMPLES / "over_the_air"


def run_example(folder, name, *arguments, check=True):
    return run_python(folder, "-B", FOLDER / name, *arguments, check=check)


def test_the_harq_loop(tmp_path):
    done = run_example(tmp_path, "harq_loop.py", "--esn0", 2.5, 8, 14, "--packets", 6)
    low, middle, high = np.loadtxt(done.stdout.splitlines()[-3:], delimiter=",")[:, 1:]
    assert low[0] > 0.5 and low[1] == low[2] == 0
    assert middle[:2] == pytest.approx(high[:2] / 2, rel=0.01) and middle[2] == 0
    # 8000 bits in 448 + 2675 + 178 symbols, and 65 of silence.
    assert high == pytest.approx(8000 / 3366, rel=0.01)
    assert (tmp_path / "harq.png").read_bytes().startswith(b"\x89PNG")


def pdu_flowgraph(path):
    """A .grc file with the two PDU blocks, set away from their defaults."""
    settings = {"rate": "0.3", "qm": "4", "c_init": "77", "rv": "3"}
    blocks = [
        ("strobe", "blocks_message_strobe", {}),
        ("encoder", "nr_ldpc_transport_encoder", settings | {"g": "400"}),
        ("decoder", "nr_ldpc_transport_decoder", settings | {"a": "40", "positive_bit": "0"}),
    ]
    graph = {
        "options": {"parameters": {"id": path.stem, "generate_options": "no_gui"}, "states": {}},
        "blocks": [{"name": n, "id": i, "parameters": p, "states": {}} for n, i, p in blocks],
        "connections": [["strobe", "strobe", name, "in"] for name in ("encoder", "decoder")],
        "metadata": {"file_format": 1},
    }
    path.write_text(yaml.safe_dump(graph))
    return path


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grcc")
    files = [
        FOLDER / "burst_loopback.grc",
        FOLDER / "udp_link.grc",
        pdu_flowgraph(folder / "pdu_blocks.grc"),
    ]
    return {script.stem: script for script in compile_grc(folder, *files)}


def test_datagrams_cross_the_link(scripts):
    with (
        socket.socket(type=socket.SOCK_DGRAM) as far,
        socket.socket(type=socket.SOCK_DGRAM) as near,
    ):
        far.bind(("127.0.0.1", 0))
        far.settimeout(60)
        with socket.socket(type=socket.SOCK_DGRAM) as free:
            free.bind(("127.0.0.1", 0))
            address = free.getsockname()
        make = runpy.run_path(str(scripts["udp_link"]))["udp_link"]
        flowgraph = make(listen_port=address[1], deliver_port=far.getsockname()[1])
        flowgraph.start()
        try:
            for size in (1, 1472, 9000):
                datagram = np.random.default_rng(size).bytes(size)
                near.sendto(datagram, address)
                assert far.recv(65535) == datagram
        finally:
            flowgraph.stop()
            flowgraph.wait()


def test_ping_and_tcp_cross_the_tun_link(tmp_path):
    done = run_python(
        tmp_path, Path(__file__).with_name("ip_link.py"), "--pings", 3, "--bytes", 20_000
    )
    assert json.loads(done.stdout)["answered"] == 3


def test_the_loopback_flowgraph(scripts):
    flowgraph = runpy.run_path(str(scripts["burst_loopback"]))["burst_loopback"]()
    flowgraph.msg_connect(flowgraph.receiver, "ok", flowgraph.printer, "store")
    flowgraph.start()
    deadline = time.monotonic() + 60
    while not flowgraph.printer.num_messages() and time.monotonic() < deadline:
        time.sleep(0.01)
    flowgraph.stop()
    flowgraph.wait()
    assert bytes(pmt.u8vector_elements(pmt.cdr(flowgraph.printer.get_message(0)))) == b"Hello"


def test_the_pdu_blocks_take_their_grc_parameters(scripts):
    flowgraph = runpy.run_path(str(scripts["pdu_blocks"]))["pdu_blocks"]()
    (coded,) = run_pdus(flowgraph.encoder, [pdu(b"Hello")])
    encoder = nr_ldpc.TransportEncoder(nr_ldpc.TransportBlock(40, 0.3, 400, 4), 77)
    assert np.array_equal(coded.data, encoder.encode(np.unpackbits(np.uint8(list(b"Hello"))), 3))
    (decoded,) = run_pdus(flowgraph.decoder, [pdu(1.0 - 2 * coded.data)])
    assert (decoded.port, decoded.data.tobytes()) == ("ok", b"Hello")
