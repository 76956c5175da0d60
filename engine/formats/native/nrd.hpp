// The native format, version 1: a header, the arrays of an AutomatonData as they lie in memory, and a
// checksum. docs/formats.md specifies it. Files of every released version must stay readable.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>

#include "automata/automaton_data.hpp"
#include "io/input.hpp"

namespace nerode::detail::nrd {

inline constexpr std::uint32_t kVersion = 1;
inline constexpr std::uint32_t kTransducerVersion = 2;  // see nrd_transducers.cpp

// From an input's first bytes, which stay unread.
bool has_transducers(Input& input);

enum Flags : std::uint32_t { kDense = 1, kTagged = 2, kNameTable = 4, kSilentI = 8 };

// In the order of the file.
enum Array {
  kHeader,
  kRanges,
  kLongNameEnds,
  kLongNames,
  kSpans,
  kInitial,
  kAccepting,
  kTags,
  kCells,
  kOffsets,
  kEdges,
  kStateNameEnds,
  kStateNames,
  kChecksum
};
using Starts = std::array<std::uint64_t, kChecksum + 1>;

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
  // Where each array begins. Sizes that no file could have come out as 2^62.
  Starts starts() const;
};
static_assert(sizeof(Header) == 96);

// What an array adds to the file's checksum: the XXH3 of each mebibyte of it, seeded with that block's place
// in the file. A sum lets threads, or machines, each check a part.
inline constexpr std::size_t kBlockBytes = 1 << 20;
std::uint64_t checksum_of(Operation& operation, std::span<const std::byte> array, std::uint64_t offset);
// What one of several parts of an open file adds.
std::uint64_t checksum_share(Operation& operation, int file, const std::string& name, const Header& header,
                             std::uint32_t part, std::uint32_t parts);

// All of a file that does not come from the table.
class Frame {
 public:
  struct Sizes {
    std::uint64_t states;
    std::uint64_t initial;
    std::uint64_t edges;
    Layout layout;
    bool tagged;
  };
  Frame(Operation& operation, AutomatonData automaton, const Sizes& sizes);

  std::map<Array, std::span<const std::byte>> arrays() const;

  Header header;

 private:
  const StringTable& state_names() const {
    return automaton_.names.table ? *automaton_.names.table : pattern_;
  }

  AutomatonData automaton_;
  StringTable long_names_;
  StringTable pattern_;
};

// A run of the states of a file, with all checked but the checksum and the states' names.
struct Part {
  Header header;
  AutomatonData automaton;  // without a table
  TransitionTable rows;     // targets and initial states are those of the whole
  std::uint64_t states_per_part;
  std::uint64_t checksum;  // as the file states it
};
Part read_part(Operation& operation, Input& input, std::uint32_t part, std::uint32_t parts);

}  // namespace nerode::detail::nrd
