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

constexpr int rate_denominator = 240;
// Below this rate a payload would be more robust than its header.
constexpr double lowest_rate = 0.25;
constexpr double highest_rate = 0.925;
constexpr int no_process = 31;

// Version, modulation, rv, process, ndi, rate and length.
constexpr std::array field_widths = {4, 3, 2, 5, 2, 8, 16};
constexpr int header_bits = 40;
using Fields = std::array<int, field_widths.size()>;

int require_length(size_t length)
{
    if (length > Header::max_length)
        refuse("a payload of ", length, " bytes is not allowed: a burst carries up to ",
               Header::max_length);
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
               std::optional<int> process, int ndi)
    : length_(require_length(length)),
      modulation_(require_choice("modulation", modulation, modulations)),
      rate_steps_(
          std::lround(require_range("rate", rate, lowest_rate, highest_rate) * rate_denominator)),
      rv_(require_range("rv", rv, 0, 3)), process_(process), ndi_(ndi & 3)
{
    if (process)
        require_range("process", *process, 0, processes - 1);
}

const TransportBlock& Header::carrier()
{
    constexpr int symbols =
        (head_symbols - preamble_symbols) / header_pilot_period * (header_pilot_period - 1);
    static const TransportBlock block(header_bits, lowest_rate, 2 * symbols, 2);
    return block;
}

std::vector<uint8_t> Header::bits() const
{
    const int modulation_index = bits_per_symbol(modulation_) / 2 - 1;
    const Fields fields = {format_version, modulation_index, rv_,    process_.value_or(no_process),
                           ndi_,           rate_steps_,      length_};
    std::vector<uint8_t> all;
    for (size_t field = 0; field < fields.size(); ++field)
        for (int bit = field_widths[field] - 1; bit >= 0; --bit)
            all.push_back(fields[field] >> bit & 1);
    return all;
}

Header Header::from_bits(const std::vector<uint8_t>& bits)
{
    Fields fields{};
    auto next = bits.begin();
    for (size_t field = 0; field < fields.size(); ++field)
        for (int bit = 0; bit < field_widths[field]; ++bit)
            fields[field] = fields[field] << 1 | *next++;
    const auto [version, modulation, rv, process, ndi, rate_steps, length] = fields;
    if (version != format_version)
        refuse("the burst has format version ", version, ", and this receiver reads version ",
               format_version);
    require_range<int>("modulation", modulation, 0, modulations.size() - 1);
    return {static_cast<size_t>(length),
            modulations[modulation],
            static_cast<double>(rate_steps) / rate_denominator,
            rv,
            process == no_process ? std::nullopt : std::optional(process),
            ndi};
}

double Header::rate() const { return static_cast<double>(rate_steps_) / rate_denominator; }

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
