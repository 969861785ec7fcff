#include "burst/receive/receiver.h"

#include "base/require.h"
#include "burst/dsp/numerics.h"

namespace gr::nr_ldpc::burst
{
namespace
{

// What one pass through the stages takes, so that it stays in the cache.
constexpr int slice_symbols = 2048;
static_assert(Receiver::report_symbols % slice_symbols == 0);

const ReceiverSettings& checked(const ReceiverSettings& settings)
{
    if (settings.band)
        require_range("samples_per_symbol", settings.samples_per_symbol, 1.4, 1e4);
    else
        require_range<int>("samples_per_symbol", settings.samples_per_symbol, 2, 256);
    return settings;
}

} // namespace

Receiver::Receiver(const ReceiverSettings& settings, std::function<void(const Reception&)> deliver,
                   std::function<void(const Status&)> report)
    : settings_(checked(settings)),
      slice_(std::llround(slice_symbols * settings.samples_per_symbol)),
      report_samples_(report_symbols / slice_symbols * slice_), deliver_(std::move(deliver)),
      report_(std::move(report)),
      listener_(settings, [this](const Reception& burst) { note(burst); }),
      watch_(settings.samples_per_symbol)
{
}

void Receiver::push(const Sample* samples, size_t count)
{
    while (count) {
        const size_t taken = std::min<size_t>(count, slice_ - received_ % slice_);
        sanitised_.resize(taken);
        sanitise(samples, taken, sanitised_.data(), levels_);
        listener_.push(sanitised_.data(), taken);
        watch_.push(sanitised_.data(), taken, listener_.heard_until() > listener_.now());
        samples += taken;
        count -= taken;
        received_ += taken;
        is_open_ = true;
        if (received_ % report_samples_ == 0)
            report();
    }
}

void Receiver::finish()
{
    if (!is_open_)
        return;
    is_open_ = false;
    listener_.finish();
    watch_.finish();
    report();
}

void Receiver::note(const Reception& reception)
{
    ++status_.bursts;
    if (reception.result.ok) {
        ++passed_;
    } else {
        ++(reception.header ? status_.payloads_failed : status_.headers_failed);
        losses_.add(reception);
    }
    status_.carrier_offset = reception.carrier_offset;
    status_.snr_db = reception.snr_db;
    if (reception.header)
        status_.inverted = reception.inverted;
    deliver_(reception);
}

std::string Receiver::hint() const
{
    const bool losing = losses_.total() > passed_;
    if (passed_ && !losing)
        return status_.inverted ? "the spectrum is inverted, as when I and Q are swapped; the "
                                  "receiver undoes that"
                                : "";
    if (status_.invalid > 0.01)
        return "many samples are NaN or huge: check the sample type, and the blocks upstream";
    const auto signal = watch_.strongest();
    // The watch lags, so a burst that ended a little before the last report may still be in it.
    const bool is_ours =
        losses_.has_preambles() ||
        listener_.heard_until() > std::max(reported_ - 8 * slice_symbols, int64_t{0});
    if (auto misfit = signal ? misfit_of(*signal, settings_, is_ours) : ""; !misfit.empty())
        return misfit;
    // Samples that are mostly beyond 1 have another scale.
    if (status_.clipping > 0.02 && status_.level_db < 3.1)
        return "the samples are clipped: lower the receiver's gain";
    if (losing)
        return losses_.hint(signal);
    if (signal && !is_ours)
        return without_preamble(*signal);
    if (levels_.samples && levels_.energy == 0 && status_.bursts == 0)
        return "every sample is zero: check the radio or the recording";
    // Quiet between two bursts says nothing new.
    return levels_.energy > 0 && status_.hint.rfind("every sample", 0) == 0 ? "" : status_.hint;
}

void Receiver::report()
{
    status_.time = received_ / settings_.samples_per_symbol;
    if (const double count = levels_.samples; count > 0) {
        status_.level_db = decibels(levels_.energy / count);
        status_.dc_db = decibels(std::norm(levels_.sum / count));
        status_.clipping = levels_.clipped / (2 * count);
        status_.invalid = levels_.invalid / (2 * count);
    }
    if (const auto floor = watch_.noise_floor())
        status_.noise_floor_db = decibels(*floor);
    else if (received_ < report_samples_)
        status_.noise_floor_db = status_.level_db;
    status_.hint = hint();
    report_(status_);
    reported_ = listener_.now();
    watch_.clear();
    levels_ = {};
    passed_ = 0;
    losses_ = {};
}

} // namespace gr::nr_ldpc::burst
