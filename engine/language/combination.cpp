#include "language/combination.hpp"

#include <numeric>

#include "automata/columns.hpp"
#include "automata/transforms.hpp"
#include "determinize/subsets.hpp"
#include "minimize/canonical.hpp"
#include "routes/minimize.hpp"

namespace nerode::detail {
namespace {

// The size up to which a product has grown no more than `growth` times.
std::size_t grown(const TransitionTable& left, const TransitionTable& right, std::size_t growth) {
  constexpr std::size_t kAlwaysSmall = 32;
  return growth * (std::size_t{left.states} + right.states + kAlwaysSmall);
}

constexpr std::size_t kHarmlessGrowth = 2;

// The size past which a product has its operands reduced. DFAs have most often been minimized already.
std::size_t size_before_reducing(const TransitionTable& left, const TransitionTable& right) {
  constexpr std::size_t kGrowthOfDfas = 8;
  return grown(left, right, left.deterministic && right.deterministic ? kGrowthOfDfas : kHarmlessGrowth);
}

// The most edges that a state has on one column, or the number of initial states if that is more.
std::uint64_t widest_fork(Operation& operation, const TransitionTable& table) {
  std::size_t widest = table.initial.size();
  for (std::uint32_t state = 0; state < table.states && !table.deterministic; ++state) {
    for (std::span<const Edge> row = CompressedRows(table).row(state); row.size() > widest;)
      widest = std::max(widest, take_column(row, row[0].column).size());
  }
  operation.spend(table.deterministic ? 0 : table.states);
  return widest;
}

// Starts a product, and runs is_done(pairs, size) on it. If it is not done at that size, the operands are
// reduced, and the product starts anew if that makes a DFA of one, or halves the pairs that there can be.
template <class IsDone>
void start_product(Operation& operation, std::optional<Product>& pairs, SharedTable left, SharedTable right,
                   Connective connective, const IsDone& is_done) {
  std::size_t most = size_before_reducing(*left, *right);
  for (const Reducer reduced : kReducers) {
    // The size is checked only between steps, and a single pair may have more successors than that.
    if (!pairs && widest_fork(operation, *left) * widest_fork(operation, *right) <= most)
      pairs.emplace(operation, left, right, connective);
    if (pairs && std::invoke(is_done, *pairs, most)) return;
    const SharedTable one = reduced(operation, left);
    const SharedTable other = reduced(operation, right);
    const bool is_new_dfa =
        one->deterministic != left->deterministic || other->deterministic != right->deterministic;
    const bool is_halved =
        std::uint64_t{one->states} * other->states <= std::uint64_t{left->states} * right->states / 2;
    if (!pairs || is_new_dfa || is_halved) {
      pairs.reset();
      left = one;
      right = other;
    }
    most *= kLaterReducer;
  }
  if (!pairs) pairs.emplace(operation, left, right, connective);
}

// Takes reduced tables.
class ManyWayProduct {
 public:
  ManyWayProduct(Operation& operation, std::vector<SharedTable> tables, Connective connective,
                 std::size_t most)
      : operation_(operation),
        originals_(tables),
        tables_(std::move(tables)),
        connective_(connective),
        most_(most) {}

  SharedTable finish() && {
    constexpr std::size_t kGrowthStep = 4;
    while (tables_.size() > 1) {
      std::ranges::stable_sort(tables_, {}, [](const SharedTable& table) { return table->states; });
      if (is_plainly_empty()) return share(empty_language(operation_, tables_[0]->columns));
      if (tables_.size() == 2) return within(tables_[0], tables_[1], most_);
      if (join_neighbours() || join_any_two()) continue;
      if (grown(*tables_[0], *tables_[1], growth_) >= most_) return nullptr;
      growth_ *= kGrowthStep;
    }
    return tables_[0];
  }

 private:
  SharedTable within(const SharedTable& left, const SharedTable& right, std::size_t most) {
    Product pairs(operation_, left, right, connective_);
    return pairs.ends_within(most) ? std::move(pairs).finish() : nullptr;
  }

  // Null if it grows too much.
  SharedTable joined(std::size_t one, std::size_t other) {
    const SharedTable pairs =
        within(tables_[one], tables_[other], std::min(grown(*tables_[one], *tables_[other], growth_), most_));
    return pairs ? reduced_if_cheap(operation_, pairs) : nullptr;
  }

  // In rounds, so that many small tables cost n log n.
  bool join_neighbours() {
    std::vector<SharedTable> next;
    for (std::size_t at = 0; at < tables_.size(); ++at) {
      const SharedTable both = at + 1 < tables_.size() ? joined(at, at + 1) : nullptr;
      next.push_back(both ? both : tables_[at]);
      if (both) ++at;
    }
    std::swap(tables_, next);
    return tables_.size() < next.size();
  }

  bool join_any_two() {
    constexpr std::size_t kMostTables = 8;
    for (std::size_t one = 0; one < tables_.size() && tables_.size() <= kMostTables; ++one) {
      for (std::size_t other = one + 2; other < tables_.size(); ++other) {
        const SharedTable both = joined(one, other);
        if (!both) continue;
        tables_[one] = both;
        tables_.erase(tables_.begin() + static_cast<std::ptrdiff_t>(other));
        return true;
      }
    }
    return false;
  }

  bool is_plainly_empty() {
    if (connective_ != Connective::both) return false;
    const auto is_empty = [](const SharedTable& table) { return table->states == 1 && table->label(0) == 0; };
    if (std::ranges::any_of(tables_, is_empty)) return true;
    // Two conditions that exclude each other may meet only in the last product. Trying all pairs is worth it
    // once that may be larger than they are together.
    constexpr double kStatesForEachPair = 256;
    const auto count = static_cast<double>(originals_.size());
    const double largest = static_cast<double>(tables_.back()->states) * tables_[tables_.size() - 2]->states;
    return tables_.size() > 2 && largest > kStatesForEachPair * count * count &&
           has_disjoint_pair(operation_, std::exchange(originals_, {}));
  }

  Operation& operation_;
  std::vector<SharedTable> originals_;  // until their pairs have been tried
  std::vector<SharedTable> tables_;
  Connective connective_;
  std::size_t most_;
  std::size_t growth_ = kHarmlessGrowth;
};

}  // namespace

TransitionTable all_words(Operation& operation, std::uint32_t columns) {
  TransitionTable table = blank_dfa(operation, 1, columns, Layout::dense);
  table.cells = Buffer<std::uint32_t>::zeros(operation, columns);
  table.acceptance.accepting = Bitset(operation, 1);
  table.acceptance.accepting.set(0);
  return table;
}

SharedTable deterministic_table(Operation& operation, const SharedTable& table) {
  return table->deterministic ? table : minimal_table(operation, table);
}

SharedTable dfa_if_small(Operation& operation, const SharedTable& table) {
  constexpr std::size_t kMostGrowth = 4;
  const SharedTable dfa =
      table->deterministic ? nullptr : subsets_within(operation, table, kMostGrowth * table->states);
  return dfa && dfa->states <= kMostGrowth * table->states ? minimal_table(operation, dfa) : table;
}

SharedTable complement_table(Operation& operation, const SharedTable& table) {
  const SharedTable dfa = deterministic_table(operation, table);
  const std::uint32_t sink = dfa->states;
  TransitionTable flipped = with_sink(operation, *dfa, sink);
  flipped.acceptance = Acceptance::from(operation, flipped.states, false, [&](std::size_t state) {
    return state == sink || dfa->label(state) == 0 ? 1 : 0;
  });
  return canonical(operation, share(std::move(flipped))).table;
}

void yield_to_tags(Operation& operation, std::span<SharedTable> tables) {
  const auto is_tagged = [](const SharedTable& table) { return table->acceptance.tagged(); };
  if (std::ranges::none_of(tables, is_tagged)) return;
  for (SharedTable& table : tables) {
    if (!is_tagged(table)) table = share(with_one_tag(operation, *table, kMaxTag));
  }
}

DraftTable side_by_side(Operation& operation, std::span<const SharedTable> tables) {
  DraftTable draft(operation);
  for (const SharedTable& table : tables) {
    draft.columns = table->columns;
    const std::uint32_t base = add_table(operation, draft, *table);
    add_initial(draft, *table, base);
    add_accepting(operation, draft, *table, base);
  }
  return draft;
}

SharedTable combined(Operation& operation, const SharedTable& left, const SharedTable& right,
                     Connective connective) {
  if (left->initial.empty() || right->initial.empty()) return product(operation, left, right, connective);
  std::optional<Product> pairs;
  start_product(operation, pairs, left, right, connective, &Product::ends_within);
  operation.begin_phase("product");
  return std::move(*pairs).finish();
}

std::optional<ColumnWord> search_product(Operation& operation, const SharedTable& left,
                                         const SharedTable& right, Connective connective) {
  if (left->initial.empty() || right->initial.empty()) return std::nullopt;
  std::optional<Product> pairs;
  start_product(operation, pairs, left, right, connective, &Product::is_decided_within);
  return std::move(*pairs).find_word();
}

bool has_disjoint_pair(Operation& operation, std::vector<SharedTable> tables) {
  // Conditions often differ only on a symbol that a third one forbids, such as a newline.
  ByColumn allowed(tables.empty() ? 0 : tables[0]->columns);
  std::iota(allowed.begin(), allowed.end(), 0);
  for (const SharedTable& table : tables) {
    const Bitset used = used_columns(operation, *table);
    for (std::uint32_t& column : allowed) column = column != kNone && used.test(column) ? column : kNone;
  }
  for (SharedTable& table : tables) table = select_columns(operation, table, kernels::span_of(allowed));
  for (std::size_t one = 0; one < tables.size(); ++one) {
    for (std::size_t other = 0; other < one; ++other) {
      Product pairs(operation, tables[one], tables[other], Connective::both);
      if (pairs.is_decided_within(grown(*tables[one], *tables[other], kHarmlessGrowth)) &&
          !pairs.has_accepted())
        return true;
    }
  }
  return false;
}

SharedTable combined(Operation& operation, std::vector<SharedTable> tables, Connective connective,
                     std::size_t most) {
  assert(!tables.empty() && connective != Connective::left_only);
  for (SharedTable& table : tables) table = reduced_if_cheap(operation, table);
  return ManyWayProduct(operation, std::move(tables), connective, most).finish();
}

}  // namespace nerode::detail
