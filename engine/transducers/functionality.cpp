#include "transducers/functionality.hpp"

#include "transducers/arc_explorer.hpp"

namespace nerode::detail {
namespace {

using ArcPair = std::array<TransducerArc, 2>;

// The graph of pairs. A key is two states. With one state twice, the paths have met, and that is an end. With
// a state and kNone, they are about to part there. The start is kNone twice, and leads to all of those.
class PathPairs final : public ArcExpander {
 public:
  explicit PathPairs(const ArcTable& table) : table_(table) {}

  // The two labels of an arc between pairs are the outputs of the two paths.
  void expand(const Interner& pairs, Chunk chunk, KeyBatch& keys, ArcExpansion& out) override {
    for (std::size_t pair = chunk.begin; pair < chunk.end; ++pair) {
      for_steps(pairs.key(pair), [&](const TransducerArc& one, const TransducerArc& other) {
        keys.words.append(std::array{one.target, other.target});
        out.add(one.output, other.output, 0);
      });
      out.end_row(kNoPath);
    }
  }

  bool is_end(Key key) const {
    if (key[1] == kNone) return false;
    return key[0] == key[1] || (table_.is_final(key[0]) && table_.is_final(key[1]));
  }

  // Calls visit(one, other) for each step of the two paths. One that waits has an ε:ε arc to its own state.
  template <class Visit>
  void for_steps(Key key, const Visit& visit) const {
    if (key[0] == kNone) return for_partings(visit);
    if (key[0] == key[1]) return;
    const std::array states{key[0], key[1] == kNone ? key[0] : key[1]};
    const std::array rows{table_.row(states[0]), table_.row(states[1])};
    for_equal_inputs(rows[0], rows[1], [&](const TransducerArc& one, const TransducerArc& other) {
      if (key[1] != kNone || &one < &other) visit(one, other);  // where they part, both orders are alike
    });
    if (can_wait(states[1])) {
      for (const TransducerArc& arc : arcs_on(rows[0], 0)) visit(arc, {0, 0, 0, states[1]});
    }
    if (can_wait(states[0]) && key[1] != kNone) {
      for (const TransducerArc& arc : arcs_on(rows[1], 0)) visit({0, 0, 0, states[0]}, arc);
    }
  }

 private:
  // A path that must go on with an ε does so at once, which keeps the pairs along two chains linear in
  // number.
  bool can_wait(std::uint32_t state) const {
    return table_.is_final(state) || (!table_.row(state).empty() && table_.row(state).back().input != 0);
  }

  template <class Visit>
  void for_partings(const Visit& visit) const {
    for (std::uint32_t state = 0; state < table_.states(); ++state) {
      const std::span<const TransducerArc> row = table_.row(state);
      if (row.empty()) continue;
      if ((row[0].input == 0 && can_wait(state)) ||
          std::ranges::adjacent_find(row, {}, &TransducerArc::input) != row.end())
        visit({0, 0, 0, state}, {0, 0, 0, kNone});
    }
  }

  const ArcTable& table_;
};

// Looks for a wrong delay among the pairs that a search has found so far.
class DelayCheck {
 public:
  DelayCheck(Operation& operation, const ArcTable& table, const ArcExplorer& search)
      : operation_(operation),
        table_(table),
        pairs_(table),
        search_(search),
        onwards_(Buffer<Step>::filled(operation, search.found(), {})),
        arrivals_(Buffer<Step>::filled(operation, search.found(), {})),
        delay_of_(Buffer<std::uint32_t>::filled(operation, search.found(), kNone)),
        delays_(operation, Interner::kVaryingWidth) {}

  std::optional<TwoOutputs> run() && {
    find_ways_on();
    Buffer<std::uint32_t> queue(operation_);
    queue.push_back(0);
    const std::uint32_t no_delay = delay_of_[0] = delays_.intern(std::array{0U});
    kernels::Pacer pacer(operation_);
    for (std::size_t at = 0; at < queue.size(); ++at) {
      for (const TransducerArc& arc : row(queue[at])) {
        if (!can_end(arc.target)) continue;
        const Step step{queue[at], &arc};
        const std::uint32_t delay = delay_after(delay_of_[step.source], arc);
        pacer.advance(delay_.size());
        if (delay == kNone || (delay != no_delay && pairs_.is_end(search_.key(arc.target))))
          return outputs_by(step);
        if (delay_of_[arc.target] == delay) continue;
        if (delay_of_[arc.target] != kNone) {
          // The same way on cannot make up for both delays.
          const std::optional<TwoOutputs> reason = outputs_by(step);
          return reason ? reason : outputs_by(arrivals_[arc.target]);
        }
        delay_of_[arc.target] = delay;
        arrivals_[arc.target] = step;
        queue.push_back(arc.target);
      }
    }
    return std::nullopt;
  }

 private:
  struct Step {
    std::uint32_t source = kNone;
    const TransducerArc* arc = nullptr;
  };

  std::span<const TransducerArc> row(std::uint32_t pair) const {
    return pair < search_.expanded() ? search_.rows().row(pair) : std::span<const TransducerArc>();
  }
  bool can_end(std::uint32_t pair) const { return onwards_[pair].source != kNone; }

  // Fills in onwards_, breadth-first from the ends.
  void find_ways_on() {
    const ArcTable& graph = search_.rows();
    const auto steps = incoming<Step>(operation_, graph.rows(), graph.states(), search_.found(),
                                      graph.row_weight(), [](std::uint32_t pair, const TransducerArc& arc) {
                                        return Step{pair, &arc};
                                      });
    Buffer<std::uint32_t> queue(operation_);
    for (std::uint32_t pair = 0; pair < search_.found(); ++pair) {
      if (!pairs_.is_end(search_.key(pair))) continue;
      onwards_[pair] = {pair, nullptr};
      queue.push_back(pair);
    }
    flood(operation_, ListRows(steps), queue, [&](std::uint32_t, Step step) {
      if (can_end(step.source)) return;
      onwards_[step.source] = step;
      queue.push_back(step.source);
    });
  }

  // The key of a delay is the path that is ahead, 0 or 1, and its further labels. Returns kNone if the two
  // outputs have come to differ.
  std::uint32_t delay_after(std::uint32_t before, const TransducerArc& arc) {
    if (arc.input == 0 && arc.output == 0) return before;
    delay_.assign(delays_.key(before).begin(), delays_.key(before).end());
    for (const auto& [path, label] : {std::pair(0U, arc.input), std::pair(1U, arc.output)}) {
      if (label == 0) continue;
      if (delay_.size() == 1) delay_[0] = path;
      if (delay_[0] == path) {
        delay_.push_back(label);
      } else if (delay_[1] == label) {
        delay_.erase(delay_.begin() + 1);
      } else {
        return kNone;
      }
    }
    if (delay_.size() == 1) delay_[0] = 0;
    return delays_.intern(delay_);
  }

  ArcPair arcs_of(Step step) const {
    const Key target = search_.key(step.arc->target);
    ArcPair arcs;
    pairs_.for_steps(search_.key(step.source), [&](const TransducerArc& one, const TransducerArc& other) {
      if (one.output == step.arc->input && other.output == step.arc->output && one.target == target[0] &&
          other.target == target[1])
        arcs = {one, other};
    });
    return arcs;
  }

  // The input and the outputs of two whole paths that take that step, if the outputs differ.
  std::optional<TwoOutputs> outputs_by(Step step) const {
    std::vector<Step> steps;
    for (; step.source != 0; step = arrivals_[step.source]) steps.push_back(step);
    std::ranges::reverse(steps);
    std::uint32_t last = steps.back().arc->target;
    for (; onwards_[last].arc != nullptr; last = onwards_[last].arc->target) steps.push_back(onwards_[last]);

    TwoOutputs reason;
    const auto add = [&](const ArcPair& arcs) {
      reason.input.push_back(arcs[0].input);
      for (const std::size_t path : {0, 1}) {
        if (arcs[path].output != 0) reason.outputs[path].push_back(arcs[path].output);
      }
    };
    const std::uint32_t parting = search_.key(steps[0].source)[0];
    for (const TransducerArc& arc : path_from(operation_, table_, table_.start, parting)) add({arc, arc});
    for (const Step own : steps) add(arcs_of(own));
    for (const TransducerArc& arc : path_from(operation_, table_, search_.key(last)[0])) add({arc, arc});
    return reason.outputs[0] != reason.outputs[1] ? std::optional(std::move(reason)) : std::nullopt;
  }

  Operation& operation_;
  const ArcTable& table_;
  PathPairs pairs_;
  const ArcExplorer& search_;
  Buffer<Step> onwards_;            // by pair: its first step towards an end, with no arc at an end
  Buffer<Step> arrivals_;           // by pair: the step that gave it its delay
  Buffer<std::uint32_t> delay_of_;  // by pair
  Interner delays_;
  Labels delay_;  // scratch
};

}  // namespace

// A table that is not functional may have very many pairs, so they are checked whenever they have grown.
std::optional<TwoOutputs> find_two_outputs(Operation& operation, const ArcTable& table,
                                           std::size_t most_pairs) {
  constexpr std::size_t kGrowth = 4;
  constexpr std::size_t kFirstCheck = 1 << 12;
  operation.begin_phase("compare outputs");
  PathPairs pairs(table);
  ArcExplorer search(operation, pairs, 2, table.semiring);
  search.add_initial(std::array{kNone, kNone});
  for (std::size_t end = kFirstCheck; !search.done() && search.expanded() < most_pairs; end *= kGrowth) {
    while (!search.done() && search.expanded() < end) search.step(end);
    if (std::optional<TwoOutputs> reason = DelayCheck(operation, table, search).run()) return reason;
  }
  return std::nullopt;
}

}  // namespace nerode::detail
