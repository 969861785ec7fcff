#include <gnuradio/nr_ldpc/harq_decoder.h>

#include "base/require.h"
#include "transport/code_block_decoder.h"
#include "transport/undo.h"

#include <mutex>

namespace gr::nr_ldpc
{
namespace
{

std::string buffer_description(const Code& code)
{
    if (code.matrix())
        refuse("HARQ is not allowed with this code: redundancy versions come from the circular "
               "buffer of 5G. To combine copies of a frame, add their LLRs");
    return joined("k=", code.k(), ", base graph ", code.base_graph(), ", Z=", code.lifting_size(),
                  " and a buffer of ", code.buffer_length(), " bits");
}

} // namespace

struct HarqDecoder::Impl {
    Impl(const Code& code, const DecoderOptions& wanted)
        : description(buffer_description(code)), settings(validated(wanted, code))
    {
        decoder.decoder_for(code, settings, coverage_of(code));
    }

    void clear()
    {
        soft.clear();
        transmissions = 0;
    }

    const std::string description;
    Settings settings;
    std::mutex mutex;
    CodeBlockDecoder decoder;
    SoftBuffer soft;
    int transmissions = 0;
};

HarqDecoder::HarqDecoder(const Code& code, const DecoderOptions& options)
    : impl_(std::make_unique<Impl>(code, options))
{
}

HarqDecoder::~HarqDecoder() = default;

FrameStatus HarqDecoder::decode(const Code& sent, const float* llr, uint8_t* bits)
{
    if (buffer_description(sent) != impl_->description)
        refuse("a code with ", buffer_description(sent), " is not allowed: a retransmission keeps ",
               impl_->description);
    const std::lock_guard lock(impl_->mutex);
    FrameStatus status;
    undone_on_exception(impl_->soft, [&] {
        const Received<float> sums =
            impl_->decoder.combine(sent, impl_->settings, Received<float>{llr}, impl_->soft);
        impl_->decoder.decoder_for(sent, impl_->settings, impl_->soft.coverage())
            .decode(FrameList<float>{1, nullptr, &sums}, {bits, &status});
    });
    ++impl_->transmissions;
    if (status.ok)
        impl_->clear();
    return status;
}

void HarqDecoder::reset()
{
    const std::lock_guard lock(impl_->mutex);
    impl_->clear();
}

int HarqDecoder::transmissions() const
{
    const std::lock_guard lock(impl_->mutex);
    return impl_->transmissions;
}

} // namespace gr::nr_ldpc
