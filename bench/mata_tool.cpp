// Mata's inclusion by antichains. It is not asked for a witness, which Nerode is timed for.
#include "bench/tool.hpp"

#ifdef NERODE_WITH_MATA
#include <mata/nfa/algorithms.hh>
#include <mata/nfa/nfa.hh>

namespace nerode::bench {
namespace {

mata::nfa::Nfa mata_nfa_of(const PeerInput& input) {
  mata::nfa::Nfa nfa(input.accepting.size());
  nfa.initial.insert(0);
  for (std::size_t state = 0; state < input.accepting.size(); ++state) {
    if (input.accepting[state]) nfa.final.insert(state);
  }
  for (const auto [source, label, target] : input.arcs) nfa.delta.add(source, label, target);
  return nfa;
}

class MataTool final : public Tool {
 public:
  explicit MataTool(const Job& job)
      : left_(mata_nfa_of(PeerInput(job.files[0]))), right_(mata_nfa_of(PeerInput(job.files[1]))) {}

  void prepare() override {}
  void run() override { included_ = mata::nfa::algorithms::is_included_antichains(left_, right_); }
  std::uint64_t result_states() override { return included_ ? 1 : 0; }

 private:
  mata::nfa::Nfa left_;
  mata::nfa::Nfa right_;
  bool included_ = false;
};

}  // namespace

std::unique_ptr<Tool> mata_tool(const Job& job) { return std::make_unique<MataTool>(job); }

}  // namespace nerode::bench
#endif
