// reduce() itself, in the steps that nerode-mpi needs.
#pragma once

#include "bisimulation/reductions.hpp"
#include "bisimulation/silent_labels.hpp"

namespace nerode::detail {

struct ReducedSystem {
  AutomatonData automaton;
  Buffer<std::uint32_t> class_of;  // by state; kNone for one that is dropped
};

// Another way to reduce a table strongly.
using TableReducer = std::function<Reduction(SharedTable table)>;

// By reduce_table(), unless there is another reducer.
ReducedSystem reduce_system(Operation& operation, AutomatonData automaton, const RelationOptions& options,
                            const TableReducer& reducer = {});

// The same as reduce_with_map() returns it.
MappedNfa with_map(Operation& operation, const ReducedSystem& reduced);

}  // namespace nerode::detail
