"""encoder_bb and decoder_fb, and their Python twins, in real flowgraphs."""

import numpy as np
import pytest
from flowgraphs import run_chain
from gnuradio import nr_ldpc
from hypothesis import given, settings
from hypothesis import strategies as st
from known_answers import assert_answer, cases, message

CODE = nr_ldpc.Code(k=120, n=360)
K, N = CODE.k, CODE.n


@pytest.fixture(params=[pytest.param("", marks=pytest.mark.sanitize, id="native"), "reference_"])
def kind(request):
    return request.param


@pytest.fixture
def encoder_bb(kind):
    return getattr(nr_ldpc, f"{kind}encoder_bb")


@pytest.fixture
def decoder_fb(kind):
    return getattr(nr_ldpc, f"{kind}decoder_fb")


def frames_of(code, count, sigma=0.0):
    """Random messages, and their LLRs up to a scale."""
    random = np.random.default_rng(count)
    bits = random.integers(0, 2, (count, code.k), np.uint8)
    signs = 2.0 * nr_ldpc.Encoder(code).encode(bits) - 1
    return bits, (signs + random.normal(0, sigma, signs.shape)).astype(np.float32)


def values_of(tags, key):
    return [(offset, value) for offset, name, value in tags if name == key]


def test_the_encoder_gives_known_answers(encoder_bb):
    for case in cases("rate_match")[::12]:
        code = nr_ldpc.Code(
            *(case[key] for key in ("K_prime", "E", "bg", "rv", "Qm")),
            case["Nref"] or None,
            case["Z"],
        )
        assert_answer(case, run_chain(message(case, code.k), encoder_bb(code))[0])


def test_the_decoder_equals_the_array_call(decoder_fb):
    _, llr = frames_of(CODE, 300, sigma=1.1)
    expected = nr_ldpc.Decoder(CODE, iterations=6, llr_scale="auto").decode(llr)
    assert 10 < expected.ok.sum() < 290
    # The last frame is incomplete, and gives nothing.
    bits, tags = run_chain(np.append(llr, llr[0, 1:]), decoder_fb(CODE, iterations=6))
    np.testing.assert_array_equal(bits, expected.bits.ravel())
    starts = range(0, bits.size, K)
    assert values_of(tags, "ok") == list(zip(starts, expected.ok, strict=True))
    assert values_of(tags, "iterations") == list(zip(starts, expected.iterations, strict=True))
    assert not values_of(tags, "attempts")


def test_a_frame_that_took_a_second_attempt_says_so_without_retries(decoder_fb):
    _, llr = frames_of(CODE, 6, sigma=0.5)
    # A step in the level makes the decoder try a second scale.
    llr[::2, N // 2 :] *= 1000
    attempts = nr_ldpc.Decoder(CODE, llr_scale="auto").decode(llr).attempts
    assert attempts.min() == 1 < attempts.max()
    _, tags = run_chain(llr, decoder_fb(CODE))
    assert values_of(tags, "attempts") == [(i * K, n) for i, n in enumerate(attempts) if n > 1]


def test_the_adaptive_decoder_with_retries_tags_its_attempts(decoder_fb):
    _, llr = frames_of(CODE, 30, sigma=1.1)
    options = {"schedule": "adaptive", "arithmetic": "auto", "iterations": 4, "retries": 20}
    expected = nr_ldpc.Decoder(CODE, llr_scale="auto", **options).decode(llr)
    assert len(set(expected.attempts)) > 1
    bits, tags = run_chain(llr, decoder_fb(CODE, **options))
    np.testing.assert_array_equal(bits, expected.bits.ravel())
    assert [value for _, value in values_of(tags, "attempts")] == expected.attempts.tolist()


@pytest.mark.sanitize
@pytest.mark.parametrize("schedule", ["dyn-pebp", "low-degree"])
def test_threads_keep_the_order(schedule):
    _, llr = frames_of(CODE, 1500, sigma=1.0)
    one, three = (
        run_chain(llr, nr_ldpc.decoder_fb(CODE, schedule=schedule, threads=threads))
        for threads in (1, 3)
    )
    np.testing.assert_array_equal(one[0], three[0])
    assert one[1] == three[1]


def link_without_noise(code, encoder_bb, decoder_fb, packed=False):
    return (
        encoder_bb(code, packed),
        nr_ldpc.modulator_bc("QPSK", packed),
        nr_ldpc.demodulator_cf("QPSK"),
        decoder_fb(code, packed),
    )


@pytest.mark.parametrize(("k", "n"), [(8448, 25344), (8448, 100_000), (8448, 9600), (1, 50)])
def test_frames_of_any_length_flow_without_tuning(encoder_bb, decoder_fb, k, n):
    code = nr_ldpc.Code(k, n)
    bits, _ = frames_of(code, 3)
    decoded, _ = run_chain(bits, *link_without_noise(code, encoder_bb, decoder_fb), max_items=100)
    np.testing.assert_array_equal(decoded, bits.ravel())


def test_the_longest_frame_flows():
    code = nr_ldpc.Code(8448, 2**22)
    bits, _ = frames_of(code, 1)
    decoded, _ = run_chain(bits, *link_without_noise(code, nr_ldpc.encoder_bb, nr_ldpc.decoder_fb))
    np.testing.assert_array_equal(decoded, bits.ravel())


@pytest.mark.sanitize
@settings(derandomize=True, deadline=None, max_examples=15, database=None)
@given(k=st.integers(1, 2000), times=st.integers(1, 3), frames=st.integers(0, 40))
def test_a_finite_stream_yields_every_whole_frame(k, times, frames):
    code = nr_ldpc.Code(k, 2 * times * k + 40)
    bits, _ = frames_of(code, frames + 1)
    chain = link_without_noise(code, nr_ldpc.encoder_bb, nr_ldpc.decoder_fb)
    decoded, tags = run_chain(bits.ravel()[:-1], *chain)
    np.testing.assert_array_equal(decoded, bits[:-1].ravel())
    assert values_of(tags, "ok") == [(frame * k, True) for frame in range(frames)]


def test_packed_bytes(encoder_bb, decoder_fb):
    bits, llr = frames_of(CODE, 5)
    coded, _ = run_chain(np.packbits(bits), encoder_bb(CODE, packed=True))
    np.testing.assert_array_equal(coded, np.packbits(llr > 0))
    chain = link_without_noise(CODE, encoder_bb, decoder_fb, packed=True)
    decoded, tags = run_chain(np.packbits(bits), *chain, tags=[(K // 8 + 3, "mark", 1)])
    np.testing.assert_array_equal(decoded, np.packbits(bits))
    assert values_of(tags, "ok") == [(frame * K // 8, True) for frame in range(5)]
    assert values_of(tags, "mark") == [(K // 8 + 3, 1)]


def test_tags_stay_in_their_frame(encoder_bb, decoder_fb):
    bits, llr = frames_of(CODE, 3)
    _, tags = run_chain(bits, encoder_bb(CODE), tags=[(K, "a", 1), (K + 7, "b", 2)])
    assert tags == [(N, "a", 1), (N + 21, "b", 2)]
    given_tags = [(N, "a", 1), (N + 21, "a", 2), (2 * N - 1, "a", 3), (2 * N, "ok", "stale")]
    _, tags = run_chain(llr, decoder_fb(CODE), tags=given_tags)
    assert values_of(tags, "a") == [(K, 1), (K + 7, 2), (2 * K - 1, 3)]
    assert values_of(tags, "ok") == [(0, True), (K, True), (2 * K, True)]


def test_a_frame_tag_realigns_the_decoder(decoder_fb):
    bits, llr = frames_of(CODE, 6)
    junk = np.ones(37)
    # Frame 1 loses its end, which erasures make good. Frame 3 loses nearly everything.
    pieces = [junk, llr[0], llr[1, :-20], llr[2], llr[3, :9], llr[4], junk, llr[5]]
    starts = np.cumsum([0] + [len(piece) for piece in pieces])[[1, 2, 3, 4, 5, 7]]
    decoder = decoder_fb(CODE, frame_tag="start")
    given_tags = [(0, "early", 0)] + [(int(at), "start", i) for i, at in enumerate(starts)]
    decoded, tags = run_chain(np.concatenate(pieces), decoder, tags=given_tags)

    whole = [0, 1, 2, 4, 5]
    np.testing.assert_array_equal(decoded.reshape(6, K)[whole], bits[whole])
    assert values_of(tags, "ok") == [(frame * K, frame != 3) for frame in range(6)]
    assert values_of(tags, "start") == [(frame * K, frame) for frame in range(6)]
    assert values_of(tags, "early") == [(0, 0)]
    assert decoder.dropped_items() == 2 * len(junk)


def test_strange_llrs_give_the_right_bits_or_no_ok(decoder_fb):
    bits, llr = frames_of(CODE, 8)
    llr[0, ::9] = np.nan
    llr[1] *= np.inf
    llr[2] *= 1e-30
    llr[3] *= 1e38
    llr[4], llr[5], llr[6] = 0, np.nan, -llr[6]
    llr[7] = np.random.default_rng(0).normal(size=N)
    decoded, tags = run_chain(llr, decoder_fb(CODE))
    assert [ok for _, ok in values_of(tags, "ok")] == [True] * 4 + [False] * 4
    np.testing.assert_array_equal(decoded[: 4 * K], bits[:4].ravel())


def test_a_byte_that_is_no_bit_ends_the_stream_with_a_message(encoder_bb, capfd):
    bits, llr = frames_of(CODE, 4)
    bits[2, 5] = 77
    coded, _ = run_chain(bits, encoder_bb(CODE))
    np.testing.assert_array_equal(coded, llr[:2].ravel() > 0)
    assert "".join(capfd.readouterr()).count("holds 77") == 1


def test_the_wrong_sign_is_named_once(decoder_fb, capfd):
    bits, llr = frames_of(CODE, 40, sigma=0.5)
    run_chain(frames_of(CODE, 40, sigma=5)[1], decoder_fb(CODE))
    decoded, _ = run_chain(-llr, decoder_fb(CODE, positive_bit=0))
    np.testing.assert_array_equal(decoded, bits.ravel())
    assert "positive_bit" not in "".join(capfd.readouterr())
    run_chain(-llr, decoder_fb(CODE))
    assert "".join(capfd.readouterr()).count("set positive_bit=0") == 1


def test_noise_that_a_short_code_happens_to_decode_is_not_taken_for_the_wrong_sign(
    decoder_fb, capfd
):
    code, noise = nr_ldpc.Code(24, 48), np.random.default_rng(0).normal(size=(1500, 48))
    assert nr_ldpc.Decoder(code, llr_scale="auto").decode(-noise).ok.sum() > 15
    run_chain(noise, decoder_fb(code))
    assert "positive_bit" not in "".join(capfd.readouterr())


def test_setters_take_effect_and_a_refusal_changes_nothing(decoder_fb):
    _, llr = frames_of(CODE, 50, sigma=1.1)
    decoder = decoder_fb(CODE, schedule="lbp")
    decoder.set_schedule("Dyn-PEBP")
    decoder.set_iterations(3)
    decoder.set_gamma(0.1)
    with pytest.raises(ValueError, match="iterations=0"):
        decoder.set_options(gamma=0.9, iterations=0)
    with pytest.raises(ValueError, match="schedule"):
        decoder.set_schedule([0, 1, 2, 3, 99])
    expected = nr_ldpc.Decoder(CODE, iterations=3, gamma=0.1, llr_scale="auto")
    assert decoder.options() == expected.options
    np.testing.assert_array_equal(run_chain(llr, decoder)[0], expected.decode(llr).bits.ravel())


def test_bad_arguments_are_named(encoder_bb, decoder_fb):
    with pytest.raises(ValueError, match="n=362 .*multiple of 8"):
        encoder_bb(nr_ldpc.Code(120, 362), packed=True)
    with pytest.raises(ValueError, match="k=121 .*multiple of 8"):
        decoder_fb(nr_ldpc.Code(121, 360), packed=True)
    for block in (encoder_bb, decoder_fb):
        with pytest.raises(TypeError, match=r"code=\(120, 360\)"):
            block((120, 360))
    with pytest.raises(TypeError, match="itertions"):
        decoder_fb(CODE, itertions=3)
    with pytest.raises(ValueError, match="reference_decoder_fb"):
        nr_ldpc.decoder_fb(CODE, backend="numba")
