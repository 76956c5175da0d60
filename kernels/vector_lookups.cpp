#include "kernels/vector_lookups.hpp"

#include <algorithm>
#include <array>

#include "kernels/bitset.hpp"
#include "kernels/hash.hpp"
#include "kernels/vector_dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/vector_lookups.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>

#include "kernels/vector_sum.hpp"

HWY_BEFORE_NAMESPACE();
namespace nerode::kernels::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)
namespace hn = hwy::HWY_NAMESPACE;

using Widest = hn::ScalableTag<std::uint32_t>;

// Returns how many of `count` indices can be looked up by whole vectors. That is none on older processors,
// which have no gather, and none in a huge array, since a gather takes signed indices. A gather reads each
// value whole, as a relaxed atomic load does.
template <class Lanes>
HWY_INLINE std::size_t in_vectors(Lanes lanes, Values values, std::size_t count) {
  constexpr bool kHasGather = HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2;
  return kHasGather && values.size() <= std::size_t{1} << 31 ? count / hn::Lanes(lanes) * hn::Lanes(lanes)
                                                             : 0;
}

template <class Lanes>
HWY_INLINE std::size_t in_vectors(Lanes lanes, BitValues values, std::size_t count) {
  return in_vectors(lanes, values.words, count);
}

template <class Lanes, class Vector>
HWY_INLINE auto gather(Lanes lanes, Values values, Vector places) {
  return hn::GatherIndex(lanes, values.data(), hn::BitCast(hn::RebindToSigned<Lanes>(), places));
}

template <class Lanes>
HWY_INLINE auto values_at(Lanes lanes, Values values, const std::uint32_t* indices) {
  return gather(lanes, values, hn::Add(hn::LoadU(lanes, indices), hn::Set(lanes, 1)));
}

template <class Lanes>
HWY_INLINE auto values_at(Lanes lanes, BitValues values, const std::uint32_t* indices) {
  const auto bits = hn::Add(hn::LoadU(lanes, indices), hn::Set(lanes, 1));
  const auto words = gather(lanes, values.words, hn::ShiftRight<5>(bits));
  return hn::And(hn::Shr(words, hn::And(bits, hn::Set(lanes, 31))), hn::Set(lanes, 1));
}

HWY_INLINE std::uint32_t value_at(Values values, std::uint32_t index) {
  return load_relaxed(values[index + 1]);
}
HWY_INLINE std::uint32_t value_at(BitValues values, std::uint32_t index) {
  return values.words[(index + 1) / 32] >> (index + 1) % 32 & 1;
}

template <class AnyValues>
HWY_INLINE void look_up_in(AnyValues values, std::span<const std::uint32_t> indices, std::uint32_t* out) {
  const Widest lanes;
  std::size_t at = 0;
  for (const std::size_t end = in_vectors(lanes, values, indices.size()); at < end; at += hn::Lanes(lanes))
    hn::StoreU(values_at(lanes, values, &indices[at]), lanes, out + at);
  for (; at < indices.size(); ++at) out[at] = value_at(values, indices[at]);
}

void look_up(Values values, std::span<const std::uint32_t> indices, std::uint32_t* out) {
  look_up_in(values, indices, out);
}

// The look-ups of a block come first, in a loop without a branch, so that their cache misses overlap.
std::size_t look_up_and_list(Values values, std::span<std::uint32_t> indices, std::uint32_t bound,
                             Listed* listed) {
  constexpr std::size_t kBlock = 1024;
  std::array<std::uint32_t, kBlock> found;
  Listed* next = listed;
  for (std::size_t first = 0; first < indices.size(); first += kBlock) {
    const std::span block = indices.subspan(first, std::min(kBlock, indices.size() - first));
    look_up(values, block, found.data());
    for (std::size_t begin = 0; begin < block.size(); begin += 64) {
      const auto is_listed = [&](std::size_t bit) {
        return (static_cast<int>(found[begin + bit] >= bound) &
                static_cast<int>(block[begin + bit] + 1 != 0)) != 0;
      };
      for (std::uint64_t bits = word_where(std::min<std::size_t>(64, block.size() - begin), is_listed);
           bits != 0; bits &= bits - 1) {
        const std::size_t at = begin + std::countr_zero(bits);
        *next++ = {static_cast<std::uint32_t>(first + at), block[at]};
      }
    }
    std::copy_n(found.begin(), block.size(), block.begin());
  }
  return next - listed;
}

void lower_floors(std::span<std::uint32_t> floors, std::span<const std::uint32_t> hashes) {
  assert(std::has_single_bit(floors.size()));
  const Widest lanes;
  const auto last = static_cast<std::uint32_t>(floors.size() - 1);
  std::size_t at = 0;
  for (const std::size_t end = in_vectors(lanes, floors, hashes.size()); at < end; at += hn::Lanes(lanes)) {
    const auto own = hn::LoadU(lanes, &hashes[at]);
    const auto lower = hn::Lt(own, gather(lanes, floors, hn::And(own, hn::Set(lanes, last))));
    if (hn::AllFalse(lanes, lower)) continue;
    std::uint64_t bits = 0;
    hn::StoreMaskBits(lanes, lower, reinterpret_cast<std::uint8_t*>(&bits));
    for_each_bit(bits, 0,
                 [&](std::uint32_t lane) { lower_to(floors[hashes[at + lane] & last], hashes[at + lane]); });
  }
  for (; at < hashes.size(); ++at) lower_to(floors[hashes[at] & last], hashes[at]);
}

// Writes each row's sum of factors times values, for rows of a small width that the compiler knows. It can
// then sum several rows at once.
template <std::size_t Width, class AnyValues>
HWY_INLINE void sum_short_rows(AnyValues values, IndexRows rows, const std::uint32_t* factors,
                               std::uint32_t* HWY_RESTRICT sums) {
  constexpr std::size_t kRowsAtOnce = 256;
  std::array<std::uint32_t, Width> local;
  std::copy_n(factors, Width, local.begin());
  std::array<std::uint32_t, Width * kRowsAtOnce> found;
  for (std::size_t first = 0; first < rows.count; first += kRowsAtOnce) {
    const std::size_t count = std::min(kRowsAtOnce, rows.count - first);
    look_up_in(values, {rows.indices + first * Width, count * Width}, found.data());
    for (std::size_t row = 0; row < count; ++row) {
      std::uint32_t sum = 0;
      for (std::size_t column = 0; column < Width; ++column)
        sum += found[row * Width + column] * local[column];
      sums[first + row] = sum;
    }
  }
}

// Writes each row's sum of factors times values, a vector of columns at a time.
template <class Lanes, class AnyValues>
HWY_INLINE void sum_long_rows(Lanes lanes, AnyValues values, IndexRows rows,
                              std::span<const std::uint32_t> factors, std::uint32_t* sums) {
  const std::size_t whole = in_vectors(lanes, values, factors.size());
  for (std::size_t row = 0; row < rows.count; ++row) {
    const std::uint32_t* indices = rows.indices + row * rows.width;
    // The processor does not foresee rows of which only the start is read.
    if (row + kLookAhead < rows.count) prefetch(indices + kLookAhead * rows.width);
    std::uint32_t sum = 0;
    if (whole != 0) {
      auto parts = hn::Zero(lanes);
      for (std::size_t at = 0; at < whole; at += hn::Lanes(lanes))
        parts =
            hn::Add(parts, hn::Mul(values_at(lanes, values, indices + at), hn::LoadU(lanes, &factors[at])));
      sum = wrapping_sum(lanes, parts);
    }
    for (std::size_t at = whole; at < factors.size(); ++at)
      sum += value_at(values, indices[at]) * factors[at];
    sums[row] = sum;
  }
}

template <class AnyValues>
void hash_rows_of(AnyValues values, IndexRows rows, std::span<const std::uint32_t> factors,
                  const std::uint32_t* HWY_RESTRICT own, std::uint32_t* HWY_RESTRICT out) {
  assert(factors.size() <= rows.width);
  switch (factors.size() == rows.width ? rows.width : 0) {
    case 1:
      sum_short_rows<1>(values, rows, factors.data(), out);
      break;
    case 2:
      sum_short_rows<2>(values, rows, factors.data(), out);
      break;
    case 3:
      sum_short_rows<3>(values, rows, factors.data(), out);
      break;
    case 4:
      sum_short_rows<4>(values, rows, factors.data(), out);
      break;
    case 8:
      sum_short_rows<8>(values, rows, factors.data(), out);
      break;
    default:
      // NOLINTNEXTLINE(bugprone-branch-clone): alike only where vectors have at most eight lanes
      if (factors.size() % hn::Lanes(Widest()) < 8) {
        sum_long_rows(Widest(), values, rows, factors, out);
      } else {
        sum_long_rows(hn::CappedTag<std::uint32_t, 8>(), values, rows, factors, out);
      }
  }
  for (std::size_t row = 0; row < rows.count; ++row) out[row] = mix32(out[row] + own[row]);
}

void hash_rows(Values values, IndexRows rows, std::span<const std::uint32_t> factors,
               const std::uint32_t* own, std::uint32_t* out) {
  hash_rows_of(values, rows, factors, own, out);
}

void hash_rows_of_bits(BitValues values, IndexRows rows, std::span<const std::uint32_t> factors,
                       const std::uint32_t* own, std::uint32_t* out) {
  hash_rows_of(values, rows, factors, own, out);
}

// differing_rows() with vectors of a given size. The last vector of a row overlaps the one before it.
template <class Lanes>
HWY_INLINE std::size_t differing_with(Lanes lanes, Values values, IndexRows rows,
                                      std::span<const std::uint32_t> ones, const std::uint32_t* others,
                                      std::uint32_t* places) {
  const bool takes_vectors = in_vectors(lanes, values, rows.width) != 0;
  std::size_t count = 0;
  for (std::size_t at = 0; at < ones.size(); ++at) {
    const std::uint32_t* one = rows.indices + ones[at] * rows.width;
    const std::uint32_t* other = rows.indices + others[at] * rows.width;
    bool differs = false;
    if (takes_vectors) {
      auto difference = hn::Zero(lanes);
      for (std::size_t next = 0; next < rows.width; next += hn::Lanes(lanes)) {
        const std::size_t first = std::min(next, rows.width - hn::Lanes(lanes));
        difference = hn::Or(difference, hn::Xor(values_at(lanes, values, one + first),
                                                values_at(lanes, values, other + first)));
      }
      differs = !hn::AllTrue(lanes, hn::Eq(difference, hn::Zero(lanes)));
    } else {
      for (std::size_t column = 0; column < rows.width; ++column)
        differs |= values[one[column] + 1] != values[other[column] + 1];
    }
    places[count] = static_cast<std::uint32_t>(at);
    count += differs ? 1 : 0;
  }
  return count;
}

std::size_t differing_rows(Values values, IndexRows rows, std::span<const std::uint32_t> ones,
                           const std::uint32_t* others, std::uint32_t* places) {
  if (rows.width >= 16) return differing_with(Widest(), values, rows, ones, others, places);
  if (rows.width >= 8)
    return differing_with(hn::CappedTag<std::uint32_t, 8>(), values, rows, ones, others, places);
  return differing_with(hn::CappedTag<std::uint32_t, 4>(), values, rows, ones, others, places);
}

// The bound before each index is a running maximum. Within a block, each pass of the `back` loop doubles how
// far back that maximum looks, until it spans a vector.
void ascend(Ascent& ascent, std::span<const std::uint32_t> indices) {
  constexpr std::size_t kBlock = 256;
  constexpr std::size_t kReach = 16;  // a vector of the widest kind
  const Widest lanes;
  const std::size_t step = hn::Lanes(lanes);
  std::size_t at = 0;
  std::array<std::array<std::uint32_t, kReach + kBlock>, 2> rooms;
  if (indices.size() >= kBlock) rooms = {};
  for (; at + kBlock <= indices.size(); at += kBlock) {
    std::uint32_t* from = rooms[0].data() + kReach;
    std::uint32_t* to = rooms[1].data() + kReach;
    for (std::size_t i = 0; i < kBlock; ++i) from[i] = indices[at + i] + 1;
    for (std::size_t back = 1; back < step; back *= 2, std::swap(from, to)) {
      for (std::size_t i = 0; i < kBlock; i += step)
        hn::StoreU(hn::Max(hn::LoadU(lanes, from + i), hn::LoadU(lanes, from + i - back)), lanes, to + i);
    }
    auto bounds = hn::Set(lanes, ascent.bound);
    auto jumps = hn::Zero(lanes);
    for (std::size_t i = 0; i < kBlock; i += step) {
      bounds = hn::Max(bounds, hn::LoadU(lanes, from + i - 1));
      const auto index = hn::LoadU(lanes, &indices[at + i]);
      const auto jumped = hn::Gt(hn::Add(index, hn::Set(lanes, 1)), hn::Add(bounds, hn::Set(lanes, 1)));
      jumps = hn::Max(jumps, hn::IfThenElseZero(jumped, index));
    }
    ascent.bound = std::max(hn::GetLane(hn::MaxOfLanes(lanes, bounds)), from[kBlock - 1]);
    ascent.highest_jump = std::max(ascent.highest_jump, hn::GetLane(hn::MaxOfLanes(lanes, jumps)));
  }
  for (; at < indices.size(); ++at) {
    if (indices[at] + 1 > ascent.bound + 1) ascent.highest_jump = std::max(ascent.highest_jump, indices[at]);
    ascent.bound = std::max(ascent.bound, indices[at] + 1);
  }
}

// Returns the sets that have an element of the strip which the bitset lacks.
HWY_INLINE std::uint64_t ruled_out_by(const Strip& strip, const std::uint32_t* bits) {
  std::uint64_t sets = 0;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  const Widest lanes;
  const hn::Repartition<std::int64_t, Widest> pairs;
  const hn::Half<Widest> half;
  const hn::RebindToSigned<decltype(half)> signed_half;
  auto ruled_out = hn::Zero(pairs);
  for (std::size_t at = 0; at < Strip::kElements; at += hn::Lanes(lanes)) {
    const auto elements = hn::LoadU(lanes, &strip.elements[at]);
    const auto words =
        hn::GatherIndex(lanes, bits, hn::BitCast(hn::RebindToSigned<Widest>(), hn::ShiftRight<5>(elements)));
    const auto one = hn::Set(lanes, 1);
    const auto lacking = hn::Sub(hn::And(hn::Shr(words, hn::And(elements, hn::Set(lanes, 31))), one), one);
    const auto add = [&](auto part, std::size_t first) HWY_ATTR {
      const auto holders =
          hn::BitCast(pairs, hn::LoadU(hn::RebindToUnsigned<decltype(pairs)>(), &strip.sets[first]));
      ruled_out = hn::Or(ruled_out, hn::And(holders, hn::PromoteTo(pairs, hn::BitCast(signed_half, part))));
    };
    add(hn::LowerHalf(half, lacking), at);
    add(hn::UpperHalf(half, lacking), at + hn::Lanes(half));
  }
  std::array<std::int64_t, hn::MaxLanes(pairs)> parts;
  hn::StoreU(ruled_out, pairs, parts.data());
  for (const std::int64_t part : parts) sets |= static_cast<std::uint64_t>(part);
#else
  for (std::size_t at = 0; at < Strip::kElements; ++at) {
    const std::uint64_t present = bits[strip.elements[at] / 32] >> strip.elements[at] % 32 & 1;
    sets |= strip.sets[at] & (present - 1);
  }
#endif
  return sets;
}

std::uint64_t sets_within(std::span<const Strip> strips, const std::uint32_t* bits) {
  constexpr int kPatience = 4;  // strips that a single set must survive to be worth checking by itself
  std::uint64_t possible = ~std::uint64_t{0};
  int survived_alone = 0;
  for (const Strip& strip : strips) {
    possible &= ~ruled_out_by(strip, bits);
    survived_alone += (possible & (possible - 1)) == 0 ? 1 : 0;
    if (possible == 0 || survived_alone == kPatience) break;
  }
  return possible;
}

}  // namespace nerode::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nerode::kernels {

void look_up(Values values, std::span<const std::uint32_t> indices, std::uint32_t* out) {
  NERODE_DISPATCH(look_up)(values, indices, out);
}

void hash_rows(Values values, IndexRows rows, std::span<const std::uint32_t> factors,
               const std::uint32_t* own, std::uint32_t* out) {
  NERODE_DISPATCH(hash_rows)(values, rows, factors, own, out);
}

std::size_t differing_rows(Values values, IndexRows rows, std::span<const std::uint32_t> ones,
                           const std::uint32_t* others, std::uint32_t* places) {
  return NERODE_DISPATCH(differing_rows)(values, rows, ones, others, places);
}

void hash_rows(BitValues values, IndexRows rows, std::span<const std::uint32_t> factors,
               const std::uint32_t* own, std::uint32_t* out) {
  NERODE_DISPATCH(hash_rows_of_bits)(values, rows, factors, own, out);
}

std::size_t look_up_and_list(Values values, std::span<std::uint32_t> indices, std::uint32_t bound,
                             Listed* listed) {
  return NERODE_DISPATCH(look_up_and_list)(values, indices, bound, listed);
}

void lower_floors(std::span<std::uint32_t> floors, std::span<const std::uint32_t> hashes) {
  NERODE_DISPATCH(lower_floors)(floors, hashes);
}

std::uint64_t sets_within(std::span<const Strip> strips, const std::uint32_t* bits) {
  return NERODE_DISPATCH(sets_within)(strips, bits);
}

void ascend(Ascent& ascent, std::span<const std::uint32_t> indices) {
  NERODE_DISPATCH(ascend)(ascent, indices);
}

}  // namespace nerode::kernels
#endif
