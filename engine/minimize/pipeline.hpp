// From a deterministic table to its minimal DFA: number the reachable states canonically, find their
// classes (partition.hpp), and take the quotient. The result is canonical, and has no dead state unless its
// language is empty.
#pragma once

#include "minimize/canonical.hpp"
#include "nerode/minimize.hpp"

namespace nerode::detail {

// Returns the minimal DFA of a canonical table, and the state that each old one has become.
Renamed minimal_of_canonical(Operation& operation, const SharedTable& table,
                             Algorithm algorithm = Algorithm::automatic);

// Returns the minimal DFA of any deterministic table. A table with no other owner is freed as soon as it has
// been renumbered.
inline SharedTable minimal(Operation& operation, SharedTable table,
                           Algorithm algorithm = Algorithm::automatic) {
  table = canonical(operation, table).table;
  return minimal_of_canonical(operation, table, algorithm).table;
}

struct Completed {
  SharedTable table;
  Renaming renaming;
  std::uint32_t sink = kNone;  // the dead state, if there is one
};

// Leads every missing move to a new dead state. The table is canonical and has no dead state, or else is the
// empty language. The result is canonical too.
Completed completed(Operation& operation, const SharedTable& table);

MappedDfa minimize_with_map(Operation& operation, const Dfa& dfa, const MinimizeOptions& options);

}  // namespace nerode::detail
