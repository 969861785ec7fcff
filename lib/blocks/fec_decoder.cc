#include <gnuradio/nr_ldpc/fec.h>

#include "blocks/fec_packet.h"
#include "blocks/sign_hint.h"

namespace gr::nr_ldpc
{
namespace
{

class fec_decoder_impl final : public fec_decoder
{
public:
    fec_decoder_impl(const Code& code, const DecoderOptions& options)
        : fec_decoder("nr_ldpc_fec_decoder"), code_(code), decoder_(code, options), packet_(code)
    {
    }

    double rate() override { return ratio_rounded_up(code_.k(), code_.n()); }

    int get_input_size() override
    {
        packet_.asked_input_size = true;
        return packet_.frames() * code_.n();
    }

    int get_output_size() override
    {
        packet_.asked_output_size = true;
        return packet_.frames() * code_.k();
    }

    const char* get_input_conversion() override
    {
        packet_.asked_conversion = true;
        return "none";
    }

    /// False would make the async wrapper skip its check of the MTU, and overrun its buffer.
    bool set_frame_size(unsigned bits) override
    {
        packet_.announce(bits);
        return true;
    }

    /// The most that a frame of the last packet took.
    float get_iterations() override { return iterations_; }

    void generic_work(decltype(work_input(&generic_decoder::generic_work)) input,
                      void* output) override
    {
        const int frames = packet_.frames();
        if (frames == 0 && !packet_.asynchronous())
            return d_logger->error("{:s}", packet_.refusal());
        if (frames == 0)
            refuse(packet_.refusal());
        packet_.require_whole_bytes(frames * code_.k());

        const auto* llr = static_cast<const float*>(input);
        if (packet_.announced() && packet_.asked_output_size)
            llr = without_uncertain_end(llr, frames * code_.n());
        status_.resize(frames);
        decoder_.decode(llr, frames, {static_cast<uint8_t*>(output), status_.data()});
        iterations_ = 0;
        for (const FrameStatus& status : status_) {
            iterations_ = std::max(iterations_, status.iterations);
            sign_hint_.observe(decoder_, llr, status.ok, *d_logger);
            llr += code_.n();
        }
    }

private:
    /// The tagged wrapper announces its packet's length times the rate, rounded, so the packet may
    /// be short by up to n / 2k LLRs. Those are left unread, as erasures.
    const float* without_uncertain_end(const float* llr, int count)
    {
        copy_.assign(llr, llr + count - code_.n() / (2 * code_.k()));
        copy_.resize(count, 0);
        return copy_.data();
    }

    const Code code_;
    Decoder decoder_;
    FecPacket packet_;
    std::vector<FrameStatus> status_;
    std::vector<float> copy_;
    SignHint sign_hint_;
    int iterations_ = 0;
};

} // namespace

std::shared_ptr<fec_decoder> fec_decoder::make(const Code& code, const DecoderOptions& options)
{
    return std::make_shared<fec_decoder_impl>(code, options);
}

} // namespace gr::nr_ldpc
