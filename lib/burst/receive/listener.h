#pragma once

#include "burst/dsp/decimator.h"
#include "burst/receive/deframer.h"

namespace gr::nr_ldpc::burst
{

/// Turns a radio's samples into receptions. Times are in samples at two a symbol.
class Listener
{
public:
    virtual ~Listener() = default;

    virtual void push(const Sample* samples, size_t count) = 0;
    /// Ends the stream. A burst that is cut short is decoded from what there is.
    virtual void finish() = 0;
    /// The time that the samples have reached.
    virtual int64_t now() const = 0;
    /// When the last burst whose header was read ends, or will end.
    virtual int64_t heard_until() const = 0;
};

/// Listens around the middle of the band, at a whole number of samples a symbol.
class CentreListener final : public Listener
{
public:
    CentreListener(const ReceiverSettings& settings, std::function<void(const Reception&)> deliver)
        : samples_per_symbol_(static_cast<int>(settings.samples_per_symbol)),
          decimator_(samples_per_symbol_), deframer_(settings, std::move(deliver))
    {
    }

    void push(const Sample* samples, size_t count) override
    {
        decimator_.push(samples, count, deframer_.input());
        deframer_.advance();
    }
    void finish() override
    {
        const std::vector<Sample> silence((2 * Decimator::delay + 1) * samples_per_symbol_);
        decimator_.push(silence.data(), silence.size(), deframer_.input());
        deframer_.finish();
    }
    int64_t now() const override { return deframer_.end(); }
    int64_t heard_until() const override { return deframer_.heard_until(); }

private:
    const int samples_per_symbol_;
    Decimator decimator_;
    Deframer deframer_;
};

} // namespace gr::nr_ldpc::burst
