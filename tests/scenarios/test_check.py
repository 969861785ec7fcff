"""nr-ldpc check, and through it the link's error rates against other implementations'."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml
from commands import nr_ldpc, refusal, report
from flowgraphs import EXAMPLES

SCENARIO = """\
defaults:
  code: {k: 528, n: 1320}
  frames: 100
  ebn0_db: 5
cases:
  - name: clean
    bler: {max: 0.01}
"""


@pytest.fixture(autouse=True)
def in_an_empty_home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))


def scenario(text):
    Path("s.yml").write_text(text)
    return "s.yml"


def test_the_link_meets_the_bands_of_the_example():
    cases = report("check", EXAMPLES / "check.yml")["cases"]
    assert [case["status"] for case in cases] == ["pass"] * 5


def test_the_report_does_not_overwrite_the_file_of_a_code():
    assert nr_ldpc("info", "--code", "802.11n-648-1/2", "--alist", "h.alist").status == 0
    text = SCENARIO.replace("{k: 528, n: 1320}", "h.alist")
    assert "overwrite the input" in refusal("check", scenario(text), "--junit", "h.alist")
    assert nr_ldpc("check", "s.yml").status == 0


def test_a_miss_on_either_side_fails_and_shows_in_junit():
    text = """\
  - {name: 'too many <&> "errors"', esn0_db: -10, bler: {max: 0.5}}
  - {name: too few, bler: {min: 0.5}}
"""
    outcome = nr_ldpc("check", scenario(SCENARIO + text), "--junit", "out/report.xml")
    assert outcome.status == 1 and "1 of 3 cases passed" in outcome.output
    suite = ElementTree.parse("out/report.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures"), suite.get("errors")) == ("3", "2", "0")
    failed = {case.get("name"): case.find("failure") for case in suite}
    assert failed["clean"] is None
    assert failed['too many <&> "errors"'].get("message").startswith("100 errors in 100 frames")
    assert failed["too few"].get("message").startswith("0 errors in 100 frames")


def test_a_users_own_flowgraph():
    Path("broken.grc").write_text((EXAMPLES / "link.grc").read_text().replace("'2112'", "'9000'"))
    text = f"""\
defaults: {{flowgraph: {EXAMPLES / "link.grc"}, frames: 50, bler: {{max: 0.01}}}}
cases:
  - {{name: endless, parameters: {{ebn0: 3, frames: 1e12}}}}
  - {{name: noisy, parameters: {{ebn0: -1.5, frames: 50}}}}
  - {{name: short, parameters: {{ebn0: 3, frames: 49}}}}
  - {{name: broken, flowgraph: broken.grc}}
  - {{name: too slow, parameters: {{frames: 1e12}}, frames: 1e12, timeout: 1}}
"""
    outcome = nr_ldpc("check", scenario(text), "--json")
    cases = json.loads(outcome.output)["cases"]
    assert [case["status"] for case in cases] == ["pass", "fail", "error", "error", "error"]
    assert (outcome.status, cases[1]["frames"], cases[1]["block_errors"]) == (1, 50, 50)
    for case, cause in zip(cases[2:], ("49 of 50", "k=9000", "within 1 s"), strict=True):
        assert cause in case["message"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{max: 0.01}", "{min: 0.001}", "line 3: frames='100' is not allowed: it must be larger"),
        ("{max: 0.01}", "{max: 1}", "line 7: bler needs a min above 0 or a max below 1"),
        ("{max: 0.01}", "{min: 0.5, max: 0.4}", "min must not exceed max"),
        ("    bler: {max: 0.01}\n", "", "line 6: a case needs the key bler, or another of"),
        ("bler: {max: 0.01}", "work: {min: 0}", "line 7: work needs a min above 0 or a max,"),
        ("bler: {max: 0.01}", "ber: {min: 1e-4}", "could fall outside an end of ber"),
        ("bler: {max: 0.01}", "work: {max: 3}\n    frames: 5", "at least 100, to test the mean"),
        ("  frames: 100\n", "", "line 5: a case needs the key frames"),
        ("clean", "clean\n    decoder: {gama: 1}", "line 7: 'gama' is not a key of decoder"),
        ("clean", "clean\n    sink: a", "line 7: sink does not go without flowgraph"),
        ("clean", "clean\n    flowgraph: no.grc", "line 7: there is no file no.grc"),
        ("cases:", "cases:\n  - {name: clean, bler: {max: 0}}", "two cases are called 'clean'"),
        ("cases:", "version: 2\ncases:", "line 5: version='2'"),
    ],
)
def test_a_bad_scenario_is_refused(old, new, message):
    assert message in refusal("check", scenario(SCENARIO.replace(old, new)))


@pytest.mark.parametrize("backend", ["native", "numba"])
def test_bands_for_the_ber_the_undetected_errors_and_the_work(backend):
    frames = 3000 if backend == "native" else 200
    common = "--k", 20, "--n", 40, "--ebn0", 0, "--frames", 3000, "--errors", 3000
    [point] = report("sweep", *common)["curves"][0]["points"]
    truth = {"ber": point["ber"], "work": point["mean_work"]}
    if backend == "native":
        truth["undetected"] = point["undetected_errors"] / 3000
    right = ", ".join(f"{key}: {{min: {0.95 * x}, max: {1.05 * x}}}" for key, x in truth.items())
    text = f"""\
defaults:
  {{code: {{k: 20, n: 40}}, ebn0_db: 0, frames: {frames}, {right},
   decoder: {{backend: {backend}, llr_scale: 1}}}}
cases:
  - {{name: right}}
  - {{name: fewer bit errors, ber: {{max: {truth["ber"] / 2}}}}}
  - {{name: more work, work: {{min: {truth["work"] * 1.2}}}}}
"""
    if backend == "native":
        text += "  - {name: none undetected, undetected: {max: 0}, work: {max: 1}}\n"
    cases = json.loads(nr_ldpc("check", scenario(text), "--json").output)["cases"]
    expected = [[], ["ber"], ["work"], ["undetected", "work"]]
    assert [case["missed"] for case in cases] == expected[: len(cases)]
    assert [case["status"] for case in cases[:2]] == ["pass", "fail"]


def test_the_work_of_a_users_own_flowgraph_with_a_schedule_from_a_python_module():
    flowgraph = yaml.safe_load((EXAMPLES / "link.grc").read_text())
    [decoder] = [block for block in flowgraph["blocks"] if block["name"] == "decoder"]
    decoder["parameters"] |= {"schedule": "rules.core_row", "iterations": "1"}
    source = {"source_code": "def core_row(*_, **__): return 0"}
    flowgraph["blocks"].append(
        decoder | {"name": "rules", "id": "epy_module", "parameters": source}
    )
    Path("own.grc").write_text(yaml.safe_dump(flowgraph))
    text = """\
cases:
  - {name: own, flowgraph: own.grc, frames: 100, parameters: {frames: 100},
     work: {max: 1}, undetected: {max: 0}}
"""
    [case] = json.loads(nr_ldpc("check", scenario(text), "--json").output)["cases"]
    # Each of 44 updates takes the 19 edges of row 0, and a pass has 307.
    assert (case["missed"], case["mean_work"]) == (["work"], pytest.approx(44 * 19 / 307))


def test_a_flowgraph_that_grcc_refuses_comes_with_the_reason():
    text = (EXAMPLES / "link.grc").read_text()
    Path("broken.grc").write_text(text.replace("k: code.k", "k: no_such_name"))
    case = "cases: [{name: a, flowgraph: broken.grc, frames: 100, bler: {max: 0.01}}]"
    assert "'no_such_name' is not defined" in nr_ldpc("check", scenario(case)).output
