#include <gnuradio/nr_ldpc/encoder.h>

#include "base/interruption.h"
#include "base/require.h"
#include "codec/matrix_encoder.h"
#include "codec/parity_encoder.h"
#include "kernels/bits.h"
#include "kernels/interleave.h"

#include <algorithm>
#include <mutex>
#include <variant>

namespace gr::nr_ldpc
{

using AnyParityEncoder = std::variant<ParityEncoder, MatrixEncoder>;

struct Encoder::Impl {
    static AnyParityEncoder parity_encoder_for(const Code& code)
    {
        if (code.matrix())
            return AnyParityEncoder(std::in_place_type<MatrixEncoder>, code);
        return AnyParityEncoder(std::in_place_type<ParityEncoder>, code);
    }

    explicit Impl(const Code& given_code)
        : code(given_code), k(code.k()), n(code.n()), packer(bit_kernels(k)),
          unpacker(bit_kernels(n)), parity(parity_encoder_for(code)),
          scratch(code.qm() > 1 ? 3 * n : 0)
    {
    }

    /// Calls take(frame, message) and then give(frame, selected bits) for each frame.
    template <typename Take, typename Give>
    void encode(size_t frames, Take take, Give give)
    {
        const std::lock_guard lock(mutex);
        std::visit([&](auto& chosen) { encode_with(chosen, frames, take, give); }, parity);
    }

    template <typename Parity, typename Take, typename Give>
    void encode_with(Parity& chosen, size_t frames, Take take, Give give) const
    {
        size_t unpolled_bits = 0;
        for (size_t first = 0; first < frames; first += chosen.capacity()) {
            const int count = static_cast<int>(std::min<size_t>(chosen.capacity(), frames - first));
            for (int frame = 0; frame < count; ++frame)
                take(first + frame, chosen.message(frame));
            chosen.encode(count);
            for (int frame = 0; frame < count; ++frame)
                give(first + frame, chosen.selected(frame));
            if ((unpolled_bits += n + k) > 1 << 22) {
                unpolled_bits = 0;
                Interruption::poll();
            }
        }
    }

    /// Unpacks e of 5.4.2.1 into f of 5.4.2.2.
    void interleave_bits(const uint8_t* selected, uint8_t* bits)
    {
        const size_t qm = code.qm();
        unpacker.unpack(selected, n, qm > 1 ? &scratch[n] : bits);
        if (qm > 1)
            interleaver.interleave({&scratch[n], qm, n / qm, n / qm}, bits, &scratch[2 * n]);
    }

    Code code;
    size_t k, n;
    const BitKernels &packer, &unpacker;
    const InterleaveKernels& interleaver = interleave_kernels();
    AnyParityEncoder parity;
    std::vector<uint8_t> scratch;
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
    const auto take = [&](size_t frame, uint8_t* message) {
        const uint8_t* const own = bits + frame * self.k;
        if (!self.packer.pack(own, self.k, message))
            refuse("bits holds ",
                   int{*std::find_if(own, own + self.k, [](int bit) { return bit > 1; })},
                   ", which is not allowed: a bit is 0 or 1");
    };
    self.encode(frames, take, [&](size_t frame, const uint8_t* selected) {
        self.interleave_bits(selected, coded + frame * self.n);
    });
}

void Encoder::encode_packed(const uint8_t* bytes, size_t frames, uint8_t* coded)
{
    Impl& self = *impl_;
    const size_t message_bytes = (self.k + 7) / 8, coded_bytes = (self.n + 7) / 8;
    const auto take = [&](size_t frame, uint8_t* message) {
        std::copy_n(bytes + frame * message_bytes, message_bytes, message);
        message[message_bytes - 1] &= 0xFF << (8 * message_bytes - self.k);
    };
    self.encode(frames, take, [&](size_t frame, const uint8_t* selected) {
        uint8_t* const own = coded + frame * coded_bytes;
        if (self.code.qm() > 1) {
            self.interleave_bits(selected, self.scratch.data());
            self.unpacker.pack(self.scratch.data(), self.n, own);
        } else {
            std::copy_n(selected, coded_bytes, own);
            own[coded_bytes - 1] &= 0xFF << (8 * coded_bytes - self.n);
        }
    });
}

} // namespace gr::nr_ldpc
