// The 8-bit stand-ins for equation (2). Each engine includes this once for each vector target.
//
// A rule takes the inputs of one vector of checks from `edges`, and gives it their replies. It
// returns the size of the reply to the checks' own parity bits, which the compiler drops if unused.

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<int8_t> values;
constexpr hn::ScalableTag<uint8_t> magnitudes;
using Values = hn::Vec<decltype(values)>;
using Magnitudes = hn::Vec<decltype(magnitudes)>;
constexpr int lanes = hn::MaxLanes(values);

// With a fixed degree, a check's inputs stay in registers. The targets of last resort save the
// compile time.
#if HWY_TARGET == HWY_EMU128 || HWY_TARGET == HWY_SSE4 || defined(__SANITIZE_ADDRESS__)
constexpr bool unrolls = false;
#else
constexpr bool unrolls = true;
#endif

/// A kernel is for one degree, or for any if `fixed` is 0.
constexpr int room_for(int fixed) { return fixed > 0 ? fixed : max_degree; }

template <int fixed, typename Action>
HWY_INLINE void for_each_edge(int degree, Action action)
{
    if constexpr (fixed > 0) {
        HWY_UNROLL(20)
        for (ptrdiff_t edge = 0; edge < fixed; ++edge)
            action(edge);
    } else if constexpr (unrolls) {
        HWY_UNROLL(2)
        for (ptrdiff_t edge = 0; edge < degree; ++edge)
            action(edge);
    } else {
        for (ptrdiff_t edge = 0; edge < degree; ++edge)
            action(edge);
    }
}

/// As large as each rule's way of adding allows: 32 gives some codes a floor at BLER 1e-3.
constexpr int min_sum_limit = 40, fast_limit = 63;
constexpr int min_sum_offset = 3;
/// The tangent is quicker and better than A-Min* up to this many shared edges, and worse above.
constexpr int largest_for_tangent = 4;

HWY_INLINE Magnitudes magnitude(Values value) { return hn::BitCast(magnitudes, hn::Abs(value)); }

HWY_INLINE Magnitudes constant(int value) { return hn::Set(magnitudes, value); }

HWY_INLINE Values as_values(Magnitudes size) { return hn::BitCast(values, size); }

/// Makes GCC work out a value here and now. It would otherwise put off the sums of a large check
/// until they are needed, and spill all their terms meanwhile.
template <int fixed, typename Vector>
HWY_INLINE void settle([[maybe_unused]] Vector& vector)
{
#if HWY_COMPILER_GCC && (HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3)
    if constexpr (fixed * 3 > (HWY_TARGET == HWY_AVX2 ? 16 : 32))
        asm("" : "+v"(vector.raw));
#endif
}

/// `value`, negated where `sign` is negative.
HWY_INLINE Values flipped(Values value, Values sign)
{
#if HWY_TARGET == HWY_AVX2
    return {_mm256_sign_epi8(value.raw, hn::Or(sign, hn::Set(values, 1)).raw)};
#else
    return hn::IfThenElse(hn::Lt(sign, hn::Zero(values)), hn::Neg(value), value);
#endif
}

HWY_INLINE Magnitudes look_up(const uint8_t* table, Magnitudes index)
{
#if HWY_TARGET == HWY_EMU128
    index = hn::And(index, constant(15));
#endif
    return hn::TableLookupBytes(hn::LoadDup128(magnitudes, table), index);
}

HWY_INLINE Magnitudes look_up_clamped(const uint8_t* table, Magnitudes index)
{
    return look_up(table, hn::Min(index, constant(15)));
}

/// min(a, b), and for the tangent also at most their mean less 5 steps.
template <bool is_tangent>
HWY_INLINE Magnitudes joined(Magnitudes a, Magnitudes b)
{
    const Magnitudes low = hn::Min(a, b);
    return is_tangent ? hn::Min(low, hn::SaturatedSub(hn::AverageRound(a, b), constant(5))) : low;
}

/// Offset min-sum, or the tangent: each edge gets what came before it, joined to what comes after.
template <bool is_tangent, int fixed, typename Edges>
HWY_INLINE Values reply_by_chains(int degree, Values own, const Edges& edges)
{
    const Magnitudes limit = constant(is_tangent ? fast_limit : min_sum_limit + min_sum_offset);
    Values inputs[room_for(fixed)], parity = own;
    Magnitudes before[room_for(fixed)], chain = hn::Min(magnitude(own), limit);
    for_each_edge<fixed>(degree, [&](ptrdiff_t edge) HWY_ATTR {
        inputs[edge] = edges.input(edge);
        parity = hn::Xor(parity, inputs[edge]);
        before[edge] = chain;
        chain = joined<is_tangent>(chain, magnitude(inputs[edge]));
        // Taking its size again costs less than spilling that too.
        settle<fixed>(inputs[edge]);
        settle<fixed>(parity);
    });
#if HWY_TARGET == HWY_AVX2
    // Its instruction for signs gives 0 for a selector of 0, which flipped() prevents for each
    // edge. It is enough that the parity equals no input that gets a message. If the least size is
    // above the offset, none has the size 1. If not, only that least one gets a message.
    constexpr bool settles_parity = !is_tangent && (fixed == 0 || fixed > 4);
    if constexpr (settles_parity) {
        const auto is_weak = hn::Lt(as_values(chain), hn::Set(values, min_sum_offset + 1));
        parity = flipped(hn::Or(hn::And(hn::VecFromMask(values, is_weak), hn::Set(values, 64)),
                                hn::Set(values, 1)),
                         parity);
    }
#endif
    const auto message = [&](Magnitudes size, Values input) HWY_ATTR {
        const Values value =
            as_values(is_tangent ? size : hn::SaturatedSub(size, constant(min_sum_offset)));
#if HWY_TARGET == HWY_AVX2
        if constexpr (settles_parity)
            return Values{_mm256_sign_epi8(value.raw, hn::Xor(parity, input).raw)};
#endif
        return flipped(value, hn::Xor(parity, input));
    };
    const int last = degree - 1;
    edges.reply(last, inputs[last], message(before[last], inputs[last]));
    chain = magnitude(inputs[last]);
    for_each_edge<HWY_MAX(fixed - 1, 0)>(last, [&](ptrdiff_t done) HWY_ATTR {
        const ptrdiff_t edge = last - 1 - done;
        const Values input = inputs[edge];
        edges.reply(edge, input, message(joined<is_tangent>(before[edge], chain), input));
        chain = joined<is_tangent>(chain, magnitude(input));
    });
    return message(hn::Min(chain, limit), own);
}

/// min(a, b) - ln(1 + e^-|a - b|) + ln(1 + e^-(a + b)).
HWY_INLINE Magnitudes box_plus(Magnitudes a, Magnitudes b)
{
    alignas(16) static constexpr uint8_t jacobian[16] = {4, 4, 3, 3, 2, 2, 2, 2,
                                                         1, 1, 1, 1, 1, 1, 1, 0};
    const Magnitudes low = hn::Min(a, b), high = hn::Max(a, b);
    const Magnitudes gain = look_up_clamped(jacobian, hn::SaturatedAdd(low, high));
    return hn::SaturatedSub(hn::Add(low, gain), look_up_clamped(jacobian, hn::Sub(high, low)));
}

/// The box-plus of all terms but the smallest, as -ln(sum of e^-term). Taken relative to the second
/// smallest, that sum costs three instructions a term; a chain of box_plus() costs ten.
template <int fixed>
HWY_INLINE Magnitudes box_plus_rest(Magnitudes own, const Magnitudes* terms, int count,
                                    Magnitudes smallest, Magnitudes second)
{
    // _reference/eight_bit/check_rules.py derives these tables.
    alignas(16) static constexpr uint8_t weight[16] = {0, 1, 1, 1, 1, 1, 1, 2,
                                                       2, 2, 3, 3, 4, 4, 5, 6};
    alignas(16) static constexpr uint8_t loss[16] = {7,  8,  9,  10, 11, 12, 12, 13,
                                                     13, 14, 14, 15, 15, 16, 16, 16};
    alignas(16) static constexpr uint8_t bend[16] = {255, 0, 1, 2, 3, 4, 5, 6,
                                                     6,   7, 7, 7, 8, 8, 8, 8};
    const Magnitudes reach = hn::Add(second, constant(15));
    // The smallest term is beyond the table. Whatever it looks up there is taken out again.
    const Magnitudes own_weights =
        hn::Add(constant(weight[15]), look_up(weight, hn::Sub(reach, smallest)));
    Magnitudes crowd = look_up(weight, hn::SaturatedSub(reach, own));
    for_each_edge<fixed>(count, [&](ptrdiff_t term) HWY_ATTR {
        const Magnitudes more = look_up(weight, hn::SaturatedSub(reach, terms[term]));
        crowd = fixed == 0 ? hn::SaturatedAdd(crowd, more) : hn::Add(crowd, more);
        settle<fixed>(crowd);
    });
    const Magnitudes raised =
        hn::SaturatedSub(reach, look_up_clamped(loss, hn::Sub(crowd, own_weights)));
    return hn::Min(hn::Sub(raised, look_up_clamped(bend, raised)), second);
}

/// A-Min*: Jones, Valles, Smith and Villasenor, MILCOM 2003. It sends one size to the least
/// reliable bit of a check, and another to all the rest.
template <int fixed, typename Edges>
HWY_INLINE Values reply_by_a_min(int degree, Values own, const Edges& edges)
{
    Magnitudes sizes[room_for(fixed)], smallest = magnitude(own), second = constant(255);
    Values parity = own;
    for_each_edge<fixed>(degree, [&](ptrdiff_t edge) HWY_ATTR {
        const Values input = edges.input(edge);
        parity = hn::Xor(parity, input);
        sizes[edge] = magnitude(input);
        const Magnitudes larger = hn::Max(smallest, sizes[edge]);
        second = fixed > 0 && edge == 0 ? larger : hn::Min(second, larger);
        smallest = hn::Min(smallest, sizes[edge]);
        settle<fixed>(parity);
        settle<fixed>(second);
    });
    const Magnitudes rest = box_plus_rest<fixed>(magnitude(own), sizes, degree, smallest, second);
    // The others get their own input back too. In a small check, that needs making up for.
    const Magnitudes all = box_plus(smallest, hn::Add(rest, constant(HWY_MAX(1, 6 - degree))));
    const Values to_smallest = flipped(as_values(hn::Min(rest, constant(fast_limit))), parity);
    const Values to_others = flipped(as_values(hn::Min(all, constant(fast_limit))), parity);
    const auto message = [&](Magnitudes size, Values input) HWY_ATTR {
        const auto is_smallest = hn::RebindMask(values, hn::Eq(size, smallest));
        return flipped(hn::IfThenElse(is_smallest, to_smallest, to_others), input);
    };
    for_each_edge<fixed>(degree, [&](ptrdiff_t edge) HWY_ATTR {
        // Reading it again is cheaper than spilling it.
        const Values input = edges.input(edge);
        edges.reply(edge, input, message(sizes[edge], input));
    });
    return message(magnitude(own), own);
}
