#include "kernels/target.h"

#include "code/require.h"

#include <gnuradio/nr_ldpc/vector_target.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>

namespace gr::nr_ldpc
{
namespace
{

const std::vector<std::string> target_names = {"avx512", "avx2", "sse4", "neon", "portable"};

constexpr int not_chosen = -1;
std::atomic<int> chosen_target{not_chosen};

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
#if defined(__x86_64__)
    // The features that Highway compiles each target with.
    __builtin_cpu_init();
    const bool sse4 = __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") &&
                      __builtin_cpu_supports("aes");
    const bool avx2 = sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                      __builtin_cpu_supports("bmi2");
    if (avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        names.emplace_back("avx512");
    if (avx2)
        names.emplace_back("avx2");
    if (sse4)
        names.emplace_back("sse4");
    names.emplace_back("portable");
#elif defined(__aarch64__)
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
