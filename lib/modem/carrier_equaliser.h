#pragma once

#include <gnuradio/nr_ldpc/api.h>
#include <gnuradio/nr_ldpc/ofdm_layout.h>

namespace gr::nr_ldpc
{

/// Divides each carrier by its channel estimate, and says how much noise that leaves. It makes no
/// decisions, which would be wrong too often at the SNR where a code works.
class NR_LDPC_CORE_API CarrierEqualiser
{
public:
    using Complex = std::complex<float>;

    explicit CarrierEqualiser(OfdmLayout layout);

    /// The most data symbols in one OFDM symbol.
    int widest() const;

    /// Back to a flat channel, and no knowledge of the noise.
    void reset();
    /// @param taps one for each bin, with the centre in the middle
    /// @param offset by how many bins the received carriers are shifted
    void begin_frame(const std::vector<Complex>& taps, int offset);
    /// One OFDM symbol, with the centre in the middle. Returns how many data symbols it held.
    int equalise(const Complex* bins, Complex* symbols, float* variances);

private:
    Complex received(const Complex* bins, int bin) const;
    Complex follow_pilots(const Complex* bins);

    /// Its carriers are turned into bins.
    OfdmLayout layout_;
    std::vector<Complex> taps_;
    int offset_ = 0;
    size_t symbol_ = 0;
    int phase_count_ = 0, noise_count_ = 0;
    double phase_ = 0, drift_ = 0, noise_ = 1;
};

} // namespace gr::nr_ldpc
