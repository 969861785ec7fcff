#pragma once

#include "burst/sync/carrier.h"
#include "burst/sync/soft_data.h"

#include <array>

namespace gr::nr_ldpc::burst
{

/// Follows echoes that change within a burst, where one fixed equaliser fails.
///
/// Each round estimates the channel's taps along the burst from all that is believed of the
/// symbols, subtracts the believed echoes, and equalises the rest. The first round believes only
/// the known symbols. The filter is the time-invariant form of the MMSE turbo equaliser.
class EchoTracker
{
public:
    /// `received` has one sample for each symbol of the burst.
    EchoTracker(std::vector<Sample> received, const std::vector<KnownSymbol>& known,
                const std::string& modulation);

    /// Makes a round. Returns the bits that a symbol could then carry at best.
    double refine();
    SoftData demodulate(const TransportBlock& block) const;
    /// The Es/N0 of a steady channel that could carry as much.
    double snr_db() const;

private:
    static constexpr int early = 5, late = 11, taps = early + 1 + late;
    using Response = std::array<Sample, taps>;

    void estimate_tap(int tap);
    /// Adds `sign` times what the believed symbols give through one tap to the residue.
    void add_echo(int tap, float sign);
    double estimate_noise() const;
    void equalise(int first, int end, double noise);
    void believe(int index);

    const int count_;
    const std::string modulation_;
    /// The values that I or Q may take.
    std::vector<float> levels_;
    std::vector<bool> is_known_;
    /// The mean and the variance of each symbol, as it is believed to be.
    std::vector<Sample> means_;
    std::vector<float> symbol_variances_;
    /// What the believed symbols leave unexplained, with room for the filter at both ends.
    std::vector<Sample> residue_;
    /// For each stretch.
    std::vector<Response> responses_;
    /// Each symbol as the samples alone show it, and the variance of its error.
    std::vector<Sample> estimates_;
    std::vector<float> variances_;
    double capacity_ = 0;
};

} // namespace gr::nr_ldpc::burst
