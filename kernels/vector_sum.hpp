// The sum of a vector's lanes. Highway includes this file once for each instruction set, so it has no guard.

HWY_BEFORE_NAMESPACE();
namespace nerode::kernels::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

// Returns the sum of a vector's unsigned lanes, which may wrap. GCC adds the lanes of a 512-bit vector as
// signed numbers, whose overflow is undefined, so such a vector is halved first.
template <class Lanes, class Vector>
HWY_INLINE auto wrapping_sum(Lanes lanes, Vector vector) {
  namespace hn = hwy::HWY_NAMESPACE;
  if constexpr (sizeof vector == 64) {
    const hn::Half<Lanes> half;
    // UpperHalf is found by its arguments, since the scalar target has none.
    return wrapping_sum(half, hn::Add(hn::LowerHalf(half, vector), UpperHalf(half, vector)));
  } else {
    return hn::GetLane(hn::SumOfLanes(lanes, vector));
  }
}

}  // namespace nerode::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
