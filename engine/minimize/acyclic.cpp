// An acyclic DFA needs no rounds of refinement (Revuz 1992). One pass from the far end gives each state a
// hash of its whole language, from its label and its targets' hashes. Grouping and one comparison do the
// rest.
//
// These hashes have 64 bits. Two that collide would make those of their predecessors collide too, and along
// a path of millions of states 32 bits would run into a cycle.
#include "kernels/grouping.hpp"
#include "minimize/row_sums.hpp"
#include "minimize/sweeps.hpp"

namespace nerode::detail {
namespace {

// Every edge other than a loop leads to a later layer.
struct Layers {
  Buffer<std::uint32_t> order;   // the states, layer by layer
  Buffer<std::uint32_t> starts;  // into the order, with its length last
};

// A quick test that may miss a cycle. It walks from a few states, always to the least target, with Brent's
// test. Most cyclic tables are found out in a few steps.
template <class Rows>
bool finds_cycle(const TransitionTable& table, Rows rows) {
  constexpr std::size_t kWalks = 8;
  constexpr std::size_t kLeastSteps = 16;
  constexpr std::size_t kStatesForEachStep = 256;  // so that all walks together cost far less than one pass
  for (std::size_t walk = 0; walk < std::min<std::size_t>(kWalks, table.states); ++walk) {
    auto state = static_cast<std::uint32_t>(table.states * walk / kWalks);
    std::uint32_t landmark = state;
    for (std::size_t step = 1; state != kNone && step < table.states / kStatesForEachStep + kLeastSteps;
         ++step) {
      std::uint32_t least = kNone;
      bool loops = false;
      rows.for_entries(state, [&](ColumnId, std::uint32_t target) {
        loops |= target == state;
        if (target != state) least = std::min(least, target);
      });
      if (least == landmark || (loops && table.label(state) != 0)) return true;
      state = least;
      if (std::has_single_bit(step)) landmark = state;
    }
  }
  return false;
}

// Sorts the states into layers by Kahn's algorithm: a state joins the layer after that of its last
// predecessor. Returns nothing if there is a cycle other than a loop.
template <class Rows>
std::optional<Layers> layers_by_predecessors(Operation& operation, const TransitionTable& table, Rows rows) {
  // A state's count of predecessors has 32 bits. If it wrapped, the state would be placed too early, and
  // twice.
  if (table.entries() > kNone) return std::nullopt;
  auto waiting = Buffer<std::uint32_t>::zeros(operation, table.states);
  const Chunks chunks = operation.split(table.states, table.row_weight());
  operation.for_chunks(chunks, [&, is_alone = chunks.count() == 1](Chunk chunk) {
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      rows.for_edges(state, [&](ColumnId, std::uint32_t target) {
        if (target == state) return;
        if (is_alone) {  // atomic additions would be a third of a small job
          ++waiting[target];
        } else {
          kernels::add_relaxed(waiting[target], 1);
        }
      });
    }
  });
  if (waiting[0] != 0) return std::nullopt;

  Layers layers{Buffer<std::uint32_t>(operation, table.states), Buffer<std::uint32_t>(operation)};
  layers.order[0] = 0;
  layers.starts.push_back(0);
  std::uint32_t placed = 1;
  for (std::uint32_t begin = 0, end = 1; begin < end; begin = std::exchange(end, placed)) {
    operation.for_chunks(operation.split(end - begin, 2 * table.row_weight()), [&](Chunk chunk) {
      constexpr std::size_t kPlacedAtOnce = 256;  // for one atomic addition
      std::array<std::uint32_t, kPlacedAtOnce> ready;
      std::uint32_t count = 0;
      const auto flush = [&] {
        std::copy_n(ready.begin(), count, layers.order.data() + kernels::add_relaxed(placed, count));
        count = 0;
      };
      for (std::size_t at = begin + chunk.begin; at < begin + chunk.end; ++at) {
        prefetch_ahead(rows, layers.order.data(), at, end);
        const std::uint32_t state = layers.order[at];
        rows.for_edges(state, [&](ColumnId, std::uint32_t target) {
          constexpr std::uint32_t kMinusOne = ~0U;
          const bool was_last = target != state && kernels::add_relaxed(waiting[target], kMinusOne) == 1;
          if (was_last) ready[count++] = target;
          if (count == ready.size()) flush();
        });
      }
      flush();
    });
    layers.starts.push_back(end);
  }
  return placed == table.states ? std::optional(std::move(layers)) : std::nullopt;
}

template <class Rows>
class LanguageHashes {
 public:
  LanguageHashes(Operation& operation, const TransitionTable& table)
      : operation_(operation),
        table_(table),
        rows_(table),
        factors_(column_factors<std::uint64_t>(operation, table)),
        counter_(std::size_t{table.states} + 1) {}

  // Hashes all states. Returns false if the table has a cycle other than the loops of dead states.
  bool find() {
    const Chunks chunks = operation_.split(table_.states, table_.row_weight());
    kernels::ByChunk<std::uint32_t> nearest(chunks.count());
    const bool goes_forward = kernels::all_chunks(
        operation_, chunks, [&](Chunk chunk) { return only_goes_forward(chunk, nearest[chunk.index]); });
    const std::optional<Layers> layers =
        goes_forward ? std::nullopt : layers_by_predecessors(operation_, table_, rows_);
    if (!goes_forward && !layers) return false;
    hashes_ = Buffer<std::uint64_t>::zeros(operation_, std::size_t{table_.states} + 1);
    if (layers) {
      hash_by_layers(*layers);
    } else {
      hash_backwards(chunks, kernels::span_of(nearest));
    }
    operation_.count_work(table_.entries());
    return !has_live_loop_;
  }

  Partition proposal() && {
    const std::uint64_t mask = operation_.hash_mask();
    if (mask != ~std::uint64_t{0})
      std::ranges::for_each(hashes_, [mask](std::uint64_t& hash) { hash &= mask; });
    Partition partition{
        .blocks = Buffer<std::uint32_t>(operation_, hashes_.size()), .bound = hashes_.size(), .led = true};
    kernels::group_equal(operation_, hashes_, counter_.estimate(), partition.blocks);
    hashes_.release();
    return partition;
  }

 private:
  // Whether no move of these states leads to an earlier state. Also finds their least target.
  bool only_goes_forward(Chunk chunk, std::uint32_t& nearest) const {
    // The rows of a range of states lie end to end.
    const auto last = rows_.row(chunk.end - 1);
    std::uint32_t least = kNone;
    for (const auto* entry = rows_.row(chunk.begin).data(); entry != last.data() + last.size(); ++entry)
      least = std::min(least, target_of(*entry));
    nearest = least;
    if (least >= chunk.end) return true;
    bool forward = least >= chunk.begin;
    for (std::size_t state = chunk.begin; state < chunk.end && forward; ++state)
      rows_.for_entries(state, [&](ColumnId, std::uint32_t target) { forward &= target >= state; });
    return forward;
  }

  std::uint64_t hash_of(std::size_t state, std::uint64_t sum) const {
    return kernels::mix(sum + table_.label(state) * kernels::kGoldenRatio);
  }

  // Hashes a state whose targets have their hashes. A loop reads the state's own hash while that is still 0,
  // which is right only for a dead state.
  void hash_state(std::size_t state) {
    std::uint64_t sum = 0;
    bool loops = false;
    rows_.for_entries(state, [&](ColumnId column, std::uint32_t target) {
      sum += hashes_[target + 1] * factors_[column];
      loops |= target == state;
    });
    hashes_[state + 1] = hash_of(state, sum);
    if (loops && hashes_[state + 1] != 0) has_live_loop_ = true;
  }

  void hash_chunk(Chunk chunk, bool leads_into_itself) {
    if (Rows::kDense || leads_into_itself) {
      for (std::size_t state = chunk.end; state-- > chunk.begin;) hash_state(state);
    } else {
      for_compressed_sums(operation_, table_, chunk, factors_.data(), hashes_.data(),
                          [this, out = hashes_.data() + 1](std::size_t state, std::uint64_t sum) {
                            out[state] = hash_of(state, sum);
                          });
    }
    counter_.add({&hashes_[chunk.begin + 1], chunk.end - chunk.begin});
  }

  // Neighbouring chunks are hashed together if all their targets lie beyond them, as in a level of a trie.
  void hash_backwards(Chunks chunks, std::span<const std::uint32_t> nearest) {
    for (std::size_t end = chunks.count(), begin = 0; end > 0 && !has_live_loop_; end = begin) {
      const std::size_t finished = chunks[end - 1].end;
      for (begin = end - 1; begin > 0 && nearest[begin - 1] >= finished;) --begin;
      operation_.reached(table_.states - finished);
      operation_.for_tasks(end - begin, [&](std::size_t task) {
        hash_chunk(chunks[begin + task], nearest[begin + task] < finished);
      });
    }
  }

  void hash_by_layers(const Layers& layers) {
    for (std::size_t layer = layers.starts.size() - 1; layer-- > 0 && !has_live_loop_;) {
      const std::span states(layers.order.data() + layers.starts[layer],
                             layers.starts[layer + 1] - layers.starts[layer]);
      operation_.reached(table_.states - layers.starts[layer]);
      operation_.for_chunks(operation_.split(states.size(), table_.lookup_weight()), [&](Chunk chunk) {
        for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
          prefetch_ahead(rows_, states.data(), at, chunk.end);
          hash_state(states[at]);
        }
      });
    }
    operation_.for_chunks(operation_.split(hashes_.size()), [&](Chunk chunk) {
      counter_.add({&hashes_[chunk.begin], chunk.end - chunk.begin});
    });
  }

  Operation& operation_;
  const TransitionTable& table_;
  Rows rows_;
  Buffer<std::uint64_t> factors_;
  Buffer<std::uint64_t> hashes_;  // by node
  kernels::DistinctCounter counter_;
  std::atomic<bool> has_live_loop_ = false;
};

}  // namespace

std::optional<Partition> acyclic_classes(Operation& operation, const TransitionTable& table) {
  return with_rows(table, [&](auto rows) -> std::optional<Partition> {
    if (finds_cycle(table, rows)) return std::nullopt;
    LanguageHashes<decltype(rows)> hashes(operation, table);
    if (!hashes.find()) return std::nullopt;
    return confirm(operation, table, std::move(hashes).proposal(), patience_for(operation, table));
  });
}

}  // namespace nerode::detail
