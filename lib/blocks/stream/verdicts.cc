#include "blocks/stream/verdicts.h"

#include "base/require.h"
#include "transport/packing.h"

#include <algorithm>

namespace gr::nr_ldpc
{

Verdicts::Verdicts(gr::block& block, const std::string& tags)
    : block_(block), ok_tags_{tag_of(ok_key_, pmt::PMT_F), tag_of(ok_key_, pmt::PMT_T)}
{
    const std::string choice = require_choice("tags", tags, {"all", "failures", "none"});
    is_silent_ = choice == "none";
    spares_good_ = choice == "failures";
    for (size_t count = 0; count < iteration_tags_.size(); ++count)
        iteration_tags_[count] = tag_of(iterations_key_, pmt::from_long(static_cast<long>(count)));
    block.message_port_register_out(ok_key_);
    block.message_port_register_out(fail_key_);
}

tag_t Verdicts::tag_of(const pmt::pmt_t& key, const pmt::pmt_t& value)
{
    tag_t tag;
    tag.key = key;
    tag.value = value;
    return tag;
}

std::optional<tag_t> Verdicts::announcement() const
{
    return spares_good_ ? std::optional(tag_of(untagged_key_, pmt::PMT_T)) : std::nullopt;
}

bool Verdicts::is_verdict(const tag_t& tag, bool has_packets) const
{
    const auto is = [&](const pmt::pmt_t& key) { return pmt::eq(tag.key, key); };
    return is(ok_key_) || is(iterations_key_) || is(attempts_key_) || is(untagged_key_) ||
           (has_packets && is(packet_ok_key_));
}

bool Verdicts::has_listeners() const
{
    return !pmt::is_null(block_.message_subscribers(ok_key_)) ||
           !pmt::is_null(block_.message_subscribers(fail_key_));
}

void Verdicts::publish(const uint8_t* bits, size_t count, const FrameStatus* status, size_t frames)
{
    FrameStatus worst{true};
    for (const FrameStatus* frame = status; frame != status + frames; ++frame) {
        worst.ok &= frame->ok;
        worst.iterations = std::max(worst.iterations, frame->iterations);
        worst.attempts = std::max(worst.attempts, frame->attempts);
    }
    pmt::pmt_t metadata = pmt::make_dict();
    metadata = pmt::dict_add(metadata, iterations_key_, pmt::from_long(worst.iterations));
    metadata = pmt::dict_add(metadata, attempts_key_, pmt::from_long(worst.attempts));
    if (!worst.ok)
        metadata = pmt::dict_add(metadata, pmt::intern("reason"), pmt::intern("did not decode"));
    const std::vector<uint8_t> bytes = packed_bytes(bits, count);
    block_.message_port_pub(worst.ok ? ok_key_ : fail_key_,
                            pmt::cons(metadata, pmt::init_u8vector(bytes.size(), bytes)));
}

} // namespace gr::nr_ldpc
