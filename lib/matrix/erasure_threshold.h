#pragma once

#include "matrix/matrix.h"

namespace gr::nr_ldpc
{

/// How many sent bits, taken at random, belief propagation needs to find the message in nine frames
/// of ten. A code needs about as much information on any other channel as on this one of erasures,
/// so the number says at which SNR it works, whatever its length, degrees and puncturing.
int erasure_threshold(const Matrix& matrix);

} // namespace gr::nr_ldpc
