"""extrinsic=True, against what the definition of an extrinsic LLR implies."""

import numpy as np
import pytest
from gnuradio import nr_ldpc
from links import noisy_frames

CODES = [(300, 720, 2, 0, 4), (528, 1320, 1, 3, 2), (40, 1000, 2, 0, 2), (900, 1100, 1)]
every_arithmetic = pytest.mark.parametrize("arithmetic", ["fast", "min-sum", "exact"])


@pytest.mark.sanitize
@every_arithmetic
@pytest.mark.parametrize("shape", CODES)
@pytest.mark.parametrize("positive_bit", [0, 1])
def test_it_gives_back_erased_bits_in_the_order_and_sign_of_the_input(
    shape, arithmetic, positive_bit
):
    code = nr_ldpc.Code(*shape)
    coded = nr_ldpc.Encoder(code).encode(np.random.default_rng(0).integers(0, 2, (3, code.k)))
    llr = np.where(coded == positive_bit, 8.0, -8.0)
    llr[:, 5::97] = np.nan
    decoder = nr_ldpc.Decoder(
        code, arithmetic=arithmetic, positive_bit=positive_bit, early_stop=False
    )
    extrinsic = decoder.decode(llr, extrinsic=True).extrinsic
    assert (np.sign(extrinsic) == np.where(coded == positive_bit, 1, -1)).all()


@pytest.mark.parametrize("arithmetic", ["fast", "exact"])
@pytest.mark.parametrize("shape", [(1000, 2400, 2, 0, 4), (400, 3000, 2)])
def test_it_is_a_true_llr_that_knows_nothing_of_the_bits_own_noise(shape, arithmetic):
    code = nr_ldpc.Code(*shape)
    bits, llr = noisy_frames(code, -0.5, 30)
    decoder = nr_ldpc.Decoder(code, "lbp", 3, arithmetic=arithmetic, llr_scale=0.5)
    sent = 2.0 * nr_ldpc.Encoder(code).encode(bits) - 1
    own, found = llr * sent, decoder.decode(2 * llr, extrinsic=True).extrinsic * sent
    assert abs(np.corrcoef(own.ravel(), found.ravel())[0, 1]) < 0.04
    claimed_error_rate = np.mean(1 / (1 + np.exp(np.abs(found))))
    assert np.mean(1 - np.sign(found)) / 2 == pytest.approx(claimed_error_rate, rel=0.1)


@every_arithmetic
def test_input_and_extrinsic_add_up_to_the_posterior(arithmetic):
    code = nr_ldpc.Code(528, 1320, 1)
    llr = np.rint(noisy_frames(code, 2, 20)[1]).clip(-10, 10)
    decoder = nr_ldpc.Decoder(code, "quick", arithmetic=arithmetic)
    result, sent = decoder.decode(llr, soft=True, extrinsic=True), code.k - 2 * code.lifting_size
    np.testing.assert_allclose(
        (llr + result.extrinsic)[:, :sent], result.soft[:, -sent:], atol=1e-4
    )
    np.testing.assert_array_equal(result.soft, decoder.decode(llr, soft=True).soft)
