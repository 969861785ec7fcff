#include "burst/dsp/fft.h"

#include <fftw3.h>
#include <gnuradio/fft/fft.h>
#include <volk/volk.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>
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

Sample* allocated(int size) { return reinterpret_cast<Sample*>(fftwf_alloc_complex(size)); }
fftwf_complex* for_fftw(Sample* samples) { return reinterpret_cast<fftwf_complex*>(samples); }

/// Each size is planned once, and its plan serves every thread until the process ends.
fftwf_plan plan_of(int size)
{
    static std::mutex mutex;
    static auto& plans = *new std::map<int, fftwf_plan>;
    const std::lock_guard lock(mutex);
    fftwf_plan& plan = plans[size];
    if (!plan) {
        Sample *const input = allocated(size), *const output = allocated(size);
        const PlainPlanner planner;
        plan =
            fftwf_plan_dft_1d(size, for_fftw(input), for_fftw(output), FFTW_FORWARD, FFTW_ESTIMATE);
        fftwf_free(input);
        fftwf_free(output);
    }
    return plan;
}

} // namespace

void Fft::prepare(int size) { plan_of(size); }

Fft::Fft(int size)
    : size_(size), input_(allocated(size)), output_(allocated(size)), plan_(plan_of(size)),
      powers_(size)
{
    std::fill_n(input_, size, Sample());
}

Fft::~Fft()
{
    fftwf_free(input_);
    fftwf_free(output_);
}

const Sample* Fft::transform()
{
    fftwf_execute_dft(plan_, for_fftw(input_), for_fftw(output_));
    return output_;
}

const std::vector<float>& Fft::powers()
{
    volk_32fc_magnitude_squared_32f(powers_.data(), output_, size_);
    return powers_;
}

void Periodogram::take(const Sample* samples, int first, size_t count)
{
    volk_32fc_32f_multiply_32fc(fft_.input() + first, samples, &window_[first], count);
}

void Periodogram::add_to(std::vector<float>& sums)
{
    fft_.transform();
    sums.resize(size());
    volk_32f_x2_add_32f(sums.data(), sums.data(), fft_.powers().data(), size());
}

std::vector<float> hann_window(int length)
{
    std::vector<float> window(length);
    for (int index = 0; index < length; ++index)
        window[index] = 0.5 - 0.5 * std::cos(two_pi * index / length);
    return window;
}

} // namespace gr::nr_ldpc::burst
