"""The GRC definitions: what they refuse, and that the examples compile and run."""

import json
import re
import textwrap

import pytest
from flowgraphs import EXAMPLES, block_files, compile_grc, run_python

# Starts a generated Qt flowgraph as its own main() does, with a way to wait on it.
QT_PRELUDE = """
import time
from PyQt5 import Qt
import {name} as script

application = Qt.QApplication([])
top = script.{name}()
getattr(script, "snippets_main_after_init", id)(top)
top.start()
top.show()

def until(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        application.processEvents()
        time.sleep(0.01)
"""
# Reads [block id, parameters] pairs, and prints the errors that GRC would show on each block.
VALIDATOR = """
import inspect, json, logging, sys
from gnuradio import gr
from gnuradio.grc.core.platform import Platform

logging.disable()
needs_prefix = "install_prefix" in inspect.signature(Platform.Config).parameters
prefix = {"install_prefix": gr.prefix()} if needs_prefix else {}
platform = Platform(name="test", prefs=gr.prefs(), version=gr.version(), **prefix)
platform.build_library()
results = []
for block_id, parameters in json.loads(sys.argv[1]):
    graph = platform.make_flow_graph()
    graph.new_block("variable_nr_ldpc_code").params["id"].set_value("code")
    block = graph.new_block(block_id)
    for name, value in ({"id": "tested"} | parameters).items():
        block.params[name].set_value(value)
    graph.rewrite()
    graph.validate()
    elements = [block, *block.params.values()]
    results.append(" ".join(text for element in elements for text in element._error_messages))
    if not results[-1]:
        made = block.templates.render("var_make" if block.is_variable else "make")
        compile(made, block_id, "exec")
print(json.dumps(results))
"""
CODE, DECODER = "variable_nr_ldpc_code", "nr_ldpc_decoder_fb"
FEC_DECODER = "variable_nr_ldpc_fec_decoder_def"
STREAM_BLOCKS = "encoder_bb decoder_fb modulator_bc demodulator_cf awgn_cc error_rate_sink"
STREAM_BLOCKS += " rayleigh_cc error_rate_meter ofdm_equaliser transport_encoder"
STREAM_BLOCKS += " transport_decoder burst_transmitter burst_receiver frame_marker_bb frame_sync_ff"
STREAM_BLOCKS += " station shared_air packet_sink"
MATRIX_CODE = "variable_nr_ldpc_matrix_code"
ACCEPTED = [
    (MATRIX_CODE, {"source": "dvb-s2-16200-1/2", "punctured": "range(8000, 8010)"}),
    (MATRIX_CODE, {"source": "dvb-s2-16200-3/5", "shortened": "range(360)", "qm": "3"}),
    ("nr_ldpc_frame_sync_ff", {"marker": "'0x1ACFFC1D'", "randomiser": "[1, 0, 0]"}),
    ("nr_ldpc_demodulator_cf", {"modulation": "16APSK-3/4"}),
    (DECODER, {"code": "nr_ldpc.load_code('ccsds-c2')", "packed": "True"}),
    *((f"nr_ldpc_{name}", {}) for name in STREAM_BLOCKS.split()),
    ("nr_ldpc_awgn_cc", {"constellation": "[2, -2]"}),
    ("nr_ldpc_rayleigh_cc", {"constellation": "[2, -2]"}),
    ("nr_ldpc_reference_encoder_bb", {"packed": "True"}),
    ("nr_ldpc_reference_decoder_fb", {"more": "{'crc': '24A'}"}),
    ("variable_nr_ldpc_fec_encoder_def", {}),
    (FEC_DECODER, {"ndim": "2"}),
    (FEC_DECODER, {"schedule": "'flooding'", "check_rule": "nr_ldpc.MinSum(0.75)"}),
    (DECODER, {"schedule": "'flooding'", "check_rule": "lambda inputs, out: out.fill(1)"}),
    (DECODER, {"schedule": "[3, 2, 1, 0]", "llr_scale": "0.5", "frame_tag": "start"}),
    (DECODER, {"schedule": "'rd-rbp'", "arithmetic": "exact"}),
    ("nr_ldpc_modulator_bc", {"modulation": "pi/2-BPSK"}),
    ("nr_ldpc_modulator_bc", {"constellation": "[1, 1j, -1, -1j]", "length_tag": "length"}),
    ("nr_ldpc_demodulator_cf", {"constellation": "[1, -1]", "variance_input": "True"}),
    (DECODER, {"input_type": "int8", "vector_input": "True", "length_tag": "length"}),
]
REFUSED = [
    (MATRIX_CODE, {"source": "dvb-s2-16200-9/10"}, "dvb-s2-16200-8/9"),
    (MATRIX_CODE, {"punctured": "[5000]"}, "column 5000"),
    (CODE, {"n": "6145", "qm": "4"}, "multiple of qm=4"),
    (CODE, {"k": "9000", "n": "18000"}, "transport"),
    (DECODER, {"code": "7"}, "code=7 is not allowed: it must be an nr_ldpc.Code"),
    (DECODER, {"code": "missing"}, "'missing' is not defined"),
    (DECODER, {"iterations": "0"}, "iterations=0 is not allowed"),
    (DECODER, {"gamma": "1.5"}, "gamma=1.5 is not allowed"),
    (DECODER, {"check_rule": "nr_ldpc.MinSum()", "retries": "4"}, "with arithmetic=MinSum"),
    (DECODER, {"threads": "999"}, "threads=999 is not allowed"),
    (DECODER, {"schedule": "'flooding'"}, "exact"),
    (DECODER, {"schedule": "[0, 99]"}, "99"),
    (DECODER, {"arithmetic": "exact", "retries": "4"}, "retries=4"),
    (DECODER, {"frame_tag": "start", "length_tag": "length"}, "not allowed beside length_tag"),
    ("nr_ldpc_reference_decoder_fb", {"more": "{'colour': 1}"}, "colour"),
    ("nr_ldpc_encoder_bb", {"code": "nr_ldpc.Code(100, 300)", "packed": "True"}, "multiple of 8"),
    ("nr_ldpc_modulator_bc", {"modulation": "32QAM"}, "16QAM"),
    ("nr_ldpc_demodulator_cf", {"noise_variance": "-1"}, "noise_variance=-1 is not allowed"),
    ("nr_ldpc_demodulator_cf", {"constellation": "[1, 2, 3]"}, "3 points"),
    ("nr_ldpc_ofdm_equaliser", {"pilot_symbols": "[[1]]"}, "pilot_symbols"),
    ("nr_ldpc_transport_encoder", {"qm": "4", "g": "1001"}, "g=1001 is not allowed"),
    ("nr_ldpc_transport_decoder", {"retries": "-1"}, "retries=-1 is not allowed"),
    ("nr_ldpc_burst_transmitter", {"rate": "0.1"}, "rate=0.1 is not allowed"),
    ("nr_ldpc_burst_receiver", {"iterations": "0"}, "iterations=0 is not allowed"),
    ("nr_ldpc_station", {"peer": "1"}, "peer=1 is not allowed"),
    ("nr_ldpc_awgn_cc", {"rate": "0"}, "rate=0 is not allowed"),
    ("nr_ldpc_rayleigh_cc", {"coherence": "0"}, "coherence=0 is not allowed"),
    ("nr_ldpc_error_rate_meter", {"window": "-1"}, "window=-1 is not allowed"),
    (FEC_DECODER, {"iterations": "0"}, "iterations=0 is not allowed"),
]


def test_impossible_parameters_show_on_the_block(tmp_path):
    cases = json.dumps([case[:2] for case in ACCEPTED + REFUSED])
    errors = json.loads(run_python(tmp_path, "-c", VALIDATOR, cases).stdout.splitlines()[-1])
    assert errors[: len(ACCEPTED)] == [""] * len(ACCEPTED)
    for case, error in zip(REFUSED, errors[len(ACCEPTED) :], strict=True):
        assert case[2] in error and "Assertion" not in error, (case, error)


def test_a_python_without_the_module_is_named_on_every_block(tmp_path):
    hidden = "import sys; sys.modules['gnuradio.nr_ldpc'] = None" + VALIDATOR
    cases = [[path.name.split(".")[0], {}] for path in block_files()]
    errors = run_python(tmp_path, "-c", hidden, json.dumps(cases)).stdout.splitlines()[-1]
    assert ["nr-ldpc doctor" in error for error in json.loads(errors)] == [True] * len(cases)


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    names = ("link", "link_qt", "ber_curves", "ofdm/loopback", "gr_fec_swap")
    names += ("over_the_air/two_stations",)
    compile_grc(folder, *(EXAMPLES / f"{name}.grc" for name in names))
    return folder


def run_qt(folder, name, steps):
    program = QT_PRELUDE.format(name=name) + textwrap.dedent(steps) + "top.stop()\ntop.wait()\n"
    done = run_python(folder, "-c", program)
    # GNU Radio's log goes to either, by its version and its settings.
    return done.stdout + done.stderr


def test_the_headless_link(compiled):
    output = run_python(compiled, "link.py", "--frames", 400, "--ebn0", 0.6).stdout
    frames, block_errors = map(int, re.search(r"(\d+) frames, (\d+) block errors", output).groups())
    assert frames == 400
    assert 0 < block_errors < 400


def test_our_decoder_behind_the_stock_ldpc_encoder(compiled):
    output = run_python(compiled, "gr_fec_swap.py").stdout
    assert re.search(r"(\d+) frames, (\d+) block errors", output).groups() == ("200", "0")


def test_the_qt_link_follows_its_controls(compiled):
    steps = """
        def shown(sink):
            texts = (label.text() for label in sink.findChildren(Qt.QLabel))
            return [float(text) for text in texts if text.strip()[:1].isdigit()]

        until(lambda: min(top.errors.frames(), top.lbp_errors.frames()) > 400)
        assert top.errors.bler() < top.lbp_errors.bler() / 2

        top.set_ebn0(-1)
        until(lambda: top.errors.frames() > 50 and top.errors.bler() > 0.9)
        until(lambda: len(shown(top._ber_win)) == 2 and min(shown(top._ber_win)) > 0.05)

        top.set_ebn0(5)
        top._schedule_combo_box.setCurrentText("Low degree")
        assert top.decoder.options()["schedule"] == "low-degree"
        until(lambda: top.demodulator.noise_variance() == top.channel.noise_variance())
        until(lambda: top.errors.frames() > 50 and top.errors.bler() < 0.5)

        top.set_gamma(0.2)
        assert (top.decoder.options()["gamma"], top.errors.block_errors()) == (0.2, 0)
        until(lambda: shown(top._bler_win) == [0, 0])
    """
    run_qt(compiled, "link_qt", steps)


def test_two_stations_follow_the_slider(compiled):
    steps = """
        for level, modulation in (20, "256QAM"), (2, "QPSK"):
            top.set_esn0(level)
            adaptation = top.station_near._protocol._adaptation
            until(lambda: adaptation.for_data().modulation == modulation)
            more = top.packets.counts()["packets"] + 10
            until(lambda: top.packets.counts()["packets"] > more)
        assert top.packets.counts()["lost"] == 0
        until(lambda: top.history.rows[:, 2].max() > 0)
        top.stop()
        top.wait()
        # At exit, GNU Radio's time sinks may close widgets that Qt has already deleted.
        import os
        os._exit(0)
    """
    run_qt(compiled, "two_stations", steps)


def test_the_ofdm_loopback_delivers_its_packets(compiled):
    program = """
        import time, pmt, loopback
        from gnuradio import blocks

        top, sent, got = loopback.loopback(), blocks.message_debug(), blocks.message_debug()
        top.msg_connect(top.packets, "pdus", sent, "store")
        top.msg_connect(top.decoder, "ok", got, "store")
        top.strobe.set_period(10)
        top.start()
        deadline = time.monotonic() + 100
        while got.num_messages() < 40 and time.monotonic() < deadline:
            time.sleep(0.01)
        top.stop()
        top.wait()
        sent, got = (
            [pmt.u8vector_elements(pmt.cdr(sink.get_message(i))) for i in range(40)]
            for sink in (sent, got)
        )
        assert len(set(map(len, sent))) > 20 and got == sent
    """
    run_python(compiled, "-c", textwrap.dedent(program))


def test_the_ber_sink_settles_points_of_every_curve(compiled):
    # The sink has no getter, but logs each point that it has settled.
    steps = "until(lambda: min(top.plot.nitems_read(port) for port in range(30)) > 3000)\n"
    log = run_qt(compiled, "ber_curves", steps)
    settled = [float(value) for value in re.findall(r"over \d+\s+-->\s+(\S+)", log)]
    assert len(settled) >= 3
    assert all(-5 < log_ber < -0.5 for log_ber in settled)


@pytest.mark.parametrize(("name", "frames"), [("ccsds_telemetry", 200), ("dvb_s2", 20)])
def test_the_links_of_other_standards(tmp_path, name, frames):
    [script] = compile_grc(tmp_path, EXAMPLES / f"{name}.grc")
    assert f"{frames} frames, 0 block errors" in run_python(tmp_path, script).stdout
