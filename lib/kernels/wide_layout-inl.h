// A WithinFrame whose columns take several vectors. Included once for each vector target.
//
// A column stays in the rotation of the layer that wrote it last, followed by one vector of
// wrap-around. A layer reads it unaligned and writes it aligned into a spare buffer, so nothing is
// copied to rotate it.

using Column = WithinFrame::Column;
using Places = WithinFrame::Places;
using Visit = WithinFrame::Visit;

HWY_INLINE int wrapped(int lane, int z) { return lane < 0 ? lane + z : lane; }

constexpr hn::CappedTag<uint32_t, 8> few_offsets;
constexpr int offset_lanes = hn::MaxLanes(few_offsets);

/// For each vector of checks, where each edge finds its bits. column_of(edge) says where they lie.
template <int fixed, typename ColumnOf>
HWY_INLINE void locate(const Step& step, int z, uint32_t* offsets, ColumnOf column_of)
{
    using Offsets = hn::Vec<decltype(few_offsets)>;
    constexpr int most_groups = (room_for(fixed) + offset_lanes - 1) / offset_lanes;
    const int degree = fixed > 0 ? fixed : step.degree;
    const int groups = (degree + offset_lanes - 1) / offset_lanes;
    const auto all = [](int value) HWY_ATTR { return hn::Set(few_offsets, value); };
    // Below Z, a difference wraps round to a large number.
    const auto inside = [&](Offsets place)
                            HWY_ATTR { return hn::Min(place, hn::Sub(place, all(z))); };
    const uint32_t* const shifts = step.shifts.data();
    Offsets buffers[most_groups], places[most_groups];
    HWY_UNROLL(5)
    for (int group = 0; group < groups; ++group) {
        // Lane by lane, since a vector cannot be loaded at once from words that were just stored.
        Offsets words = all(column_of(group * offset_lanes).word);
        HWY_UNROLL(8)
        for (int lane = 1; lane < offset_lanes; ++lane)
            if (const int edge = group * offset_lanes + lane; edge < degree)
                words = hn::IfThenElse(hn::Eq(hn::Iota(few_offsets, 0), all(lane)),
                                       all(column_of(edge).word), words);
        const Offsets rotations = hn::And(words, all(Column::rotation_mask));
        buffers[group] = hn::ShiftRight<Column::buffer_shift>(hn::Xor(words, rotations));
        places[group] = hn::Sub(
            hn::Add(hn::LoadU(few_offsets, shifts + group * offset_lanes), all(z)), rotations);
    }
    for (int lane = 0; lane < z; lane += lanes, offsets += degree) {
        HWY_UNROLL(5)
        for (int group = 0; group < groups; ++group) {
            const Offsets place = inside(places[group]);
            hn::StoreU(hn::Add(place, buffers[group]), few_offsets, offsets + group * offset_lanes);
            places[group] = hn::Add(place, all(lanes));
        }
    }
}

/// Gives each column of a layer a spare buffer, in that layer's rotation.
template <int fixed>
struct Move {
    HWY_NOINLINE HWY_FLATTEN static void run(Places& places, const Step& step, int z,
                                             uint32_t* offsets)
    {
        const int degree = fixed > 0 ? fixed : step.degree;
        const Edge* const edges = step.edges;
        Column* const columns = places.columns.data();
        uint32_t* const spare = places.spare.data();
        locate<fixed>(step, z, offsets + degree, [&](ptrdiff_t edge) {
            const auto [index, shift] = edges[edge];
            const Column old = columns[index];
            const uint32_t target = std::exchange(spare[edge], old.buffer());
            columns[index] = Column::at(target, shift);
            offsets[edge] = target;
            return old;
        });
    }
};

HWY_INLINE void write_wrap_around(int8_t* column, int z)
{
    hn::StoreU(hn::Load(values, column), values, column + z);
}

/// Not inlined, so that all the kernels of a degree share it.
template <int fixed>
HWY_NOINLINE HWY_FLATTEN void observe_wide(const WithinFrame& frame, const Step& step)
{
    const Edge* const edges = step.layer->edges.data();
    const Column* const columns = frame.places.columns.data();
    const int8_t* const buffers = frame.buffers.data();
    observe<fixed>(
        frame, step, [&](int edge) { return edges[edge].column; },
        [&](int edge) { return buffers + columns[edges[edge].column].buffer(); });
}

template <CheckRule rule, bool is_first, int fixed, bool is_last>
struct WideVisit {
    HWY_NOINLINE HWY_FLATTEN static void run(WithinFrame& frame, const Visit& visit)
    {
        const int degree = fixed > 0 ? fixed : visit.degree;
        const ptrdiff_t z = frame.z, own_lanes = frame.own_lanes;
        int8_t* const buffers = frame.buffers.data();
        const uint32_t *const targets = visit.offsets, *sources = targets + degree;
        int8_t* messages = frame.messages.data() + visit.messages;
        const int8_t* const own = own_bits(frame, visit.own);
        ptrdiff_t lane = 0;
        do {
            int8_t* const written = buffers + lane;
            const Values heard = update_checks<rule, is_first, fixed, is_last>(
                degree, hn::LoadU(values, own + lane), messages,
                [&](ptrdiff_t edge) { return buffers + sources[edge]; },
                [&](ptrdiff_t edge, Values posterior)
                    HWY_ATTR { hn::Store(posterior, values, written + targets[edge]); });
            if (HWY_UNLIKELY(lane < own_lanes))
                hn::Store(heard, values, frame.own_posteriors.data() + lane);
            messages += degree * lanes;
            sources += degree;
        } while ((lane += lanes) < z);
        for_each_edge<fixed>(degree, [&](ptrdiff_t edge) HWY_ATTR {
            write_wrap_around(buffers + targets[edge], static_cast<int>(z));
        });
    }
};

template <CheckRule rule, bool is_first, int fixed>
using Wide = WideVisit<rule, is_first, fixed, false>;
template <CheckRule rule, bool is_first, int fixed>
using LastWide = WideVisit<rule, is_first, fixed, unrolls>;

/// For an order that is not known beforehand.
template <CheckRule rule, bool is_first, int fixed>
struct WideUpdate {
    static void run(WithinFrame& frame, const Step& step)
    {
        uint32_t* const offsets = frame.offsets.data();
        Move<fixed>::run(frame.places, step, frame.z, offsets);
        Wide<rule, is_first, fixed>::run(frame,
                                         {{}, offsets, step.degree, step.own, step.messages});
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
        const Column* const columns = frame.places.columns.data();
        const int8_t* const buffers = frame.buffers.data();
        uint32_t* sources = frame.offsets.data();
        locate<fixed>(step, z, sources,
                      [&](ptrdiff_t edge) { return columns[edges[edge].column]; });
        for (int lane = 0; lane < z; lane += lanes, sources += degree)
            if (is_any_negative(
                    faults<fixed>(degree, margin,
                                  [&](ptrdiff_t edge) { return buffers + sources[edge]; }),
                    z - lane))
                return false;
        return true;
    }
};

/// Puts a value in place of the bit that a layer lacks, and returns the one that was there.
int8_t exchange_gap(WithinFrame& frame, const Layer& layer, int8_t value)
{
    const auto [index, shift] = layer.edges[layer.gap->edge];
    int8_t* const column = frame.buffers.data() + frame.places.columns[index].buffer();
    const int bit = wrapped(
        (layer.gap->check + shift) % frame.z - frame.places.columns[index].rotation(), frame.z);
    if (bit < lanes)
        column[frame.z + bit] = value;
    return std::exchange(column[bit], value);
}

/// Adds to a column what its alias gained since `before`. The message keeps only what fitted.
void merge_alias(WithinFrame& frame, const Step& step, int edge, Column before)
{
    const int z = frame.z, shift = step.edges[edge].shift;
    int8_t* const buffers = frame.buffers.data();
    Column& column = frame.places.columns[step.layer->edges[edge].column];
    const Column alias = frame.places.columns[step.edges[edge].column];
    int from_before = wrapped(shift - before.rotation(), z),
        from = wrapped(shift - column.rotation(), z);
    int8_t* message = frame.messages.data() + step.messages + edge * lanes;
    for (int lane = 0; lane < z; lane += lanes, message += step.degree * lanes) {
        int8_t* const target = buffers + alias.buffer() + lane;
        const Values gain = hn::Sub(hn::Load(values, target),
                                    hn::LoadU(values, buffers + before.buffer() + from_before));
        const Values rest = hn::LoadU(values, buffers + column.buffer() + from);
        const Values sum = hn::SaturatedAdd(rest, gain);
        hn::Store(hn::Add(hn::Load(values, message), hn::Sub(hn::Sub(sum, rest), gain)), values,
                  message);
        hn::Store(sum, values, target);
        from_before = wrapped(from_before + lanes - z, z);
        from = wrapped(from + lanes - z, z);
    }
    write_wrap_around(buffers + alias.buffer(), z);
    frame.places.spare[edge] = std::exchange(column, alias).buffer();
}

/// For a layer that is not plain. An edge that repeats a column updates an alias of it.
template <CheckRule rule, bool is_first>
void update_around(WithinFrame& frame, const Step& step)
{
    const Layer& layer = *step.layer;
    const int8_t lacking = layer.gap ? exchange_gap(frame, layer, known_zero) : 0;
    Column before[max_degree];
    for (int edge = 0; edge < step.degree; ++edge)
        before[edge] = frame.places.columns[step.edges[edge].column] =
            frame.places.columns[layer.edges[edge].column];
    uint32_t* const offsets = frame.offsets.data();
    step.move(frame.places, step, frame.z, offsets);
    step.visits(rule, is_first)(frame, {{}, offsets, step.degree, step.own, step.messages});
    for (int edge = 0; edge < step.degree; ++edge)
        if (layer.repeats(edge))
            merge_alias(frame, step, edge, before[edge]);
    if (layer.gap)
        exchange_gap(frame, layer, lacking);
    if (frame.means)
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
    step.shifts.resize(round_up(step.degree, offset_lanes));
    std::transform(edges, edges + step.degree, step.shifts.begin(),
                   [](Edge edge) { return edge.shift; });
    step.visits = KernelChoice<Wide>::of(step.degree);
    step.last_visits = KernelChoice<LastWide>::of(step.degree);
    step.move = for_degree<2, 3, 4, 5, 6, 7, 8, 9, 10, 19>(
        step.degree, [](auto fixed) { return &Move<fixed>::run; });
    step.holds = step.layer->gap ? holds_around_gap : test_of<WideTest>(step.degree);
    step.kernels = KernelChoice<WideUpdate>::of(step.degree);
    if (step.layer->is_plain())
        return;
    step.kernels = {{updates_around<CheckRule::min_sum>, updates_around<CheckRule::fast>,
                     updates_around<CheckRule::careful>}};
    for (int edge = 0; edge < step.degree; ++edge)
        if (step.layer->repeats(edge))
            edges[edge].column = graph.shared_columns + edge;
}

void allocate_wide(WithinFrame& frame)
{
    const WithinFrame::Program& program = frame.program;
    frame.buffers.resize(program.first_places.columns.size() *
                         round_up(frame.z + lanes, vector_bytes));
    frame.offsets.resize((frame.z / lanes + 2) * program.largest_degree + offset_lanes);
}

void load_wide(WithinFrame& frame)
{
    frame.places = frame.program.first_places;
    const int z = frame.z;
    const size_t pitch = round_up(z + lanes, vector_bytes);
    const int8_t* source = frame.channel;
    int8_t* target = frame.buffers.data();
    for (int left = frame.program.graph.shared_columns; left > 0;
         --left, source += z, target += pitch) {
        for (int lane = 0; lane < z; lane += lanes)
            hn::Store(hn::LoadU(values, source + lane), values, target + lane);
        hn::StoreU(hn::LoadU(values, source), values, target + z);
    }
}

/// A column must fill a vector.
bool decide_wide(const WithinFrame& frame, int columns, uint8_t* bits)
{
    const int z = frame.z;
    const int8_t* const buffers = frame.buffers.data();
    const Column* column = frame.places.columns.data();
    Magnitudes weakest = constant(1);
    for (; columns > 0; --columns, ++column, bits += z) {
        const int8_t* const source = buffers + column->buffer();
        const int rotation = column->rotation();
        const auto decide = [&](int lane) HWY_ATTR {
            const auto value =
                hn::BitCast(magnitudes, hn::LoadU(values, source + wrapped(lane - rotation, z)));
            weakest = hn::Min(weakest, value);
            hn::StoreU(hn::ShiftRight<7>(value), magnitudes, bits + lane);
        };
        for (int lane = 0; lane < z - lanes; lane += lanes)
            decide(lane);
        decide(z - lanes);
    }
    return hn::AllFalse(magnitudes, hn::Eq(weakest, constant(0)));
}

void unload_wide(const WithinFrame& frame, int first, int end, int8_t* posteriors)
{
    const int z = frame.z;
    const Column* const columns = frame.places.columns.data();
    for (int index = first; index < end; ++index) {
        const int8_t* const source = frame.buffers.data() + columns[index].buffer();
        int from = wrapped(-columns[index].rotation(), z);
        for (int lane = 0; lane < z; lane += lanes, from = wrapped(from + lanes - z, z))
            hn::StoreU(hn::LoadU(values, source + from), values, posteriors + index * z + lane);
    }
}

const WithinFrame::Layout wide_layout = {lanes,     prepare_wide, allocate_wide,
                                         load_wide, unload_wide,  decide_wide};
