// Run-time choice of the vector target. Include this before any Highway header.
#pragma once

#include <gnuradio/nr_ldpc/api.h>

// The kernels keep vectors in arrays, which rules out SVE and RVV. The other targets left out
// would add compile time and no speed.
#define HWY_DISABLED_TARGETS                                                                       \
    (~(HWY_AVX3 | HWY_AVX2 | HWY_SSE4 | HWY_NEON | HWY_EMU128 | HWY_SCALAR))
// The portable target needs 16 lanes for its table look-ups. Tests hold it equal to the others.
#define HWY_BROKEN_EMU128 0

#include <cstddef>
// Highway's own assertions call into its library, and we use only its headers.
#define HWY_IS_DEBUG_BUILD 0

namespace gr::nr_ldpc
{

enum class Target { avx512, avx2, sse4, neon, portable };

NR_LDPC_CORE_API Target active_target();

/// The same, for work on rows of so many bytes. AVX2 beats an AVX-512 that is half empty.
inline Target active_target_for(int bytes)
{
    return bytes <= 32 && active_target() == Target::avx512 ? Target::avx2 : active_target();
}

/// The same, for kernels that are quick only on arrays of at least one whole vector of bytes.
inline Target active_target_within(size_t bytes)
{
    const Target target = active_target();
    if (target == Target::avx512 && bytes >= 32 && bytes < 64)
        return Target::avx2;
    return target <= Target::avx2 && bytes < 32 ? Target::sse4 : target;
}

template <typename Function>
struct Compiled {
    Function avx512, avx2, sse4, neon, portable;

    Function of(Target target) const
    {
        const Function all[] = {avx512, avx2, sse4, neon, portable};
        const Function chosen = all[static_cast<int>(target)];
        return chosen ? chosen : portable;
    }
};

} // namespace gr::nr_ldpc

/// A pointer to a target's copy of a function in HWY_NAMESPACE. Highway's own dispatch
/// is not used: its override is global, and would reach other libraries in the process.
#define NR_LDPC_FOR_TARGET(target, function)                                                       \
    (::gr::nr_ldpc::Compiled<decltype(&HWY_STATIC_DISPATCH(function))>{                            \
        HWY_CHOOSE_AVX3(function), HWY_CHOOSE_AVX2(function), HWY_CHOOSE_SSE4(function),           \
        HWY_CHOOSE_NEON(function), &HWY_STATIC_DISPATCH(function)}                                 \
         .of(target))
#define NR_LDPC_FOR_ACTIVE_TARGET(function)                                                        \
    NR_LDPC_FOR_TARGET(::gr::nr_ldpc::active_target(), function)
