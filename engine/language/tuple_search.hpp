// Explores a many-way product one tuple at a time: a state of each factor, and a subset of an NFA whose words
// are to be left out. It takes first the tuple whose states are closest to accepting, so a word that meets
// thirty conditions is found after thirty steps and not after 2³⁰.
#pragma once

#include <vector>

#include "automata/assemble.hpp"
#include "automata/trail.hpp"
#include "routes/tail_subsets.hpp"

namespace nerode::detail {

class TupleSearch {
 public:
  enum Purpose {
    kForWord,
    kForShortestWord,  // breadth first
    kForTable
  };

  // There is a factor, and each has an initial state. `excluded` may be null.
  TupleSearch(Operation& operation, const std::vector<SharedTable>& factors, const SharedTable& excluded,
              Purpose purpose);

  // Goes on until it has done that much in all, in look-ups. Returns true at the end.
  bool advance(std::uint64_t work);
  // The results of a search that has ended: word() for the first two purposes, and table() for the last.
  std::optional<ColumnWord> word() const;
  TransitionTable table() &&;

 private:
  struct Factor {
    SharedTable table;  // compressed, and without ε-moves
    Buffer<std::uint32_t> distances;
    std::span<const Edge> rest = {};     // of the row at hand
    std::span<const Edge> choices = {};  // on the column at hand
    std::size_t chosen = 0;
  };
  struct Waiting {
    std::uint64_t distance;
    std::uint32_t tuple;

    auto operator<=>(const Waiting&) const = default;
  };

  std::uint64_t work_done() const { return pacer_.done() + (subsets_ ? subsets_->work() : 0); }
  void expand(std::uint32_t tuple);
  void reach_all_choices(TailSubsets::Subset subset, Arrival came_by);
  void reach(Arrival came_by);

  Operation& operation_;
  Purpose purpose_;
  std::vector<Factor> factors_;
  std::optional<TailSubsets> subsets_;
  kernels::Interner tuples_;
  Buffer<std::uint32_t> key_;  // the tuple at hand
  Buffer<Arrival> came_by_;
  Buffer<Waiting> waiting_;  // a heap
  DraftTable draft_;         // with arcs only if they are wanted
  kernels::Pacer pacer_;
};

}  // namespace nerode::detail
