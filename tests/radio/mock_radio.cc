// A SoapySDR module with the habits of cheap radios' drivers. Its arguments:
//   air=FILE      what it transmits goes here, and what it receives comes from here (cf32)
//   log=FILE      each setting, as a line of name and value
//   bursts=1      send at the flag END_BURST. Otherwise it ignores that, sends only full buffers,
//                 and drops those that are still queued when it is closed, as a HackRF's driver
//                 does
//   speed=N       run N times as fast as the sample rate
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <atomic>
#include <chrono>
#include <complex>
#include <cstdio>
#include <deque>
#include <fstream>
#include <map>
#include <mutex>
#include <random>
#include <thread>
#include <utility>

namespace
{

using Sample = std::complex<float>;
using Clock = std::chrono::steady_clock;
using SoapySDR::Kwargs;
using SoapySDR::RangeList;
using SoapySDR::Stream;

constexpr size_t buffer_samples = 131072, queued_buffers = 15;

class MockRadio : public SoapySDR::Device
{
public:
    explicit MockRadio(Kwargs args)
        : air_(args["air"]), log_(args["log"]), ends_bursts_(args["bursts"] == "1"),
          speed_(args.count("speed") ? std::stod(args["speed"]) : 1)
    {
        std::puts("Found a mock radio");
        std::fflush(stdout);
    }

    size_t getNumChannels(int) const override { return 1; }
    std::vector<std::string> listAntennas(int direction, size_t) const override
    {
        return {direction == SOAPY_SDR_TX ? "TX/RX" : "RX"};
    }

    RangeList getSampleRateRange(int, size_t) const override { return {{1e6, 20e6}}; }
    void setSampleRate(int, size_t, double value) override { set("rate", value); }
    double getSampleRate(int, size_t) const override { return settings_.at("rate"); }

    RangeList getBandwidthRange(int, size_t) const override
    {
        return {{200e3, 200e3}, {1.75e6, 1.75e6}, {2.5e6, 2.5e6}, {5e6, 28e6}};
    }
    void setBandwidth(int, size_t, double value) override
    {
        set("bandwidth", std::max(value, 200e3));
    }
    double getBandwidth(int, size_t) const override { return settings_.at("bandwidth"); }

    RangeList getFrequencyRange(int, size_t) const override { return {{1e6, 6e9}}; }
    void setFrequency(int, size_t, double value, const Kwargs&) override
    {
        set("frequency", value);
    }
    double getFrequency(int, size_t) const override { return settings_.at("frequency"); }

    SoapySDR::Range getGainRange(int, size_t) const override { return {0, 60}; }
    void setGain(int, size_t, double value) override { set("gain", value); }
    double getGain(int, size_t) const override { return settings_.at("gain"); }

    size_t getStreamMTU(Stream*) const override { return buffer_samples; }

    Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&,
                        const Kwargs&) override
    {
        // With a filter narrower than the signal, nothing gets through.
        passes_ = settings_["bandwidth"] >= 675e3;
        next_ = Clock::now();
        file_.open(air_,
                   std::ios::binary | (direction == SOAPY_SDR_TX ? std::ios::out : std::ios::in));
        if (direction == SOAPY_SDR_TX && !ends_bursts_)
            converter_ = std::thread([this] { convert(); });
        return reinterpret_cast<Stream*>(this);
    }

    void closeStream(Stream*) override
    {
        is_closed_ = true;
        if (converter_.joinable())
            converter_.join();
        file_.close();
    }

    int writeStream(Stream*, const void* const* buffers, size_t count, int& flags, long long,
                    long timeout_us) override
    {
        const auto deadline = Clock::now() + std::chrono::microseconds(timeout_us);
        while (queue_is_full()) {
            if (Clock::now() > deadline)
                return SOAPY_SDR_TIMEOUT;
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
        const auto* samples = static_cast<const Sample*>(buffers[0]);
        const size_t taken = ends_bursts_ ? count : std::min(count, buffer_samples - open_.size());
        open_.insert(open_.end(), samples, samples + taken);
        if (ends_bursts_ && (flags & SOAPY_SDR_END_BURST)) {
            emit(std::exchange(open_, {}));
        } else if (!ends_bursts_ && open_.size() == buffer_samples) {
            const std::lock_guard lock(mutex_);
            queue_.push_back(std::exchange(open_, {}));
        }
        return static_cast<int>(taken);
    }

    /// The file, and then faint noise without end.
    int readStream(Stream*, void* const* buffers, size_t count, int&, long long&, long) override
    {
        auto* samples = static_cast<Sample*>(buffers[0]);
        file_.read(reinterpret_cast<char*>(samples), count * sizeof(Sample));
        std::uniform_real_distribution<float> noise(-1e-3F, 1e-3F);
        for (size_t index = passes_ ? file_.gcount() / sizeof(Sample) : 0; index < count; ++index)
            samples[index] = {noise(random_), noise(random_)};
        wait_for(count);
        return static_cast<int>(count);
    }

private:
    void set(const std::string& name, double value)
    {
        settings_[name] = value;
        std::ofstream(log_, std::ios::app) << name << ' ' << std::to_string(value) << '\n';
    }

    bool queue_is_full()
    {
        const std::lock_guard lock(mutex_);
        return queue_.size() == queued_buffers;
    }

    void wait_for(size_t samples)
    {
        next_ +=
            std::chrono::nanoseconds(std::llround(1e9 * samples / settings_.at("rate") / speed_));
        std::this_thread::sleep_until(next_);
    }

    void emit(std::vector<Sample> samples)
    {
        if (!passes_)
            samples.assign(samples.size(), 0);
        file_.write(reinterpret_cast<const char*>(samples.data()), samples.size() * sizeof(Sample));
        file_.flush();
    }

    /// The zeros of an underflow are left out, so that a busy machine cannot tear a burst apart.
    void convert()
    {
        for (; !is_closed_; wait_for(buffer_samples)) {
            const std::lock_guard lock(mutex_);
            if (!queue_.empty()) {
                emit(std::move(queue_.front()));
                queue_.pop_front();
            }
        }
    }

    const std::string air_, log_;
    const bool ends_bursts_;
    const double speed_;
    std::map<std::string, double> settings_ = {
        {"rate", 1e6}, {"bandwidth", 200e3}, {"frequency", 0}, {"gain", 0}};
    bool passes_ = false;
    std::fstream file_;
    std::minstd_rand random_;
    Clock::time_point next_;
    std::vector<Sample> open_;
    std::deque<std::vector<Sample>> queue_;
    std::mutex mutex_;
    std::thread converter_;
    std::atomic<bool> is_closed_{false};
};

const SoapySDR::Registry registry(
    "mock", [](const Kwargs& args) { return SoapySDR::KwargsList{args}; },
    [](const Kwargs& args) -> SoapySDR::Device* { return new MockRadio(args); },
    SOAPY_SDR_ABI_VERSION);

} // namespace
