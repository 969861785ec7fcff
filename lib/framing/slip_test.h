#pragma once

#include <gnuradio/nr_ldpc/encoder.h>

namespace gr::nr_ldpc
{

/// Tells whether a frame that decoded was cut from the stream in the wrong place.
///
/// On a quasi-cyclic code, a frame that is a few bits early or late is nearly another codeword. It
/// passes the checks, but in each run of Z bits, those at one end agree with it only by chance.
class NR_LDPC_CORE_API SlipTest
{
public:
    explicit SlipTest(const Code& code);

    /// Compares n LLRs with the codeword of the message that they decoded to.
    template <typename Llr>
    void compare(const Llr* llr, const uint8_t* message, int positive_bit)
    {
        encoder_.encode(message, 1, coded_.data());
        for (size_t bit = 0; bit < coded_.size(); ++bit) {
            const int sign = (llr[bit] > 0) - (llr[bit] < 0);
            agreement_[bit] = static_cast<int8_t>(coded_[bit] == positive_bit ? sign : -sign);
        }
        weigh_errors();
    }

    /// The rest is in nats, and for the frame that was compared last. Chance takes an aligned frame
    /// to a value of x with a probability of about e^-x.

    /// That the first or the last bits of each run have nothing to do with the codeword.
    double evidence_of_slip() const;
    /// The same for the bits at the start of the frame, or at its end.
    double evidence_of_foreign_end(bool is_start) const;
    /// The same for the first of other symbols, of which each agrees (1) or does not (-1).
    double evidence_of_foreign_start(const std::vector<int8_t>& agreement) const;

private:
    void weigh_errors();
    double evidence_in(int8_t agreement) const { return weights_[agreement + 1]; }

    Encoder encoder_;
    int z_;
    /// For each LLR, its place in its run.
    std::vector<int> places_;
    std::vector<uint8_t> coded_;
    /// 1, -1, or 0 for an erasure.
    std::vector<int8_t> agreement_;
    double weights_[3] = {};
};

/// Guards a decoder whose frames start on tags. Behind a tag that went missing, it goes on counting
/// LLRs, and so may start a frame on the marker in front of it.
class NR_LDPC_CORE_API StartGuard
{
public:
    explicit StartGuard(const Code& code) : test_(code) {}

    /// For LLRs that were dropped in front of a tag.
    void note_gap() { follows_gap_ = true; }

    /// Call for all frames in order. Returns whether this one may stay ok.
    template <typename Llr>
    bool passes(bool is_tagged, bool ok, const Llr* llr, const uint8_t* message, int positive_bit)
    {
        if (!is_in_doubt(is_tagged) || !ok)
            return ok;
        test_.compare(llr, message, positive_bit);
        return passes_test();
    }

private:
    bool is_in_doubt(bool is_tagged);
    bool passes_test();

    SlipTest test_;
    bool follows_gap_ = false, is_confirmed_ = true;
    /// How many tagged frames in a row had a gap in front.
    int gaps_ = 0;
};

} // namespace gr::nr_ldpc
