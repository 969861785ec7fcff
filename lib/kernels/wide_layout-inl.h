// A WithinFrame whose columns take several vectors. Included once for each vector target.
//
// A column stays in the rotation of the layer that wrote it last, followed by one vector of
// wrap-around. A layer reads it unaligned and writes it aligned into a spare buffer, so nothing is
// copied to rotate it.

using Column = WithinFrame::Column;
constexpr int max_vectors = max_z / lanes;

HWY_INLINE int wrapped(int lane, int z) { return lane < 0 ? lane + z : lane; }

/// Where each vector of a layer's checks finds a column, as offsets into the frame's buffers.
template <int vectors>
HWY_INLINE void locate(Column column, int shift, int z, uint32_t* offsets)
{
    constexpr hn::CappedTag<uint32_t, 8> tag;
    constexpr int step = hn::MaxLanes(tag);
    const int count = vectors == max_vectors ? (z + lanes - 1) / lanes : vectors;
    auto lane = hn::Add(hn::Mul(hn::Iota(tag, 0), hn::Set(tag, lanes)),
                        hn::Set(tag, wrapped(shift - column.rotation, z)));
    HWY_UNROLL(2)
    for (int vector = 0; vector < count; vector += step) {
        // Below Z, the difference wraps round to a large number.
        const auto inside = hn::Min(lane, hn::Sub(lane, hn::Set(tag, z)));
        hn::Store(hn::Add(inside, hn::Set(tag, column.buffer)), tag, offsets + vector);
        lane = hn::Add(lane, hn::Set(tag, step * lanes));
    }
}

/// The kernels of a fixed degree take a Z up to this, which keeps their offsets few.
constexpr int largest_unrolled_z = 512;
constexpr int vectors_for(int fixed)
{
    return fixed > 0 ? largest_unrolled_z / lanes : max_vectors;
}

template <int fixed>
HWY_INLINE auto* offsets_of(WithinFrame& frame)
{
    return reinterpret_cast<uint32_t(*)[vectors_for(fixed)]>(frame.offsets.data());
}

HWY_INLINE void write_wrap_around(int8_t* column, int z)
{
    hn::StoreU(hn::Load(values, column), values, column + z);
}

/// Not inlined, so that all the kernels of a degree share it.
template <int fixed>
HWY_NOINLINE HWY_FLATTEN void observe_wide(const WithinFrame& frame, const Step& step)
{
    const Edge* const edges = step.layer->edges.data();
    const Column* const columns = frame.columns.data();
    const int8_t* const buffers = frame.buffers.data();
    observe<fixed>(
        frame, step, [&](int edge) { return edges[edge].column; },
        [&](int edge) { return buffers + columns[edges[edge].column].buffer; });
}

template <CheckRule rule, bool is_first, int fixed>
struct Wide {
    HWY_FLATTEN static void run(WithinFrame& frame, const Step& step)
    {
        const int degree = fixed > 0 ? fixed : step.degree, z = frame.z;
        const int own_lanes = frame.own_lanes;
        int8_t *const buffers = frame.buffers.data(), *const own_posteriors =
                                                          frame.own_posteriors.data();
        const auto sources = offsets_of<fixed>(frame);
        int8_t* targets[room_for(fixed)];
        const Edge* const edges = step.edges;
        Column* const columns = frame.columns.data();
        int32_t* const spare = frame.spare.data();
        for_each_edge<fixed>(degree, [&](ptrdiff_t edge) HWY_ATTR {
            const auto [index, shift] = edges[edge];
            const Column old = columns[index];
            const int32_t target = std::exchange(spare[edge], old.buffer);
            columns[index] = {target, shift};
            targets[edge] = buffers + target;
            locate<vectors_for(fixed)>(old, shift, z, sources[edge]);
        });
        int8_t* messages = frame.messages.data() + step.messages;
        const int8_t* const own = own_bits(frame, step);
        for (ptrdiff_t lane = 0, vector = 0; lane < z; lane += lanes, ++vector) {
            const Values heard = update_checks<rule, is_first, fixed>(
                degree, hn::LoadU(values, own + lane), messages,
                [&](ptrdiff_t edge) { return buffers + sources[edge][vector]; },
                [&](ptrdiff_t edge, Values posterior)
                    HWY_ATTR { hn::Store(posterior, values, targets[edge] + lane); });
            if (lane < own_lanes)
                hn::Store(heard, values, own_posteriors + lane);
            messages += degree * lanes;
        }
        for_each_edge<fixed>(degree,
                             [&](ptrdiff_t edge) HWY_ATTR { write_wrap_around(targets[edge], z); });
        if (frame.means)
            observe_wide<fixed>(frame, step);
    }
};

template <int fixed>
struct WideTest {
    HWY_FLATTEN static bool run(WithinFrame& frame, const Step& step, int margin)
    {
        const int degree = fixed > 0 ? fixed : step.degree, z = frame.z;
        const Edge* const edges = step.layer->edges.data();
        const Column* const columns = frame.columns.data();
        const int8_t* const buffers = frame.buffers.data();
        const auto sources = offsets_of<fixed>(frame);
        for_each_edge<fixed>(degree, [&](ptrdiff_t edge) HWY_ATTR {
            locate<vectors_for(fixed)>(columns[edges[edge].column], edges[edge].shift, z,
                                       sources[edge]);
        });
        for (int vector = 0; vector * lanes < z; ++vector)
            if (is_any_negative(
                    faults<fixed>(degree, margin,
                                  [&](ptrdiff_t edge) { return buffers + sources[edge][vector]; }),
                    z - vector * lanes))
                return false;
        return true;
    }
};

/// Puts a value in place of the bit that a layer lacks, and returns the one that was there.
int8_t exchange_gap(WithinFrame& frame, const Layer& layer, int8_t value)
{
    const auto [index, shift] = layer.edges[layer.gap->edge];
    int8_t* const column = frame.buffers.data() + frame.columns[index].buffer;
    const int bit =
        wrapped((layer.gap->check + shift) % frame.z - frame.columns[index].rotation, frame.z);
    if (bit < lanes)
        column[frame.z + bit] = value;
    return std::exchange(column[bit], value);
}

/// Adds to a column what its alias gained since `before`. The message keeps only what fitted.
void merge_alias(WithinFrame& frame, const Step& step, int edge, Column before)
{
    const int z = frame.z, shift = step.edges[edge].shift;
    int8_t* const buffers = frame.buffers.data();
    Column& column = frame.columns[step.layer->edges[edge].column];
    const Column alias = frame.columns[step.edges[edge].column];
    const auto sources = offsets_of<0>(frame);
    locate<max_vectors>(before, shift, z, sources[0]);
    locate<max_vectors>(column, shift, z, sources[1]);
    int8_t* message = frame.messages.data() + step.messages + edge * lanes;
    for (int lane = 0, vector = 0; lane < z;
         lane += lanes, ++vector, message += step.degree * lanes) {
        int8_t* const target = buffers + alias.buffer + lane;
        const Values gain =
            hn::Sub(hn::Load(values, target), hn::LoadU(values, buffers + sources[0][vector]));
        const Values rest = hn::LoadU(values, buffers + sources[1][vector]);
        const Values sum = hn::SaturatedAdd(rest, gain);
        hn::Store(hn::Add(hn::Load(values, message), hn::Sub(hn::Sub(sum, rest), gain)), values,
                  message);
        hn::Store(sum, values, target);
    }
    write_wrap_around(buffers + alias.buffer, z);
    frame.spare[edge] = std::exchange(column, alias).buffer;
}

/// For a layer that is not plain. An edge that repeats a column updates an alias of it.
template <CheckRule rule, bool is_first>
void update_around(WithinFrame& frame, const Step& step)
{
    const Layer& layer = *step.layer;
    const int8_t lacking = layer.gap ? exchange_gap(frame, layer, known_zero) : 0;
    Column before[max_degree];
    for (int edge = 0; edge < step.degree; ++edge)
        before[edge] = frame.columns[step.edges[edge].column] =
            frame.columns[layer.edges[edge].column];
    MeanField::Means* const means = std::exchange(frame.means, nullptr);
    step.plain_kernels(rule, is_first)(frame, step);
    frame.means = means;
    for (int edge = 0; edge < step.degree; ++edge)
        if (layer.repeats(edge))
            merge_alias(frame, step, edge, before[edge]);
    if (layer.gap)
        exchange_gap(frame, layer, lacking);
    if (means)
        observe_wide<0>(frame, step);
}

bool holds_around_gap(WithinFrame& frame, const Step& step, int margin)
{
    const int8_t lacking = exchange_gap(frame, *step.layer, known_zero);
    const bool holds = WideTest<0>::run(frame, step, margin);
    exchange_gap(frame, *step.layer, lacking);
    return holds;
}

template <CheckRule rule>
constexpr std::array<WithinFrame::Update, 2> updates_around = {update_around<rule, false>,
                                                               update_around<rule, true>};

void prepare_wide(const Graph& graph, Step& step, Edge* edges)
{
    const bool is_unrolled = graph.z <= largest_unrolled_z;
    step.kernels =
        is_unrolled ? KernelChoice<Wide>::of(step.degree) : KernelChoice<Wide>::of_any(step.degree);
    step.holds =
        step.layer->gap ? holds_around_gap : test_of<WideTest>(is_unrolled ? step.degree : 0);
    if (step.layer->is_plain())
        return;
    step.plain_kernels = std::exchange(
        step.kernels, {{updates_around<CheckRule::min_sum>, updates_around<CheckRule::fast>,
                        updates_around<CheckRule::careful>}});
    for (int edge = 0; edge < step.degree; ++edge)
        if (step.layer->repeats(edge))
            edges[edge].column = graph.shared_columns + edge;
}

void allocate_wide(WithinFrame& frame)
{
    const int columns = frame.program.graph.shared_columns, degree = frame.program.largest_degree;
    const auto pitch = static_cast<int32_t>(round_up(frame.z + lanes, vector_bytes));
    frame.columns.resize(columns + degree);
    for (int column = 0; column < columns; ++column)
        frame.columns[column].buffer = column * pitch;
    for (int edge = 0; edge < degree; ++edge)
        frame.spare.push_back((columns + edge) * pitch);
    frame.buffers.resize(frame.columns.size() * pitch);
    frame.offsets.resize((degree + 1) * size_t{max_vectors});
}

void load_wide(WithinFrame& frame)
{
    const int z = frame.z;
    const int8_t* source = frame.channel;
    int8_t* const buffers = frame.buffers.data();
    Column* column = frame.columns.data();
    for (int left = frame.program.graph.shared_columns; left > 0; --left, ++column, source += z) {
        column->rotation = 0;
        int8_t* const target = buffers + column->buffer;
        for (int lane = 0; lane < z; lane += lanes)
            hn::Store(hn::LoadU(values, source + lane), values, target + lane);
        hn::StoreU(hn::LoadU(values, source), values, target + z);
    }
}

void unload_wide(const WithinFrame& frame, int first, int end, int8_t* posteriors)
{
    const int z = frame.z;
    for (int index = first; index < end; ++index) {
        const int8_t* const source = frame.buffers.data() + frame.columns[index].buffer;
        int from = wrapped(-frame.columns[index].rotation, z);
        for (int lane = 0; lane < z; lane += lanes, from = wrapped(from + lanes - z, z))
            hn::StoreU(hn::LoadU(values, source + from), values, posteriors + index * z + lane);
    }
}

const WithinFrame::Layout wide_layout = {lanes, prepare_wide, allocate_wide, load_wide,
                                         unload_wide};
