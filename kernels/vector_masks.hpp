// Masked loads that never fault. Highway includes this file once for each instruction set, so it has no
// guard.
//
// Before AVX-512, a masked load may fault on a lane that it does not take. Memory is protected by the page,
// so such a load is safe if the whole vector lies in pages that the array touches.

HWY_BEFORE_NAMESPACE();
namespace nerode::kernels::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

// Whether a masked load that strays less than a vector from `edge`, an end of an array, may fault. That is so
// for one address in 64.
HWY_INLINE bool may_fault_around([[maybe_unused]] const void* edge) {
#if HWY_MEM_OPS_MIGHT_FAULT
  constexpr std::uintptr_t kLeastPage = 4096;
  return (reinterpret_cast<std::uintptr_t>(edge) + HWY_MAX_BYTES) % kLeastPage <
         std::uintptr_t{2} * HWY_MAX_BYTES;
#else
  return false;
#endif
}

// Loads the lanes that are taken, and zeros for the others. A build with assertions also touches all memory
// that the strictest processor would, so that a test of an unsafe load fails on any processor.
template <class Mask, class Lanes>
HWY_INLINE auto masked_load(Mask taken, Lanes lanes, const std::uint32_t* words) {
  namespace hn = hwy::HWY_NAMESPACE;
#if HWY_MEM_OPS_MIGHT_FAULT && !defined(NDEBUG) && !defined(NERODE_SANITIZE)
  const volatile std::uint32_t* const touched = words;
  [[maybe_unused]] const std::uint32_t ends = touched[0] ^ touched[hn::Lanes(lanes) - 1];
#endif
  return hn::MaskedLoad(taken, lanes, words);
}

}  // namespace nerode::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
