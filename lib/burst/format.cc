#include "burst/format.h"

#include "base/require.h"
#include "transport/scrambling.h"
#include "transport/segmentation.h"

#include <gnuradio/nr_ldpc/modem.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::nr_ldpc::burst
{
namespace
{

const std::vector<std::string> modulations = {"QPSK", "16QAM", "64QAM", "256QAM"};

constexpr double highest_rate = 0.925, header_rate = 0.25;
constexpr int header_bits = 40;

// Version, modulation, rv, process, ndi, rate, length and sender.
using Fields = std::array<int, 8>;
enum Field { process_field = 3, length_field = 6, sender_field };

struct Layout {
    int version;
    Fields widths;
    int rate_denominator;
    double lowest_rate;

    /// In the field of the process, this stands for none.
    int most(Field field) const { return (1 << widths[field]) - 1; }
};

// Below 0.25 a payload is about as robust as its header, which only acknowledgements need to be.
constexpr Layout anonymous = {1, {4, 3, 2, 5, 2, 8, 16, 0}, 240, 0.25};
constexpr Layout with_sender = {2, {4, 2, 2, 4, 2, 7, 12, 7}, 120, 0.1};

const Layout& layout_for(std::optional<int> sender) { return sender ? with_sender : anonymous; }

int require_length(size_t length, std::optional<int> sender)
{
    if (const size_t most = layout_for(sender).most(length_field); length > most)
        refuse("a payload of ", length, " bytes is not allowed: a burst",
               sender ? " with a sender" : "", " carries up to ", most);
    return static_cast<int>(length);
}

} // namespace

float reference_symbol(int index)
{
    // A prime, so that the pilots run through the whole sequence.
    constexpr int period = 1021;
    static const std::vector<uint8_t> sequence = gold_sequence(0x53594E43, period);
    return static_cast<float>(1 - 2 * sequence[index % period]);
}

Header::Header(size_t length, const std::string& modulation, double rate, int rv,
               std::optional<int> process, int ndi, std::optional<int> sender)
    : length_(require_length(length, sender)),
      modulation_(require_choice("modulation", modulation, modulations)),
      rv_(require_range("rv", rv, 0, 3)), process_(process), ndi_(ndi & 3), sender_(sender)
{
    const Layout& layout = layout_for(sender);
    rate_steps_ = static_cast<int>(std::lround(
        require_range("rate", rate, layout.lowest_rate, highest_rate) * layout.rate_denominator));
    if (process)
        require_range("process", *process, 0, std::min(processes, layout.most(process_field)) - 1);
    if (sender)
        require_range("sender", *sender, 0, layout.most(sender_field));
}

const TransportBlock& Header::carrier()
{
    constexpr int symbols =
        (head_symbols - preamble_symbols) / header_pilot_period * (header_pilot_period - 1);
    static const TransportBlock block(header_bits, header_rate, 2 * symbols, 2);
    return block;
}

std::vector<uint8_t> Header::bits() const
{
    const int modulation_index = bits_per_symbol(modulation_) / 2 - 1;
    const Layout& layout = layout_for(sender_);
    const Fields fields = {
        layout.version, modulation_index, rv_,     process_.value_or(layout.most(process_field)),
        ndi_,           rate_steps_,      length_, sender_.value_or(0)};
    std::vector<uint8_t> all;
    for (size_t field = 0; field < fields.size(); ++field)
        for (int bit = layout.widths[field] - 1; bit >= 0; --bit)
            all.push_back(fields[field] >> bit & 1);
    return all;
}

Header Header::from_bits(const std::vector<uint8_t>& bits)
{
    Fields fields{};
    const Layout* layout = &anonymous;
    auto next = bits.begin();
    for (size_t field = 0; field < fields.size(); ++field) {
        for (int bit = 0; bit < layout->widths[field]; ++bit)
            fields[field] = fields[field] << 1 | *next++;
        layout = fields[0] == with_sender.version ? &with_sender : &anonymous;
    }
    const auto [version, modulation, rv, process, ndi, rate_steps, length, sender] = fields;
    if (version != layout->version)
        refuse("the burst has format version ", version,
               ", and this receiver reads versions 1 and 2");
    require_range<int>("modulation", modulation, 0, modulations.size() - 1);
    return {static_cast<size_t>(length),
            modulations[modulation],
            static_cast<double>(rate_steps) / layout->rate_denominator,
            rv,
            process == layout->most(process_field) ? std::nullopt : std::optional(process),
            ndi,
            layout == &with_sender ? std::optional(sender) : std::nullopt};
}

double Header::rate() const
{
    return static_cast<double>(rate_steps_) / layout_for(sender_).rate_denominator;
}

TransportBlock Header::payload() const
{
    const int a = segmentable_size(8 * std::max(length_, 1), rate(), 8);
    return {a, rate(), {}, bits_per_symbol(modulation_)};
}

int Header::symbols() const
{
    const TransportBlock block = payload();
    const int data = block.g() / block.qm();
    return head_symbols + data + (data - 1) / (payload_pilot_period - 1);
}

} // namespace gr::nr_ldpc::burst
