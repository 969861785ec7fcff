"""rules.py:mine in the commands."""

import json
from pathlib import Path

import numpy as np
import pytest
from commands import nr_ldpc, refusal, report
from distributed import LocalCluster
from flowgraphs import EXAMPLES
from gnuradio.nr_ldpc._settings import yaml_file
from gnuradio.nr_ldpc._sweeps.plan import read_plan

# The keywords keep Numba off, which saves the tests the time that it takes.
RULES = """\
import numpy as np

GAMMA = 0.35


def penalty(updates):
    return GAMMA * updates


def mine(priorities, updates, step, **_):
    return np.argmin(priorities + penalty(updates))
"""
LINK = ["--k", 64, "--n", 128, "--ebn0", 1, 2, "--frames", 60]
SWEEP = ["sweep", *LINK, "--results", "r.json", "--schedule", "dyn-pebp", "rules.py:mine"]


@pytest.fixture(autouse=True)
def beside_the_rules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rules.py").write_text(RULES)


def test_a_sweep_counts_as_the_built_in_one_and_records_the_function():
    outcome = nr_ldpc(*SWEEP, "--json")
    found = json.loads(outcome.output)
    ours, own = found["curves"]
    assert (own["label"], own["points"]) == ("rules.py:mine", ours["points"])
    assert "GAMMA = 0.35" in own["schedule_source"]
    assert len(found["settings"]["decoders"][1]["schedule_fingerprint"]) == 64
    assert "rules.py:mine runs slowly, as plain Python" in outcome.errors
    assert "overwrite the input" in refusal(*SWEEP, "--csv", "rules.py")


@pytest.mark.parametrize(
    ("old", "new"), [("0.35", "0.350001"), ("GAMMA *", "2 * GAMMA *"), ("argmin", "argmax")]
)
def test_an_edited_rule_is_not_resumed(old, new):
    saved = report(*SWEEP)
    Path("rules.py").write_text(RULES.replace(old, new))
    assert "the function rules.py:mine has been edited" in refusal(*SWEEP)
    assert json.loads(Path("r.json").read_text()) == saved


@pytest.mark.parametrize(
    ("line", "file"),
    [
        ("GAMMA = float(open('gamma.txt').read())", "gamma.txt"),
        ("from beside import GAMMA", "beside.py"),
        ("from beside import penalty", "beside.py"),
    ],
)
def test_nor_is_one_whose_data_or_helper_was_edited(line, file):
    Path("rules.py").write_text(f"{RULES}\n{line}\n")
    text = (
        "{}" if file == "gamma.txt" else "GAMMA = {}\ndef penalty(updates): return GAMMA * updates"
    )
    for gamma, status in ((0.35, 0), (0.35, 0), (0.2, 2)):
        Path(file).write_text(text.format(gamma))
        assert nr_ldpc(*SWEEP).status == status


def test_comments_and_new_rules_in_the_file_let_the_sweep_extend():
    saved = report(*SWEEP)
    added = """
# Another idea
import math
STEP = 2
def among(count): return lambda p, u, step, **_: step % math.floor(count)
other = among(STEP)
"""
    Path("rules.py").write_bytes((RULES + added).replace("\n", "\r\n").encode("utf-8-sig"))
    assert report(*SWEEP, "rules.py:other")["curves"][:2] == saved["curves"]


def test_a_fault_loses_no_counts_and_the_mended_rule_starts_afresh():
    late = "def late(*_, calls=iter(range(300))): return next(calls, 99 * 99) // 99"
    Path("rules.py").write_text(RULES + late)
    saved = report(*SWEEP)
    more = *SWEEP, "rules.py:late", "--workers", 1
    assert "rules.py:late returned 99 at step" in refusal(*more)
    *others, failed = json.loads(Path("r.json").read_text())["curves"]
    assert others == saved["curves"] and failed["points"]
    Path("rules.py").write_text(RULES + "late = mine")
    mended = report(*more)
    assert [curve["points"] for curve in mended["curves"]] == [others[0]["points"]] * 3
    assert mended["set_aside"][0]["points"] == failed["points"] and report(*more) == mended


@pytest.mark.parametrize(
    ("schedule", "source", "message"),
    [
        ("rules.py", RULES, "name a function too"),
        ("absent.py:mine", RULES, "cannot read absent.py"),
        ("rules.py:mien", RULES, "has no function 'mien', only penalty, mine"),
        ("rules.py:penalty", RULES, "must take (priorities, updates, step)"),
        ("rules.py:mine", "def mine(:", "cannot be loaded: SyntaxError"),
        ("rules.py:mine", "\nexit(3)", "SystemExit: 3 (rules.py, line 2)"),
    ],
)
def test_a_bad_file_is_named(schedule, source, message):
    Path("rules.py").write_text(source)
    assert message in refusal("sweep", "--schedule", schedule)


def test_in_link_and_in_a_scenario_whose_rules_lie_beside_it(monkeypatch):
    ours, own = (
        report("link", *LINK, "--schedule", name) for name in ("dyn-pebp", "rules.py:mine")
    )
    assert own["decoder"]["schedule"] == "rules.py:mine"
    assert own["points"][0]["bit_errors"] == ours["points"][0]["bit_errors"] > 0
    Path("rules.py").write_text(RULES + "def broken(*_, **__): return [][0]")
    Path("s.yml").write_text("""
defaults: {code: {k: 64, n: 128}, ebn0_db: 6, frames: 50, bler: {max: 0.01}}
cases:
  - {name: sound, decoder: {schedule: "rules.py:mine"}}
  - {name: broken, decoder: {schedule: "rules.py:broken"}}
""")
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    sound, broken = json.loads(nr_ldpc("check", "../s.yml", "--json").output)["cases"]
    assert (sound["status"], broken["status"]) == ("pass", "error")
    assert "rules.py:broken raised, at step 0, IndexError" in broken["message"]


def test_on_a_dask_cluster_that_has_neither_the_rules_nor_the_code(tmp_path):
    assert nr_ldpc("info", "--code", "802.11n-648-1/2", "--alist", "h.alist").status == 0
    sweep = ["sweep", "--code", "h.alist", *SWEEP[5:], "--arithmetic", "exact"]
    Path("rules.py").write_text(
        RULES + "import os\nif os.path.exists(__file__): os.remove(__file__), os.remove('h.alist')"
    )
    addresses = {"dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        local_directory=str(tmp_path),
        **addresses,
    ) as cluster:
        ours, own = report(*sweep, "--scheduler", cluster.scheduler_address)["curves"]
    assert own["points"] == ours["points"] and not Path("rules.py").exists()


@pytest.mark.parametrize("name", ["choose", "report"])
def test_the_files_of_the_tutorial_are_sound(name):
    plan, _ = read_plan(yaml_file.load(EXAMPLES / "own_schedule" / f"{name}.yml"))
    rules = [own for curve in plan.curves for own in curve.functions.values()]
    assert len({rule.fingerprint for rule in rules}) == len(rules) >= 3
    for rule in rules:
        assert rule(np.array([0.1, 0.3, 0.2]), np.array([3, 0, 0]), 3) == 2
