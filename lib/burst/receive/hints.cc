#include "burst/receive/hints.h"

#include "base/require.h"
#include "burst/dsp/numerics.h"

#include <iomanip>
#include <numeric>

namespace gr::nr_ldpc::burst
{
namespace
{

// A header needs about -4 dB.
constexpr double ample_for_a_header_db = 0;

/// Two decimals also keep down the number of different hints, which GNU Radio never frees.
std::string rounded(double value) { return joined(std::fixed, std::setprecision(2), value); }

double ample_db(const Header& header)
{
    const double shannon_db = decibels(std::exp2(header.rate() * header.payload().qm()) - 1);
    return shannon_db + 2.5;
}

} // namespace

void Losses::add(const Reception& failed)
{
    // The end of a recording says nothing about the link.
    if (failed.is_cut_short)
        return;
    carrier_offset_ = failed.carrier_offset;
    ample_db_ = failed.header ? ample_db(*failed.header) : ample_for_a_header_db;
    const bool began_well = failed.head_snr_db > ample_db_;
    if (!failed.header)
        ++counts_[began_well ? strong_header : weak_header];
    else if (failed.head_snr_db - failed.snr_db > (began_well ? 1.5 : 3))
        ++counts_[spoilt_payload];
    else
        ++counts_[weak_payload];
}

int Losses::total() const { return std::accumulate(counts_.begin(), counts_.end(), 0); }

const char* Losses::hint(const std::optional<Occupied>& signal) const
{
    constexpr std::array<const char*, causes> hints = {
        "preambles are found, but their headers fail: the signal is too weak, the symbol rate is "
        "slightly wrong, or the carrier slides too fast",
        "preambles are strong, but their headers fail: the symbol rate is slightly wrong, or the "
        "channel changes too fast for it",
        "headers are read, but payloads fail: raise the signal, or use a lower code rate or "
        "modulation",
        "the bursts are spoilt by more than noise, as by fast fading, Doppler, late "
        "echoes, interference, distortion, dropped samples or a slightly wrong sample rate: send "
        "shorter packets, or at a lower code rate"};
    auto cause = std::max_element(counts_.begin(), counts_.end()) - counts_.begin();
    // What spoils even the start of a burst passes for noise there, but not in the spectrum.
    if (signal && std::abs(signal->centre - carrier_offset_) < 1 &&
        signal->height_db > std::max(ample_db_, 0.0) + 8)
        cause = cause <= strong_header ? strong_header : spoilt_payload;
    return hints[cause];
}

std::string misfit_of(const Occupied& signal, const ReceiverSettings& settings, bool is_ours)
{
    // An echo can make any width.
    if (std::abs(signal.width - 1) > 0.1 && !is_ours)
        return joined("a signal is there whose symbol rate is likely about ", rounded(signal.width),
                      " times the receiver's",
                      signal.width > 1 ? ", unless its carrier slides" : "",
                      ". If it is ours, check the symbol rate and the sample rate");
    const Band band = settings.band.value_or(Band());
    const double reach = std::max(settings.max_carrier_offset, band.reach);
    const double offset = signal.centre - band.centre;
    if (std::abs(offset) > reach + (is_ours ? 0.3 : 0.01) && std::abs(signal.width - 1) < 0.5)
        return joined("a signal is there at a carrier offset of ", rounded(offset),
                      " of the symbol rate, and the search ends at ", rounded(reach),
                      ". Tune towards it, or raise the symbol rate");
    return "";
}

std::string without_preamble(const Occupied& signal)
{
    return joined("a signal with no preamble is there, at a carrier offset of ",
                  rounded(signal.centre), " of the symbol rate. Its symbol rate may be wrong ",
                  "by a few percent, or it is not one of ours");
}

} // namespace gr::nr_ldpc::burst
