// Picks the version of a vector loop that suits this processor. Include it before any header of Highway.
//
// Highway's own dispatch is not used, because it is in Highway's shared library, which calibrates a timer for
// 9 ms whenever it is loaded.
#pragma once

#include <array>
#include <type_traits>

#include "kernels/vector_ops.hpp"

#define HWY_DISABLED_TARGETS HWY_SSSE3

namespace nerode::kernels {

// Returns the instruction set in use: 0 for the baseline, and then SSE4, AVX2 and AVX-512.
int vector_level();

// Returns the widest version that the processor has. `wider` is by level, with null where none was compiled.
template <class Function>
Function* best_of(Function* plain, std::array<std::type_identity_t<Function>*, kVectorLevels - 1> wider) {
  for (int level = vector_level(); level > 0; --level) {
    if (wider[level - 1] != nullptr) return wider[level - 1];
  }
  return plain;
}

}  // namespace nerode::kernels

#define NERODE_DISPATCH(name) \
  best_of(&HWY_STATIC_DISPATCH(name), {HWY_CHOOSE_SSE4(name), HWY_CHOOSE_AVX2(name), HWY_CHOOSE_AVX3(name)})
