// I and Q carry separate bits, so every float of the input is one lane of the same computation.
#include "kernels/target.h"

#include "base/require.h"
#include "modem/reception.h"

#include <gnuradio/nr_ldpc/modem.h>

#include <algorithm>
#include <cstring>
#include <optional>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modem/demodulator.cc"
#include <hwy/foreach_target.h>

#include "modem/symbols-inl.h"

// The portable target's vectors are loops themselves. Unrolled, they take a minute to compile.
#undef UNROLL_VECTORS
#if HWY_TARGET == HWY_EMU128
#define UNROLL_VECTORS(times)
#else
#define UNROLL_VECTORS(times) HWY_UNROLL(times)
#endif

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE::modem
{
namespace
{

struct BpskKernel {
    static constexpr size_t symbols = lanes;
    Floats in_phase_slope, quadrature_slope, in_phase_gain = all(0), quadrature_gain = all(0);

    HWY_INLINE void weigh(Floats precision)
    {
        in_phase_gain = in_phase_slope * precision;
        quadrature_gain = quadrature_slope * precision;
    }

    HWY_INLINE void apply(const float* input, float* llr) const
    {
        Floats i, q;
        hn::LoadInterleaved2(df, input, i, q);
        hn::StoreU(bounded(i) * in_phase_gain + bounded(q) * quadrature_gain, df, llr);
    }
};

struct QpskKernel {
    static constexpr size_t symbols = lanes / 2;
    Floats slope, gain = all(0);

    HWY_INLINE void weigh(Floats precision) { gain = slope * precision; }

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

    explicit QamKernel(float step) : to_levels(2 / step), squared_step(step * step)
    {
        for (int label = 0; label < levels; ++label)
            level[label] = axis_level(label, Bits);
    }

    HWY_INLINE void weigh(Floats precision)
    {
        gain = all(squared_step) * precision;
        binary_gain = gain / all(ln2);
    }

    HWY_INLINE Floats weight_of(Floats metric, Floats best) const
    {
        return power_of_two((metric - best) * binary_gain);
    }

    HWY_INLINE void apply(const float* input, float* llr) const
    {
        // -(x - level)^2 without its x^2, which is common to all and would drown the rest.
        const Floats twice_x = bounded(hn::LoadU(df, input)) * all(to_levels);
        Floats metric[levels], best[Bits][2], result[Bits];
        for (int label = 0; label < levels; ++label)
            metric[label] = all(level[label]) * (twice_x - all(level[label]));

        UNROLL_VECTORS(5)
        for (int bit = 0; bit < Bits; ++bit) {
            fold_sides(metric, bit, best[bit], Larger{});
            result[bit] = (best[bit][1] - best[bit][0]) * gain;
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
        UNROLL_VECTORS(16)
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
        UNROLL_VECTORS(16)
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

        UNROLL_VECTORS(5)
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

    Floats gain = all(0), binary_gain = all(0);
    float to_levels, squared_step, level[levels];
};

template <int Bits>
void qam_llrs(bool exact, float step, const Reception& reception, float* llr)
{
    if (exact)
        for_all_symbols(QamKernel<Bits, true>(step), reception, 2 * size_t{Bits}, llr);
    else
        for_all_symbols(QamKernel<Bits, false>(step), reception, 2 * size_t{Bits}, llr);
}

} // namespace

void llrs(const Constellation& constellation, bool exact, const Reception& reception, float* llr)
{
    const float step = constellation.step;
    const Floats slope = all(-4 * step);
    if (constellation.qm == 1) {
        const Floats odd = constellation.turns ? hn::Neg(slope) : slope;
        const Floats in_phase =
            reception.first_symbol % 2 ? hn::OddEven(slope, odd) : hn::OddEven(odd, slope);
        for_all_symbols(BpskKernel{in_phase, slope}, reception, 1, llr);
    } else if (constellation.qm == 2) {
        for_all_symbols(QpskKernel{slope}, reception, 2, llr);
    } else {
        constexpr decltype(&qam_llrs<2>) qam[] = {qam_llrs<2>, qam_llrs<3>, qam_llrs<4>,
                                                  qam_llrs<5>};
        qam[constellation.qm / 2 - 2](exact, step, reception, llr);
    }
}

} // namespace gr::nr_ldpc::HWY_NAMESPACE::modem
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nr_ldpc
{

struct Demodulator::Impl {
    Impl(std::optional<Constellation> standard, Points listed, const std::string& method)
        : named(std::move(standard)), points(named ? named->rings : std::move(listed)),
          qm(named ? named->qm : bits_per_point(points)),
          exact(require_choice("method", method, {"exact", "max-log"}) == "exact")
    {
    }

    void demodulate(const Reception& reception, float* llr) const
    {
        if (named && points.empty())
            named_llrs(*named, exact, reception, llr);
        else
            point_llrs(points, qm, exact, reception, llr);
    }

    std::optional<Constellation> named;
    Points points;
    int qm;
    bool exact;
    decltype(&HWY_STATIC_DISPATCH(modem::llrs)) named_llrs = NR_LDPC_FOR_ACTIVE_TARGET(modem::llrs);
    PointLlrs point_llrs = point_llrs_kernel();
};

Demodulator::Demodulator(const std::string& modulation, const std::string& method)
    : impl_(std::make_shared<Impl>(Constellation(modulation), Points(), method))
{
}

Demodulator::Demodulator(const Points& points, const std::string& method)
    : impl_(std::make_shared<Impl>(std::nullopt, points, method))
{
}

int Demodulator::qm() const { return impl_->qm; }

void Demodulator::demodulate(const std::complex<float>* input, size_t symbols, float noise_variance,
                             float* llr, uint64_t first_symbol) const
{
    if (!(noise_variance >= 0))
        refuse("noise_variance=", noise_variance, " is not allowed: it must be 0 or more");
    impl_->demodulate({input, symbols, nullptr, noise_variance, first_symbol}, llr);
}

void Demodulator::demodulate_each(const std::complex<float>* input, size_t symbols,
                                  const float* noise_variances, float* llr,
                                  uint64_t first_symbol) const
{
    impl_->demodulate({input, symbols, noise_variances, 1, first_symbol}, llr);
}

} // namespace gr::nr_ldpc
#endif
