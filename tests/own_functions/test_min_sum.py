"""MinSum, against a model that is written from docs/min-sum.md alone."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from flowgraphs import run_chain
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc import Code, Decoder, Encoder, MatrixCode, MinSum
from matrices import random_checks

each_backend = pytest.mark.parametrize(
    "backend", [pytest.param("native", marks=pytest.mark.sanitize), "numba"]
)


def largest(bits):
    return 2 ** (bits - 1) - 1


def saturate(value, bits):
    return max(-largest(bits), min(largest(bits), value))


class Circuit:
    """Plain integers, one check after another."""

    def __init__(self, rule, h, channel):
        self.rule, self.channel, self.posteriors = rule, channel, list(channel)
        self.checks = [row.tolist() for row in np.split(h.indices, h.indptr[1:-1])]
        self.messages = [[0] * len(check) for check in self.checks]

    def check(self, number):
        """Replaces its messages, and gives what it would make of each of its bits."""
        rule, bits = self.rule, self.checks[number]
        inputs = [
            saturate(self.posteriors[bit] - old, rule.posterior_bits)
            for bit, old in zip(bits, self.messages[number], strict=True)
        ]
        for edge in range(len(bits)):
            others = inputs[:edge] + inputs[edge + 1 :]
            scaled = (round(256 * rule.scale) * min(map(abs, others)) + 128) // 256
            size = saturate(max(scaled - round(rule.offset / rule.step), 0), rule.message_bits)
            self.messages[number][edge] = -size if sum(x < 0 for x in others) % 2 else size
        return zip(bits, map(sum, zip(inputs, self.messages[number], strict=True)), strict=True)

    def layer(self, checks):
        sums = {}
        for bit, value in [pair for number in checks for pair in self.check(number)]:
            sums[bit] = sums.get(bit, self.posteriors[bit]) + value - self.posteriors[bit]
        for bit, value in sums.items():
            self.posteriors[bit] = saturate(value, self.rule.posterior_bits)

    def flood(self, checks):
        sums = list(self.channel)
        for number in checks:
            self.check(number)
            for bit, message in zip(self.checks[number], self.messages[number], strict=True):
                sums[bit] += message
        self.posteriors = [saturate(value, self.rule.posterior_bits) for value in sums]


def layout(code):
    """The columns of the LLRs, the known bits and the message, and the checks of each layer."""
    columns = code.parity_check_matrix().shape[1]
    if isinstance(code, MatrixCode):
        sent = [c for c in range(columns) if c not in {*code.punctured, *code.shortened}]
        return sent, code.shortened, code.message_columns, code.layer_checks
    z, known = code.lifting_size, range(code.k, code.k + code.filler_bits)
    sent = [column for column in range(2 * z, columns) if column not in known][: code.n]
    return sent, known, range(code.k), [range(row * z, row * z + z) for row in range(46)]


def modelled(code, rule, llr, trace, is_flooding):
    h = code.parity_check_matrix().tocsr()
    sent, known, message, layers = layout(code)
    channel = [0] * h.shape[1]
    for column, value in zip(sent, llr, strict=True):
        steps = Fraction(float(value * np.float32(1 / rule.step)))
        channel[column] = saturate(round(steps), rule.llr_bits)
    for column in known:
        channel[column] = largest(rule.posterior_bits)
    circuit = Circuit(rule, h, channel)
    for _ in range(len(trace) // len(code.layers) if is_flooding else 0):
        circuit.flood([check for number in code.layers for check in layers[number]])
    for number in () if is_flooding else trace:
        circuit.layer(layers[number])
    return [circuit.posteriors[column] for column in message]


def noisy(code, mean, frames, seed=0):
    """In the paper's sign."""
    random = np.random.default_rng(seed)
    bits = random.integers(0, 2, (frames, code.k))
    signs = 1 - 2.0 * Encoder(code).encode(bits)
    return bits, random.normal(mean * signs, (2 * mean) ** 0.5).astype(np.float32)


CODES = {
    "5G with filler": lambda: Code(50, 130),
    "shortened": lambda: nr_ldpc.load_code("802.11n-648-2/3", shortened=range(40, 90)),
    "repeated circulants": lambda: nr_ldpc.load_code("ccsds-tc-128-1/2"),
    "no circulants": lambda: MatrixCode(random_checks(30, 90, 3)),
}
SCHEDULES = "lbp", "dyn-pebp", "dyn-ebp", "tuned", "adaptive", "channel", "flooding"


def random_rule(random):
    posterior_bits, step = int(random.integers(4, 9)), random.choice([0.25, 0.3, 0.5, 1])
    llr_bits, message_bits = map(int, random.integers(3, posterior_bits + 1, 2))
    scale, offset = random.choice([0.6, 0.75, 1]), step * random.integers(0, 2)
    return MinSum(scale, offset, step, llr_bits, message_bits, posterior_bits)


def assert_as_modelled(code, rule, llr, schedule, iterations=3, **options):
    decoder = Decoder(code, schedule, iterations, arithmetic=rule, positive_bit=0, **options)
    result = decoder.decode(llr, soft=True, trace=True)
    expected = modelled(code, rule, llr, result.trace, schedule == "flooding")
    assert np.rint(result.soft / rule.step).tolist() == expected
    assert result.bits.tolist() == [value < 0 for value in expected]


@each_backend
@pytest.mark.parametrize("name", CODES)
@pytest.mark.filterwarnings("ignore:.*message")
def test_every_schedule_gives_the_posteriors_of_the_model(name, backend):
    code, random = CODES[name](), np.random.default_rng(1)
    for seed, schedule in enumerate(SCHEDULES):
        _, [llr] = noisy(code, random.choice([2, 4, 9]), 1, seed)
        # Halves, to see how they round.
        llr[::3] = np.rint(llr[::3] * 4) / 4
        rule = random_rule(random)
        assert_as_modelled(code, rule, llr, schedule, early_stop=seed % 2, backend=backend)


@each_backend
def test_a_circulant_that_lacks_a_bit(backend):
    code = nr_ldpc.load_code("dvb-s2-16200-1/4")
    rule = MinSum(0.75, step=0.5, llr_bits=4, message_bits=4, posterior_bits=5)
    assert_as_modelled(code, rule, noisy(code, 2, 1)[1][0], "lbp", 2, backend=backend)


@pytest.mark.parametrize("target", nr_ldpc.vector_targets())
def test_on_each_vector_target_with_the_longest_words(target):
    code, before = Code(50, 130), nr_ldpc.vector_target()
    rule = MinSum(255 / 256, 3, step=1, llr_bits=16, message_bits=16, posterior_bits=16)
    nr_ldpc.set_vector_target(target)
    try:
        assert_as_modelled(code, rule, np.rint(noisy(code, 3, 1)[1][0] * 6000) / 2, "lbp")
    finally:
        nr_ldpc.set_vector_target(before)


def test_floats_are_the_limit_of_long_words():
    code = Code(200, 500)
    _, llr = noisy(code, 2.5, 10)
    fine = MinSum(0.75, 0.125, step=2**-8, llr_bits=16, message_bits=16, posterior_bits=16)
    soft = [
        Decoder(code, "lbp", 2, arithmetic=rule, backend=backend).decode(llr, soft=True).soft
        for rule, backend in (
            (fine, "native"),
            *((MinSum(0.75, 0.125), b) for b in ("native", "numba")),
        )
    ]
    assert np.abs(soft[0] - soft[1]).max() < 0.1 and np.abs(soft[1] - soft[2]).max() < 1e-3


@pytest.mark.parametrize("rule", [MinSum(), MinSum(0.75, 0, 0.5, 5, 5, 7)], ids=str)
def test_odd_input_and_long_runs_stay_finite(rule):
    code = Code(100, 300)
    bits, llr = noisy(code, 6, 3)
    llr[0, :5], llr[1], llr[2] = np.nan, np.inf * (1 - 2.0 * Encoder(code).encode(bits[1])), 0
    decoder = Decoder(code, "lbp", 1000, arithmetic=rule, early_stop=False, positive_bit=0)
    result = decoder.decode(llr, soft=True, extrinsic=True)
    assert np.isfinite(result.soft).all() and np.isfinite(result.extrinsic).all()
    assert not result.ok[2] and (result.bits == bits).all(axis=1)[result.ok].all()


@pytest.mark.parametrize("block", [nr_ldpc.decoder_fb, nr_ldpc.reference_decoder_fb])
def test_a_block_gives_the_bits_of_the_array_call(block):
    code, rule = Code(64, 192), MinSum(0.75, 0, 1, 4, 4, 6)
    _, llr = noisy(code, 1.8, 20)
    decoder = block(code, schedule="lbp", llr_scale=1)
    decoder.set_options(arithmetic=rule)
    decoder.set_iterations(4)
    expected = Decoder(code, "lbp", 4, arithmetic=rule).decode(-llr)
    assert not expected.ok.all() and decoder.options()["arithmetic"] == rule
    assert np.array_equal(run_chain(-llr, decoder)[0], expected.bits.ravel())


def test_it_is_a_value_with_a_written_form():
    rule = MinSum(offset=0.5, step=0.25, llr_bits=6, message_bits=5, posterior_bits=8)
    assert pickle.loads(pickle.dumps(rule)) == rule
    assert Decoder(Code(64, 192), arithmetic=str(rule)).options["arithmetic"] == rule


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: MinSum(1.25), "scale=1.25"),
        (lambda: MinSum(offset=float("nan")), "offset=nan"),
        (lambda: MinSum(step=0.5, llr_bits=5), "also needs message_bits and posterior_bits"),
        (lambda: MinSum(1, 0.3, 0.25, 5, 5, 7), "multiple of step=0.25"),
        (lambda: MinSum(1, 0, 0.25, 8, 5, 7), "llr_bits=8"),
        (lambda: MinSum(1, 0, 0.25, 5.5, 5, 7), "llr_bits=5.5"),
        (lambda: Decoder(Code(64, 192), arithmetic=MinSum), "such as nr_ldpc.MinSum"),
        (lambda: Decoder(Code(64, 192), arithmetic="MinSum(scal=1)"), "write it like"),
        (lambda: Decoder(Code(64, 192), arithmetic=MinSum(), retries=4), "arithmetic=MinSum"),
        (lambda: Decoder(Code(64, 192), "rd-rbp", arithmetic=MinSum()), "rd-rbp"),
    ],
)
def test_what_is_refused(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
