// A whole job, from its input on the ranks to its canonical result.
#pragma once

#include "distributed/phases.hpp"
#include "formats/native/nrd.hpp"
#include "nerode/minimize.hpp"

namespace nerode::distributed {

struct JobInput {
  detail::AutomatonData automaton;  // its table is the whole NFA, or null for a DFA
  std::optional<Shard> shard;       // of a DFA
  std::uint64_t states;
  std::uint64_t fingerprint;  // a hash of the automaton as .nrd
  std::string nrd = {};       // those bytes, on the root, if it has sent them to the others
};

// Reads this rank's rows of a file. Returns nothing unless the file is uncompressed .nrd.
std::optional<detail::nrd::Part> read_own_part(Operation& operation, World& world,
                                               const std::filesystem::path& path);
// Reads this rank's shard of a DFA. Returns nothing unless the file is a DFA in uncompressed .nrd.
std::optional<JobInput> read_in_shards(Operation& operation, World& world, const std::filesystem::path& path);
// Sends the automaton, which only the root has, to all ranks. Of a DFA each keeps only its shard.
JobInput spread_from_root(Operation& operation, World& world, std::optional<Nfa> automaton);
// The same for the bytes of an earlier JobInput::nrd. `own` has what those leave out of the alphabet.
JobInput spread_nrd_from_root(Operation& operation, World& world, std::string nrd, const Alphabet& own);

struct JobOptions {
  bool minimizes = true;
  bool complete = false;
  bool tries_routes = false;  // whether the root first tries every route on an NFA, within small limits
};

struct JobResult {
  std::optional<Numbered> spread;  // on every rank, or on none
  detail::SharedTable whole = {};  // otherwise, on the root
};

// Runs the phases from the checkpoint's stage on. The result is over the columns that input.automaton has
// afterwards.
JobResult run_job(Operation& operation, World& world, JobInput& input, const JobOptions& options,
                  Checkpoint& checkpoint);
// Returns the number of moves of the whole result, on every rank.
std::uint64_t count_transitions(Operation& operation, World& world, const Numbered& dfa,
                                const detail::AutomatonData& like);

}  // namespace nerode::distributed
