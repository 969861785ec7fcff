"""The receiver on channels that change within a burst: Doppler ramps and moving echoes."""

import numpy as np
import pytest
from bursts import AMPLITUDE, bursts_of, delivered, packets, receive, statuses, transmit
from pdus import pdu
from radio_pair import Link, received, sliding

TWO_SAMPLES = {"samples_per_symbol": 2}
PAYLOADS = packets(*[1000] * 40)


@pytest.fixture(scope="module")
def bursts():
    return [burst / AMPLITUDE for burst in bursts_of(PAYLOADS, **TWO_SAMPLES)]


def air(bursts, esn0_db, symbol_rate, hz_per_second):
    """The ramps rise and fall in turn."""
    slid = [
        sliding(burst, (-1) ** index * hz_per_second, 2 * symbol_rate)
        for index, burst in enumerate(bursts)
    ]
    link = Link(2 * symbol_rate, 2, clock_ppm=50, carrier_hz=0.1 * symbol_rate)
    return received(slid, link, esn0_db, np.random.default_rng(0))


@pytest.mark.parametrize(("symbol_rate", "hz_per_second"), [(9600, 150), (2400, 40), (2400, 150)])
def test_a_ramp_costs_under_half_a_db(bursts, symbol_rate, hz_per_second):
    # A steady carrier needs 1.3 dB.
    arrivals = receive(air(bursts, 1.8, symbol_rate, hz_per_second), **TWO_SAMPLES)
    assert delivered(arrivals) == PAYLOADS


def test_a_gentle_ramp_costs_nothing_either(bursts):
    assert len(delivered(receive(air(bursts, 1.35, 9600, 30), **TWO_SAMPLES))) >= 39


@pytest.mark.sanitize
def test_a_ramp_leaves_the_snr_true_even_with_i_and_q_swapped(bursts):
    arrivals = receive(air(bursts[:4], 20, 9600, 150).conj(), **TWO_SAMPLES)
    assert [a.metadata["snr_db"] for a in arrivals] == pytest.approx([20] * 4, abs=0.7)


def test_a_long_burst_may_slide_out_of_the_matched_filter():
    # It lasts 17 s, and moves by 0.27 of the symbol rate.
    payloads = packets(19_000)
    (burst,) = bursts_of(payloads, **TWO_SAMPLES)
    assert delivered(receive(air([burst / AMPLITUDE], 2.3, 9600, 150), **TWO_SAMPLES)) == payloads


def test_harq_combines_bursts_on_a_ramp():
    (payload,) = packets(1000)
    messages = [pdu(payload, process=3, rv=rv) for rv in (0, 2)]
    sent = [burst / AMPLITUDE for burst in transmit(messages, rate=0.8, **TWO_SAMPLES)[0]]
    arrivals = receive(air(sent, 2.5, 2400, 40), **TWO_SAMPLES)
    assert [arrival.port for arrival in arrivals] == ["fail", "ok"]


def two_paths(payloads, doppler_hz, **settings):
    """Equal Rayleigh paths, a symbol and a half apart, at 20 dB."""
    sent = [burst / AMPLITUDE for burst in bursts_of(payloads, **settings)]
    link = Link(echoes=((3e-6, 0),), doppler_hz=doppler_hz)
    return received(sent, link, 20, np.random.default_rng(0))


@pytest.mark.parametrize(
    ("doppler_hz", "count"), [(30, 40), pytest.param(100, 20, marks=pytest.mark.sanitize)]
)
def test_echoes_that_change_within_a_burst(doppler_hz, count):
    arrived = delivered(receive(two_paths(PAYLOADS[:count], doppler_hz)))
    assert set(arrived) <= set(PAYLOADS) and len(arrived) >= 0.95 * count


def test_a_change_too_fast_to_follow_is_not_called_a_weak_signal(bursts):
    fading = two_paths(PAYLOADS[:7], 300, modulation="16QAM", rate=0.75)
    assert "more than noise" in statuses(fading)[-1]["hint"]
    ramp = air([burst[:2000] for burst in bursts[:6]], 20, 2400, 1000)
    assert "changes too fast" in statuses(ramp, **TWO_SAMPLES)[-1]["hint"]


@pytest.mark.parametrize("esn0_db", [4, 8])
def test_nor_is_a_ramp_that_lets_the_headers_through(bursts, esn0_db):
    hints = [
        status["hint"] for status in statuses(air(bursts[:7], esn0_db, 2400, 500), **TWO_SAMPLES)
    ]
    assert hints[-1] and "raise the signal" not in hints[-1]


def test_a_recording_that_ends_within_a_burst_blames_nothing(bursts):
    (status,) = statuses(air(bursts[:1], 20, 2400, 0)[:8000], **TWO_SAMPLES)
    assert (status["payloads_failed"], status["hint"]) == (1, "")
