#pragma once

#include <gnuradio/nr_ldpc/decoder.h>
#include <gnuradio/nr_ldpc/encoder.h>

#include <array>
#include <optional>

namespace gr::nr_ldpc
{

/// Measures how well LLRs agree with a codeword, for whoever asks why frames go wrong.
class FrameProbe
{
public:
    /// Of the options, only `positive_bit` and `crc` matter.
    FrameProbe(const Code& code, const DecoderOptions& options);
    bool suits(const DecoderOptions& options) const;

    /// Whether a frame that decoded to `bits` bears the mark of a slip. The code is quasi-cyclic,
    /// so a slipped frame is nearly another codeword: all but one end of each run of Z bits agrees.
    template <typename Llr>
    bool looks_slipped(const Llr* llr, const uint8_t* bits);

    struct Fit {
        /// Noise reaches this many bits with a chance of about 2 ** -evidence. 0 if it fails.
        double evidence = 0;
        bool is_all_zero = false, looks_slipped = false;
    };
    /// Decodes n finite LLRs of any scale.
    Fit fit(const float* llr);

private:
    enum Place { first, middle, last };

    double evidence(const float* llr) const;

    Code code_;
    DecoderOptions options_;
    Encoder encoder_;
    /// A healthy stream never needs it.
    std::optional<Decoder> decoder_;
    /// For each Place in the runs of Z bits, the LLRs that lie there.
    std::array<std::vector<int>, 3> places_;
    std::vector<uint8_t> bits_, coded_;
};

} // namespace gr::nr_ldpc
