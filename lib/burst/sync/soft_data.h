#pragma once

#include "burst/format.h"

namespace gr::nr_ldpc::burst
{

struct SoftData {
    /// Scaled to the constellation.
    std::vector<Sample> symbols;
    /// 0 for symbols that never came, or that a step in the level has spoilt.
    std::vector<float> llrs;
};

} // namespace gr::nr_ldpc::burst
