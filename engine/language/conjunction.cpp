#include "language/conjunction.hpp"

#include "language/assignments.hpp"
#include "language/combination.hpp"
#include "language/comparison.hpp"
#include "language/tuple_search.hpp"
#include "routes/tails.hpp"

namespace nerode::detail {
namespace {

// The conditions as factors of a product, and one NFA for the words to leave out of that.
struct Factors {
  Factors(Operation& operation, const Conjunction& conditions) : tables(conditions.all) {
    std::vector<SharedTable> hard;
    for (const SharedTable& table : conditions.none) {
      const SharedTable reduced = reduced_if_cheap(operation, table);
      if (reduced->deterministic) {
        tables.push_back(complement_table(operation, reduced));
      } else {
        hard.push_back(reduced);
      }
    }
    yield_to_tags(operation, tables);
    if (!hard.empty()) excluded = share(assemble(operation, side_by_side(operation, hard)));
    for (SharedTable& table : tables) table = reduced_if_cheap(operation, table);
    if (tables.empty()) tables.push_back(share(all_words(operation, excluded->columns)));
  }

  std::vector<SharedTable> tables;
  SharedTable excluded;  // null if every complement was cheap
};

// The words of `kept` may visit few of the subsets of `excluded`. If they visit many, its minimal DFA may be
// small.
SharedTable without_words_of(Operation& operation, const SharedTable& kept, const SharedTable& excluded) {
  constexpr std::uint64_t kWorkForEachEntry = 64;
  constexpr std::uint64_t kAlwaysAllowed = 1 << 18;
  {
    TupleSearch search(operation, {kept}, excluded, TupleSearch::kForTable);
    if (search.advance(kWorkForEachEntry * (kept->entries() + excluded->entries()) + kAlwaysAllowed))
      return numbered(operation, std::move(search).table());
  }
  return combined(operation, kept, deterministic_table(operation, excluded), Connective::left_only);
}

constexpr std::uint64_t kFirstWork = 1 << 16;

// Empty also if it takes more than a moment.
std::optional<ColumnWord> quick_shortest_word(Operation& operation, const Factors& factors) {
  TupleSearch search(operation, factors.tables, factors.excluded, TupleSearch::kForShortestWord);
  search.advance(kFirstWork);
  return search.word();
}

// A search soon finds a word where there are many. Where there is none, it has to see all tuples, and reduced
// products may be far smaller. So the two take turns, each allowed more than the last time.
std::optional<ColumnWord> any_word(Operation& operation, const Factors& factors) {
  constexpr std::uint64_t kGrowth = 8;
  constexpr std::uint64_t kWorkForEachState = 8;  // of a product
  constexpr std::uint64_t kWorkForEachPair = 64;
  TupleSearch search(operation, factors.tables, factors.excluded, TupleSearch::kForWord);
  bool has_tried_pairs = false;
  for (std::uint64_t work = kFirstWork; !search.advance(work); work *= kGrowth) {
    const bool has_outgrown_pairs = work / kWorkForEachPair > factors.tables.size() * factors.tables.size();
    if (has_outgrown_pairs && !std::exchange(has_tried_pairs, true) &&
        has_disjoint_pair(operation, factors.tables))
      return std::nullopt;
    const SharedTable kept = combined(operation, factors.tables, Connective::both, work / kWorkForEachState);
    if (kept)
      return factors.excluded ? excess(operation, kept, factors.excluded)
                              : shortest_accepted(operation, *kept);
  }
  return search.word();
}

}  // namespace

SharedTable table_of(Operation& operation, const Conjunction& conditions) {
  if (conditions.all.empty() && conditions.none.size() == 1)
    return complement_table(operation, conditions.none[0]);
  if (conditions.all.size() == 1 && conditions.none.empty()) return conditions.all[0];
  const Factors factors(operation, conditions);
  const SharedTable kept = combined(operation, factors.tables, Connective::both);
  return factors.excluded ? without_words_of(operation, kept, factors.excluded) : kept;
}

std::optional<ColumnWord> find_word(Operation& operation, const Conjunction& conditions) {
  const Factors factors(operation, conditions);
  const std::optional<ColumnWord> shortest = quick_shortest_word(operation, factors);
  return shortest ? shortest : any_word(operation, factors);
}

// The word breaks one condition of `right`.
std::optional<ColumnWord> find_excess(Operation& operation, const Conjunction& left,
                                      const Conjunction& right) {
  const Factors own(operation, left);
  const auto breaking = [&](std::size_t broken) {
    Conjunction both{own.tables};
    if (own.excluded) both.none.push_back(own.excluded);
    if (broken < right.all.size()) {
      both.none.push_back(right.all[broken]);
    } else {
      both.all.push_back(right.none[broken - right.all.size()]);
    }
    return Factors(operation, both);
  };
  const std::size_t count = right.all.size() + right.none.size();
  std::optional<ColumnWord> best;
  for (std::size_t broken = 0; broken < count; ++broken) {
    const std::optional<ColumnWord> word = quick_shortest_word(operation, breaking(broken));
    if (word && (!best || word->size() < best->size())) best = word;
  }
  for (std::size_t broken = 0; broken < count && !best; ++broken)
    best = any_word(operation, breaking(broken));
  return best;
}

AutomatonData automaton_of(Operation& operation, const Conditions& conditions) {
  return conditions.over_columns(table_of(operation, conditions.tables));
}

void align(Operation& operation, std::span<Conditions> operands) {
  Alphabet alphabet = operands[0].alphabet;
  std::vector<SharedTable*> places;
  std::vector<AutomatonData> automata;
  for (Conditions& operand : operands) {
    check_same_assignments(operands[0].alphabet, operand.alphabet);
    // A complement has no word with a symbol of another's alphabet.
    if (operand.tables.all.empty())
      operand.tables.all.push_back(share(all_words(operation, operand.columns->columns())));
    if (operand.alphabet != alphabet) alphabet = alphabet.united(operand.alphabet);
    for (std::vector<SharedTable>* tables : {&operand.tables.all, &operand.tables.none}) {
      for (SharedTable& table : *tables) {
        places.push_back(&table);
        automata.push_back(operand.over_columns(table));
      }
    }
  }
  const auto aligned = align(operation, automata, alphabet);
  for (std::size_t at = 0; at < places.size(); ++at) *places[at] = aligned[at].table;
  for (Conditions& operand : operands) {
    operand.alphabet = alphabet;
    operand.columns = aligned[0].columns;
  }
}

}  // namespace nerode::detail
