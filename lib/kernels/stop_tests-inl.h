// The parity tests of the stop rule. quantised.cc includes this once for each vector target.

HWY_INLINE FrameSet frames_of(uint64_t bits, int frames)
{
    if (frames == 1)
        return bits != 0;
    for (int width = lanes / 2; width >= frames; width /= 2)
        bits |= bits >> width;
    return bits & ((1U << frames) - 1);
}

/// One bit for each of the first `valid` lanes that is negative.
HWY_INLINE uint64_t negative_lanes(Values vector, int valid)
{
    uint64_t bits = 0;
    hn::StoreMaskBits(values, hn::Lt(vector, hn::Zero(values)), reinterpret_cast<uint8_t*>(&bits));
    return valid < lanes ? bits & ((uint64_t{1} << valid) - 1) : bits;
}

/// The lanes of a core row's checks that fail, or have a bit below the margin.
template <bool has_margin, int degree>
uint64_t failing_lanes(const QuantisedGraph& graph, const Layer& layer, int margin)
{
    const int span = graph.span;
    const int8_t* const buffers = graph.buffers.data();
    const auto faults = [&](auto offset_of) HWY_ATTR {
        Values parity = hn::Zero(values);
        Magnitudes weakest = constant(margin);
        NR_LDPC_UNROLL
        for (int edge = 0; edge < degree; ++edge) {
            const Values value = hn::LoadU(values, buffers + offset_of(edge));
            parity = hn::Xor(parity, value);
            if (has_margin)
                weakest = hn::Min(weakest, magnitude(value));
        }
        return hn::Or(parity, hn::BitCast(values, hn::Sub(weakest, constant(margin))));
    };
    if (span <= lanes)
        return negative_lanes(faults([&](int edge) { return layer.places[edge]; }), span);

    HWY_ALIGN uint16_t sources[max_row_degree][max_vectors];
    NR_LDPC_UNROLL
    for (int edge = 0; edge < degree; ++edge)
        locate(graph.columns[layer.columns[edge]], layer.shifts[edge], span, sources[edge]);
    uint64_t failing = 0;
    for (int left = span, vector = 0; left > 0; left -= lanes, ++vector) {
        failing |= negative_lanes(faults([&](int edge) { return sources[edge][vector]; }), left);
        // One fault settles it for a lone frame.
        if (graph.frames == 1 && failing != 0)
            break;
    }
    return failing;
}

template <bool has_margin>
FrameSet satisfying_rows(const QuantisedGraph& graph, FrameSet among, int margin)
{
    static constexpr std::array from_six = {
        failing_lanes<has_margin, 6>, failing_lanes<has_margin, 7>,  failing_lanes<has_margin, 8>,
        failing_lanes<has_margin, 9>, failing_lanes<has_margin, 10>, failing_lanes<has_margin, 19>};
    for (int row = 0; row < core_rows && among != 0; ++row) {
        const Layer& layer = graph.layers[row];
        const auto failing = from_six[HWY_MIN(layer.degree, 11) - 6];
        among &= ~frames_of(failing(graph, layer, margin), graph.frames);
    }
    return among;
}

FrameSet satisfying_core(const QuantisedGraph& graph, FrameSet among, int margin)
{
    return margin > 0 ? satisfying_rows<true>(graph, among, margin)
                      : satisfying_rows<false>(graph, among, 0);
}

FrameSet believing(const QuantisedGraph& graph, int row, FrameSet among)
{
    constexpr int most_checks = 32;
    // True LLRs add up to this much against the right codeword less than once in e^16 frames.
    constexpr int contradiction = 16 * steps_per_llr;
    const Layer& layer = graph.layers[row];
    const int span = graph.span, frames = graph.frames;
    const int count = HWY_MIN(span, most_checks * frames);
    HWY_ALIGN uint16_t sources[max_extension_degree][max_vectors];
    for (int edge = 0; edge < layer.degree; ++edge)
        locate(graph.columns[layer.columns[edge]], layer.shifts[edge], span, sources[edge]);
    HWY_ALIGN int8_t agreements[max_span];
    for (int lane = 0, vector = 0; lane < count; lane += lanes, ++vector) {
        Values parity = hn::Zero(values);
        for (int edge = 0; edge < layer.degree; ++edge)
            parity = hn::Xor(parity, hn::LoadU(values, &graph.buffers[sources[edge][vector]]));
        const Values received = hn::LoadU(values, &graph.channel[layer.parity_offset + lane]);
        hn::Store(hn::IfThenElseZero(hn::FirstN(values, HWY_MIN(count - lane, lanes)),
                                     negate_where_negative(received, parity)),
                  values, agreements + lane);
    }
    // Lanes that are max_batch apart belong to the same frame.
    constexpr hn::CappedTag<int16_t, max_batch> sums_tag;
    constexpr hn::Rebind<int8_t, decltype(sums_tag)> terms_tag;
    HWY_ALIGN int16_t sums[max_batch];
    for (int part = 0; part < max_batch; part += hn::MaxLanes(sums_tag)) {
        auto sum = hn::Zero(sums_tag);
        for (int lane = part; lane - part < count; lane += max_batch)
            sum = hn::Add(sum, hn::PromoteTo(sums_tag, hn::Load(terms_tag, agreements + lane)));
        hn::Store(sum, sums_tag, sums + part);
    }
    for (int frame = 0; frame < frames; ++frame) {
        int sum = 0;
        for (int lane = frame; lane < max_batch; lane += frames)
            sum += sums[lane];
        among &= ~(FrameSet{sum < -contradiction} << frame);
    }
    return among;
}
