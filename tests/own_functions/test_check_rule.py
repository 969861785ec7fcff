"""A user's function in place of equation (2)."""

import threading
import time

import numpy as np
import pytest
from flowgraphs import run_chain, source_for
from gnuradio import blocks, gr, nr_ldpc
from gnuradio.nr_ldpc import Code, Decoder, MinSum
from gnuradio.nr_ldpc._arrays.channel import Channel
from gnuradio.nr_ldpc._own_functions.check_rule import OwnCheckRule
from gnuradio.nr_ldpc._reference.paper.exact import check_to_variable

CODE = Code(40, 120)
LLR = Channel(CODE).frames(2, 0, 4)[1]


def halved(inputs, messages):
    for edge in range(len(inputs)):
        size, sign = np.inf, 1.0
        for other in range(len(inputs)):
            if other != edge:
                size, sign = min(size, abs(inputs[other])), -sign if inputs[other] < 0 else sign
        messages[edge] = sign * size / 2


def in_python(inputs, messages, **_):
    """The keywords keep Numba off."""
    halved(inputs, messages)


COMPILED = OwnCheckRule(halved)


def soft(code, llr, *arguments, **options):
    return Decoder(code, *arguments, **options).decode(llr, soft=True).soft


@pytest.mark.parametrize("schedule", ["lbp", "dyn-pebp", "tuned", "adaptive", "flooding"])
@pytest.mark.parametrize("name", [None, "ccsds-tc-128-1/2", "dvb-s2-16200-1/2"])
def test_min_sum_as_a_function_is_the_built_in_one(name, schedule, monkeypatch):
    monkeypatch.setattr(OwnCheckRule, "call_on_buffers", None)  # it must run as machine code
    code = nr_ldpc.load_code(name) if name else CODE
    llr = Channel(code).frames(2, 0, 2)[1]
    ours, own = (soft(code, llr, schedule, 3, arithmetic=one) for one in (MinSum(0.5), COMPILED))
    assert np.array_equal(ours, own)


@pytest.mark.parametrize("backend", ["native", "numba"])
def test_the_papers_rule_and_plain_python(backend):
    for rule, ours in (check_to_variable, "exact"), (in_python, MinSum(0.5)):
        own = soft(CODE, LLR, "lbp", 2, arithmetic=rule, backend=backend)
        assert np.abs(own - soft(CODE, LLR, "lbp", 2, arithmetic=ours)).max() < 0.01


@pytest.mark.parametrize("backend", [pytest.param("native", marks=pytest.mark.sanitize), "numba"])
def test_it_is_given_its_last_messages(backend):
    def counting(inputs, messages, **_):
        seen.append(messages[0])
        messages[:] += 2**-10

    seen = []
    decoder = Decoder(CODE, [0], 3, arithmetic=counting, early_stop=False, backend=backend)
    seen.clear()
    decoder.decode(LLR[0])
    assert seen[:: CODE.lifting_size][:3] == [0, 2**-10, 2**-9]


def test_in_a_block_and_a_transport_block():
    decoded, _ = run_chain(LLR, nr_ldpc.decoder_fb(CODE, arithmetic=COMPILED, llr_scale=1))
    assert np.array_equal(decoded, Decoder(CODE, arithmetic=MinSum(0.5)).decode(LLR).bits.ravel())
    block, bits = nr_ldpc.TransportBlock(80, 0.5), np.arange(80) % 2
    llr = 4.0 * nr_ldpc.TransportEncoder(block).encode(bits) - 2
    result = nr_ldpc.TransportDecoder(block, arithmetic=COMPILED).decode(llr)
    assert result.ok and np.array_equal(result.bits, bits)


def beyond(inputs, messages):
    messages[:] = inputs[7]


def not_a_number(inputs, messages):
    messages[:] = np.log(inputs)


@pytest.mark.filterwarnings("ignore:.*encountered in log")
@pytest.mark.parametrize("backend", ["native", "numba"])
@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (beyond, r"beyond raised, for the inputs \[.*IndexError"),
        (not_a_number, r"not_a_number gave NaN for the inputs \["),
        (lambda inputs, messages: inputs, "leaves all its messages at 0"),
        (lambda inputs: inputs, r"must take \(inputs, messages\)"),
    ],
)
def test_a_fault_is_named(rule, message, backend):
    with pytest.raises((ValueError, TypeError), match=message):
        Decoder(CODE, "lbp", arithmetic=rule, backend=backend).decode(LLR)


@pytest.mark.parametrize("block", [nr_ldpc.decoder_fb, nr_ldpc.reference_decoder_fb])
@pytest.mark.parametrize("option", ["schedule", "arithmetic"])
def test_a_slow_function_does_not_hold_up_a_stop(option, block):
    def slow(*arguments):
        calls.append(time.sleep(0.02))
        if len(calls) > 2:
            is_running.set()
        arguments[1][:] = 1
        return 0

    calls, is_running = [], threading.Event()
    code = nr_ldpc.load_code("dvb-s2-64800-1/4")  # with 135 layers of 360 checks
    graph, decoder = gr.top_block(), block(code, **{"arithmetic": "exact", option: slow})
    noise = np.random.default_rng(0).normal(0, 3, code.n)
    graph.connect(source_for(decoder, noise, repeat=True), decoder, blocks.null_sink(1))
    graph.start()
    assert is_running.wait(60)
    graph.stop()
    before = len(calls)
    graph.wait()
    assert len(calls) - before < 15
