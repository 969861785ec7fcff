import pytest
from gnuradio.nr_ldpc._error_statistics.normal_approximation import best_bler


# From a separate implementation: the Eb/N0 for BLER 1e-3.
@pytest.mark.parametrize(
    ("k", "n", "ebn0_db"), [(64, 128, 2.48), (128, 256, 1.91), (128, 512, 0.99), (256, 512, 1.47)]
)
def test_short_codes(k, n, ebn0_db):
    assert best_bler(k, n, ebn0_db + 0.01) < 1e-3 < best_bler(k, n, ebn0_db - 0.01)


def test_a_very_long_code_of_rate_one_half_falls_at_the_shannon_limit_of_0_187_db():
    assert best_bler(10**9, 2 * 10**9, 0.185) > 0.99 and best_bler(10**9, 2 * 10**9, 0.189) < 0.01


def test_the_ends_of_the_snr_range():
    assert (best_bler(100, 200, -100), best_bler(100, 200, 100)) == (1, 0)
