#pragma once

#include <cstdint>

namespace nerode::detail {

// The most memory that this process has had resident.
std::uint64_t peak_resident_bytes();
// What it has resident now. This allocates nothing, so it works when memory has run out.
std::uint64_t resident_bytes();

}  // namespace nerode::detail
