#include "transducers/push_weights.hpp"

#include "transducers/path_sums.hpp"
#include "transducers/weights.hpp"

namespace nerode::detail {
namespace {

class Potentials {
 public:
  Potentials(Operation& operation, const ArcTable& table)
      : operation_(operation),
        table_(table),
        incoming_(incoming_arcs(operation, table,
                                [](std::uint32_t source, const TransducerArc& arc) {
                                  return Incoming{source, arc.weight};
                                })),
        distances_(operation, table.states()),
        open_arcs_(operation),
        settled_(operation),
        heap_(operation) {}

  // Throws EndlessSum if a cycle is negative.
  Buffer<double> of_lightest_paths() && {
    settle_in_order();
    if (!any_arc(operation_, table_, [](const TransducerArc& arc) { return arc.weight < 0; }))
      return std::move(distances_);
    try {
      correct(0);
    } catch (const EndlessSum&) {
      settle_in_order();
      correct(1);
    }
    return std::move(distances_);
  }

  // Breadth-first from the final states. Of the arcs that lead one step nearer, each state takes its first.
  Buffer<double> of_shortest_paths() && {
    auto lengths = Buffer<std::uint32_t>::filled(operation_, table_.states(), kNone);
    Buffer<std::uint32_t> order = final_states(operation_, table_).members(operation_);
    for (const std::uint32_t state : order) lengths[state] = 0;
    flood(operation_, ListRows(incoming_), order, [&](std::uint32_t state, Incoming arc) {
      if (lengths[arc.source] != kNone) return;
      lengths[arc.source] = lengths[state] + 1;
      order.push_back(arc.source);
    });
    for (const std::uint32_t state : order) {
      const std::span<const TransducerArc> row = table_.row(state);
      const auto first = std::ranges::find(row, lengths[state] - 1,
                                           [&](const TransducerArc& arc) { return lengths[arc.target]; });
      distances_[state] =
          table_.is_final(state) ? table_.finals[state] : distances_[first->target] + first->weight;
    }
    return std::move(distances_);
  }

 private:
  struct Incoming {
    std::uint32_t source;
    float weight;
  };
  struct Waiting {
    double distance;
    std::uint32_t state;

    bool operator<(const Waiting& other) const { return distance > other.distance; }  // the nearest on top
  };

  // Dijkstra's algorithm, backwards. A state whose targets are all settled needs no turn in the heap, which
  // spares it the chains and the acyclic parts. It is exact unless some arc is negative.
  void settle_in_order() {
    open_arcs_.resize(table_.states());
    for (std::uint32_t state = 0; state < table_.states(); ++state) {
      distances_[state] = table_.finals[state];
      open_arcs_[state] = table_.row(state).size();
      if (open_arcs_[state] == 0) {
        settled_.push_back(state);
      } else if (table_.is_final(state)) {
        wait(state);
      }
    }
    Buffer<std::uint32_t> wave(operation_);
    kernels::Pacer pacer(operation_);
    while (!settled_.empty() || !heap_.empty()) {
      settle_nearest();
      std::swap(wave, settled_);
      settled_.clear();
      for (std::size_t at = 0; at < wave.size(); ++at, pacer.advance()) {
        fetch_ahead(wave, at);
        pass_on(wave[at]);
      }
    }
    open_arcs_.release();
  }

  void wait(std::uint32_t state) {
    heap_.push_back({distances_[state], state});
    std::push_heap(heap_.begin(), heap_.end());
  }

  // If no state waits to be passed on, settles the nearest in the heap, and all that are equally near.
  void settle_nearest() {
    if (!settled_.empty()) return;
    for (const double nearest = heap_[0].distance; !heap_.empty() && heap_[0].distance == nearest;) {
      std::pop_heap(heap_.begin(), heap_.end());
      const std::uint32_t state = heap_.pop_back().state;
      if (std::exchange(open_arcs_[state], 0) != 0) settled_.push_back(state);
    }
  }

  // Fetches, for states ever nearer: where their arcs lie, then the arcs, then the source of the first.
  void fetch_ahead(std::span<const std::uint32_t> wave, std::size_t at) const {
    constexpr std::size_t kStep = kernels::kLookAhead / 3;
    if (at + 3 * kStep >= wave.size()) return;
    kernels::prefetch(&incoming_.offsets[wave[at + 3 * kStep]]);
    kernels::prefetch(incoming_[wave[at + 2 * kStep]].data());
    if (const std::span<const Incoming> arcs = incoming_[wave[at + kStep]]; !arcs.empty()) {
      kernels::prefetch(&open_arcs_[arcs[0].source]);
      kernels::prefetch(&distances_[arcs[0].source]);
    }
  }

  void pass_on(std::uint32_t state) {
    for (const auto [source, weight] : incoming_[state]) {
      if (open_arcs_[source] == 0) continue;
      const bool is_nearer = distances_[state] + weight < distances_[source];
      if (is_nearer) distances_[source] = distances_[state] + weight;
      if (--open_arcs_[source] == 0) {
        settled_.push_back(source);
      } else if (is_nearer) {
        wait(source);
      }
    }
  }

  // Bellman and Ford's algorithm, from the distances so far, with `slack_factor` times its slack added to
  // each arc.
  void correct(double slack_factor) {
    auto onwards = Buffer<std::uint32_t>::filled(operation_, table_.states(), kNone);
    Bitset queued = Bitset::where(operation_, table_.states(), 1, [](std::size_t) { return true; });
    Buffer<std::uint32_t> queue = queued.members(operation_);
    Buffer<std::uint32_t> next_queue(operation_);
    kernels::Pacer pacer(operation_);
    for (std::uint64_t corrections = 0; !queue.empty(); std::swap(queue, next_queue)) {
      for (; !queue.empty(); pacer.advance()) {
        const std::uint32_t state = queue.pop_back();
        queued.reset(state);
        for (const auto [source, weight] : incoming_[state]) {
          const double distance = distances_[state] + weight + slack_factor * slack_of(weight);
          if (!is_lighter(distance, distances_[source])) continue;
          distances_[source] = distance;
          onwards[source] = state;
          if (queued.insert(source)) next_queue.push_back(source);
          if (++corrections % table_.states() == 0) refuse_cycle_in(onwards);
        }
      }
    }
  }

  // The corrections form a cycle only if that is negative, and then they soon do.
  void refuse_cycle_in(const Buffer<std::uint32_t>& onwards) const {
    auto visitor = Buffer<std::uint32_t>::filled(operation_, onwards.size(), kNone);
    for (std::uint32_t first = 0; first < onwards.size(); ++first) {
      std::uint32_t state = first;
      for (; state != kNone && visitor[state] == kNone; state = onwards[state]) visitor[state] = first;
      if (state != kNone && visitor[state] == first) throw EndlessSum{state};
    }
  }

  Operation& operation_;
  const ArcTable& table_;
  kernels::Buckets<Incoming> incoming_;
  Buffer<double> distances_;
  Buffer<std::uint64_t> open_arcs_;  // by state: to targets that are not settled; 0 once it is itself
  Buffer<std::uint32_t> settled_;    // and not yet passed on
  Buffer<Waiting> heap_;
};

Buffer<double> potentials_of(Operation& operation, const ArcTable& table) {
  try {
    return Potentials(operation, table).of_lightest_paths();
  } catch (const EndlessSum&) {
    if (table.semiring == Semiring::tropical) throw;
    return Potentials(operation, table).of_shortest_paths();
  }
}

// A state whose potential would drown one of its paths gives up only the least that a path's magnitudes add
// up to. Any potential leaves the weights of whole paths as they are.
void spare_small_paths(Operation& operation, const ArcTable& table, Buffer<double>& potentials) {
  if (std::ranges::none_of(potentials, [](double potential) { return would_drown(potential, 0); })) return;
  const ArcTable magnitudes =
      with_weights_changed(operation, table, [](float weight) { return std::abs(weight); });
  const Buffer<double> least = Potentials(operation, magnitudes).of_lightest_paths();
  operation.for_each(table.states(), [&](std::size_t state) {
    if (would_drown(potentials[state], least[state])) potentials[state] = least[state];
  });
}

}  // namespace

double push_weights(Operation& operation, ArcTable& table, float delta) {
  operation.begin_phase("push weights");
  Buffer<double> potentials = potentials_of(operation, table);
  spare_small_paths(operation, table, potentials);
  // A cycle that is negative only by its slack must come out as 0, since its new weights have less of that.
  const auto settled = [delta](float weight, double gain) {
    const double pushed = weight + gain;
    return pushed < 0 && pushed >= -2 * slack_of(weight) ? 0 : rounded(checked_weight(pushed), delta);
  };
  operation.for_chunks(operation.split(table.states(), table.row_weight()), [&](Chunk chunk) {
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      if (table.is_final(state)) table.finals[state] = settled(table.finals[state], -potentials[state]);
      for (std::uint64_t at = table.offsets[state]; at < table.offsets[state + 1]; ++at) {
        TransducerArc& arc = table.arcs[at];
        arc.weight = settled(arc.weight, potentials[arc.target] - potentials[state]);
      }
    }
  });
  return potentials[table.start];
}

void add_start_weight(Operation& operation, ArcTable& table, double weight) {
  if (weight == 0) return;
  const auto add_to_final = [&](std::size_t state) {
    if (table.is_final(state)) table.finals[state] = checked_weight(table.finals[state] + weight);
  };
  if (any_arc(operation, table, [&](const TransducerArc& arc) { return arc.target == table.start; }))
    return operation.for_each(table.states(), add_to_final);
  add_to_final(table.start);
  for (std::uint64_t at = table.offsets[table.start]; at < table.offsets[table.start + 1]; ++at)
    table.arcs[at].weight = checked_weight(table.arcs[at].weight + weight);
}

}  // namespace nerode::detail
