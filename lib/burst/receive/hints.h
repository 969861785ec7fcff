// Words for what is probably wrong. Each names only causes that the evidence leaves open.
#pragma once

#include "burst/receive/deframer.h"
#include "burst/receive/spectrum_watch.h"

#include <array>

namespace gr::nr_ldpc::burst
{

/// Counts why bursts were lost.
class Losses
{
public:
    void add(const Reception& failed);
    int total() const;
    /// Those show that the signal is ours, and that its symbol rate is nearly right.
    bool has_preambles() const { return counts_[weak_header] + counts_[strong_header] > 0; }
    /// For the commonest cause. There must have been a loss. `signal` is the strongest one.
    const char* hint(const std::optional<Occupied>& signal) const;

private:
    enum Cause : uint8_t { weak_header, strong_header, weak_payload, spoilt_payload, causes };
    std::array<int, causes> counts_{};
    /// Of the last loss: where it was, and the Es/N0 that would have been ample for it.
    double carrier_offset_ = 0, ample_db_ = 0;
};

/// Empty if the signal has the right width and lies within the search. With `is_ours`, a burst was
/// recognised meanwhile.
std::string misfit_of(const Occupied& signal, const ReceiverSettings& settings, bool is_ours);
std::string without_preamble(const Occupied& signal);

} // namespace gr::nr_ldpc::burst
