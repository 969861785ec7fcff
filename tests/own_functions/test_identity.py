"""Each kind of function in a file: its imports, its cache, its prints, and its stored counts."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from commands import nr_ldpc, refusal, report
from distributed import LocalCluster
from flowgraphs import RELEASED

# Each depends on what factor() gives. The keywords keep Numba off, to save its time.
BODIES = {
    "schedule": """
def mine(priorities, updates, step, **_):
    return np.argmin(priorities + factor() * updates)
""",
    "arithmetic": """
def mine(inputs, messages, **_):
    signs, sizes = np.where(inputs < 0, -1, 1), abs(inputs)
    least = np.sort(sizes)
    messages[:] = factor() * signs * signs.prod() * np.where(sizes == least[0], least[1], least[0])
""",
    "channel": """
def mine(symbols, n0, random):
    return symbols + random.normal(0, np.sqrt(n0 * (1.5 - factor())), symbols.shape), 2 * n0
""",
}
each_kind = pytest.mark.parametrize("kind", BODIES)
LINK = ["--k", 24, "--n", 60, "--ebn0", 2, "--frames", 12, "--iterations", 2]
FROM_DATA = """
import json, types
DATA = types.SimpleNamespace(**json.load(open("p.json")))
def factor(): return DATA.factor
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("p.json").write_text('{"factor": 0.75}')


def write(kind, start, folder="."):
    Path(folder).mkdir(exist_ok=True)
    Path(folder, "rules.py").write_text(f"import numpy as np\n{start}\n{BODIES[kind]}")
    return "sweep", *LINK, f"--{kind}", f"{folder}/rules.py:mine"


@each_kind
def test_two_files_each_get_the_module_beside_them(kind):
    alone = {}
    for folder, factor in ("a", 0.75), ("b", 0.01):
        sweep = write(kind, "from beside.params import factor", folder)
        Path(folder, "beside").mkdir()
        Path(folder, "beside/params.py").write_text(f"def factor(): return {factor}")
        alone[folder] = report(*sweep)["curves"][0]["points"]
    curves = ", ".join(f"{{label: {name}, {kind}: '{name}/rules.py:mine'}}" for name in alone)
    Path("s.yml").write_text(f"decoders: [{curves}]")
    both = report("sweep", "s.yml", *LINK)["curves"]
    assert [curve["points"] for curve in both] == [*alone.values()] and alone["a"] != alone["b"]
    assert "beside" not in sys.modules


@each_kind
def test_new_data_is_refused_and_idle_edits_resume(kind):
    sweep = *write(kind, FROM_DATA), "--results", "r.json"
    saved = report(*sweep)["curves"][0]["points"]
    write(
        kind, FROM_DATA.replace("DATA", "SETTINGS") + "import time\nNOW = time.time()\nprint(NOW)"
    )
    outcome = nr_ldpc(*sweep, "--json")
    assert (
        "resuming" in outcome.errors and json.loads(outcome.output)["curves"][0]["points"] == saved
    )
    Path("p.json").write_text('{"factor": 0.1}')
    assert "rules.py:mine has been edited since, or its data has" in refusal(*sweep)


def test_an_edit_that_shows_only_on_the_sweeps_own_frames_is_refused():
    sweep = *write("channel", FROM_DATA), "--results", "r.json"
    report(*sweep)
    source = Path("rules.py").read_text()
    Path("rules.py").write_text(source.replace("n0 * (", "(n0 + 9 * (1 < n0 < 2)) * ("))
    assert "has been edited" in refusal(*sweep)


@pytest.mark.parametrize("reach", ["DATA", "beside.DATA", "Holder(DATA).data"])
def test_data_that_matters_in_rare_frames_alone_is_judged_on_all_the_saved_ones(reach):
    Path("beside.py").write_text("import json\nDATA = json.load(open('p.json'))")
    Path("rules.py").write_text(f"""
import beside, dataclasses
DATA = beside.DATA
Holder = dataclasses.make_dataclass("Holder", ["data"])
def mine(symbols, n0, random):
    is_hit = random.random((len(symbols), 1)) < 0.001
    return symbols * (1 - {reach}["boost"] * is_hit), n0
""")
    sweep = "sweep", *LINK, "--frames", 6000, "--channel", "rules.py:mine", "--results", "r.json"
    for boost, note, status in (0, "a", 0), (0, "b", 0), (2, "b", 2):
        Path("p.json").write_text(json.dumps({"boost": boost, "note": note}))
        assert nr_ldpc(*sweep).status == status


@each_kind
def test_prints_stay_out_of_the_json(kind):
    sweep = write(kind, "print('loading')\ndef factor():\n    print('called')\n    return 0.5")
    for command in ["sweep"] if kind == "channel" else ["sweep", "link"]:
        outcome = nr_ldpc(command, *sweep[1:], "--json")
        assert json.loads(outcome.output) and "called" in outcome.errors


CACHED = "import numba\n@numba.njit(cache=True)\ndef factor():\n    return 0.5\n"


@each_kind
def test_numbas_cache_stays_the_users(kind):
    Path("beside.py").write_text(CACHED)
    sweep = write(
        kind,
        CACHED.replace("0.5", "beside_factor()") + "from beside import factor as beside_factor",
    )
    assert report(*sweep)["complete"]
    assert not list(Path().rglob("*.nb?"))
    if kind == "schedule":  # and the other way round
        subprocess.run([sys.executable, "-c", "import rules; rules.factor()"], check=True)
        assert list(Path().rglob("*.nb?")) and report(*sweep, "--seed", 1)["complete"]


def test_on_a_worker_that_lacks_the_file_or_has_other_data(tmp_path):
    addresses = {"dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    vanishing = "import os\nif os.path.exists(__file__): os.remove(__file__)\n"
    drifting = FROM_DATA + "open('p.json', 'w').write('{\"factor\": 0.1}')"
    with LocalCluster(
        n_workers=1, host="127.0.0.1", local_directory=str(tmp_path), **addresses
    ) as cluster:
        remote = "--scheduler", cluster.scheduler_address
        for kind in BODIES:
            here = report(*write(kind, CACHED), "--results", f"{kind}.json")
            there = report(*write(kind, CACHED + vanishing), *remote)
            assert there["curves"][0]["points"] == here["curves"][0]["points"]
        assert "differs on a worker" in refusal(*write("channel", drifting), *remote)


@pytest.mark.parametrize("is_named", [True, False])
def test_results_of_an_earlier_release_go_on_unless_the_function_has_changed(is_named):
    saved = json.loads((RELEASED / "function_1.json").read_text())
    name = "r.json" if is_named else f"{saved['settings_id']}.json"
    shutil.copy(RELEASED / "function_1.json", name)
    source = (RELEASED / "function_1.py").read_text()
    sweep = ["sweep", "--k", 120, "--n", 360, "--ebn0", 1, "--errors", 5]
    sweep += ["--schedule", "function_1.py:mine", *["--results", name] * is_named]
    Path("function_1.py").write_text(source + "globals()['GAMMA'] = 0")
    outcome = nr_ldpc(*sweep)
    assert ("has been edited" if is_named else "saving to") in outcome.errors
    Path("function_1.py").write_text(source)
    assert report(*sweep)["nr_ldpc_versions"] == saved["nr_ldpc_versions"]


def test_a_file_may_run_a_sweep_as_it_loads_but_not_on_its_own_name():
    sweep = write("schedule", FROM_DATA)
    start = Path("rules.py").read_text() + "from gnuradio.nr_ldpc import sweep\n"
    inner = "sweep(code=dict(k=24, n=60), ebn0_db=1, frames=2, decoders=[{}])".format
    Path("rules.py").write_text(start + inner("mine"))
    assert report(*sweep)["complete"]
    Path("rules.py").write_text(start + inner("'rules.py:mine'"))
    assert "it names itself as it runs" in refusal(*sweep)


def test_results_of_an_earlier_release_never_replace_another_file():
    """On another code without a limit, a sweep also looks for results with the released limit."""
    write("schedule", FROM_DATA)
    sweep = "sweep", "--code", "ccsds-tc-128-1/2", *LINK[4:8]
    sweep += "--schedule", "rules.py:mine"
    saved = report(*sweep)
    default = Path(f"{saved['settings_id']}.json")
    [decoder] = saved["settings"]["decoders"]
    decoder["schedule_sha256"] = decoder.pop("schedule_fingerprint")
    Path("sweep-old.json").write_text(json.dumps(saved | {"format_version": 2}))
    default.write_text("another file")
    assert "left as it is" in refusal(*sweep) and default.read_text() == "another file"
    default.unlink()
    assert "resuming" in nr_ldpc(*sweep).errors
