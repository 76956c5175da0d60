#include "automata/columns.hpp"

#include <fmt/core.h>

#include "automata/origin.hpp"
#include "kernels/interner.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

using Spans = ColumnMap::Spans;

// The automaton's column for each symbol of `alphabet`, or kNone, as spans from symbol 0.
Spans spans_over(Operation& operation, const AutomatonData& automaton, const Alphabet& alphabet) {
  const ColumnMap& columns = *automaton.columns;
  if (automaton.alphabet == alphabet) return {columns.spans().begin(), columns.spans().end()};

  const Bitset used = used_columns(operation, *automaton.table);
  Spans spans{{0, kNoColumn}};
  // The `count` symbols from `own` on are those from `other` on in the new alphabet, or are missing from it.
  const auto carry = [&](std::uint32_t own, std::uint32_t count, std::optional<Symbol> other) {
    const std::size_t last = columns.span_of(Symbol{own + count - 1});
    for (std::size_t span = columns.span_of(Symbol{own}); span <= last; ++span) {
      const std::uint32_t first = std::max(own, columns.spans()[span].first);
      const ColumnId column = columns.spans()[span].column;
      if (other) {
        spans.push_back({index_of(*other) + (first - own), column});
      } else if (used.test(column)) {
        throw InputError(
            say("a move uses the symbol {}, which is not in the alphabet; add it to {the given alphabet}",
                quote(automaton.alphabet.name(Symbol{first}))));
      }
    }
    if (other) spans.push_back({index_of(*other) + count, kNoColumn});
  };

  std::uint32_t own = 0;
  const std::span<const CharacterRange> theirs = alphabet.character_ranges();
  for (const auto [first, last] : automaton.alphabet.character_ranges()) {
    for (char32_t at = first; at <= last;) {
      const auto range = std::ranges::lower_bound(theirs, at, {}, &CharacterRange::last);
      const bool inside = range != theirs.end() && range->first <= at;
      char32_t end = last + 1;
      if (range != theirs.end()) end = std::min<char32_t>(end, inside ? range->last + 1 : range->first);
      carry(own, end - at, alphabet.find(at));
      own += end - at;
      at = end;
    }
  }
  for (const std::string& name : automaton.alphabet.long_names()) carry(own++, 1, alphabet.find(name));
  return spans;
}

// A column from each symbol at which some move's symbols begin or end. The cost follows the moves, and not
// the alphabet, which may be all of Unicode.
template <class Arcs>
Spans cut_alphabet(Operation& operation, std::size_t symbols, const Arcs& arcs,
                   std::span<const RangeArc> ranges) {
  const auto for_cuts = [&](const auto& visit) {
    const auto cut = [&](std::uint32_t symbol) {
      if (symbol < symbols) visit(symbol);
    };
    cut(0);
    for (const auto& arc : arcs) {
      if (arc.column == kEpsilon) continue;
      cut(arc.column);
      cut(arc.column + 1);
    }
    for (const RangeArc& arc : ranges) {
      cut(index_of(arc.symbols.first));
      cut(index_of(arc.symbols.last) + 1);
    }
  };
  Spans spans;
  const auto add_span = [&](std::uint32_t symbol) {
    if (spans.empty() || spans.back().first != symbol)
      spans.push_back({symbol, static_cast<ColumnId>(spans.size())});
  };

  // Clearing and scanning so many bits takes about as long as sorting one move's cuts.
  constexpr std::size_t kBitsForEachMove = 256;
  const std::size_t cheap_bits = kBitsForEachMove * (1 + arcs.size() + ranges.size());
  std::size_t bound = symbols;
  if (bound > cheap_bits) {
    bound = 0;
    for_cuts([&](std::uint32_t symbol) { bound = std::max(bound, std::size_t{symbol} + 1); });
  }
  if (bound <= cheap_bits) {
    Bitset cuts(operation, bound);
    for_cuts([&](std::uint32_t symbol) { cuts.set(symbol); });
    cuts.for_each(add_span);
  } else {
    Buffer<std::uint32_t> cuts(operation);
    for_cuts([&](std::uint32_t symbol) { cuts.push_back(symbol); });
    std::ranges::sort(cuts);
    std::ranges::for_each(cuts, add_span);
  }
  return spans;
}

// Each arc or edge holds a symbol, and gets its column instead.
template <class Arcs>
void replace_symbols(Operation& operation, Arcs& arcs, const ColumnMap& columns) {
  if (columns.columns() == columns.symbols()) return;
  operation.for_each(arcs.size(), [&](std::size_t at) {
    ColumnId& column = arcs[at].column;
    if (column != kEpsilon) column = columns.column_of(Symbol{column});
  });
}

SharedTable spread_columns(Operation& operation, const TransitionTable& table,
                           std::span<const std::uint32_t> sources) {
  auto copies = kernels::distribute<std::uint32_t>(
      operation, {sources.size(), sources.size()}, table.columns, [&](Chunk, auto emit) {
        for (ColumnId column{0}; column < sources.size(); ++column) {
          if (sources[column] != kNone) emit(sources[column], column);
        }
      });
  TransitionTable result =
      blank_like(operation, table, static_cast<std::uint32_t>(sources.size()), Layout::compressed);
  with_rows(table, [&](auto rows) {
    fill_rows(operation, result, table.row_weight(), [&](std::size_t state, auto emit) {
      rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
        if (column == kEpsilon) return emit(column, target);
        for (const std::uint32_t copy : copies[column]) emit(ColumnId{copy}, target);
      });
    });
  });
  operation.for_chunks(operation.split(result.states, result.row_weight()), [&](Chunk chunk) {
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      const std::span row(result.edges.data() + result.offsets[state],
                          result.edges.data() + result.offsets[state + 1]);
      if (!std::ranges::is_sorted(row)) std::ranges::sort(row);
    }
  });
  return share(std::move(result));
}

}  // namespace

ColumnMap assign_columns(Operation& operation, std::size_t symbols, std::span<const RangeArc> ranges,
                         DraftTable& draft) {
  const Spans spans = cut_alphabet(operation, symbols, draft.arcs, ranges);
  ColumnMap columns(spans, static_cast<std::uint32_t>(symbols));

  draft.columns = columns.columns();
  replace_symbols(operation, draft.arcs, columns);
  kernels::Pacer pacer(operation);
  for (const RangeArc& arc : ranges) {
    const std::uint32_t last = columns.column_of(arc.symbols.last);
    for (ColumnId column = columns.column_of(arc.symbols.first); column <= last; ++column) {
      draft.arcs.push_back({arc.source, column, arc.target});
      pacer.advance();
    }
  }
  return columns;
}

ColumnMap assign_columns(Operation& operation, TransitionTable& table) {
  assert(table.layout == Layout::compressed);
  ColumnMap columns(cut_alphabet(operation, table.columns, table.edges, {}), table.columns);
  replace_symbols(operation, table.edges, columns);
  table.columns = columns.columns();
  return columns;
}

SharedTable select_columns(Operation& operation, const SharedTable& table,
                           std::span<const std::uint32_t> sources) {
  const auto columns = static_cast<std::uint32_t>(sources.size());
  bool same = columns == table->columns;
  for (ColumnId column{0}; same && column < columns; ++column) same = sources[column] == column;
  if (same) return table;

  const auto kept = static_cast<std::uint64_t>(columns - std::ranges::count(sources, kNone));
  if (table->layout == Layout::compressed ||
      choose_layout(operation, 1, columns, kept) == Layout::compressed) {
    return spread_columns(operation, *table, sources);
  }
  TransitionTable result = blank_like(operation, *table, columns, Layout::dense);
  const DenseRows rows(*table);
  fill_rows(operation, result, columns, [&](std::size_t state, auto emit) {
    for (ColumnId column{0}; column < columns; ++column) {
      if (sources[column] != kNone) emit(column, rows.next(state, ColumnId{sources[column]}));
    }
  });
  return share(std::move(result));
}

kernels::ShortList<AutomatonData, 2> align(Operation& operation, std::span<const AutomatonData> automata,
                                           const Alphabet& alphabet) {
  // NOLINTNEXTLINE(bugprone-exception-escape): moving a ShortList never allocates
  struct Side {
    Spans spans;
    std::size_t at = 0;     // the span of the symbol at hand
    ByColumn sources = {};  // its own column for each common one
  };
  kernels::ShortList<Side, 2> sides;
  for (const AutomatonData& automaton : automata)
    sides.push_back({spans_over(operation, automaton, alphabet)});

  // A common column is a distinct tuple of the automata's own. It can change only where one of their spans
  // begins.
  const auto symbols = static_cast<std::uint32_t>(alphabet.size());
  kernels::Interner tuples(operation, kernels::Interner::kVaryingWidth);
  ByColumn tuple;
  Spans spans;
  for (std::uint32_t symbol = 0, next = 0; symbol < symbols; symbol = next) {
    next = symbols;
    tuple.clear();
    for (Side& side : sides) {
      while (side.at + 1 < side.spans.size() && side.spans[side.at + 1].first <= symbol) ++side.at;
      if (side.at + 1 < side.spans.size()) next = std::min(next, side.spans[side.at + 1].first);
      tuple.push_back(side.spans[side.at].column);
    }
    const ColumnId column{tuples.intern(kernels::span_of(tuple))};
    spans.push_back({symbol, column});
    for (Side& side : sides) {
      if (column == side.sources.size()) side.sources.push_back(side.spans[side.at].column);
    }
  }

  const SharedColumns columns = share(ColumnMap(spans, symbols));
  kernels::ShortList<AutomatonData, 2> aligned;
  for (std::size_t i = 0; i < automata.size(); ++i) {
    aligned.push_back({heir_of(automata[0].alphabet, alphabet), columns,
                       select_columns(operation, automata[i].table, kernels::span_of(sides[i].sources)),
                       automata[i].names});
  }
  return aligned;
}

AutomatonData without_unused_symbols(Operation& operation, const AutomatonData& automaton) {
  const Bitset used = used_columns(operation, *automaton.table);
  if (used.count() == used.size()) return automaton;
  std::vector<std::string> names;
  for (std::uint32_t symbol = 0; symbol < automaton.alphabet.size(); ++symbol) {
    if (used.test(automaton.columns->column_of(Symbol{symbol})))
      names.push_back(automaton.alphabet.name(Symbol{symbol}));
  }
  return over_alphabet(operation, automaton, Alphabet::of_names(std::move(names)));
}

}  // namespace nerode::detail
