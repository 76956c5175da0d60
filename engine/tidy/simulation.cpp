#include "tidy/simulation.hpp"

#include <numeric>

#include "automata/transforms.hpp"
#include "kernels/interner.hpp"
#include "kernels/vector_ops.hpp"
#include "runtime/text.hpp"
#include "tidy/samples.hpp"

namespace nerode::detail {
namespace {

// Returns the states with targets before their sources, as far as cycles allow. In this order, most rows are
// final by the time that they are used.
Buffer<std::uint32_t> targets_first(Operation& operation, const TransitionTable& table) {
  const Buffer<std::uint32_t> component = components(operation, table);
  Buffer<std::uint32_t> order(operation, table.states);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::uint32_t state) { return std::pair(component[state], ~state); });
  return order;
}

}  // namespace

Simulation::Simulation(Operation& operation, const TransitionTable& table,
                       std::span<const std::uint32_t> bases)
    : operation_(operation), table_(table), first_words_(operation) {
  const std::array one_group{0U, table.states};
  if (bases.empty()) bases = one_group;
  assert(table.layout == Layout::compressed && bases.front() == 0 && bases.back() == table.states);
  for (std::size_t group = 0; group + 1 < bases.size(); ++group) {
    const std::uint32_t size = bases[group + 1] - bases[group];
    std::fill_n(first_words_.extend(size), size, bases[group] / 64);
    width_ = std::max(width_, Bitset::words_for(bases[group] % 64 + size));
  }
  operation.require(8.0 * static_cast<double>(width_) * table.states,
                    "simulation, with a bit for each pair of " + counted(table.states, "state") + ",");
  words_ = Buffer<std::uint64_t>(operation, width_ * table.states);
  const kernels::Buckets<Ends> moves = moves_by_column();
  sources_ = sources_by_target(moves);
  order_ = targets_first(operation, table);
  progress_ = Buffer<std::uint32_t>::zeros(operation, split_rows(table.states).count());
  has_shrunk_ = Bitset::where(operation, table.states, 1, [](std::size_t) { return true; });
  start_with_samples(bases);
  start_with_columns_and_tags(moves);
  sizes_ = Buffer<std::uint32_t>(operation, table.states);
  operation.for_chunks(split_rows(table.states), [&](Chunk chunk) {
    for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
      sizes_[state] = 0;
      for (const std::uint64_t word : std::span(row(state), width_))
        sizes_[state] += word == 0 ? 0 : std::popcount(word);
    }
  });
}

// Returns the ends of the moves on each column, in order of their sources. The last column stands for ε.
kernels::Buckets<Simulation::Ends> Simulation::moves_by_column() const {
  const auto list_moves = [&](Chunk chunk, auto emit) {
    for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
      for (const auto [column, target] : CompressedRows(table_).row(state))
        emit(std::min<std::uint32_t>(column, table_.columns), Ends{state, target});
    }
  };
  return kernels::sort_by_key<Ends>(operation_, operation_.split_coarsely(table_.states, table_.row_weight()),
                                    table_.columns + std::size_t{1}, list_moves);
}

// Returns the edges into each state, sorted. The counting sort is stable, which spares the comparisons that
// reversed() would make. Those would more than double the time for a small NFA with many columns.
kernels::Buckets<Edge> Simulation::sources_by_target(const kernels::Buckets<Ends>& moves) const {
  const std::size_t columns = moves.offsets.size() - 1;
  const auto list_moves = [&](Chunk chunk, auto emit) {
    for (auto column = static_cast<std::uint32_t>(chunk.begin); column < chunk.end; ++column) {
      for (const auto [source, target] : moves[column]) emit(target, Edge{ColumnId{column}, source});
    }
  };
  return kernels::sort_by_key<Edge>(operation_,
                                    operation_.split_coarsely(columns, moves.items.size() / columns),
                                    table_.states, list_moves);
}

// Starts each row with the states of its group that reject none of the sampled words that its state accepts.
// Since the empty word is sampled, only accepting states are left in the row of an accepting one.
void Simulation::start_with_samples(std::span<const std::uint32_t> bases) {
  constexpr std::size_t kSampleWords = sizeof(Sample) / sizeof(std::uint32_t);
  const Buffer<Sample> samples = sample_languages(operation_, table_);
  // For each sampled word, a bitset of the states that reject it, in the 32-bit words of unite_rows().
  const std::size_t stride = 2 * (Bitset::words_for(table_.states) + width_);
  auto rejecting =
      Buffer<std::uint32_t>::zeros(operation_, 32 * kSampleWords * stride + kernels::kVectorSlack);
  for (std::uint32_t state = 0; state < table_.states; ++state) {
    for (std::size_t part = 0; part < samples[state].size(); ++part) {
      kernels::for_each_bit(~samples[state][part], 64 * part, [&](std::uint32_t word) {
        rejecting[word * stride + state / 32] |= 1U << state % 32;
      });
    }
  }
  // Words that the same states reject rule out the same pairs, so only the first of them is used. In a
  // transition system, most of the sample is such repeats.
  kernels::Interner distinct(operation_, stride);
  Sample telling{};
  for (std::size_t word = 0; word < 32 * kSampleWords; ++word) {
    const std::size_t known = distinct.size();
    if (distinct.intern({&rejecting[word * stride], stride}) == known)
      telling[word / 64] |= std::uint64_t{1} << word % 64;
  }
  operation_.for_chunks(operation_.split(table_.states, width_), [&](Chunk chunk) {
    Buffer<std::uint32_t> ruled_out(operation_, 2 * width_ + kernels::kVectorSlack);
    for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
      Sample own = samples[state];
      for (std::size_t part = 0; part < own.size(); ++part) own[part] &= telling[part];
      const auto accepted = std::bit_cast<std::array<std::uint32_t, kSampleWords>>(own);
      const std::uint32_t first_row = 0;
      kernels::unite_rows({&rejecting[2 * first_words_[state]], 2 * width_, stride, 1},
                          {accepted.data(), &first_row, kSampleWords, 1}, ruled_out.data());
      const auto next_base = std::ranges::upper_bound(bases, state);
      const std::size_t end = *next_base - 64 * first_words_[state];
      std::uint64_t* const words = row(state);
      std::fill(words + Bitset::words_for(end), words + width_, 0);
      for (std::size_t word = 0; 64 * word < end; ++word)
        words[word] = ~(ruled_out[2 * word] | std::uint64_t{ruled_out[2 * word + 1]} << 32);
      words[0] &= ~std::uint64_t{0} << next_base[-1] % 64;
      if (end % 64 != 0) words[end / 64] &= (std::uint64_t{1} << end % 64) - 1;
    }
  });
}

// To simulate a state, another needs its tag and a move on each of its columns. So each tag and each column
// restricts the rows of the states that have it to those same states. Refining would find out about the
// columns too, but from rows with far more members.
void Simulation::start_with_columns_and_tags(const kernels::Buckets<Ends>& moves) {
  Buffer<std::uint64_t> allowed(operation_, Bitset::words_for(table_.states) + width_);
  const auto keep_together = [&](std::span<const std::uint32_t> states) {
    if (states.empty() || states.size() == table_.states) return;
    std::ranges::fill(allowed, 0);
    for (const std::uint32_t state : states) allowed[state / 64] |= std::uint64_t{1} << state % 64;
    operation_.for_chunks(split_rows(states.size()), [&](Chunk chunk) {
      for (const std::uint32_t state : states.subspan(chunk.begin, chunk.end - chunk.begin))
        std::transform(row(state), row(state) + width_, &allowed[first_words_[state]], row(state),
                       std::bit_and<>());
    });
  };
  std::vector<std::uint32_t> having;
  for (std::size_t column = 0; column <= table_.columns; ++column) {
    having.clear();
    for (const Ends move : moves[column]) {
      if (having.empty() || having.back() != move.source) having.push_back(move.source);
    }
    keep_together(having);
  }

  if (!table_.acceptance.tagged()) return;
  Buffer<std::uint32_t> accepting = table_.acceptance.accepting.members(operation_);
  const auto tag_of = [&](std::uint32_t state) { return table_.tag(state); };
  std::ranges::sort(accepting, {}, tag_of);
  for (std::uint32_t *begin = accepting.begin(), *end = begin; begin != accepting.end(); begin = end) {
    end = std::ranges::upper_bound(accepting, tag_of(*begin), {}, tag_of);
    keep_together({begin, end});
  }
}

// A row with few members is quick to use and rules out the most. So larger rows wait, and the limit on the
// members rises only after a sweep that has found no row to use.
bool Simulation::refine() {
  constexpr std::uint64_t kGrainsForEachBatch = 64;
  constexpr std::uint64_t kGrowth = 4;
  const Chunks chunks = split_rows(table_.states);
  const std::uint64_t most_work = kGrainsForEachBatch * operation_.grain() *
                                  (chunks.count() > 1 ? kernels::batches_per_round(operation_) : 1);
  const auto make_scratch = [&] {
    return Scratch{Buffer<std::span<const Edge>>(operation_, 64 * width_),
                   Buffer<std::uint64_t>(operation_, Bitset::words_for(table_.states) + width_)};
  };
  for (std::uint64_t work = 0; !is_finished_; work += table_.states) {
    operation_.for_chunks(chunks, [&](Chunk chunk) {
      if (progress_[chunk.index] == chunk.end - chunk.begin || kernels::load_relaxed(work) >= most_work)
        return;
      pool_.borrow(make_scratch, [&](Scratch& scratch) {
        kernels::add_relaxed(rows_used_, use_rows(chunk, most_work, work, scratch));
      });
    });
    if (work >= most_work) return false;
    std::ranges::fill(progress_, 0);
    if (std::exchange(rows_used_before_sweep_, rows_used_) == rows_used_) most_members_ *= kGrowth;
    is_finished_ = has_shrunk_.count() == 0;
  }
  return true;
}

// Takes the sweep through a chunk of order_, until the `work` of all tasks together reaches `most_work`.
// Returns how many rows it has used.
std::uint64_t Simulation::use_rows(Chunk chunk, std::uint64_t most_work, std::uint64_t& work,
                                   Scratch& scratch) {
  std::uint64_t used = 0;
  std::size_t at = chunk.begin + progress_[chunk.index];
  while (at < chunk.end) {
    const std::uint32_t state = order_[at++];
    if (kernels::load_relaxed(sizes_[state]) > most_members_ || !has_shrunk_.take_shared(state)) continue;
    ++used;
    const std::uint64_t own = restrict_sources(state, scratch);
    operation_.spend(own);
    if (kernels::add_relaxed(work, own) >= most_work) break;
  }
  progress_[chunk.index] = static_cast<std::uint32_t>(at - chunk.begin);
  return used;
}

// Uses the row of `target`: on each column, its predecessors can be simulated only by predecessors of the
// row's members. Returns the work that this took.
std::uint64_t Simulation::restrict_sources(std::uint32_t target, Scratch& scratch) {
  std::span<const Edge>* end = scratch.incoming.data();
  for_simulators(target, [&](std::uint32_t member) { *end++ = sources_[member]; });
  const std::span incoming(scratch.incoming.data(), end);
  std::uint64_t* const allowed = scratch.allowed.data();
  std::uint64_t work = width_ + incoming.size();
  for (std::span<const Edge> rest = sources_[target]; !rest.empty();) {
    const ColumnId column = rest[0].column;
    const std::span own(rest.begin(), std::ranges::upper_bound(rest, column, {}, &Edge::column));
    rest = rest.subspan(own.size());
    // Every state simulates itself, so a row of one member cannot shrink.
    const auto is_final = [&](Edge edge) { return kernels::load_relaxed(sizes_[edge.target]) == 1; };
    if (std::ranges::all_of(own, is_final)) continue;
    // Only the words that lie in the predecessors' rows will be read.
    std::fill(allowed + first_words_[own.front().target], allowed + first_words_[own.back().target] + width_,
              0);
    for (std::span<const Edge>& edges : incoming) {
      auto edge = edges.begin();
      if (edge != edges.end() && edge->column < column)
        edge = std::ranges::lower_bound(edges, column, {}, &Edge::column);
      for (; edge != edges.end() && edge->column == column; ++edge, ++work)
        allowed[edge->target / 64] |= std::uint64_t{1} << edge->target % 64;
      edges = {edge, edges.end()};
    }
    for (const Edge edge : own) {
      if (!is_final(edge)) restrict_row(edge.target, allowed + first_words_[edge.target]);
    }
    work += incoming.size() + own.size() * width_;
  }
  return work;
}

// Intersects a state's row with `allowed`, while other tasks may do the same.
void Simulation::restrict_row(std::uint32_t state, const std::uint64_t* allowed) {
  assert((allowed[state / 64 - first_words_[state]] >> state % 64 & 1) != 0 && "a state simulates itself");
  std::uint64_t* const words = row(state);
  std::uint32_t lost = 0;
  for (std::size_t word = 0, width = width_; word < width; ++word) {
    if ((kernels::load_relaxed(words[word]) & ~allowed[word]) == 0) continue;
    lost += std::popcount(std::atomic_ref(words[word]).fetch_and(allowed[word], std::memory_order_relaxed) &
                          ~allowed[word]);
  }
  if (lost == 0) return;
  kernels::add_relaxed(sizes_[state], -lost);
  has_shrunk_.give_shared(state);
}

// Simulation is transitive, so the row of a member of a row lies within that row. The two states thus
// simulate each other just if their rows are equally large.
Buffer<std::uint32_t> Simulation::delegates() const {
  assert(is_finished_);
  Buffer<std::uint32_t> least(operation_, table_.states);
  operation_.for_chunks(split_rows(table_.states), [&](Chunk chunk) {
    for (auto state = static_cast<std::uint32_t>(chunk.begin); state < chunk.end; ++state) {
      least[state] = state;
      if (sizes_[state] == 1) continue;
      for_simulators(state, [&](std::uint32_t other) {
        if (sizes_[other] == sizes_[state]) least[state] = std::min(least[state], other);
      });
    }
  });
  return least;
}

TransitionTable Simulation::pruned(std::span<const std::uint32_t> delegates) const {
  // Adds the state's delegate to some states of which none simulates another, and keeps them so.
  const auto add_maximal = [&](std::vector<std::uint32_t>& maxima, std::uint32_t state) {
    if (std::ranges::any_of(maxima, [&](std::uint32_t other) { return simulates(other, state); })) return;
    std::erase_if(maxima, [&](std::uint32_t other) { return simulates(state, other); });
    maxima.push_back(delegates[state]);
  };
  TransitionTable result = blank_like(operation_, table_, table_.columns, Layout::compressed);
  result.edges = Buffer<Edge>(operation_);
  result.offsets = Buffer<std::uint64_t>::zeros(operation_, 1);
  std::vector<std::uint32_t> maxima;
  for (std::uint32_t state = 0; state < table_.states; ++state, operation_.poll()) {
    const std::span<const Edge> edges = CompressedRows(table_).row(state);
    operation_.spend(edges.size());
    for (std::size_t at = 0; at < edges.size() && delegates[state] == state; ++at) {
      add_maximal(maxima, edges[at].target);
      if (at + 1 < edges.size() && edges[at + 1].column == edges[at].column) continue;
      for (const std::uint32_t target : maxima) result.edges.push_back({edges[at].column, target});
      maxima.clear();
    }
    result.offsets.push_back(result.edges.size());
  }
  for (const std::uint32_t state : table_.initial) add_maximal(maxima, state);
  result.initial = Buffer<std::uint32_t>::copy_of(operation_, maxima);
  return result;
}

}  // namespace nerode::detail
