// The loops of a writer that has some text for each state. They format in parallel and write in order, as
// write_chunks() does, and `weight` is the cost of one state.
#pragma once

#include "formats/spelling.hpp"

namespace nerode::detail {

// Writes what format(number, text) makes of each number below `count`.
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
