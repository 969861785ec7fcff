"""The station's protocol, on a clock of the tests' own."""

import numpy as np
import pytest
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc._station.formats import FORMATS
from two_stations import Lottery, Modem, Pair

DUPLEX = pytest.mark.parametrize("duplex", ["full", "half"])


def numbered(random, number):
    size = random.choice([0, 5, 60, 1500, 9000], p=[0.1, 0.3, 0.3, 0.25, 0.05])
    return number.to_bytes(4, "big") + random.bytes(size)


def assert_promise_kept(sent, delivered, failed, forgotten=()):
    """`forgotten` were still with a station when it restarted."""
    places = [sent.index(data) for data in delivered]
    assert places == sorted(set(places))
    assert set(sent) == {*delivered, *(data for data, _ in failed), *forgotten}


@DUPLEX
@pytest.mark.parametrize("seed", range(6))
def test_each_pdu_arrives_once_and_in_order_through_heavy_losses(duplex, seed):
    random = np.random.default_rng(seed)
    channels = [Lottery(*random.uniform(0, 0.25, 2), seed=seed + side) for side in (0, 100)]
    pair, sent = Pair(channels, seed, duplex=duplex, attempts=40), ([], [])
    for number in range(300):
        sent[side := random.integers(2)].append(numbered(random, number))
        pair.submit(side, sent[side][-1])
        for _ in range(random.choice([0, 0, 3, 40])):
            pair.step()
    pair.settle()
    assert pair.delivered == sent[::-1] and pair.failed == ([], [])


@DUPLEX
@pytest.mark.parametrize("seed", range(10))
def test_restarts_and_outages_lose_nothing_in_silence_and_repeat_nothing(duplex, seed):
    random = np.random.default_rng(seed)
    channels = [Lottery(0.1, 0.1, seed + side) for side in (0, 100)]
    pair, sent, forgotten = (
        Pair(channels, seed, duplex=duplex, attempts=4),
        ([], []),
        (set(), set()),
    )
    for number in range(400):
        sent[side := random.integers(2)].append(numbered(random, number))
        pair.submit(side, sent[side][-1])
        if random.random() < 0.015:
            outgoing = pair.stations[side]._outgoing
            under_way = [pdu for block in outgoing.blocks for pdu in block.ends]
            forgotten[side].update(pdu.data for pdu in [*outgoing.waiting, *under_way])
            pair.stations[side] = pair.make(side)
        if random.random() < 0.04:
            channels[side].lost = random.choice([0.1, 0.1, 1])
        for _ in range(random.choice([0, 10, 100])):
            pair.step()
    pair.settle()
    for side in 0, 1:
        assert_promise_kept(
            sent[side], pair.delivered[1 - side], pair.failed[side], forgotten[side]
        )
    assert any(pair.failed) and all(pair.delivered)

    channels[0].lost = channels[1].lost = channels[0].failed = channels[1].failed = 0
    for _ in range(2):  # The first may find that the peer has restarted.
        pair.submit(0, b"afterwards")
        pair.settle()
    assert pair.delivered[1][-1] == b"afterwards"


@DUPLEX
@pytest.mark.parametrize("has_met", [False, True])
def test_without_a_peer_every_pdu_fails_after_the_stated_effort(duplex, has_met):
    pair = Pair([Lottery(), Lottery()], duplex=duplex, attempts=5)
    if has_met:
        pair.submit(0, b"")
        pair.settle()
    pair.channels[0].lost = 1
    for _ in range(200):
        pair.submit(0, bytes(1000))
    pair.settle(30)
    assert len(pair.failed[0]) == 200 and all(" 5 " in reason for _, reason in pair.failed[0])


def test_too_much_fails_at_once():
    pair = Pair([Lottery(), Lottery()], queue_bytes=100_000)
    for size in 65536, 65535, 40_000:
        pair.submit(0, bytes(size))
    pair.settle()
    assert pair.delivered[1] == [bytes(65535)]
    assert ["65535" in pair.failed[0][0][1], "queue" in pair.failed[0][1][1]] == [True, True]


def test_small_pdus_share_bursts_and_reports_ride_on_data():
    pair = Pair([Lottery(), Lottery()])
    for number in range(4000):
        pair.submit(number % 2, bytes(100))
    pair.settle()
    for side in 0, 1:
        assert pair.counts["data", side] < 80 and pair.counts["reports", side] < 8


@pytest.mark.parametrize("turnaround", [0.001, 0.05])
def test_in_half_duplex_stations_take_turns(turnaround):
    pair = Pair([Lottery(), Lottery()], duplex="half", turnaround=turnaround)
    for number in range(400):
        pair.submit(number % 2, bytes(1000))
    pair.settle()
    assert [len(each) for each in pair.delivered] == [200, 200]
    # Both begin at the same moment.
    assert pair.counts["collisions"] <= 6


def test_the_counters_wrap_round():
    pair = Pair([Lottery(0.1, 0.1), Lottery(0.1, 0.1, 1)])
    pair.submit(0, b"")
    pair.settle()
    pair.stations[0]._outgoing._next_number = pair.stations[1]._incoming._expected = 65530
    pair.stations[1]._serial, pair.stations[0]._peer_serial = 65530, 65529
    sent = [bytes([number]) * 3000 for number in range(40)]
    for data in sent:
        pair.submit(0, data)
    pair.settle()
    assert pair.delivered[1][1:] == sent


@pytest.mark.parametrize("chosen", FORMATS[::25])
def test_a_station_knows_how_long_its_bursts_are(chosen):
    transmitter = nr_ldpc.BurstTransmitter(chosen.modulation, chosen.rate, 2)
    for size in 27, 500, chosen.full_bytes:
        symbols = len(transmitter.transmit(bytes(size), sender=1)) / 2
        assert symbols <= chosen.symbols(size) <= 1.03 * symbols + 60


@pytest.mark.parametrize(("esn0_db", "least"), [(-4, 0.1), (5, 1.15), (20, 4.3)])
def test_over_the_real_modem_the_rate_follows_the_snr(esn0_db, least):
    """At -4 dB no single burst decodes. The other two are 80% of the best fixed format."""
    pair = Pair([Modem(lambda _: esn0_db, seed) for seed in (1, 2)])
    pair.goodput(1)
    assert pair.goodput(2) > least and not pair.failed[0]


def test_a_sudden_fade_loses_nothing():
    pair = Pair([Modem(lambda now: 24 if now < 0.5 else -1, seed) for seed in (1, 2)])
    pair.goodput(0.5)
    pair.goodput(2)
    assert pair.goodput(2) > 0.3 and not pair.failed[0]
