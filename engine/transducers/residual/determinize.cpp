#include "transducers/residual/determinize.hpp"

#include "kernels/scratch_pool.hpp"
#include "transducers/residual/drift.hpp"

namespace nerode::detail {
namespace {

// Its states are subsets, and links as is_link() describes them.
class ResidualSearch {
 public:
  ResidualSearch(Operation& operation, const ResidualRules& rules, Key start)
      : operation_(operation),
        rules_(rules),
        search_(operation, rules.table.semiring, Interner::kVaryingWidth, start) {}

  // Each time its states have doubled, the search stops for a look for a drift. That is at the same states
  // whatever the threads, so the reason is the same too.
  std::variant<ArcTable, TwoOutputs, Drift> run() && {
    constexpr std::uint64_t kWorkBeforeALook = 1 << 18;  // a millisecond, in which most clashes show
    constexpr std::uint64_t kLeastForALook = 1 << 16;
    constexpr std::uint64_t kLookOneIn = 64;
    const ArcSearch::Expand expand = [this](Chunk states, RowSink& sink) { add_rows(states, sink); };
    for (std::size_t next_look = 1; !search_.done();) {
      search_.step(expand, next_look);
      if (first_clash_ != kNone) return two_outputs(first_clash_);
      if (search_.expanded() < next_look || search_.done()) continue;
      next_look *= 2;
      if (search_.work() < kWorkBeforeALook) continue;
      const std::uint64_t most_work = std::max(kLeastForALook, search_.work() / kLookOneIn);
      if (std::optional<Drift> drift = find_drift(operation_, rules_, search_, most_work))
        return *std::move(drift);
    }
    return std::move(search_).finish(expand);
  }

 private:
  void add_rows(Chunk states, RowSink& sink) {
    const auto add_with = [&](Successors& successors) {
      for (std::size_t state = states.begin; state < states.end; ++state) {
        fetch_ahead(state, states.end);
        const Key key = search_.key(state);
        if (is_link(key)) {
          end_row(sink, {0, key.subspan(1)}, 0);
          continue;
        }
        add_row(key, successors, sink);
        if (successors.clash()) kernels::lower_to(first_clash_, static_cast<std::uint32_t>(state));
      }
    };
    scratch_.borrow([&] { return Successors(operation_, rules_); }, add_with);
  }

  // Most subsets have one member. First where its row lies, then the row.
  void fetch_ahead(std::size_t state, std::size_t end) const {
    constexpr std::size_t kAhead = kernels::kLookAhead / 2;
    if (state + 2 * kAhead >= end) return;
    const ArcTable& table = rules_.table;
    if (const std::uint32_t far = search_.key(state + 2 * kAhead)[0]; far != kNone) {
      kernels::prefetch(&table.offsets[far]);
      kernels::prefetch(&table.finals[far]);
    }
    if (const std::uint32_t near = search_.key(state + kAhead)[0]; near != kNone)
      kernels::prefetch(table.row(near).data());
  }

  static void add_row(Key subset, Successors& successors, RowSink& sink) {
    std::uint32_t end_label = 0;
    for (successors.start(subset); !successors.done();) {
      const auto [input, output, weight] = successors.next(sink.key());
      sink.end_arc(input, output, weight);
      if (input == 0) end_label = kEndOfInput;
    }
    end_row(sink, successors.ending(), end_label);
  }

  static void end_row(RowSink& sink, Successors::Ending ending, std::uint32_t end_label) {
    if (ending.output.empty()) return sink.end_row(ending.weight);
    sink.key().push_back(kNone);
    sink.key().append(ending.output.subspan(1));
    sink.end_arc(end_label, ending.output[0], ending.weight);
    sink.end_row(kNoPath);
  }

  TwoOutputs two_outputs(std::uint32_t state) {
    Successors successors(operation_, rules_);
    Buffer<std::uint32_t> unused(operation_);
    for (successors.start(search_.key(state)); !successors.done();) successors.next(unused);
    successors.ending();
    const Clash& clash = successors.clash().value();

    const SearchTree tree(operation_, search_.rows());
    const Labels given = tree.path_to(state, Side::output);
    TwoOutputs reason{tree.path_to(state, Side::input), clash.outputs};
    for (Labels& output : reason.outputs) output.insert(output.begin(), given.begin(), given.end());
    if (!clash.input) return reason;
    reason.input.push_back(*clash.input);
    for (const TransducerArc& arc : path_from(operation_, rules_.table, clash.target)) {
      reason.input.push_back(arc.input);
      for (Labels& output : reason.outputs) output.push_back(arc.output);
    }
    return reason;
  }

  Operation& operation_;
  const ResidualRules& rules_;
  ArcSearch search_;
  kernels::ScratchPool<Successors> scratch_;
  std::uint32_t first_clash_ = kNone;  // tasks lower it
};

}  // namespace

std::variant<ArcTable, TwoOutputs, Drift> with_residuals(Operation& operation, const ResidualRules& rules) {
  operation.begin_phase("determinize");
  Buffer<std::uint32_t> start(operation);
  pack_member(rules, {rules.table.start, 0, {}}, start);
  return ResidualSearch(operation, rules, start).run();
}

}  // namespace nerode::detail
