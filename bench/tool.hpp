// One tool, set up for one operation. The worker calls prepare() and run() in turn, and times only run().
// OpenFst 1.7 does not compile as C++20, so this header keeps to C++17.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace nerode::bench {

struct Job {
  std::string tool;       // nerode, an algorithm's name, foma, openfst, mata, brics or automatalib
  std::string operation;  // minimize, determinize, intersect, equal, included, read or write
  std::vector<std::string> files;
  unsigned threads = 0;
};

class Tool {
 public:
  virtual ~Tool() = default;
  // Drops the last result, and puts the input in the tool's own form in memory.
  virtual void prepare() = 0;
  virtual void run() = 0;
  // For a question, 1 for yes and 0 for no.
  virtual std::uint64_t result_states() = 0;
  // Of the last run, if the tool can tell. Work is the moves that it visited, once for each pass.
  virtual std::uint64_t work() const { return 0; }
  virtual double serial_seconds() const { return 0; }
};

std::unique_ptr<Tool> nerode_tool(const Job& job);
std::unique_ptr<Tool> foma_tool(const Job& job);
std::unique_ptr<Tool> openfst_tool(const Job& job);
std::unique_ptr<Tool> mata_tool(const Job& job);  // only if Mata was found
// Hands the process over to Java, which measures the job and prints what the worker would.
[[noreturn]] void become_java(const Job& job, unsigned seconds, std::uint64_t bytes);

// An automaton as the peers need it: one initial state, numbered 0, and labels from 1, with 0 for ε.
//
// Unreachable states are dropped, since foma would keep them. That spares the peers some of the work that
// Nerode is timed for. Several initial states get one new state with all their moves.
struct PeerInput {
  struct Arc {
    int source;
    int label;
    int target;
  };

  explicit PeerInput(const std::string& path);

  int symbols = 0;
  bool deterministic = false;
  bool has_epsilon = false;
  std::vector<bool> accepting;
  std::vector<Arc> arcs;  // by source, and then by label
};

}  // namespace nerode::bench
