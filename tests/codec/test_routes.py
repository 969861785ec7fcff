"""Sequences that are compiled to offsets. A call that asks for traces goes without them."""

import pytest
from gnuradio import nr_ldpc
from links import assert_same_results, each_target, noisy_frames


@pytest.mark.sanitize
@pytest.mark.parametrize("schedule", ["lbp", "adaptive"])
def test_a_frame_that_outlasts_its_route_goes_on_with_the_same_result(schedule):
    code = nr_ldpc.Code(8448, 25344)
    llr = noisy_frames(code, 0, 3)[1]
    for _ in each_target():
        decoder = nr_ldpc.Decoder(code, schedule, 60)._quiet()
        expected = decoder.decode(llr, soft=True, trace=True)
        # A pass takes about 9 KiB of the 256 that routes may have.
        assert expected.work.max() > 35
        assert_same_results(
            decoder.decode(llr, soft=True), expected, ("bits", "ok", "work", "soft")
        )
