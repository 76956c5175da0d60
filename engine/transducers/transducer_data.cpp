#include "transducers/transducer_data.hpp"

#include <unordered_map>

#include "automata/columns.hpp"
#include "transducers/label_map.hpp"

namespace nerode::detail {
namespace {

LabelMap labels_by_name(Operation& operation, const TransducerData& transducer, Side side, const Tape& to) {
  std::unordered_map<std::string_view, std::int64_t> labels;
  if (to.table) {
    for (const auto& [label, name] : *to.table) {
      if (label != 0) labels.emplace(name, label);
    }
  }
  return {operation, used_labels(operation, *transducer.table, side), [&](std::uint32_t label) {
            const std::string name = transducer.tape(side).name(label);
            return static_cast<std::uint32_t>(to.table ? labels.at(name) : std::stol(name));
          }};
}

}  // namespace

Tape Tape::of_names(std::vector<std::string> names) {
  return {std::make_shared<const SymbolTable>(covering(Alphabet::of_names(std::move(names)))),
          Numbers::made_up};
}

Tape Tape::of_table(std::optional<SymbolTable> table) {
  return table ? Tape{std::make_shared<const SymbolTable>(*std::move(table))} : Tape{};
}

Word Tape::word(std::span<const std::uint32_t> labels) const {
  Word names;
  for (const std::uint32_t label : labels) {
    if (label != 0) names.push_back(name(label));
  }
  return names;
}

TransducerData taken(Operation& operation, Transducer& transducer) {
  TransducerData data = data_of(transducer);
  TransducerAccess::empty(transducer);
  const auto charged = std::make_shared<std::pair<SharedArcs, std::shared_ptr<void>>>(
      data.table, operation.hold_while(data.table->bytes()));
  return data.with(SharedArcs(charged, data.table.get()));
}

SymbolTable names_on(Operation& operation, const TransducerData& transducer, Side side) {
  SymbolTable names;
  if (transducer.tape(side).table) {
    names = *transducer.tape(side).table;
    names.erase(0);
    return names;
  }
  for (const std::uint32_t label : used_labels(operation, *transducer.table, side))
    names.emplace_hint(names.end(), label, std::to_string(label));
  return names;
}

Names names_of(Operation& operation, const TransducerData& transducer) {
  Names names;
  for (const Side side : {Side::input, Side::output}) {
    for (auto& [label, name] : names_on(operation, transducer, side)) names.insert(std::move(name));
  }
  return names;
}

TransducerData on_tapes(Operation& operation, const TransducerData& transducer, const Tape& input,
                        const Tape& output) {
  const LabelMap inputs = labels_by_name(operation, transducer, Side::input, input);
  const LabelMap outputs = labels_by_name(operation, transducer, Side::output, output);
  return {share(with_arcs_rewritten(operation, *transducer.table,
                                    [&](TransducerArc arc, auto emit) {
                                      arc.input = inputs[arc.input];
                                      arc.output = outputs[arc.output];
                                      emit(arc);
                                    })),
          input, output};
}

std::optional<std::uint32_t> unnamed_label(Operation& operation, const TransducerData& transducer,
                                           Side side) {
  const Tape& tape = transducer.tape(side);
  if (!tape.table) return std::nullopt;
  for (const std::uint32_t label : used_labels(operation, *transducer.table, side)) {
    if (!tape.table->contains(label)) return label;
  }
  return std::nullopt;
}

bool is_acceptor(Operation& operation, const TransducerData& transducer) {
  const auto& [table, input, output] = transducer;
  if (!has_equal_sides(operation, *table)) return false;
  if (!input.table || !output.table || input.table == output.table) return true;
  return std::ranges::all_of(used_labels(operation, *table, Side::input), [&](std::uint32_t label) {
    // A reader may ask before it has checked that the tables name every label.
    if (!transducer.input.table->contains(label) || !transducer.output.table->contains(label)) return true;
    return transducer.input.name(label) == transducer.output.name(label);
  });
}

bool is_plain(Operation& operation, const TransducerData& transducer) {
  return is_acceptor(operation, transducer) && !is_weighted(operation, *transducer.table);
}

AutomatonData input_automaton(Operation& operation, const TransducerData& transducer) {
  const ArcTable& table = *transducer.table;
  const Alphabet alphabet = alphabet_of(names_on(operation, transducer, Side::input));
  const LabelMap symbols(operation, used_labels(operation, table, Side::input), [&](std::uint32_t label) {
    return index_of(alphabet.at(transducer.input.name(label)));
  });
  DraftTable draft(operation);
  draft.states = table.states();
  if (table.start != kNone) draft.initial.push_back(table.start);
  for (std::uint32_t state = 0; state < table.states(); ++state) {
    if (table.is_final(state)) draft.accepting.push_back({state, 0});
  }
  draft.arcs.resize(table.arcs.size());
  operation.for_chunks(operation.split(table.states(), table.row_weight()), [&](Chunk chunk) {
    Arc* out = draft.arcs.data() + table.offsets[chunk.begin];
    for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
      for (const TransducerArc& arc : table.row(state))
        *out++ = {state, arc.input == 0 ? kEpsilon : ColumnId{symbols[arc.input]}, arc.target};
    }
  });
  SharedColumns columns = share(assign_columns(operation, alphabet.size(), {}, draft));
  return {alphabet, std::move(columns), share(assemble(operation, std::move(draft))), {"", "", {}}};
}

TransducerData transducer_of(Operation& operation, const AutomatonData& automaton,
                             const std::optional<SymbolTable>& given) {
  const TransitionTable& moves = *automaton.table;
  if (moves.acceptance.tagged()) throw InputError("a transducer has no tags, and this automaton has some");
  constexpr std::size_t kBytesForSymbol = 96;
  operation.hold(kBytesForSymbol * automaton.alphabet.size());
  SymbolTable names = labels_for(automaton.alphabet, given);
  const std::vector<std::int32_t> labels = symbol_labels(automaton.alphabet, names);
  Tape tape;
  if (given || !has_only_numbers(names))
    tape = {std::make_shared<const SymbolTable>(std::move(names)),
            given ? Tape::Numbers::given : Tape::Numbers::made_up};

  ArcTable table(operation, Semiring::tropical);
  const bool adds_start = moves.initial.size() > 1;
  table.finals.resize(checked_transducer_states(moves.states + std::uint64_t{adds_start ? 1U : 0U}));
  operation.for_each(table.states(), [&](std::size_t state) {
    table.finals[state] = state < moves.states && moves.label(state) != 0 ? 0 : kNoPath;
  });
  if (!moves.initial.empty()) table.start = adds_start ? moves.states : moves.initial[0];
  fill_arcs(operation, table, moves.row_weight(), [&](std::size_t state, auto emit) {
    if (state == moves.states) {
      for (const std::uint32_t initial : moves.initial) emit({0, 0, 0, initial});
      return;
    }
    MoveWalker walker(automaton);
    for (const Edge& edge : walker.epsilon_edges(state)) emit({0, 0, 0, edge.target});
    walker.for_moves(state, [&](std::uint32_t symbol, std::uint32_t target) {
      const auto label = static_cast<std::uint32_t>(labels[symbol]);
      emit({label, label, 0, target});
    });
  });
  return {share(std::move(table)), tape, tape};
}

}  // namespace nerode::detail
