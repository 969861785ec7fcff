// The update of one layer. quantised.cc includes this once for each vector target.

// A larger layer reads its inputs twice, which is cheaper than spilling them.
constexpr int degree_in_registers = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM_A64 ? 8 : 3;

/// A bit's new posterior, and what the next visit will take out of it again.
struct Sum {
    Values posterior, kept;
};

/// Keeps only as much of the change as fitted, so a posterior always equals its channel value plus
/// the kept messages. Otherwise saturation leaks, and wears correct frames down.
HWY_INLINE Sum add_losslessly(Values before, Values old, Values reply)
{
    const Values change = hn::Sub(negate_where_less(reply, before, old), old);
    const Values after = hn::SaturatedAdd(before, change);
    return {after, hn::Add(hn::Sub(after, before), old)};
}

/// Saves two or three instructions, and leaks little enough for messages up to 40. Only the edges
/// that saturate most keep what was really added.
HWY_INLINE Sum add_cheaply(Values input, Values reply, bool saturates_often)
{
    const Values message = negate_where_negative(reply, input);
    const Values after = hn::SaturatedAdd(input, message);
    return {after, saturates_often ? hn::Sub(after, input) : message};
}

/// Updates one vector of a layer's checks, and returns the posteriors of their own parity bits.
/// source(edge) is where a column's posteriors are, and write(edge, values) replaces them.
template <typename Source, typename Write>
HWY_INLINE Values update_checks(CheckRule rule, int degree, bool has_parity, Values own,
                                const int8_t* old_messages, int8_t* messages, Source source,
                                Write write)
{
    Values inputs[max_row_degree], befores[max_row_degree], olds[max_row_degree];
    Magnitudes sizes[max_row_degree];
    const auto read = [&](int edge) HWY_ATTR {
        befores[edge] = hn::LoadU(values, source(edge));
        olds[edge] = hn::Load(values, old_messages + edge * lanes);
    };
    Values parity = own;
    NR_LDPC_UNROLL
    for (int edge = 0; edge < degree; ++edge) {
        read(edge);
        inputs[edge] = hn::SaturatedSub(befores[edge], olds[edge]);
        sizes[edge] = magnitude(inputs[edge]);
        parity = hn::Xor(parity, inputs[edge]);
    }
    if (has_parity)
        sizes[degree] = magnitude(own);
    const CheckReply reply(rule, sizes, degree + has_parity, parity);
    NR_LDPC_UNROLL
    for (int edge = 0; edge < degree; ++edge) {
        if (rule == CheckRule::corrected && degree > degree_in_registers)
            read(edge);
        const Values message = reply.to(sizes[edge]);
        const auto [posterior, kept] =
            rule == CheckRule::corrected
                ? add_losslessly(befores[edge], olds[edge], message)
                : add_cheaply(inputs[edge], message, !has_parity || edge < punctured_columns);
        hn::Store(kept, values, messages + edge * lanes);
        write(edge, posterior);
    }
    return has_parity ? hn::SaturatedAdd(own, negate_where_negative(reply.to(sizes[degree]), own))
                      : own;
}

/// A first visit reads the same few zeros for every vector, so no frame clears the messages.
HWY_INLINE const int8_t* old_messages_of(const QuantisedGraph& graph, const Layer& layer)
{
    const int8_t* const either[] = {graph.no_messages.data(),
                                    graph.messages.data() + layer.message_offset};
    return either[(graph.visited & layer.bit) != 0];
}

/// For a span of several vectors. Each column moves to its other buffer, in this layer's rotation.
HWY_INLINE void update_wide(QuantisedGraph& graph, const Layer& layer, CheckRule rule, int degree,
                            bool has_parity)
{
    const int span = graph.span, parity_lanes = graph.parity_lanes;
    int8_t* const buffers = graph.buffers.data();
    HWY_ALIGN uint16_t sources[max_row_degree][max_vectors];
    int8_t* targets[max_row_degree];
    NR_LDPC_UNROLL
    for (int edge = 0; edge < degree; ++edge) {
        auto& column = graph.columns[layer.columns[edge]];
        const auto old = column;
        const uint16_t shift = layer.shifts[edge], other = layer.places[edge] - old.buffer;
        column = {other, shift};
        locate(old, shift, span, sources[edge]);
        targets[edge] = buffers + other;
    }

    int8_t* messages = graph.messages.data() + layer.message_offset;
    const int8_t* old_messages = old_messages_of(graph, layer);
    const int old_step = (old_messages == messages) * degree * lanes;
    graph.visited |= layer.bit;
    const int8_t* const parity_channel = graph.channel.data() + layer.parity_offset;
    for (ptrdiff_t lane = 0, vector = 0; lane < span; lane += lanes, ++vector) {
        const Values own = has_parity ? hn::LoadU(values, parity_channel + lane) : hn::Zero(values);
        const Values parity_bits = update_checks(
            rule, degree, has_parity, own, old_messages, messages,
            [&](int edge) { return buffers + sources[edge][vector]; },
            [&](int edge, Values posterior)
                HWY_ATTR { hn::Store(posterior, values, targets[edge] + lane); });
        if (has_parity && lane < parity_lanes)
            hn::Store(parity_bits, values, graph.parity_sample.data() + lane);
        messages += degree * lanes;
        old_messages += old_step;
    }
    NR_LDPC_UNROLL
    for (int edge = 0; edge < degree; ++edge)
        write_wrap_around(targets[edge], span);
}

/// For a span of one vector, where keeping track of rotations would cost as much as the arithmetic.
/// Each column stays in its own order, twice in a row.
HWY_INLINE void update_narrow(QuantisedGraph& graph, const Layer& layer, CheckRule rule, int degree,
                              bool has_parity)
{
    const ptrdiff_t span = graph.span;
    int8_t* const buffers = graph.buffers.data();
    const int8_t* const old_messages = old_messages_of(graph, layer);
    graph.visited |= layer.bit;
    const Values own = has_parity ? hn::LoadU(values, graph.channel.data() + layer.parity_offset)
                                  : hn::Zero(values);
    const Values parity_bits = update_checks(
        rule, degree, has_parity, own, old_messages, graph.messages.data() + layer.message_offset,
        [&](int edge) { return buffers + layer.places[edge]; },
        [&](int edge, Values posterior) HWY_ATTR {
            // In this order, each copy covers the lanes that the one before had to spare.
            int8_t* const place = buffers + layer.places[edge];
            hn::StoreU(posterior, values, place - span);
            hn::StoreU(posterior, values, place);
            hn::StoreU(posterior, values, place + span);
        });
    if (has_parity)
        hn::Store(parity_bits, values, graph.parity_sample.data());
}

using Update = Layer::Update;

#if HWY_TARGET == HWY_EMU128

template <CheckRule rule, bool is_narrow>
void update_any(QuantisedGraph& graph, const Layer& layer)
{
    if constexpr (is_narrow)
        update_narrow(graph, layer, rule, layer.degree, layer.parity_offset != 0);
    else
        update_wide(graph, layer, rule, layer.degree, layer.parity_offset != 0);
}

template <CheckRule rule, bool is_narrow>
Update update_by_degree(int, bool)
{
    return update_any<rule, is_narrow>;
}

#else

template <CheckRule rule, bool is_narrow, int degree, bool has_parity>
void update_fixed(QuantisedGraph& graph, const Layer& layer)
{
    if constexpr (is_narrow)
        update_narrow(graph, layer, rule, degree, has_parity);
    else
        update_wide(graph, layer, rule, degree, has_parity);
}

template <CheckRule rule, bool is_narrow, bool has_parity, int... degrees>
Update update_among(int degree)
{
    Update found = nullptr;
    ((found = degree == degrees ? update_fixed<rule, is_narrow, degrees, has_parity> : found), ...);
    return found;
}

template <CheckRule rule, bool is_narrow>
Update update_by_degree(int degree, bool has_parity)
{
    return has_parity ? update_among<rule, is_narrow, true, 1, 2, 3, 4, 5, 6, 7, 8, 9>(degree)
                      : update_among<rule, is_narrow, false, 6, 7, 8, 9, 10, 19>(degree);
}

#endif

template <CheckRule rule>
Update update_by_span(int span, int degree, bool has_parity)
{
    return span <= lanes ? update_by_degree<rule, true>(degree, has_parity)
                         : update_by_degree<rule, false>(degree, has_parity);
}

Update update_for(CheckRule rule, int span, int degree, bool has_parity)
{
    return rule == CheckRule::corrected
               ? update_by_span<CheckRule::corrected>(span, degree, has_parity)
               : update_by_span<CheckRule::offset>(span, degree, has_parity);
}
