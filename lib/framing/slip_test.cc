#include "framing/slip_test.h"

#include "code/rate_matching.h"
#include "matrix/matrix.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::nr_ldpc
{

SlipTest::SlipTest(const Code& code)
    : encoder_(code), z_(code.lifting_size()), places_(code.n(), z_ / 2), coded_(code.n()),
      agreement_(code.n())
{
    const Placement placement =
        code.matrix() ? code.matrix()->format.placement : placement_in_buffer(code);
    for (const auto [position, sent, length] : placement.runs)
        for (int bit = 0; bit < length; ++bit)
            places_[placement.interleaved(sent + bit)] = (position + bit) % z_;
}

/// Signs alone are used, since they need neither a scale nor a model of the noise.
void SlipTest::weigh_errors()
{
    const auto count = [&](int8_t value) {
        return static_cast<double>(std::count(agreement_.begin(), agreement_.end(), value)) + 1;
    };
    const double wrong = std::min(count(-1) / (count(-1) + count(1)), 0.5);
    weights_[0] = std::log(0.5 / wrong);
    weights_[2] = std::log(0.5 / (1 - wrong));
}

namespace
{

template <typename Iterator, typename Term>
double highest_partial_sum(Iterator first, Iterator end, Term term)
{
    double sum = 0, highest = 0;
    for (; first != end; ++first)
        highest = std::max(highest, sum += term(*first));
    return highest;
}

} // namespace

double SlipTest::evidence_of_slip() const
{
    std::vector<double> by_place(z_);
    for (size_t bit = 0; bit < places_.size(); ++bit)
        by_place[places_[bit]] += evidence_in(agreement_[bit]);
    const auto itself = [](double term) { return term; };
    return std::max(highest_partial_sum(by_place.begin(), by_place.end(), itself),
                    highest_partial_sum(by_place.rbegin(), by_place.rend(), itself));
}

double SlipTest::evidence_of_foreign_end(bool is_start) const
{
    return evidence_of_foreign_start(
        is_start ? agreement_ : std::vector(agreement_.rbegin(), agreement_.rend()));
}

double SlipTest::evidence_of_foreign_start(const std::vector<int8_t>& agreement) const
{
    return highest_partial_sum(agreement.begin(), agreement.end(),
                               [this](int8_t one) { return evidence_in(one); });
}

bool StartGuard::is_in_doubt(bool is_tagged)
{
    if (is_tagged) {
        gaps_ = std::exchange(follows_gap_, false) ? gaps_ + 1 : 0;
        is_confirmed_ = false;
    }
    return !is_tagged && !is_confirmed_;
}

bool StartGuard::passes_test()
{
    // In nats. A stream that has always had gaps most likely has one here too.
    constexpr double sure_slip = 14;
    constexpr int usual_gaps = 3;
    is_confirmed_ = gaps_ < usual_gaps && test_.evidence_of_slip() < sure_slip;
    return is_confirmed_;
}

} // namespace gr::nr_ldpc
