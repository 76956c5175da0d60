// Writes OpenFst's binary files, of the type vector.
#include <fmt/core.h>

#include "automata/columns.hpp"
#include "automata/origin.hpp"
#include "formats/formats.hpp"
#include "formats/loss_check.hpp"
#include "formats/openfst/fst_binary.hpp"
#include "formats/spelling.hpp"
#include "runtime/text.hpp"
#include "transducers/sections.hpp"

namespace nerode::detail {
namespace {

// The properties that are claimed. OpenFst finds out the others when it needs them.
constexpr std::uint64_t kExpandedAndMutable = 0x3;
constexpr std::uint64_t kAcceptor = 0x10000;
constexpr std::uint64_t kSortedByInput = 0x10000000;
constexpr std::uint64_t kSortedByOutput = 0x40000000;

struct FstHeader {
  std::string_view arc_type() const {
    if (semiring == Semiring::log) return is_wide() ? "log64" : "log";
    return is_wide() ? "tropical64" : "standard";
  }
  bool is_wide() const { return precision.wide == semiring; }

  Semiring semiring;
  Precision precision;
  std::uint64_t properties;
  std::uint32_t start;
  std::uint32_t states;
  Tape input;
  Tape output;
};

void write_header(const FstHeader& header, Output& output) {
  std::string bytes(kFstMagic);
  put_binary_string(bytes, "vector");
  put_binary_string(bytes, header.arc_type());
  const std::int32_t flags =
      (header.input.table ? kInputSymbols : 0) | (header.output.table ? kOutputSymbols : 0);
  put_binary(bytes, kFstVersion, flags, kExpandedAndMutable | header.properties,
             header.start == kNone ? std::int64_t{-1} : std::int64_t{header.start},
             std::int64_t{header.states}, std::int64_t{0});
  for (const Tape& tape : {header.input, header.output}) {
    if (tape.table) put_binary_symbols(bytes, tape);
  }
  output.write(bytes);
}

template <class Value>
std::string_view bytes_in(const Value* values, std::size_t count = 1) {
  return {reinterpret_cast<const char*>(values), count * sizeof(Value)};
}

void put_fst_state(const FstHeader& header, float final_weight, std::span<const TransducerArc> arcs,
                   Text& text) {
  const std::uint64_t count = arcs.size();
  if (!header.is_wide()) {
    text << bytes_in(&final_weight) << bytes_in(&count) << bytes_in(arcs.data(), arcs.size());
    return;
  }
  const double wide_final = final_weight;
  text << bytes_in(&wide_final) << bytes_in(&count);
  for (const TransducerArc& arc : arcs) {
    const double weight = arc.weight;
    text << bytes_in(&arc.input) << bytes_in(&arc.output) << bytes_in(&weight) << bytes_in(&arc.target);
  }
}

}  // namespace

void write_fst_sections(Operation& operation, std::span<const TransducerData> sections, Output& output,
                        const WriteOptions& options) {
  if (sections.size() > 1 && !options.lossy)
    throw FormatError(
        say("OpenFst cannot hold {} sections; write .att or .nrd, or unite them with {WriteOptions::lossy}",
            sections.size()));
  const TransducerData transducer = with_given_labels(operation, united(operation, sections), options);
  const ArcTable& table = *transducer.table;
  const FstHeader header{table.semiring, transducer.precision, kSortedByInput,   table.start,
                         table.states(), transducer.input,     transducer.output};
  write_header(header, output);
  write_each(operation, output, table.states(), table.row_weight(), [&](std::uint32_t state, Text& text) {
    put_fst_state(header, table.finals[state], table.row(state), text);
  });
}

void write_fst(Operation& operation, const AutomatonData& original, Output& output,
               const WriteOptions& options) {
  LossCheck(operation, original, "OpenFst", options.lossy).tags();
  check_no_special_symbols(operation, original);
  // What came from OpenFst goes back as OpenFst's own operations would leave it: with a new start if one is
  // needed, and with a table that gains only the symbols in use. A pattern's would take 35 MB.
  const SymbolOrigin origin = origin_or_none(original.alphabet);
  const LossCheck check(operation, original, "OpenFst", options.lossy || origin.has_labels);
  AutomatonData automaton = check.one_initial_state(true);
  if (options.lossy || origin.has_labels) automaton = without_unused_symbols(operation, automaton);
  const TransitionTable& transitions = *automaton.table;
  if (transitions.states > kMaxLabel) check.refuse("over " + counted(kMaxLabel, "state"));
  constexpr std::size_t kBytesForSymbol = 128;  // in the table, and in the header
  operation.hold(kBytesForSymbol * automaton.alphabet.size());
  Labelling labelling = labelling_of(automaton.alphabet, options.symbols);
  const std::vector<std::int32_t> labels = symbol_labels(automaton.alphabet, *labelling.names);
  // Only a table can hold the symbols that no move uses.
  if (!origin.has_labels && !labelling.input.table &&
      used_columns(operation, transitions).count() != transitions.columns)
    labelling.input = labelling.output = Tape{labelling.names};

  const FstHeader header{origin.semiring,
                         origin.precision,
                         kAcceptor | kSortedByInput | kSortedByOutput,
                         transitions.initial.empty() ? kNone : transitions.initial[0],
                         transitions.states,
                         labelling.input,
                         labelling.output};
  write_header(header, output);
  const bool needs_sorting = !std::ranges::is_sorted(labels);
  write_chunks(operation, output, transitions.states, move_weight(automaton), [&](Chunk chunk, Text& text) {
    MoveWalker walker(automaton);
    std::vector<TransducerArc> arcs;
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      arcs.clear();
      for (const Edge& edge : walker.epsilon_edges(state)) arcs.push_back({0, 0, 0, edge.target});
      walker.for_moves(state, [&](std::uint32_t symbol, std::uint32_t target) {
        const auto label = static_cast<std::uint32_t>(labels[symbol]);
        arcs.push_back({label, label, 0, target});
      });
      if (needs_sorting) std::ranges::sort(arcs, RowOrder());
      put_fst_state(header, transitions.label(state) != 0 ? 0 : kNoPath, arcs, text);
    }
  });
}

}  // namespace nerode::detail
