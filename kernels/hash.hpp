// Hash functions. None of them decides anything: a hash proposes that two things are equal, and a comparison
// confirms it.
#pragma once

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <cstddef>
#include <cstdint>

namespace nerode::kernels {

inline constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;

// A bijection that spreads every input bit over the result and maps zero to zero (the SplitMix64 finalizer).
constexpr std::uint64_t mix(std::uint64_t value) {
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
  return value ^ (value >> 31);
}

// A bijection like mix(), on 32 bits (the finalizer of MurmurHash3).
constexpr std::uint32_t mix32(std::uint32_t value) {
  value = (value ^ (value >> 16)) * 0x85ebca6b;
  value = (value ^ (value >> 13)) * 0xc2b2ae35;
  return value ^ (value >> 16);
}

// Hashes 64 bits to 32, more cheaply than mix(), for values that are already sums of products. Maps zero to
// zero.
constexpr std::uint32_t fold(std::uint64_t value) {
  return static_cast<std::uint32_t>(((value ^ (value >> 32)) * kGoldenRatio) >> 32);
}

inline std::uint64_t hash_bytes(const void* data, std::size_t bytes) { return XXH3_64bits(data, bytes); }

// Maps a hash onto [0, size) by its high bits, so that the order of hashes is the order of slots.
inline std::size_t slot_of(std::uint32_t hash, std::size_t size) {
  return static_cast<std::size_t>((static_cast<__uint128_t>(std::uint64_t{hash} << 32) * size) >> 64);
}

}  // namespace nerode::kernels
