#include <gnuradio/nr_ldpc/fec.h>

#include "blocks/fec_packet.h"

#include <gnuradio/nr_ldpc/encoder.h>

#include <utility>

namespace gr::nr_ldpc
{
namespace
{

class fec_encoder_impl final : public fec_encoder
{
public:
    explicit fec_encoder_impl(const Code& code)
        : fec_encoder("nr_ldpc_fec_encoder"), code_(code), encoder_(code), packet_(code)
    {
    }

    double rate() override { return ratio_rounded_up(code_.n(), code_.k()); }

    int get_input_size() override
    {
        packet_.asked_input_size = true;
        return packet_.frames() * code_.k();
    }

    int get_output_size() override { return packet_.frames() * code_.n(); }

    const char* get_input_conversion() override
    {
        packet_.asked_conversion = true;
        return "none";
    }

    /// False would make the async wrapper divide by the size of a refused packet.
    bool set_frame_size(unsigned bits) override
    {
        packet_.announce(bits);
        return true;
    }

    void generic_work(decltype(work_input(&generic_encoder::generic_work)) input,
                      void* output) override
    {
        if (packet_.frames() == 0)
            return d_logger->error("{:s}", packet_.refusal());
        packet_.require_whole_bytes(get_output_size());
        const auto* bits = static_cast<const uint8_t*>(input);
        auto* coded = static_cast<uint8_t*>(output);
        try {
            encoder_.encode(bits, packet_.frames(), coded);
        } catch (const std::invalid_argument& error) {
            // A codec cannot end a stream, and an exception would hang the flowgraph.
            if (!std::exchange(warned_, true))
                d_logger->error("{:s}. Only the lowest bit of each byte is sent", error.what());
            std::vector<uint8_t> lowest(bits, bits + packet_.frames() * code_.k());
            for (uint8_t& bit : lowest)
                bit &= 1;
            encoder_.encode(lowest.data(), packet_.frames(), coded);
        }
    }

private:
    const Code code_;
    Encoder encoder_;
    FecPacket packet_;
    bool warned_ = false;
};

} // namespace

std::shared_ptr<fec_encoder> fec_encoder::make(const Code& code)
{
    return std::make_shared<fec_encoder_impl>(code);
}

} // namespace gr::nr_ldpc
