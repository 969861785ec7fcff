#pragma once

#include <gnuradio/logger.h>
#include <gnuradio/nr_ldpc/decoder.h>

#include <algorithm>
#include <functional>

namespace gr::nr_ldpc
{

/// Notices when frames keep failing that would decode with the other sign, and logs that once.
class SignHint
{
public:
    /// Call for each frame, in order. LLRs behind the `available` ones are erasures.
    template <typename Llr>
    void observe(Decoder& decoder, const Llr* llr, bool ok, gr::logger& log,
                 int64_t available = Code::max_n)
    {
        failures_ = ok ? 0 : failures_ + 1;
        // Ever rarer tries cost a link that is merely too noisy next to nothing.
        const bool due = (failures_ & (failures_ - 1)) == 0 || failures_ % 256 == 0;
        if (given_ || failures_ < 4 || !(due || successes_ > 0))
            return;
        // A short code decodes noise now and then, with either sign.
        successes_ = decodes_negated(decoder, llr, available) ? successes_ + 1 : 0;
        if (successes_ < 4)
            return;
        given_ = true;
        log.warn("frames keep failing, but decode with the other sign: set positive_bit={:d}",
                 1 - decoder.options().positive_bit);
    }

private:
    template <typename Llr>
    static bool decodes_negated(Decoder& decoder, const Llr* llr, int64_t available)
    {
        std::vector<float> negated(decoder.code().n());
        std::transform(llr, llr + std::min<int64_t>(decoder.code().n(), available), negated.begin(),
                       std::negate<float>());
        std::vector<uint8_t> bits(decoder.code().k());
        FrameStatus status;
        decoder.decode(negated.data(), 1, {bits.data(), &status});
        return status.ok;
    }

    uint64_t failures_ = 0, successes_ = 0;
    bool given_ = false;
};

} // namespace gr::nr_ldpc
