#pragma once

#include "burst/detect/band_survey.h"
#include "burst/dsp/tuner.h"
#include "burst/receive/deframer.h"

#include <list>

namespace gr::nr_ldpc::burst
{

/// Turns a radio's samples into receptions. Times are in samples at two a symbol.
///
/// It listens at the frequency that it was given. With a band, it also does wherever the survey
/// sees a hump.
/// A new channel first gets the recent samples, so the burst that revealed it is not lost. A signal
/// that slides is handed from one channel to the next.
class Listener
{
public:
    Listener(const ReceiverSettings& settings, std::function<void(const Reception&)> deliver);

    void set_options(const DecoderOptions& options)
    {
        settings_.options = options;
        for (Channel& channel : channels_)
            channel.deframer.set_options(settings_);
    }
    void push(const Sample* samples, size_t count);
    /// Ends the stream. A burst that is cut short is decoded from what there is.
    void finish();
    int64_t now() const { return time_of(received_); }
    /// When the last burst whose header was read ends, or will end.
    int64_t heard_until() const { return heard_until_; }

private:
    struct Channel {
        Channel(Listener& owner, const ReceiverSettings& settings, double centre,
                int64_t first_sample);

        void push(const Sample* samples, size_t count);
        bool has_heard() const { return deframer.heard_until() > 0; }
        int64_t heard_until() const { return has_heard() ? origin + deframer.heard_until() : 0; }

        const double frequency, range;
        const int64_t origin;
        Tuner tuner;
        Deframer deframer;
        /// When the survey last saw a hump here.
        int64_t wanted_at;
    };

    int64_t time_of(int64_t sample) const;
    void remember(const Sample* samples, size_t count);
    void attend_to(const std::vector<Hump>& humps);
    /// Whether there is room for another channel, or can be made.
    bool make_room(bool is_urgent);
    void close_idle_channels();
    /// Delivers each burst once, though two channels may have heard it.
    void sift(bool is_last);
    bool is_repetition(const Reception& reception) const;

    ReceiverSettings settings_;
    std::function<void(const Reception&)> deliver_;
    const Tuner::Filters filters_;
    std::optional<BandSurvey> survey_;
    std::deque<std::vector<Sample>> history_;
    int64_t history_begin_ = 0, received_ = 0, heard_until_ = 0;
    /// The first is at the frequency that was given, and stays.
    std::list<Channel> channels_;
    std::vector<Hump> last_humps_;
    /// Channels that had to make room: their frequency, and when they may open again.
    std::deque<std::pair<double, int64_t>> resting_;
    /// Each with the time at which it came.
    std::vector<std::pair<Reception, int64_t>> unsifted_;
    std::deque<Reception> delivered_;
};

} // namespace gr::nr_ldpc::burst
