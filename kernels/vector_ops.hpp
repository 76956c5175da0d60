// Loops over words and bitsets in vector registers. Highway compiles each for several instruction sets, and
// vector_dispatch.hpp picks the best that the processor has at run time. All versions give the same results.
//
// The loops are sequential and allocate nothing, so tasks may call them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace nerode::kernels {

// The *slack*: where a function asks for it, it may read or write this many 32-bit words past an array's end.
inline constexpr std::size_t kVectorSlack = 16;

// A table of rows of bits, and the way in which a bitset selects from it. Each bitset has a position `first`
// of its own. With one-bit digits, bit i selects row numbers[first + i]. With eight-bit digits, the value v
// of byte i selects row first + 256 * i + v, which holds the union for those eight bits.
struct RowTable {
  const std::uint32_t* words;  // followed by slack
  std::size_t row_words;
  std::size_t stride;   // the words from the start of one row to that of the next
  unsigned digit_bits;  // 1 or 8
  // Null stands for 0, 1, 2 and so on. Up to 64 numbers are read past those that a bitset can select.
  const std::uint32_t* numbers = nullptr;
};

// Bitsets that lie end to end, each of `words` words, and the first position of each in a RowTable.
struct Selectors {
  const std::uint32_t* sets;
  const std::uint32_t* firsts;
  std::size_t words;
  std::size_t count;
};
inline constexpr std::size_t kMostSelectorWords = 16;

// For each bitset, writes the union of the rows that it selects. The unions lie end to end, and need slack
// after them. A bitset has at most kMostSelectorWords words.
void unite_rows(const RowTable& table, const Selectors& selectors, std::uint32_t* unions);

// Packs `count` bitsets of `set_words` words end to end (see packed_set.hpp), each followed by its trailer,
// and zeroes them. `set_words` is a multiple of eight, and at most kMostPackedWords. sizes[i] is the packed
// size of bitset i, which is zero if it is empty. Needs slack after `packed`.
void pack_and_clear(std::uint32_t* sets, std::size_t set_words, std::size_t count,
                    const std::uint32_t* trailers, std::uint32_t* packed, std::uint32_t* sizes);
inline constexpr std::size_t kMostPackedWords = 1 << 14;

// Writes the whole bitset of one packed set that has no trailer. `set_words` is a multiple of eight.
void unpack(std::span<const std::uint32_t> packed, std::size_t set_words, std::uint32_t* set);

// Takes eight words from `offset` on of each of `count` arrays, and puts word w of array i at position w *
// kSliceSets + i of `columns`. `count` is a multiple of eight.
void rows_to_columns(std::uint32_t* const* rows, std::size_t count, std::size_t offset,
                     std::uint32_t* columns);
// The inverse of rows_to_columns().
void columns_to_rows(const std::uint32_t* columns, std::uint32_t* const* rows, std::size_t count,
                     std::size_t offset);

// A *slice* holds one bit of each of 256 bitsets, so that one vector operation serves them all.
inline constexpr std::size_t kSliceWords = 8;
inline constexpr std::size_t kSliceSets = 32 * kSliceWords;

// Transposes `count` blocks in place. A block that holds word w of 256 bitsets, one after another, becomes
// the 32 slices of their bits 32w to 32w + 31. Transposing it again undoes that.
void transpose_blocks(std::uint32_t* blocks, std::size_t count);

// Writes `count` slices to `out`. Slice i is the union of the slices in[sources[j]], for j from starts[i] up
// to starts[i + 1].
void unite_slices(const std::uint32_t* in, const std::uint64_t* starts, const std::uint32_t* sources,
                  std::size_t count, std::uint32_t* out);

// Returns the greatest value + 1, or 0 if there is none. The greatest 32-bit value wraps to zero, and so
// stands for "none".
std::uint32_t bound_of(std::span<const std::uint32_t> values);

// Returns how many of the values equal `value`.
std::size_t count_equal(std::span<const std::uint32_t> values, std::uint32_t value);

// Returns the name of the instruction set in use, such as "AVX2".
const char* vector_target();
inline constexpr int kVectorLevels = 4;
// For tests: makes the whole process use no instruction set beyond `level`, from 0, the baseline, to
// kVectorLevels - 1, the best that the processor has.
void limit_vector_level(int level);

}  // namespace nerode::kernels
