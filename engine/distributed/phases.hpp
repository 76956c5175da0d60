// The phases of a job: explore the subsets, merge equivalent states, number them, and write or gather the
// result. All ranks call each function together, and each passes its own part of the automaton.
#pragma once

#include "automata/automaton_data.hpp"
#include "distributed/shard.hpp"

namespace nerode::distributed {

// Returns this rank's part of the DFA of the reachable non-empty subsets, in no particular order. Every rank
// has the whole NFA, which has an initial state.
Shard explore_subsets(Operation& operation, World& world, const TransitionTable& nfa, Checkpoint& checkpoint);

// Leads every move, and the start, to one chosen state of its class, or nowhere if that is dead. Returns
// false, with the language unchanged, if the root would finish sooner alone.
bool merge_equivalent(Operation& operation, World& world, Shard& shard, Checkpoint& checkpoint);

struct Representatives {
  Buffer<Place> by_node;  // see mirror.hpp; kNowhere for a state that is left out
  bool is_finished;       // if not, the root would finish sooner alone, and each state stands for itself
};

// Finds, for each reachable state of a transition system, the least state that is bisimilar to it. The
// shard's table is compressed and has this rank's own initial states. Afterwards its targets are states and
// copies (mirror.hpp).
Representatives least_bisimilar_states(Operation& operation, World& world, Shard& shard,
                                       Checkpoint& checkpoint);

// One rank's states of a DFA whose states have numbers.
struct Numbered {
  TransitionTable rows;           // targets are numbers
  Buffer<std::uint32_t> numbers;  // of the rows, ascending
  std::uint64_t states = 0;       // of all ranks
  std::uint32_t initial = 0;
};

// Numbers the reachable states canonically. Returns nothing if the root would finish sooner alone.
std::optional<Numbered> number_canonically(Operation& operation, World& world, Shard& shard, bool complete);
// Numbers all states, those of rank 0 first, then those of rank 1, and so on.
Numbered number_by_place(Operation& operation, World& world, Shard shard);

// Returns the whole table on the root, and null on the other ranks.
detail::SharedTable gather_on_root(Operation& operation, World& world, const Numbered& dfa);
// Writes, from all ranks at once, the file that write_nrd() would write. `like` has the alphabet and the
// columns.
void write_in_shards(Operation& operation, World& world, const Numbered& dfa,
                     const detail::AutomatonData& like, const std::filesystem::path& path);

}  // namespace nerode::distributed
