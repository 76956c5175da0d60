#include "tests/support/transducers.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <sstream>

namespace nerode::test {
namespace {

using LabelList = std::vector<std::uint32_t>;

LabelList longer(LabelList labels, std::uint32_t label) {
  if (label != 0) labels.push_back(label);
  return labels;
}

template <class Map>
void add_weight(Semiring semiring, Map& weights, const typename Map::key_type& key, double weight) {
  const auto [entry, is_new] = weights.emplace(key, weight);
  if (!is_new) entry->second = weight_of_either(semiring, entry->second, weight);
}

// By state and delayed output.
using Subset = std::map<std::pair<std::uint32_t, LabelList>, double>;

Subset normalized(Semiring semiring, const Subset& subset) {
  double total = kNoPath;
  std::set<std::uint32_t> firsts;
  for (const auto& [member, weight] : subset) {
    total = weight_of_either(semiring, total, weight);
    firsts.insert(member.second.empty() ? 0 : member.second[0]);
  }
  const bool gives_label = firsts.size() == 1 && *firsts.begin() != 0;
  Subset result;
  for (const auto& [member, weight] : subset) {
    const LabelList rest(member.second.begin() + (gives_label ? 1 : 0), member.second.end());
    result[{member.first, rest}] = std::floor((weight - total) * 1024 + 0.5) / 1024;
  }
  return result;
}

struct Draft {
  void add(std::uint32_t source, TransducerArc arc) {
    sources.push_back(source);
    arcs.push_back(arc);
  }
  Transducer build(Semiring semiring) const {
    return Transducer::from_arcs({finals, State{0}, sources, arcs, semiring});
  }

  std::vector<float> finals;
  std::vector<std::uint32_t> sources;
  std::vector<TransducerArc> arcs;
};

std::uint32_t below(std::mt19937& random, std::uint32_t bound) { return random() % bound; }
bool chance(std::mt19937& random, double share) { return below(random, 1000) < share * 1000; }
float random_weight(std::mt19937& random, const TransducerShape& shape) {
  return shape.weighted ? 2 + static_cast<float>(below(random, 6)) / 4 : 0;
}
std::uint32_t random_label(std::mt19937& random, const TransducerShape& shape) {
  return chance(random, shape.epsilons) ? 0 : 1 + below(random, shape.labels);
}
std::uint32_t random_target(std::mt19937& random, const TransducerShape& shape, std::uint32_t source) {
  return shape.acyclic ? source + 1 + below(random, shape.states - source - 1) : below(random, shape.states);
}

}  // namespace

double weight_of_either(Semiring semiring, double one, double other) {
  const double least = std::min(one, other);
  if (semiring == Semiring::tropical || least == kNoPath) return least;
  return least - std::log(std::exp(least - one) + std::exp(least - other));
}

Word names_of(const Transducer& transducer, Side side, const LabelList& labels) {
  Word word;
  for (const std::uint32_t label : labels) {
    const SymbolTable* table = transducer.symbols(side);
    if (label != 0) word.push_back(table != nullptr ? table->at(label) : std::to_string(label));
  }
  return word;
}

// Paths grow by an arc in each round, until none is left that would change a sum.
WeightedPairs pairs_of(const Transducer& transducer, std::size_t longest_input, std::size_t longest_output) {
  const Semiring semiring = transducer.semiring();
  using Ends = std::map<std::tuple<State, LabelList, LabelList>, double>;
  Ends all;
  Ends newest;
  if (transducer.initial_state()) newest[{*transducer.initial_state(), {}, {}}] = 0;
  while (!newest.empty()) {
    Ends next;
    for (const auto& [end, weight] : newest) {
      const double before = all.contains(end) ? all[end] : kNoPath;
      add_weight(semiring, all, end, weight);
      if (before - all[end] < 1e-9) continue;
      const auto& [state, read, written] = end;
      for (const TransducerArc& arc : transducer.arcs(state)) {
        const LabelList input = longer(read, arc.input);
        const LabelList output = longer(written, arc.output);
        if (input.size() <= longest_input && output.size() <= longest_output)
          add_weight(semiring, next, {State{arc.target}, input, output}, weight + arc.weight);
      }
    }
    newest = std::move(next);
  }
  WeightedPairs pairs;
  for (const auto& [end, weight] : all) {
    const auto& [state, read, written] = end;
    if (transducer.final_weight(state) == kNoPath) continue;
    add_weight(semiring, pairs,
               {names_of(transducer, Side::input, read), names_of(transducer, Side::output, written)},
               weight + transducer.final_weight(state));
  }
  return pairs;
}

std::string first_difference(const WeightedPairs& one, const WeightedPairs& other, double tolerance) {
  WeightedPairs both = one;
  both.insert(other.begin(), other.end());
  for (const auto& [pair, unused] : both) {
    const double left = one.contains(pair) ? one.at(pair) : kNoPath;
    const double right = other.contains(pair) ? other.at(pair) : kNoPath;
    if (std::abs(left - right) <= tolerance) continue;
    std::ostringstream text;
    for (const std::string& name : pair.first) text << name << ' ';
    text << ": ";
    for (const std::string& name : pair.second) text << name << ' ';
    text << "weighs " << left << " and " << right;
    return text.str();
  }
  return "";
}

std::optional<std::size_t> residual_subsets(const Transducer& transducer, bool sequential, std::size_t most) {
  if (!transducer.initial_state()) return 0;
  std::vector<Subset> queue{{{{index_of(*transducer.initial_state()), {}}, 0}}};
  std::set<Subset> seen{queue[0]};
  for (std::size_t at = 0; at < queue.size() && queue.size() <= most; ++at) {
    std::map<std::pair<std::uint32_t, std::uint32_t>, Subset> successors;
    for (const auto& [member, weight] : queue[at]) {
      for (const TransducerArc& arc : transducer.arcs(State{member.first})) {
        add_weight(transducer.semiring(), successors[{arc.input, sequential ? 0 : arc.output}],
                   {arc.target, longer(member.second, sequential ? arc.output : 0)}, weight + arc.weight);
      }
    }
    for (const auto& [symbol, subset] : successors) {
      const Subset next = normalized(transducer.semiring(), subset);
      const auto is_one_state = [](const auto& one, const auto& other) {
        return one.first.first == other.first.first;
      };
      if (std::ranges::adjacent_find(next, is_one_state) != next.end()) return std::nullopt;
      if (seen.insert(next).second) queue.push_back(next);
    }
  }
  return queue.size() <= most ? std::optional(queue.size()) : std::nullopt;
}

Transducer random_transducer(std::mt19937& random, const TransducerShape& shape) {
  Draft draft;
  for (std::uint32_t state = 0; state < shape.states; ++state)
    draft.finals.push_back(chance(random, 0.3) || state + 1 == shape.states ? random_weight(random, shape)
                                                                            : kNoPath);
  while (static_cast<double>(draft.arcs.size()) < shape.arcs_for_each_state * shape.states) {
    const std::uint32_t source = draft.arcs.size() % (shape.states - (shape.acyclic ? 1 : 0));
    const std::uint32_t input = random_label(random, shape);
    draft.add(source, {input, shape.acceptor ? input : random_label(random, shape),
                       random_weight(random, shape), random_target(random, shape, source)});
  }
  return draft.build(shape.semiring);
}

// A state is one of the sequential transducer's, in the copy that is on time or in one that owes a label.
Transducer random_functional(std::mt19937& random, const TransducerShape& shape) {
  const auto copy = [&](std::uint32_t state, std::uint32_t owed) { return owed * shape.states + state; };
  Draft draft;
  draft.finals.assign(copy(0, shape.labels + 1), kNoPath);
  std::vector<float> shifts{0};
  while (shifts.size() < draft.finals.size()) shifts.push_back(random_weight(random, shape) / 4);
  for (std::uint32_t state = 0; state < shape.states; ++state) {
    if (chance(random, 0.3) || state + 1 == shape.states)
      draft.finals[state] = random_weight(random, shape) - shifts[state];
    for (std::uint32_t input = 1; input <= shape.labels && !(shape.acyclic && state + 1 == shape.states);
         ++input) {
      if (!chance(random, 0.8)) continue;
      const TransducerArc arc{input, chance(random, 0.4) ? 0 : 1 + below(random, shape.labels),
                              random_weight(random, shape), random_target(random, shape, state)};
      for (std::uint32_t owed = 0; owed <= shape.labels; ++owed) {
        const auto add = [&](std::uint32_t output, std::uint32_t target) {
          const std::uint32_t source = copy(state, owed);
          draft.add(source, {input, output, arc.weight + shifts[target] - shifts[source], target});
        };
        if (owed == 0) add(arc.output, arc.target);
        if (owed != 0 || (arc.output != 0 && chance(random, 0.5))) add(owed, copy(arc.target, arc.output));
      }
    }
  }
  return draft.build(shape.semiring);
}

}  // namespace nerode::test
