// What the demodulators share: a kernel is run over symbols and their noise variances.
#if defined(NR_LDPC_MODEM_SYMBOLS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NR_LDPC_MODEM_SYMBOLS_INL_H
#undef NR_LDPC_MODEM_SYMBOLS_INL_H
#else
#define NR_LDPC_MODEM_SYMBOLS_INL_H
#endif

#include "modem/math-inl.h"
#include "modem/reception.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::nr_ldpc::HWY_NAMESPACE::modem
{

/// Beyond this gap, the weights on one side of a bit are too small for `power_of_two`.
constexpr float wide_gap = 66;

/// NaN says nothing, and the bound keeps every product finite.
HWY_INLINE Floats bounded(Floats x)
{
    constexpr float bound = 1e12F;
    return hn::Min(hn::Max(hn::IfThenZeroElse(hn::IsNaN(x), x), all(-bound)), all(bound));
}

/// 1 / N0, or 0 for what is no variance.
HWY_INLINE Floats precision_of(Floats variance)
{
    const Floats floored = hn::Max(variance, all(Demodulator::min_noise_variance));
    return hn::IfThenElseZero(variance >= all(0), all(1) / floored);
}

/// The index'th of the labels whose `bit` is `value`.
constexpr int label_with(int bit, int value, int index)
{
    return (index >> bit << 1 | value) << bit | (index & ((1 << bit) - 1));
}

/// `Kernel::apply` takes `Kernel::symbols` at a time, with the precisions last given to `weigh`.
template <typename Kernel>
void for_all_symbols(Kernel kernel, const Reception& reception, size_t qm, float* llr)
{
    constexpr size_t group = Kernel::symbols, lanes_of_symbol = lanes / group;
    const auto weigh_each = [&](const float* variances) HWY_ATTR {
        HWY_ALIGN float spread[lanes];
        for (size_t lane = 0; lane < lanes; ++lane)
            spread[lane] = variances[lane / lanes_of_symbol];
        kernel.weigh(precision_of(hn::Load(df, spread)));
    };
    const auto* input = reinterpret_cast<const float*>(reception.symbols);
    const float* const variances = reception.variances;
    const size_t rest = reception.count % group, whole = reception.count - rest;

    kernel.weigh(precision_of(all(reception.variance)));
    for (size_t done = 0; done < whole; done += group) {
        if (variances)
            weigh_each(variances + done);
        kernel.apply(input + 2 * done, llr + qm * done);
    }
    if (rest == 0)
        return;
    float last_input[2 * group] = {}, last_variances[group] = {}, last_llr[max_point_bits * group];
    std::copy_n(input + 2 * whole, 2 * rest, last_input);
    if (variances) {
        std::copy_n(variances + whole, rest, last_variances);
        weigh_each(last_variances);
    }
    kernel.apply(last_input, last_llr);
    std::copy_n(last_llr, qm * rest, llr + qm * whole);
}

} // namespace gr::nr_ldpc::HWY_NAMESPACE::modem
HWY_AFTER_NAMESPACE();

#endif
