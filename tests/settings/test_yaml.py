"""YAML as people save it gives the clean file's settings, or a line and a cause."""

import codecs
import inspect
import os
import re
import resource
import subprocess
import sys

import pytest
from gnuradio.nr_ldpc import Decoder
from gnuradio.nr_ldpc._settings import yaml_file
from gnuradio.nr_ldpc._settings.link import DECODER_KEYS
from gnuradio.nr_ldpc._sweeps.plan import read_plan
from hypothesis import given, settings
from hypothesis import strategies as st

CLEAN = """\
code: {k: 528, n: 1320}
modulation: QPSK
ebn0_db: [-1, 1.5]
frames: 10000
min_bler: 0.001
decoders:
  - schedule: dyn-pebp
    early_stop: true
    label: γ
"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("yaml") / "s.yml"

    def read_bytes(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_plan(yaml_file.load(path))[0]

    return read_bytes


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32")),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "  \n\n")),
        CLEAN.replace("0.001", "1e-3").replace("10000", "1E4"),
        CLEAN.replace("10000", "10_000").replace("528", "0528").replace("1320", "'1320'"),
        CLEAN.replace("dyn-pebp", "Dyn-PEBP").replace("QPSK", "qpsk").replace("true", "Yes"),
        CLEAN.replace("early_stop", "Early-Stop").replace("-1", "\N{MINUS SIGN}1"),
        CLEAN.replace("  ", "\xa0\xa0"),
        CLEAN.replace("[-1, 1.5]", "{from: -1, to: 1.5, step: 2.5}"),
        f"---\n{CLEAN}seed:\n---\n",
        "defaults: &d {schedule: lbp}\n" + CLEAN.replace("- schedule", "- <<: *d\n    schedule"),
    ],
)
def test_variants_mean_the_same(read, content):
    plan = read(content)
    assert plan == read(CLEAN)
    assert (plan.snrs, plan.curves[0].frames, plan.curves[0].min_bler) == ([-1, 1.5], 10000, 1e-3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "schedule",
            "shedule",
            "line 7: 'shedule' is not a key of decoders: did you mean schedule?",
        ),
        ("dyn-pebp", "best", "line 7: schedule="),
        ("early_stop: true", "gamma: 7", "line 8: gamma=7"),
        ("true", "maybe", "line 8: early_stop='maybe' is not allowed: it must be true or false"),
        ("    early", "\tearly", "line 8: YAML does not allow a tab"),
        ("10000", "10,000", "line 4: frames='10,000' is not allowed"),
        ("10000", "2.5", "line 4: frames='2.5' is not allowed"),
        ("10000", "1e999", "line 4: frames='1e999' is not allowed"),
        ("[-1, 1.5]", "[1,5, 2,5]", "line 3: ebn0_db='2' is not allowed: it must be above 5"),
        ("[-1, 1.5]", "[-1, 1.5", "from line 3"),
        ("frames: 10000", "frames: 1\nFrames: 2", "line 5: frames is given twice"),
        ("528", "9000", "line 1: k=9000"),
        (", n: 1320", "", "line 1: code needs the key n"),
        ("QPSK", "32QAM", "line 2: modulation="),
        ("QPSK", "!!python/name:os.system ''", "line 2: the tag"),
        ("QPSK", "&a [*a]", "line 2: *a names no anchor"),
        ("γ", '"a\\eb"', "line 9: label="),
        ("γ", "\x07", "line 9: the character U+0007"),
        ("min_bler: 0.001", "version: 2", "line 5: version='2' is not allowed"),
        ("frames", "---\nframes", "line 5: a second document"),
        (CLEAN, "# nothing", "holds no settings"),
    ],
)
def test_mistakes_name_their_line_and_cause(read, old, new, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        read(CLEAN.replace(old, new))


def test_an_ascii_terminal_still_gets_the_table(tmp_path):
    (tmp_path / "s.yml").write_bytes(CLEAN.encode())
    command = [sys.executable, "-m", "gnuradio.nr_ldpc", "sweep", "s.yml", "--frames", "10"]
    variables = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert rb"\u03b3" in subprocess.check_output(command, cwd=tmp_path, env=variables)


def test_a_code_page_is_not_guessed(read):
    with pytest.raises(ValueError, match="line 9: byte 0xe3 is not UTF-8"):
        read(CLEAN.encode("cp1253"))


def test_every_option_of_decoder_is_a_key():
    assert {"code", *DECODER_KEYS} == set(inspect.signature(Decoder).parameters)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.integers(0, len(CLEAN)), st.integers(0, 12), st.text("[]{}:,-&*!?|>'\"#%\n 0e.a", max_size=4)
)
def test_any_edit_gives_a_plan_or_a_message_with_the_file(read, start, cut, inserted):
    try:
        assert read(CLEAN[:start] + inserted + CLEAN[start + cut :]).curves
    except ValueError as error:
        assert "s.yml" in str(error)


ALIAS_BOMB = "a0: &a0 [x, x]\n" + "".join(
    f"a{level}: &a{level} [*a{level - 1}, *a{level - 1}]\n" for level in range(1, 60)
)


@pytest.mark.parametrize(
    ("content", "message"),
    [("[" * 100_000, "nested too deeply"), (ALIAS_BOMB, "too many values"), (None, "too large")],
    ids=["nesting", "aliases", "size"],
)
def test_limits_hold_under_a_cap_on_memory(tmp_path, content, message):
    with (tmp_path / "s.yml").open("w") as file:
        file.write(content) if content else file.truncate(1 << 33)
    done = subprocess.run(
        [
            "env",
            "OPENBLAS_NUM_THREADS=1",
            sys.executable,
            "-m",
            "gnuradio.nr_ldpc",
            "sweep",
            "s.yml",
        ],
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr
