// Arrays for results, in memory that earlier results have given back.
//
// The C library returns large blocks to the system when they are freed. Touching their pages anew
// then takes as long as decoding short frames into them.
#pragma once

#include <pybind11/numpy.h>

#include <array>
#include <memory>
#include <utility>

/// Only for callers that hold the GIL.
class Recycled
{
public:
    template <typename T>
    static pybind11::array_t<T, pybind11::array::c_style>
    array(std::vector<pybind11::ssize_t> shape)
    {
        using Array = pybind11::array_t<T, pybind11::array::c_style>;
        size_t size = sizeof(T);
        for (const pybind11::ssize_t length : shape)
            size *= length;
        if (size < least_bytes || size > most_bytes)
            return Array(std::move(shape));
        std::unique_ptr<Block> block = take(size);
        const pybind11::capsule owner(block.get(), give_back);
        return Array(std::move(shape), reinterpret_cast<T*>(block.release()->bytes.get()), owner);
    }

private:
    static constexpr size_t least_bytes = 1 << 13, most_bytes = 1 << 21;

    struct Block {
        size_t size;
        std::unique_ptr<char[]> bytes;
    };
    /// The latest first. They are never destroyed, since an array may outlive any destructor.
    static inline std::array<Block*, 6> spares{};

    static std::unique_ptr<Block> take(size_t size)
    {
        for (Block*& spare : spares)
            if (spare && spare->size == size)
                return std::unique_ptr<Block>(std::exchange(spare, nullptr));
        return std::make_unique<Block>(Block{size, std::unique_ptr<char[]>(new char[size])});
    }

    static void give_back(void* freed)
    {
        auto* block = static_cast<Block*>(freed);
        for (size_t index = 0; block && index < spares.size(); ++index)
            std::swap(block, spares[index]);
        delete block;
    }
};
