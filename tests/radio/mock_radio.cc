// A SoapySDR module with the habits of cheap radios' drivers. Its arguments:
//   air=FILE      what it transmits goes here, and what it receives comes from here (cf32)
//   log=FILE      each setting, as a line of name and value
//   bursts=1      send at the flag END_BURST. Otherwise it ignores that, sends only full buffers,
//                 and drops those that are still queued when it is closed, as a HackRF's driver
//                 does
//   model=NAME    the rates, gains and queue of hackrf, airspy, rsp1a, rsp2, rspdx, bladerf, lime,
//                 rtlsdr or e4000. With hung, it never opens
//   fail=STAGE    throw at setup, activate or stream. With errors, the stream gives only errors
//   speed=N       run N times as fast as the sample rate
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <atomic>
#include <chrono>
#include <complex>
#include <cstdio>
#include <cstdlib>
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

constexpr size_t buffer_samples = 131072;

struct Model {
    RangeList rates = {{1e6, 20e6}};
    std::vector<std::pair<std::string, SoapySDR::Range>> stages;
    bool starts_with_agc = false;
    size_t queued_buffers = 15;
};

Model model_of(const std::string& name)
{
    Model model;
    if (name == "hackrf") {
        model.rates.clear();
        for (int megahertz = 1; megahertz <= 20; ++megahertz)
            model.rates.emplace_back(1e6 * megahertz, 1e6 * megahertz);
        model.stages = {{"LNA", {0, 40, 8}}, {"AMP", {0, 14, 14}}, {"VGA", {0, 62, 2}}};
    } else if (name == "airspy") {
        model.rates = {{2.5e6, 2.5e6}, {10e6, 10e6}};
        model.stages = {{"LNA", {0, 15}}, {"MIX", {0, 15}}, {"VGA", {0, 15}}};
    } else if (name == "e4000") {
        model.stages = {{"IF1", {-3, 6}}, {"IF2", {0, 9}},  {"IF3", {0, 9}},    {"IF4", {0, 2}},
                        {"IF5", {3, 15}}, {"IF6", {3, 15}}, {"TUNER", {-1, 42}}};
    } else if (name == "rtlsdr") {
        model.rates = {{225001, 300e3}, {900001, 3.2e6}};
        model.stages = {{"TUNER", {0, 49.6}}};
    } else if (name.rfind("rsp", 0) == 0) {
        const std::map<std::string, double> states = {{"rsp1a", 9}, {"rsp2", 8}, {"rspdx", 27}};
        model.stages = {{"IFGR", {20, 59}}, {"RFGR", {0, states.at(name)}}};
    } else if (name == "lime") {
        model.queued_buffers = 4194304 / buffer_samples;
    } else if (name == "hung") {
        std::this_thread::sleep_for(std::chrono::hours(1));
    }
    model.starts_with_agc = name == "rsp1a" || name == "bladerf";
    return model;
}

class MockRadio : public SoapySDR::Device
{
public:
    explicit MockRadio(Kwargs args)
        : model_(model_of(args["model"])), air_(args["air"]), log_(args["log"]),
          failing_(args["fail"]), ends_bursts_(args["bursts"] == "1"),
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

    RangeList getSampleRateRange(int, size_t) const override { return model_.rates; }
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

    /// Where there are stages, SoapySDR itself shares an overall gain among them.
    SoapySDR::Range getGainRange(int direction, size_t channel) const override
    {
        return model_.stages.empty() ? SoapySDR::Range(0, 60)
                                     : Device::getGainRange(direction, channel);
    }
    void setGain(int direction, size_t channel, double value) override
    {
        if (model_.stages.empty())
            set_gain("gain", value);
        else
            Device::setGain(direction, channel, value);
        if (value > 51 && range_of("AMP").maximum() > 0)
            set("AMP", 14);
    }
    double getGain(int direction, size_t channel) const override
    {
        return model_.stages.empty() ? settings_.at("gain") : Device::getGain(direction, channel);
    }
    double getGain(int, size_t, const std::string& name) const override
    {
        return settings_.count(name) ? settings_.at(name) : 0;
    }

    std::vector<std::string> listGains(int, size_t) const override
    {
        std::vector<std::string> names;
        names.reserve(model_.stages.size());
        for (const auto& stage : model_.stages)
            names.push_back(stage.first);
        return names;
    }
    SoapySDR::Range getGainRange(int, size_t, const std::string& name) const override
    {
        return range_of(name);
    }
    void setGain(int, size_t, const std::string& name, double value) override
    {
        set_gain(name, value);
    }

    bool hasGainMode(int, size_t) const override { return model_.starts_with_agc; }
    void setGainMode(int, size_t, bool is_automatic) override { set("agc", is_automatic); }

    size_t getStreamMTU(Stream*) const override { return buffer_samples; }

    Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&,
                        const Kwargs&) override
    {
        fail_at("setup");
        // With a filter narrower than the signal, nothing gets through.
        passes_ = settings_["bandwidth"] >= 675e3;
        next_ = Clock::now();
        file_.open(air_,
                   std::ios::binary | (direction == SOAPY_SDR_TX ? std::ios::out : std::ios::in));
        if (direction == SOAPY_SDR_TX && !ends_bursts_)
            converter_ = std::thread([this] { convert(); });
        return reinterpret_cast<Stream*>(this);
    }

    int activateStream(Stream*, int, long long, size_t) override
    {
        fail_at("activate");
        return 0;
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
        fail_at("stream");
        if (failing_ == "errors")
            return SOAPY_SDR_STREAM_ERROR;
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
        fail_at("stream");
        if (failing_ == "errors")
            return SOAPY_SDR_STREAM_ERROR;
        auto* samples = static_cast<Sample*>(buffers[0]);
        file_.read(reinterpret_cast<char*>(samples), count * sizeof(Sample));
        std::uniform_real_distribution<float> noise(-1e-3F, 1e-3F);
        for (size_t index = passes_ ? file_.gcount() / sizeof(Sample) : 0; index < count; ++index)
            samples[index] = {noise(random_), noise(random_)};
        wait_for(count);
        return static_cast<int>(count);
    }

private:
    void fail_at(const std::string& stage) const
    {
        if (failing_ == stage)
            throw std::runtime_error("the mock has failed at " + stage);
    }

    void set(const std::string& name, double value)
    {
        settings_[name] = value;
        std::ofstream(log_, std::ios::app) << name << ' ' << std::to_string(value) << '\n';
    }

    /// An AGC overrules it.
    void set_gain(const std::string& name, double value)
    {
        if (settings_.at("agc") == 0)
            set(name, value);
    }

    SoapySDR::Range range_of(const std::string& name) const
    {
        for (const auto& [stage, range] : model_.stages)
            if (stage == name)
                return range;
        return {};
    }

    bool queue_is_full()
    {
        const std::lock_guard lock(mutex_);
        return queue_.size() == model_.queued_buffers;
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

    const Model model_;
    const std::string air_, log_, failing_;
    const bool ends_bursts_;
    const double speed_;
    std::map<std::string, double> settings_ = {{"rate", 1e6},
                                               {"bandwidth", 200e3},
                                               {"frequency", 0},
                                               {"gain", 0},
                                               {"agc", model_.starts_with_agc}};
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

// What librtlsdr tells of the sticks that are plugged in.
extern "C" unsigned rtlsdr_get_device_count() { return 1; }
extern "C" int rtlsdr_get_device_usb_strings(unsigned, char*, char* product, char*)
{
    const char* name = std::getenv("MOCK_USB_PRODUCT");
    std::snprintf(product, 256, "%s", name ? name : "RTL2838UHIDIR");
    return 0;
}
