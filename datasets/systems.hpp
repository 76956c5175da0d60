// The families that are transition systems: every state accepts, and the labels have names of their own.
#pragma once

#include "automata/assemble.hpp"
#include "automata/automaton_data.hpp"
#include "nerode/generate.hpp"

namespace nerode::detail {

constexpr bool is_system(Family family) { return family >= Family::scheduler; }

// moves_of(state, emit) calls emit(label, target), with the label's place in the list, about `degree` times.
template <class MovesOf>
AutomatonData system_with(Operation& operation, std::uint64_t states, double degree,
                          const std::vector<std::string>& labels, const MovesOf& moves_of) {
  operation.require(static_cast<double>(states) * (degree + 1) * sizeof(Edge), "this system");
  const Alphabet alphabet = Alphabet::of_names(labels);
  std::vector<ColumnId> columns;
  columns.reserve(labels.size());
  for (const std::string& label : labels) columns.push_back(ColumnId{index_of(alphabet.at(label))});
  TransitionTable table =
      blank_dfa(operation, states, static_cast<std::uint32_t>(labels.size()), Layout::compressed);
  fill_rows(operation, table, static_cast<std::size_t>(degree) + 1, [&](std::size_t state, auto emit) {
    moves_of(state, [&](std::size_t label, std::uint64_t target) {
      emit(columns[label], static_cast<std::uint32_t>(target));
    });
  });
  table.acceptance.accepting = Bitset::where(operation, states, 1, [](std::size_t) { return true; });
  return {alphabet, share(ColumnMap::identity(labels.size())),
          share(put_in_order(operation, std::move(table)))};
}

AutomatonData generate_system(Operation& operation, Family family, const GenerateOptions& options);

}  // namespace nerode::detail
