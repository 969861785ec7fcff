#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/decoder.h>

#include <array>
#include <optional>

namespace gr::nr_ldpc
{

/// How a decoder block reports on its frames: by tags on its stream, and by PDUs.
class Verdicts
{
public:
    /// `tags` is as for decoder_fb. This registers the block's ports `ok` and `fail`.
    Verdicts(gr::block& block, const std::string& tags);

    /// Calls add(tag) for each tag of a frame. The offset and the source are left to fill in.
    template <typename Add>
    void for_each_tag(const FrameStatus& status, bool has_retries, Add add)
    {
        if (is_silent_ || (spares_good_ && status.ok))
            return;
        add(ok_tags_[status.ok]);
        tag_t count;
        if (static_cast<size_t>(status.iterations) < iteration_tags_.size())
            add(iteration_tags_[status.iterations]);
        else
            add(count = tag_of(iterations_key_, pmt::from_long(status.iterations)));
        // A tag costs as much as decoding a short frame, so this one is not on every frame.
        if (status.attempts > 1 || has_retries)
            add(count = tag_of(attempts_key_, pmt::from_long(status.attempts)));
    }

    /// The same for the first item of a packet.
    template <typename Add>
    void for_packet_tag(bool ok, Add add) const
    {
        if (!is_silent_ && !(spares_good_ && ok))
            add(tag_of(packet_ok_key_, pmt::from_bool(ok)));
    }

    /// For the first item of a stream, if only its failures have tags. It tells the blocks behind
    /// that a frame without a tag has passed.
    std::optional<tag_t> announcement() const;

    /// An earlier decoder's verdicts would be taken for ours.
    bool is_verdict(const tag_t& tag, bool has_packets) const;

    bool has_listeners() const;
    /// Publishes a frame, or the frames of a packet, with one bit in each byte of `bits`.
    void publish(const uint8_t* bits, size_t count, const FrameStatus* status, size_t frames);

private:
    static tag_t tag_of(const pmt::pmt_t& key, const pmt::pmt_t& value);

    gr::block& block_;
    bool is_silent_, spares_good_;
    const pmt::pmt_t ok_key_ = pmt::intern("ok"), fail_key_ = pmt::intern("fail"),
                     iterations_key_ = pmt::intern("iterations"),
                     attempts_key_ = pmt::intern("attempts"),
                     packet_ok_key_ = pmt::intern("packet_ok"),
                     untagged_key_ = pmt::intern("ok_unless_tagged");
    /// Filling in a tag takes atomic counts, so the usual ones are ready.
    std::array<tag_t, 2> ok_tags_;
    std::array<tag_t, 101> iteration_tags_;
};

} // namespace gr::nr_ldpc
