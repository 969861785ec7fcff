#include "transport/harq_buffer.h"

namespace gr::nr_ldpc
{

void HarqState::begin_transmission(const TransportBlock& block)
{
    const std::array wanted = {block.a(), block.base_graph(), block.code().buffer_length()};
    if (wanted != size)
        clear();
    size = wanted;
    code_blocks.resize(block.code_blocks());
    ++transmissions;
}

void HarqState::clear()
{
    code_blocks.clear();
    transmissions = 0;
}

HarqBuffer::HarqBuffer() : impl_(std::make_unique<Impl>()) {}
HarqBuffer::~HarqBuffer() = default;

void HarqBuffer::reset()
{
    const std::lock_guard lock(impl_->mutex);
    impl_->clear();
}

int HarqBuffer::transmissions() const
{
    const std::lock_guard lock(impl_->mutex);
    return impl_->transmissions;
}

size_t HarqBuffer::memory() const
{
    const std::lock_guard lock(impl_->mutex);
    size_t bytes = 0;
    for (const auto& code_block : impl_->code_blocks)
        bytes += code_block.soft.memory() + code_block.bits.capacity();
    return bytes;
}

} // namespace gr::nr_ldpc
