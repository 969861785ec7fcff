"""burst_transmitter and burst_receiver: the format, and the channel that any radio has."""

import numpy as np
import pmt
import pytest
from bursts import AMPLITUDE, bursts_of, channel, delivered, packets, receive, transmit
from gnuradio import nr_ldpc
from gnuradio.filter import firdes
from pdus import pdu
from scipy import signal


@pytest.mark.sanitize
def test_payloads_of_any_length():
    # 2563 bytes cannot be segmented, and travel with padding.
    payloads = packets(0, 1, 2, 13, 14, 478, 479, 2563)
    assert delivered(receive(channel(bursts_of(payloads), 8))) == payloads


def test_the_longest_payload_with_the_worst_clock():
    payloads = packets(65535)
    settings = {"samples_per_symbol": 2}
    samples = channel(bursts_of(payloads, modulation="16QAM", **settings), 9, 2, -0.02, -200)
    assert delivered(receive(samples, **settings)) == payloads


@pytest.mark.parametrize("ppm", [200, -200])
def test_long_bursts_keep_their_timing_at_the_lowest_snr(ppm):
    settings = {"samples_per_symbol": 2}
    bursts = bursts_of(packets(1000), rate=0.25, **settings) * 12
    arrivals = receive(channel(bursts, -2, 2, ppm=ppm), **settings)
    assert [arrival.metadata["snr_db"] for arrival in arrivals] == pytest.approx([-2] * 12, abs=0.7)


def test_qpsk_one_db_above_what_ideal_synchronisation_needs():
    # With ideal synchronisation, 1% of these packets are lost at 2.0 dB.
    payloads = packets(*[100] * 200)
    arrivals = receive(
        channel(bursts_of(payloads, samples_per_symbol=2), 3, 2), samples_per_symbol=2
    )
    assert len(arrivals) == 200 and len(set(delivered(arrivals)) & set(payloads)) >= 199
    assert np.mean([a.metadata["snr_db"] for a in arrivals]) == pytest.approx(3, abs=0.25)
    assert np.allclose([a.metadata["carrier_offset"] for a in arrivals], 0.01, atol=2e-4)


@pytest.mark.parametrize(
    ("modulation", "rate", "esn0_db", "impairments"),
    [
        ("QPSK", 1 / 4, -1, {"offset": -0.02, "ppm": 200}),
        ("QPSK", 1 / 2, 3.5, {"taps": (1, 0, 0, 0, 0, 0, 0.3j)}),
        ("QPSK", 1 / 2, 3.5, {"linewidth": 2e-5}),
        ("16QAM", 1 / 2, 8.5, {"taps": (1, 0, 0, 0, 0, 0, 0.3j)}),
        ("16QAM", 3 / 4, 14, {"taps": (0.2, 0, 0, 0, 1, 0, -0.2, 0, 0, 0, 0, 0, 0.15j)}),
        ("64QAM", 3 / 4, 18, {}),
        ("256QAM", 0.925, 29, {"offset": 0.02, "ppm": -200}),
    ],
)
def test_impairments(modulation, rate, esn0_db, impairments):
    payloads = packets(*[500] * 8)
    bursts = bursts_of(payloads, modulation=modulation, rate=rate)
    assert delivered(receive(channel(bursts, esn0_db, **impairments))) == payloads


def test_the_header_outlasts_the_most_robust_payload():
    payloads = packets(*[500] * 40)
    samples = channel(bursts_of(payloads, rate=0.25, samples_per_symbol=2), -2.6, 2)
    arrivals = receive(samples, samples_per_symbol=2)
    headers = sum("modulation" in arrival.metadata for arrival in arrivals)
    assert headers >= 38 and len(delivered(arrivals)) < 30


@pytest.mark.parametrize(("sps", "gain"), [(2, 1e-6), (3, 1), (5, 32767), (8, 1e9)])
def test_any_sample_rate_and_gain(sps, gain):
    payloads = packets(50, 60)
    samples = gain * channel(bursts_of(payloads, samples_per_symbol=sps), 6, sps)
    assert delivered(receive(samples, samples_per_symbol=sps)) == payloads


@pytest.mark.sanitize
def test_each_burst_has_its_own_modulation_and_rate():
    wanted = [("QPSK", 0.25), ("256QAM", 0.9), ("16QAM", 2 / 3), ("64QAM", 0.5)]
    payloads = packets(*[200] * 4)
    messages = [
        pdu(payload, modulation=modulation.lower(), rate=rate)
        for payload, (modulation, rate) in zip(payloads, wanted, strict=True)
    ]
    bursts = transmit(messages)[0]
    for max_items in (7, 100_000):
        arrivals = receive(np.concatenate(bursts), max_items)
        assert delivered(arrivals) == payloads
        assert [(a.metadata["modulation"], a.metadata["rate"]) for a in arrivals] == wanted
        starts = np.diff([arrival.metadata["start"] for arrival in arrivals])
        assert starts == pytest.approx([len(burst) / 4 for burst in bursts[:-1]], abs=0.1)


def test_the_signal_keeps_to_its_level_and_its_band():
    (burst,) = bursts_of(packets(8000), modulation="256QAM")
    assert np.sqrt(np.mean(abs(burst[200:-300]) ** 2)) == pytest.approx(AMPLITUDE, rel=0.02)
    assert abs(burst).max() < 1 and not burst[:32].any() and not burst[-32:].any()
    frequencies, power = signal.welch(burst, 4, return_onesided=False, detrend=False)
    assert power[abs(frequencies) > 0.75].sum() < 1e-4 * power.sum()


def test_the_format_is_as_documented():
    payload, rv, process, ndi = b"format", 2, 9, 1
    message = pdu(payload, rv=rv, process=process, ndi=ndi)
    (burst,), _ = transmit([message], modulation="16QAM", rate=0.75)

    def coded(bits, modulation, tb, c_init, rv=0):
        return nr_ldpc.Modulator(modulation).modulate(
            nr_ldpc.TransportEncoder(tb, c_init).encode(bits, rv)
        )

    fields = f"{1:04b}{1:03b}{rv:02b}{process:05b}{ndi:02b}{180:08b}{len(payload):016b}"
    header = coded(
        list(map(int, fields)), "QPSK", nr_ldpc.TransportBlock(40, 0.25, 512, 2), 0x48454144
    )
    bits = np.unpackbits(np.frombuffer(payload, np.uint8))
    data = coded(bits, "16QAM", nr_ldpc.TransportBlock(48, 0.75, qm=4), 0x44415441, rv)
    gold = nr_ldpc.TransportEncoder(nr_ldpc.TransportBlock(8, 0.5, 1021), 0x53594E43).encode(
        [0] * 8
    )
    places = [n for n in range(128, 448) if (n - 128) % 5 != 4]
    places += [n for n in range(448, 1021) if (n - 448) % 16 != 15][: len(data)]
    symbols = (1 - 2.0 * gold[: places[-1] + 1]).astype(complex)
    symbols[places] = np.concatenate([header, data])

    pulse = np.array(firdes.root_raised_cosine(1, 4, 1, 0.35, 65))
    expected = signal.upfirdn(pulse * 2 * AMPLITUDE / np.linalg.norm(pulse), symbols, 4)
    assert np.allclose(burst[16 * 4 :][: len(expected)], expected, atol=1e-5)


def test_noise_tones_and_silence_deliver_nothing():
    noise = np.random.default_rng(3).normal(size=(1_000_000, 2)) @ [1, 1j]
    tones = [np.exp(2j * np.pi * f * np.arange(4000)) for f in np.linspace(-0.3, 0.3, 41)]
    assert receive(np.concatenate([noise, np.zeros(5000), *tones]), samples_per_symbol=2) == []


@pytest.mark.sanitize
def test_wild_samples_cost_only_the_burst_that_they_hit():
    payloads = packets(*[100] * 7)
    bursts = bursts_of(payloads)
    for burst, value in zip(bursts[1::2], [np.nan, np.inf, 1e14], strict=True):
        burst[1900:-500] = value
    arrivals = receive(np.concatenate(bursts))
    assert [arrival.port for arrival in arrivals] == ["ok", "fail"] * 3 + ["ok"]
    assert delivered(arrivals) == payloads[::2]


@pytest.mark.sanitize
def test_bursts_that_break_off_are_reported_and_hide_no_other():
    payloads = packets(5000, 20, 20, 20, 5000)
    long, first, headless, second, last = bursts_of(payloads)
    samples = np.concatenate(
        [long[:9000], first, headless[:700], np.zeros(1500), second, last[:9000]]
    )
    arrivals = receive(samples)
    assert delivered(arrivals) == [payloads[1], payloads[3]]
    reasons = [arrival.metadata.get("reason", "ok")[:20] for arrival in arrivals]
    assert reasons == ["CRC failed for 5 of ", "ok", "CRC failed for the h", "ok", reasons[0]]


@pytest.mark.sanitize
def test_the_transmitter_refuses_what_it_cannot_send_and_goes_on():
    refusals = [
        (pdu(bytes(65536)), "up to 65535"),
        (pdu(np.ones(4, np.float32)), "vector of bytes"),
        (pdu(b"a", modulation="8PSK"), "modulation='8PSK'"),
        (pdu(b"a", rate=0.1), "rate=0.1"),
        (pdu(b"a", process=16), "process=16"),
        (pmt.intern("text"), "not a PDU"),
    ]
    bursts, refused = transmit([message for bad, _ in refusals for message in (bad, pdu(b"good"))])
    assert delivered(receive(np.concatenate(bursts))) == [b"good"] * len(refusals)
    for (_, reason), arrival in zip(refusals, refused, strict=True):
        assert reason in arrival.metadata["reason"]


@pytest.mark.parametrize(("ndi", "port"), [(0, "ok"), (1, "fail")])
def test_harq_over_the_air(ndi, port):
    (payload,) = packets(300)
    messages = [pdu(payload, process=3, rv=0, ndi=0), pdu(payload, process=3, rv=2, ndi=ndi)]
    arrivals = receive(channel(transmit(messages, rate=0.8)[0], 2.5))
    assert [arrival.port for arrival in arrivals] == ["fail", port]
    assert [arrivals[1].metadata[key] for key in ("process", "rv", "ndi")] == [3, 2, ndi]


def test_bad_settings_are_refused():
    for error, text, make in [
        (ValueError, "modulation='BPSK'", lambda: nr_ldpc.burst_transmitter("BPSK")),
        (ValueError, "rate=0.95", lambda: nr_ldpc.burst_transmitter(rate=0.95)),
        (ValueError, "amplitude=0", lambda: nr_ldpc.burst_transmitter(amplitude=0)),
        (ValueError, "samples_per_symbol=1", lambda: nr_ldpc.burst_receiver(1)),
        (ValueError, "samples_per_symbol=1.2", lambda: nr_ldpc.burst_receiver(1.2)),
        (TypeError, "samples_per_symbol=2.5", lambda: nr_ldpc.burst_transmitter("QPSK", 0.5, 2.5)),
        (ValueError, "iterations=0", lambda: nr_ldpc.burst_receiver(iterations=0)),
        (TypeError, "positive_bit", lambda: nr_ldpc.burst_receiver(positive_bit=0)),
    ]:
        with pytest.raises(error, match=text):
            make()
