"""The examples of examples/over_the_air, run as a user runs them, and the blocks in GRC."""

import json
import runpy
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
        pdu_flowgraph(folder / "pdu_blocks.grc"),
    ]
    return {script.stem: script for script in compile_grc(folder, *files)}


@pytest.mark.parametrize(("esn0", "status"), [(8, "pass"), (-20, "fail")])
def test_check_counts_the_packets_of_two_stations(tmp_path, esn0, status):
    graph = (EXAMPLES / "packet_link.grc").read_text()
    (tmp_path / "packet_link.grc").write_text(
        graph.replace("'20'\n  states", "'1'\n  states") if esn0 < 0 else graph
    )
    case = {
        "name": "link",
        "flowgraph": "packet_link.grc",
        "parameters": {"esn0": esn0},
        "frames": 200,
    }
    case |= {"bler": {"max": 0.01}, "undetected": {"max": 0}}
    (tmp_path / "check.yml").write_text(yaml.safe_dump({"cases": [case]}))
    done = run_python(
        tmp_path, "-m", "gnuradio.nr_ldpc", "check", "check.yml", "--json", check=False
    )
    (verdict,) = json.loads(done.stdout)["cases"]
    assert verdict["status"] == status, verdict
    assert verdict["block_errors"] == (verdict["frames"] if esn0 < 0 else 0)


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
