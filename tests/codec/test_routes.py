"""Sequences that are compiled to offsets. A call that asks for traces goes without them."""

import numpy as np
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


@pytest.mark.sanitize
def test_a_frame_that_is_late_starts_again_with_the_same_result():
    """A run of punctual frames makes the decoder drop the messages of last visits."""
    code = nr_ldpc.Code(4224, 12672, base_graph=1)
    llr = noisy_frames(code, 3, 120)[1]
    # These look as reliable as the others, and so take their sequences.
    llr[30::30, ::23] *= -1
    for _ in each_target():
        decoder = nr_ldpc.Decoder(code, "adaptive", 20, arithmetic="auto")._quiet()
        expected = decoder.decode(llr, soft=True, trace=True)
        assert expected.work[30::30].min() > 1.5 * np.median(expected.work)
        assert_same_results(
            decoder.decode(llr, soft=True), expected, ("bits", "ok", "work", "soft")
        )
