// The update of one vector of checks, and the choice of its kernel. Each engine includes this once
// for each vector target.

#include "kernels/check_rule-inl.h"

/// Equations (1) and (3) on the shared edges. source(edge) is where a bit's posteriors are, and
/// write(edge, values) replaces them. A first visit has no old messages to take out, and a last one
/// keeps none.
template <bool is_first, bool is_last, bool is_lossless, typename Source, typename Write>
struct CheckEdges {
    int8_t* messages;
    Source source;
    Write write;

    HWY_INLINE Values old(ptrdiff_t edge) const
    {
        return hn::Load(values, messages + edge * lanes);
    }

    HWY_INLINE Values input(ptrdiff_t edge) const
    {
        const Values posterior = hn::LoadU(values, source(edge));
        return is_first ? posterior : hn::SaturatedSub(posterior, old(edge));
    }

    /// An edge keeps only as much of its message as fitted, since the next visit takes that out.
    HWY_INLINE void reply(ptrdiff_t edge, Values rest, Values message) const
    {
        Values after = hn::SaturatedAdd(rest, message);
        if constexpr (is_lossless && !is_first) {
            // `rest` itself may have saturated. Pass by pass, that would wear a right frame down.
            const Values before = hn::LoadU(values, source(edge)), taken = old(edge);
            after = hn::SaturatedAdd(before, hn::Sub(message, taken));
            rest = hn::Sub(before, taken);
        }
        if constexpr (!is_last)
            hn::Store(hn::Sub(after, rest), values, messages + edge * lanes);
        write(edge, after);
    }
};

/// Returns the posteriors of the checks' own parity bits. Checks without one pass `known_zero`.
template <CheckRule rule, bool is_first, int fixed, bool is_last = false, typename Source,
          typename Write>
HWY_INLINE Values update_checks(int degree, Values own, int8_t* messages, Source source,
                                Write write)
{
    // Min-sum's smaller messages lose too little to matter.
    const CheckEdges<is_first, is_last, rule != CheckRule::min_sum, Source, Write> edges{
        messages, source, write};
    if constexpr (rule == CheckRule::careful)
        return hn::SaturatedAdd(own, reply_by_a_min<fixed>(degree, own, edges));
    else
        return hn::SaturatedAdd(
            own, reply_by_chains<rule == CheckRule::fast, fixed>(degree, own, edges));
}

/// make(constant) for the degree, if it is among those given, or else for 0.
template <int... unrolled, typename Make>
auto for_degree(int degree, Make make)
{
    auto found = make(std::integral_constant<int, 0>());
    if constexpr (unrolls)
        ((found = degree == unrolled ? make(std::integral_constant<int, unrolled>()) : found), ...);
    return found;
}

/// Kernel<rule, is_first, fixed>::run is an engine's update of a layer.
template <template <CheckRule, bool, int> class Kernel>
struct KernelChoice {
    using Update = decltype(&Kernel<CheckRule::min_sum, true, 0>::run);

    template <CheckRule rule, int... unrolled>
    static std::array<Update, 2> among(int degree)
    {
        return for_degree<unrolled...>(degree, [](auto fixed) {
            return std::array{Kernel<rule, false, fixed>::run, Kernel<rule, true, fixed>::run};
        });
    }

    static LayerKernels<Update> of(int degree)
    {
        const auto a_min = among<CheckRule::careful, 5, 6, 7, 8, 9, 10, 19>(degree);
        return {{among<CheckRule::min_sum, 2, 3, 4, 5, 6, 7, 8, 9, 10, 19>(degree),
                 degree > largest_for_tangent ? a_min : among<CheckRule::fast, 2, 3, 4>(degree),
                 a_min}};
    }

    static LayerKernels<Update> of_any(int degree)
    {
        const auto a_min = among<CheckRule::careful>(degree);
        return {{among<CheckRule::min_sum>(degree),
                 degree > largest_for_tangent ? a_min : among<CheckRule::fast>(degree), a_min}};
    }
};

/// Test<fixed>::run is an engine's test of a layer.
template <template <int> class Test>
auto test_of(int degree)
{
    return for_degree<6, 7, 8, 9, 10, 19>(degree, [](auto fixed) { return &Test<fixed>::run; });
}

/// One bit for each lane that is negative.
HWY_INLINE Lanes negative_lanes(Values vector)
{
    Lanes bits = 0;
    hn::StoreMaskBits(values, hn::Lt(vector, hn::Zero(values)), reinterpret_cast<uint8_t*>(&bits));
    return bits;
}

/// Negative where a vector of checks fails, or has a bit that is weaker than the margin.
template <int fixed, typename Source>
HWY_INLINE Values faults(int degree, int margin, Source source)
{
    Values parity = hn::Zero(values);
    for_each_edge<fixed>(degree, [&](ptrdiff_t edge) HWY_ATTR {
        parity = hn::Xor(parity, hn::LoadU(values, source(edge)));
    });
    if (margin == 0)
        return parity;
    Magnitudes weakest = constant(margin);
    for_each_edge<fixed>(degree, [&](ptrdiff_t edge) HWY_ATTR {
        weakest = hn::Min(weakest, magnitude(hn::LoadU(values, source(edge))));
    });
    return hn::Or(parity, as_values(hn::Sub(weakest, constant(margin))));
}
