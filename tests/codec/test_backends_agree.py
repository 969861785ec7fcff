"""The native decoders against the Numba reference, on random codes and options."""

import numpy as np
import pytest
from gnuradio import nr_ldpc
from hypothesis import given, settings
from hypothesis import strategies as st
from links import PLAIN_FIELDS, assert_same_results, each_target, noisy_frames

FIXED = ["lbp", "lphd", "low-degree", "tuned", "quick", "adaptive", [3, 0, 7, 1, 2, 5, 4, 0, 41, 6]]
BY_PRIORITY = ["channel", "dyn-ebp", "dyn-pebp"]
EVERYTHING = {"soft": True, "trace": True, "extrinsic": True}
seeded = settings(derandomize=True, deadline=None, database=None)


@st.composite
def links(draw, schedules, frames, longest=8448):
    """A code, decoder options, and LLRs near the waterfall with some bad values among them."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    base_graph, qm = random.integers(1, 3), random.choice([1, 1, 2, 4, 6, 8, 10])
    k = int(np.exp(random.uniform(1, np.log(min(longest, 8448 if base_graph == 1 else 3840)))))
    n = qm * int(k * np.exp(random.uniform(0, 2)) / qm + 1)
    full = nr_ldpc.Code(k, n, base_graph)
    n_ref = random.choice([None, None, int(full.mother_length * random.uniform(0.4, 1))])
    code = nr_ldpc.Code(k, n, base_graph, random.choice([0, 0, 0, 1, 2, 3]), qm, n_ref)
    options = {
        "schedule": draw(st.sampled_from(schedules)),
        "arithmetic": random.choice(["fast", "min-sum", "auto", "auto"]),
        "iterations": random.choice([random.integers(1, 13), 15], p=[0.7, 0.3]),
        "gamma": random.choice([0.35, random.uniform(), 0]),
        "early_stop": random.random() < 0.8,
        "llr_scale": [1.0, 1 / 6, random.uniform(0.1, 3), "auto"][random.integers(4)],
        "positive_bit": random.integers(2),
        "retries": random.choice([0, 0, 1, 5, 20, 50]) if k * n < 50_000 else 0,
        "crc": random.choice([None, None, "16", "24A", "24B"]) if k > 24 else None,
    }
    ebn0_db = 5 * code.rate + random.choice([random.uniform(-1, 3), random.uniform(2, 10)])
    _, llr = noisy_frames(code, ebn0_db, frames, random.integers(2**32), options["crc"])
    scale = 10 ** random.uniform(-1, 1) if options["llr_scale"] == "auto" else options["llr_scale"]
    llr *= (2 * options["positive_bit"] - 1) / scale
    llr[-1] *= random.choice([1, 1, 0, -1, 1e-42, 1e30])
    if random.random() < 0.4:
        return code, options, np.rint(llr.clip(-128, 127)).astype(np.int8)
    llr[0, random.integers(n, size=3)] = random.choice([np.nan, np.inf, -np.inf, 0.25], 3)
    return code, options, llr


@settings(seeded, max_examples=350)
@given(links(FIXED + 2 * BY_PRIORITY + 5 * ["adaptive"], frames=2))
def test_8_bit_decoders_agree_bit_for_bit_on_every_target(link):
    code, options, llr = link
    expected = nr_ldpc.Decoder(code, backend="numba", **options).decode(llr, **EVERYTHING)
    for _ in each_target():
        decoder = nr_ldpc.Decoder(code, **options)
        assert_same_results(decoder.decode(llr, **EVERYTHING), expected)
        assert_same_results(decoder.decode(llr), expected, PLAIN_FIELDS)


def assert_batches_and_threads_change_no_result(code, options, llr):
    # A trace makes the decoder take the frames one by one.
    expected = nr_ldpc.Decoder(code, **options).decode(llr, **EVERYTHING)
    for threads, _ in enumerate(each_target(), 1):
        decoder = nr_ldpc.Decoder(code, threads=threads, **options)
        assert_same_results(decoder.decode(llr, soft=True), expected, (*PLAIN_FIELDS, "soft"))
        assert_same_results(decoder.decode(llr), expected, PLAIN_FIELDS)


@settings(seeded, max_examples=60)
@given(links(FIXED + BY_PRIORITY + 4 * ["adaptive"], frames=150))
def test_batches_and_threads_change_no_result(link):
    assert_batches_and_threads_change_no_result(*link)


@pytest.mark.sanitize
@settings(seeded, max_examples=20)
@given(links(FIXED + BY_PRIORITY + 4 * ["adaptive"], frames=70, longest=1500))
def test_nor_do_they_on_codes_short_enough_for_the_sanitizers(link):
    assert_batches_and_threads_change_no_result(*link)


EXACT_OPTIONS = [
    *({"schedule": schedule} for schedule in [*FIXED, *BY_PRIORITY, "flooding", "rd-rbp"]),
    {"priorities": "mean-field"},
    {"prior_ratio": 3.0},
    {"crc": "16"},
    {"granularity": "check", "schedule": "dyn-ebp"},
    {"granularity": "check", "gamma": 0.2, "prior_ratio": 0.5},
]


@pytest.mark.parametrize("options", EXACT_OPTIONS, ids=str)
@pytest.mark.parametrize("shape", [(150, 400, 1, 0, 4), (90, 900, 2)])
def test_exact_decoders_agree_up_to_rounding(shape, options):
    code = nr_ldpc.Code(*shape)
    _, llr = noisy_frames(code, 2, 8, crc=options.get("crc"))
    options = options | {"arithmetic": "exact", "iterations": 3}
    expected = nr_ldpc.Decoder(code, backend="numba", **options).decode(llr, **EVERYTHING)
    for _ in each_target():
        result = nr_ldpc.Decoder(code, **options).decode(llr, **EVERYTHING)
        # Rounding may decide a tie of priorities the other way; test_schedules checks each choice.
        # Among thousands of single checks or edges, it does so in most frames.
        if options.get("granularity") or options.get("schedule") == "rd-rbp":
            assert np.median(np.abs(result.soft - expected.soft)) < 1e-3
            continue
        steps = min(result.trace.shape[1], expected.trace.shape[1])
        alike = (result.trace[:, :steps] == expected.trace[:, :steps]).all(axis=1)
        assert alike.all() if options.get("schedule") in FIXED else alike.mean() >= 0.75
        for field in "ok", "iterations", "work", "soft", "extrinsic":
            values = getattr(result, field)[alike], getattr(expected, field)[alike]
            np.testing.assert_allclose(*values, rtol=1e-3, atol=1e-3, err_msg=field)
