// One vector of floats from LLRs of either type. Included once for each vector target.

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<float> floats;
constexpr hn::ScalableTag<int32_t> integers;
constexpr hn::Rebind<int8_t, decltype(floats)> few_bytes;
using Floats = hn::Vec<decltype(floats)>;

HWY_INLINE Floats load(const float* input) { return hn::LoadU(floats, input); }

HWY_INLINE Floats load(const int8_t* input)
{
    return hn::ConvertTo(floats, hn::PromoteTo(integers, hn::LoadU(few_bytes, input)));
}
