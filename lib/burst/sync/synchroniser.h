#pragma once

#include "burst/dsp/interpolator.h"
#include "burst/sync/conditioner.h"
#include "burst/sync/equaliser.h"
#include "burst/sync/soft_data.h"

namespace gr::nr_ldpc::burst
{

/// Recovers the symbols of one burst from samples at twice their rate.
///
/// Feedback loops slip at the SNR at which these codes still decode. So timing, clock error,
/// carrier and echo are fitted to the known symbols of the whole burst, looking back as well as
/// ahead.
class Synchroniser
{
public:
    /// A ramp is one more thing to fit to noise, so it is looked for only on request.
    enum class Carrier : uint8_t { steady, sliding };

    Synchroniser(const Baseband& burst, Carrier carrier);

    /// Enough to read the header.
    void fit_head();
    /// Fits the first `count` symbols, now that all of the head is known.
    void fit_burst(const std::vector<Sample>& head, int count);

    /// The data of `block`, whose symbols begin at `first`.
    SoftData demodulate(const TransportBlock& block, const std::string& modulation,
                        int first) const;
    /// Es/N0, with what is left of the echo counted as noise.
    double snr_db() const;
    /// The same of the head alone, in which the channel has little time to change.
    double head_snr_db() const { return head_snr_db_; }
    /// Whether the gain moves faster than a radio's phase noise, or chance, makes it seem to.
    bool has_moving_gain() const { return track_.memory < 0.95; }
    /// The carrier offset that was left in the samples.
    const Chirp& chirp() const { return chirp_; }
    /// The symbols before the equaliser, and those among them that are known.
    const std::vector<Sample>& received() const { return received_; }
    const std::vector<KnownSymbol>& known() const { return known_; }

private:
    bool is_near_step(int index) const;
    void select_known(const std::vector<Sample>& head, int count);
    /// The signal `delay` symbols behind each symbol, without the carrier offset.
    std::vector<Sample> sampled(int count, double delay) const;
    void measure(int count);
    void equalise();
    void train_equaliser();
    /// Returns the most that a symbol's time moved, in symbols.
    double correct_timing();

    Carrier carrier_;
    Interpolator signal_;
    /// The symbols at which the level jumped. Those around each are of no use.
    std::vector<int> steps_;
    /// Symbol n peaks at the sample start_ + 2 n (1 + clock_error_).
    double start_, clock_error_ = 0;
    Chirp chirp_;
    double head_snr_db_ = 0;
    std::vector<KnownSymbol> known_;
    Equaliser equaliser_;
    std::vector<Sample> received_, equalised_;
    GainTrack track_;
};

} // namespace gr::nr_ldpc::burst
