"""Every place that spells out the decoder's options agrees with their one declaration."""

import ast
import inspect
import re
from importlib.resources import files
from pathlib import Path

import pytest
from gnuradio.nr_ldpc import Code, Decoder, _core
from gnuradio.nr_ldpc._arrays.options import OPTIONS, as_keywords

ROOT = Path(__file__).parents[2]
DEFAULTS = {name: option.default for name, option in OPTIONS.items()}
# In Python, `arithmetic` also takes a check rule.
MEMBERS = [*OPTIONS, "check_rule"]


def test_cpp_has_the_same_names_defaults_and_ranges():
    assert _core.DecoderOptions.allowed == {name: one.allowed for name, one in OPTIONS.items()}
    assert as_keywords(_core.DecoderOptions()) == DEFAULTS
    header = (ROOT / "include/gnuradio/nr_ldpc/decoder_options.h").read_text()
    header = header.partition("struct DecoderOptions")[2]
    members = re.findall(r"^    (?!static|/)\S+ (\w+)(?: = .*|{})?;", header, re.MULTILINE)
    assert members == MEMBERS


def test_the_signature_has_them_and_keeps_the_released_positions():
    parameters = inspect.signature(Decoder).parameters
    defaults = {name: parameter.default for name, parameter in parameters.items()}
    assert defaults == DEFAULTS | {"code": inspect.Parameter.empty, "backend": "native"}
    positional = [name for name, one in parameters.items() if one.kind != one.KEYWORD_ONLY]
    assert " ".join(positional) == (
        "code schedule iterations gamma arithmetic granularity early_stop llr_scale positive_bit "
        "backend threads"
    )


def test_the_stub_and_the_manual_have_them():
    stub = ast.parse((files("gnuradio.nr_ldpc") / "_core/__init__.pyi").read_text())
    [options] = [node for node in stub.body if getattr(node, "name", "") == "DecoderOptions"]
    members = [line.target.id for line in options.body if "ClassVar" not in ast.unparse(line)]
    assert members == MEMBERS
    manual = (ROOT / "docs/decoder.md").read_text()
    for name, default in DEFAULTS.items():
        [written] = re.findall(rf"^\| `{name}` \| `?(.*?)`? \|.*\|$", manual, re.MULTILINE)[:1]
        assert ast.literal_eval(written) == default or default is None


@pytest.mark.parametrize("name", [name for name in OPTIONS if OPTIONS[name].kind != "flag"])
def test_what_lies_outside_the_declaration_is_refused(name):
    option = OPTIONS[name]
    named = isinstance(option.allowed[0], str)
    for value in ["other"] if named else [option.allowed[0] - 1, 2 * option.allowed[1]]:
        with pytest.raises(ValueError, match=f"^{name}="):
            Decoder(Code(100, 200), **{name: value})
