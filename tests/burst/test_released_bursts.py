"""Bursts of version 1, as release 1.0.0 sent them at two samples a symbol."""

import hashlib

import numpy as np
import pytest
from bursts import delivered, receive, transmit
from flowgraphs import RELEASED
from pdus import pdu

BURSTS = [
    (0, {"modulation": "QPSK", "rate": 0.25}),
    (100, {"modulation": "QPSK", "rate": 0.5}),
    (300, {"modulation": "16QAM", "rate": 2 / 3, "rv": 3, "process": 9, "ndi": 1}),
    (1200, {"modulation": "64QAM", "rate": 0.75}),
    (2563, {"modulation": "256QAM", "rate": 0.925}),
]
PAYLOADS = [hashlib.shake_128(str(length).encode()).digest(length) for length, _ in BURSTS]
RECORDING = (np.fromfile(RELEASED / "burst_1.cs16", "<i2") / 32767).view(complex)


def test_they_still_decode():
    arrivals = receive(RECORDING, samples_per_symbol=2)
    assert delivered(arrivals) == PAYLOADS
    for arrival, (_, metadata) in zip(arrivals, BURSTS, strict=True):
        assert {key: arrival.metadata[key] for key in metadata} == pytest.approx(metadata)
    assert arrivals[0].metadata["start"] == pytest.approx(32, abs=0.1)


def test_they_are_still_what_is_sent():
    messages = [pdu(data, **keys) for data, (_, keys) in zip(PAYLOADS, BURSTS, strict=True)]
    bursts, _ = transmit(messages, samples_per_symbol=2)
    assert np.allclose(np.concatenate(bursts), RECORDING, atol=1e-4)
