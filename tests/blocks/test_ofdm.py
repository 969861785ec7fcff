"""ofdm_equaliser behind GNU Radio's carrier allocator, and the OFDM example through multipath."""

import runpy

import numpy as np
import pmt
import pytest
from flowgraphs import EXAMPLES, length_tags, run_chain
from gnuradio import blocks, digital, gr, nr_ldpc

FFT_LEN, CP_LEN = 32, 8
LAYOUT = (
    [[-9, -8, -6, -5, 1, 2, 4, 5, 30], [-9, -7, 3, 6]],
    [[-10, -3, 7, 9], [-4, -1, 8, 10]],
    [[1, -1, 1j, 1], [1, 1, -1, -1j]],
)


def equalised(bins, tags):
    """The symbols, their variances and their length tags."""
    equaliser = nr_ldpc.ofdm_equaliser(FFT_LEN, CP_LEN, *LAYOUT, length_tag="length")
    stream_tags = [
        gr.python_to_tag({"offset": at, "key": pmt.intern(k), "value": v}) for at, k, v in tags
    ]
    flowgraph, symbols, variances = gr.top_block(), blocks.vector_sink_c(), blocks.vector_sink_f()
    flowgraph.connect(
        blocks.vector_source_c(bins.ravel(), False, FFT_LEN, stream_tags), equaliser, symbols
    )
    flowgraph.connect((equaliser, 1), variances)
    flowgraph.run()
    lengths = [(t.offset, pmt.to_long(t.value)) for t in symbols.tags() if str(t.key) == "length"]
    return np.array(symbols.data()), np.array(variances.data()), lengths


def allocated(symbols):
    allocator = digital.ofdm_carrier_allocator_cvc(FFT_LEN, *LAYOUT, [], "length")
    chain = allocator, blocks.vector_to_stream(8, FFT_LEN)
    return run_chain(symbols, *chain, tags=length_tags([symbols]))[0].reshape(-1, FFT_LEN)


@pytest.mark.sanitize
@pytest.mark.parametrize("offset", [0, 2, -4])
def test_it_undoes_the_allocator_and_the_channel_and_knows_the_noise_that_is_left(offset):
    random, frames, tags, sent = np.random.default_rng(offset + 4), [], [], []
    for length in (500, 1, 333, 600):
        sent.append(np.exp(2j * np.pi * random.random(length)))
        taps = random.uniform(0.3, 2, FFT_LEN) * np.exp(2j * np.pi * random.random(FFT_LEN))
        bins = np.roll(allocated(sent[-1]) * taps, offset, axis=1)
        drift = 2 * np.pi * offset * CP_LEN / FFT_LEN + random.uniform(-0.3, 0.3)
        at = sum(map(len, frames))
        frames.append(bins * np.exp(1j * drift * np.arange(1, len(bins) + 1))[:, None])
        tags += [(at, "ofdm_sync_chan_taps", pmt.init_c32vector(FFT_LEN, taps.tolist()))]
        tags += [
            (at, "ofdm_sync_carr_offset", pmt.from_long(offset)),
            (at, "length", pmt.from_long(length)),
        ]
    bins, sent = np.concatenate(frames), np.concatenate(sent)
    symbols, _, lengths = equalised(bins, tags)
    np.testing.assert_allclose(symbols, sent, atol=1e-4)
    assert lengths == [(0, 500), (500, 1), (501, 333), (834, 600)]
    symbols, variances, _ = equalised(
        bins + random.normal(0, 0.05, (*bins.shape, 2)) @ [1, 1j], tags
    )
    assert np.mean(np.abs(symbols - sent)[100:] ** 2 / variances[100:]) == pytest.approx(
        1, abs=0.25
    )


@pytest.mark.sanitize
def test_a_bad_estimate_costs_only_its_frame(capfd):
    sent = np.exp(2j * np.arange(9))
    estimates = [[0] * FFT_LEN, [np.nan] * FFT_LEN, [1] * 3, [1] * FFT_LEN]
    tags = [
        (at, "ofdm_sync_chan_taps", pmt.init_c32vector(len(e), e)) for at, e in enumerate(estimates)
    ]
    symbols, variances, _ = equalised(np.tile(allocated(sent), (4, 1)), tags)
    assert np.isinf(variances[:18]).all() and not symbols[:18].any()
    np.testing.assert_allclose(symbols[-9:], sent, atol=1e-5)
    assert "3 taps is not allowed" in "".join(capfd.readouterr())


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (([[64]],), "occupied_carriers=64"),
        (([[]],), "without a carrier"),
        (([1, 2],), "a list of numbers for each OFDM symbol"),
        (([[1]], [[2, 3]], [[1]]), "a symbol for each"),
    ],
)
def test_bad_arguments_are_named(arguments, text):
    with pytest.raises((TypeError, ValueError), match=text):
        nr_ldpc.ofdm_equaliser(64, 16, *arguments)


def test_the_example_delivers_where_the_uncoded_chain_and_equal_weights_do_not():
    bench = runpy.run_path(str(EXAMPLES.parent / "benchmarks/errors/ofdm_gain.py"))
    random = np.random.default_rng(0)
    packets = [random.bytes(size) for size in random.integers(1, 251, 40)]

    def lost(chain, sent):
        air = bench["through_multipath"](bench["transmit"](sent, chain[0]), 11)
        return len(set(sent) - bench["receive"](air, chain[1]))

    assert lost(bench["coded"]("QPSK"), [random.bytes(1500), *packets]) <= 2
    assert lost(bench["coded"]("QPSK", weighs=False), packets) > 5
    assert lost(bench["stock"](1), packets) > 30
