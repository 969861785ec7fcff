#pragma once

#include "framing/marker_search.h"
#include "framing/marking.h"
#include "framing/slip_test.h"

#include <gnuradio/nr_ldpc/decoder.h>

#include <deque>
#include <optional>

namespace gr::nr_ldpc
{

/// Finds the frames in a stream of soft symbols.
///
/// Frames between two markers that agree are passed on as they are. Anything else is rare, and
/// then it decodes to find out which start is the right one.
class NR_LDPC_CORE_API FrameSync
{
public:
    struct Frame {
        /// The place of its first LLR in the stream.
        int64_t start;
        std::vector<float> llr;
    };

    FrameSync(const Code& code, Marking marking);

    void append(const float* symbols, size_t count);
    /// Finds all that the symbols so far allow. An interruption loses nothing.
    void advance(bool has_ended);

    std::deque<Frame>& frames() { return frames_; }
    const SyncCounts& counts() const { return counts_; }
    /// No frame that is still to be found has its marker before this place.
    int64_t undecided_from() const { return last_ ? last_->place : from_; }

private:
    struct Marker {
        int64_t place;
        /// -1 if the stream is inverted.
        float polarity;
    };
    /// A frame that decoded, and the evidence that it did so in the wrong place.
    struct Reading {
        Marker marker;
        std::vector<uint8_t> message;
        double slip, foreign_start, foreign_end;
    };

    bool step();
    bool has_arrived(int64_t place) const { return has_ended_ || place <= search_.end(); }
    Marker moved(Marker marker, int frames) const;
    bool is_present(Marker marker) const;
    std::optional<Marker> find_marker();
    std::vector<float> llrs_behind(Marker marker) const;
    std::optional<Reading> read(Marker marker);
    std::vector<int8_t> agreement_with(Marker marker) const;
    bool has_better_neighbour(Marker marker);
    std::optional<Marker> true_start(Marker leading, std::optional<Marker> trailing);
    void pass_on(Marker marker, bool is_erased = false);
    void settle(std::optional<Marker> next);

    const Marking marking_;
    const int length_, period_;
    /// What a marker's fit is where the code just decodes, and so many make a sure lock there.
    float usual_fit_;
    int markers_for_lock_;
    Decoder decoder_;
    SlipTest slip_test_;
    MarkerSearch search_;

    /// The latest marker of the lock. Its frame has not been passed on yet.
    std::optional<Marker> last_;
    /// How many have been missed since, and where the search for another goes on.
    int misses_ = 0;
    int64_t from_ = 0, covered_ = 0;
    bool has_ended_ = false;
    std::deque<Frame> frames_;
    SyncCounts counts_;
};

} // namespace gr::nr_ldpc
