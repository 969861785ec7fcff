// The mean reliability of columns, for MeanField. Included once for each vector target.

/// Calls store(index, mean) with the mean of the samples at source(index), for `count` indices.
/// Four at a time share the cost of adding across a vector.
template <bool is_count_fixed, typename Source, typename Store>
HWY_INLINE void take_means(const MeanField& field, int count, Source source, Store store)
{
    namespace hn = hwy::HWY_NAMESPACE;
    constexpr hn::CappedTag<uint8_t, MeanField::most_samples> bytes;
    constexpr hn::RebindToSigned<decltype(bytes)> posteriors;
    constexpr hn::Repartition<uint64_t, decltype(bytes)> sums;
    constexpr hn::Repartition<uint32_t, decltype(bytes)> halves;
    constexpr hn::Full128<uint32_t> four;
    const auto table = hn::LoadDup128(bytes, field.reliabilities.data());
    const auto sum = [&](int index) HWY_ATTR {
        auto total = hn::Zero(sums);
        if (index >= count)
            return total;
        constexpr int step = hn::MaxLanes(bytes);
        HWY_UNROLL(2)
        for (int lane = 0; lane < MeanField::most_samples; lane += step) {
            const auto size =
                hn::BitCast(bytes, hn::Abs(hn::LoadU(posteriors, source(index) + lane)));
            // The mask both caps the index and zeroes the lanes beyond the column's end.
            const auto place = hn::Min(hn::AverageRound(size, hn::Zero(bytes)),
                                       hn::Load(bytes, field.sample_mask.data() + lane));
            total = hn::Add(total, hn::SumsOf8(hn::TableLookupBytes(table, place)));
        }
        return total;
    };
    const auto take_four = [&, factor = hn::Set(four, field.to_mean)](int first) HWY_ATTR {
        const auto a = hn::Or(sum(first), hn::ShiftLeft<32>(sum(first + 1)));
        const auto b = hn::Or(sum(first + 2), hn::ShiftLeft<32>(sum(first + 3)));
        const auto parts = hn::Add(hn::BitCast(halves, hn::InterleaveLower(sums, a, b)),
                                   hn::BitCast(halves, hn::InterleaveUpper(sums, a, b)));
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3
        const auto totals = hn::Add(hn::LowerHalf(four, parts), hn::UpperHalf(four, parts));
#else
        const auto totals = parts;
#endif
        alignas(16) uint32_t means[4];
        hn::Store(hn::Mul(totals, factor), four, means);
        HWY_UNROLL(4)
        for (int index = 0; index < 4; ++index)
            if (first + index < count)
                store(first + index, static_cast<int32_t>(means[index]));
    };
    if constexpr (is_count_fixed) {
        HWY_UNROLL(5)
        for (int first = 0; first < count; first += 4)
            take_four(first);
    } else {
        for (int first = 0; first < count; first += 4)
            take_four(first);
    }
}

/// From the 32,768ths of a column to the 8,192ths of a product.
HWY_INLINE int16_t own_mean(int32_t mean) { return static_cast<int16_t>(mean >> 18); }
