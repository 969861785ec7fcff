#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace gr::nr_ldpc
{

/// A marker or a randomiser: its bits, their hexadecimal digits behind "0x", or a name.
///
/// A marker has 8 to 1024 bits. Its names are "ccsds-32" and "ccsds-64". "ccsds" is the one that
/// the standard has for the code: the first from a rate of 0.85 on, and otherwise the second.
///
/// A randomiser starts anew with each frame, and repeats. Its names are "none", "ccsds-255" and
/// "ccsds-131071" for telemetry, and "ccsds-tc" for telecommands. "ccsds" is the last of those for
/// a telecommand code, and otherwise the first.
using BitPattern = std::variant<std::string, std::vector<uint8_t>>;

struct SyncCounts {
    /// Those that have left, and how many of them as erasures.
    uint64_t frames = 0, erased_frames = 0;
    /// Markers that were not found in their place, while the lock held.
    uint64_t missed_markers = 0;
    /// Markers that came in another place, or with the other polarity.
    uint64_t slips = 0;
    /// Symbols that belonged to no frame.
    uint64_t dropped_items = 0;
    bool is_locked = false, is_inverted = false;
};

} // namespace gr::nr_ldpc
