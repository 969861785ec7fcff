"""Two stations in simulated time, over the real modem or over a quick stand-in for it."""

import heapq
import itertools
from collections import Counter

import numpy as np
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc._station.formats import Format
from gnuradio.nr_ldpc._station.protocol import Protocol, Settings

SYMBOL_RATE, TICK, LATENCY = 250e3, 0.002, 0.006


class Modem:
    """One direction. `esn0_db` is a function of the time."""

    def __init__(self, esn0_db, seed=0):
        self.esn0_db, self.random = esn0_db, np.random.default_rng(seed)
        self.transmitter = nr_ldpc.BurstTransmitter(samples_per_symbol=2)
        self.receiver = nr_ldpc.BurstReceiver(2, 0.02)

    def carry(self, payload, metadata, now):
        """The burst's symbols, and what the receiver makes of it."""
        samples = self.transmitter.transmit(payload, **metadata)
        noise = self.random.standard_normal(2 * len(samples), np.float32).view(np.complex64)
        noisy = samples + noise * np.float32(0.3 * 10 ** (-self.esn0_db(now) / 20))
        found = self.receiver.receive(noisy)
        return len(samples) / 2, [(one.payload if one.ok else None, one.metadata) for one in found]


class Lottery:
    """Loses whole bursts and payloads at random, and knows no combining."""

    def __init__(self, lost=0.0, failed=0.0, seed=0):
        self.lost, self.failed, self.random = lost, failed, np.random.default_rng(seed)

    def carry(self, payload, metadata, _now):
        symbols = Format(0, metadata["modulation"], metadata["rate"]).symbols(len(payload))
        is_lost, has_failed = self.random.random(2) < (self.lost, self.failed)
        heard = None if has_failed else payload, metadata | {"snr_db": 12.0}
        return symbols, [] if is_lost else [heard]


class Pair:
    """Station 0 sends through channels[0]. Each also hears itself."""

    def __init__(self, channels, seed=0, **settings):
        self.channels, self.settings, self.seeds = channels, settings, itertools.count(1000 * seed)
        self.stations = [self.make(0), self.make(1)]
        self.delivered, self.failed = ([], []), ([], [])
        self.now, self.counts = 0.0, Counter()
        self.on_air, self.order, self.spans = [], itertools.count(), ([(-1, -1)], [(-1, -1)])

    def make(self, side):
        settings = Settings(1 + side, 2 - side, SYMBOL_RATE, **self.settings)
        return Protocol(settings, next(self.seeds))

    def submit(self, side, data):
        self.stations[side].submit(data, data, self.now)

    def is_deaf(self, side, start, end):
        turnaround = self.settings.get("turnaround", 0.005)
        return self.settings.get("duplex") == "half" and any(
            own_start < end and start < own_end + turnaround
            for own_start, own_end in self.spans[side][-12:]
        )

    def step(self):
        self.now += TICK
        while self.on_air and self.on_air[0][0] + LATENCY <= self.now:
            end, _, start, side, heard, sent = heapq.heappop(self.on_air)
            self.stations[side].hear(sent.payload, sent.metadata | {"snr_db": 60.0}, self.now)
            if self.is_deaf(1 - side, start, end):
                self.counts["collisions"] += 1
                continue
            for payload, metadata in heard:
                self.stations[1 - side].hear(payload, metadata, self.now)
        for side, station in enumerate(self.stations):
            for burst in station.poll(self.now):
                start = max(self.now, self.spans[side][-1][1])
                symbols, heard = self.channels[side].carry(*burst, start)
                self.spans[side].append((start, end := start + symbols / SYMBOL_RATE))
                heapq.heappush(self.on_air, (end, next(self.order), start, side, heard, burst))
                self.counts["data" if "process" in burst.metadata else "reports", side] += 1
            for queue, kept in (station.delivered, self.delivered), (station.failed, self.failed):
                kept[side].extend(queue)
                queue.clear()

    def settle(self, seconds=600):
        deadline = self.now + seconds
        while any(station.backlog() for station in self.stations):
            assert self.now < deadline, "PDUs have neither arrived nor failed"
            self.step()
        self.step()

    def goodput(self, seconds, size=1000):
        """In bits a symbol, from station 0, whose queue never runs dry."""
        before, end = len(self.delivered[1]), self.now + seconds
        while self.now < end:
            while self.stations[0].backlog() < 100_000 / size:
                self.submit(0, self.channels[0].random.bytes(size))
            self.step()
        return 8 * size * (len(self.delivered[1]) - before) / (seconds * SYMBOL_RATE)
