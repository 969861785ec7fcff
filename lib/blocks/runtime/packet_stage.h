// The work of a block whose stream is cut into packets by length tags. Unlike tagged_stream_block,
// it collects each packet in memory of its own, so no buffer or limit is too small for one.
#pragma once

#include <gnuradio/nr_ldpc/api.h>

#include "blocks/runtime/complaints.h"
#include "blocks/runtime/stream_block.h"

#include <atomic>
#include <functional>

namespace gr::nr_ldpc
{

constexpr int64_t max_packet_items = 1 << 24;

/// 0 unless the value is a whole number from 1 to max_packet_items.
NR_LDPC_API int64_t packet_length(const pmt::pmt_t& value);

struct Packet {
    std::vector<uint8_t> bytes;
    /// Offsets count from the packet's start. The length tag is not among them.
    std::vector<tag_t> tags;

    template <typename Item>
    Item* resize(size_t items)
    {
        bytes.assign(items * sizeof(Item), 0);
        return reinterpret_cast<Item*>(bytes.data());
    }
};

class NR_LDPC_API PacketStage
{
public:
    /// Fills the output from a packet, which may hold fewer items than were announced. It may take
    /// tags away from the input; the rest keep their relative place. If it throws
    /// std::invalid_argument, the packet is dropped.
    using Convert = std::function<void(Packet& input, int64_t announced, Packet& output)>;

    PacketStage(gr::block& block, BlockInput& input, gr::logger& log, const std::string& key,
                Convert convert);

    int items_required() const;
    /// All of general_work().
    int work(int room, int waiting, const void* input, void* output);
    /// Drops the packets that were under way when the flowgraph stopped.
    void reset();

    uint64_t dropped_items() const { return dropped_items_; }

private:
    using TagIterator = std::vector<tag_t>::const_iterator;

    int64_t gathered() const { return static_cast<int64_t>(incoming_.bytes.size() / input_size_); }
    int take(const uint8_t* items, int first, int end, TagIterator& tag, TagIterator last_tag);
    bool convert_packet();
    int give(uint8_t* output, int first, int room);

    gr::block& block_;
    BlockInput& input_;
    gr::logger& log_;
    const pmt::pmt_t key_;
    const Convert convert_;
    const size_t input_size_, output_size_;

    Packet incoming_, outgoing_;
    /// 0 between packets.
    int64_t announced_ = 0;
    bool complete_ = false, dropping_ = false;
    size_t bytes_given_ = 0;
    std::atomic<uint64_t> dropped_items_{0};
    Complaints complaints_;
};

} // namespace gr::nr_ldpc
