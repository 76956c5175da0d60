// Table filling (Huffman 1954, Moore 1956): mark the pairs of states that some word tells apart.
#include <fmt/core.h>

#include "minimize/partition.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

class PairTable {
 public:
  // Marks the pairs whose labels differ.
  PairTable(Operation& operation, const TransitionTable& table)
      : operation_(operation),
        pacer_(operation),
        nodes_(std::size_t{table.states} + 1),
        columns_(table.columns) {
    const std::size_t pairs = row_start(nodes_);
    operation.require(static_cast<double>(pairs) / 8,
                      fmt::format("table filling on {}, a table of {} pairs,", counted(table.states, "state"),
                                  with_commas(pairs)));
    marks_ = Bitset(operation, pairs);
    next_ = Buffer<std::uint32_t>::zeros(operation, nodes_ * columns_);
    auto labels = Buffer<Label>::zeros(operation, nodes_);
    with_rows(table, [&](auto rows) {
      for (std::size_t state = 0; state < table.states; ++state) {
        labels[state + 1] = table.label(state);
        rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
          next_[(state + 1) * columns_ + column] = target + 1;
        });
      }
    });
    for (std::size_t high = 1; high < nodes_; ++high) {
      pacer_.advance(high);
      for (std::size_t low = 0; low < high; ++low) {
        if (labels[high] != labels[low]) marks_.set(row_start(high) + low);
      }
    }
  }

  // Goes through the pairs in order, marking each that some column takes to a marked pair. Says whether it
  // marked any.
  template <bool StopAtFirst>
  bool search() {
    bool any = false;
    for (std::size_t high = 1; high < nodes_; ++high) {
      for (std::size_t low = 0; low < high; ++low) {
        if (marks_.test(row_start(high) + low) || !leads_to_mark(high, low)) continue;
        marks_.set(row_start(high) + low);
        if constexpr (StopAtFirst) {
          pacer_.advance(low + 1);
          return true;
        }
        any = true;
      }
      pacer_.advance(high);
    }
    return any;
  }

  // Returns the partition in which each node is with the first node that no mark separates it from.
  Partition classes() {
    Partition partition{Buffer<std::uint32_t>(operation_, nodes_), nodes_};
    for (std::size_t node = 0; node < nodes_; ++node) {
      std::uint32_t first = 0;
      while (marked(node, first)) ++first;
      partition.blocks[node] = first;
      pacer_.advance(first);
    }
    operation_.count_work(pacer_.done());
    return partition;
  }

 private:
  static std::size_t row_start(std::size_t high) { return high * (high - 1) / 2; }

  bool marked(std::size_t one, std::size_t other) const {
    return one != other && marks_.test(row_start(std::max(one, other)) + std::min(one, other));
  }

  bool leads_to_mark(std::size_t one, std::size_t other) const {
    for (std::size_t column = 0; column < columns_; ++column) {
      if (marked(next_[one * columns_ + column], next_[other * columns_ + column])) return true;
    }
    return false;
  }

  Operation& operation_;
  kernels::Pacer pacer_;
  std::size_t nodes_;
  std::size_t columns_;
  Buffer<std::uint32_t> next_;  // by node and column
  Bitset marks_;                // the lower triangle, row by row
};

}  // namespace

Partition table_filling(Operation& operation, const TransitionTable& table) {
  PairTable pairs(operation, table);
  while (pairs.search<false>()) {
  }
  return pairs.classes();
}

Partition table_filling_naive(Operation& operation, const TransitionTable& table) {
  PairTable pairs(operation, table);
  while (pairs.search<true>()) {
  }
  return pairs.classes();
}

}  // namespace nerode::detail
