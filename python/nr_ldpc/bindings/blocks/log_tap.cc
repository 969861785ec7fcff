// GNU Radio only logs what goes wrong in a block's thread. This lets Python hear of it.
#include <gnuradio/logger.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <spdlog/sinks/base_sink.h>

#include <mutex>
#include <utility>

namespace
{

class LogTap : public spdlog::sinks::base_sink<std::mutex>
{
public:
    std::vector<pybind11::bytes> take()
    {
        const std::lock_guard lock(mutex_);
        const std::vector<std::string> taken = std::exchange(lines_, {});
        return {taken.begin(), taken.end()};
    }

private:
    static constexpr size_t most_lines = 1000;

    void sink_it_(const spdlog::details::log_msg& message) override
    {
        if (message.level >= spdlog::level::warn && lines_.size() < most_lines)
            lines_.emplace_back(message.payload.data(), message.payload.size());
    }
    void flush_() override {}

    std::vector<std::string> lines_;
};

} // namespace

void bind_log_tap(pybind11::module_& module)
{
    // The warnings and errors since the last call. The first call starts listening.
    module.def("logged_faults", [] {
        static const auto tap = [] {
            auto made = std::make_shared<LogTap>();
            gr::logging::singleton().add_default_sink(made);
            return made;
        }();
        return tap->take();
    });
}
