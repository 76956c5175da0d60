#include "automata/symbol_sets.hpp"

#include "automata/origin.hpp"
#include "automata/transforms.hpp"

namespace nerode::detail {

SymbolSet complemented(SymbolSet set, std::size_t symbols) {
  std::ranges::sort(set, {}, &SymbolRange::first);
  SymbolSet rest;
  std::uint32_t next = 0;
  for (const auto [first, last] : set) {
    if (index_of(first) > next) rest.push_back({Symbol{next}, Symbol{index_of(first) - 1}});
    next = std::max(next, index_of(last) + 1);
  }
  if (next < symbols) rest.push_back({Symbol{next}, static_cast<Symbol>(symbols - 1)});
  return rest;
}

std::vector<CharacterRange> characters_in(const Alphabet& alphabet, SymbolRange symbols) {
  const char32_t low = alphabet.character(symbols.first).value_or(kNone);
  const char32_t high = alphabet.character(symbols.last).value_or(kNone);
  const std::span<const CharacterRange> all = alphabet.character_ranges();
  std::vector<CharacterRange> ranges;
  for (auto own = std::ranges::lower_bound(all, low, {}, &CharacterRange::last);
       own != all.end() && own->first <= high; ++own)
    ranges.push_back({std::max(low, own->first), std::min(high, own->last)});
  return ranges;
}

SetColumns columns_for(Operation& operation, std::size_t symbols, std::span<const SymbolSet> sets) {
  kernels::ShortList<std::uint32_t> cuts{0, static_cast<std::uint32_t>(symbols)};
  for (const SymbolSet& set : sets) {
    for (const auto [first, last] : set) cuts.insert(cuts.end(), {index_of(first), index_of(last) + 1});
  }
  std::sort(cuts.begin(), cuts.end());
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  kernels::Pacer pacer(operation);
  const auto for_pieces = [&](const SymbolSet& set, const auto& visit) {
    for (const auto [first, last] : set) {
      for (auto cut = std::lower_bound(cuts.begin(), cuts.end(), index_of(first)); *cut <= index_of(last);
           ++cut, pacer.advance())
        visit(cut - cuts.begin());
    }
  };

  // Each set moves its pieces out of their classes, into a new class for each old one.
  kernels::ShortList<std::uint32_t> classes(cuts.size() - 1);
  auto heirs = Buffer<std::uint32_t>::zeros(operation, 1);
  for (const SymbolSet& set : sets) {
    const std::uint32_t first_new = operation.checked_states(heirs.size());
    for_pieces(set, [&](std::size_t piece) {
      std::uint32_t& own = classes[piece];
      if (own >= first_new) return;
      if (heirs[own] < first_new) {
        heirs[own] = static_cast<std::uint32_t>(heirs.size());
        heirs.push_back(0);
      }
      own = heirs[own];
    });
  }

  heirs.fill(operation, kNone);  // now the column of each class
  ColumnMap::Spans spans;
  std::uint32_t columns = 0;
  for (std::size_t piece = 0; piece < classes.size(); ++piece) {
    if (heirs[classes[piece]] == kNone) heirs[classes[piece]] = columns++;
    spans.push_back({cuts[piece], ColumnId{heirs[classes[piece]]}});
  }
  SetColumns result{share(ColumnMap(spans, static_cast<std::uint32_t>(symbols))), {}};
  for (const SymbolSet& set : sets) {
    std::vector<ColumnId>& own = result.of.emplace_back();
    for_pieces(set, [&](std::size_t piece) { own.push_back(spans[piece].column); });
    std::ranges::sort(own);
    own.erase(std::unique(own.begin(), own.end()), own.end());
    own.shrink_to_fit();
    operation.hold(own.size() * sizeof(std::uint32_t));
  }
  return result;
}

void spread_sets(Operation& operation, DraftTable& draft, const SetColumns& sets) {
  const Buffer<Arc> arcs = std::move(draft.arcs);
  const Buffer<std::uint64_t> starts = kernels::offsets_of(operation, arcs.size(), 1, [&](std::size_t at) {
    return arcs[at].column == kEpsilon ? 1 : sets.of[arcs[at].column].size();
  });
  draft.columns = sets.columns->columns();
  draft.arcs = Buffer<Arc>(operation, starts.back());
  operation.for_each(arcs.size(), [&](std::size_t at) {
    Arc* out = draft.arcs.data() + starts[at];
    if (arcs[at].column == kEpsilon) {
      *out = arcs[at];
      return;
    }
    for (const ColumnId column : sets.of[arcs[at].column])
      *out++ = {arcs[at].source, column, arcs[at].target};
  });
}

AutomatonData relabelled(Operation& operation, const AutomatonData& automaton, const Alphabet& alphabet,
                         const SetColumns& sets) {
  DraftTable draft = draft_of(operation, *automaton.table);
  spread_sets(operation, draft, sets);
  return {heir_of(automaton.alphabet, alphabet), sets.columns, share(assemble(operation, std::move(draft))),
          automaton.names};
}

AutomatonData renamed(Operation& operation, const AutomatonData& automaton, const Alphabet& alphabet,
                      const std::function<SymbolSet(const std::string&)>& set_of) {
  std::vector<SymbolSet> sets(automaton.columns->columns());
  for (std::uint32_t symbol = 0; symbol < automaton.alphabet.size(); ++symbol) {
    for (const SymbolRange range : set_of(automaton.alphabet.name(Symbol{symbol})))
      sets[automaton.columns->column_of(Symbol{symbol})].push_back(range);
  }
  return relabelled(operation, automaton, alphabet, columns_for(operation, alphabet.size(), sets));
}

AutomatonData with_symbols_renamed(Operation& operation, const AutomatonData& automaton,
                                   const Alphabet& alphabet,
                                   const std::function<std::string(const std::string&)>& name_of) {
  return renamed(operation, automaton, alphabet, [&](const std::string& name) {
    const Symbol symbol = alphabet.at(name_of(name));
    return SymbolSet{{symbol, symbol}};
  });
}

}  // namespace nerode::detail
