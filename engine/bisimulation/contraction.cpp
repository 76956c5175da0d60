#include "bisimulation/contraction.hpp"

#include <numeric>

#include "determinize/move_lists.hpp"

namespace nerode::detail {
namespace {

struct Node {
  std::uint32_t members_end;  // in Nodes::members, where the next one's begin
  std::uint32_t level;
};

// In the order in which they were found.
struct Nodes {
  Buffer<Node> nodes;
  Buffer<std::uint32_t> members;  // those whose moves matter
  Buffer<std::uint32_t> node_of;
  Bitset diverges;  // by node
};

// Tarjan's search for strongly connected components, along the silent moves that keep the label.
class SilentSearch {
 public:
  SilentSearch(Operation& operation, const TransitionTable& table, ColumnId silent, Divergence divergence)
      : table_(table),
        silent_(silent),
        divergence_(divergence),
        has_one_label_(!table.acceptance.tagged() && table.acceptance.accepting.count() == table.states),
        found_{Buffer<Node>(operation), Buffer<std::uint32_t>(operation),
               Buffer<std::uint32_t>::filled(operation, table.states, kNone),
               Bitset(operation, table.states)},
        is_open_(operation, table.states),
        open_(operation),
        path_(operation),
        pacer_(operation) {}

  void search_from(std::uint32_t root) {
    if (found_.node_of[root] != kNone) return;
    Visit visit = enter(root);
    for (;;) {
      if (visit.next != visit.end) {
        const std::uint32_t target = visit.next->target;
        if (!has_one_label_ && table_.label(target) != table_.label(visit.state)) {
          visit.only_node = kSeveral;
        } else if (found_.node_of[target] == kNone) {
          path_.push_back(std::exchange(visit, enter(target)));
          continue;  // this move is looked at again on the way back
        } else {
          follow(visit, target);
        }
        ++visit.next;
        continue;
      }
      const Visit ended = visit;
      if (ended.lowest == found_.node_of[ended.state]) close(ended);
      if (path_.empty()) return;
      visit = path_.pop_back();
      if (is_open_.test(ended.state)) {
        visit.lowest = std::min(visit.lowest, ended.lowest);
        visit.level = std::max(visit.level, ended.level);
      }
    }
  }

  Nodes result() && { return std::move(found_); }

 private:
  static constexpr std::uint32_t kSeveral = kNone - 1;

  struct Visit {
    const Edge* next;  // of its silent moves
    const Edge* end;
    std::uint32_t state;
    std::uint32_t lowest;     // the lowest place in open_ that it is known to reach
    std::uint32_t level;      // one more than that of any node that it reaches
    std::uint32_t only_node;  // where all its moves so far lead; kNone before the first, or kSeveral
    bool is_on_cycle;
  };

  // While a state is open, node_of has its place in open_.
  Visit enter(std::uint32_t state) {
    const std::span<const Edge> row = CompressedRows(table_).row(state);
    pacer_.advance(1 + row.size());
    std::size_t before = 0;
    std::size_t count = 0;
    for (const Edge edge : row) {
      before += edge.column < silent_ ? 1 : 0;
      count += edge.column == silent_ ? 1 : 0;
    }
    const auto place = static_cast<std::uint32_t>(open_.size());
    found_.node_of[state] = place;
    is_open_.set(state);
    open_.push_back(state);
    return {row.data() + before,
            row.data() + before + count,
            state,
            place,
            0,
            count == row.size() ? kNone : kSeveral,
            false};
  }

  void follow(Visit& visit, std::uint32_t target) const {
    const std::uint32_t place_or_node = found_.node_of[target];
    if (is_open_.test(target)) {
      visit.lowest = std::min(visit.lowest, place_or_node);
      visit.is_on_cycle = true;
      return;
    }
    visit.level = std::max(visit.level, found_.nodes[place_or_node].level + 1);
    visit.only_node = visit.only_node == kNone || visit.only_node == place_or_node ? place_or_node : kSeveral;
  }

  void close(const Visit& root) {
    const std::span<const std::uint32_t> component = std::span(open_).subspan(root.lowest);
    const bool diverges = root.is_on_cycle && divergence_ == Divergence::observed;
    std::uint32_t node = root.only_node;
    if (component.size() > 1 || diverges || node >= kSeveral) {
      node = static_cast<std::uint32_t>(found_.nodes.size());
      kernels::copy_short(component, found_.members.extend(component.size()));
      found_.nodes.push_back({static_cast<std::uint32_t>(found_.members.size()), root.level});
      if (diverges) found_.diverges.set(node);
    }
    for (const std::uint32_t state : component) {
      found_.node_of[state] = node;
      is_open_.reset(state);
    }
    open_.resize(root.lowest);
  }

  const TransitionTable& table_;
  ColumnId silent_;
  Divergence divergence_;
  bool has_one_label_;
  Nodes found_;
  Bitset is_open_;
  Buffer<std::uint32_t> open_;  // the states that have been entered and have no node yet
  Buffer<Visit> path_;
  kernels::Pacer pacer_;
};

// The nodes, level by level. Within one, the last that was found comes first, which is about the order of the
// states.
Buffer<std::uint32_t> by_level(Operation& operation, std::span<const Node> nodes,
                               Buffer<std::uint32_t>& level_ends) {
  for (const Node& node : nodes) {
    while (level_ends.size() <= node.level) level_ends.push_back(0);
    ++level_ends[node.level];
  }
  kernels::accumulate_in_place(level_ends);
  Buffer<std::uint32_t> order(operation, nodes.size());
  // Narrow levels cannot be shared among threads, and would only scatter the states of each silent path.
  constexpr std::size_t kNarrowOneIn = 4;  // of a grain
  if (nodes.size() < level_ends.size() * (operation.grain() / kNarrowOneIn)) {
    level_ends.clear();
    std::iota(order.begin(), order.end(), 0);
    return order;
  }
  for (auto node = static_cast<std::uint32_t>(nodes.size()); node-- > 0;)
    order[level_ends[nodes[node].level]++] = node;
  return order;
}

}  // namespace

Contraction contract_silent_cycles(Operation& operation, const TransitionTable& table, ColumnId silent,
                                   Divergence divergence, const Bitset* included) {
  operation.begin_phase("contract");
  Nodes found = [&] {
    SilentSearch search(operation, table, silent, divergence);
    // Most moves of a state space lead to later states, so from the end most searches stop at once.
    for (std::uint32_t state = table.states; state-- > 0;) {
      if (included == nullptr || included->test(state)) search.search_from(state);
    }
    return std::move(search).result();
  }();

  Contraction result{{}, std::move(found.node_of), Buffer<std::uint32_t>(operation)};
  const Buffer<std::uint32_t> order = by_level(operation, found.nodes, result.level_ends);
  Buffer<std::uint32_t> numbers(operation, order.size());
  operation.for_each(order.size(),
                     [&](std::size_t at) { numbers[order[at]] = static_cast<std::uint32_t>(at); });
  operation.for_each(table.states, [&](std::size_t state) {
    if (std::uint32_t& node = result.node_of[state]; node != kNone) node = numbers[node];
  });
  numbers.release();

  const auto members_of = [&](std::size_t node) {
    const std::uint32_t id = order[node];
    return std::span(found.members.data() + (id == 0 ? 0 : found.nodes[id - 1].members_end),
                     found.members.data() + found.nodes[id].members_end);
  };
  const std::uint32_t columns = operation.checked_states(table.columns + std::uint64_t{2});
  result.table.columns = columns;
  const auto list_moves = [&, leaving = leaving_column(result.table),
                           diverging = diverging_column(result.table)](std::uint32_t node,
                                                                       Buffer<Edge>& moves) {
    for (const std::uint32_t state : members_of(node)) {
      for (const Edge edge : CompressedRows(table).row(state)) {
        const std::uint32_t target = result.node_of[edge.target];
        if (edge.column != silent) {
          moves.push_back({edge.column, target});
        } else if (target != node) {
          moves.push_back({table.label(edge.target) == table.label(state) ? kEpsilon : leaving, target});
        }
      }
    }
    if (found.diverges.test(order[node])) moves.push_back({diverging, node});
  };
  result.table =
      table_of_rows(operation, gather_rows(operation, order.size(), table.row_weight(), list_moves), columns);
  result.table.acceptance =
      Acceptance::from(operation, order.size(), table.acceptance.tagged(),
                       [&](std::size_t node) { return table.label(members_of(node)[0]); });
  return result;
}

}  // namespace nerode::detail
