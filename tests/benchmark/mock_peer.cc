// A peer for the tests of `nr-ldpc bench`: plain min-sum on the given matrix, and our own encoder.
#include <gnuradio/nr_ldpc/bench_peer.h>
#include <gnuradio/nr_ldpc/encoder.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <vector>

namespace
{

struct Mock {
    nr_ldpc_peer_code code;
    std::vector<int32_t> row_starts, columns;
    size_t frames = 0;
    std::vector<float> llrs;
    std::vector<uint8_t> messages, codewords;
};

Mock& mock(void* codec) { return *static_cast<Mock*>(codec); }

/// Posteriors are positive for bit 0 here.
void update_check(const Mock& peer, int check, std::vector<float>& posteriors,
                  std::vector<float>& messages)
{
    float least = INFINITY, second = INFINITY, sign = 1;
    for (int edge = peer.row_starts[check]; edge < peer.row_starts[check + 1]; ++edge) {
        const float input = posteriors[peer.columns[edge]] -= messages[edge];
        second = std::min(second, std::max(least, std::abs(input)));
        least = std::min(least, std::abs(input));
        sign = input < 0 ? -sign : sign;
    }
    for (int edge = peer.row_starts[check]; edge < peer.row_starts[check + 1]; ++edge) {
        float& posterior = posteriors[peer.columns[edge]];
        const float size = std::abs(posterior) == least ? second : least;
        posterior += messages[edge] = (posterior < 0 ? -sign : sign) * size;
    }
}

} // namespace

int nr_ldpc_peer_version() { return std::getenv("MOCK_PEER_IS_NEWER") ? 2 : NR_LDPC_PEER_VERSION; }
const char* nr_ldpc_peer_name() { return "[mock]"; }

void* nr_ldpc_peer_open(const nr_ldpc_peer_code* code)
{
    if (code->k != 22 * code->lifting_size)
        return nullptr;
    auto* peer = new Mock{};
    peer->code = *code;
    peer->row_starts.assign(code->row_starts, code->row_starts + code->check_count + 1);
    peer->columns.assign(code->columns, code->columns + peer->row_starts.back());
    return peer;
}

void nr_ldpc_peer_close(void* codec) { delete &mock(codec); }

void nr_ldpc_peer_load_llrs(void* codec, const float* llrs, size_t frames)
{
    mock(codec).frames = frames;
    mock(codec).llrs.assign(llrs, llrs + frames * mock(codec).code.n);
}

void nr_ldpc_peer_decode(void* codec)
{
    Mock& peer = mock(codec);
    peer.messages.clear();
    for (size_t frame = 0; frame < peer.frames; ++frame) {
        std::vector<float> posteriors(peer.code.column_count), messages(peer.columns.size());
        for (int bit = 0; bit < peer.code.n; ++bit)
            posteriors[2 * peer.code.lifting_size + bit] = -peer.llrs[frame * peer.code.n + bit];
        for (int step = 0; step < peer.code.iterations * peer.code.check_count; ++step)
            update_check(peer, step % peer.code.check_count, posteriors, messages);
        for (int bit = 0; bit < peer.code.k; ++bit)
            peer.messages.push_back(posteriors[bit] < 0);
    }
}

void nr_ldpc_peer_read_messages(void* codec, uint8_t* bits)
{
    std::copy(mock(codec).messages.begin(), mock(codec).messages.end(), bits);
}

void nr_ldpc_peer_load_messages(void* codec, const uint8_t* bits, size_t frames)
{
    mock(codec).frames = frames;
    mock(codec).messages.assign(bits, bits + frames * mock(codec).code.k);
    mock(codec).codewords.resize(frames * mock(codec).code.n);
}

void nr_ldpc_peer_encode(void* codec)
{
    Mock& peer = mock(codec);
    gr::nr_ldpc::Encoder({peer.code.k, peer.code.n, peer.code.base_graph})
        .encode(peer.messages.data(), peer.frames, peer.codewords.data());
}

void nr_ldpc_peer_read_codewords(void* codec, uint8_t* bits)
{
    std::copy(mock(codec).codewords.begin(), mock(codec).codewords.end(), bits);
}
