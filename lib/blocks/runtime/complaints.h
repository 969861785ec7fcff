#pragma once

#include <gnuradio/logger.h>

namespace gr::nr_ldpc
{

/// Logs what is wrong with the input: the first few times, and then ever more rarely.
class Complaints
{
public:
    void add(gr::logger& log, const std::string& text)
    {
        if (++count_ <= always_logged)
            log.warn("{:s}", text);
        else if ((count_ & (count_ - 1)) == 0)
            log.warn("{:s} ({:d} such faults so far; not all are logged)", text, count_);
    }

private:
    static constexpr uint64_t always_logged = 8;
    uint64_t count_ = 0;
};

} // namespace gr::nr_ldpc
