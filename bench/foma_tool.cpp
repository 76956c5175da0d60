#include "bench/tool.hpp"

// foma's header defines macros with common names, so it comes last.
#include <fomalib.h>

namespace nerode::bench {
namespace {

using Net = std::unique_ptr<fsm, decltype([](fsm* net) { fsm_destroy(net); })>;

Net net_of(const PeerInput& input) {
  std::string name = "input";
  fsm_construct_handle* handle = fsm_construct_init(name.data());
  std::vector<int> labels{EPSILON};
  for (int symbol = 0; symbol < input.symbols; ++symbol) {
    name = "s" + std::to_string(symbol);
    labels.push_back(fsm_construct_add_symbol(handle, name.data()));
  }
  fsm_construct_set_initial(handle, 0);
  // foma prepends each arc to its state's list.
  // NOLINTNEXTLINE(modernize-loop-convert): Clang 14 cannot compile a reversed view
  for (auto arc = input.arcs.rbegin(); arc != input.arcs.rend(); ++arc) {
    fsm_construct_add_arc_nums(handle, arc->source, arc->target, labels[arc->label], labels[arc->label]);
  }
  for (std::size_t state = 0; state < input.accepting.size(); ++state) {
    if (input.accepting[state]) fsm_construct_set_final(handle, static_cast<int>(state));
  }
  return Net(fsm_construct_done(handle));
}

class FomaTool final : public Tool {
 public:
  explicit FomaTool(Job job) : job_(std::move(job)) {}

  // foma's operations consume their operands.
  void prepare() override {
    nets_.clear();
    for (const std::string& file : job_.files) nets_.push_back(net_of(PeerInput(file)));
    // foma minimizes the operands of a product unless they are marked as minimal, which would be another job.
    for (const Net& net : nets_) {
      if (nets_.size() > 1) net->is_minimized = net->is_pruned = YES;
    }
  }

  void run() override {
    fsm* input = nets_[0].release();
    if (job_.operation == "equal") {
      equal_ = fsm_equivalent(input, nets_[1].release());
      return;
    }
    if (job_.operation == "intersect") return nets_[0].reset(fsm_intersect(input, nets_[1].release()));
    nets_[0].reset(job_.operation == "minimize" ? fsm_minimize(input) : fsm_determinize(input));
  }

  std::uint64_t result_states() override { return nets_[0] ? nets_[0]->statecount : equal_; }

 private:
  Job job_;
  std::vector<Net> nets_;
  int equal_ = 0;
};

}  // namespace

std::unique_ptr<Tool> foma_tool(const Job& job) { return std::make_unique<FomaTool>(job); }

}  // namespace nerode::bench
