// The check that every family makes of its sizes.
#pragma once

#include <cstdint>

#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

// The value of that field of GenerateOptions. Throws InputError unless it is from `least` to `most`.
inline std::uint32_t option_within(const char* name, std::uint64_t value, std::uint64_t least,
                                   std::uint64_t most) {
  if (value >= least && value <= most) return static_cast<std::uint32_t>(value);
  const Message option = Message::mentioning(std::string("GenerateOptions::") + name);
  throw InputError(least == most ? say("{} must be {} for this family, not {}", option, least, value)
                                 : say("{} must be from {} to {} here, not {}", option, least, most, value));
}

}  // namespace nerode::detail
