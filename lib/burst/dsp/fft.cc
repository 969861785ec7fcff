#include "burst/dsp/fft.h"

#include <fftw3.h>
#include <gnuradio/fft/fft.h>
#include <volk/volk.h>

#include <algorithm>
#include <cmath>
#include <string>

namespace gr::nr_ldpc::burst
{
namespace
{

/// FFTW has one planner for the process. While this exists, it has no wisdom and one thread, so
/// that our plans are always the same. Afterwards it is as it was.
class PlainPlanner
{
public:
    PlainPlanner()
    {
#ifdef NR_LDPC_FFTW_THREADS
        // As GNU Radio does. A planner made before this call rejects the wisdom that GNU Radio has
        // saved, which then saves its empty wisdom over the file.
        fftwf_init_threads();
#endif
#ifdef NR_LDPC_FFTW_THREAD_COUNT
        threads_ = fftwf_planner_nthreads();
        fftwf_plan_with_nthreads(1);
#endif
        fftwf_export_wisdom(
            [](char letter, void* text) { static_cast<std::string*>(text)->push_back(letter); },
            &wisdom_);
        fftwf_forget_wisdom();
    }

    ~PlainPlanner()
    {
        fftwf_forget_wisdom();
        fftwf_import_wisdom_from_string(wisdom_.c_str());
#ifdef NR_LDPC_FFTW_THREAD_COUNT
        fftwf_plan_with_nthreads(threads_);
#endif
    }

    PlainPlanner(const PlainPlanner&) = delete;
    PlainPlanner& operator=(const PlainPlanner&) = delete;

private:
    /// The lock that GNU Radio's blocks take.
    const std::lock_guard<std::remove_reference_t<decltype(gr::fft::planner::mutex())>> lock_{
        gr::fft::planner::mutex()};
    std::string wisdom_;
#ifdef NR_LDPC_FFTW_THREAD_COUNT
    int threads_ = 1;
#endif
};

} // namespace

Fft::Fft(int size)
    : size_(size), input_(reinterpret_cast<Sample*>(fftwf_alloc_complex(size))),
      output_(reinterpret_cast<Sample*>(fftwf_alloc_complex(size))), powers_(size)
{
    std::fill_n(input_, size, Sample());
    const PlainPlanner planner;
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
