#include "blocks/pdu/pdu.h"

#include "base/require.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <mutex>
#include <unordered_set>

namespace gr::nr_ldpc
{
namespace
{

[[noreturn]] void refuse_metadata(const char* key, const pmt::pmt_t& value, const char* allowed)
{
    const bool is_short = pmt::is_number(value) || pmt::is_bool(value) || pmt::is_symbol(value);
    refuse(key, "=", is_short ? pmt::write_string(value).substr(0, 40) : "...",
           " is not allowed: it must be ", allowed);
}

std::optional<double> real_value(const pmt::pmt_t& value)
{
    if (pmt::is_uint64(value))
        return static_cast<double>(pmt::to_uint64(value));
    if (pmt::is_integer(value) || pmt::is_real(value))
        return pmt::to_double(value);
    return {};
}

bool is_pdu_message(const pmt::pmt_t& message)
{
    return message && pmt::is_pair(message) && pmt::car(message) && pmt::cdr(message) &&
           pmt::is_dict(pmt::car(message)) && pmt::is_uniform_vector(pmt::cdr(message));
}

/// PMT never frees a symbol. So that a flood of bad PDUs cannot fill the memory, reasons lose their
/// figures once there have been very many different ones.
pmt::pmt_t bounded_symbol(const std::string& reason)
{
    constexpr size_t max_reasons = 4096;
    static std::mutex mutex;
    static std::unordered_set<std::string> seen;
    const std::lock_guard lock(mutex);
    if (seen.size() < max_reasons)
        seen.insert(reason);
    if (seen.count(reason))
        return pmt::intern(reason);
    const size_t figure = reason.find_first_of("=0123456789");
    return pmt::intern(reason.substr(0, figure) + (figure < reason.size() ? "..." : ""));
}

std::string decoding_failure(const TransportResult& result)
{
    const auto failed = std::count_if(result.code_blocks.begin(), result.code_blocks.end(),
                                      [](const FrameStatus& status) { return !status.ok; });
    if (failed == 0)
        return "CRC failed for the transport block, though each code block passed";
    return joined("CRC failed for ", failed, " of ", result.code_blocks.size(), " code blocks");
}

} // namespace

Pdu::Pdu() : metadata_(pmt::make_dict()), data_(pmt::make_u8vector(0, 0)) {}

Pdu::Pdu(const pmt::pmt_t& message)
{
    if (!is_pdu_message(message))
        refuse("not a PDU: it must be a pair of a dictionary (or nil) and a uniform vector");
    metadata_ = pmt::car(message);
    data_ = pmt::cdr(message);
    for (pmt::pmt_t rest = metadata_; rest && pmt::is_pair(rest); rest = pmt::cdr(rest)) {
        const pmt::pmt_t entry = pmt::car(rest);
        if (!entry || !pmt::is_pair(entry))
            continue;
        if (const pmt::pmt_t key = pmt::car(entry); key && pmt::is_symbol(key))
            entries_.emplace_back(pmt::symbol_to_string(key), pmt::cdr(entry));
    }
}

size_t Pdu::index_of(const char* key) const
{
    const auto has_key = [key](const auto& entry) { return entry.first == key; };
    return std::find_if(entries_.begin(), entries_.end(), has_key) - entries_.begin();
}

pmt::pmt_t Pdu::find(const char* key) const
{
    const size_t index = index_of(key);
    const pmt::pmt_t value = index < entries_.size() ? entries_[index].second : nullptr;
    return value && !pmt::is_null(value) ? value : nullptr;
}

std::optional<int> Pdu::integer(const char* key, std::optional<int> otherwise) const
{
    const pmt::pmt_t value = find(key);
    if (!value)
        return otherwise;
    const auto real = real_value(value);
    if (!real || *real != std::floor(*real) || std::abs(*real) > std::numeric_limits<int>::max())
        refuse_metadata(key, value, "an integer of 32 bits");
    return static_cast<int>(*real);
}

double Pdu::number(const char* key, double otherwise) const
{
    const pmt::pmt_t value = find(key);
    if (value && !real_value(value))
        refuse_metadata(key, value, "a number");
    return value ? *real_value(value) : otherwise;
}

std::string Pdu::text(const char* key, const std::string& otherwise) const
{
    const pmt::pmt_t value = find(key);
    if (value && !pmt::is_symbol(value))
        refuse_metadata(key, value, "a string");
    return value ? pmt::symbol_to_string(value) : otherwise;
}

bool Pdu::flag(const char* key) const
{
    const pmt::pmt_t value = find(key);
    if (!value || pmt::is_bool(value))
        return value && pmt::to_bool(value);
    if (real_value(value) != 0.0 && real_value(value) != 1.0)
        refuse_metadata(key, value, "true or false");
    return real_value(value) == 1.0;
}

void Pdu::set(const char* key, const pmt::pmt_t& value)
{
    if (const size_t index = index_of(key); index < entries_.size()) {
        entries_[index].second = value;
        metadata_ = pmt::dict_add(metadata_, pmt::intern(key), value);
    } else {
        entries_.emplace_back(key, value);
        metadata_ = pmt::acons(pmt::intern(key), value, metadata_);
    }
}

void Pdu::set(const char* key, std::optional<int> value)
{
    if (value)
        set(key, pmt::from_long(*value));
}

const uint8_t* Pdu::bytes() const
{
    if (!pmt::is_u8vector(data_))
        refuse("the PDU's data is not allowed: it must be a vector of bytes");
    size_t count = 0;
    return pmt::u8vector_elements(data_, count);
}

const float* Pdu::llrs(std::vector<float>& converted) const
{
    size_t count = 0;
    if (pmt::is_f32vector(data_))
        return pmt::f32vector_elements(data_, count);
    if (pmt::is_s8vector(data_)) {
        const int8_t* values = pmt::s8vector_elements(data_, count);
        converted.assign(values, values + count);
    } else if (pmt::is_f64vector(data_)) {
        const double* values = pmt::f64vector_elements(data_, count);
        converted.assign(values, values + count);
    } else {
        refuse("the PDU's data is not allowed: it must be LLRs, as floats, doubles or int8",
               pmt::is_u8vector(data_) ? ". Convert hard bits with 2.0 * bit - 1" : "");
    }
    return converted.data();
}

void Pdu::set_data(const std::vector<uint8_t>& bytes)
{
    data_ = pmt::init_u8vector(bytes.size(), bytes);
}

void Pdu::publish(gr::basic_block& block, const char* port) const
{
    block.message_port_pub(pmt::intern(port), pmt::cons(metadata_, data_));
}

void Pdu::publish_failure(gr::basic_block& block, const std::string& reason)
{
    set("reason", bounded_symbol(reason));
    publish(block, "fail");
}

void Pdu::publish_result(gr::basic_block& block, const TransportResult& result,
                         const std::vector<uint8_t>& data)
{
    std::vector<uint8_t> passed;
    std::vector<int32_t> iterations, attempts;
    for (const FrameStatus& status : result.code_blocks) {
        passed.push_back(status.ok);
        iterations.push_back(status.iterations);
        attempts.push_back(status.attempts);
    }
    set("code_block_ok", pmt::init_u8vector(passed.size(), passed));
    set("iterations", pmt::init_s32vector(iterations.size(), iterations));
    set("attempts", pmt::init_s32vector(attempts.size(), attempts));
    set_data(data);
    if (!result.ok)
        return publish_failure(block, decoding_failure(result));
    // A retransmission may carry the metadata of the PDU that failed.
    if (index_of("reason") < entries_.size())
        metadata_ = pmt::dict_delete(metadata_, pmt::intern("reason"));
    publish(block, "ok");
}

void process_or_fail(gr::basic_block& block, const pmt::pmt_t& message,
                     const std::function<void(Pdu&)>& process)
{
    try {
        Pdu pdu(message);
        process(pdu);
    } catch (const std::exception& error) {
        const bool well_formed = is_pdu_message(message);
        Pdu refused = well_formed ? Pdu(message) : Pdu();
        if (!well_formed && message)
            refused.set("message", message);
        refused.publish_failure(block, error.what());
    }
}

} // namespace gr::nr_ldpc
