// Automata from a caller's arrays, and back: the functions that nerode/table.hpp serves.
#include <fmt/core.h>

#include <unordered_map>

#include "automata/columns.hpp"
#include "kernels/vector_ops.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {
namespace {

// Throws InputError about the first entry that is not below `bound`, nor kNone where that is allowed. The
// loops that copy only notice that there is one, so that the message does not depend on the threads.
void check_entries(std::span<const std::uint32_t> entries, std::string_view array, std::size_t bound,
                   std::string_view noun, bool may_be_none = false) {
  const auto wrong = std::ranges::find_if(
      entries, [&](std::uint32_t entry) { return entry >= bound && !(may_be_none && entry == kNone); });
  if (wrong == entries.end()) return;
  throw InputError(fmt::format("{}[{}] is {}, but the automaton has {}, numbered from 0", array,
                               wrong - entries.begin(), *wrong, counted(bound, noun)));
}

Acceptance acceptance_of(Operation& operation, std::span<const std::uint8_t> accepting,
                         std::span<const Tag> tags) {
  if (!tags.empty() && tags.size() != accepting.size())
    throw InputError(fmt::format("`tags` has {} entries and `accepting` {}; give each one for every state",
                                 with_commas(tags.size()), with_commas(accepting.size())));
  for (std::size_t state = 0; state < tags.size(); ++state) {
    if (tags[state] > kMaxTag && accepting[state] != 0)
      throw InputError(
          fmt::format("tags[{}] is {}, but the greatest tag is {}", state, tags[state], kMaxTag));
  }
  if (tags.empty())
    return Acceptance::from(operation, accepting.size(), false,
                            [=](std::size_t state) { return accepting[state]; });
  return Acceptance::from(operation, accepting.size(), true,
                          [=](std::size_t state) { return accepting[state] != 0 ? tags[state] + 1 : 0; });
}

// A caller may number its columns in any order, and leave some unused. The engine numbers them by first
// symbol.
struct CallersColumns {
  std::size_t width;  // of the caller's rows
  ByColumn sources;   // the caller's column for each of the engine's; empty if they are the same
  ColumnMap map;
};

CallersColumns columns_of(std::span<const ColumnSpan> classes, std::size_t symbols) {
  if (classes.empty()) return {symbols, {}, ColumnMap::identity(symbols)};
  std::size_t width = 0;
  std::unordered_map<std::uint32_t, ColumnId> numbers;
  ByColumn sources;
  ColumnMap::Spans spans;
  for (const auto [first, column] : classes) {
    const bool in_order = spans.empty() ? first == 0 : first > spans.back().first;
    if (!in_order || first >= symbols)
      throw InputError(
          fmt::format("classes[{}] begins at symbol {}, but they must ascend from 0 within the {}",
                      spans.size(), first, counted(symbols, "symbol")));
    const auto [number, fresh] = numbers.try_emplace(column, static_cast<ColumnId>(sources.size()));
    if (fresh) sources.push_back(column);
    spans.push_back({first, number->second});
    width = std::max(width, std::size_t{column} + 1);
  }
  if (sources.size() == width && std::is_sorted(sources.begin(), sources.end())) sources.clear();
  return {width, std::move(sources), ColumnMap(spans, static_cast<std::uint32_t>(symbols))};
}

// Throws InputError about the first entry that is neither a state nor a missing move.
template <class Entry>
void refuse_wrong_target(std::span<const Entry> targets, std::size_t states, std::size_t width) {
  using Bits = std::make_unsigned_t<Entry>;
  const auto wrong =
      std::ranges::find_if(targets, [&](Bits entry) { return static_cast<Bits>(entry + 1) > states; });
  if (wrong == targets.end()) return;
  // A caller who writes -1 for kNoMove has signed entries.
  const bool is_signed = std::is_signed_v<Entry> || states <= std::numeric_limits<std::int32_t>::max();
  const std::int64_t target =
      is_signed ? std::int64_t{static_cast<std::make_signed_t<Entry>>(*wrong)} : *wrong;
  const std::size_t at = wrong - targets.begin();
  throw InputError(fmt::format("table[{}, {}] is {}, but the automaton has {}, numbered from 0", at / width,
                               at % width, target, counted(states, "state")));
}

struct TargetSurvey {
  std::uint64_t moves = 0;
  bool has_wrong = false;
};

TargetSurvey survey(std::span<const std::uint32_t> targets, std::size_t states) {
  return {targets.size() - kernels::count_equal(targets, kNone), kernels::bound_of(targets) > states};
}

TargetSurvey survey(std::span<const std::int64_t> targets, std::size_t states) {
  TargetSurvey found;
  for (const std::int64_t target : targets) {
    found.has_wrong |= static_cast<std::uint64_t>(target) + 1 > states;
    found.moves += target >= 0 ? 1 : 0;
  }
  return found;
}

// Returns how many moves there are.
template <class Entry>
std::uint64_t check_targets(Operation& operation, std::span<const Entry> targets, std::size_t states,
                            std::size_t width) {
  std::atomic<bool> has_wrong = false;
  const std::uint64_t moves =
      kernels::sum_chunks(operation, operation.split_streaming(targets.size()), [&](Chunk chunk) {
        const TargetSurvey found = survey(targets.subspan(chunk.begin, chunk.end - chunk.begin), states);
        if (found.has_wrong) has_wrong = true;
        return found.moves;
      });
  if (has_wrong) refuse_wrong_target(targets, states, width);
  return moves;
}

// All of the table but its initial state and its acceptance. Narrowing turns -1 into kNoMove.
template <class Entry>
TransitionTable table_with(Operation& operation, std::span<const Entry> targets, std::size_t states,
                           const CallersColumns& columns) {
  if (targets.size() != states * columns.width) {
    throw InputError(fmt::format("`targets` has {} entries, but {} of {} take {}",
                                 with_commas(targets.size()), counted(states, "state"),
                                 counted(columns.width, "column"), with_commas(states * columns.width)));
  }
  const std::uint64_t moves = check_targets(operation, targets, states, columns.width);
  const std::uint32_t width = columns.map.columns();
  TransitionTable table = blank_dfa(operation, states, width, choose_layout(operation, states, width, moves));
  if (table.layout == Layout::dense && columns.sources.empty()) {
    table.cells = Buffer<std::uint32_t>(operation, targets.size());
    operation.for_chunks(operation.split_streaming(targets.size()), [&](Chunk chunk) {
      std::copy(targets.data() + chunk.begin, targets.data() + chunk.end, table.cells.data() + chunk.begin);
    });
    return table;
  }
  fill_rows(operation, table, width, [&](std::size_t state, auto emit) {
    const Entry* row = targets.data() + state * columns.width;
    for (ColumnId column{0}; column < width; ++column) {
      const auto target =
          static_cast<std::uint32_t>(columns.sources.empty() ? row[column] : row[columns.sources[column]]);
      if (target != kNoMove) emit(column, target);
    }
  });
  return table;
}

void require_table(Operation& operation, const Dfa& dfa, std::size_t width, std::string_view noun) {
  operation.hold(dfa);
  operation.require(
      static_cast<double>(dfa.state_count()) * static_cast<double>(width * sizeof(std::uint32_t)),
      fmt::format("a table of {} by {}", counted(dfa.state_count(), "state"), counted(width, noun)));
}

// Filling gigabytes takes seconds, so it goes in steps that can be stopped.
std::vector<std::uint32_t> without_moves(Operation& operation, std::size_t cells) {
  constexpr std::size_t kCellsInAStep = 1 << 22;
  std::vector<std::uint32_t> targets;
  targets.reserve(cells);
  for (; targets.size() < cells; operation.poll())
    targets.resize(std::min(cells, targets.size() + kCellsInAStep), kNoMove);
  return targets;
}

}  // namespace
}  // namespace detail

Dfa Dfa::from_table(const Alphabet& alphabet, const DfaArrays& arrays, const Context& context) {
  detail::Operation operation(context);
  operation.begin_phase("build");
  const std::size_t states = operation.checked_states(arrays.accepting.size());
  if (states == 0) throw InputError("a DFA needs at least one state; give `accepting` an entry for each");
  operation.hold(
      detail::ColumnMap::bytes_for(arrays.classes.empty() ? alphabet.size() : arrays.classes.size()));
  detail::CallersColumns columns = detail::columns_of(arrays.classes, alphabet.size());
  if (!arrays.targets.empty() && !arrays.wide_targets.empty())
    throw InputError("give `targets` or `wide_targets`, and not both");
  if (arrays.initial >= states)
    throw InputError(fmt::format("`initial` is {}, but the automaton has {}, numbered from 0", arrays.initial,
                                 detail::counted(states, "state")));
  detail::TransitionTable table = arrays.wide_targets.empty()
                                      ? detail::table_with(operation, arrays.targets, states, columns)
                                      : detail::table_with(operation, arrays.wide_targets, states, columns);
  table.initial[0] = arrays.initial;
  table.acceptance = detail::acceptance_of(operation, arrays.accepting, arrays.tags);
  return detail::make_dfa({alphabet, share(std::move(columns.map)), share(std::move(table))});
}

Nfa Nfa::from_moves(const Alphabet& alphabet, const NfaArrays& arrays, const Context& context) {
  detail::Operation operation(context);
  operation.begin_phase("build");
  const std::size_t moves = arrays.sources.size();
  if (arrays.symbols.size() != moves || arrays.targets.size() != moves) {
    throw InputError(fmt::format(
        "`sources`, `symbols` and `targets` have {}, {} and {} entries; give each one for every move", moves,
        arrays.symbols.size(), arrays.targets.size()));
  }
  detail::DraftTable draft(operation);
  const std::uint32_t states = draft.states = operation.checked_states(arrays.accepting.size());
  const std::size_t symbols = alphabet.size();
  detail::check_entries(arrays.initial, "initial", states, "state");
  draft.initial.append(arrays.initial);
  detail::Acceptance acceptance = detail::acceptance_of(operation, arrays.accepting, arrays.tags);

  draft.arcs.resize(moves);
  const bool sound = kernels::all_chunks(operation, operation.split(moves), [&](kernels::Chunk chunk) {
    bool all = true;
    for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
      const detail::Arc arc{arrays.sources[at], ColumnId{arrays.symbols[at]}, arrays.targets[at]};
      all &= arc.source < states && arc.target < states &&
             (arc.column < symbols || arc.column == detail::kEpsilon);
      draft.arcs[at] = arc;
    }
    return all;
  });
  if (!sound) {
    detail::check_entries(arrays.sources, "sources", states, "state");
    detail::check_entries(arrays.symbols, "symbols", symbols, "symbol", true);
    detail::check_entries(arrays.targets, "targets", states, "state");
  }
  detail::ColumnMap columns = assign_columns(operation, symbols, {}, draft);
  detail::TransitionTable table = assemble(operation, std::move(draft));
  table.acceptance = std::move(acceptance);
  return detail::make_nfa({alphabet, share(std::move(columns)), share(std::move(table))});
}

TableView Automaton::table() const {
  const detail::TransitionTable& own = *data_->table;
  return {.states = own.states,
          .columns = own.columns,
          .classes = data_->columns->spans(),
          .targets = own.cells,
          .offsets = own.offsets,
          .edges = own.edges,
          .initial = own.initial,
          .accepting = own.acceptance.accepting.words(),
          .tags = own.acceptance.tags,
          .owner = data_};
}

MoveArrays Automaton::to_moves(const Context& context) const {
  detail::Operation operation(context);
  operation.hold(*this);
  const std::uint64_t count = detail::count_transitions(operation, *data_);
  operation.require(static_cast<double>(count) * 3 * sizeof(std::uint32_t),
                    "a list of " + detail::counted(count, "move"));
  MoveArrays moves;
  for (std::vector<std::uint32_t>* array : {&moves.sources, &moves.symbols, &moves.targets})
    array->reserve(count);
  detail::MoveWalker walker(*data_);
  kernels::Pacer pacer(operation);
  for (std::uint32_t state = 0; state < state_count(); ++state, pacer.advance()) {
    const auto add = [&](std::uint32_t symbol, std::uint32_t target) {
      moves.sources.push_back(state);
      moves.symbols.push_back(symbol);
      moves.targets.push_back(target);
      pacer.advance();
    };
    walker.for_moves(state, add);
    for (const detail::Edge& edge : walker.epsilon_edges(state)) add(kNoSymbol, edge.target);
  }
  return moves;
}

std::vector<std::uint32_t> Dfa::to_table(const Context& context) const {
  detail::Operation operation(context);
  const detail::AutomatonData& data = detail::data_of(*this);
  const std::size_t symbols = alphabet().size();
  detail::require_table(operation, *this, symbols, "symbol");
  const detail::TransitionTable& own = *data.table;
  if (own.layout == Layout::dense && own.columns == symbols) return {own.cells.begin(), own.cells.end()};
  std::vector<std::uint32_t> targets = detail::without_moves(operation, state_count() * symbols);
  operation.for_chunks(operation.split(state_count(), symbols), [&](kernels::Chunk chunk) {
    detail::MoveWalker walker(data);
    for (std::size_t state = chunk.begin; state < chunk.end; ++state)
      walker.for_moves(state, [&](std::uint32_t symbol, std::uint32_t target) {
        targets[state * symbols + symbol] = target;
      });
  });
  return targets;
}

std::vector<std::uint32_t> Dfa::to_column_table(const Context& context) const {
  detail::Operation operation(context);
  const TableView own = table();
  detail::require_table(operation, *this, own.columns, "column");
  std::vector<std::uint32_t> targets = detail::without_moves(operation, own.states * own.columns);
  operation.for_each(own.states, [&](std::size_t state) {
    own.for_each_edge(state, [&](ColumnId column, std::uint32_t target) {
      targets[state * own.columns + column] = target;
    });
  });
  return targets;
}

}  // namespace nerode
