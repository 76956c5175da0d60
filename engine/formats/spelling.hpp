// What the writers of text share: the names of symbols and states as a format spells them, ready for
// io/text_writer.hpp, and the loops over states.
#pragma once

#include <functional>

#include "automata/automaton_data.hpp"
#include "io/text_writer.hpp"

namespace nerode::detail {

class Spellings {
 public:
  explicit Spellings(const Operation& operation) : table_(operation) {}

  void push_back(std::string_view text) {
    table_.push_back(text);
    table_.text.reserve(table_.text.size() + Padded::kPadding);
  }
  std::size_t size() const { return table_.size(); }
  Padded operator[](std::size_t index) const { return {table_[index]}; }

 private:
  StringTable table_;
};

// The weight of a state whose moves are written one by one.
std::size_t move_weight(const AutomatonData& automaton);

// Spells a name for some format, or throws FormatError.
using Spelling = std::function<std::string(std::string_view)>;

// By symbol. Those outside `columns` are left empty.
Spellings spell_symbols(Operation& operation, const AutomatonData& automaton, const Spelling& spelling,
                        const Bitset& columns);

class StateSpeller {
 public:
  // The spelling must leave letters, digits and underscores as they are.
  StateSpeller(Operation& operation, const StateNames& names, const Spelling& spelling);

  SpelledState operator()(std::uint32_t state) const {
    return numbered_ ? SpelledState{table_[0], state, table_[1]} : SpelledState{table_[state], kNone, {}};
  }

 private:
  bool numbered_;
  Spellings table_;  // a prefix and a suffix, or every name
};

// Writes what format(number, text) makes of each number below `count`. It formats in parallel and writes in
// order, as write_chunks() does, and `weight` is the cost of one number.
template <class Format>
void write_each(Operation& operation, Output& output, std::size_t count, std::size_t weight,
                const Format& format) {
  write_chunks(operation, output, count, weight, [&](Chunk chunk, Text& text) {
    for (std::size_t at = chunk.begin; at < chunk.end; ++at) format(static_cast<std::uint32_t>(at), text);
  });
}

// The same with format(walker, number, text), where the walker is of the automaton and of this thread alone.
template <class Format>
void write_rows(Operation& operation, Output& output, const AutomatonData& automaton, std::size_t count,
                std::size_t weight, const Format& format) {
  write_chunks(operation, output, count, weight, [&](Chunk chunk, Text& text) {
    MoveWalker walker(automaton);
    for (std::size_t at = chunk.begin; at < chunk.end; ++at)
      format(walker, static_cast<std::uint32_t>(at), text);
  });
}

}  // namespace nerode::detail
