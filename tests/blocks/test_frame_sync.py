"""Markers and randomisers, and decoders whose frames begin in the wrong place."""

import time

import numpy as np
import pmt
import pytest
from flowgraphs import length_tags, run_chain, source_for
from gnuradio import blocks, digital, gr, nr_ldpc
from links import noisy_frames

AR4JA = nr_ldpc.load_code("ccsds-ar4ja-1024-1/2")
# All checks of this one are even, so the inverse of a codeword is one too.
C2 = nr_ldpc.load_code("ccsds-c2")
TC = nr_ldpc.load_code("ccsds-tc-512-1/2")
both_decoders = pytest.mark.parametrize("kind", ["decoder_fb", "reference_decoder_fb"])


def on_air(code, frames, ebn0_db, seed=0, **marking):
    """The messages, and their soft symbols with one marked frame in each row."""
    random = np.random.default_rng(seed)
    bits = random.integers(0, 2, (frames, code.k), np.uint8)
    sent = run_chain(bits, nr_ldpc.encoder_bb(code), nr_ldpc.frame_marker_bb(code, **marking))[0]
    sigma = (2 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5
    return bits, random.normal(2.0 * sent - 1, sigma).reshape(frames, -1)


def received(code, bits, symbols, **marking):
    """The numbers of the frames that are ok, with -1 for a wrong one, and the block's counts."""
    sync = nr_ldpc.frame_sync_ff(code, **marking)
    llr = run_chain(np.concatenate(symbols), sync)[0].reshape(-1, code.n)
    result = nr_ldpc.Decoder(code, "adaptive", llr_scale="auto").decode(llr)
    numbers = {message.tobytes(): number for number, message in enumerate(bits)}
    return [numbers.get(one.tobytes(), -1) for one in result.bits[result.ok]], sync.counts()


@pytest.mark.parametrize(
    ("code", "randomiser", "start"),
    [
        (AR4JA, "ccsds", "034776c7272895b0 ff480ec09a"),
        (C2, "ccsds-131071", "1acffc1d 1c71b91ba9"),
        (TC, "ccsds", "034776c7272895b0 ff399e5a68"),
    ],
)
def test_the_markers_and_sequences_are_those_that_ccsds_prints(code, randomiser, start):
    sent = run_chain(np.zeros(code.n), nr_ldpc.frame_marker_bb(code, randomiser=randomiser))[0]
    assert np.packbits(sent).tobytes().startswith(bytes.fromhex(start))


def test_it_reads_what_stock_blocks_send():
    bits = np.random.default_rng(0).integers(0, 2, (5, C2.k), np.uint8)
    scrambler = digital.additive_scrambler_bb(0xA9, 0xFF, 7, C2.n)
    frames = run_chain(bits, nr_ldpc.encoder_bb(C2), scrambler)[0].reshape(5, -1)
    marker = np.unpackbits(np.frombuffer(bytes.fromhex("1acffc1d"), np.uint8))
    assert received(C2, bits, [0.01 * np.r_[marker, row] - 0.005 for row in frames])[0] == [
        *range(5)
    ]


@pytest.mark.sanitize
@pytest.mark.parametrize(
    ("code", "ebn0_db", "marking"),
    [
        (AR4JA, 1.3, {}),
        (C2, 3.6, {"randomiser": None}),
        (TC, 2.2, {"marker": "0xEB90", "randomiser": [1, 0, 1]}),
        (nr_ldpc.Code(200, 1000), 0.8, {"marker": "ccsds-32"}),
    ],
)
def test_at_the_waterfall_it_loses_what_perfect_sync_loses(code, ebn0_db, marking):
    bits, symbols = on_air(code, 400_000 // code.n, ebn0_db, **marking)
    noise = np.random.default_rng(1).normal(0, 1, 3 * code.n + 17)
    found, counts = received(code, bits, [noise, -symbols.ravel(), noise], **marking)
    signs = 1 - 2.0 * run_chain(np.zeros(code.n), nr_ldpc.frame_marker_bb(code, **marking))[0]
    perfect = nr_ldpc.Decoder(code, "adaptive", llr_scale="auto")
    ok = perfect.decode((symbols * signs)[:, -code.n :]).ok
    assert not ok.all() and set(found) <= set(np.flatnonzero(ok)) and len(found) >= ok.sum() - 1
    assert counts["slips"] == 0


def test_it_holds_its_lock_through_missed_markers_and_finds_lone_frames():
    bits, symbols = on_air(AR4JA, 14, 3)
    symbols[[3, 6, 7, 8], :64] = 0
    random = np.random.default_rng(0)
    gaps = [random.normal(0, 1, length) for length in (30_000, 5, 1500, 900)]
    stream = [symbols[:10].ravel()] + [x for i in range(4) for x in (gaps[i], symbols[10 + i])]
    found, counts = received(AR4JA, bits, stream)
    assert found == list(range(14))
    assert (counts["missed_markers"], counts["dropped_items"]) == (4, sum(map(len, gaps)))


@pytest.mark.parametrize("randomiser", ["ccsds", "none"])
@pytest.mark.parametrize(("code", "ebn0_db"), [(AR4JA, 2.5), (C2, 4.5), (TC, 4.5)])
def test_a_slip_costs_at_most_its_own_frame_and_no_wrong_one_is_ok(code, ebn0_db, randomiser):
    random = np.random.default_rng(0)
    bits, symbols = on_air(code, 121, ebn0_db, randomiser=randomiser)
    rows, marker, polarity = list(symbols), symbols.shape[1] - code.n, 1
    for frame in range(1, 121):
        rows[frame] = row = polarity * rows[frame]
        if frame % 3 == 1:
            at = random.choice([marker + 8, marker + 30, len(row) - 8, random.integers(marker)])
            slip = random.choice([-40, -2, -1, 0, 1, 3, 70])
            polarity, flip = (-polarity, -1) if slip == 0 else (polarity, 1)
            rows[frame] = np.r_[row[:at], np.ones(max(slip, 0)), flip * row[at - min(slip, 0) :]]
    found, counts = received(code, bits, rows, randomiser=randomiser)
    assert -1 not in found and found == sorted(set(found))
    assert set(found) >= {frame for frame in range(121) if frame % 3 != 1}
    assert counts["slips"] >= 40 and len(found) > 100


def test_a_copy_of_the_marker_in_every_message_does_not_hold_the_lock():
    bits = np.random.default_rng(0).integers(0, 2, (8, AR4JA.k), np.uint8)
    marking = nr_ldpc.frame_marker_bb(AR4JA, randomiser="none")
    bits[:, 500:564] = run_chain(np.zeros(AR4JA.n), marking)[0][:64]
    marking = nr_ldpc.frame_marker_bb(AR4JA, randomiser="none")
    symbols = 2.0 * run_chain(bits, nr_ldpc.encoder_bb(AR4JA), marking)[0] - 1
    assert received(AR4JA, bits, [symbols[100:]], randomiser="none")[0] == list(range(1, 8))


def test_noise_gives_no_frame_and_a_word_in_the_log(capfd):
    noise = np.random.default_rng(0).normal(0, 1, 300_000)
    noise[[5, 9000]], noise[20_000:30_000] = (np.nan, np.inf), 0
    assert received(AR4JA, [], [noise])[1]["frames"] == 0
    assert "no marker" in "".join(capfd.readouterr())


@pytest.mark.parametrize(
    ("marking", "cause"),
    [
        ({"marker": "ccds"}, "one of ccsds"),
        ({"marker": [1, 0]}, "2 bits"),
        ({"marker": 0x1ACFFC1D}, "a string such as"),
        ({"marker": "0xGG"}, "hexadecimal"),
        ({"randomiser": [2]}, "0 or 1"),
    ],
)
def test_a_pattern_that_is_none_is_refused(marking, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        nr_ldpc.frame_sync_ff(TC, **marking)


@both_decoders
@pytest.mark.parametrize(("gap", "missing"), [(3, 1), (1, 5), (0, 2)])
def test_a_frame_behind_a_missing_tag_is_ok_only_if_it_began_rightly(kind, gap, missing):
    bits, llr = noisy_frames(AR4JA, 4, 8)
    stream = np.c_[np.full((8, gap), 3), llr]
    tags = [
        (frame * stream.shape[1] + gap, "start", True) for frame in range(8) if frame != missing
    ]
    decoder = getattr(nr_ldpc, kind)(AR4JA, frame_tag="start", schedule="adaptive")
    decoded, found = run_chain(stream, decoder, tags=tags)
    right = (decoded.reshape(bits.shape) == bits).all(axis=1)
    assert right.sum() == (7 if gap else 8)
    assert [value for _, key, value in found if key == "ok"] == right.tolist()


@pytest.mark.parametrize(
    ("kind", "length_tag"),
    [("decoder_fb", ""), ("decoder_fb", "length"), ("reference_decoder_fb", "")],
)
def test_frames_leave_as_pdus_without_waiting_for_more(kind, length_tag):
    code = nr_ldpc.Code(100, 300)
    bits, llr = noisy_frames(code, 5, 4)
    llr[2] = 0
    flowgraph, ok, fail = gr.top_block(), blocks.message_debug(), blocks.message_debug()
    decoder = getattr(nr_ldpc, kind)(code, length_tag=length_tag)
    # The second input never ends, and never brings anything.
    mux, silence = blocks.stream_mux(4, [llr.size, 1]), blocks.throttle(4, 1e-3)
    flowgraph.connect(source_for(decoder, llr, length_tags(llr), repeat=True), mux, decoder)
    flowgraph.connect(blocks.null_source(4), blocks.keep_one_in_n(4, 2**30), silence, (mux, 1))
    if kind != "decoder_fb":
        flowgraph.connect(decoder, blocks.null_sink(1))
    flowgraph.msg_connect(decoder, "ok", ok, "store")
    flowgraph.msg_connect(decoder, "fail", fail, "store")
    flowgraph.start()
    deadline = time.monotonic() + 100
    while ok.num_messages() + fail.num_messages() < 4 and time.monotonic() < deadline:
        time.sleep(0.01)
    flowgraph.stop()
    flowgraph.wait()
    payloads = [pmt.u8vector_elements(pmt.cdr(ok.get_message(i))) for i in range(3)]
    assert payloads == np.packbits(bits[[0, 1, 3]], axis=1).tolist()
    assert "reason" in pmt.to_python(pmt.car(fail.get_message(0)))


@both_decoders
@pytest.mark.parametrize("tags", ["all", "failures", "none"])
def test_with_fewer_tags_the_sinks_figures_are_right_or_unknown(kind, tags):
    code = nr_ldpc.Code(20, 40)
    bits, llr = noisy_frames(code, 0, 400)
    expected = nr_ldpc.Decoder(code, llr_scale="auto").decode(llr)
    wrong = (expected.bits != bits).any(axis=1)
    decoder, sink = getattr(nr_ldpc, kind)(code, tags=tags), nr_ldpc.error_rate_sink(code)
    flowgraph, seen = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(source_for(decoder, llr), decoder, (sink, 1))
    flowgraph.connect(source_for(sink, bits), sink)
    flowgraph.connect(decoder, seen)
    flowgraph.run()
    tagged = [tag.offset // code.k for tag in seen.tags() if str(tag.key) == "ok"]
    assert tagged == {"all": [*range(400)], "failures": [*np.flatnonzero(~expected.ok)]}.get(
        tags, []
    )
    assert sink.block_errors() == wrong.sum() and (wrong & expected.ok).any()
    undetected = np.nan if tags == "none" else (wrong & expected.ok).sum()
    iterations = expected.iterations.mean() if tags == "all" else np.nan
    np.testing.assert_allclose(
        [sink.undetected_errors(), sink.mean_iterations()], [undetected, iterations]
    )
