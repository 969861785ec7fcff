#include "blocks/runtime/packet_stage.h"

#include "base/require.h"
#include "blocks/runtime/stopping.h"

#include <gnuradio/block_detail.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::nr_ldpc
{

int64_t packet_length(const pmt::pmt_t& value)
{
    double length = 0;
    if (pmt::is_uint64(value))
        length = static_cast<double>(pmt::to_uint64(value));
    else if (pmt::is_integer(value) || pmt::is_real(value))
        length = pmt::to_double(value);
    const bool allowed = length >= 1 && length <= max_packet_items && length == std::floor(length);
    return allowed ? static_cast<int64_t>(length) : 0;
}

PacketStage::PacketStage(gr::block& block, BlockInput& input, gr::logger& log,
                         const std::string& key, Convert convert)
    : block_(block), input_(input), log_(log), key_(pmt::intern(key)), convert_(std::move(convert)),
      input_size_(block.input_signature()->sizeof_stream_item(0)),
      output_size_(block.output_signature()->sizeof_stream_item(0))
{
    block.set_tag_propagation_policy(gr::block::TPP_DONT);
}

void PacketStage::reset()
{
    dropped_items_ += gathered();
    incoming_ = {};
    outgoing_ = {};
    announced_ = 0;
    bytes_given_ = 0;
    complete_ = dropping_ = false;
}

int PacketStage::items_required() const
{
    const bool has_output = complete_ || bytes_given_ < outgoing_.bytes.size();
    return has_output || (announced_ > 0 && input_.is_done()) ? 0 : 1;
}

int PacketStage::work(int room, int waiting, const void* input, void* output)
{
    // The tags of a long backlog would be fetched again in every call.
    const int window = std::min<int>(waiting, roomy_buffer);
    const std::vector<tag_t>& tags = input_.tags(window);
    auto tag = tags.begin();
    int used = 0, produced = 0;
    for (;;) {
        produced += give(static_cast<uint8_t*>(output), produced, room);
        if (bytes_given_ < outgoing_.bytes.size())
            break;
        if (complete_) {
            if (boost::this_thread::interruption_requested() || !convert_packet())
                break;
        } else if (used < window) {
            used = take(static_cast<const uint8_t*>(input), used, window, tag, tags.end());
        } else if (announced_ > 0 && input_.ends_after(used)) {
            complete_ = true;
        } else {
            break;
        }
    }
    block_.consume_each(used);
    return produced;
}

/// Takes or drops items from `first` up to the next length tag, and returns where it stopped.
int PacketStage::take(const uint8_t* items, int first, int end, TagIterator& tag,
                      TagIterator last_tag)
{
    auto next = tag;
    for (; next != last_tag && next->offset == static_cast<uint64_t>(first); ++next) {
        if (next->key != key_)
            continue;
        if (gathered() > 0) {
            complete_ = true;
            return first;
        }
        announced_ = packet_length(next->value);
        if ((dropping_ = announced_ == 0))
            complaints_.add(log_, joined("a packet of length ",
                                         pmt::write_string(next->value).substr(0, 40),
                                         " is dropped: a length is a whole number from 1 to ",
                                         max_packet_items));
    }
    next = std::find_if(next, last_tag, [&](const tag_t& found) { return found.key == key_; });
    if (next != last_tag)
        end = static_cast<int>(next->offset);
    if (announced_ > 0)
        end = static_cast<int>(std::min<int64_t>(end, first + announced_ - gathered()));

    for (; tag != last_tag && tag->offset < static_cast<uint64_t>(end); ++tag)
        if (announced_ > 0 && tag->key != key_) {
            incoming_.tags.push_back(*tag);
            incoming_.tags.back().offset += gathered() - first;
        }
    if (announced_ > 0) {
        incoming_.bytes.insert(incoming_.bytes.end(), items + first * input_size_,
                               items + end * input_size_);
        complete_ = gathered() == announced_;
    } else {
        dropped_items_ += end - first;
        if (!std::exchange(dropping_, true))
            complaints_.add(log_,
                            joined("dropping items up to the next tag '",
                                   pmt::symbol_to_string(key_), "': they belong to no packet"));
    }
    return end;
}

/// False if the flowgraph is stopping.
bool PacketStage::convert_packet()
{
    const int64_t items = gathered();
    outgoing_.bytes.clear();
    outgoing_.tags.clear();
    bytes_given_ = 0;
    try {
        if (!unless_stopped([&] { convert_(incoming_, announced_, outgoing_); }))
            return false;
        if (items < announced_)
            complaints_.add(
                log_, joined("a packet ended after ", items, " of its ", announced_, " items"));
    } catch (const std::invalid_argument& error) {
        outgoing_.bytes.clear();
        dropped_items_ += items;
        complaints_.add(log_, joined("a packet is dropped: ", error.what()));
    }
    const uint64_t length = outgoing_.bytes.size() / output_size_;
    for (tag_t& tag : incoming_.tags) {
        tag.offset = tag.offset * length / announced_;
        outgoing_.tags.push_back(tag);
    }
    tag_t& length_tag = outgoing_.tags.emplace_back();
    length_tag.key = key_;
    length_tag.value = pmt::from_long(static_cast<long>(length));
    length_tag.srcid = block_.alias_pmt();
    // From the last to the first, so that give() takes them off the end.
    std::stable_sort(outgoing_.tags.begin(), outgoing_.tags.end(), tag_t::offset_compare);
    std::reverse(outgoing_.tags.begin(), outgoing_.tags.end());

    incoming_.bytes.clear();
    incoming_.tags.clear();
    announced_ = 0;
    complete_ = false;
    return true;
}

/// Writes what fits behind the `first` items of this call, and returns how many that were. A block
/// without a stream has no `output`.
int PacketStage::give(uint8_t* output, int first, int room)
{
    if (!output)
        bytes_given_ = outgoing_.bytes.size();
    const size_t bytes =
        std::min(outgoing_.bytes.size() - bytes_given_, (room - first) * output_size_);
    if (bytes == 0)
        return 0;
    std::copy_n(&outgoing_.bytes[bytes_given_], bytes, output + first * output_size_);
    const uint64_t packet_start = block_.nitems_written(0) + first - bytes_given_ / output_size_;
    bytes_given_ += bytes;
    for (auto& tags = outgoing_.tags;
         !tags.empty() && tags.back().offset < bytes_given_ / output_size_; tags.pop_back()) {
        tags.back().offset += packet_start;
        block_.detail()->add_item_tag(0, tags.back());
    }
    return static_cast<int>(bytes / output_size_);
}

} // namespace gr::nr_ldpc
