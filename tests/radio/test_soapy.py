"""The commands and the example flowgraphs, through gr-soapy and a mock radio."""

import json
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from air import CONTENT, until, whole
from bursts import AMPLITUDE, bursts_of, delivered, receive
from commands import nr_ldpc, refusal, report
from flowgraphs import EXAMPLES, compile_grc, run_python
from gnuradio.nr_ldpc import BurstTransmitter
from gnuradio.nr_ldpc._station.protocol import Protocol, Settings
from radio_pair import PRESETS, received

COMMAND = "-m", "gnuradio.nr_ldpc"
TUNED = "--frequency", "433.9M"


@pytest.fixture(scope="module", autouse=True)
def only_the_mock(tmp_path_factory):
    """Other modules would search the network for radios."""
    folder = tmp_path_factory.mktemp("soapy")
    source = Path(__file__).with_name("mock_radio.cc")
    flags = "-std=c++17", "-O1", "-fPIC"
    subprocess.run(["ccache", "c++", *flags, "-c", source, "-o", "mock.o"], cwd=folder, check=True)
    # It stands in for that library too.
    module = folder / "librtlsdr.so"
    subprocess.run(["c++", "-shared", "mock.o", "-lSoapySDR", "-o", module], cwd=folder, check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOAPY_SDR_ROOT", str(folder))
        patch.setenv("SOAPY_SDR_PLUGIN_PATH", str(module))
        yield module


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    names = "soapy_transmitter", "soapy_receiver", "qt_receiver", "soapy_station"
    files = [EXAMPLES / f"over_the_air/{name}.grc" for name in names]
    return dict(zip(names, compile_grc(tmp_path_factory.mktemp("grcc"), *files), strict=True))


def settings(folder):
    return {name: float(value) for name, value in map(str.split, (folder / "log").open())}


def through_the_air(samples, folder):
    link = PRESETS["hackrf_to_generic_rtlsdr_433MHz"]
    received([samples / AMPLITUDE], link, 7, np.random.default_rng(0)).tofile(folder / "rx")


@contextmanager
def running(folder, *arguments):
    with (folder / "output").open("w") as output:
        command = [sys.executable, "-u", *arguments]
        child = subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=output)
    try:
        yield child
    finally:
        child.kill()
        child.communicate()


def test_a_file_crosses_two_radios_with_default_settings(tmp_path):
    content = np.random.default_rng(1).bytes(20_000)
    (tmp_path / "photo").write_bytes(content)
    radio = "--radio", "driver=mock,air=tx,log=log,speed=4"
    sent = run_python(tmp_path, *COMMAND, "send", "photo", *radio, *TUNED, "--json")
    assert json.loads(sent.stdout)["packets"] == 21
    assert settings(tmp_path) == {
        "rate": 2e6,
        "bandwidth": 1.75e6,
        "frequency": 433.9e6,
        "gain": 30,
    }

    through_the_air(np.fromfile(tmp_path / "tx", np.complex64)[:1_000_000], tmp_path)
    radio = "--radio", "driver=mock,air=rx,speed=4"
    done = run_python(tmp_path, *COMMAND, "receive", "copy", *radio, *TUNED, "--json")
    assert (tmp_path / "copy").read_bytes() == content
    totals = json.loads(done.stdout)
    assert (totals["packets"], totals["lost"]) == (21, 0)
    assert totals["carrier_offset_hz"] == pytest.approx(60e-6 * 433.92e6, abs=100)
    assert totals["snr_db"] == pytest.approx(7, abs=0.4)


def test_ctrl_c_keeps_what_has_arrived(tmp_path):
    (tmp_path / "photo").write_bytes(bytes(range(250)) * 20)
    run_python(tmp_path, *COMMAND, "send", "photo", "--iq", "tx.cf32")
    through_the_air(np.fromfile(tmp_path / "tx.cf32", np.complex64)[:80_000], tmp_path)
    arguments = "receive", "copy", "--radio", "driver=mock,air=rx", *TUNED, "--json"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, *COMMAND, *arguments], cwd=tmp_path, **pipes) as child:
        assert any(line.startswith("packets 2, lost 1") for line in child.stderr)
        child.send_signal(signal.SIGINT)
        assert json.load(child.stdout)["file"]["gaps"] == [[1928, 5000]]
    assert child.returncode == 1
    assert (tmp_path / "copy").read_bytes() == (bytes(range(250)) * 8)[:1928].ljust(5000, b"\0")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--radio", "mock"), "needs --frequency"),
        (("--radio", "driver=hackrf", *TUNED), "SoapySDRUtil --find"),
        (("--radio", "mock", "--frequency", "433.9"), "takes 1e+06 to 6e+09"),
        (("--radio", "mock", *TUNED, "--gain", "70"), "takes 0 to 60"),
        (("--radio", "mock", *TUNED, "--sample-rate", "900k"), "takes 1e+06 to 2e+07"),
    ],
)
def test_a_setting_that_the_radio_lacks_is_named(flags, cause):
    assert cause in refusal("send", "--test-packets", 1, *flags)


def listened(model, *flags):
    """What the radio was set to, and what the user was told."""
    radio = f"driver=mock,model={model},log=log"
    outcome = nr_ldpc("receive", "copy", "--radio", radio, *TUNED, "--timeout", 0.01, *flags)
    assert outcome.status == 1, outcome
    return settings(Path()), outcome.errors


@pytest.mark.parametrize(
    ("model", "symbol_rate", "rate"),
    [("airspy", "500k", 2.5), ("airspy", "2M", 10), ("hackrf", "500k", 8), ("hackrf", "4.3M", 9),
     ("hackrf", "1200", 6), ("rtlsdr", "500k", 2), ("rtlsdr", "250", 0.25), ("rtlsdr", "2M", 3.2)],
)  # fmt: skip
def test_the_sample_rate_is_one_that_the_radio_has(model, symbol_rate, rate):
    chosen, errors = listened(model, "--symbol-rate", symbol_rate)
    assert chosen["rate"] == rate * 1e6 and f"{rate:g} Msamples/s" in errors


def test_a_rate_that_the_radio_lacks_is_answered_with_those_that_it_has():
    airspy = "receive", "--radio", "driver=mock,model=airspy", *TUNED
    for flags in (("--sample-rate", "2M"), ("--symbol-rate", "8M")):
        assert "2.5e+06, 1e+07" in refusal(*airspy, *flags)


def test_a_hackrfs_amplifier_comes_on_only_above_what_the_other_stages_give():
    for flags, total in (((), 52), (("--gain", 58), 58), (("--gain", 102), 102)):
        chosen, errors = listened("hackrf", *flags)
        assert chosen["LNA"] + chosen["VGA"] == total and "amplifier off" in errors
    report(
        "send", "--test-packets", 1, "--radio", "driver=mock,model=hackrf,log=log,speed=9", *TUNED
    )
    assert "AMP 14" not in Path("log").read_text()
    chosen, errors = listened("hackrf", "--gain", 116)
    assert (chosen["LNA"], chosen["AMP"], chosen["VGA"]) == (40, 14, 62)
    assert "amplifier ON" in errors


def test_the_agc_is_off_and_more_gain_is_louder():
    assert listened("bladerf")[0].items() >= {"agc": 0, "gain": 30}.items()
    quiet, middle, loud = (listened("rsp1a", "--gain", gain)[0] for gain in (0, 24, 48))
    assert (quiet["IFGR"], quiet["RFGR"], loud["IFGR"], loud["RFGR"]) == (59, 9, 20, 0)
    assert 20 < middle["IFGR"] < 59 and middle["agc"] == 0


@pytest.mark.parametrize(("model", "highest"), [("rsp2", 5), ("rspdx", 20)])
def test_an_sdrplay_gets_only_the_lna_states_of_its_band(model, highest):
    assert listened(model, "--gain", 0)[0]["RFGR"] == highest


def test_the_default_gain_puts_each_stage_near_its_middle():
    assert listened("e4000")[0]["TUNER"] == pytest.approx(20.5, abs=2)
    airspy = listened("airspy")[0]
    assert [airspy[name] for name in ("LNA", "MIX", "VGA")] == pytest.approx(3 * [7.5], abs=0.5)


@pytest.mark.parametrize("stage", ["setup", "activate", "stream", "errors"])
@pytest.mark.parametrize("command", [("send", "sent"), ("receive", "copy")], ids=lambda c: c[0])
def test_a_driver_that_fails_ends_the_command_with_the_cause(start, command, stage):
    with open("errors", "w") as errors:
        child = start(*command, "--radio", f"driver=mock,fail={stage}", *TUNED, stderr=errors)
    assert child.wait(60) == 2
    cause = "keeps answering STREAM_ERROR" if stage == "errors" else f"mock has failed at {stage}"
    said = [line for line in Path("errors").read_text().splitlines() if "nr-ldpc: error" in line]
    assert len(said) == 1 and "the radio's driver" in said[0] and cause in said[0]


def test_a_library_that_would_mistune_a_blog_v4_is_named(only_the_mock, monkeypatch):
    assert "V4" not in listened("rtlsdr")[1]
    monkeypatch.setenv("MOCK_USB_PRODUCT", "Blog V4")
    assert "too old for it" in listened("rtlsdr")[1]
    with only_the_mock.open("ab") as library:
        library.write(b"Blog V4")
    assert "V4" not in listened("rtlsdr")[1]


@pytest.mark.parametrize(("model", "speed", "rate"), [("lime", 1, "2M"), ("hackrf", 0.25, "8M")])
def test_the_queue_has_drained_when_send_ends(model, speed, rate):
    # The LimeSDR's could hold all of this file. The HackRF is slower than it claims.
    Path("sent").write_bytes(CONTENT * (10 if model == "lime" else 1))
    report("send", "sent", "--radio", f"driver=mock,model={model},air=tx,speed={speed}", *TUNED)
    whole("tx", "--type", "cf32", "--sample-rate", rate)


def test_a_line_of_a_stream_goes_on_the_air_with_none_behind_it(start):
    child = start("send", "--stream", "--radio", "driver=mock,air=tx", *TUNED)
    child.stdin.write(b"Hello")
    until(
        lambda: Path("tx").exists()
        and any(b"Hello" in payload for payload in delivered(receive(np.fromfile("tx", "c8"))))
    )


def test_the_timeout_holds_when_the_driver_hangs(start):
    radio = "driver=mock,model=hung"
    child = start("receive", "--radio", radio, *TUNED, "--timeout", 0.1, stderr=subprocess.PIPE)
    assert child.wait(60) == 1
    assert f"the radio {radio} has not opened within --timeout" in child.stderr.read().decode()


ONE_BEACON = """
import runpy, sys, time, pmt
script = runpy.run_path(sys.argv[1])
top = script["soapy_transmitter"](driver="mock", device=sys.argv[2], frequency=433.9e6,
                                  buffer_samples=int(sys.argv[3]))
script["snippets_main_after_init"](top)
top.beacon.set_period(1_000_000)
top.start()
script["snippets_main_after_start"](top)
while sys.argv[3] == "0" and top.radio.nitems_read(0) < int(sys.argv[4]):
    time.sleep(0.01)
top.beacon.message_port_pub(pmt.intern("strobe"), top.beacon.msg())
input()
"""


@pytest.mark.parametrize(("ends_bursts", "buffer_samples"), [(0, 131072), (1, 0)])
def test_a_lone_burst_goes_out_with_none_behind_it(scripts, tmp_path, ends_bursts, buffer_samples):
    device, air = f"air=tx,bursts={ends_bursts}", tmp_path / "tx"
    arguments = scripts["soapy_transmitter"], device, buffer_samples, len(*bursts_of([b""]))
    with running(tmp_path, "-c", ONE_BEACON, *map(str, arguments)):
        until(lambda: air.exists() and b"Hello" in delivered(receive(np.fromfile(air, "c8"))))


@pytest.mark.parametrize("name", ["soapy_transmitter", "soapy_receiver"])
def test_a_flowgraph_has_no_frequency_of_its_own(scripts, tmp_path, name):
    done = run_python(tmp_path, scripts[name], "--driver", "mock", check=False)
    assert done.returncode == 1 and "Give --frequency" in done.stderr


def test_the_receiver_flowgraph(scripts, tmp_path):
    through_the_air(*bursts_of([b"Hello"]), tmp_path)
    flags = "--driver", "mock", "--device", "air=rx", *TUNED
    with running(tmp_path, scripts["soapy_receiver"], *flags):
        until(lambda: "48 65 6c 6c 6f" in (tmp_path / "output").read_text())


def test_a_station_on_a_radio_answers_its_peer_and_sends_it_a_datagram(scripts, tmp_path):
    peer = Protocol(Settings(2, 1, 250e3))
    peer.submit(b"", None, 0)
    (call,) = peer.poll(0)
    through_the_air(BurstTransmitter().transmit(call.payload, **call.metadata), tmp_path)
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind(("127.0.0.1", 0))
        address = free.getsockname()
    flags = ["--driver", "mock", "--port", str(address[1]), "--buffer-samples", "131072"]
    for way, frequency in ("tx", "433.9M"), ("rx", "434.9M"):
        flags += f"--{way}-device", f"air={way}", f"--{way}-frequency", frequency
        flags += f"--{way}-antenna", "RX" if way == "rx" else "TX/RX"

    def has_arrived():
        near.sendto(b"a datagram", address)
        air = np.fromfile(tmp_path / "tx", "c8") if (tmp_path / "tx").exists() else np.zeros(1)
        for arrival in receive(air):
            peer.hear(arrival.data.tobytes() if arrival.port == "ok" else None, arrival.metadata, 0)
        return b"a datagram" in peer.delivered

    with (
        running(tmp_path, scripts["soapy_station"], *flags),
        socket.socket(type=socket.SOCK_DGRAM) as near,
    ):
        until(has_arrived)


QT_RECEIVER = """
import runpy, sys, time
from PyQt5 import Qt
sys.path.insert(0, sys.argv[1].rpartition("/")[0])
application, script = Qt.QApplication([]), runpy.run_path(sys.argv[1])
top = script["qt_receiver"](radio=sys.argv[2], frequency=433.9e6)
script["snippets_main_after_init"](top)
top.start()
top.show()

def until_shown(text):
    deadline = time.monotonic() + 60
    while text not in top._label_label.text():
        assert time.monotonic() < deadline, top._label_label.text()
        application.processEvents()
        time.sleep(0.01)

if sys.argv[2]:
    until_shown("bursts 1, headers failed 0, payloads failed 0")
else:
    until_shown("carrier offset +0.120")
    top.set_offset(325)
    until_shown("at a carrier offset of 0.6")
top.stop()
top.wait()
"""


@pytest.mark.parametrize("radio", ["", "driver=mock,model=bladerf,air=rx,log=log"])
def test_the_qt_receiver_with_and_without_a_radio(scripts, tmp_path, radio):
    through_the_air(*bursts_of([b"Hello"]), tmp_path)
    run_python(tmp_path, "-c", QT_RECEIVER, scripts["qt_receiver"], radio)
    assert not radio or settings(tmp_path).items() >= {"agc": 0, "gain": 30}.items()
