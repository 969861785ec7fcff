// The LLRs of any constellation, from every one of its points. Each lane holds one symbol.
#include "kernels/target.h"

#include "modem/reception.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modem/point_llrs.cc"
#include <hwy/foreach_target.h>

#include "modem/symbols-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE::modem
{
namespace
{

class PointKernel
{
public:
    static constexpr size_t symbols = lanes;

    PointKernel(const Points& points, int qm, bool exact) : points_(points), qm_(qm), exact_(exact)
    {
    }

    HWY_INLINE void weigh(Floats precision) { precision_ = precision; }

    void apply(const float* input, float* llr)
    {
        hn::LoadInterleaved2(df, input, i_, q_);
        i_ = bounded(i_);
        q_ = bounded(q_);
        Floats best[max_point_bits][2], sum[max_point_bits][2];
        fold_sides(
            best, [&](int label) HWY_ATTR { return metric(label); },
            [](Floats a, Floats b) HWY_ATTR { return hn::Max(a, b); });
        if (exact_) {
            const Floats nearest = hn::Max(best[0][0], best[0][1]);
            fold_sides(
                sum, [&](int label) HWY_ATTR { return weight(label, nearest); },
                [](Floats a, Floats b) HWY_ATTR { return a + b; });
        }
        for (int bit = 0; bit < qm_; ++bit) {
            Floats result = (best[bit][1] - best[bit][0]) * precision_;
            if (exact_)
                result = made_exact(result, bit, best[bit], sum[bit]);
            HWY_ALIGN float values[lanes];
            hn::Store(result, df, values);
            for (size_t symbol = 0; symbol < lanes; ++symbol)
                llr[qm_ * (symbol + 1) - 1 - bit] = values[symbol];
        }
    }

private:
    /// -|y - point|^2 without its |y|^2, which is common to all and would drown the rest.
    HWY_INLINE Floats metric(int label) const
    {
        const Floats x = all(points_[label].real()), y = all(points_[label].imag());
        return x * (i_ + i_ - x) + y * (q_ + q_ - y);
    }

    HWY_INLINE Floats weight(int label, Floats best) const
    {
        return power_of_two((metric(label) - best) * precision_ * all(1 / ln2));
    }

    /// For each bit, folds the values of the labels where it is 0, and of those where it is 1.
    /// Labels are joined in a tree, so each value takes about two steps, whatever qm is.
    template <typename Value, typename Fold>
    HWY_INLINE void fold_sides(Floats (*sides)[2], Value value, Fold fold) const
    {
        Floats waiting[max_point_bits];
        for (int label = 0; label < 1 << qm_; ++label) {
            Floats branch = value(label);
            for (int bit = 0; bit < qm_; ++bit) {
                const int side = label >> bit & 1;
                sides[bit][side] = label >> bit > 1 ? fold(sides[bit][side], branch) : branch;
                if (side == 0) {
                    waiting[bit] = branch;
                    break;
                }
                branch = fold(waiting[bit], branch);
            }
        }
    }

    /// Across a wide gap, each side is summed again, relative to its own best point.
    HWY_INLINE Floats made_exact(Floats max_log, int bit, const Floats* best, Floats* sum) const
    {
        const auto wide = hn::Abs(max_log) > all(wide_gap);
        for (int side = 0; side < 2 && !hn::AllFalse(df, wide); ++side) {
            Floats own = all(0);
            for (int index = 0; index < 1 << (qm_ - 1); ++index)
                own += weight(label_with(bit, side, index), best[side]);
            sum[side] = hn::IfThenElse(wide, own, sum[side]);
        }
        return hn::IfThenElseZero(wide, max_log) + logarithm(sum[1] / sum[0]);
    }

    Floats precision_ = all(0), i_ = all(0), q_ = all(0);
    const Points& points_;
    int qm_;
    bool exact_;
};

} // namespace

void point_llrs(const Points& points, int qm, bool exact, const Reception& reception, float* llr)
{
    for_all_symbols(PointKernel(points, qm, exact), reception, qm, llr);
}

} // namespace gr::nr_ldpc::HWY_NAMESPACE::modem
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{

PointLlrs point_llrs_kernel() { return NR_LDPC_FOR_ACTIVE_TARGET(modem::point_llrs); }

} // namespace gr::nr_ldpc
#endif
