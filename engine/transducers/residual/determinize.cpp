#include "transducers/residual/determinize.hpp"

#include "kernels/scratch_pool.hpp"
#include "transducers/residual/drift.hpp"

namespace nerode::detail {
namespace {

// Its states are subsets, and links as is_link() describes them.
class ResidualSearch final : public ArcExpander {
 public:
  ResidualSearch(Operation& operation, const ResidualRules& rules)
      : operation_(operation),
        rules_(rules),
        search_(operation, *this, Interner::kVaryingWidth, rules.table.semiring) {
    Buffer<std::uint32_t> start(operation);
    pack_member(rules, {rules.table.start, 0, {}}, start);
    search_.add_initial(start);
  }

  // Each time its states have doubled, the search stops for a look for a drift. That is at the same states
  // whatever the threads, so the reason is the same too.
  std::variant<ArcTable, TwoOutputs, Drift> run() && {
    constexpr std::uint64_t kWorkBeforeALook = 1 << 18;  // a millisecond, in which most clashes show
    constexpr std::uint64_t kLeastForALook = 1 << 16;
    constexpr std::uint64_t kLookOneIn = 64;
    for (std::size_t next_look = 1; !search_.done();) {
      search_.step(next_look);
      if (first_clash_ != kNone) return two_outputs(first_clash_);
      if (search_.expanded() < next_look || search_.done()) continue;
      next_look *= 2;
      if (search_.work() < kWorkBeforeALook) continue;
      const std::uint64_t most_work = std::max(kLeastForALook, search_.work() / kLookOneIn);
      if (std::optional<Drift> drift = find_drift(operation_, rules_, search_, most_work))
        return *std::move(drift);
    }
    return search_.finish();
  }

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, ArcExpansion& out) override {
    const auto add_with = [&](Successors& successors) {
      for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
        fetch_ahead(state, chunk.end);
        const Key key = states.key(state);
        if (is_link(key)) {
          end_row({0, key.subspan(1)}, 0, keys, out);
          continue;
        }
        add_row(key, successors, keys, out);
        if (successors.clash()) kernels::lower_to(first_clash_, static_cast<std::uint32_t>(state));
      }
    };
    scratch_.borrow([&] { return Successors(operation_, rules_); }, add_with);
  }

 private:
  // Most subsets have one member. This fetches where its row lies, and for a nearer subset the row.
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

  static void add_row(Key subset, Successors& successors, KeyBatch& keys, ArcExpansion& out) {
    std::uint32_t end_label = 0;
    for (successors.start(subset); !successors.done(); keys.end_key()) {
      const auto [input, output, weight] = successors.next(keys.words);
      out.add(input, output, weight);
      if (input == 0) end_label = kEndOfInput;
    }
    end_row(successors.ending(), end_label, keys, out);
  }

  // Ends a row with its final weight, or with an arc to the chain that writes what output is still due.
  static void end_row(Successors::Ending ending, std::uint32_t end_label, KeyBatch& keys, ArcExpansion& out) {
    if (ending.output.empty()) return out.end_row(ending.weight);
    keys.words.push_back(kNone);
    keys.words.append(ending.output.subspan(1));
    keys.end_key();
    out.add(end_label, ending.output[0], ending.weight);
    out.end_row(kNoPath);
  }

  // The witness of the clash in that subset.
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
  ArcExplorer search_;
  kernels::ScratchPool<Successors> scratch_;
  std::uint32_t first_clash_ = kNone;  // tasks lower it
};

}  // namespace

std::variant<ArcTable, TwoOutputs, Drift> with_residuals(Operation& operation, const ResidualRules& rules) {
  operation.begin_phase("determinize");
  return ResidualSearch(operation, rules).run();
}

}  // namespace nerode::detail
