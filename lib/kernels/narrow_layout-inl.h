// A WithinFrame whose columns fit in one vector. Included once for each vector target.
//
// A column is kept twice in a row, so that any rotation of it is one load. Three stores renew both
// copies, each overwriting the unused lanes of the one before.

constexpr int narrow_pitch = 4 * lanes;

template <typename Byte>
HWY_INLINE Byte* narrow_column(Byte* buffers, ptrdiff_t column)
{
    return buffers + column * narrow_pitch + lanes;
}

/// Not inlined, so that all the kernels of a degree share it.
template <int fixed>
HWY_NOINLINE HWY_FLATTEN void observe_narrow(const WithinFrame& frame, const Step& step)
{
    const Edge* const edges = step.edges;
    // The last of the three stores can be read back at once.
    const int8_t* const copies = frame.buffers.data() + 2 * frame.z;
    observe<fixed>(
        frame, step, [&](int edge) { return edges[edge].column; },
        [&](int edge) { return copies + edges[edge].shift; });
}

template <CheckRule rule, bool is_first, int fixed>
struct Narrow {
    HWY_FLATTEN static void run(WithinFrame& frame, const Step& step)
    {
        const int degree = fixed > 0 ? fixed : step.degree;
        int8_t* const buffers = frame.buffers.data();
        int8_t *const middle = buffers + frame.z, *const above = middle + frame.z;
        ptrdiff_t places[room_for(fixed)];
        for_each_edge<fixed>(degree,
                             [&](ptrdiff_t edge) { places[edge] = step.edges[edge].shift; });
        const Values heard = update_checks<rule, is_first, fixed>(
            degree, hn::LoadU(values, own_bits(frame, step.own)),
            frame.messages.data() + step.messages,
            [&](ptrdiff_t edge) { return middle + places[edge]; },
            [&](ptrdiff_t edge, Values posterior) HWY_ATTR {
                hn::StoreU(posterior, values, buffers + places[edge]);
                hn::StoreU(posterior, values, middle + places[edge]);
                hn::StoreU(posterior, values, above + places[edge]);
            });
        hn::Store(heard, values, frame.own_posteriors.data());
        if (frame.means)
            observe_narrow<fixed>(frame, step);
    }
};

template <int fixed>
struct NarrowTest {
    HWY_FLATTEN static bool run(WithinFrame& frame, const Step& step, int margin)
    {
        const auto source = [&](ptrdiff_t edge) {
            return frame.buffers.data() + frame.z + step.edges[edge].shift;
        };
        return !is_any_negative(faults<fixed>(step.degree, margin, source), frame.z);
    }
};

/// An edge's shift becomes the place of its first store.
template <bool has_kernels>
void prepare_narrow(const Graph& graph, Step& step, Edge* edges)
{
    if constexpr (has_kernels) {
        step.kernels = KernelChoice<Narrow>::of(step.degree);
        step.holds = test_of<NarrowTest>(step.degree);
    }
    for (int edge = 0; edge < step.degree; ++edge)
        edges[edge].shift += edges[edge].column * narrow_pitch + lanes - graph.z;
}

void allocate_narrow(WithinFrame& frame)
{
    frame.buffers.resize((frame.program.graph.shared_columns + 1) * size_t{narrow_pitch});
}

void load_narrow(WithinFrame& frame)
{
    const ptrdiff_t z = frame.z, count = frame.program.graph.shared_columns;
    const int8_t* const channel = frame.channel;
    int8_t* const buffers = frame.buffers.data();
    for (ptrdiff_t column = 0; column < count; ++column) {
        const Values bits = hn::LoadU(values, channel + column * z);
        hn::Store(bits, values, narrow_column(buffers, column));
        hn::StoreU(bits, values, narrow_column(buffers, column) + z);
    }
}

void unload_narrow(const WithinFrame& frame, int first, int end, int8_t* posteriors)
{
    const ptrdiff_t z = frame.z;
    const int8_t* const buffers = frame.buffers.data();
    for (ptrdiff_t column = first; column < end; ++column)
        hn::StoreU(hn::Load(values, narrow_column(buffers, column)), values,
                   posteriors + column * z);
}

// In the widest vectors no Z is narrow, since those that would be run on AVX2.
const WithinFrame::Layout narrow_layout = {lanes, prepare_narrow<(lanes < 64)>, allocate_narrow,
                                           load_narrow, unload_narrow};
