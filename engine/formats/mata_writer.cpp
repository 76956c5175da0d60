#include <map>

#include "formats/formats.hpp"
#include "formats/mata_syntax.hpp"
#include "formats/text_writer.hpp"

namespace nerode::detail {
namespace {

void write_states(Run& run, Output& output, const StateSpeller& speller, const std::string& key,
                  std::span<const std::uint32_t> states) {
  output.write(key);
  write_chunks(run, output, states.size(), 1, [&](Chunk chunk, Text& text) {
    for (std::size_t at = chunk.begin; at < chunk.end; ++at) text.add(' ', speller(states[at]));
  });
  output.write("\n");
}

void write_state_keys(Run& run, const Machine& machine, Output& output, const StateSpeller& speller) {
  const Graph& graph = *machine.graph;
  if (isolated_states(run, graph).count() != 0) {
    write_states(run, output, speller, "%States-enum",
                 Bitset::where(run, graph.states, 1, [](std::size_t) { return true; }).members(run));
  } else if (!machine.names.all_of([](std::string_view name) { return name.starts_with('q'); })) {
    output.write("%States-auto\n");  // by default Mata expects the marker q
  }
  write_states(run, output, speller, "%Initial", graph.initial);
  const Buffer<std::uint32_t> accepting = graph.acceptance.accepting.members(run);
  write_states(run, output, speller, "%Final", accepting);
  if (!graph.acceptance.tagged()) return;
  std::map<Tag, std::vector<std::uint32_t>> by_tag;
  for (const std::uint32_t state : accepting) {
    if (graph.acceptance.tags[state] != 0) by_tag[graph.acceptance.tags[state]].push_back(state);
  }
  for (const auto& [tag, states] : by_tag)
    write_states(run, output, speller, "%Tag " + std::to_string(tag), states);
}

}  // namespace

void write_mata(Run& run, const Machine& machine, Output& output, const WriteOptions& /*options*/) {
  const Graph& graph = *machine.graph;
  Spellings symbols = spell_symbols(run, machine, mata_token);
  const StateSpeller speller(run, machine.names, mata_token);
  std::string epsilon = "eps";
  while (machine.alphabet.find(epsilon)) epsilon += '_';

  const std::size_t epsilon_index = symbols.size();
  symbols.push_back(epsilon);

  Text header(run);
  header << "@NFA-explicit\n";
  if (used_columns(run, graph).count() == graph.columns) {
    header << "%Alphabet-auto";
  } else {
    header << "%Alphabet-enum";
    for (std::size_t symbol = 0; symbol < epsilon_index; ++symbol) header << ' ' << symbols[symbol];
  }
  if (has_epsilon_moves(graph)) header << "\n%Epsilon " << epsilon;
  output.write((header << '\n').view());
  write_state_keys(run, machine, output, speller);

  write_chunks(run, output, graph.states, move_weight(machine), [&](Chunk chunk, Text& text) {
    MoveWalker walker(machine);
    for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
      const auto line = [&](std::size_t symbol, std::uint32_t target) {
        text.add(speller(state), ' ', symbols[symbol], ' ', speller(target), '\n');
      };
      for (const Edge& edge : walker.epsilon_edges(state)) line(epsilon_index, edge.target);
      walker.for_moves(state, line);
    }
  });
}

}  // namespace nerode::detail
