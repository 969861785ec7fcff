#include "burst/receive/listener.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::nr_ldpc::burst
{
namespace
{

constexpr size_t max_channels = 8;
// In cycles a symbol: the search of a channel that the survey opens, and how far that may be off.
constexpr double found_range = 0.3, survey_error = 0.08;
// Times are in samples at two a symbol. A channel waits this long for its hump to come back.
constexpr int64_t patience = 2 * 1024;
// In a crowded band, a channel has this long to find a preamble: more than a usual burst.
constexpr int64_t probation = 2 * 12000;
// A failure waits this long, in case another channel does better on the same burst.
constexpr int64_t failure_delay = 2 * 512;
// Two channels agree on the start of a burst to within its echoes, in symbols.
constexpr double same_start = 16;

bool is_near(double frequency, double other) { return std::abs(frequency - other) < found_range; }

} // namespace

Listener::Channel::Channel(Listener& owner, const ReceiverSettings& settings, double centre,
                           int64_t first_sample)
    : frequency(centre), range(settings.max_carrier_offset),

      // Without a band, `start` includes the delay of the filter.
      origin(settings.band ? owner.time_of(first_sample) - owner.filters_.delay : 0),
      tuner(owner.filters_, centre),
      deframer(settings,
               [this, &owner](Reception reception) {
                   reception.start += origin / 2.0;
                   reception.carrier_offset += frequency;
                   if (owner.survey_)
                       owner.unsifted_.emplace_back(std::move(reception), owner.now());
                   else
                       owner.deliver_(reception);
               }),
      wanted_at(owner.now())
{
}

void Listener::Channel::push(const Sample* samples, size_t count)
{
    tuner.push(samples, count, deframer.input());
    deframer.advance();
}

Listener::Listener(const ReceiverSettings& settings, std::function<void(const Reception&)> deliver)
    : settings_(settings), deliver_(std::move(deliver)), filters_(settings.samples_per_symbol)
{
    if (settings.band)
        survey_.emplace(settings.samples_per_symbol);
    channels_.emplace_back(*this, settings_, settings.band.value_or(Band()).centre, 0);
}

int64_t Listener::time_of(int64_t sample) const
{
    return std::llround(2 * sample / settings_.samples_per_symbol);
}

void Listener::remember(const Sample* samples, size_t count)
{
    const double needed = received_ - BandSurvey::latency * settings_.samples_per_symbol;
    while (!history_.empty() && history_begin_ + history_.front().size() <= needed) {
        history_begin_ += history_.front().size();
        history_.pop_front();
    }
    history_.emplace_back(samples, samples + count);
}

void Listener::push(const Sample* samples, size_t count)
{
    if (survey_)
        remember(samples, count);
    received_ += count;
    for (Channel& channel : channels_)
        channel.push(samples, count);
    if (survey_)
        for (const auto& humps : survey_->push(samples, count, heard_until_ > now()))
            attend_to(humps);
    heard_until_ = 0;
    for (const Channel& channel : channels_)
        heard_until_ = std::max(heard_until_, channel.heard_until());
    sift(false);
    close_idle_channels();
}

void Listener::finish()
{
    const std::vector<Sample> silence(filters_.reach + 1);
    for (Channel& channel : channels_) {
        channel.tuner.push(silence.data(), silence.size(), channel.deframer.input());
        channel.deframer.finish();
    }
    sift(true);
}

void Listener::attend_to(const std::vector<Hump>& humps)
{
    while (!resting_.empty() && resting_.front().second < now())
        resting_.pop_front();
    for (const Hump& hump : humps) {
        const double frequency = hump.frequency;
        if (std::abs(frequency - settings_.band->centre) > settings_.band->reach)
            continue;
        const auto covering = std::find_if(channels_.begin(), channels_.end(), [&](auto& channel) {
            return std::abs(frequency - channel.frequency) < channel.range - survey_error;
        });
        if (covering != channels_.end()) {
            covering->wanted_at = now();
            continue;
        }
        // What has just come on the air may be a burst's preamble, which will not wait its turn.
        const bool is_new = std::none_of(last_humps_.begin(), last_humps_.end(), [&](auto& last) {
            return is_near(frequency, last.frequency);
        });
        const bool is_resting = std::any_of(resting_.begin(), resting_.end(), [&](auto& rest) {
            return is_near(frequency, rest.first);
        });
        if ((is_resting && !is_new) || !make_room(is_new))
            continue;
        ReceiverSettings settings = settings_;
        settings.max_carrier_offset = std::max(settings.max_carrier_offset, found_range);
        Channel& channel = channels_.emplace_back(*this, settings, frequency, history_begin_);
        for (const std::vector<Sample>& samples : history_)
            channel.push(samples.data(), samples.size());
    }
    last_humps_ = humps;
}

bool Listener::make_room(bool is_urgent)
{
    if (channels_.size() < max_channels)
        return true;
    // Even in haste, a channel gets the time to read a header.
    const int64_t least_age = is_urgent ? 2 * BandSurvey::latency + patience : probation;
    const auto oldest = std::find_if(++channels_.begin(), channels_.end(), [&](auto& channel) {
        return now() - channel.origin > least_age &&
               (!channel.has_heard() || now() - channel.heard_until() > probation);
    });
    if (oldest == channels_.end())
        return false;
    resting_.emplace_back(oldest->frequency, now() + probation);
    channels_.erase(oldest);
    return true;
}

void Listener::close_idle_channels()
{
    for (auto channel = ++channels_.begin(); channel != channels_.end();) {
        // The one that heard the last burst stays, for a next one too weak for the survey.
        const bool is_latest = channel->has_heard() && channel->heard_until() == heard_until_;
        const bool is_idle =
            now() - std::max(channel->wanted_at, channel->heard_until()) > patience;
        channel = is_idle && !is_latest ? channels_.erase(channel) : std::next(channel);
    }
}

bool Listener::is_repetition(const Reception& reception) const
{
    const auto is_simultaneous = [&reception](double start) {
        return std::abs(start - reception.start) < same_start;
    };
    for (const Channel& channel : channels_)
        if (const auto start = channel.deframer.pending_start();
            !reception.header && start && is_simultaneous(channel.origin / 2.0 + *start))
            return true;
    return std::any_of(delivered_.begin(), delivered_.end(), [&](const Reception& earlier) {
        return is_simultaneous(earlier.start) &&
               (!reception.result.ok ||
                (earlier.result.ok && earlier.result.bits == reception.result.bits));
    });
}

void Listener::sift(bool is_last)
{
    auto waiting = std::exchange(unsifted_, {});
    std::stable_sort(waiting.begin(), waiting.end(), [](const auto& left, const auto& right) {
        return left.first.start < right.first.start;
    });
    for (auto& [reception, time] : waiting) {
        // A radio's mirror image of a strong burst decodes too, at the wrong frequency.
        const bool has_better =
            std::any_of(waiting.begin(), waiting.end(), [&, &own = reception](auto& other) {
                const Reception& rival = other.first;
                return std::abs(rival.start - own.start) < same_start && rival.result.ok &&
                       (!own.result.ok ||
                        (rival.snr_db > own.snr_db && rival.result.bits == own.result.bits));
            });
        if (has_better || is_repetition(reception))
            continue;
        if (!reception.result.ok && !is_last && channels_.size() > 1 &&
            now() < time + failure_delay) {
            unsifted_.emplace_back(reception, time);
            continue;
        }
        deliver_(reception);
        reception.soft = {};
        delivered_.push_back(reception);
        if (delivered_.size() > 2 * max_channels)
            delivered_.pop_front();
    }
}

} // namespace gr::nr_ldpc::burst
