"""`receive` finds the signal, wherever it is in the band."""

from pathlib import Path

import numpy as np
import pytest
from air import CONTENT, failure, save, sent_samples, through, whole
from bursts import AMPLITUDE
from commands import refusal, report
from radio_pair import overhead_pass, phasor


def rates(sample_rate, symbol_rate):
    return "--sample-rate", sample_rate, "--symbol-rate", symbol_rate


def moved(samples, hertz, sample_rate):
    return samples * phasor(hertz / sample_rate * np.arange(len(samples)))


@pytest.mark.parametrize(
    ("sample_rate", "symbol_rate", "offset"),
    [
        (48e3, 2400, 10e3),
        (250e3, 9600, -10e3),
        pytest.param(2.4e6, 56e3 * 4, 300e3, marks=pytest.mark.sanitize),
        pytest.param(2e6, 500e3, -640e3, marks=pytest.mark.sanitize),
        (2e6, 500e3, 160e3),
        (1.2e6, 4000, 555e3),
    ],
)
def test_the_first_packet_arrives_near_the_threshold(sample_rate, symbol_rate, offset):
    Path("sent").write_bytes(CONTENT[: 200 if sample_rate > 100 * symbol_rate else 2000])
    flags = rates(sample_rate, symbol_rate)
    air = through(sent_samples(*flags), sample_rate, symbol_rate, 2.3, carrier_hz=offset,
                  dc_dbfs=-35, clock_ppm=20)  # fmt: skip
    totals = whole(save(air), *flags)
    assert totals["carrier_offset_hz"] == pytest.approx(offset, abs=symbol_rate / 1000)
    assert (totals["failed_bursts"], totals["notes"]) == (0, [])


def test_the_steepest_part_of_a_satellites_pass():
    # In 100 s the carrier crosses 12 kHz: four times what one search for preambles covers.
    flags = "--iq", "air.cf32", *rates(24e3, 4800)
    report("send", "--test-packets", 53, *flags)
    save(through(overhead_pass(np.fromfile("air.cf32", "c8"), 24e3), 24e3, 4800, 2.3))
    totals = report("receive", *flags)
    assert (totals["packets"], totals["failed_bursts"], totals["notes"]) == (53, 0, [])


@pytest.mark.sanitize
def test_stronger_signals_of_others_and_a_mirror_image_do_not_mislead():
    flags, random = rates(2e6, 50e3), np.random.default_rng(0)
    Path("sent").write_bytes(CONTENT[:1000])
    air = moved(sent_samples(*flags), 410e3, 2e6)
    for hertz in np.arange(-850e3, 300e3, 230e3):
        symbols = np.repeat(random.choice([1, -1], len(air) // 40 + 1), 40)[: len(air)]
        air += moved(np.convolve(symbols, np.hanning(60) / 30, "same") * AMPLITUDE * 3, hertz, 2e6)
    totals = whole(save(through(air, 2e6, 50e3, 35, rx_image_dbc=-25, noise_dbfs=-55)), *flags)
    assert totals["carrier_offset_hz"] == pytest.approx(410e3, abs=100)
    assert (totals["packets"], totals["notes"]) == (2, [])


@pytest.mark.parametrize(("frequency", "sender"), [(433.6e6, 0), (433.9e6, 1), (433.11e6, 2)])
def test_the_frequency_picks_one_of_three_senders(frequency, sender):
    flags, air = rates(2e6, 100e3), 0
    for index, hertz in enumerate((0, 300e3, -500e3)):
        Path("sent").write_bytes(CONTENT[index:][:300])
        air += moved(np.pad(sent_samples(*flags), (6000 - 3000 * index, 3000 * index)), hertz, 2e6)
    Path("sent").write_bytes(CONTENT[sender:][:300])
    tuned = save(through(air, 2e6, 100e3, 12)), *flags, "--centre", "433.6M", "--frequency"
    found = whole(*tuned, frequency)["frequency_hz"]
    assert found == pytest.approx(round(frequency, -5), abs=100)
    assert "outside the recording" in refusal("receive", "copy", "--iq", *tuned, "435M")


def test_a_frequency_that_is_wrong_or_has_no_centre_still_finds_the_signal():
    flags = rates(2e6, 200e3)
    air = save(through(sent_samples(*flags), 2e6, 200e3, 6, carrier_hz=-600e3))
    totals = whole(air, *flags, "--centre", "100M", "--frequency", "100.5M")
    assert totals["frequency_hz"] == pytest.approx(99.4e6, abs=100)
    assert "has no centre" in whole(air, *flags, "--frequency", "100.5M")["notes"][0]
    errors = failure("other", "--iq", air, *flags, "--search-width", "100k")[1]
    assert "carrier offset of -3.0" in errors or "carrier offset of -2.9" in errors


@pytest.mark.parametrize(("sample_rate", "symbol_rate"), [(48e3, 9600), (2.048e6, 123_456)])
def test_a_symbol_rate_that_is_not_given_is_measured(sample_rate, symbol_rate):
    sent = sent_samples(*rates(sample_rate, symbol_rate))
    air = save(through(sent, sample_rate, symbol_rate, 6, carrier_hz=sample_rate / 7))
    totals = whole(air, "--sample-rate", sample_rate)
    assert totals["symbol_rate"] == pytest.approx(symbol_rate, rel=2e-4) and totals["notes"] == []


def test_noise_gets_no_hint():
    air = save(through(np.zeros(600_000, np.complex64), 2e6, 100e3, 0, dc_dbfs=-25, tone_dbc=20))
    totals, _ = failure("copy", "--iq", air, *rates(2e6, 100e3))
    assert (totals["failed_bursts"], totals["notes"]) == (0, [])
