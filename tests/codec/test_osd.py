"""osd=N and false_alarm=: the search against maximum likelihood, and what `ok` then means."""

import itertools

import numpy as np
import pytest
from gnuradio import blocks, gr, nr_ldpc
from links import assert_same_results, each_target, end_in_crc, noisy_frames
from scipy import stats

SEARCH = {"iterations": 20, "retries": 64, "osd": 8}


def decode(code, llr, **options):
    return nr_ldpc.Decoder(code, **options)._quiet().decode(llr, soft=True, extrinsic=True)


@pytest.mark.sanitize
@pytest.mark.parametrize(("k", "n", "crc"), [(12, 40, None), (28, 60, "16"), (36, 200, "24B")])
def test_the_search_finds_what_trying_every_message_finds(k, n, crc):
    code = nr_ldpc.Code(k, n)
    messages = np.pad(list(itertools.product((0, 1), repeat=12)), ((0, 0), (0, k - 12)))
    messages = messages.astype(np.uint8)
    if crc:
        end_in_crc(messages, crc)
    words = 2.0 * nr_ldpc.Encoder(code).encode(messages) - 1
    # Whole steps of the decoder, so that both weigh the same values.
    steps = np.rint(6 * noisy_frames(code, 0.5, 400, crc=crc)[1]).clip(-63, 63)
    result = decode(code, steps / 6, osd=8, crc=crc, false_alarm=1)
    searched = result.attempts > 1
    fits = ((2.0 * nr_ldpc.Encoder(code).encode(result.bits) - 1) * steps).sum(axis=1)
    assert searched.sum() > 80
    assert (fits == (steps @ words.T).max(axis=1))[searched].mean() > 0.97


@pytest.mark.parametrize(
    ("code", "ebn0_db", "crc", "gain"),
    [
        (nr_ldpc.Code(64, 128), 2.0, "16", 3),
        (nr_ldpc.Code(128, 256), 1.5, "16", 4),
        (nr_ldpc.Code(128, 256), 1.5, None, 1.5),
        (nr_ldpc.load_code("ccsds-tc-128-1/2"), 2.0, None, 1.5),
    ],
)
def test_it_saves_frames_that_retries_lose_and_touches_no_good_one(code, ebn0_db, crc, gain):
    bits, llr = noisy_frames(code, ebn0_db, 3000, crc=crc)
    plain = decode(code, llr, iterations=20, crc=crc)
    retried = decode(code, llr, iterations=20, crc=crc, retries=64)
    searched = decode(code, llr, crc=crc, **SEARCH)
    wrong = [(one.bits != bits).any(axis=1) for one in (retried, searched)]
    lost = [(~retried.ok).sum(), (~searched.ok).sum()] if crc else [one.sum() for one in wrong]
    assert lost[0] > 30 and gain * lost[1] < lost[0]
    assert not crc or not (searched.ok & wrong[1]).any()
    assert (searched.attempts[plain.ok] == 1).all()
    np.testing.assert_array_equal(searched.soft[plain.ok], plain.soft[plain.ok])
    np.testing.assert_array_equal(searched.soft > 0, searched.bits)


NOISES = {
    "gaussian": lambda noise: 4 * noise,
    "hard": lambda noise: 3 * np.sign(noise),
    "clipped": lambda noise: (8 * noise).clip(-3, 3),
    "coarse": lambda noise: 3 * np.rint(1.5 * noise),
    "erased": lambda noise: 9 * noise * (np.arange(noise.shape[1]) % 4 > 0),
}


@pytest.mark.parametrize("kind", NOISES)
@pytest.mark.parametrize("options", [{"osd": 4}, {"retries": 16, "osd": 2}])
def test_noise_passes_no_more_often_than_false_alarm(kind, options):
    code = nr_ldpc.Code(40, 96)
    noise = NOISES[kind](np.random.default_rng(0).standard_normal((3000, code.n)))
    passed = {
        rate: decode(code, noise, crc="16", false_alarm=rate, **options).ok.sum()
        for rate in (0.1, 0.01, None)
    }
    for rate, count in passed.items():
        assert count <= stats.binom.ppf(0.9999, len(noise), rate or 2**-16)
    assert passed[0.1] > 30


@pytest.mark.parametrize(
    "options", [{"retries": 64}, {"retries": 1}, {"retries": 5}, {"osd": 2}, SEARCH]
)
def test_words_that_fit_equally_are_not_guessed_at(options):
    code, random = nr_ldpc.Code(256, 320), np.random.default_rng(0)
    bits = random.integers(0, 2, (300, code.k))
    llr = 12.0 * nr_ldpc.Encoder(code).encode(bits) - 6
    for frame in llr:
        frame[random.integers(code.n - 44) :][:44] = 0
    result = decode(code, llr, **options)
    assert not (result.ok & (result.bits != bits).any(axis=1)).any()
    assert (result.attempts > 1).sum() > 50 and result.ok.any()


@pytest.mark.parametrize("backend", ["native", "numba"])
def test_a_crc16_needs_the_parity_checks_here_as_in_a_transport_block(backend):
    block = nr_ldpc.TransportBlock(a=104, rate=0.4)
    code = block.code()
    frames = noisy_frames(code, 3, 100, crc="16")[1]
    through_block = nr_ldpc.TransportDecoder(block, iterations=2).decode(frames)
    direct = decode(code, frames, iterations=2, crc="16", backend=backend)
    np.testing.assert_array_equal(direct.ok, through_block.ok)
    np.testing.assert_array_equal(direct.work, through_block.work.ravel())
    assert (direct.work > 2).any()


@pytest.mark.parametrize(
    ("code", "ebn0_db", "options"),
    [
        (nr_ldpc.Code(60, 130), 1.0, {"retries": 20, "osd": 3}),
        (nr_ldpc.Code(60, 130), 1.0, {"osd": 11, "crc": "16", "llr_scale": "auto"}),
        (nr_ldpc.Code(100, 420, 2, 2, 2), 0.5, {"osd": 2, "crc": "24A", "false_alarm": 0.01}),
        (nr_ldpc.Code(44, 52, 1), 3.0, {"osd": 2, "schedule": "adaptive", "arithmetic": "auto"}),
        (nr_ldpc.Code(5, 900), -1.0, {"osd": 2, "iterations": 1}),
        (nr_ldpc.load_code("ccsds-tc-128-1/2"), 1.5, {"osd": 3, "iterations": 5}),
        ("random", 1.5, {"osd": 3, "iterations": 5, "crc": "16"}),
    ],
)
def test_the_backends_and_the_targets_agree(code, ebn0_db, options):
    if code == "random":
        ones = np.random.default_rng(0).random((50, 100)).argsort(axis=0) < 3
        code = nr_ldpc.MatrixCode(ones.astype(np.uint8))
    llr = noisy_frames(code, ebn0_db, 16, crc=options.get("crc"))[1]
    expected = decode(code, llr, backend="numba", **options)
    assert (expected.attempts > 1).any()
    for threads, _ in enumerate(each_target(), 1):
        result = decode(code, llr, threads=threads, **options)
        assert_same_results(result, expected)
        np.testing.assert_array_equal(result.extrinsic, expected.extrinsic)


def test_the_block_gives_what_arrays_give():
    code = nr_ldpc.Code(64, 128)
    llr = noisy_frames(code, 1.5, 200, crc="16")[1]
    options = {"crc": "16", "llr_scale": 1, "osd": 4, "false_alarm": 1e-3}
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(
        blocks.vector_source_f(llr.ravel()), nr_ldpc.decoder_fb(code, **options), sink
    )
    flowgraph.run()
    expected = decode(code, llr, **options)
    np.testing.assert_array_equal(sink.data(), expected.bits.ravel())
    attempts = [int(str(tag.value)) for tag in sink.tags() if str(tag.key) == "attempts"]
    assert attempts == expected.attempts.tolist() and max(attempts) > 1


def test_transport_blocks_and_their_harq_sums_are_searched():
    block, random = nr_ldpc.TransportBlock(a=80, rate=0.8), np.random.default_rng(0)
    bits = random.integers(0, 2, (400, block.a))
    sent = {rv: 2.0 * nr_ldpc.TransportEncoder(block).encode(bits, rv=rv) - 1 for rv in (0, 2)}
    llr = {rv: 2 * (one + random.standard_normal(one.shape)) for rv, one in sent.items()}
    lost = {}
    for osd in 0, 8:
        decoder, results = nr_ldpc.TransportDecoder(block, osd=osd), []
        for index in range(len(bits)):
            harq = nr_ldpc.HarqBuffer()
            results.append([decoder.decode(llr[rv][index], rv=rv, harq=harq) for rv in llr][-1])
            assert not results[-1].ok or (results[-1].bits == bits[index]).all()
        lost[osd] = sum(not one.ok for one in results)
    assert lost[0] > 30 and lost[8] < lost[0] / 3


@pytest.mark.parametrize("backend", ["native", "numba"])
def test_what_it_cannot_do_is_refused(backend):
    nr_ldpc.Decoder(nr_ldpc.Code(512, 4000), osd=1, backend=backend)
    for code in nr_ldpc.Code(513, 1000), nr_ldpc.load_code("802.11n-1944-1/2"):
        with pytest.raises(ValueError, match=r"osd=8 .* k up to 512"):
            nr_ldpc.Decoder(code, osd=8, backend=backend)
    with pytest.raises(ValueError, match=r"osd=1.*exact"):
        nr_ldpc.Decoder(nr_ldpc.Code(64, 128), arithmetic="exact", osd=1, backend=backend)
    with pytest.raises(ValueError, match="false_alarm=0"):
        nr_ldpc.Decoder(nr_ldpc.Code(64, 128), false_alarm=0, backend=backend)
