// A WithinFrame whose layers list their bits. Included once for each vector target.
//
// The posteriors are one plain array. A layer gathers its bits behind that, and scatters them
// again.

template <CheckRule rule, bool is_first, int>
struct Listed {
    HWY_FLATTEN static void run(WithinFrame& frame, const Step& step)
    {
        const int degree = step.degree, checks = step.layer->checks;
        const auto pitch = static_cast<ptrdiff_t>(round_up(checks, lanes));
        int8_t* const posteriors = frame.buffers.data();
        int8_t* const gathered = posteriors + round_up(frame.program.graph.bits(), vector_bytes);
        const auto for_each_bit = [&, listed = step.layer->listed.data()](auto move) {
            for (ptrdiff_t edge = 0; edge < degree; ++edge) {
                HWY_UNROLL(4)
                for (ptrdiff_t check = 0; check < checks; ++check)
                    move(posteriors[listed[edge * checks + check]], gathered[edge * pitch + check]);
            }
        };
        for_each_bit([](int8_t posterior, int8_t& copy) { copy = posterior; });
        for (ptrdiff_t lane = 0; lane < checks; lane += lanes)
            update_checks<rule, is_first, 0>(
                degree, hn::Set(values, known_zero),
                frame.messages.data() + step.messages + lane * degree,
                [&](ptrdiff_t edge) { return gathered + edge * pitch + lane; },
                [&](ptrdiff_t edge, Values posterior)
                    HWY_ATTR { hn::Store(posterior, values, gathered + edge * pitch + lane); });
        for_each_bit([](int8_t& posterior, int8_t copy) { posterior = copy; });
        if (frame.means)
            frame.means->field->observe_listed(*frame.means, posteriors);
    }
};

bool listed_layer_holds(WithinFrame& frame, const Step& step, int)
{
    const Layer& layer = *step.layer;
    for (int check = 0; check < layer.checks; ++check) {
        int8_t parity = 0;
        for (size_t index = check; index < layer.listed.size(); index += layer.checks)
            parity ^= frame.buffers[layer.listed[index]];
        if (parity < 0)
            return false;
    }
    return true;
}

void prepare_listed(const Graph&, Step& step, Edge*)
{
    step.kernels = KernelChoice<Listed>::of_any(step.degree);
    step.holds = listed_layer_holds;
}

void allocate_listed(WithinFrame& frame)
{
    frame.buffers.resize(round_up(frame.program.graph.bits(), vector_bytes) +
                         frame.program.largest_layer);
}

void load_listed(WithinFrame& frame)
{
    std::copy_n(frame.channel, frame.program.graph.bits(), frame.buffers.data());
}

void unload_listed(const WithinFrame& frame, int first, int end, int8_t* posteriors)
{
    std::copy_n(&frame.buffers[first], end - first, posteriors + first);
}

const WithinFrame::Layout listed_layout = {lanes, prepare_listed, allocate_listed, load_listed,
                                           unload_listed};
