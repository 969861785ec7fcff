#pragma once

#include "burst/dsp/sample.h"

struct fftwf_plan_s;

namespace gr::nr_ldpc::burst
{

/// FFTW's transform of one size, with its buffers. GNU Radio's wrapper of it is not used, since it
/// times each new size for up to seconds and must write the result to the home folder.
class Fft
{
public:
    /// The first use of a size goes through FFTW's planner, which the whole process shares. Call
    /// this beforehand for each size that is first needed while samples flow.
    static void prepare(int size);

    explicit Fft(int size);
    Fft(const Fft&) = delete;
    Fft& operator=(const Fft&) = delete;
    ~Fft();

    int size() const { return size_; }
    /// Zero at first. A transform leaves it as it is.
    Sample* input() { return input_; }
    const Sample* transform();
    /// The squared magnitudes of the last transform.
    const std::vector<float>& powers();

private:
    int size_;
    Sample *input_, *output_;
    fftwf_plan_s* plan_;
    std::vector<float> powers_;
};

/// The power spectra of windowed frames.
class Periodogram
{
public:
    explicit Periodogram(std::vector<float> window)
        : fft_(static_cast<int>(window.size())), window_(std::move(window))
    {
    }

    int size() const { return fft_.size(); }
    /// Takes samples of the frame, from its sample `first` on.
    void take(const Sample* samples, int first, size_t count);
    /// Adds the frame's power in each bin, in the FFT's order.
    void add_to(std::vector<float>& sums);

private:
    Fft fft_;
    std::vector<float> window_;
};

/// A window whose copies, half a length apart, add up to 1.
std::vector<float> hann_window(int length);

} // namespace gr::nr_ldpc::burst
