// One frame through the encoder, noise and the decoder, without GNU Radio.
#include <gnuradio/nr_ldpc/decoder.h>
#include <gnuradio/nr_ldpc/encoder.h>

#include <iostream>
#include <random>
#include <vector>

int main()
{
    const gr::nr_ldpc::Code code(2112, 6144, 1);
    std::mt19937 random(1);

    std::vector<uint8_t> message(code.k()), coded(code.n());
    for (auto& bit : message)
        bit = random() & 1;
    gr::nr_ldpc::Encoder(code).encode(message.data(), 1, coded.data());

    // A positive LLR means bit 1.
    const float sigma = 0.9F;
    std::normal_distribution<float> noise(0, sigma);
    std::vector<float> llr;
    llr.reserve(coded.size());
    for (const auto bit : coded)
        llr.push_back(2 * ((bit ? 1.0F : -1.0F) + noise(random)) / (sigma * sigma));

    std::vector<uint8_t> decoded(code.k());
    gr::nr_ldpc::FrameStatus status;
    gr::nr_ldpc::Decoder(code).decode(llr.data(), 1, {decoded.data(), &status});

    const bool right = status.ok && decoded == message;
    std::cout << (right ? "decoded" : "failed") << " in " << status.iterations << " iterations\n";
    return right ? 0 : 1;
}
