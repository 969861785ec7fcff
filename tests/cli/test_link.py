"""nr-ldpc link, and its flowgraph while it runs."""

import itertools
import json
import signal
import subprocess
import sys

import commands
import pytest
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc._blocks.link import Link, run_link
from gnuradio.nr_ldpc._cli import main

SMALL = ["link", "--k", "120", "--n", "360", "--frames", "300"]


def report_of(capfd, *flags):
    assert main([*SMALL, *flags, "--json"]) == 0
    return json.loads(capfd.readouterr().out)


def counts_of(report):
    return [(point["block_errors"], point["bit_errors"]) for point in report["points"]]


def test_the_default_table_shows_a_waterfall(capfd):
    assert main(["link", "--frames", "200"]) == 0
    lines = capfd.readouterr().out.splitlines()
    assert "(2112, 6144)" in lines[0]
    assert "dyn-pebp" in lines[1] and nr_ldpc.vector_target() in lines[1]
    assert lines[3].split()[-4:] == ["BER", "BLER", "iterations", "Mb/s"]
    bler = [float(line.split()[-3]) for line in lines[4:]]
    assert bler == sorted(bler, reverse=True)
    assert bler[0] > 0.2 and bler[-1] < 0.02


def test_the_default_snrs_follow_the_code_and_the_modulation():
    flags = "--k", 4000, "--n", 6000, "--modulation", "64QAM", "--frames", 100
    blers = [point["bler"] for point in commands.report("link", *flags)["points"]]
    assert 0.1 < blers[0] < 0.9 and blers[-1] < 0.05


def test_a_code_without_a_waterfall_says_so():
    assert "does not decode even at" in commands.refusal("link", "--k", 100, "--n", 50)


def test_counts_depend_on_the_seed_alone(capfd):
    flags = ["--modulation", "16qam", "--esn0", "4", "5", "--schedule", "LBP", "--iterations", "7"]
    report = report_of(capfd, *flags)
    assert (report["modulation"], report["code"]["qm"]) == ("16QAM", 4)
    assert (report["decoder"]["schedule"], report["decoder"]["iterations"]) == ("lbp", 7)
    assert report["points"][0]["ebn0_db"] == pytest.approx(4 - 1.2494, abs=1e-3)
    assert all(block_errors for block_errors, _ in counts_of(report))
    assert counts_of(report_of(capfd, *flags, "--threads", "2")) == counts_of(report)
    assert counts_of(report_of(capfd, *flags, "--backend", "numba")) == counts_of(report)
    assert counts_of(report_of(capfd, *flags, "--seed", "1")) != counts_of(report)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--frames", "0"], "frames=0"),
        (["--seed", "-1"], "seed=-1"),
        (["--modulation", "32QAM"], "modulation='32QAM'"),
        (["--n", "361", "--modulation", "QPSK"], "multiple of qm=2"),
    ],
)
def test_bad_flags_are_named(capfd, flags, message):
    assert main([*SMALL, *flags]) == 2
    output = capfd.readouterr()
    assert message in output.err
    assert not output.out


def test_symbols_must_not_straddle_frames():
    with pytest.raises(ValueError, match="n=361 is not allowed with QPSK"):
        run_link(nr_ldpc.Code(120, 361), "QPSK", ebn0_db=1, frames=1, seed=0)


def test_ctrl_c_reports_no_partial_point():
    # The second point is far slower than the first.
    flags = ["link", "--frames", "3000", "--iterations", "1000", "--ebn0", "30", "-10"]
    command = [sys.executable, "-m", "gnuradio.nr_ldpc", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert any(line.split()[:1] == ["30.00"] for line in process.stdout)
        process.send_signal(signal.SIGINT)
        assert process.stdout.read() == ""
        assert process.wait() == 130


@pytest.mark.sanitize
@pytest.mark.parametrize("threads", [1, 2])
def test_setters_are_safe_while_it_runs(threads):
    frames = 6000
    link = Link(nr_ldpc.Code(120, 360), "QPSK", ebn0_db=12, frames=frames, seed=0, threads=threads)
    schedules = itertools.cycle(["lbp", "dyn-ebp", "low-degree", "dyn-pebp", "channel"])
    link.start()
    for step, schedule in enumerate(schedules):
        link.decoder.set_schedule(schedule)
        link.decoder.set_iterations(10 + step % 7)
        link.decoder.set_gamma(0.3 + step % 5 / 10)
        link.channel.set_ebn0_db(12 + step % 3)
        link.demodulator.set_noise_variance(link.channel.noise_variance())
        if link.sink.frames() == frames:
            break
    link.wait()
    assert (link.sink.frames(), link.sink.bit_errors()) == (frames, 0)


@pytest.mark.sanitize
def test_a_restart_keeps_the_buffers(capfd):
    link = Link(nr_ldpc.Code(120, 360), "pi/2-BPSK", ebn0_db=-1, frames=300, seed=0)
    runs = []
    for _ in range(2):
        link.source.start_over(300 * 120)
        link.sink.reset()
        link.run()
        assert link.sink.frames() == 300
        runs.append(link.channel.max_output_buffer(0))
    assert runs[0] == runs[1]
    assert "nr_ldpc" not in "".join(capfd.readouterr())


def test_the_native_link_does_without_numba():
    """Importing it would double the command's memory and its time to start."""
    command = [sys.executable, "-X", "importtime", "-m", "gnuradio.nr_ldpc", *SMALL]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "nr_ldpc._blocks.link" in imports and "numba" not in imports
