#pragma once

#include <gnuradio/nr_ldpc/decoder.h>

namespace gr::nr_ldpc
{

/// The part of a call's output that starts at one of its frames.
inline DecoderOutput from_frame(const DecoderOutput& output, size_t frame, const Code& code)
{
    const size_t k = code.k(), n = code.n();
    return {output.bits + frame * k, output.status + frame,
            output.soft ? output.soft + frame * k : nullptr,
            output.traces ? output.traces + frame : nullptr,
            output.extrinsic ? output.extrinsic + frame * n : nullptr};
}

} // namespace gr::nr_ldpc
