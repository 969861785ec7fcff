"""A function as the schedule, on arrays and in the blocks."""

import functools
import pickle

import numpy as np
import pytest
from flowgraphs import run_chain, run_packets, run_python
from gnuradio import fec, nr_ldpc
from gnuradio.nr_ldpc import Code, Decoder
from gnuradio.nr_ldpc._codes.lifted_matrix import parity_check_matrix
from links import assert_same_results, noisy_frames
from matrices import random_checks

CODE = Code(120, 360)
BITS, LLR = noisy_frames(CODE, 2, 40)
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def pebp(priorities, updates, step):
    if step == 1000:
        return updates[len(updates)]
    return np.argmin(priorities + 0.35 * updates)


# Numba cannot compile a partial. What a decoder's options hold keeps its machine code.
PLAIN = functools.partial(pebp)
COMPILED = Decoder(CODE, pebp).options["schedule"]


@pytest.mark.parametrize(
    "options",
    [
        {"arithmetic": "exact"},
        {"arithmetic": "exact", "priorities": "mean-field", "threads": 2},
        {"arithmetic": "fast", "retries": 4},
        {"arithmetic": "auto", "threads": 2},
    ],
)
@pytest.mark.parametrize(
    ("code", "ebn0_db"),
    [(CODE, 2), (Code(1056, 1188), 4.5), (Code(528, 1320, 1, rv=2), 2), (Code(528, 1320, 1), -20)],
)
def test_dyn_pebp_as_a_function_gives_the_results_of_ours(code, ebn0_db, options):
    _, llr = noisy_frames(code, ebn0_db, 12)
    ours, *others = (
        Decoder(code, schedule, 5, **options).decode(llr, soft=True, trace=True)
        for schedule in ("dyn-pebp", COMPILED, PLAIN)
    )
    for other in others:
        assert_same_results(ours, other)


@pytest.mark.parametrize("arithmetic", ["exact", "fast"])
@pytest.mark.parametrize(
    "name", ["802.11n-648-1/2", "dvb-s2-16200-1/2", "ccsds-ar4ja-1024-1/2", "no circulants"]
)
def test_on_other_codes(name, arithmetic):
    def quarter(priorities, updates, step, **_):
        assert len(priorities) == len(code.layers)
        return np.argmin(priorities + 0.25 * updates)

    is_listed = name == "no circulants"
    code = nr_ldpc.MatrixCode(random_checks(100, 200, 4)) if is_listed else nr_ldpc.load_code(name)
    _, llr = noisy_frames(code, 2, 40 if is_listed else 3)
    ours, own = (
        Decoder(code, schedule, 6, 0.25, arithmetic).decode(llr, soft=True, trace=True)
        for schedule in ("dyn-pebp", quarter)
    )
    assert_same_results(ours, own)


@pytest.mark.parametrize("arithmetic", ["exact", "fast"])
def test_the_reference_shows_it_the_same(arithmetic):
    seen = {"native": [], "numba": []}
    for backend, calls in seen.items():

        def backwards(priorities, updates, step, calls=calls):
            calls.append([*priorities, *updates, step])
            updates[:] = 7
            return len(priorities) - 1 - step % len(priorities)

        decoder = Decoder(CODE, backwards, 2, arithmetic=arithmetic, backend=backend)
        assert list(decoder.decode(LLR[0], trace=True).trace) == 2 * CODE.layers[::-1]
    np.testing.assert_allclose(*seen.values(), atol=1e-5)
    assert seen["native"][1][len(CODE.layers) :] == [0] * (len(CODE.layers) - 1) + [1, 1]
    ours, own = (
        Decoder(CODE, schedule, 3, arithmetic=arithmetic, backend="numba").decode(
            LLR[:3], trace=True
        )
        for schedule in ("dyn-pebp", pebp)
    )
    assert_same_results(ours, own)


def test_what_numba_can_compile_never_runs_in_python(monkeypatch):
    assert COMPILED.obstacle() is None
    helped = Decoder(CODE, lambda p, u, step: PLAIN(p, u, step)).options["schedule"]
    assert helped.obstacle().startswith("Untyped global name 'PLAIN'")
    assert COMPILED == pebp == pickle.loads(pickle.dumps(COMPILED))
    monkeypatch.setattr(COMPILED, "function", None)
    assert Decoder(CODE, COMPILED).decode(LLR).ok.sum() > 30


def test_a_fault_in_machine_code_is_named_too():
    decoder = Decoder(CODE, COMPILED, 100, early_stop=False, threads=2)
    with pytest.raises(ValueError, match="pebp raised, at step 1000, IndexError.*test_function.py"):
        decoder.decode(LLR)


@pytest.mark.parametrize("backend", ["native", "numba"])
@pytest.mark.parametrize("answer", [-1, len(CODE.layers), 2**64, None, True, "0", np.zeros(2, int)])
def test_a_bad_index_is_refused(backend, answer):
    def wayward(priorities, updates, step, **_):
        return answer if step == 3 else 0

    with pytest.raises(ValueError, match="wayward returned .* at step 3.* from 0 to 13$"):
        Decoder(CODE, wayward, backend=backend).decode(LLR[0])


def test_a_float_is_not_cut_down_to_an_index():
    with pytest.raises(ValueError, match="<lambda> returned 0.5"):
        Decoder(CODE, lambda priorities, updates, step: step + 0.5).decode(LLR[0])


def test_an_exception_keeps_its_cause_and_the_decoder_goes_on():
    faults = [KeyboardInterrupt(), KeyError("oops")]

    def moody(*arguments, **_):
        if faults:
            raise faults.pop()
        return pebp(*arguments)

    decoder = Decoder(CODE, moody)
    with pytest.raises(ValueError, match="moody raised, at step 0, KeyError: 'oops'") as caught:
        decoder.decode(LLR)
    assert isinstance(caught.value.__cause__, KeyError)
    with pytest.raises(KeyboardInterrupt):
        decoder.decode(LLR)
    assert_same_results(decoder.decode(LLR), Decoder(CODE).decode(LLR))
    with pytest.raises(TypeError, match=r"<lambda> .* must take \(priorities, updates, step\)"):
        Decoder(CODE, lambda priorities: 0)


def stuck(priorities, updates, step, **_):
    return 1 // (step - 5) * 0


@pytest.mark.parametrize("block", ["decoder_fb", "reference_decoder_fb"])
def test_in_the_stream_blocks(block):
    make, llr = getattr(nr_ldpc, block), LLR[:6]
    decoder = make(CODE, schedule=lambda *given, **_: len(given[0]) - 1, llr_scale=1)
    assert (run_chain(llr, decoder)[0].reshape(6, -1) != BITS[:6]).any(axis=1).all()
    decoder.set_schedule(COMPILED)
    assert list(run_chain(llr, decoder)[0]) == list(Decoder(CODE).decode(llr).bits.flat)
    decoder.set_schedule(stuck)
    assert not len(run_chain(llr, decoder)[0])
    assert "the schedule stuck raised, at step 5, ZeroDivisionError" in decoder.error()


def test_a_fault_hangs_neither_packets_nor_fecapi():
    packets = nr_ldpc.decoder_fb(CODE, length_tag="length", schedule=stuck)
    assert not run_packets([LLR[0], LLR[1, :300]], packets)
    wrapped = fec.decoder(nr_ldpc.fec_decoder(CODE, schedule=stuck), 4, 1)
    output, _ = run_chain(LLR[:4], wrapped)
    assert len(output) and not output.any()


def test_on_a_transport_block():
    block = nr_ldpc.TransportBlock(9000, 0.5)
    sent = nr_ldpc.TransportEncoder(block).encode(np.ones(block.a, np.uint8))
    llr = np.random.default_rng(0).normal(6.0 * sent - 3, 6**0.5)
    ours, own = (
        nr_ldpc.TransportDecoder(block, schedule=s).decode(llr) for s in ("dyn-pebp", PLAIN)
    )
    assert own.ok and list(own.work) == list(ours.work)


def test_python_can_exit_while_a_flowgraph_calls_it(tmp_path):
    program = """
import threading
from gnuradio import blocks, gr, nr_ldpc
called = threading.Event()
def mine(*_, **__):
    return called.set() or 0
flowgraph = gr.top_block()
decoder = nr_ldpc.decoder_fb(nr_ldpc.Code(120, 360), schedule=mine, threads=2)
flowgraph.connect(blocks.vector_source_f([1, -2], True), decoder, blocks.null_sink(1))
flowgraph.start()
called.wait()
"""
    run_python(tmp_path, "-c", program)


@pytest.mark.parametrize("arithmetic", ["exact", "fast"])
def test_the_history_is_what_a_function_sees_next(arithmetic):
    seen = []

    def spy(priorities, updates, step, **_):
        seen.append(priorities)
        return pebp(priorities, updates, step)

    Decoder(CODE, spy, arithmetic=arithmetic).decode(LLR[1])
    result = Decoder(CODE, arithmetic=arithmetic).decode(LLR[:4].reshape(2, 2, -1), history=True)
    np.testing.assert_allclose(result.priorities[0, 1, : len(seen) - 1], seen[1:], atol=1e-4)
    assert (np.isnan(result.priorities).all(axis=-1) == (result.trace < 0)).all()
    assert ((result.failed_checks < 0) == (result.trace < 0)).all()


def test_failed_checks_are_those_of_the_matrix():
    # A wrong bit that is too sure to be put right fails each of its checks to the end.
    code = Code(440, 1320, 1)
    llr = np.full(code.n, -40.0)
    llr[100] = 40
    options = {"schedule": [45], "iterations": 1, "arithmetic": "exact"}
    result = Decoder(code, **options).decode(llr, history=True)
    checks = parity_check_matrix(code).tocsc()[:, 100 + 2 * code.lifting_size].nnz
    assert list(result.failed_checks) == [checks] and checks > 2


def test_one_call_plots_the_history(tmp_path):
    result = Decoder(CODE, "lbp").decode(LLR[:2], history=True)
    above, below, _ = result.plot(tmp_path / "h.pdf", frame=1, size="ieee-column").axes
    steps = result.trace[1] >= 0
    assert list(above.lines[0].get_ydata()) == list(result.trace[1, steps])
    assert list(below.lines[0].get_ydata()) == list(result.failed_checks[1, steps])
    assert (tmp_path / "h.pdf").read_bytes().startswith(b"%PDF")
    for cause, call in (
        ("frame=2", lambda: result.plot(frame=2)),
        ("history=True", Decoder(CODE).decode(LLR[0], trace=True).plot),
        (
            "one of layers",
            lambda: Decoder(CODE, "flooding", arithmetic="exact").decode(LLR, history=True),
        ),
    ):
        with pytest.raises(ValueError, match=cause):
            call()


def test_on_the_papers_codes_channel_has_only_ties_to_go_by():
    code, first = Code(572, 1170, 1), []

    def spy(priorities, updates, step, **_):
        first.extend([priorities] * (step == 0))
        return 0

    _, llr = noisy_frames(code, 2, 20)
    Decoder(code, spy, 1, arithmetic="exact").decode(llr)
    np.testing.assert_allclose(first, 0.5, atol=1e-10)
    orders = Decoder(code, "channel", 1, arithmetic="exact").decode(llr, trace=True).trace
    assert (orders == np.array(code.layers)[np.argsort(first[0])]).all()
