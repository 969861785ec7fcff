#include "code/require.h"
#include "codec/checksum.h"
#include "core/signals.h"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

namespace
{

/// Overwrites the last bits of each row with the CRC of those before them.
void end_in_crc(pybind11::array_t<uint8_t, pybind11::array::c_style> messages,
                const std::string& crc)
{
    using namespace gr::nr_ldpc;
    auto rows = messages.mutable_unchecked<2>();
    const auto payload = rows.shape(1) - Crc::named(crc).length();
    if (payload < 1)
        refuse("k=", rows.shape(1), " is not allowed: it must be longer than the CRC ", crc);
    const Interruptible call;
    Checksum checksum(crc);
    for (pybind11::ssize_t row = 0; row < rows.shape(0); ++row) {
        Interruption::poll();
        checksum.append(rows.mutable_data(row, 0), payload);
    }
}

} // namespace

void bind_simulation(pybind11::module_& module)
{
    module.def("end_in_crc", &end_in_crc, pybind11::arg("messages").noconvert(),
               pybind11::arg("crc"));
}
