#include <gnuradio/nr_ldpc/fec.h>

#include "base/require.h"
#include "blocks/fec/fec_wrappers.h"
#include "blocks/fec/stock_preamble.h"
#include "blocks/hints/input_hints.h"
#include "blocks/runtime/at_work.h"
#include "blocks/runtime/complaints.h"
#include "blocks/runtime/stopping.h"
#include "transport/packet_codec.h"

#include <utility>

namespace gr::nr_ldpc
{
namespace
{

/// A wrapper cannot leave a frame for later, so lock() loses what is given up. That is done only
/// when the wrapper has kept the flowgraph waiting for half a second.
class Patience
{
public:
    bool is_spent()
    {
        if (!boost::this_thread::interruption_requested()) {
            waiting_ = false;
            return false;
        }
        const auto now = std::chrono::steady_clock::now();
        if (!std::exchange(waiting_, true))
            since_ = now;
        return now - since_ > std::chrono::milliseconds(500);
    }

private:
    bool waiting_ = false;
    std::chrono::steady_clock::time_point since_;
};

class fec_decoder_impl final : public fec_decoder
{
public:
    fec_decoder_impl(const Code& code, const DecoderOptions& options)
        : fec_decoder("nr_ldpc_fec_decoder"), code_(code), lengths_(code), decoder_(code, options),
          bits_(code.k())
    {
    }

    double rate() override { return lengths_.rate(); }

    /// The wrappers take any difference from the output size over the rate for a tail.
    int get_input_size() override
    {
        asked_input_size_ = true;
        return static_cast<int>(lengths_.sent(bits_, 1, true));
    }

    int get_output_size() override { return static_cast<int>(bits_); }

    const char* get_input_conversion() override
    {
        is_async_ = announced_;
        return "none";
    }

    /// False would make the async wrapper skip its check of the MTU, and overrun its buffer.
    bool set_frame_size(unsigned bits) override
    {
        bits_ = lengths_.accepted(bits);
        announced_ = true;
        is_async_ = asked_input_size_ = false;
        return true;
    }

    /// The most that a frame of the last packet took.
    float get_iterations() override { return static_cast<float>(iterations_); }

    void generic_work(decltype(work_input(&generic_decoder::generic_work)) input,
                      void* output) override
    {
        const AtWork at_work;
        iterations_ = 0;
        if (bits_ == 0)
            return complaints_.add(*d_logger, "a packet is too short to hold a bit, or too long");
        auto* bits = static_cast<uint8_t*>(output);
        const auto is_overdue = [this] { return patience_.is_spent(); };
        try {
            if (!is_overdue() &&
                unless_stopped([&] { decode(static_cast<const float*>(input), bits); }, is_overdue))
                return;
            complaints_.add(*d_logger, "a frame is not decoded, since the flowgraph is stopping");
        } catch (const std::invalid_argument& error) {
            complaints_.add(*d_logger, joined("a frame is not decoded: ", error.what()));
        }
        std::fill_n(bits, bits_, 0);
        // The async wrapper would go on through its whole queue.
        if (is_async_)
            boost::this_thread::interruption_point();
    }

private:
    /// A packed encoder fills its last byte, and nothing tells a decoder that it did.
    std::vector<int64_t> possible_lengths() const
    {
        const int64_t whole_bytes = bits_ / 8 * 8;
        const int64_t sent = lengths_.sent(whole_bytes, 8, true);
        if (!announced_ || whole_bytes == 0 || whole_bytes == bits_ ||
            (lengths_.announced(sent, false) != bits_ && lengths_.announced(sent, true) != bits_))
            return {bits_};
        if (decoder_.format().is_whole_frames(bits_))
            return {bits_, whole_bytes};
        return {whole_bytes, bits_};
    }

    void decode(const float* llr, uint8_t* bits)
    {
        const int64_t count =
            announced_ ? lengths_.certain(bits_, !is_async_ || async_decoder_rounds()) : code_.n();
        const DecodedPacket& packet = decoder_.decode(llr, count, possible_lengths());
        std::fill(std::copy(packet.bits.begin(), packet.bits.end(), bits), bits + bits_, 0);
        note_iterations(packet);
        const bool ok = packet.ok();
        const auto length = static_cast<int64_t>(packet.bits.size());
        if (ok && length % 8 != 0)
            warn_of_packing();
        // This decodes only if it returns true, so `packet` is still the same below.
        if (!ok && decode_header(llr, count, bits))
            return;
        if (decoder_.format().is_whole_frames(length))
            hints_.observe(decoder_.frame_decoder().options(), llr, count, bits,
                           packet.frames.data(), length / code_.k(), *d_logger);
    }

    /// For a frame that fec_encoder sent with its preamble kept.
    bool decode_header(const float* llr, int64_t count, uint8_t* bits)
    {
        namespace preamble = stock_preamble;
        if (bits_ != code_.k() || !preamble::suits(code_) ||
            !preamble::is_heard_in(llr, decoder_.frame_decoder().options().positive_bit))
            return false;
        const DecodedPacket& rest = decoder_.decode(
            llr + preamble::coded_bits, count - preamble::coded_bits, {bits_ - preamble::bits});
        for (int i = 0; i < preamble::bits; ++i)
            bits[i] = preamble::bit(i);
        std::copy(rest.bits.begin(), rest.bits.end(), bits + preamble::bits);
        note_iterations(rest);
        return true;
    }

    void note_iterations(const DecodedPacket& packet)
    {
        iterations_ = 0;
        for (const FrameStatus& status : packet.frames)
            iterations_ = std::max(iterations_, status.iterations);
    }

    /// Before 3.10.6, only an unpacked async wrapper asks for the input size. Later ones all do.
    void warn_of_packing()
    {
        static const bool can_tell = !gnuradio_is_at_least(6);
        if (is_async_ && !(can_tell && asked_input_size_) && !std::exchange(warned_, true))
            d_logger->warn("a packet of {:d} bits does not fill whole bytes. If the async decoder "
                           "is packed, it cuts off the last {:d}: use unpacked PDUs",
                           bits_, bits_ % 8);
    }

    const Code code_;
    const WrapperLengths lengths_;
    PacketDecoder decoder_;
    /// Of the packet that was last announced. Until one is, it is a single frame.
    int64_t bits_;
    bool announced_ = false, is_async_ = false, asked_input_size_ = false, warned_ = false;
    int iterations_ = 0;
    InputHints hints_{code_};
    Patience patience_;
    Complaints complaints_;
};

} // namespace

std::shared_ptr<fec_decoder> fec_decoder::make(const Code& code, const DecoderOptions& options)
{
    return std::make_shared<fec_decoder_impl>(code, options);
}

} // namespace gr::nr_ldpc
