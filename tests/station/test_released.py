"""Bursts of version 2, with a station's packets of version 1, as they were first sent."""

import hashlib

import numpy as np
from flowgraphs import RELEASED
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc._station.protocol import Protocol, Settings

RECORDING = (np.fromfile(RELEASED / "station_1.cs8", "i1") / 127).view(complex)


def test_a_station_still_understands_them():
    call, data = bursts = nr_ldpc.BurstReceiver(2).receive(RECORDING)
    assert (call.metadata["sender"], call.metadata["rate"]) == (1, 0.1)
    assert (data.metadata["modulation"], data.metadata["process"]) == ("64QAM", 0)
    station = Protocol(Settings(2, 1, 250e3))
    station._session = 4106135924  # That of the station which they were sent to.
    for burst in bursts:
        station.hear(burst.payload, burst.metadata, 0)
    assert list(station.delivered) == list(map(hashlib.shake_128(b"station").digest, (0, 40, 300)))
