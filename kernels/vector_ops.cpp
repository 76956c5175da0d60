#include "kernels/vector_ops.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cassert>
#include <cstring>

#include "kernels/packed_set.hpp"
#include "kernels/vector_dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/vector_ops.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>

#include "kernels/vector_masks.hpp"

HWY_BEFORE_NAMESPACE();
namespace nerode::kernels::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)
namespace hn = hwy::HWY_NAMESPACE;

using Rows = std::span<const std::uint32_t* const>;

// Lists the rows that one bitset selects, in `rows`, which has room for four more than the bitset has bits.
HWY_INLINE Rows select_rows(const RowTable& table, std::size_t first, const std::uint32_t* set,
                            std::size_t set_words, const std::uint32_t** rows) {
  std::size_t count = 0;
  if (table.digit_bits == 8) {
    // A zero byte selects a zero row, which is cheaper than a branch that depends on the data.
    for (std::size_t word = 0; word < set_words; ++word) {
#pragma GCC unroll 4
      for (std::size_t byte = 0; byte < 4; ++byte, ++count) {
        rows[count] = table.words + (first + 256 * count + ((set[word] >> 8 * byte) & 0xff)) * table.stride;
      }
    }
    return {rows, count};
  }
  // Bits are taken four at a time whether or not so many are left, which also spares a branch on the data.
  for (std::size_t word = 0; word < set_words; word += 2) {
    std::uint64_t bits = set[word] | (word + 1 < set_words ? std::uint64_t{set[word + 1]} << 32 : 0);
    const std::uint32_t** next = rows + count;
    count += hwy::PopCount(bits);
    do {
#pragma GCC unroll 4
      for (int turn = 0; turn < 4; ++turn, bits &= bits - 1) {
        const std::size_t at = first + 32 * word + (std::countr_zero(bits) & 63);
        *next++ = table.words + (table.numbers != nullptr ? table.numbers[at] : at) * table.stride;
      }
    } while (bits != 0);
  }
  return {rows, count};
}

// Unites `Count` vectors of each row, from word `at` on, and stores them from that word of `out` on.
template <std::size_t Count, class Lanes>
HWY_INLINE void unite_part(Lanes lanes, Rows rows, std::size_t at, std::uint32_t* out) {
  const std::size_t step = hn::Lanes(lanes);
  auto first = hn::Zero(lanes);
  auto second = first;
  auto third = first;
  auto fourth = first;
  auto fifth = first;
  auto sixth = first;
  const auto add = [&](std::size_t index, auto& sum, const std::uint32_t* row) HWY_ATTR {
    if (index < Count) sum = hn::Or(sum, hn::LoadU(lanes, row + at + index * step));
  };
  const auto store = [&](std::size_t index, const auto& sum) HWY_ATTR {
    if (index < Count) hn::StoreU(sum, lanes, out + at + index * step);
  };
  for (const std::uint32_t* row : rows) {
    add(0, first, row), add(1, second, row), add(2, third, row), add(3, fourth, row), add(4, fifth, row),
        add(5, sixth, row);
  }
  store(0, first), store(1, second), store(2, third), store(3, fourth), store(4, fifth), store(5, sixth);
}

// unite_rows() with vectors of a given size. The last vector of a union may spill into the next union, which
// is written afterwards.
template <class Lanes>
HWY_INLINE void unite_with(Lanes lanes, const RowTable table, const Selectors selectors, std::uint32_t* out) {
  const std::size_t step = hn::Lanes(lanes);
  const std::size_t end = (table.row_words + step - 1) / step * step;
  std::array<const std::uint32_t*, 32 * kMostSelectorWords + 4> room;
  for (std::size_t set = 0; set < selectors.count; ++set, out += table.row_words) {
    const Rows rows = select_rows(table, selectors.firsts[set], selectors.sets + set * selectors.words,
                                  selectors.words, room.data());
    std::size_t at = 0;
    for (; at + 6 * step <= end; at += 6 * step) unite_part<6>(lanes, rows, at, out);
    for (; at + 4 * step <= end; at += 4 * step) unite_part<4>(lanes, rows, at, out);
    for (; at + 2 * step <= end; at += 2 * step) unite_part<2>(lanes, rows, at, out);
    if (at < end) unite_part<1>(lanes, rows, at, out);
  }
}

void unite_rows(const RowTable& table, const Selectors& selectors, std::uint32_t* unions) {
  assert(selectors.words <= kMostSelectorWords && (table.digit_bits == 1 || table.digit_bits == 8));
  if (table.row_words <= 4) {  // NOLINT(bugprone-branch-clone): alike only where vectors have four lanes
    unite_with(hn::CappedTag<std::uint32_t, 4>(), table, selectors, unions);
  } else {
    unite_with(hn::CappedTag<std::uint32_t, kVectorSlack>(), table, selectors, unions);
  }
}

// For each byte, the positions of its set bits, as lane indices that move the chosen lanes to the front.
// Highway 1.0's own Compress rebuilds its table at every call, and is ten times slower.
alignas(32) constexpr auto kSetLanes = [] {
  std::array<std::array<std::int32_t, 8>, 256> table{};
  for (unsigned byte = 0; byte < table.size(); ++byte) {
    for (unsigned bits = byte, at = 0; bits != 0; bits &= bits - 1)
      table[byte][at++] = std::countr_zero(bits);
  }
  return table;
}();

void pack_and_clear(std::uint32_t* sets, std::size_t set_words, std::size_t count,
                    const std::uint32_t* trailers, std::uint32_t* packed, std::uint32_t* sizes) {
  assert(set_words % 8 == 0 && set_words <= kMostPackedWords);
  const hn::CappedTag<std::uint32_t, 8> lanes;
  const std::size_t step = hn::Lanes(lanes);
  const std::size_t header = mask_words(set_words);
  for (std::size_t set = 0; set < count; ++set, sets += set_words) {
    std::size_t size = header;
    for (std::size_t group = 0; group < header; ++group) {
      const std::size_t end = std::min(set_words, 32 * (group + 1));
      std::uint32_t mask = 0;
      std::size_t at = 32 * group;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3  // which has an instruction for it
      for (const hn::ScalableTag<std::uint32_t> wide; at + hn::Lanes(wide) <= end; at += hn::Lanes(wide)) {
        const auto words = hn::LoadU(wide, sets + at);
        const auto occupied = hn::Ne(words, hn::Zero(wide));
        std::uint64_t bits = 0;
        hn::StoreMaskBits(wide, occupied, reinterpret_cast<std::uint8_t*>(&bits));
        mask |= static_cast<std::uint32_t>(bits << (at % 32));
        hn::StoreU(hn::Compress(words, occupied), wide, packed + size);
        size += hn::CountTrue(wide, occupied);
        hn::StoreU(hn::Zero(wide), wide, sets + at);
      }
#endif
      for (; at < end; at += step) {
        const auto words = hn::LoadU(lanes, sets + at);
        const auto occupied = hn::Ne(words, hn::Zero(lanes));
        std::array<std::uint8_t, 8> bits{};
        hn::StoreMaskBits(lanes, occupied, bits.data());
        mask |= std::uint32_t{bits[0]} << (at % 32);
        hn::StoreU(hn::TableLookupLanes(words, hn::SetTableIndices(lanes, kSetLanes[bits[0]].data())), lanes,
                   packed + size);
        size += hwy::PopCount(bits[0]);
        hn::StoreU(hn::Zero(lanes), lanes, sets + at);
      }
      packed[group] = mask;
    }
    // So few words are not zero that the packed form lists their indices in place of the mask.
    if (size < 2 * header) {
      std::array<std::uint32_t, mask_words(kMostPackedWords)> masks;
      std::copy_n(packed, header, masks.begin());
      std::uint32_t* index = packed;
      for (std::size_t group = 0; group < header; ++group) {
        for (std::uint32_t mask = masks[group]; mask != 0; mask &= mask - 1) {
          *index++ = static_cast<std::uint32_t>(32 * group + std::countr_zero(mask));
        }
      }
      size = std::copy(packed + header, packed + size, index) - packed;
    }
    packed[size] = trailers[set];
    size += size != 0 ? 1 : 0;
    sizes[set] = static_cast<std::uint32_t>(size);
    packed += size;
  }
}

// For each byte of a mask, which of the packed words each lane takes, or -1 for a lane that is zero.
[[maybe_unused]] alignas(32) constexpr auto kPackedLanes = [] {
  std::array<std::array<std::int32_t, 8>, 256> table{};
  for (unsigned byte = 0; byte < table.size(); ++byte) {
    for (int lane = 0, at = 0; lane < 8; ++lane) table[byte][lane] = (byte >> lane & 1) != 0 ? at++ : -1;
  }
  return table;
}();

void unpack(std::span<const std::uint32_t> packed, std::size_t set_words, std::uint32_t* set) {
  assert(set_words % 8 == 0);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2  // which have masked loads
  if (const std::size_t header = mask_words(set_words);
      packed.size() >= 2 * header && !may_fault_around(packed.data() + packed.size())) {
    const hn::FixedTag<std::uint32_t, 8> lanes;
    const hn::RebindToSigned<decltype(lanes)> signed_lanes;
    const std::uint32_t* next = packed.data() + header;
    for (std::size_t at = 0; at < set_words; at += 8) {
      const std::uint32_t byte = packed[at / 32] >> at % 32 & 0xff;
      const std::size_t count = hwy::PopCount(byte);
      const auto words = masked_load(hn::FirstN(lanes, count), lanes, next);
      // Unless all eight are there, the last lane of `words` is zero, and -1 names that.
      const auto indices =
          hn::And(hn::Load(signed_lanes, kPackedLanes[byte].data()), hn::Set(signed_lanes, 7));
      hn::StoreU(hn::TableLookupLanes(words, hn::IndicesFromVec(lanes, indices)), lanes, set + at);
      next += count;
    }
    return;
  }
#endif
  std::fill_n(set, set_words, 0);
  for_packed_words(packed, set_words, [set](std::size_t index, std::uint32_t word) { set[index] = word; });
}

// Transposes a matrix of eight by eight words. Its row i is at from(i), and row i of the result goes to
// to(i).
template <class From, class To>
HWY_INLINE void transpose_words(const From& from, const To& to) {
  using Eight [[gnu::vector_size(32)]] = std::uint32_t;
  Eight rows[8];
  Eight mixed[8];
#pragma GCC unroll 8
  for (std::size_t i = 0; i < 8; ++i) std::memcpy(&rows[i], from(i), sizeof(Eight));
#pragma GCC unroll 4
  for (std::size_t i = 0; i < 8; i += 2) {
    mixed[i] = __builtin_shufflevector(rows[i], rows[i + 1], 0, 8, 1, 9, 4, 12, 5, 13);
    mixed[i + 1] = __builtin_shufflevector(rows[i], rows[i + 1], 2, 10, 3, 11, 6, 14, 7, 15);
  }
#pragma GCC unroll 4
  for (std::size_t i = 0; i < 8; i += 2) {
    const std::size_t first = i / 4 * 4 + i % 4 / 2;
    rows[i] = __builtin_shufflevector(mixed[first], mixed[first + 2], 0, 1, 8, 9, 4, 5, 12, 13);
    rows[i + 1] = __builtin_shufflevector(mixed[first], mixed[first + 2], 2, 3, 10, 11, 6, 7, 14, 15);
  }
#pragma GCC unroll 4
  for (std::size_t i = 0; i < 4; ++i) {
    const Eight low = __builtin_shufflevector(rows[i], rows[i + 4], 0, 1, 2, 3, 8, 9, 10, 11);
    const Eight high = __builtin_shufflevector(rows[i], rows[i + 4], 4, 5, 6, 7, 12, 13, 14, 15);
    std::memcpy(to(i), &low, sizeof low);
    std::memcpy(to(i + 4), &high, sizeof high);
  }
}

void rows_to_columns(std::uint32_t* const* rows, std::size_t count, std::size_t offset,
                     std::uint32_t* columns) {
  assert(count % 8 == 0);
  for (std::size_t first = 0; first < count; first += 8) {
    transpose_words([=](std::size_t i) { return rows[first + i] + offset; },
                    [=](std::size_t word) { return columns + word * kSliceSets + first; });
  }
}

void columns_to_rows(const std::uint32_t* columns, std::uint32_t* const* rows, std::size_t count,
                     std::size_t offset) {
  assert(count % 8 == 0);
  for (std::size_t first = 0; first < count; first += 8) {
    transpose_words([=](std::size_t word) { return columns + word * kSliceSets + first; },
                    [=](std::size_t i) { return rows[first + i] + offset; });
  }
}

// Exchanges the bits of two rows that lie `Shift` apart: one step of a recursive transposition.
template <int Shift, class Lanes, class Vector>
HWY_INLINE void exchange(Lanes lanes, std::uint32_t low_bits, Vector& low, Vector& high) {
  const auto moved = hn::And(hn::Xor(hn::ShiftRight<Shift>(low), high), hn::Set(lanes, low_bits));
  high = hn::Xor(high, moved);
  low = hn::Xor(low, hn::ShiftLeft<Shift>(moved));
}

// Does the two steps of the transposition that mix the rows 0, Shift, 2 * Shift and 3 * Shift.
template <int Shift, class Lanes>
HWY_INLINE void exchange_four(Lanes lanes, std::uint32_t* rows, std::uint32_t near_bits,
                              std::uint32_t far_bits) {
  constexpr std::size_t kStride = Shift * kSliceWords;
  auto first = hn::LoadU(lanes, rows);
  auto second = hn::LoadU(lanes, rows + kStride);
  auto third = hn::LoadU(lanes, rows + 2 * kStride);
  auto fourth = hn::LoadU(lanes, rows + 3 * kStride);
  exchange<Shift>(lanes, near_bits, first, second);
  exchange<Shift>(lanes, near_bits, third, fourth);
  exchange<2 * Shift>(lanes, far_bits, first, third);
  exchange<2 * Shift>(lanes, far_bits, second, fourth);
  hn::StoreU(first, lanes, rows);
  hn::StoreU(second, lanes, rows + kStride);
  hn::StoreU(third, lanes, rows + 2 * kStride);
  hn::StoreU(fourth, lanes, rows + 3 * kStride);
}

// Each lane of the 32 slices holds a matrix of 32 by 32 bits, and all lanes are transposed at once.
void transpose_blocks(std::uint32_t* blocks, std::size_t count) {
  const hn::CappedTag<std::uint32_t, kSliceWords> lanes;
  for (std::size_t block = 0; block < count; ++block) {
    for (std::size_t lane = 0; lane < kSliceWords; lane += hn::Lanes(lanes)) {
      std::uint32_t* rows = blocks + block * kSliceSets + lane;
      for (std::size_t i = 0; i < 8; ++i)
        exchange_four<1>(lanes, rows + 4 * i * kSliceWords, 0x55555555, 0x33333333);
      for (std::size_t i = 0; i < 8; ++i) {
        exchange_four<4>(lanes, rows + (i / 4 * 16 + i % 4) * kSliceWords, 0x0f0f0f0f, 0x00ff00ff);
      }
      for (std::size_t i = 0; i < 16; ++i) {
        auto low = hn::LoadU(lanes, rows + i * kSliceWords);
        auto high = hn::LoadU(lanes, rows + (i + 16) * kSliceWords);
        exchange<16>(lanes, 0x0000ffff, low, high);
        hn::StoreU(low, lanes, rows + i * kSliceWords);
        hn::StoreU(high, lanes, rows + (i + 16) * kSliceWords);
      }
    }
  }
}

void unite_slices(const std::uint32_t* in, const std::uint64_t* starts, const std::uint32_t* sources,
                  std::size_t count, std::uint32_t* out) {
  const hn::CappedTag<std::uint32_t, kSliceWords> lanes;
  for (std::size_t lane = 0; lane < kSliceWords; lane += hn::Lanes(lanes)) {
    for (std::size_t slice = 0; slice < count; ++slice) {
      auto sum = hn::Zero(lanes);
      for (std::size_t at = starts[slice]; at < starts[slice + 1]; ++at) {
        sum = hn::Or(sum, hn::LoadU(lanes, in + sources[at] * kSliceWords + lane));
      }
      hn::StoreU(sum, lanes, out + slice * kSliceWords + lane);
    }
  }
}

std::uint32_t bound_of(const std::uint32_t* values, std::size_t count) {
  const hn::ScalableTag<std::uint32_t> lanes;
  auto bounds = hn::Zero(lanes);
  std::size_t at = 0;
  for (; at + hn::Lanes(lanes) <= count; at += hn::Lanes(lanes)) {
    bounds = hn::Max(bounds, hn::Add(hn::LoadU(lanes, values + at), hn::Set(lanes, 1)));
  }
  std::uint32_t bound = hn::GetLane(hn::MaxOfLanes(lanes, bounds));
  for (; at < count; ++at) bound = std::max(bound, values[at] + 1);
  return bound;
}

std::size_t count_equal(const std::uint32_t* values, std::size_t count, std::uint32_t value) {
  const hn::ScalableTag<std::uint32_t> lanes;
  std::size_t total = 0;
  std::size_t at = 0;
  for (; at + hn::Lanes(lanes) <= count; at += hn::Lanes(lanes)) {
    total += hn::CountTrue(lanes, hn::Eq(hn::LoadU(lanes, values + at), hn::Set(lanes, value)));
  }
  for (; at < count; ++at) total += values[at] == value ? 1 : 0;
  return total;
}

const char* vector_target() { return hwy::TargetName(HWY_TARGET); }

}  // namespace nerode::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nerode::kernels {

namespace {

// Returns the highest level for which the processor has the instructions (see vector_level()).
int best_vector_level() {
#if HWY_ARCH_X86
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("pclmul") ||
      !__builtin_cpu_supports("aes"))
    return 0;
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("fma"))
    return 1;
  return __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                 __builtin_cpu_supports("avx512bw")
             ? 3
             : 2;
#else
  return 0;
#endif
}

std::atomic<int> level_in_use = best_vector_level();

}  // namespace

int vector_level() { return level_in_use.load(std::memory_order_relaxed); }

void limit_vector_level(int level) {
  assert(level >= 0);
  level_in_use = std::min(level, best_vector_level());
}

void unite_rows(const RowTable& table, const Selectors& selectors, std::uint32_t* unions) {
  NERODE_DISPATCH(unite_rows)(table, selectors, unions);
}

void pack_and_clear(std::uint32_t* sets, std::size_t set_words, std::size_t count,
                    const std::uint32_t* trailers, std::uint32_t* packed, std::uint32_t* sizes) {
  NERODE_DISPATCH(pack_and_clear)(sets, set_words, count, trailers, packed, sizes);
}

void unpack(std::span<const std::uint32_t> packed, std::size_t set_words, std::uint32_t* set) {
  NERODE_DISPATCH(unpack)(packed, set_words, set);
}

void rows_to_columns(std::uint32_t* const* rows, std::size_t count, std::size_t offset,
                     std::uint32_t* columns) {
  NERODE_DISPATCH(rows_to_columns)(rows, count, offset, columns);
}

void columns_to_rows(const std::uint32_t* columns, std::uint32_t* const* rows, std::size_t count,
                     std::size_t offset) {
  NERODE_DISPATCH(columns_to_rows)(columns, rows, count, offset);
}

void transpose_blocks(std::uint32_t* blocks, std::size_t count) {
  NERODE_DISPATCH(transpose_blocks)(blocks, count);
}

void unite_slices(const std::uint32_t* in, const std::uint64_t* starts, const std::uint32_t* sources,
                  std::size_t count, std::uint32_t* out) {
  NERODE_DISPATCH(unite_slices)(in, starts, sources, count, out);
}

std::uint32_t bound_of(std::span<const std::uint32_t> values) {
  return NERODE_DISPATCH(bound_of)(values.data(), values.size());
}

std::size_t count_equal(std::span<const std::uint32_t> values, std::uint32_t value) {
  return NERODE_DISPATCH(count_equal)(values.data(), values.size(), value);
}

const char* vector_target() { return NERODE_DISPATCH(vector_target)(); }

}  // namespace nerode::kernels
#endif
