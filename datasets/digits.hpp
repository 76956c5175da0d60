// States that are tuples of counters.
#pragma once

#include <cmath>
#include <cstdint>

namespace nerode::detail {

// The greatest side of a cube in so many dimensions that has at most `states` points.
inline std::uint64_t side_for(std::uint64_t states, int dimensions) {
  const auto power = [dimensions](std::uint64_t side) {
    std::uint64_t points = 1;
    for (int dimension = 0; dimension < dimensions; ++dimension) points *= side;
    return points;
  };
  auto side = static_cast<std::uint64_t>(std::pow(static_cast<double>(states), 1.0 / dimensions)) + 1;
  while (power(side) > states) --side;
  return side;
}

// The greatest power of `base` that is at most `states`.
inline std::uint64_t power_within(std::uint64_t states, std::uint64_t base) {
  std::uint64_t power = 1;
  while (power * base <= states) power *= base;
  return power;
}

}  // namespace nerode::detail
