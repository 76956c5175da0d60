#include <map>

#include "automata/automaton_data.hpp"
#include "bench/tool.hpp"
#include "nerode/nerode.hpp"

namespace nerode::bench {
namespace {

class NerodeTool final : public Tool {
 public:
  explicit NerodeTool(Job job) : job_(std::move(job)) {
    const std::map<std::string, Algorithm> algorithms = {{"nerode", Algorithm::automatic},
                                                         {"parallel-hopcroft", Algorithm::parallel_hopcroft},
                                                         {"hopcroft", Algorithm::hopcroft},
                                                         {"moore", Algorithm::moore}};
    algorithm_ = algorithms.at(job_.tool);
    if (job_.operation == "read") return;
    inputs_ = read_nfas({job_.files.begin(), job_.files.end()});
  }

  void prepare() override {
    result_.reset();
    statistics_ = {};
    if (job_.operation == "write") std::filesystem::remove(copy_path());
  }

  void run() override {
    const Context context{.threads = job_.threads, .statistics = &statistics_};
    if (job_.operation == "minimize") {
      result_ = minimize(inputs_[0], {algorithm_}, context);
    } else if (job_.operation == "determinize") {
      result_ = determinize(inputs_[0], context);
    } else if (job_.operation == "intersect") {
      result_ = intersect(inputs_[0], inputs_[1], context);
    } else if (job_.operation == "equal") {
      witness_ = find_difference(inputs_[0], inputs_[1], context);
    } else if (job_.operation == "included") {
      witness_ = find_excess(inputs_[0], inputs_[1], context);
    } else if (job_.operation == "read") {
      result_ = read_nfa(job_.files[0], {}, context);
    } else {
      write(inputs_[0], copy_path(), {}, context);
      result_ = inputs_[0];
    }
  }

  std::uint64_t result_states() override {
    if (result_) return result_->state_count();
    return witness_ ? 0 : 1;
  }
  // Statistics::work has the passes of refinement, but not the one that numbers the states.
  std::uint64_t work() const override {
    if (job_.operation == "determinize") return detail::data_of(result_.value()).table->entries();
    return statistics_.work +
           (job_.operation == "minimize" ? detail::data_of(inputs_[0]).table->entries() : 0);
  }
  double serial_seconds() const override { return statistics_.serial_seconds; }

 private:
  std::filesystem::path copy_path() const {
    const std::filesystem::path input = job_.files[0];
    return input.parent_path() / ("copy" + input.extension().string());
  }

  Job job_;
  Algorithm algorithm_;
  std::vector<Nfa> inputs_;
  std::optional<Nfa> result_;
  std::optional<Word> witness_;
  Statistics statistics_;
};

}  // namespace

std::unique_ptr<Tool> nerode_tool(const Job& job) { return std::make_unique<NerodeTool>(job); }

}  // namespace nerode::bench
