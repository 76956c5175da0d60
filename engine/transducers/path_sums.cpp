#include "transducers/path_sums.hpp"

#include "kernels/set_builder.hpp"
#include "transducers/weights.hpp"

namespace nerode::detail {

std::string_view endless_cycle_text(Semiring semiring) {
  return semiring == Semiring::tropical
             ? "a negative cycle"
             : "a negative cycle, or cycles whose probabilities add up to 1 or more";
}

PathSums::PathSums(Operation& operation, const ArcTable& graph)
    : graph_(graph),
      component_of_(components(operation, graph)),
      members_(states_by_value(operation, component_of_, graph.states())) {
  if (graph.semiring == Semiring::tropical) {
    check_negative_cycles(operation);
    return;
  }
  closures_.offsets = kernels::offsets_of(operation, graph.states(), 2, [&](std::size_t component) {
    const std::size_t size = members_[component].size();
    return is_cyclic(static_cast<std::uint32_t>(component)) ? size * size : 0;
  });
  closures_.items = Buffer<double>(operation, closures_.offsets.back());
  for (std::uint32_t component = 0; component < graph.states(); ++component) {
    if (!closures_[component].empty()) close_component(operation, component);
  }
}

bool PathSums::is_cyclic(std::uint32_t component) const {
  const std::span<const std::uint32_t> members = members_[component];
  if (members.size() != 1) return !members.empty();
  return std::ranges::count(graph_.row(members[0]), members[0], &TransducerArc::target) != 0;
}

// Each component is checked from the weight 0. A walk might come to a negative cycle with so large a weight
// that going round it makes no difference.
void PathSums::check_negative_cycles(Operation& operation) const {
  if (!any_arc(operation, graph_, [](const TransducerArc& arc) { return arc.weight < 0; })) return;
  Walker walker(operation, *this);
  for (std::uint32_t component = 0; component < graph_.states(); ++component) {
    if (is_cyclic(component)) walker.check_cycles(component);
  }
}

// Probabilities that may add up to 1 but for their last bits are tried with the lightest that they can be.
void PathSums::close_component(Operation& operation, std::uint32_t component) {
  double slack = 0;
  for (const std::uint32_t state : members_[component]) {
    for (const TransducerArc& arc : graph_.row(state)) slack += slack_of(arc.weight);
  }
  if (fill_closure(operation, component, 0) > slack) return;
  fill_closure(operation, component, -1);
  fill_closure(operation, component, 0);
}

double PathSums::fill_closure(Operation& operation, std::uint32_t component, double slack_factor) {
  const std::span<const std::uint32_t> members = members_[component];
  std::ranges::fill(closures_[component], kNoPath);
  const std::size_t size = members.size();
  const auto row_of = [&](std::size_t from) { return closures_[component].subspan(from * size, size); };
  for (std::size_t from = 0; from < size; ++from) {
    for (const TransducerArc& arc : graph_.row(members[from])) {
      if (component_of_[arc.target] != component) continue;
      double& cell = row_of(from)[std::ranges::lower_bound(members, arc.target) - members.begin()];
      cell = either<double>(Semiring::log, cell, arc.weight + slack_factor * slack_of(arc.weight));
    }
  }
  double lightest = kNoPath;
  // After each turn, the matrix has the non-empty paths that pass only through the members so far.
  for (std::size_t via = 0; via < size; ++via) {
    const std::span<double> onwards = row_of(via);
    if (onwards[via] <= 0) throw EndlessSum{members[via]};
    lightest = std::min(lightest, onwards[via]);
    const double any_loops = std::log(-std::expm1(-onwards[via]));
    for (double& cell : onwards) cell += any_loops;
    operation.for_chunks(operation.split(size, size), [&](Chunk chunk) {
      for (std::size_t from = chunk.begin; from < chunk.end; ++from) {
        const std::span<double> row = row_of(from);
        const double arriving = from == via ? kNoPath : row[via];
        for (std::size_t to = 0; arriving != kNoPath && to < size; ++to)
          row[to] = either(Semiring::log, row[to], arriving + onwards[to]);
      }
    });
  }
  for (std::size_t at = 0; at < size; ++at) row_of(at)[at] = either(Semiring::log, row_of(at)[at], 0.0);
  return lightest;
}

PathSums::Walker::Walker(Operation& operation, const PathSums& sums)
    : sums_(sums),
      pacer_(operation),
      weights_(operation, sums.graph_.states()),
      slacks_(operation, sums.graph_.states()),
      pending_(kernels::local_zeros<std::uint64_t>(operation, Bitset::words_for(weights_.size())),
               weights_.size()),
      heap_(operation),
      reached_(operation),
      entering_(operation),
      queue_(operation),
      next_queue_(operation) {
  // A Walker is made within a task, and so must start no parallel loop.
  std::ranges::fill(weights_, kNoPath);
}

void PathSums::Walker::check_cycles(std::uint32_t component) {
  for (const std::uint32_t state : sums_.members_[component]) weights_[state] = 0;
  relax_within(component);
  for (const std::uint32_t state : sums_.members_[component]) weights_[state] = kNoPath;
}

void PathSums::Walker::add(std::uint32_t state, double weight) {
  weights_[state] = either(sums_.graph_.semiring, weights_[state], weight);
  if (!pending_.insert(sums_.component_of_[state])) return;
  heap_.push_back(sums_.component_of_[state]);
  std::push_heap(heap_.begin(), heap_.end());
}

// By Bellman and Ford, on the weights with their slack. Unless a cycle is negative, there are fewer rounds
// than members.
void PathSums::Walker::relax_within(std::uint32_t component) {
  const std::span<const std::uint32_t> members = sums_.members_[component];
  queue_.clear();
  for (const std::uint32_t state : members) {
    slacks_[state] = 0;
    if (weights_[state] != kNoPath) queue_.push_back(state);
  }
  for (std::size_t round = 0; !queue_.empty(); ++round) {
    if (round == members.size()) throw EndlessSum{queue_[0]};
    next_queue_.clear();
    for (const std::uint32_t state : queue_) {
      pacer_.advance();
      for (const TransducerArc& arc : sums_.graph_.row(state)) {
        if (sums_.component_of_[arc.target] != component) continue;
        const double weight = weights_[state] + arc.weight;
        const double slack = slacks_[state] + slack_of(arc.weight);
        if (!is_lighter(weight + slack, weights_[arc.target] + slacks_[arc.target])) continue;
        weights_[arc.target] = weight;
        slacks_[arc.target] = slack;
        next_queue_.push_back(arc.target);
      }
    }
    std::ranges::sort(next_queue_);
    next_queue_.resize(std::unique(next_queue_.begin(), next_queue_.end()) - next_queue_.begin());
    std::swap(queue_, next_queue_);
  }
}

void PathSums::Walker::sum_within(std::uint32_t component) {
  const std::span<const std::uint32_t> members = sums_.members_[component];
  const std::span<const double> closure = sums_.closures_[component];
  entering_.clear();
  for (const std::uint32_t state : members) entering_.push_back(std::exchange(weights_[state], kNoPath));
  for (std::size_t from = 0; from < members.size(); ++from) {
    for (std::size_t to = 0; entering_[from] != kNoPath && to < members.size(); ++to, pacer_.advance()) {
      double& sum = weights_[members[to]];
      sum = either(Semiring::log, sum, entering_[from] + closure[from * members.size() + to]);
    }
  }
}

std::span<const WeightedState> PathSums::Walker::from(std::span<const WeightedState> sources) {
  reached_.clear();
  for (const auto [state, weight] : sources) add(state, weight);
  while (!heap_.empty()) {
    std::pop_heap(heap_.begin(), heap_.end());
    const std::uint32_t component = heap_.pop_back();
    pending_.reset(component);
    if (sums_.is_cyclic(component)) {
      if (sums_.graph_.semiring == Semiring::tropical) {
        relax_within(component);
      } else {
        sum_within(component);
      }
    }
    for (const std::uint32_t state : sums_.members_[component]) {
      pacer_.advance();
      const double weight = std::exchange(weights_[state], kNoPath);
      reached_.push_back({state, weight});
      for (const TransducerArc& arc : sums_.graph_.row(state)) {
        if (sums_.component_of_[arc.target] != component) add(arc.target, weight + arc.weight);
      }
    }
  }
  return reached_;
}

}  // namespace nerode::detail
