// Reading and writing PDUs. Whatever is malformed throws std::invalid_argument with the reason.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nr_ldpc/transport_codec.h>

#include <functional>

namespace gr::nr_ldpc
{

class Pdu
{
public:
    /// With no metadata and no data.
    Pdu();
    explicit Pdu(const pmt::pmt_t& message);

    std::optional<int> integer(const char* key, std::optional<int> otherwise = {}) const;
    double number(const char* key, double otherwise) const;
    std::string text(const char* key, const std::string& otherwise) const;
    bool flag(const char* key) const;
    void set(const char* key, const pmt::pmt_t& value);
    /// Leaves the key alone if there is no value.
    void set(const char* key, std::optional<int> value);

    size_t length() const { return pmt::length(data_); }
    const uint8_t* bytes() const;
    /// Floats in place; doubles and int8 by way of `converted`.
    const float* llrs(std::vector<float>& converted) const;
    void set_data(const std::vector<uint8_t>& bytes);
    void set_data(const pmt::pmt_t& vector) { data_ = vector; }

    pmt::pmt_t message() const { return pmt::cons(metadata_, data_); }
    void publish(gr::basic_block& block, const char* port) const;
    void publish_failure(gr::basic_block& block, const std::string& reason);
    /// On `ok` or `fail`, with `data` and the report on each code block.
    void publish_result(gr::basic_block& block, const TransportResult& result,
                        const std::vector<uint8_t>& data);

private:
    size_t index_of(const char* key) const;
    pmt::pmt_t find(const char* key) const;

    pmt::pmt_t metadata_, data_;
    /// The same by name. Searching a PMT for each key would take longer than a short decoding.
    std::vector<std::pair<std::string, pmt::pmt_t>> entries_;
};

/// Calls `process` on a message, and publishes it on `fail` if it is malformed or that throws.
void process_or_fail(gr::basic_block& block, const pmt::pmt_t& message,
                     const std::function<void(Pdu&)>& process);

} // namespace gr::nr_ldpc
