#include <gnuradio/nr_ldpc/encoder.h>

#include "code/rate_matching.h"
#include "code/require.h"
#include "codec/interruption.h"
#include "codec/parity_encoder.h"
#include "kernels/interleave.h"

#include <mutex>

namespace gr::nr_ldpc
{

struct Encoder::Impl {
    explicit Impl(const Code& given_code)
        : code(given_code), k(code.k()), n(code.n()), parity(code), message((k + 7) / 8),
          selected(n / 8 + 2 * vector_bytes), scratch(code.qm() > 1 ? 3 * n : 0)
    {
    }

    /// Leaves e of 5.4.2.1 in `selected`, packed.
    void select_bits(const uint8_t* packed_message)
    {
        if ((unpolled_bits += n + k) > 1 << 22) {
            unpolled_bits = 0;
            Interruption::poll();
        }
        const uint8_t* codeword = parity.encode(packed_message);
        const int punctured = punctured_columns * code.lifting_size();
        for_each_selected_run(code, [&](int position, int sent, int length) {
            kernels.append(codeword, punctured + position, length, selected.data(), sent);
        });
    }

    /// Unpacks `selected` into f of 5.4.2.2.
    void interleave_bits(uint8_t* bits)
    {
        const size_t qm = code.qm();
        kernels.unpack(selected.data(), n, qm > 1 ? &scratch[n] : bits);
        if (qm > 1)
            interleaver.interleave({&scratch[n], qm, n / qm, n / qm}, bits, &scratch[2 * n]);
    }

    Code code;
    size_t k, n, unpolled_bits = 0;
    const BitKernels& kernels = bit_kernels();
    const InterleaveKernels& interleaver = interleave_kernels();
    ParityEncoder parity;
    std::vector<uint8_t> message, selected, scratch;
    std::mutex mutex;
};

Encoder::Encoder(const Code& code) : impl_(std::make_unique<Impl>(code)) {}

Encoder::~Encoder() = default;
Encoder::Encoder(Encoder&&) noexcept = default;
Encoder& Encoder::operator=(Encoder&&) noexcept = default;

const Code& Encoder::code() const { return impl_->code; }

void Encoder::encode(const uint8_t* bits, size_t frames, uint8_t* coded)
{
    Impl& self = *impl_;
    const std::lock_guard lock(self.mutex);
    for (; frames > 0; --frames, bits += self.k, coded += self.n) {
        if (!self.kernels.pack(bits, self.k, self.message.data()))
            refuse("bits holds ", int{*std::max_element(bits, bits + self.k)},
                   ", which is not allowed: a bit is 0 or 1");
        self.select_bits(self.message.data());
        self.interleave_bits(coded);
    }
}

void Encoder::encode_packed(const uint8_t* bytes, size_t frames, uint8_t* coded)
{
    Impl& self = *impl_;
    const std::lock_guard lock(self.mutex);
    const size_t coded_bytes = (self.n + 7) / 8;
    for (; frames > 0; --frames, bytes += self.message.size(), coded += coded_bytes) {
        self.select_bits(bytes);
        if (self.code.qm() > 1) {
            self.interleave_bits(self.scratch.data());
            self.kernels.pack(self.scratch.data(), self.n, coded);
        } else {
            std::copy_n(self.selected.data(), coded_bytes, coded);
            coded[coded_bytes - 1] &= 0xFF << (8 * coded_bytes - self.n);
        }
    }
}

} // namespace gr::nr_ldpc
