// I and Q carry separate bits, so every float of the input is one lane of the same computation.
#include "kernels/target.h"

#include "code/require.h"
#include "modem/constellation.h"

#include <gnuradio/nr_ldpc/modem.h>

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modem/demodulator.cc"
#include <hwy/foreach_target.h>

#include "modem/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE::modem
{
namespace
{

/// NaN says nothing, and the bound keeps every product finite.
HWY_INLINE Floats bounded(Floats x)
{
    constexpr float bound = 1e12F;
    return hn::Min(hn::Max(hn::IfThenZeroElse(hn::IsNaN(x), x), all(-bound)), all(bound));
}

/// Runs `Kernel::apply`, which takes `Kernel::symbols` at a time, over any number of symbols.
template <typename Kernel>
void for_all_symbols(const Kernel& kernel, const float* input, size_t symbols, float* llr)
{
    constexpr size_t group = Kernel::symbols;
    for (; symbols >= group; symbols -= group, input += 2 * group, llr += Kernel::qm * group)
        kernel.apply(input, llr);
    if (symbols == 0)
        return;
    float last_input[2 * group] = {}, last_llr[Kernel::qm * group];
    std::copy_n(input, 2 * symbols, last_input);
    kernel.apply(last_input, last_llr);
    std::copy_n(last_llr, Kernel::qm * symbols, llr);
}

struct BpskKernel {
    static constexpr size_t qm = 1, symbols = lanes;
    Floats in_phase_gain, quadrature_gain;

    HWY_INLINE void apply(const float* input, float* llr) const
    {
        Floats i, q;
        hn::LoadInterleaved2(df, input, i, q);
        hn::StoreU(bounded(i) * in_phase_gain + bounded(q) * quadrature_gain, df, llr);
    }
};

struct QpskKernel {
    static constexpr size_t qm = 2, symbols = lanes / 2;
    Floats gain;

    HWY_INLINE void apply(const float* input, float* llr) const
    {
        hn::StoreU(bounded(hn::LoadU(df, input)) * gain, df, llr);
    }
};

struct Larger {
    HWY_INLINE Floats operator()(Floats a, Floats b) const { return hn::Max(a, b); }
};

struct Sum {
    HWY_INLINE Floats operator()(Floats a, Floats b) const { return a + b; }
};

template <int Bits, bool Exact>
struct QamKernel {
    static constexpr size_t qm = 2 * size_t{Bits}, symbols = lanes / 2;
    static constexpr int levels = 1 << Bits;
    /// Beyond this gap, the weights on one side of a bit are too small for `power_of_two`.
    static constexpr float wide_gap = 66;

    QamKernel(float step, float precision) : to_levels(2 / step), gain(step * step * precision)
    {
        for (int label = 0; label < levels; ++label)
            level[label] = axis_level(label, Bits);
    }

    /// The index'th of the labels whose `bit` is `value`.
    static constexpr int label_with(int bit, int value, int index)
    {
        return (index >> bit << 1 | value) << bit | (index & ((1 << bit) - 1));
    }

    HWY_INLINE Floats weight_of(Floats metric, Floats best) const
    {
        return power_of_two((metric - best) * all(gain / ln2));
    }

    HWY_INLINE void apply(const float* input, float* llr) const
    {
        // -(x - level)^2 without its x^2, which is common to all and would drown the rest.
        const Floats twice_x = bounded(hn::LoadU(df, input)) * all(to_levels);
        Floats metric[levels], best[Bits][2], result[Bits];
        for (int label = 0; label < levels; ++label)
            metric[label] = all(level[label]) * (twice_x - all(level[label]));

        HWY_UNROLL(5)
        for (int bit = 0; bit < Bits; ++bit) {
            fold_sides(metric, bit, best[bit], Larger{});
            result[bit] = (best[bit][1] - best[bit][0]) * all(gain);
        }
        if constexpr (Exact)
            make_exact(metric, best, result);

        for (int bit = 0; bit < Bits; ++bit) {
            HWY_ALIGN float pairs[lanes];
            hn::Store(result[bit], df, pairs);
            for (size_t symbol = 0; symbol < symbols; ++symbol)
                std::memcpy(llr + qm * symbol + 2 * static_cast<size_t>(bit), pairs + 2 * symbol,
                            2 * sizeof(float));
        }
    }

    /// Folds the values of the labels whose `bit` is 0, and those of the labels whose `bit` is 1.
    template <typename Fold>
    static HWY_INLINE void fold_sides(const Floats* values, int bit, Floats* sides, Fold fold)
    {
        Floats zeros = values[0], ones = values[1 << bit];
        HWY_UNROLL(16)
        for (int index = 1; index < levels / 2; ++index) {
            zeros = fold(zeros, values[label_with(bit, 0, index)]);
            ones = fold(ones, values[label_with(bit, 1, index)]);
        }
        sides[0] = zeros;
        sides[1] = ones;
    }

    /// The weights of the less likely side, relative to its own best label. Across a wide gap they
    /// fall so steeply that all but the best two change the LLR by less than 1e-5 of itself.
    HWY_INLINE Floats far_sum(const Floats* metric, int bit,
                              hn::Mask<decltype(df)> near_is_one) const
    {
        Floats best = all(hwy::LowestValue<float>()), second = best;
        HWY_UNROLL(16)
        for (int index = 0; index < levels / 2; ++index) {
            const Floats next = hn::IfThenElse(near_is_one, metric[label_with(bit, 0, index)],
                                               metric[label_with(bit, 1, index)]);
            second = hn::Max(second, hn::Min(best, next));
            best = hn::Max(best, next);
        }
        return all(1) + weight_of(second, best);
    }

    HWY_INLINE void make_exact(const Floats* metric, const Floats (*best)[2], Floats* result) const
    {
        Floats weight[levels], ratio[Bits];
        for (int label = 0; label < levels; ++label)
            weight[label] = weight_of(metric[label], hn::Max(best[0][0], best[0][1]));

        HWY_UNROLL(5)
        for (int bit = 0; bit < Bits; ++bit) {
            Floats sum[2];
            fold_sides(weight, bit, sum, Sum{});
            const auto wide = hn::Abs(result[bit]) > all(wide_gap);
            if (!hn::AllFalse(df, wide)) {
                const auto one = result[bit] > all(0);
                const Floats far = far_sum(metric, bit, one);
                sum[0] = hn::IfThenElse(hn::And(wide, one), far, sum[0]);
                sum[1] = hn::IfThenElse(hn::AndNot(one, wide), far, sum[1]);
            }
            result[bit] = hn::IfThenElseZero(wide, result[bit]);
            ratio[bit] = sum[1] / sum[0];
        }
        for (int bit = 0; bit < Bits; ++bit)
            result[bit] += logarithm(ratio[bit]);
    }

    float to_levels, gain, level[levels];
};

template <int Bits>
void qam_llrs(bool exact, float step, float precision, const float* input, size_t symbols,
              float* llr)
{
    if (exact)
        for_all_symbols(QamKernel<Bits, true>(step, precision), input, symbols, llr);
    else
        for_all_symbols(QamKernel<Bits, false>(step, precision), input, symbols, llr);
}

} // namespace

/// `precision` is 1 / N0.
void llrs(const Constellation& constellation, bool exact, float precision, const float* input,
          size_t symbols, uint64_t first_symbol, float* llr)
{
    const float step = constellation.step;
    const Floats gain = all(-4 * step * precision);
    if (constellation.qm == 1) {
        const Floats odd = constellation.turns ? hn::Neg(gain) : gain;
        const Floats in_phase = first_symbol % 2 ? hn::OddEven(gain, odd) : hn::OddEven(odd, gain);
        for_all_symbols(BpskKernel{in_phase, gain}, input, symbols, llr);
    } else if (constellation.qm == 2) {
        for_all_symbols(QpskKernel{gain}, input, symbols, llr);
    } else {
        constexpr decltype(&qam_llrs<2>) qam[] = {qam_llrs<2>, qam_llrs<3>, qam_llrs<4>,
                                                  qam_llrs<5>};
        qam[constellation.qm / 2 - 2](exact, step, precision, input, symbols, llr);
    }
}

} // namespace gr::nr_ldpc::HWY_NAMESPACE::modem
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{

struct Demodulator::Impl {
    Constellation constellation;
    bool exact;
    decltype(&HWY_STATIC_DISPATCH(modem::llrs)) llrs;
};

Demodulator::Demodulator(const std::string& modulation, const std::string& method)
    : impl_(std::make_shared<Impl>(
          Impl{Constellation(modulation),
               require_choice("method", method, {"exact", "max-log"}) == "exact",
               NR_LDPC_FOR_ACTIVE_TARGET(modem::llrs)}))
{
}

void Demodulator::demodulate(const std::complex<float>* input, size_t symbols, float noise_variance,
                             float* llr, uint64_t first_symbol) const
{
    if (!(noise_variance >= 0))
        refuse("noise_variance=", noise_variance, " is not allowed: it must be 0 or more");
    impl_->llrs(impl_->constellation, impl_->exact,
                1 / std::max(noise_variance, min_noise_variance),
                reinterpret_cast<const float*>(input), symbols, first_symbol, llr);
}

} // namespace gr::nr_ldpc
#endif
