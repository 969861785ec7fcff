#include <gnuradio/nr_ldpc/fec.h>

#include "blocks/fec/fec_wrappers.h"
#include "blocks/fec/stock_preamble.h"
#include "blocks/runtime/at_work.h"
#include "blocks/runtime/complaints.h"
#include "transport/packet_codec.h"

#include <utility>

namespace gr::nr_ldpc
{
namespace
{

/// Tells the wrappers apart by their questions. When it is built, the tagged one announces its MTU
/// and asks for the rate, the packed async one only asks for the rate, and the unpacked async one
/// asks for the conversion. The first packet settles any doubt.
class EncoderWrapper
{
public:
    enum class Kind { unknown, tagged, packed, unpacked };

    Kind kind() const { return kind_; }

    void announces()
    {
        announced_ = awaits_size_ = true;
        asked_conversion_ = asked_input_size_ = false;
    }

    void asks_rate()
    {
        if (!settled_ && awaits_size_)
            kind_ = Kind::tagged;
        else if (kind_ == Kind::unknown)
            kind_ = Kind::packed;
    }

    void asks_conversion()
    {
        asked_conversion_ = true;
        if (!announced_)
            kind_ = Kind::unpacked;
    }

    void asks_input_size() { asked_input_size_ = true; }
    void asks_output_size() { awaits_size_ = false; }

    void works()
    {
        settled_ = true;
        if (!announced_)
            kind_ = Kind::unknown;
        else if (!asked_conversion_)
            kind_ = Kind::tagged;
        else
            kind_ = asked_input_size_ ? Kind::unpacked : Kind::packed;
    }

private:
    Kind kind_ = Kind::unknown;
    bool announced_ = false, awaits_size_ = false, settled_ = false;
    bool asked_conversion_ = false, asked_input_size_ = false;
};

class fec_encoder_impl final : public fec_encoder
{
public:
    fec_encoder_impl(const Code& code, bool keep_preamble)
        : fec_encoder("nr_ldpc_fec_encoder"), code_(code), lengths_(code), encoder_(code),
          keeps_preamble_(keep_preamble && stock_preamble::suits(code)), bits_(code.k()),
          sent_(code.n())
    {
    }

    double rate() override
    {
        wrapper_.asks_rate();
        return wrapper_ratio(code_.n(), code_.k());
    }

    int get_input_size() override
    {
        wrapper_.asks_input_size();
        return static_cast<int>(bits_);
    }

    int get_output_size() override
    {
        wrapper_.asks_output_size();
        return static_cast<int>(sent_);
    }

    const char* get_input_conversion() override
    {
        wrapper_.asks_conversion();
        return "none";
    }

    /// False would make the async wrapper cut the packet into frames itself.
    bool set_frame_size(unsigned bits) override
    {
        wrapper_.announces();
        const Kind kind = wrapper_.kind();
        bits_ = lengths_.accepted(bits);
        sent_ = lengths_.sent(bits_, kind == Kind::packed ? 8 : 1,
                              kind == Kind::tagged || async_decoder_rounds());
        return true;
    }

    void generic_work(decltype(work_input(&generic_encoder::generic_work)) input,
                      void* output) override
    {
        const AtWork at_work;
        wrapper_.works();
        const bool packed = wrapper_.kind() == Kind::packed;
        if (bits_ == 0)
            return complaints_.add(*d_logger, "a packet is empty, or too long to encode");
        if (packed && sent_ % 8 != 0)
            complaints_.add(*d_logger, "a packet lost its end: give each wrapper its own encoder");

        auto* coded = static_cast<uint8_t*>(output);
        encode_lowest_bits(static_cast<const uint8_t*>(input), coded);
        // The packed wrapper's buffer ends at its MTU times the rate, and starts out as zeros.
        const int64_t used = encoder_.format().coded_bits(bits_);
        most_used_ = std::max(most_used_, used);
        std::fill(coded + used, coded + (packed ? std::min(sent_, most_used_) : sent_), 0);
    }

private:
    using Kind = EncoderWrapper::Kind;

    void encode(const uint8_t* bits, uint8_t* coded)
    {
        namespace preamble = stock_preamble;
        if (!keeps_preamble_ || wrapper_.kind() != Kind::packed || bits_ != code_.k() ||
            !preamble::starts(bits))
            return encoder_.encode(bits, bits_, coded);
        for (int i = 0; i < preamble::coded_bits; ++i)
            coded[i] = preamble::bit(i / preamble::repeats);
        encoder_.encode(bits + preamble::bits, bits_ - preamble::bits,
                        coded + preamble::coded_bits);
    }

    void encode_lowest_bits(const uint8_t* bits, uint8_t* coded)
    {
        try {
            encode(bits, coded);
        } catch (const std::invalid_argument& error) {
            // A codec cannot end a stream, and an exception would hang the flowgraph.
            if (!std::exchange(warned_, true))
                d_logger->error("{:s}. Only the lowest bit of each byte is sent", error.what());
            std::vector<uint8_t> lowest(bits, bits + bits_);
            for (uint8_t& bit : lowest)
                bit &= 1;
            encode(lowest.data(), coded);
        }
    }

    const Code code_;
    const WrapperLengths lengths_;
    PacketEncoder encoder_;
    const bool keeps_preamble_;
    EncoderWrapper wrapper_;
    /// Of the packet that was last announced. Until one is, it is a single frame.
    int64_t bits_, sent_;
    int64_t most_used_ = 0;
    Complaints complaints_;
    bool warned_ = false;
};

} // namespace

std::shared_ptr<fec_encoder> fec_encoder::make(const Code& code, bool keep_preamble)
{
    return std::make_shared<fec_encoder_impl>(code, keep_preamble);
}

} // namespace gr::nr_ldpc
