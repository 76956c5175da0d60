// The arithmetic of weights. Along a path they add up, in both semirings.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "nerode/transducer.hpp"

namespace nerode::detail {

// What two paths weigh together.
template <class Number>
Number either(Semiring semiring, Number one, Number other) {
  const Number least = std::min(one, other);
  const Number most = std::max(one, other);
  constexpr double kTooFarToCount = 50;  // the share of the heavier is then below the precision of a double
  if (semiring == Semiring::tropical || !(most - least < kTooFarToCount)) return least;
  return static_cast<Number>(least - std::log1p(std::exp(double{least} - double{most})));
}

// Whether a number is a weight. NaN and minus infinity are in neither semiring.
inline bool is_weight(double weight) { return weight >= std::numeric_limits<float>::lowest(); }

// Whether a number rounds to a finite float. The bound is the greatest float as it is printed, which is a
// little more than its value.
inline bool fits_float(double weight) { return std::abs(weight) <= 3.4028235e38; }

// Returns a sum of weights as a float, never -0. Throws InputError if it is too large for one.
inline float checked_weight(double sum) {
  if (!fits_float(sum))
    throw InputError("a sum of weights is beyond 3.4e38, which is the most that a weight can be");
  return static_cast<float>(sum) + 0.0F;
}

// Rounds to the nearest multiple of `delta`, and never to -0.
inline float rounded(double weight, float delta) {
  return checked_weight(std::floor(weight / delta + 0.5) * delta);
}

// As rounded(), but computed in floats as OpenFst does. The two differ halfway between two multiples.
inline float quantized(float weight, float delta) {
  constexpr float kWholeFromHere = 0x1p23F;
  const float steps = weight / delta;
  return std::abs(steps) < kWholeFromHere ? checked_weight(double{std::floor(steps + 0.5F)} * delta) : weight;
}

// How far a weight may be from the decimal, or the sum, that it stands for. A whole number is taken as exact
// while floats have all of them. A cycle is negative only if it is so with this added to each of its arcs.
inline double slack_of(float weight) {
  constexpr float kAllWholeBelow = 0x1p24F;
  constexpr double kLastBits = 0x1p-22;
  return std::abs(weight) < kAllWholeBelow && weight == std::trunc(weight) ? 0 : kLastBits * std::abs(weight);
}

// Whether one sum is less than another by more than the order of adding could explain.
inline bool is_lighter(double one, double other) {
  constexpr double kLastBits = 0x1p-48;
  return one + kLastBits * std::abs(one) < other;
}

// Whether paths of the magnitude `small` would lose their weight, were `common` taken out of them and added
// again in floats. What this lets pass costs 2⁻¹² at most, or the last bits of `small`.
inline bool would_drown(double common, double small) {
  constexpr double kHarmless = 4096;
  constexpr double kHarmlessFactor = 16;
  return std::abs(common) > kHarmless + kHarmlessFactor * small;
}

// Encodes a weight as a word of a key. Words sort as their weights do, and -0 has the word of 0.
inline std::uint32_t word_of(float weight) {
  constexpr std::uint32_t kSign = 0x80000000;
  const auto bits = std::bit_cast<std::uint32_t>(weight + 0.0F);
  return (bits & kSign) != 0 ? ~bits : bits | kSign;
}

// The inverse of word_of().
inline float weight_in(std::uint32_t word) {
  constexpr std::uint32_t kSign = 0x80000000;
  return std::bit_cast<float>((word & kSign) != 0 ? word & ~kSign : ~word);
}

inline std::string_view semiring_name(Semiring semiring) {
  return semiring == Semiring::tropical ? "tropical" : "log";
}

}  // namespace nerode::detail
