#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace gr::nr_ldpc
{

/// The widest vector. Kernels that say so read or write up to this many bytes past their data.
constexpr size_t vector_bytes = 64;

constexpr size_t round_up(size_t value, size_t step) { return (value + step - 1) / step * step; }

template <typename T>
struct AlignedAllocator {
    using value_type = T;

    AlignedAllocator() = default;
    template <typename Other>
    explicit AlignedAllocator(const AlignedAllocator<Other>&)
    {
    }

    T* allocate(size_t count)
    {
        return static_cast<T*>(::operator new(count * sizeof(T), std::align_val_t(vector_bytes)));
    }
    void deallocate(T* data, size_t) { ::operator delete(data, std::align_val_t(vector_bytes)); }
    bool operator==(const AlignedAllocator&) const { return true; }
    bool operator!=(const AlignedAllocator&) const { return false; }
};

template <typename T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;

} // namespace gr::nr_ldpc
