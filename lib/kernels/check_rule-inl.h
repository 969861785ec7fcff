// The 8-bit check rules. quantised.cc includes this once for each vector target.
//
// Both send one magnitude to the least reliable bit of a check, and another to all the rest.

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<int8_t> values;
constexpr hn::ScalableTag<uint8_t> magnitudes;
using Values = hn::Vec<decltype(values)>;
using Magnitudes = hn::Vec<decltype(magnitudes)>;
constexpr int lanes = hn::MaxLanes(values);
constexpr int min_sum_offset = 3;

HWY_INLINE Magnitudes magnitude(Values value) { return hn::BitCast(magnitudes, hn::Abs(value)); }

HWY_INLINE Magnitudes constant(int value) { return hn::Set(magnitudes, value); }

HWY_INLINE Values negate_where_less(Values value, Values a, Values b)
{
#if HWY_TARGET == HWY_AVX3
    return hn::IfThenElse(hn::Lt(a, b), hn::Neg(value), value);
#else
    const Values flip = hn::VecFromMask(values, hn::Lt(a, b));
    return hn::Sub(hn::Xor(value, flip), flip);
#endif
}

HWY_INLINE Values negate_where_negative(Values value, Values selector)
{
    // psignb, which Highway 1.0 lacks, gives 0 where its selector is 0.
#if HWY_TARGET == HWY_AVX2
    return {_mm256_sign_epi8(value.raw, hn::Or(selector, hn::Set(values, 1)).raw)};
#elif HWY_TARGET == HWY_SSE4
    return {_mm_sign_epi8(value.raw, hn::Or(selector, hn::Set(values, 1)).raw)};
#else
    return negate_where_less(value, selector, hn::Zero(values));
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
HWY_INLINE Magnitudes box_plus_rest(const Magnitudes* terms, int count, Magnitudes smallest,
                                    Magnitudes second)
{
    // _reference/check_rules.py derives these tables.
    alignas(16) static constexpr uint8_t weight[16] = {0, 1, 1, 1, 1, 1, 1, 2,
                                                       2, 2, 3, 3, 4, 4, 5, 6};
    alignas(16) static constexpr uint8_t loss[16] = {7,  8,  9,  10, 11, 12, 12, 13,
                                                     13, 14, 14, 15, 15, 16, 16, 16};
    alignas(16) static constexpr uint8_t bend[16] = {255, 0, 1, 2, 3, 4, 5, 6,
                                                     6,   7, 7, 7, 8, 8, 8, 8};
    const Magnitudes reach = hn::Add(second, constant(15));
    // The smallest term is beyond the table. Whatever it looks up there cancels.
    Magnitudes crowd = hn::Sub(constant(-weight[15]), look_up(weight, hn::Sub(reach, smallest)));
    NR_LDPC_UNROLL
    for (int term = 0; term < count; ++term)
        crowd = hn::Add(crowd, look_up(weight, hn::SaturatedSub(reach, terms[term])));
    const Magnitudes raised = hn::SaturatedSub(reach, look_up_clamped(loss, crowd));
    return hn::Min(hn::Sub(raised, look_up_clamped(bend, raised)), second);
}

/// What the checks in one vector of lanes send back.
class CheckReply
{
public:
    /// `parity` is negative where an odd number of the inputs is.
    HWY_INLINE CheckReply(CheckRule rule, const Magnitudes* sizes, int count, Values parity)
        : smallest_(hn::Min(sizes[0], sizes[1]))
    {
        Magnitudes second = hn::Max(sizes[0], sizes[1]);
        NR_LDPC_UNROLL
        for (int edge = 2; edge < count; ++edge) {
            second = hn::Min(second, hn::Max(smallest_, sizes[edge]));
            smallest_ = hn::Min(smallest_, sizes[edge]);
        }
        const auto with_sign = [&](Magnitudes size) HWY_ATTR {
            const Magnitudes limited = hn::Min(size, constant(message_limit(rule)));
            return negate_where_negative(hn::BitCast(values, limited), parity);
        };
        if (rule == CheckRule::corrected) {
            // A-Min*: Jones, Valles, Smith and Villasenor, MILCOM 2003.
            const Magnitudes rest = box_plus_rest(sizes, count, smallest_, second);
            to_smallest_ = with_sign(rest);
            // The others get their own input back too. In a small check, that needs making up for.
            const Magnitudes raised = hn::Add(rest, constant(HWY_MAX(1, 7 - count)));
            to_others_ = with_sign(box_plus(smallest_, raised));
        } else {
            to_smallest_ = with_sign(hn::SaturatedSub(second, constant(min_sum_offset)));
            to_others_ = with_sign(hn::SaturatedSub(smallest_, constant(min_sum_offset)));
        }
    }

    /// The message to a bit with a positive input of this size. A negative one gets its negation.
    HWY_INLINE Values to(Magnitudes size) const
    {
        return hn::IfThenElse(hn::RebindMask(values, hn::Eq(size, smallest_)), to_smallest_,
                              to_others_);
    }

private:
    Magnitudes smallest_;
    Values to_smallest_, to_others_;
};
