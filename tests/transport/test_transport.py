"""Transport blocks in arrays, against the third-party answers and through noise."""

import pickle
import re

import numpy as np
import pytest
from gnuradio.nr_ldpc import (
    Decoder,
    TransportBlock,
    TransportDecoder,
    TransportEncoder,
    transport_block_size,
)
from gnuradio.nr_ldpc._core.simulation import end_in_crc
from hypothesis import given, settings
from hypothesis import strategies as st
from known_answers import assert_answer, cases, message

pytestmark = pytest.mark.sanitize


def block_of(case):
    return TransportBlock(
        case["A"], case["rate"], case["G"], case["Qm"], case["layers"], case["Nref"] or None
    )


def sent(tb, seed=0, **arguments):
    """A random payload, and its LLRs from a clean channel."""
    bits = np.random.default_rng(seed).integers(0, 2, tb.a, np.uint8)
    return bits, 8 * TransportEncoder(tb).encode(bits, **arguments).astype(np.float32) - 4


def test_every_known_transport_block():
    for case in cases("transport_block"):
        tb = block_of(case)
        derived = (tb.base_graph, tb.code_blocks, tb.lifting_size, tb.k, tb.filler_bits)
        assert derived == tuple(case[key] for key in ("bg", "C", "Z", "K_prime", "F")), case["id"]
        assert_answer(case, TransportEncoder(tb).encode(message(case, tb.a), rv=case["rv"]))


def test_known_transport_blocks_decode():
    decodable = [case for case in cases("transport_block") if case["rv"] == 0]
    decodable = [case for case in decodable if case["A"] + 24 * case["C"] < 0.93 * case["G"]]
    assert len(decodable) > 30
    for case in decodable:
        tb, bits = block_of(case), message(case, case["A"])
        llr = 8.0 * TransportEncoder(tb).encode(bits) - 4
        result = TransportDecoder(tb, threads=2).decode(llr)
        assert result.ok and np.array_equal(result.bits, bits), case["id"]


def test_every_known_size():
    for case in cases("tbs"):
        allocation = [case[key] for key in ("n_prb", "n_re", "table", "index", "layers")]
        assert transport_block_size(*allocation) == case["tbs"], case["id"]
        tb = TransportBlock.from_mcs(*allocation)
        assert (tb.a, tb.qm, tb.rate * 1024) == (case["tbs"], case["Qm"], case["rate_x1024"])
        assert tb.g == case["n_prb"] * case["n_re"] * case["Qm"] * case["layers"]


def crc_parities(crc, messages):
    length = int(crc[:2])
    rows = np.pad(np.uint8(messages), [(0, 0), (0, length)])
    end_in_crc(rows, crc)
    return rows[:, -length:]


def test_every_known_crc():
    for case in cases("crc"):
        [parity] = crc_parities(case["crc"], [message(case, case["n"])])
        assert np.packbits(parity).tobytes().hex() == case["parity"], case["id"]


def test_every_known_scrambling_sequence():
    for case in cases("scrambling"):
        # A payload of zeros encodes to zeros, which leaves the bare sequence.
        tb, zeros = TransportBlock(24, 0.5, case["n"]), np.zeros(24)
        assert_answer(case, TransportEncoder(tb).encode(zeros, c_init=case["c_init"]))
        assert_answer(case, TransportEncoder(tb, c_init=case["c_init"]).encode(zeros))


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(
    allocation=st.tuples(
        st.integers(2, 40), st.integers(100, 156), st.integers(1, 4), st.integers(0, 22)
    ),
    layers=st.integers(1, 4),
    c_init=st.none() | st.integers(0, 2**31 - 1),
    schedule=st.sampled_from(["dyn-pebp", "dyn-ebp", "lbp", "low-degree"]),
    arithmetic=st.sampled_from(["fast", "min-sum", "exact"]),
    positive_bit=st.integers(0, 1),
)
def test_any_allocation_comes_back(allocation, layers, c_init, schedule, arithmetic, positive_bit):
    tb = TransportBlock.from_mcs(*allocation, layers)
    bits, llr = sent(tb, c_init=c_init)
    decoder = TransportDecoder(
        tb, c_init, schedule=schedule, arithmetic=arithmetic, positive_bit=positive_bit
    )
    result = decoder.decode(llr if positive_bit else -llr)
    assert result.ok and np.array_equal(result.bits, bits)


def test_each_code_block_is_reported_whatever_the_threads():
    tb = TransportBlock(a=20496, rate=0.5, g=41472, qm=4)
    bits, llr = sent(tb)
    random = np.random.default_rng(1)
    llr += random.normal(0, 2.8, tb.g)
    llr[tb.code(0).n :][: tb.code(1).n] = random.normal(0, 4, tb.code(1).n)
    one, three = (TransportDecoder(tb, threads=threads).decode(llr) for threads in (1, 3))
    assert not one.ok and one.code_block_ok.tolist() == [True, False, True]
    assert one.iterations[1] == 10 and max(one.iterations[[0, 2]]) < 10
    assert one.work[1] == pytest.approx(10) and (one.work <= one.iterations).all()
    assert np.array_equal(one.bits[:6840], bits[:6840])
    assert np.array_equal(one.bits, three.bits) and np.array_equal(one.iterations, three.iterations)


def test_good_code_blocks_of_two_payloads_fail_the_whole():
    tb = TransportBlock(a=20496, rate=0.5, g=41472)
    cut = tb.code(0).n
    mixed = np.concatenate([sent(tb, 1)[1][:cut], sent(tb, 2)[1][cut:]])
    result = TransportDecoder(tb).decode(mixed)
    assert result.code_block_ok.all() and not result.ok


@pytest.mark.parametrize("llr_scale", [1.0, "auto"])
@pytest.mark.parametrize("arithmetic", ["fast", "exact"])
@pytest.mark.parametrize("a", [24, 1000, 9000])
def test_nothing_passes_without_information(a, arithmetic, llr_scale):
    tb = TransportBlock(a, 0.5)
    noise = np.random.default_rng(2).normal(0, 3, tb.g)
    one_llr = np.zeros(tb.g)
    one_llr[0] = -5
    rows = [np.zeros(tb.g), -np.zeros(tb.g), np.full(tb.g, np.nan), one_llr, -sent(tb)[1]]
    rows += [noise, noise * 1e-42, noise * 1e37, noise * np.inf]
    decoder = TransportDecoder(tb, arithmetic=arithmetic, llr_scale=llr_scale)
    assert not decoder.decode(rows).ok.any()


def test_a_good_crc16_alone_is_not_enough():
    tb = TransportBlock(24, 0.5)
    noise = np.random.default_rng(4).standard_normal((300_000, tb.g), np.float32) * 3
    on_crc_alone = Decoder(tb.code(), iterations=1, schedule="lbp").decode(noise).bits
    weights = crc_parities("16", np.eye(tb.a))
    lucky = (on_crc_alone[:, : tb.a] @ np.uint8(weights) % 2 == on_crc_alone[:, tb.a :]).all(axis=1)
    assert lucky.any()
    assert not TransportDecoder(tb, iterations=1, schedule="lbp").decode(noise[lucky]).ok.any()


@pytest.mark.parametrize("schedule", ["tuned", "lphd", "channel", [3, 1, 0, 2, 4, 5]])
@pytest.mark.parametrize("early_stop", [True, False])
def test_other_schedules(schedule, early_stop):
    tb = TransportBlock(3000, 0.6)
    bits, llr = sent(tb)
    llr += np.random.default_rng(5).normal(0, 2, tb.g)
    result = TransportDecoder(tb, schedule=schedule, early_stop=early_stop).decode(llr)
    assert result.ok and np.array_equal(result.bits, bits)
    assert (result.iterations[0] < 10) == early_stop


def test_the_wrong_scrambling_fails():
    tb = TransportBlock(1000, 0.5)
    llr = sent(tb, c_init=7)[1]
    decoder = TransportDecoder(tb, c_init=8)
    assert decoder.decode(llr, c_init=7).ok and not decoder.decode(llr).ok


@pytest.mark.parametrize("dtype", ["i1", ">f8", "f2", "i8"])
def test_batches_of_any_dtype_and_stride(dtype):
    tb = TransportBlock(100, 0.4)
    bits = np.random.default_rng(3).integers(0, 2, (2, 3, tb.a))
    llr = np.asfortranarray((8.0 * TransportEncoder(tb).encode(bits) - 4).astype(dtype))
    result = TransportDecoder(tb).decode(llr)
    assert np.array_equal(result.bits, bits) and result.ok.shape == (2, 3) and result.ok.all()
    assert result.iterations.shape == result.code_block_ok.shape == (2, 3, 1)
    assert TransportDecoder(tb).decode(llr[:0]).bits.shape == (0, 3, tb.a)
    assert TransportEncoder(tb).encode(bits[:0]).shape == (0, 3, tb.g)


@pytest.mark.parametrize(("a", "padding"), [(20496, 0), (20497, 2), (20504, 1), (20520, 0)])
def test_a_size_that_the_standard_cannot_cut_evenly_is_padded(a, padding):
    tb = TransportBlock(a, 0.5)
    assert (tb.code_blocks, tb.padding_bits) == (3, padding)
    bits, llr = sent(tb)
    result = TransportDecoder(tb).decode(llr)
    assert result.ok and np.array_equal(result.bits, bits)


def test_a_padded_block_does_not_pass_as_a_longer_one():
    padded, longer = TransportBlock(20497, 0.5), TransportBlock(20499, 0.5)
    result = TransportDecoder(longer).decode(sent(padded)[1])
    assert result.code_block_ok.all() and not result.ok


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ({"a": 0}, "a=0"),
        ({"a": -8}, "a=-8"),
        ({"a": 2**22 + 8}, "to 4194304"),
        ({"rate": 0}, "rate=0"),
        ({"rate": 1e-300}, "rate=1e-300"),
        ({"rate": 512}, "rate=512"),
        ({"rate": float("nan")}, "rate=nan"),
        ({"g": 0}, "g=0"),
        ({"g": 2**30}, "g=1073741824"),
        ({"g": 2002, "qm": 2, "layers": 2}, "multiple of qm * layers = 4"),
        ({"qm": 0}, "qm=0"),
        ({"qm": 3}, "qm=3"),
        ({"layers": 5}, "layers=5"),
        ({"n_ref": 100}, "n_ref=100"),
    ],
)
def test_impossible_blocks_are_refused(arguments, text):
    with pytest.raises(ValueError, match=re.escape(text)):
        TransportBlock(**{"a": 1000, "rate": 0.5, **arguments})


def test_bad_calls_are_refused():
    tb = TransportBlock(100, 0.5)
    encode, decode = TransportEncoder(tb).encode, TransportDecoder(tb).decode
    for error, text, call in [
        (ValueError, "bits of shape", lambda: encode(np.zeros(99))),
        (ValueError, "bits holds 2", lambda: encode(np.full(100, 2))),
        (ValueError, "rv=4", lambda: encode(np.zeros(100), rv=4)),
        (ValueError, "c_init=-1", lambda: encode(np.zeros(100), c_init=-1)),
        (ValueError, "llr of shape", lambda: decode(np.zeros(tb.g + 1))),
        (TypeError, "harq=1", lambda: decode(np.zeros(tb.g), harq=1)),
        (ValueError, "index=1", lambda: tb.code(1)),
        (TypeError, "a=1.5", lambda: TransportBlock(1.5, 0.5)),
        (TypeError, "tb=100", lambda: TransportEncoder(100)),
        (ValueError, "crc='16'", lambda: TransportDecoder(tb, crc="16")),
        (TypeError, "did you mean iterations", lambda: TransportDecoder(tb, iteration=5)),
        (ValueError, "mcs=28 .* 0 to 27", lambda: transport_block_size(52, 144, 2, 28)),
        (ValueError, "mcs_table=7", lambda: transport_block_size(52, 144, 7, 0)),
        (ValueError, "n_prb=276", lambda: transport_block_size(276, 144, 1, 0)),
        (ValueError, "n_re=0", lambda: transport_block_size(52, 0, 1, 0)),
    ]:
        with pytest.raises(error, match=text):
            call()


def test_a_block_is_a_value():
    tb = TransportBlock(20496, 0.5, qm=4, layers=2, n_ref=12000)
    assert tb.g == 41184 and pickle.loads(pickle.dumps(tb)) == tb == eval(repr(tb))
    assert len({tb, TransportBlock(20496, 0.5), TransportBlock(20496, 0.5)}) == 2


@pytest.mark.parametrize(("a", "rate", "qm"), [(104, 0.5, 2), (1000, 0.3, 4), (4000, 0.2, 2)])
@pytest.mark.parametrize("dtype", [np.float32, np.int8])
def test_blocks_that_share_a_call_get_the_results_that_they_get_alone(a, rate, qm, dtype):
    block, random = TransportBlock(a=a, rate=rate, qm=qm), np.random.default_rng(0)
    bits = random.integers(0, 2, (150, a))
    sent = 2.0 * TransportEncoder(block).encode(bits, c_init=77) - 1
    sigma = np.linspace(0.5, 1.2, len(bits))[:, None] / np.sqrt(2 * rate)
    llr = (12 * (sent + sigma * random.standard_normal(sent.shape)) / sigma**2).clip(-128, 127)
    options = {"schedule": "adaptive", "arithmetic": "auto", "llr_scale": 1 / 6, "threads": 2}
    decoder, llr = TransportDecoder(block, **options), llr.astype(dtype)
    together = decoder.decode(llr, c_init=77)
    assert 0.2 < together.ok.mean() < 0.9 and (together.bits == bits)[together.ok].all()
    for index, row in enumerate(llr):
        alone = decoder.decode(row.astype(np.float32), c_init=77)
        for field in "bits", "ok", "iterations", "work", "attempts":
            np.testing.assert_array_equal(getattr(alone, field), getattr(together, field)[index])
