// The native format, version 1: a header, the arrays of a Machine as they lie in memory, and a checksum.
// docs/formats.md specifies it. Files of every released version must stay readable.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "automata/run.hpp"

namespace nerode::detail::nrd {

inline constexpr std::uint32_t kVersion = 1;

enum Flags : std::uint32_t { kDense = 1, kTagged = 2, kNameTable = 4 };

struct Header {
  std::array<char, 8> magic;
  std::uint32_t version;
  std::uint32_t flags;
  std::uint64_t ranges;
  std::uint64_t long_names;
  std::uint64_t long_name_bytes;
  std::uint64_t spans;
  std::uint64_t columns;
  std::uint64_t states;
  std::uint64_t initial;
  std::uint64_t edges;  // 0 if dense
  std::uint64_t state_name_bytes;
  std::uint64_t checksum;  // of the fields above

  std::uint64_t expected_checksum() const;
};
static_assert(sizeof(Header) == 96);

// What an array adds to the file's checksum: the XXH3 of each mebibyte of it, seeded with that block's place
// in the file. A sum lets threads, or machines, each check a part.
inline constexpr std::size_t kBlockBytes = 1 << 20;
std::uint64_t checksum_of(Run& run, std::span<const std::byte> array, std::uint64_t offset);

}  // namespace nerode::detail::nrd
