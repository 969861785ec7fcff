#include "burst/fft.h"

#include <fftw3.h>
#include <gnuradio/fft/fft.h>
#include <volk/volk.h>

#include <algorithm>
#include <cmath>

namespace gr::nr_ldpc::burst
{

Fft::Fft(int size)
    : size_(size), input_(reinterpret_cast<Sample*>(fftwf_alloc_complex(size))),
      output_(reinterpret_cast<Sample*>(fftwf_alloc_complex(size))), powers_(size)
{
    std::fill_n(input_, size, Sample());
    // FFTW has one planner for the process, and this is the lock that other blocks take.
    const std::lock_guard lock(gr::fft::planner::mutex());
    plan_ =
        fftwf_plan_dft_1d(size, reinterpret_cast<fftwf_complex*>(input_),
                          reinterpret_cast<fftwf_complex*>(output_), FFTW_FORWARD, FFTW_ESTIMATE);
}

Fft::~Fft()
{
    const std::lock_guard lock(gr::fft::planner::mutex());
    fftwf_destroy_plan(plan_);
    fftwf_free(input_);
    fftwf_free(output_);
}

const Sample* Fft::transform()
{
    fftwf_execute(plan_);
    return output_;
}

const std::vector<float>& Fft::powers()
{
    volk_32fc_magnitude_squared_32f(powers_.data(), output_, size_);
    return powers_;
}

std::vector<float> hann_window(int length)
{
    std::vector<float> window(length);
    for (int index = 0; index < length; ++index)
        window[index] = 0.5 - 0.5 * std::cos(two_pi * index / length);
    return window;
}

} // namespace gr::nr_ldpc::burst
