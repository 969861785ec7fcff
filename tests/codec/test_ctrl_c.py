"""Calls that would take minutes end on Ctrl-C, and leave their codec usable."""

import numpy as np
import pytest
from gnuradio import nr_ldpc
from interrupts import seconds_until_interrupted
from links import noisy_frames

CODE = nr_ldpc.Code(8448, 25344)
EXACT = {"arithmetic": "exact"}


@pytest.mark.parametrize(
    ("options", "frames"),
    [
        ({}, 600),
        ({"threads": 2, "schedule": "lbp"}, 600),
        (EXACT | {"schedule": "rd-rbp"}, 1),
        (EXACT | {"granularity": "check", "threads": 2}, 2),
    ],
    ids=str,
)
def test_a_decoder_stops_even_inside_a_frame(options, frames):
    noise = np.random.default_rng(0).integers(-3, 4, (frames, CODE.n), np.int8)
    decoder = nr_ldpc.Decoder(CODE, iterations=1000, **options)
    assert seconds_until_interrupted(lambda: decoder.decode(noise)) < 1
    if "arithmetic" not in options:
        bits, llr = noisy_frames(CODE, 3, 4)
        assert (decoder.decode(llr).bits == bits).all()
