#include "kernels/target.h"

#include "base/require.h"

#include <gnuradio/nr_ldpc/vector_target.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <cstdlib>

#if defined(__x86_64__) || defined(_M_X64)
#define NR_LDPC_X86 1
#ifdef _MSC_VER
#include <intrin.h>
#else
#include <cpuid.h>
#endif
#endif

namespace gr::nr_ldpc
{
namespace
{

const std::vector<std::string> target_names = {"avx512", "avx2", "sse4", "neon", "portable"};

constexpr int not_chosen = -1;
std::atomic<int> chosen_target{not_chosen};

#if NR_LDPC_X86
/// EAX, EBX, ECX and EDX.
std::array<uint32_t, 4> cpu_leaf(int leaf)
{
    std::array<uint32_t, 4> words{};
#ifdef _MSC_VER
    __cpuidex(reinterpret_cast<int*>(words.data()), leaf, 0);
#else
    __cpuid_count(leaf, 0, words[0], words[1], words[2], words[3]);
#endif
    return words;
}

/// The kinds of register that the operating system saves.
uint32_t saved_registers()
{
#ifdef _MSC_VER
    return static_cast<uint32_t>(_xgetbv(0));
#else
    uint32_t low = 0, high = 0;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
#endif
}

/// By the features that Highway compiles each target with.
std::vector<std::string> x86_targets()
{
    constexpr uint32_t pclmul = 1 << 1, fma = 1 << 12, sse42 = 1 << 20, aes = 1 << 25,
                       xgetbv = 1 << 27;
    constexpr uint32_t avx2 = 1 << 5, bmi2 = 1 << 8, avx512_dq_bw_vl = 1 << 17 | 3U << 30;
    constexpr uint32_t ymm = 0x06, zmm = 0xE6;
    const auto has = [](uint32_t word, uint32_t features) { return (word & features) == features; };
    const uint32_t basic = cpu_leaf(1)[2], extended = cpu_leaf(0)[0] >= 7 ? cpu_leaf(7)[1] : 0;
    const uint32_t saved = has(basic, xgetbv) ? saved_registers() : 0;

    std::vector<std::string> names = {"portable"};
    if (!has(basic, sse42 | pclmul | aes))
        return names;
    names.insert(names.begin(), "sse4");
    if (!has(basic, fma) || !has(extended, avx2 | bmi2) || !has(saved, ymm))
        return names;
    names.insert(names.begin(), "avx2");
    if (has(extended, avx512_dq_bw_vl) && has(saved, zmm))
        names.insert(names.begin(), "avx512");
    return names;
}
#endif

void choose_target(const char* source, const std::string& name)
{
    std::vector<std::string> allowed = vector_targets();
    allowed.emplace_back("auto");
    std::string choice = require_choice(source, name, allowed);
    if (choice == "auto")
        choice = allowed.front();
    chosen_target =
        std::find(target_names.begin(), target_names.end(), choice) - target_names.begin();
}

} // namespace

std::vector<std::string> vector_targets()
{
    std::vector<std::string> names;
#if NR_LDPC_X86
    static const std::vector<std::string> found = x86_targets();
    names = found;
#elif defined(__aarch64__) || defined(_M_ARM64)
    names.emplace_back("neon");
#else
    names.emplace_back("portable");
#endif
    return names;
}

Target active_target()
{
    if (chosen_target == not_chosen) {
        const char* forced = std::getenv("NR_LDPC_TARGET");
        choose_target("NR_LDPC_TARGET", forced && *forced ? forced : "auto");
    }
    return static_cast<Target>(chosen_target.load());
}

std::string vector_target() { return target_names[static_cast<int>(active_target())]; }

void set_vector_target(const std::string& name) { choose_target("target", name); }

} // namespace gr::nr_ldpc
