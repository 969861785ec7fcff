#include "burst/receiver.h"

#include "burst/numerics.h"
#include "code/require.h"

#include <iomanip>

namespace gr::nr_ldpc::burst
{
namespace
{

// What one pass through the stages takes, so that it stays in the cache.
constexpr int slice_symbols = 2048;
static_assert(Receiver::report_symbols % slice_symbols == 0);

/// Two decimals also keep down the number of different hints, which GNU Radio never frees.
std::string rounded(double value) { return joined(std::fixed, std::setprecision(2), value); }

/// Empty if the signal has the right width and lies within the search.
std::string misfit_of(const Occupied& signal, double max_carrier_offset, bool is_ours)
{
    // An echo can make any width.
    if (std::abs(signal.width - 1) > 0.1 && !is_ours)
        return joined("a signal is there whose symbol rate is likely about ", rounded(signal.width),
                      " times the receiver's. Check the symbol rate and the sample rate");
    if (std::abs(signal.centre) > max_carrier_offset + (is_ours ? 0.3 : 0.01))
        return joined("a signal is there at a carrier offset of ", rounded(signal.centre),
                      " of the symbol rate, and the search ends at ", max_carrier_offset,
                      ". Tune towards it, or raise the symbol rate");
    return "";
}

} // namespace

Receiver::Receiver(const ReceiverSettings& settings, std::function<void(const Reception&)> deliver,
                   std::function<void(const Status&)> report)
    : samples_per_symbol_(require_range("samples_per_symbol", settings.samples_per_symbol, 2, 256)),
      max_carrier_offset_(settings.max_carrier_offset), deliver_(std::move(deliver)),
      report_(std::move(report)), decimator_(samples_per_symbol_),
      deframer_(settings, [this](const Reception& burst) { note(burst); }),
      watch_(samples_per_symbol_)
{
}

void Receiver::push(const Sample* samples, size_t count)
{
    const int64_t slice = slice_symbols * samples_per_symbol_;
    while (count) {
        const size_t taken = std::min<size_t>(count, slice - received_ % slice);
        sanitised_.resize(taken);
        sanitise(samples, taken, sanitised_.data(), levels_);
        decimator_.push(sanitised_.data(), taken, deframer_.input());
        deframer_.advance();
        watch_.push(sanitised_.data(), taken, deframer_.heard_until() > deframer_.input().end());
        samples += taken;
        count -= taken;
        received_ += taken;
        is_open_ = true;
        if (received_ % (int64_t{report_symbols} * samples_per_symbol_) == 0)
            report();
    }
}

void Receiver::finish()
{
    if (!is_open_)
        return;
    is_open_ = false;
    sanitised_.assign((2 * Decimator::delay + 1) * samples_per_symbol_, Sample());
    decimator_.push(sanitised_.data(), sanitised_.size(), deframer_.input());
    deframer_.finish();
    watch_.finish();
    report();
}

void Receiver::note(const Reception& reception)
{
    ++status_.bursts;
    if (!reception.header) {
        ++status_.headers_failed;
        ++lost_headers_;
    } else if (!reception.result.ok) {
        ++status_.payloads_failed;
        ++lost_payloads_;
    } else {
        ++passed_;
    }
    status_.carrier_offset = reception.carrier_offset;
    status_.snr_db = reception.snr_db;
    if (reception.header)
        status_.inverted = reception.inverted;
    deliver_(reception);
}

std::string Receiver::hint() const
{
    const bool losing = lost_headers_ + lost_payloads_ > passed_;
    if (passed_ && !losing)
        return status_.inverted ? "the spectrum is inverted, as when I and Q are swapped; the "
                                  "receiver undoes that"
                                : "";
    if (status_.invalid > 0.01)
        return "many samples are NaN or huge: check the sample type, and the blocks upstream";
    const auto signal = watch_.strongest();
    // The watch lags, so a burst that ended a little before the last report may still be in it.
    const bool is_ours =
        deframer_.heard_until() > std::max(reported_ - 8 * slice_symbols, int64_t{0});
    if (auto misfit = signal ? misfit_of(*signal, max_carrier_offset_, is_ours) : "";
        !misfit.empty())
        return misfit;
    // Samples that are mostly beyond 1 have another scale.
    if (status_.clipping > 0.02 && status_.level_db < 3.1)
        return "the samples are clipped: lower the receiver's gain";
    if (lost_headers_ > lost_payloads_)
        return "preambles are found, but their headers fail: the signal is too weak, or the "
               "symbol rate is slightly wrong";
    if (losing)
        return "headers are read, but payloads fail: raise the signal, or use a lower code rate "
               "or modulation";
    if (signal && !is_ours)
        return joined("a signal with no preamble is there, at a carrier offset of ",
                      rounded(signal->centre), " of the symbol rate. Its symbol rate may be wrong ",
                      "by a few percent, or it is not one of ours");
    if (levels_.samples && levels_.energy == 0 && status_.bursts == 0)
        return "every sample is zero: check the radio or the recording";
    // Quiet between two bursts says nothing new.
    return levels_.energy > 0 && status_.hint.rfind("every sample", 0) == 0 ? "" : status_.hint;
}

void Receiver::report()
{
    status_.time = 1.0 * received_ / samples_per_symbol_;
    if (const double count = levels_.samples; count > 0) {
        status_.level_db = decibels(levels_.energy / count);
        status_.dc_db = decibels(std::norm(levels_.sum / count));
        status_.clipping = levels_.clipped / (2 * count);
        status_.invalid = levels_.invalid / (2 * count);
    }
    if (const auto floor = watch_.noise_floor())
        status_.noise_floor_db = decibels(*floor);
    else if (received_ < int64_t{report_symbols} * samples_per_symbol_)
        status_.noise_floor_db = status_.level_db;
    status_.hint = hint();
    report_(status_);
    reported_ = deframer_.input().end();
    watch_.clear();
    levels_ = {};
    passed_ = lost_headers_ = lost_payloads_ = 0;
}

} // namespace gr::nr_ldpc::burst
