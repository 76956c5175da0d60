// Moves weights as far towards the start as they go, so that states with the same future have the same arcs.
//
// A state's potential is the weight of its lightest path to the end, in the log semiring too. In a
// deterministic table each word has one path, so that merges the very states that the sum of all paths would,
// and unlike the sum it exists whenever no cycle is negative. Adding up probabilities can make a cycle
// negative, and the potential is then the weight of the first of the shortest paths, which merges the same.
#pragma once

#include "transducers/arc_table.hpp"

namespace nerode::detail {

// Takes a table without useless arcs. Afterwards each path lacks the weight that is returned, and each weight
// is a multiple of `delta`. Throws EndlessSum (path_sums.hpp) if a tropical cycle is negative.
double push_weights(Operation& operation, ArcTable& table, float delta);

// Adds that weight to each path, with no new state: at the start, or at the end if arcs come back to the
// start.
void add_start_weight(Operation& operation, ArcTable& table, double weight);

}  // namespace nerode::detail
