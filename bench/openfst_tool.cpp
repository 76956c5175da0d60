#include <fst/determinize.h>
#include <fst/equivalent.h>
#include <fst/intersect.h>
#include <fst/minimize.h>
#include <fst/rmepsilon.h>
#include <fst/script/compile-impl.h>
#include <fst/script/print-impl.h>
#include <fst/vector-fst.h>

#include <fstream>

#include "bench/tool.hpp"

namespace nerode::bench {
namespace {

using fst::StdArc;
using fst::StdVectorFst;

StdVectorFst fst_of(const PeerInput& input) {
  StdVectorFst result;
  result.AddStates(input.accepting.size());
  result.SetStart(0);
  for (int state = 0; state < result.NumStates(); ++state) {
    if (input.accepting[state]) result.SetFinal(state, StdArc::Weight::One());
  }
  for (const auto [source, label, target] : input.arcs) result.AddArc(source, StdArc(label, label, target));
  return result;
}

class OpenFstTool final : public Tool {
 public:
  explicit OpenFstTool(Job job) : job_(std::move(job)) {}

  void prepare() override {
    result_ = StdVectorFst();
    inputs_.clear();
    if (job_.operation == "read") return;
    for (const std::string& file : job_.files) {
      const PeerInput input(file);
      deterministic_ = input.deterministic;
      has_epsilon_ = input.has_epsilon;
      inputs_.push_back(fst_of(input));
    }
  }

  void run() override {
    if (job_.operation == "read") return compile();
    if (job_.operation == "write") return print();
    if (job_.operation == "intersect") return fst::Intersect(inputs_[0], inputs_[1], &result_);
    if (job_.operation == "equal") {
      equal_ = fst::Equivalent(inputs_[0], inputs_[1]);
      return;
    }
    if (has_epsilon_) fst::RmEpsilon(inputs_.data());
    if (deterministic_) {
      result_ = std::move(inputs_[0]);
    } else {
      fst::Determinize(inputs_[0], &result_);
    }
    inputs_.clear();
    if (job_.operation == "minimize") fst::Minimize(&result_);
  }

  // OpenFst gives the empty language no state.
  std::uint64_t result_states() override { return std::max(result_.NumStates(), equal_ ? 1 : 0); }

 private:
  // These two are what fstcompile and fstprint run, without the binary file.
  void compile() {
    std::ifstream file(job_.files[0]);
    result_ =
        fst::FstCompiler<StdArc>(file, job_.files[0], nullptr, nullptr, nullptr, false, false, false, true)
            .Fst();
  }

  void print() {
    const std::string path = job_.files[0] + ".copy";
    std::ofstream file(path);
    fst::FstPrinter<StdArc>(inputs_[0], nullptr, nullptr, nullptr, false, false, "\t").Print(file, path);
    result_ = std::move(inputs_[0]);
  }

  Job job_;
  bool deterministic_ = false;
  bool has_epsilon_ = false;
  bool equal_ = true;
  std::vector<StdVectorFst> inputs_;
  StdVectorFst result_;
};

}  // namespace

std::unique_ptr<Tool> openfst_tool(const Job& job) { return std::make_unique<OpenFstTool>(job); }

}  // namespace nerode::bench
