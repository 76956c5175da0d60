#include "transducers/lookup/best_outputs.hpp"

#include "transducers/path_sums.hpp"

namespace nerode::detail {
namespace {

// Whether a sum is more than another, and not just by the last bits of a float.
bool is_heavier(double one, double other) {
  constexpr double kLastBits = 0x1p-22;
  return one > other + kLastBits * std::abs(other);
}

// The best output from a state to the end: its weight, and the fewest labels among equals. In the log
// semiring these are only lower bounds.
struct Outlook {
  double weight = kNoPath;
  std::uint32_t length = kNone;

  void take_if_better(const Outlook& other) {
    if (is_heavier(weight, other.weight)) length = kNone;
    if (!is_heavier(other.weight, weight)) length = std::min(length, other.length);
    weight = std::min(weight, other.weight);
  }
};

// One output goes on with one label, so the arcs with the others add nothing to it. Each pass keeps the
// outlooks bounds, and where no state has a label twice they become exact.
void tighten(Operation& operation, const ArcTable& table, Buffer<Outlook>& outlooks) {
  constexpr int kMostPasses = 32;
  bool has_changed = true;
  for (int pass = 0; pass < kMostPasses && std::exchange(has_changed, false); ++pass, operation.poll()) {
    for (std::size_t state = table.states(); state-- > 0;) {
      Outlook best{table.finals[state], 0};
      for (std::span<const TransducerArc> rest = table.row(state); !rest.empty();) {
        const std::span<const TransducerArc> arcs = arcs_on(rest, rest[0].input);
        rest = rest.subspan(arcs.size());
        Outlook own;
        for (const TransducerArc& arc : arcs) {
          own.weight = either(Semiring::log, own.weight, arc.weight + outlooks[arc.target].weight);
          own.length = std::min(own.length, outlooks[arc.target].length + 1);
        }
        best.take_if_better(own);
      }
      has_changed = has_changed || is_heavier(best.weight, outlooks[state].weight) ||
                    best.length != outlooks[state].length;
      outlooks[state] = best;
    }
  }
}

Buffer<Outlook> outlooks_of(Operation& operation, const ArcTable& table) {
  ArcTable backwards(operation, table.semiring);
  backwards.finals = Buffer<float>::copy_of(operation, table.finals);
  backwards.set_rows(incoming_arcs(operation, table, [](std::uint32_t source, const TransducerArc& arc) {
    return TransducerArc{arc.input, arc.output, arc.weight, source};
  }));
  Buffer<WeightedState> ends(operation);
  for (std::uint32_t state = 0; state < table.states(); ++state) {
    if (table.is_final(state)) ends.push_back({state, table.finals[state]});
  }
  const PathSums sums(operation, backwards);
  PathSums::Walker walker(operation, sums);
  auto outlooks = Buffer<Outlook>::filled(operation, table.states(), {});
  for (const auto [state, weight] : walker.from(ends))
    outlooks[state] = {weight, table.semiring == Semiring::log ? 0 : kNone};

  if (table.semiring == Semiring::log) {
    tighten(operation, table, outlooks);
    return outlooks;
  }
  Buffer<std::uint32_t> queue(operation);
  const auto offer = [&](std::uint32_t state, Outlook way) {
    if (outlooks[state].length != kNone || is_heavier(way.weight, outlooks[state].weight)) return;
    outlooks[state].length = way.length;
    queue.push_back(state);
  };
  for (const auto [state, weight] : ends) offer(state, {weight, 0});
  flood(operation, backwards.rows(), queue, [&](std::uint32_t state, const TransducerArc& arc) {
    offer(arc.target, {outlooks[state].weight + arc.weight, outlooks[state].length + 1});
  });
  return outlooks;
}

class OutputSearch {
 public:
  OutputSearch(Operation& operation, const ArcTable& table)
      : table_(table),
        outlooks_(outlooks_of(operation, table)),
        pacer_(operation),
        members_(operation),
        labels_(operation),
        heap_(operation),
        steps_(operation) {
    members_.push_back({table.start, 0});
    wait({0, 0, 0, 0, 0, 1}, -kNoPath);
  }

  std::optional<WeightedOutput> next() {
    while (!heap_.empty()) {
      std::pop_heap(heap_.begin(), heap_.end(), IsLater{this});
      const Prefix prefix = heap_.pop_back();
      if (prefix.is_whole())
        return {{Labels(labels_of(prefix).begin(), labels_of(prefix).end()), prefix.weight}};
      expand(prefix);
    }
    return std::nullopt;
  }

 private:
  struct Prefix {
    double weight;         // of the best output that begins so, or a bound on it
    std::uint64_t length;  // likewise
    std::size_t labels_begin;
    std::size_t labels_end;
    std::size_t members_begin;  // it has none if it stands for just the output that it is
    std::size_t members_end;

    bool is_whole() const { return members_begin == members_end; }
  };
  struct Step {
    std::uint32_t label;
    WeightedState target;
  };
  struct IsLater {
    bool operator()(const Prefix& one, const Prefix& other) const {
      // As floats, so that the order in which a sum was taken does not break a tie.
      const auto rank = [](const Prefix& prefix) {
        return std::pair(fits_float(prefix.weight) ? static_cast<float>(prefix.weight) : prefix.weight,
                         prefix.length);
      };
      if (rank(one) != rank(other)) return rank(one) > rank(other);
      return std::ranges::lexicographical_compare(search->labels_of(other), search->labels_of(one));
    }
    const OutputSearch* search;
  };

  kernels::Key labels_of(const Prefix& prefix) const {
    return {labels_.data() + prefix.labels_begin, labels_.data() + prefix.labels_end};
  }

  // Fills in the estimate, unless the prefix is whole. It is kept from falling below `least`, which is that
  // of the shorter prefix, or else a cycle that is negative in its last bits would be followed for ever.
  void wait(Prefix prefix, double least) {
    Outlook best{prefix.is_whole() ? prefix.weight : kNoPath, 0};
    for (std::size_t at = prefix.members_begin; at < prefix.members_end; ++at) {
      const Outlook& outlook = outlooks_[members_[at].state];
      const double together = either(table_.semiring, best.weight, members_[at].weight + outlook.weight);
      best.take_if_better({members_[at].weight + outlook.weight, outlook.length});
      best.weight = together;
    }
    prefix.weight = std::max(best.weight, least);
    prefix.length = prefix.labels_end - prefix.labels_begin + best.length;
    heap_.push_back(prefix);
    std::push_heap(heap_.begin(), heap_.end(), IsLater{this});
  }

  void expand(const Prefix& prefix) {
    double ending = kNoPath;
    steps_.clear();
    for (std::size_t at = prefix.members_begin; at < prefix.members_end; ++at) {
      const auto [state, weight] = members_[at];
      ending = either(table_.semiring, ending, weight + table_.finals[state]);
      for (const TransducerArc& arc : table_.row(state))
        steps_.push_back({arc.output, {arc.target, weight + arc.weight}});
    }
    if (ending != kNoPath) wait({ending, 0, prefix.labels_begin, prefix.labels_end, 0, 0}, prefix.weight);
    std::ranges::sort(steps_, {}, [](const Step& step) { return std::pair(step.label, step.target.state); });
    for (std::size_t at = 0; at < steps_.size();) {
      const std::uint32_t label = steps_[at].label;
      const std::size_t first = members_.size();
      for (; at < steps_.size() && steps_[at].label == label; ++at, pacer_.advance()) {
        if (members_.size() == first || members_.back().state != steps_[at].target.state)
          members_.push_back({steps_[at].target.state, kNoPath});
        members_.back().weight = either(table_.semiring, members_.back().weight, steps_[at].target.weight);
      }
      const std::size_t begin = lengthen(prefix, label);
      wait({0, 0, begin, labels_.size(), first, members_.size()}, prefix.weight);
    }
  }

  // Returns where the longer prefix begins. It shares the labels if those are the last, as on a single path.
  std::size_t lengthen(const Prefix& prefix, std::uint32_t label) {
    const std::size_t length = prefix.labels_end - prefix.labels_begin;
    if (prefix.labels_end != labels_.size()) {
      std::uint32_t* const copy = labels_.extend(length);
      std::ranges::copy(labels_of(prefix), copy);
      pacer_.advance(length);
    }
    labels_.push_back(label);
    return labels_.size() - length - 1;
  }

  const ArcTable& table_;
  Buffer<Outlook> outlooks_;
  kernels::Pacer pacer_;
  Buffer<WeightedState> members_;  // of all prefixes
  Buffer<std::uint32_t> labels_;   // likewise
  Buffer<Prefix> heap_;
  Buffer<Step> steps_;
};

}  // namespace

std::vector<WeightedOutput> best_outputs(Operation& operation, const ArcTable& outputs, std::size_t most) {
  OutputSearch search(operation, outputs);
  std::vector<WeightedOutput> best;
  while (best.size() < most) {
    std::optional<WeightedOutput> output = search.next();
    if (!output) break;
    checked_weight(output->weight);
    constexpr std::size_t kBytesForLabel = sizeof(std::string);  // once it is a name
    operation.hold(sizeof(WeightedOutput) + kBytesForLabel * output->labels.size());
    best.push_back(*std::move(output));
  }
  return best;
}

}  // namespace nerode::detail
