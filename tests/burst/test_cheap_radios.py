"""The receiver through what cheap radios do to a signal, and what it then says."""

from dataclasses import replace

import numpy as np
import pytest
from bursts import AMPLITUDE, bursts_of, delivered, packets, receive, statuses
from gnuradio import blocks, gr, nr_ldpc
from pdus import Inbox
from radio_pair import PRESETS, Link, received

PAYLOADS = packets(*[1000] * 6)


@pytest.fixture(scope="module")
def bursts():
    return [burst / AMPLITUDE for burst in bursts_of(PAYLOADS)]


def air(bursts, esn0_db, link=PRESETS["awgn"], **impairments):
    return received(bursts, replace(link, **impairments), esn0_db, np.random.default_rng(0))


@pytest.mark.parametrize("esn0_db", [4.3, 25])
@pytest.mark.parametrize("preset", PRESETS)
def test_each_pair_of_radios(bursts, preset, esn0_db):
    arrivals = receive(air(bursts, esn0_db, PRESETS[preset]))
    if PRESETS[preset].doppler_hz is None:
        assert delivered(arrivals) == PAYLOADS
    else:
        # Only fades may cost a packet. The code needs 1.3 dB, and more if the level moves.
        assert set(delivered(arrivals)) <= set(PAYLOADS) and len(arrivals) == len(PAYLOADS)
        assert all(a.port == "ok" for a in arrivals if a.metadata["snr_db"] > 2)


@pytest.mark.sanitize
@pytest.mark.parametrize("seed", range(24))
def test_random_mixtures_at_the_limits(seed):
    random = np.random.default_rng(seed)
    sps, esn0_db = random.choice([2, 3, 4, 7]), random.choice([4.3, 25])
    link = Link(500e3 * sps, sps, gap_samples=random.choice([0, 2000]))
    offset, inverted = random.uniform(-0.3, 0.3), random.random() < 0.5
    samples = air(
        [burst / AMPLITUDE for burst in bursts_of(PAYLOADS[:3], samples_per_symbol=sps)],
        esn0_db,
        link,
        carrier_hz=offset * 500e3,
        dc_dbfs=link.signal_dbfs(esn0_db) + random.choice([0, 25]),
        tone_dbc=random.choice([-5, 15]),
        tone_hz=random.uniform(-500e3, 500e3),
        gain_step_db=random.choice([-20, 0, 6, 20]),
        gain_step_seconds=random.uniform(0, random.choice([1e-3, 17e-3])),
    )
    arrivals = receive(1j * samples.conj() if inverted else samples, samples_per_symbol=sps)
    assert delivered(arrivals) == PAYLOADS[:3]
    for arrival in arrivals:
        assert arrival.metadata["inverted"] == inverted
        seen = arrival.metadata["carrier_offset"]
        assert seen == pytest.approx(-offset if inverted else offset, abs=2e-4)


def test_every_vector_target(bursts):
    samples = air(bursts[:2], 4.3, PRESETS["hackrf_to_hackrf_915MHz"], carrier_hz=-140e3)
    try:
        for target in nr_ldpc.vector_targets():
            nr_ldpc.set_vector_target(target)
            assert delivered(receive(samples)) == PAYLOADS[:2]
    finally:
        nr_ldpc.set_vector_target("auto")


def test_transmitters_take_turns_whatever_their_crystals_and_levels():
    payloads = packets(*[30] * 6)
    offsets, levels = [0.3, -0.3, 0.1, -0.1, 0, 0.21], [1000, 1, 1, 1000, 1, 30]
    parts = [
        level * burst * np.exp(2j * np.pi * offset / 4 * np.arange(len(burst)))
        for burst, offset, level in zip(bursts_of(payloads), offsets, levels, strict=True)
    ]
    parts[2] = parts[2].conj()
    samples = np.concatenate(parts)
    samples += np.random.default_rng(0).normal(0, 0.15, (len(samples), 2)) @ [1, 1j]
    assert delivered(receive(samples)) == payloads


@pytest.mark.parametrize("offset", [-0.3, 0.1])
def test_the_wide_search_costs_nothing_at_the_lowest_rate(offset):
    # With ideal synchronisation, 1% of these packets are lost at -2.3 dB.
    payloads = packets(*[999] * 30)
    bursts = [burst / AMPLITUDE for burst in bursts_of(payloads, rate=0.25, samples_per_symbol=2)]
    samples = air(bursts, -2.0, Link(1e6, 2), carrier_hz=offset * 500e3)
    assert delivered(receive(samples, samples_per_symbol=2)) == payloads


def test_dense_modulation_beside_dc_and_a_tone():
    bursts = [burst / AMPLITUDE for burst in bursts_of(PAYLOADS, modulation="256QAM", rate=0.75)]
    samples = air(bursts, 24, carrier_hz=90e3, dc_dbfs=Link().signal_dbfs(24) + 25, tone_dbc=15)
    assert delivered(receive(samples)) == PAYLOADS


@pytest.mark.sanitize
def test_wild_samples_beside_dc_cost_only_their_burst(bursts):
    samples = air(bursts, 10, dc_dbfs=-5, tone_dbc=10)
    for burst, value in {0: np.nan, 2: np.inf, 4: 1e14}.items():
        samples[burst * (len(bursts[0]) + 2000) + 6000 :][:25_000] = value
    assert delivered(receive(samples)) == PAYLOADS[1::2]


def test_the_status_measures_the_radio(bursts):
    samples = air(bursts * 2, 12, carrier_hz=60e3, dc_dbfs=-20, noise_dbfs=-33)
    first, *_, last = statuses(samples)
    assert first["time"] == 65536 and last["time"] == len(samples) / 4
    assert first["noise_floor_db"] == pytest.approx(-33, abs=1)
    assert first["dc_db"] == pytest.approx(-20, abs=0.1)
    assert first["level_db"] == pytest.approx(10 * np.log10(np.mean(abs(samples) ** 2)), abs=0.1)
    assert (first["clipping"], first["hint"], first["inverted"]) == (0, "", False)
    assert (last["bursts_found"], last["headers_failed"], last["payloads_failed"]) == (12, 0, 0)
    assert last["carrier_offset"] == pytest.approx(0.12, abs=1e-4)

    loud = air(bursts, 3, noise_dbfs=0, adc_bits=8)
    (status,) = statuses(loud)
    assert status["clipping"] == pytest.approx(np.mean(abs(loud.view(np.float32)) > 0.99))


@pytest.mark.parametrize("esn0_db", [8, 30])
@pytest.mark.parametrize(("offset", "search"), [(0.6, 0.3), (-0.9, 0.3), (0.15, 0.02)])
def test_a_signal_beyond_the_search_gets_a_hint_of_its_offset(bursts, offset, search, esn0_db):
    samples = air(bursts, esn0_db, carrier_hz=offset * 500e3, dc_dbfs=-10, tone_dbc=5)
    (status,) = statuses(samples, max_carrier_offset=search)
    assert "Tune towards it" in status["hint"] and not delivered(
        receive(samples, max_carrier_offset=search)
    )
    assert float(status["hint"].split("offset of ")[1].split()[0]) == pytest.approx(
        offset, abs=0.04
    )


@pytest.mark.parametrize("sps", [2, 3, 8])
def test_rare_bursts_at_another_symbol_rate_get_a_hint_of_it(sps):
    (beacon,) = bursts_of([bytes(100)], samples_per_symbol=sps)
    (status,) = statuses(air([beacon / AMPLITUDE], 20, gap_samples=100_000))
    assert "symbol rate" in status["hint"]
    assert float(status["hint"].split("about ")[1].split()[0]) == pytest.approx(4 / sps, rel=0.12)


def test_each_other_trouble_gets_its_hint(bursts):
    quiet = [np.zeros(100_000, np.complex64)]
    for hint, samples in {
        "inverted": air(bursts, 10).conj(),
        "payloads fail": air(bursts, -1),
        "clipped": air(bursts, -1, noise_dbfs=5, adc_bits=8),
        "NaN": np.full(100_000, np.nan),
        "every sample is zero": quiet[0],
    }.items():
        assert hint in statuses(samples)[-1]["hint"]
    (status,) = statuses(air(quiet, 10, dc_dbfs=-5, tone_dbc=30))
    assert status["hint"] == "" and status["noise_floor_db"] == pytest.approx(-30, abs=1)


def test_the_symbols_and_llrs_serve_other_blocks():
    payloads = packets(400)
    burst = bursts_of(payloads, modulation="16QAM")[0] / AMPLITUDE
    flowgraph, receiver = gr.top_block(), nr_ldpc.burst_receiver()
    decoder = nr_ldpc.transport_decoder(schedule="lbp")
    flowgraph.connect(blocks.vector_source_c(air([burst], 30, carrier_hz=1e5).conj()), receiver)
    flowgraph.msg_connect(receiver, "llrs", decoder, "in")
    plotted, decoded = Inbox(flowgraph, receiver, ["symbols"]), Inbox(flowgraph, decoder)
    flowgraph.run()
    assert delivered(decoded.arrivals()) == payloads
    levels = plotted.arrivals()[0].data.astype(np.complex64).view(np.float32) * 10**0.5
    assert len(levels) == 2048 and abs(levels % 2 - 1).max() < 0.4


def test_retries_save_short_payloads_and_weak_headers():
    payloads = packets(*[16] * 300)
    bursts = [burst / AMPLITUDE for burst in bursts_of(payloads, samples_per_symbol=2)]

    def losses(esn0_db, is_good, **settings):
        samples = air(bursts, esn0_db, Link(1e6, 2, gap_samples=0))
        arrivals = receive(samples, samples_per_symbol=2, **settings)
        assert set(delivered(arrivals)) <= set(payloads)
        return len(payloads) - sum(map(is_good, arrivals))

    for esn0_db, is_good in {
        2: lambda arrival: arrival.port == "ok",
        -5: lambda arrival: "modulation" in arrival.metadata,
    }.items():
        assert losses(esn0_db, is_good) < 0.7 * losses(esn0_db, is_good, short_retries=0)
