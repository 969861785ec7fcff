// Between one row for each frame, and one vector for each position. Included once for each target.

/// Transposes the 16 by 16 bytes in each 128 bits of the vectors, by four perfect shuffles.
HWY_INLINE void transpose_blocks(Values (&rows)[16])
{
    HWY_UNROLL(4)
    for (int stage = 0; stage < 4; ++stage) {
        Values mixed[16];
        HWY_UNROLL(8)
        for (int i = 0; i < 8; ++i) {
            mixed[2 * i] = hn::InterleaveLower(values, rows[i], rows[i + 8]);
            mixed[2 * i + 1] = hn::InterleaveUpper(values, rows[i], rows[i + 8]);
        }
        HWY_UNROLL(16)
        for (int i = 0; i < 16; ++i)
            rows[i] = mixed[i];
    }
}

/// 16 bytes from every 16th row.
template <typename Tag>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag tag, const int8_t* const* rows, ptrdiff_t position)
{
    if constexpr (hn::MaxLanes(Tag()) == 16) {
        return hn::LoadU(tag, rows[0] + position);
    } else {
        constexpr hn::Half<Tag> half;
        return hn::Combine(tag, load_blocks(half, rows + hn::MaxLanes(half), position),
                           load_blocks(half, rows, position));
    }
}

template <typename Tag>
HWY_INLINE void store_blocks(Tag tag, hn::Vec<Tag> vector, int8_t* row, ptrdiff_t pitch)
{
    if constexpr (hn::MaxLanes(Tag()) == 16) {
        hn::StoreU(vector, tag, row);
    } else {
        constexpr hn::Half<Tag> half;
        store_blocks(half, hn::LowerHalf(half, vector), row, pitch);
        store_blocks(half, hn::UpperHalf(half, vector), row + hn::MaxLanes(half) * pitch, pitch);
    }
}

/// Both of these take whole blocks of 16 positions.
HWY_INLINE void rows_to_lanes(const int8_t* const* rows, int first, int end, int8_t* vectors)
{
    for (ptrdiff_t position = first; position < end; position += 16) {
        Values block[16];
        HWY_UNROLL(16)
        for (int i = 0; i < 16; ++i)
            block[i] = load_blocks(values, rows + i, position);
        transpose_blocks(block);
        HWY_UNROLL(16)
        for (int i = 0; i < 16; ++i)
            hn::Store(block[i], values, vectors + (position + i) * lanes);
    }
}

HWY_INLINE void lanes_to_rows(const int8_t* vectors, int count, int8_t* rows, ptrdiff_t pitch)
{
    for (ptrdiff_t position = 0; position < count; position += 16) {
        Values block[16];
        HWY_UNROLL(16)
        for (int i = 0; i < 16; ++i)
            block[i] = hn::Load(values, vectors + (position + i) * lanes);
        transpose_blocks(block);
        HWY_UNROLL(16)
        for (int i = 0; i < 16; ++i)
            store_blocks(values, block[i], rows + i * pitch + position, pitch);
    }
}
