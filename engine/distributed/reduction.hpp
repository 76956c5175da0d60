// Strong reduction of a transition system on all ranks. Each has a run of its states, and the root gets the
// quotient.
#pragma once

#include "bisimulation/reductions.hpp"
#include "distributed/phases.hpp"

namespace nerode::distributed {

struct SystemRows {
  TransitionTable rows;    // compressed; targets and initial states are those of the whole
  std::uint64_t per_rank;  // the states of each rank; the last ranks may have fewer
};

// Returns this rank's run of the rows of a table that only the root has. The root then drops the table.
SystemRows deal_rows(Operation& operation, World& world, detail::SharedTable table);

struct SystemFile {
  SystemRows own;
  // A stand-in for the whole system, with one state. It has the alphabet, a loop on each label in use, and
  // accepts if all states do. The choice of the silent label and of the result's alphabet depend on nothing
  // else.
  detail::AutomatonData summary;
  std::uint64_t states;
  std::uint64_t transitions;
};

// Reads this rank's rows of a system. Returns nothing unless the file is uncompressed .nrd, and its moves
// need no new labels.
std::optional<SystemFile> read_system_in_shards(Operation& operation, World& world,
                                                const std::filesystem::path& path);

// Returns a hash of all ranks' rows, by which a checkpoint knows its job.
std::uint64_t fingerprint_of(World& world, const SystemRows& system);

// Returns what detail::reduce_strongly() would on the root, and an empty Reduction elsewhere. Its class_of is
// filled in only if `wants_classes`.
detail::Reduction reduce_on_ranks(Operation& operation, World& world, SystemRows system,
                                  Checkpoint& checkpoint, bool wants_classes);

}  // namespace nerode::distributed
