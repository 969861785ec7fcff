// The baseline for our speed, as a peer of `nr-ldpc bench`: the plainest quick decoder that we
// know.
//
// It is offset min-sum with one frame in each vector lane, on the layers by rising degree. A batch
// runs until its slowest frame satisfies the four core layers. Its transpositions are timed. It has
// no CRC and no result for each frame, and needs about 0.3 dB more than `fast`. It is for x86 only:
//
//     g++ -std=c++17 -O3 -shared -fPIC -Iinclude -mavx2 benchmarks/speed/across.cc -o across.so
//
// With -mavx512bw in place of -mavx2 it has 64 lanes.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <gnuradio/nr_ldpc/bench_peer.h>
#include <immintrin.h>
#include <utility>
#include <vector>

namespace
{
#ifdef __AVX512BW__
using V = __m512i;
#define OP(name) _mm512_##name
V settle(V parity) { return parity; }
V with_sign(V size, V sign)
{
    return _mm512_mask_sub_epi8(size, _mm512_movepi8_mask(sign), V{}, size);
}
bool any_negative(V v) { return _mm512_movepi8_mask(v); }
#else
using V = __m256i;
#define OP(name) _mm256_##name
// psignb gives 0 for a selector of 0. With the parity as 0x7f or 0x80, only a saturated input makes
// one.
V settle(V parity) { return _mm256_cmpgt_epi8(V{}, parity) ^ _mm256_set1_epi8(0x7f); }
V with_sign(V size, V sign) { return _mm256_sign_epi8(size, sign); }
bool any_negative(V v) { return _mm256_movemask_epi8(v); }
#endif
constexpr int lanes = sizeof(V), steps_per_llr = 2, input_limit = 30, offset = 1,
              message_limit = 30;
struct Lanes {
    V v;
};

// The last of a check's columns is its own parity bit if `has_own`. That bit needs no message.
template <int degree, bool has_own, bool is_first>
void update(Lanes* __restrict bits, Lanes* __restrict messages, const int32_t* columns, int checks)
{
    for (; checks--; columns += degree + has_own, messages += degree) {
        V input[degree], size[degree], before[degree],
            parity = {}, least = OP(set1_epi8)(message_limit + offset);
        if (has_own)
            parity = bits[columns[degree]].v, least = OP(min_epu8)(least, OP(abs_epi8)(parity));
#pragma GCC unroll 19
        for (int e = 0; e < degree; ++e) {
            input[e] =
                is_first ? bits[columns[e]].v : OP(subs_epi8)(bits[columns[e]].v, messages[e].v);
            size[e] = OP(abs_epi8)(input[e]), parity ^= input[e];
            before[e] = least, least = OP(min_epu8)(least, size[e]);
        }
        parity = settle(parity);
#pragma GCC unroll 19
        for (int e = degree - 1; e >= 0; --e) {
            const V others = e == degree - 1 ? before[e] : OP(min_epu8)(before[e], least);
            least = e == degree - 1 ? size[e] : OP(min_epu8)(least, size[e]);
            const V message =
                with_sign(OP(subs_epu8)(others, OP(set1_epi8)(offset)), parity ^ input[e]);
            messages[e].v = message, bits[columns[e]].v = OP(adds_epi8)(input[e], message);
        }
    }
}

using Update = void (*)(Lanes*, Lanes*, const int32_t*, int);
template <size_t... less>
constexpr auto all_updates(std::index_sequence<less...>)
{
    return std::array<std::array<Update, 4>, 19>{
        {{update<less + 1, 0, 0>, update<less + 1, 0, 1>, update<less + 1, 1, 0>,
          update<less + 1, 1, 1>}...}};
}
constexpr auto updates = all_updates(std::make_index_sequence<19>());

// 32 rows of 16 bytes become 16 rows of 32.
template <bool to_bits>
void transpose(const int8_t* from, size_t from_pitch, int8_t* to, size_t to_pitch)
{
    __m256i rows[16], next[16];
#pragma GCC unroll 16
    for (int i = 0; i < 16; ++i)
        rows[i] = _mm256_loadu2_m128i((const __m128i*)(from + (i + 16) * from_pitch),
                                      (const __m128i*)(from + i * from_pitch));
#pragma GCC unroll 4
    for (int stage = 0; stage < 4; ++stage) {
#pragma GCC unroll 8
        for (int i = 0; i < 8; ++i)
            next[2 * i] = _mm256_unpacklo_epi8(rows[i], rows[i + 8]),
                     next[2 * i + 1] = _mm256_unpackhi_epi8(rows[i], rows[i + 8]);
        std::copy_n(next, 16, rows);
    }
#pragma GCC unroll 16
    for (int i = 0; i < 16; ++i)
        _mm256_storeu_si256((__m256i*)(to + i * to_pitch),
                            to_bits ? _mm256_srli_epi16(rows[i], 7) & _mm256_set1_epi8(1)
                                    : rows[i]);
}

struct Run {
    int degree;
    bool has_own;
    int checks;
};

struct Decoder {
    int k, n, unsent, iterations;
    size_t frames = 0, in_pitch = ((n + 63) / 64 | 1) * 64, out_pitch = ((k + 63) / 64 | 1) * 64;
    std::vector<int32_t> columns;
    std::vector<Run> runs;
    std::vector<Lanes> bits, messages;
    std::vector<int8_t> in, out;

    bool core_holds() const
    {
        const int32_t* column = columns.data();
        for (const Run& run : runs) {
            if (run.has_own) {
                column += run.checks * (run.degree + 1);
                continue;
            }
            for (int check = 0; check < run.checks; ++check) {
                V parity = {};
                for (int e = 0; e < run.degree; ++e)
                    parity ^= bits[*column++].v;
                if (any_negative(parity))
                    return false;
            }
        }
        return true;
    }

    void pass(bool is_first)
    {
        const int32_t* column = columns.data();
        Lanes* message = messages.data();
        for (const Run& run : runs) {
            updates[run.degree - 1][2 * run.has_own + is_first](bits.data(), message, column,
                                                                run.checks);
            column += run.checks * (run.degree + run.has_own), message += run.checks * run.degree;
        }
    }
};
} // namespace

int nr_ldpc_peer_version() { return NR_LDPC_PEER_VERSION; }
const char* nr_ldpc_peer_name() { return lanes == 64 ? "across 64" : "across 32"; }
void nr_ldpc_peer_close(void* codec) { delete static_cast<Decoder*>(codec); }

void* nr_ldpc_peer_open(const nr_ldpc_peer_code* code)
{
    const int z = code->lifting_size, k = code->k,
              filler = code->column_count - code->check_count - k, end = 2 * z + code->n;
    if (k <= 2 * z || end > k + code->check_count || end < k + 4 * z)
        return nullptr;
    std::vector<std::pair<bool, std::vector<int32_t>>> checks;
    for (int check = 0; k + check < end; ++check) {
        checks.push_back({check >= 4 * z, {}});
        for (int i = code->row_starts[check]; i < code->row_starts[check + 1]; ++i)
            if (const int column = code->columns[i]; column < k || column >= k + filler)
                checks.back().second.push_back(column < k ? column : column - filler);
        std::sort(checks.back().second.begin(), checks.back().second.end());
    }
    std::stable_sort(checks.begin(), checks.end(),
                     [](auto& a, auto& b) { return a.second.size() < b.second.size(); });
    auto* d = new Decoder{k, code->n, 2 * z, code->iterations};
    for (const auto& [has_own, columns] : checks) {
        const int degree = columns.size() - has_own;
        if (d->runs.empty() || d->runs.back().degree != degree || d->runs.back().has_own != has_own)
            d->runs.push_back({degree, has_own, 0});
        ++d->runs.back().checks;
        d->columns.insert(d->columns.end(), columns.begin(), columns.end());
    }
    d->bits.resize(end + 64), d->messages.resize(d->columns.size());
    return d;
}

void nr_ldpc_peer_load_llrs(void* codec, const float* llrs, size_t frames)
{
    auto& d = *static_cast<Decoder*>(codec);
    const size_t rows = (frames + lanes - 1) / lanes * lanes;
    d.frames = frames, d.in.resize(rows * d.in_pitch), d.out.resize(rows * d.out_pitch);
    for (size_t row = 0; row < rows; ++row)
        for (int i = 0; i < d.n; ++i)
            d.in[row * d.in_pitch + i] = std::clamp<long>(
                std::lrint(-steps_per_llr * llrs[std::min(row, frames - 1) * d.n + i]),
                -input_limit, input_limit);
}

void nr_ldpc_peer_decode(void* codec)
{
    auto& d = *static_cast<Decoder*>(codec);
    auto* const bytes = reinterpret_cast<int8_t*>(d.bits.data());
    for (size_t row = 0; row < d.frames; row += lanes) {
        std::memset(bytes, 0, d.unsent * lanes);
        for (int i = 0; i < d.n; i += 16)
            for (int lane = 0; lane < lanes; lane += 32)
                transpose<false>(&d.in[(row + lane) * d.in_pitch + i], d.in_pitch,
                                 bytes + (d.unsent + i) * lanes + lane, lanes);
        int pass = 0;
        do
            d.pass(pass == 0);
        while (++pass < d.iterations && !d.core_holds());
        for (int i = 0; i < d.k; i += 32)
            for (int lane = 0; lane < lanes; lane += 16)
                transpose<true>(bytes + i * lanes + lane, lanes,
                                &d.out[(row + lane) * d.out_pitch + i], d.out_pitch);
    }
}

void nr_ldpc_peer_read_messages(void* codec, uint8_t* bits)
{
    const auto& d = *static_cast<Decoder*>(codec);
    for (size_t row = 0; row < d.frames; ++row)
        std::memcpy(bits + row * d.k, &d.out[row * d.out_pitch], d.k);
}
