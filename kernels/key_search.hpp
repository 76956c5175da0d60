// The reading half of the Interner's hash table, in vector registers. See vector_ops.hpp for the dispatch.
// Nothing here writes to the table, so any number of threads may search at once.
//
// A slot is zero, or holds the high bits of a key's hash, its *mark*, and then the key's *place* in the
// arena. The search for a key starts at the first of eight slots that fill a cache line, a *bucket*, so one
// vector comparison nearly always ends it, with no branch to mispredict.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace nerode::kernels {

using Key = std::span<const std::uint32_t>;

// A copy of the table's addresses and sizes. A loop keeps it in registers, since no store can alias a copy.
struct KeyTable {
  static constexpr std::size_t kBucket = 8;
  // Keys of a fixed width lie in the arena in order of their ids, and a key's place is its id + 1. A key of
  // varying width lies in a record that begins at the word of its place, with a header of its id and its
  // width. Place 0 holds a blank key, so the place in an empty slot may be followed without a test.
  static constexpr std::size_t kHeader = 2;
  static constexpr std::uint64_t kLeastPlaceMask = 0xffffffff;  // keys of a fixed width never outgrow it

  const std::uint64_t* slots;
  std::size_t last;  // the number of slots - 1
  int shift;         // takes a mark to a slot
  std::uint64_t place_mask;
  const std::uint32_t* arena;
  std::size_t width;                      // of each key, or 0 if it varies
  std::span<const std::uint32_t> direct;  // by word: the id + 1 of the key of just that word, or 0
  std::uint32_t hash_mask;                // all ones, unless a test weakens the hash

  std::uint64_t mark(std::uint32_t hash) const { return std::uint64_t{hash} << 32 & ~place_mask; }
  // Returns the first slot of the bucket where the search for a mark starts.
  std::size_t home(std::uint64_t mark) const { return mark >> shift & ~(kBucket - 1); }
  Key key_at(std::size_t place) const {
    return width != 0 ? Key(arena + place * width, width) : Key(arena + place + kHeader, arena[place + 1]);
  }
  std::uint32_t id_at(std::size_t place) const {
    return width != 0 ? static_cast<std::uint32_t>(place - 1) : arena[place];
  }
};

// Keys that lie end to end.
struct KeyRun {
  const std::uint32_t* words;
  const std::uint64_t* ends;  // where each key ends; unused if the width is fixed
  std::size_t count;
};

// A key that the search did not find. The search stopped at an empty slot or, seldom, at another key with the
// same mark, in which case the key may still be further on.
struct Miss {
  std::uint64_t slot;   // where the search stopped
  std::uint32_t index;  // of the key in its run
  std::uint32_t hash;
};

// Stands in place of an id for a key that equals the one before it, and so was not searched for. In the DFA
// of a set of patterns, most moves of a state lead where the one before does.
inline constexpr std::uint32_t kRepeat = 0xffffffff;

struct SearchCounts {
  std::size_t misses;
  std::size_t repeats;
};

// Searches for all keys of a run. Writes the id or kRepeat of each key that it finds to `ids`, and lists the
// other keys in `misses`. Both arrays need room for all keys.
SearchCounts search_keys(const KeyTable& table, KeyRun keys, std::uint32_t* ids, Miss* misses);
// Searches for one key. Returns true and sets `id`, or returns false and sets `miss`.
bool search_key(const KeyTable& table, Key key, std::uint32_t& id, Miss& miss);

}  // namespace nerode::kernels
