#pragma once

#include "policy/results.h"

#include <algorithm>
#include <climits>
#include <cstdint>
#include <vector>

namespace gr::nr_ldpc
{

/// The words that retries and searches have found for a frame. The order in which they come does
/// not change the outcome.
class Contest
{
public:
    void restart() { least_ = rival_ = none, times_found_ = 0; }

    /// Returns whether this message has just taken the lead. Of equals, the lowest leads.
    bool takes_lead(const uint8_t* message, size_t k, int discrepancy)
    {
        const bool is_leader = has_word() && std::equal(message, message + k, leader_.begin());
        times_found_ += is_leader;
        if (is_leader)
            return false;
        rival_ = std::min(rival_, std::max(discrepancy, least_));
        if (discrepancy > least_ ||
            (discrepancy == least_ &&
             !std::lexicographical_compare(message, message + k, leader_.begin(), leader_.end())))
            return false;
        leader_.assign(message, message + k);
        least_ = discrepancy;
        times_found_ = 1;
        return true;
    }
    /// For a leader that was guessed, so that another word may fit as well.
    void doubt_leader() { rival_ = least_; }

    bool has_word() const { return least_ < none; }
    const std::vector<uint8_t>& leader() const { return leader_; }
    int least() const { return least_; }
    int times_found() const { return times_found_; }
    /// A word with this discrepancy or more changes nothing.
    int bound() const { return least_ + policy::clear_lead; }
    bool is_clear() const { return rival_ >= bound(); }

private:
    static constexpr int none = INT_MAX / 2;
    std::vector<uint8_t> leader_;
    int least_ = none, rival_ = none, times_found_ = 0;
};

} // namespace gr::nr_ldpc
