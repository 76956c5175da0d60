// What the text writers share: fast formatting on all threads, and the checks for what a format cannot hold.
#pragma once

#include <charconv>
#include <cstring>
#include <functional>

#include "automata/machine.hpp"
#include "formats/output.hpp"

namespace nerode::detail {

class alignas(64) Text {
 public:
  explicit Text(const Run& run) : bytes_(run) {}

  Text& operator<<(std::string_view text) {
    char* out = bytes_.extend(text.size());
    if (text.size() > 16) {
      text.copy(out, text.size());
    } else {
      for (const char byte : text) *out++ = byte;  // shorter than a call
    }
    return *this;
  }
  Text& operator<<(char byte) {
    bytes_.push_back(byte);
    return *this;
  }
  Text& operator<<(std::uint32_t number);

  std::string_view view() const { return {bytes_.data(), bytes_.size()}; }
  void clear() { bytes_.clear(); }

 private:
  Buffer<char> bytes_;
};

// Writes what format(chunk, text) makes of `count` items that cost `weight` units each. Chunks are formatted
// in parallel and written in order.
void write_chunks(Run& run, Output& output, std::size_t count, std::size_t weight,
                  const std::function<void(Chunk, Text&)>& format);

// The weight of a state whose moves are written one by one.
std::size_t move_weight(const Machine& machine);

// Spells a name for some format, or throws FormatError.
using Spelling = std::function<std::string(std::string_view)>;

// By symbol. Those outside `columns`, if it is given, are left empty.
StringTable spell_symbols(Run& run, const Machine& machine, const Spelling& spelling,
                          const Bitset* columns = nullptr);

class StateSpeller {
 public:
  // The spelling must leave letters, digits and underscores as they are.
  StateSpeller(Run& run, const StateNames& names, const Spelling& spelling);

  void append(Text& text, std::uint32_t state) const {
    if (names_.table) {
      text << table_[state];
    } else {
      text << names_.prefix << state << names_.suffix;
    }
  }

 private:
  const StateNames& names_;
  StringTable table_;
};

// The states that are not initial, not accepting, and the end of no move.
Bitset isolated_states(Run& run, const Graph& graph);

// For a format that is only a list of moves and states, called `format` in messages.
class LossCheck {
 public:
  LossCheck(Run& run, const Machine& machine, std::string format, bool lossy)
      : run_(run), machine_(machine), format_(std::move(format)), lossy_(lossy) {}

  // Each throws FormatError if the automaton has such things, unless the caller accepts their loss.
  void tags() const;
  void unused_symbols(const Bitset& used) const;
  void isolated_states() const;
  void other(const std::string& what) const;
  // Throws in any case.
  [[noreturn]] void refuse(const std::string& what, const std::string& cure = "write .mata or .nrd") const;

 private:
  Run& run_;
  const Machine& machine_;
  std::string format_;
  bool lossy_;
};

}  // namespace nerode::detail
