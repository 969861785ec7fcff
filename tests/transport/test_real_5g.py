"""What a receiver of real 5G needs around a transport block."""

import numpy as np
import pytest
from gnuradio import nr_ldpc
from known_answers import cases

pytestmark = pytest.mark.sanitize


def test_mcs_entries_are_the_known_ones():
    for case in cases("tbs"):
        qm, rate = nr_ldpc.mcs_entry(case["table"], case["index"])
        assert (qm, rate * 1024) == (case["Qm"], case["rate_x1024"])


# The tables for transform precoding without tp-pi2BPSK, as OpenAirInterface lists them: for each
# qm, the rates in 1024ths.
PRECODED = {
    5: {
        2: (120, 157, 193, 251, 308, 379, 449, 526, 602, 679),
        4: (340, 378, 434, 490, 553, 616, 658),
        6: (466, 517, 567, 616, 666, 719, 772, 822, 873, 910, 948),
    },
    6: {
        2: (30, 40, 50, 64, 78, 99, 120, 157, 193, 251, 308, 379, 449, 526, 602, 679),
        4: (378, 434, 490, 553, 616, 658, 699, 772),
        6: (567, 616, 666, 772),
    },
}


@pytest.mark.parametrize(("table", "with_q"), [(5, 2), (6, 6)])
def test_the_tables_for_transform_precoding(table, with_q):
    known = [(qm, rate / 1024) for qm, rates in PRECODED[table].items() for rate in rates]
    assert [nr_ldpc.mcs_entry(table, mcs) for mcs in range(28)] == known
    known[:with_q] = [(1, 2 * rate) for _, rate in known[:with_q]]
    assert [nr_ldpc.mcs_entry(table, mcs, pi2_bpsk=True) for mcs in range(28)] == known
    with pytest.raises(ValueError, match="reserved for a retransmission with qm=1,"):
        nr_ldpc.mcs_entry(table, 28, pi2_bpsk=True)


def test_pi2_bpsk_halves_the_bits_and_its_rate_chooses_the_base_graph():
    plain, halved = (
        nr_ldpc.TransportBlock.from_mcs(100, 144, 5, 1, pi2_bpsk=chosen) for chosen in (False, True)
    )
    # N_info is 4415.6, quantised to 4352. At a rate below 1/4 that makes two code blocks.
    assert (plain.a, plain.g, plain.base_graph, plain.code_blocks) == (4360, 28800, 2, 2)
    assert (halved.a, halved.g, halved.base_graph, halved.code_blocks) == (4352, 14400, 1, 1)


@pytest.mark.parametrize(
    ("table", "mcs", "qm"),
    [(1, 29, 2), (1, 31, 6), (2, 28, 2), (2, 31, 8), (3, 30, 4), (4, 31, 10)]
    + [(5, 28, 2), (5, 29, 2), (6, 30, 4), (6, 31, 6)],
)
def test_a_reserved_mcs_names_its_modulation(table, mcs, qm):
    with pytest.raises(ValueError, match=f"reserved for a retransmission with qm={qm},"):
        nr_ldpc.TransportBlock.from_mcs(10, 144, table, mcs)


def test_scaling_gives_the_size_of_a_smaller_allocation_in_the_same_bits():
    # S multiplies the resource elements, so 1 / S times as many give the known size.
    known = [case for case in cases("tbs") if case["n_prb"] <= 68]
    assert len(known) > 20
    for case in known:
        for times in (2, 4):
            n_prb, *rest = (case[key] for key in ("n_prb", "n_re", "table", "index", "layers"))
            tb = nr_ldpc.TransportBlock.from_mcs(times * n_prb, *rest, tb_scaling=1 / times)
            whole = nr_ldpc.TransportBlock.from_mcs(n_prb, *rest)
            assert (tb.a, tb.g, tb.rate) == (case["tbs"], times * whole.g, whole.rate)


def test_the_limited_buffer_holds_the_largest_block_at_rate_two_thirds():
    # 1,277,992 bits in 152 code blocks is the largest block of 256QAM.
    assert nr_ldpc.limited_buffer_n_ref(152, 273, 8, 4) == 1_277_992 * 3 // (2 * 152) == 12611
    for max_prb, counted in [
        (1, 32),
        (32, 32),
        (33, 66),
        (106, 107),
        (217, 217),
        (218, 273),
        (275, 273),
    ]:
        # MCS 28 of table 1 is 64QAM at rate 948/1024.
        largest = nr_ldpc.transport_block_size(counted, 156, 1, 28, 2)
        assert nr_ldpc.limited_buffer_n_ref(7, max_prb, 6, 2) == largest * 3 // 14
    tb = nr_ldpc.TransportBlock.from_mcs(273, 156, 2, 27, 4).with_limited_buffer(273, 8, 8)
    assert tb.code().buffer_length == 12611


def test_c_init():
    assert nr_ldpc.scrambling_c_init(0xFFFF, 1) == 65535 * 2**15 + 1
    assert nr_ldpc.scrambling_c_init(np.uint16(0x4601), 500, 1) == 0x4601 * 2**15 + 2**14 + 500


@pytest.mark.parametrize(
    ("call", "text"),
    [
        (lambda: nr_ldpc.scrambling_c_init(65536, 0), "rnti=65536"),
        (lambda: nr_ldpc.scrambling_c_init(1, 1024), "cell_id=1024"),
        (lambda: nr_ldpc.mcs_entry(1, 0, pi2_bpsk=True), "pi2_bpsk .* table 5 or 6"),
        (lambda: nr_ldpc.mcs_entry(1, 32), "mcs=32 .* 0 to 28$"),
        (lambda: nr_ldpc.transport_block_size(1, 144, tb_scaling=2), "tb_scaling=2"),
        (lambda: nr_ldpc.limited_buffer_n_ref(1, 52, 4), "max_qm=4"),
        (lambda: nr_ldpc.limited_buffer_n_ref(0, 52), "code_blocks=0"),
    ],
)
def test_bad_arguments_are_named(call, text):
    with pytest.raises(ValueError, match=text):
        call()


def through_noise(coded, modulation, variance, random):
    symbols = nr_ldpc.Modulator(modulation).modulate(coded)
    noise = random.normal(0, np.sqrt(variance / 2), (len(symbols), 2)) @ [1, 1j]
    return nr_ldpc.Demodulator(modulation).demodulate(symbols + noise, variance)


def test_a_retransmission_may_change_its_modulation():
    random = np.random.default_rng(0)
    tb = nr_ldpc.TransportBlock(9000, 0.7, qm=4)
    encoder, decoder = nr_ldpc.TransportEncoder(tb, 7), nr_ldpc.TransportDecoder(tb, 7)
    bits, harq = random.integers(0, 2, tb.a), nr_ldpc.HarqBuffer()
    again = {"rv": 2, "qm": 2, "layers": 2, "g": 8000}
    first = through_noise(encoder.encode(bits), "16QAM", 0.25, random)
    second = through_noise(encoder.encode(bits, **again), "QPSK", 0.25, random)
    assert not decoder.decode(second, **again).ok
    assert not decoder.decode(first, harq=harq).ok
    result = decoder.decode(second, harq=harq, **again)
    assert result.ok and np.array_equal(result.bits, bits)


@pytest.mark.parametrize("arithmetic", ["fast", "exact"])
def test_harq_on_a_bare_code_block(arithmetic):
    random = np.random.default_rng(1)
    code = nr_ldpc.Code(1000, 1400, qm=4)
    again = code.retransmission(rv=2, n=1600, qm=2)
    assert again.base_graph == code.base_graph != nr_ldpc.Code(1000, 1600).base_graph
    decoder = nr_ldpc.HarqDecoder(code, arithmetic=arithmetic)
    for new_data in (False, False, True):
        if new_data:
            decoder.decode(random.normal(0, 20, code.n))
        bits = random.integers(0, 2, code.k)
        first = through_noise(nr_ldpc.Encoder(code).encode(bits), "16QAM", 0.3, random)
        assert not decoder.decode(first, new_data=new_data).ok and decoder.transmissions == 1
        second = through_noise(nr_ldpc.Encoder(again).encode(bits), "QPSK", 0.3, random)
        result = decoder.decode(second, rv=2, n=1600, qm=2)
        assert result.ok and np.array_equal(result.bits, bits) and decoder.transmissions == 0
    with pytest.raises(ValueError, match="holds one code block"):
        decoder.decode(np.zeros((2, code.n)))


def test_numpy_scalars_and_arrays_without_axes_are_arguments():
    for wrap in (np.array, lambda value: np.array(value)[()]):
        tb = nr_ldpc.TransportBlock(
            wrap(808), wrap(np.float32(0.25)), wrap(np.uint16(2688)), wrap(2)
        )
        assert tb == nr_ldpc.TransportBlock(808, 0.25, 2688, 2)
        grant = [wrap(np.uint8(value)) for value in (200, 144, 1, 10, 2)]
        assert nr_ldpc.TransportBlock.from_mcs(*grant) == nr_ldpc.TransportBlock.from_mcs(
            200, 144, 1, 10, 2
        )
        options = {
            "schedule": "lbp",
            "early_stop": False,
            "llr_scale": "auto",
            "gamma": 0.5,
            "crc": "16",
        }
        wrapped = {name: wrap(value) for name, value in options.items()}
        code = nr_ldpc.Code(wrap(100), wrap(300), rv=wrap(3))
        assert nr_ldpc.Decoder(code, **wrapped).options == nr_ldpc.Decoder(code, **options).options
        assert nr_ldpc.Demodulator(wrap("QPSK")).qm == 2
        coded = nr_ldpc.TransportEncoder(tb, wrap(2**31 - 1)).encode(np.ones(808), wrap(3))
        decoder = nr_ldpc.TransportDecoder(tb, wrap(2**31 - 1), backend=wrap("native"))
        assert decoder.decode(8.0 * coded - 4, wrap(3), new_data=wrap(True)).ok
    for wrong in (np.array(1.5), np.array([100]), np.array(True)):
        with pytest.raises(TypeError, match="k=array"):
            nr_ldpc.Code(wrong, 300)
