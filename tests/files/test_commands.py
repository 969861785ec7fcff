"""That the commands keep the writer's rules, and what signals do to them."""

import json
import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from commands import nr_ldpc, refusal, report
from flowgraphs import EXAMPLES
from gnuradio.nr_ldpc._io.files import Writer

COMMAND = [sys.executable, "-m", "gnuradio.nr_ldpc"]
SWEEP = ["sweep", "--k", "100", "--n", "300", "--ebn0", "9", "--workers", "1"]
QUICK, ENDLESS = [*SWEEP, "--frames", "50"], [*SWEEP, "--frames", "1e12", "--results", "r.json"]
CASE = "cases: [{name: a, code: {k: 100, n: 300}, ebn0_db: 9, frames: 50, bler: {max: 0.5}}]"
OWN_FLOWGRAPH = """cases:
  - {name: a, flowgraph: own.grc, parameters: {frames: 1e12}, frames: 1e12, bler: {max: 0.5}}"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(tmp_path / "work"))


@pytest.fixture
def start():
    runs = []

    def started(*arguments, **settings):
        runs.append(subprocess.Popen([*COMMAND, *arguments], **settings))
        return runs[-1]

    yield started
    for run in runs:
        run.kill()
        run.wait()


def wait_for(run, condition):
    while not (found := condition()):
        assert run.poll() is None
        time.sleep(0.005)
    return found


def saved_frames():
    if not Path("r.json").exists():
        return 0
    return sum(p["frames"] for p in json.loads(Path("r.json").read_text())["curves"][0]["points"])


@pytest.mark.parametrize("flag", ["--results", "--csv", "--plot"])
def test_a_sweep_keeps_off_its_own_file(flag):
    Path("s.yml").write_text(text := "code: {k: 100, n: 300}\nebn0_db: [9]\nframes: 50")
    os.symlink("s.yml", "link.png")
    assert "overwrite the input s.yml" in refusal("sweep", "s.yml", flag, "link.png")
    assert Path("s.yml").read_text() == text


HAMMING = (
    "7 3\n3 4\n2 2 2 3 1 1 1\n4 4 4\n1 2\n1 3\n2 3\n1 2 3\n1\n2\n3\n1 2 4 5\n1 3 4 6\n2 3 4 7\n"
)


@pytest.mark.parametrize(
    "command", [("info", "--alist"), ("sweep", "--ebn0", 1, "--errors", 3, "--plot")], ids=str
)
def test_a_command_keeps_off_the_file_of_its_code(command):
    Path("h.svg").write_text(HAMMING)
    assert "overwrite the input h.svg" in refusal(*command, "h.svg", "--code", "h.svg")
    assert Path("h.svg").read_text() == HAMMING


def test_a_sweep_keeps_off_what_its_schedule_reads():
    Path("weights.svg").write_text("0")
    Path("rules.py").write_text(
        "FIRST = int(open('weights.svg').read())\ndef mine(priorities, updates, step): return FIRST"
    )
    flags = "--schedule", "rules.py:mine", "--plot", "weights.svg"
    assert "overwrite the input weights.svg" in refusal(*QUICK, *flags)


def test_check_keeps_off_what_a_flowgraph_reads():
    Path("h.alist").write_text(HAMMING)
    text = (EXAMPLES / "link.grc").read_text()
    reader = "- {name: h, id: variable, parameters: {value: \"len(open('h.alist').read())\"}"
    Path("own.grc").write_text(text.replace("blocks:\n", f"blocks:\n{reader}, states: {{}}}}\n", 1))
    Path("s.yml").write_text(OWN_FLOWGRAPH.replace("1e12", "20"))
    assert "overwrite the input" in refusal("check", "s.yml", "--junit", "h.alist")
    assert Path("h.alist").read_text() == HAMMING


def test_results_with_impossible_counts_are_named():
    report(*QUICK, "--results", "r.json")
    saved = json.loads(Path("r.json").read_text())
    saved["curves"][0]["points"][0]["bit_errors"] = 10**9
    Path("r.json").write_text(json.dumps(saved))
    assert "r.json is not an intact results file" in refusal(*QUICK, "--results", "r.json")


@pytest.mark.parametrize("bug", [lambda _: int("x"), lambda _: len(3), lambda _: {}["key"]])
def test_a_bug_of_ours_is_not_called_a_mistake_of_the_user(bug, monkeypatch):
    monkeypatch.setattr("gnuradio.nr_ldpc._cli.info._describe_code", bug)
    outcome = nr_ldpc("info")
    assert outcome.status == 70 and "This is a bug" in outcome.errors
    assert "NR_LDPC_TRACEBACK=1" in outcome.errors and "Traceback" not in outcome.errors
    monkeypatch.setenv("NR_LDPC_TRACEBACK", "1")
    assert "Traceback" in nr_ldpc("info").errors


@pytest.mark.parametrize("victim", ["s.yml", "own.grc"])
def test_check_keeps_off_its_scenario_and_its_flowgraphs(victim):
    Path("s.yml").write_text(OWN_FLOWGRAPH)
    Path("own.grc").write_text("a flowgraph")
    os.link(victim, "report.xml")
    assert "overwrite the input" in refusal("check", "s.yml", "--junit", "report.xml")


def test_an_alist_is_claimed_like_any_other_output():
    with Writer() as writer:
        writer.claim("h.alist")
        assert "another run" in refusal("info", "--k", 100, "--n", 300, "--alist", "h.alist")


def test_each_fifo_gets_its_output_once():
    Path("s.yml").write_text(CASE)
    readers = {}
    for name in ("r.json", "r.csv", "r.svg", "r.xml"):
        os.mkfifo(name)
        readers[name] = os.open(name, os.O_RDONLY | os.O_NONBLOCK)
    printed = report(*QUICK, "--results", "r.json", "--csv", "r.csv", "--plot", "r.svg")
    assert nr_ldpc("check", "s.yml", "--junit", "r.xml").status == 0
    heard = {name: os.read(reader, 1 << 20) for name, reader in readers.items()}
    for name, reader in readers.items():
        os.close(reader)
        assert Path(name).is_fifo()
    assert json.loads(heard["r.json"]) == printed and heard["r.csv"].count(b"\n") == 2
    assert heard["r.svg"].count(b"</svg>") == heard["r.xml"].count(b"</testsuites>") == 1


def test_a_huge_results_file_is_refused_by_its_size():
    with open("r.json", "wb") as file:
        file.truncate(10**11)
    assert "too large" in refusal(*QUICK, "--results", "r.json")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_sweep_has_its_file_to_itself_until_a_signal_ends_it(start, number):
    run = start(
        *ENDLESS, stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
    )
    frames = wait_for(run, saved_frames)
    assert "another run is writing it" in refusal(*ENDLESS)
    run.send_signal(number)
    assert b"the same command resumes" in run.communicate()[1] and run.returncode == 128 + number
    assert saved_frames() >= frames and os.listdir() == ["r.json"]


def test_a_sweep_under_nohup_goes_on(start):
    run = start(*ENDLESS, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
    wait_for(run, saved_frames)
    run.send_signal(signal.SIGHUP)
    run.terminate()
    assert run.wait() == 128 + signal.SIGTERM


def test_a_sweep_whose_terminal_has_closed_ends_in_order(start):
    window, terminal = pty.openpty()
    run = start(
        *ENDLESS, stdout=terminal, stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    )  # fmt: skip
    os.close(terminal)
    wait_for(run, saved_frames)
    # A real terminal closes and signals in one step.
    run.send_signal(signal.SIGSTOP)
    os.close(window)
    run.send_signal(signal.SIGHUP)
    run.send_signal(signal.SIGCONT)
    assert run.wait() == 128 + signal.SIGHUP and os.listdir() == ["r.json"]


def children_of(run):
    found = []
    for status in Path("/proc").glob("[0-9]*/status"):
        try:
            if f"\nPPid:\t{run.pid}\n" in status.read_text():
                found += [status.parent] * (
                    b"user_flowgraph" in (status.parent / "cmdline").read_bytes()
                )
        except OSError:
            continue
    return found


def test_check_leaves_no_child_and_no_temporary_file(start):
    Path("s.yml").write_text(OWN_FLOWGRAPH)
    Path("own.grc").write_text((EXAMPLES / "link.grc").read_text())
    run = start("check", "s.yml", "--junit", "report.xml")
    wait_for(run, lambda: list(Path().glob("tmp*/*.py")))
    (child,) = children_of(run)
    run.terminate()
    assert run.wait() == 128 + signal.SIGTERM
    assert not child.exists() and sorted(os.listdir()) == ["own.grc", "s.yml"]
