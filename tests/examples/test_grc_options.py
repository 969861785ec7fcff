"""Every GRC decoder block offers every option that applies to it, as _options declares it."""

import ast
from types import SimpleNamespace

import pytest
import yaml
from flowgraphs import block_files
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc._arrays.options import OPTIONS
from gnuradio.nr_ldpc._blocks.options import DEFAULTS
from mako.template import Template

# What a block sets itself, or has no use for.
NOT_OFFERED = {
    "nr_ldpc_reference_decoder_fb": {"threads"},
    "nr_ldpc_transport_decoder": {"crc"},
    "nr_ldpc_burst_receiver": {"crc", "llr_scale", "positive_bit"},
}
DEFINITIONS = [yaml.safe_load(path.read_text()) for path in block_files()]
DECODERS = [d for d in DEFINITIONS if any(p["id"] == "schedule" for p in d["parameters"])]
each_decoder = pytest.mark.parametrize("block", DECODERS, ids=lambda block: block["id"])


def offered(block):
    return [o for name, o in OPTIONS.items() if name not in NOT_OFFERED.get(block["id"], ())]


def value_of(parameter, text):
    return text if parameter["dtype"] == "string" else ast.literal_eval(text)


def test_every_block_has_a_definition():
    made = " ".join(str(definition["templates"]) for definition in DEFINITIONS)
    names = filter(str.islower, nr_ldpc._BLOCK_MODULES)  # The others work on arrays.
    assert [name for name in names if f"nr_ldpc.{name}(" not in made] == []
    assert len(DECODERS) >= 5


@each_decoder
def test_defaults_and_choices_are_the_declared_ones(block):
    parameters = {parameter["id"]: parameter for parameter in block["parameters"]}
    for option in offered(block):
        assert option.name in parameters, f"{block['id']} lacks {option.name}"
        parameter = parameters[option.name]
        assert value_of(parameter, parameter["default"]) == DEFAULTS.get(
            option.name, option.default
        )
        if option.kind in ("schedule", "arithmetic", "choice"):
            choices = {value_of(parameter, text) for text in parameter["options"]}
            assert choices == {option.default, *option.allowed}, option.name


def keywords_of(block, **texts):
    """What the block's generated code passes to its constructor."""
    texts = {parameter["id"]: "0" for parameter in block["parameters"]} | {"id": "made"} | texts
    template = block["templates"].get("make") or block["templates"]["var_make"]
    found = {}
    stand_ins = dict.fromkeys(nr_ldpc._BLOCK_MODULES, lambda *_, **given: found.update(given))
    names = {"nr_ldpc": SimpleNamespace(**stand_ins), "self": SimpleNamespace()}
    exec(Template(template).render(**texts), names)
    return found


@each_decoder
def test_each_option_reaches_the_constructor(block):
    marks = {option.name: f"the {option.name}" for option in offered(block)}
    found = keywords_of(block, more="{}", **{name: repr(mark) for name, mark in marks.items()})
    assert {name: found.get(name) for name in marks} == marks


@pytest.mark.parametrize(
    "block", [d for d in DECODERS if "more" in str(d["templates"])], ids=lambda block: block["id"]
)
def test_a_stored_flowgraph_may_still_name_them_in_other_options(block):
    assert keywords_of(block, more="{'beta': 0.5}")["beta"] == 0.5
