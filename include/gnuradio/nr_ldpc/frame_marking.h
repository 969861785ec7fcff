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

/// What a frame_sync_ff has met so far.
struct SyncCounts {
    uint64_t frames = 0,   ///< The frames that have left.
        erased_frames = 0; ///< Those that left as erasures.
    /// The markers that were not found in their place while the lock held.
    uint64_t missed_markers = 0;
    /// The markers that came in another place, or with the other polarity.
    uint64_t slips = 0;
    /// The input items that belonged to no frame.
    uint64_t dropped_items = 0;
    bool is_locked = false,  ///< Whether the block is locked to the markers.
        is_inverted = false; ///< Whether the input's polarity is inverted.
};

} // namespace gr::nr_ldpc
