#include "transducers/transducer_data.hpp"

#include "automata/columns.hpp"
#include "automata/origin.hpp"
#include "runtime/text.hpp"
#include "transducers/label_map.hpp"
#include "transducers/special_symbols.hpp"

namespace nerode::detail {
namespace {

LabelMap labels_on_tape(Operation& operation, const TransducerData& transducer, Side side, const Tape& to) {
  const LabelsByName labels = to.table ? labels_by_name(*to.table) : LabelsByName();
  return {operation, used_labels(operation, *transducer.table, side), [&](std::uint32_t label) {
            const std::string name = transducer.tape(side).name(label);
            return static_cast<std::uint32_t>(to.table ? labels.at(name) : std::stol(name));
          }};
}

bool has_one_path_for_each_word(Operation& operation, const ArcTable& table) {
  return kernels::all_chunks(operation, operation.split(table.states(), table.row_weight()),
                             [&](Chunk chunk) {
                               for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
                                 std::uint32_t before = 0;
                                 for (const TransducerArc& arc : table.row(state)) {
                                   if (std::exchange(before, arc.input) == arc.input) return false;
                                 }
                               }
                               return true;
                             });
}

}  // namespace

Tape Tape::of_names(std::vector<std::string> names, Numbers numbers) {
  const Alphabet alphabet = Alphabet::of_names(std::move(names));
  SymbolTable table = table_keeping_numbers(alphabet);
  if (!has_only_numbers(table)) table = covering(alphabet);
  return {std::make_shared<const SymbolTable>(std::move(table)), numbers};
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
  transducer = Transducer();
  const auto charged = std::make_shared<std::pair<SharedArcs, std::shared_ptr<void>>>(
      data.table, operation.hold_while(data.table->bytes()));
  data.table = SharedArcs(charged, data.table.get());
  return data;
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
  const LabelMap inputs = labels_on_tape(operation, transducer, Side::input, input);
  const LabelMap outputs = labels_on_tape(operation, transducer, Side::output, output);
  return {share(with_arcs_rewritten(operation, *transducer.table,
                                    [&](TransducerArc arc, auto emit) {
                                      arc.input = inputs[arc.input];
                                      arc.output = outputs[arc.output];
                                      emit(arc);
                                    })),
          input, output, transducer.precision};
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
  const auto& [table, input, output, precision] = transducer;
  if (!has_equal_sides(operation, *table)) return false;
  // As in OpenFst, bare labels meet those of a table. They do not meet labels that were made up.
  const bool has_bare_side = !input.table || !output.table;
  if (input.table == output.table || (has_bare_side && !input.is_made_up() && !output.is_made_up()))
    return true;
  return std::ranges::all_of(used_labels(operation, *table, Side::input), [&](std::uint32_t label) {
    return transducer.input.name(label) == transducer.output.name(label);
  });
}

bool is_plain(Operation& operation, const TransducerData& transducer) {
  const ArcTable& table = *transducer.table;
  return is_acceptor(operation, transducer) && !is_weighted(operation, table) &&
         !name_in_use(operation, transducer, is_wildcard) &&
         (table.semiring == Semiring::tropical || has_one_path_for_each_word(operation, table));
}

AutomatonData acceptor_automaton(Operation& operation, const TransducerData& acceptor) {
  const ArcTable& table = *acceptor.table;
  const Side named = acceptor.input.table ? Side::input : Side::output;
  const SymbolOrigin origin{!acceptor.input.is_made_up() && !acceptor.output.is_made_up(), acceptor.input,
                            acceptor.output, table.semiring, acceptor.precision};
  const Alphabet alphabet = with_origin(alphabet_of(names_on(operation, acceptor, named)),
                                        std::make_shared<const SymbolOrigin>(origin));
  const LabelMap symbols(operation, used_labels(operation, table, named), [&](std::uint32_t label) {
    return index_of(alphabet.at(acceptor.tape(named).name(label)));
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

Labelling labelling_of(const Alphabet& alphabet, const std::optional<SymbolTable>& given) {
  const auto on_both_sides = [](const Tape& tape) { return Labelling{tape.table, tape, tape}; };
  if (given) return on_both_sides(Tape::of_table(covering(alphabet, *given)));
  const SymbolOrigin origin = origin_or_none(alphabet);
  if (const SymbolTable* own = origin.table()) {
    const Tape grown = Tape::of_table(covering(alphabet, *own));
    const std::vector<std::int32_t> labels = symbol_labels(alphabet, *grown.table);
    const auto kept = [&](const Tape& tape) {
      return !tape.table || symbol_labels(alphabet, *tape.table) == labels ? tape : grown;
    };
    return {grown.table, kept(origin.input), kept(origin.output)};
  }
  const Tape numbered = Tape::of_table(table_keeping_numbers(alphabet));
  if (has_only_numbers(*numbered.table)) return {numbered.table};
  if (origin.has_labels) return on_both_sides(numbered);
  return on_both_sides(
      {std::make_shared<const SymbolTable>(covering(alphabet)), Tape::Numbers::made_up_spaced});
}

void check_no_special_symbols(Operation& operation, const AutomatonData& automaton) {
  std::optional<Bitset> used;
  for (const std::string& name : automaton.alphabet.long_names()) {
    if (origin_of(automaton.alphabet) != nullptr ? !is_wildcard(name) : !is_special(name)) continue;
    if (!used) used = used_columns(operation, *automaton.table);
    if (!used->test(automaton.columns->column_of(automaton.alphabet.at(name)))) continue;
    throw FormatError("the symbol " + quote(name) +
                      (is_wildcard(name) ? say(" would become a wildcard; rename it with {nerode::image()}")
                                         : say(" would become a flag diacritic; if it is one, read it with "
                                               "{ReadOptions::flag_diacritics = FlagDiacritics::keep}")));
  }
}

TransducerData transducer_of(Operation& operation, const AutomatonData& automaton) {
  const TransitionTable& moves = *automaton.table;
  if (moves.acceptance.tagged())
    throw InputError(
        say("a transducer has no tags, and this automaton has some; drop them with {nerode::retag()}"));
  check_no_special_symbols(operation, automaton);
  constexpr std::size_t kBytesForSymbol = 96;
  operation.hold(kBytesForSymbol * automaton.alphabet.size());
  const Labelling labelling = labelling_of(automaton.alphabet);
  const std::vector<std::int32_t> labels = symbol_labels(automaton.alphabet, *labelling.names);

  const SymbolOrigin origin = origin_or_none(automaton.alphabet);
  ArcTable table(operation, origin.semiring);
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
  return {share(std::move(table)), labelling.input, labelling.output, origin.precision};
}

}  // namespace nerode::detail
