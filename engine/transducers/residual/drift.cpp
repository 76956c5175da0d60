#include "transducers/residual/drift.hpp"

#include <unordered_map>
#include <unordered_set>

#include "kernels/hash.hpp"

namespace nerode::detail {

SearchTree::SearchTree(Operation& operation, const ArcTable& rows) : rows_(rows), parents_(operation) {
  parents_.push_back(kNone);
  for (std::uint32_t state = 0; state < rows_.states(); ++state) {
    for (const TransducerArc& arc : rows_.row(state)) {
      while (parents_.size() <= arc.target) parents_.push_back(state);
    }
  }
}

const TransducerArc& SearchTree::arc_to(std::uint32_t state) const {
  return *std::ranges::find(rows_.row(parents_[state]), state, &TransducerArc::target);
}

Labels SearchTree::path_to(std::uint32_t state, Side side) const {
  Labels labels;
  for (; state != 0; state = parents_[state])
    labels.push_back(side == Side::input ? arc_to(state).input : arc_to(state).output);
  std::ranges::reverse(labels);
  return labels;
}

namespace {

class DriftFinder {
 public:
  DriftFinder(Operation& operation, const ResidualRules& rules, const ArcExplorer& search,
              std::uint64_t most_work)
      : operation_(operation),
        rules_(rules),
        search_(search),
        most_work_(most_work),
        tree_(operation, search.rows()),
        pump_(operation, rules),
        successors_(operation, rules),
        key_(operation),
        chance_(search.expanded()) {}

  std::optional<Drift> find() {
    for (std::size_t sample = kFirstSample; spent() < most_work_; sample = kLaterSamples) {
      operation_.poll();
      const std::uint32_t state = widest_of_sample(sample);
      if (state == kNone) continue;
      const std::uint64_t share = most_work_ / kWalks;
      Walk walk = path_into(state, share / 2);
      walk_on(walk, share / 2);
      tried_.clear();
      for (const std::size_t recurrences : {std::size_t{1}, kRecurrences}) {
        if (std::optional<Drift> drift = try_cycles(walk, recurrences, share)) return drift;
      }
    }
    return std::nullopt;
  }

 private:
  static constexpr std::size_t kWalks = 8;  // at least so many share the work
  static constexpr std::size_t kFirstSample = 256;
  static constexpr std::size_t kLaterSamples = 4;
  // A cycle may have to pass the same states several times before it drifts, as "ab" where "a" undoes itself.
  static constexpr std::size_t kRecurrences = 12;

  struct Walk {
    std::uint32_t first;  // a state of the search
    std::vector<Labels> subsets;
    Labels inputs;  // between them
  };

  std::uint64_t spent() const { return work_ + pump_.work(); }
  std::size_t random_below(std::size_t bound) {
    return kernels::mix(chance_ += kernels::kGoldenRatio) % bound;
  }

  const std::vector<Member>& members_of(Key key) {
    work_ += key.size();
    unpack_subset(rules_, key, members_);
    return members_;
  }

  // How far its members are apart. Negative if there is nothing that could drift.
  double spread_of(Key key) {
    ++work_;
    if (is_link(key) || members_of(key).size() < 2) return -1;
    double spread = 0;
    for (const Member& member : members_)
      spread = std::max(spread, std::abs(member.weight) + static_cast<double>(member.output.size()));
    return spread;
  }

  std::uint64_t hash_of_states(Key key) {
    std::uint64_t hash = 0;
    for (const Member& member : members_of(key)) hash = kernels::mix(hash + member.state + 1);
    return hash;
  }

  bool has_same_states(Key one, Key other) {
    const std::vector<Member> first = members_of(one);
    return std::ranges::equal(first, members_of(other), {}, &Member::state, &Member::state);
  }

  // Among some of the states that wait to be expanded.
  std::uint32_t widest_of_sample(std::size_t size) {
    const std::size_t waiting = search_.found() - search_.expanded();
    std::uint32_t widest = kNone;
    double most = 0;
    for (std::size_t draw = 0; draw < std::min(size, waiting); ++draw) {
      const auto state = static_cast<std::uint32_t>(search_.expanded() + random_below(waiting));
      const double spread = spread_of(search_.key(state));
      if (spread < most) continue;
      most = spread;
      widest = state;
    }
    return widest;
  }

  // As much of the end of the search's path to the state as that work allows.
  Walk path_into(std::uint32_t state, std::uint64_t work) {
    Walk walk{state, {}, {}};
    for (const std::uint64_t end = spent() + work;; walk.first = tree_.parent(walk.first)) {
      const Key key = search_.key(walk.first);
      walk.subsets.emplace_back(key.begin(), key.end());
      if (walk.first == 0 || spent() >= end) break;
      walk.inputs.push_back(tree_.arc_to(walk.first).input);
      work_ += key.size() + search_.rows().row(tree_.parent(walk.first)).size();
    }
    std::ranges::reverse(walk.subsets);
    std::ranges::reverse(walk.inputs);
    return walk;
  }

  // Each step goes to the successor with the widest spread, or to any that has one.
  void walk_on(Walk& walk, std::uint64_t work) {
    for (const std::uint64_t end = spent() + work; spent() < end;) {
      const bool is_greedy = random_below(2) == 0;
      Labels chosen;
      std::uint32_t input = 0;
      double most = 0;
      successors_.start(walk.subsets.back());
      work_ += successors_.work();
      for (std::size_t choices = 0; !successors_.done();) {
        key_.clear();
        const Successors::Step step = successors_.next(key_);
        const double spread = spread_of(key_);
        if (spread < 0 || (is_greedy ? spread < most : random_below(++choices) != 0)) continue;
        most = spread;
        input = step.input;
        chosen.assign(key_.begin(), key_.end());
      }
      if (chosen.empty()) return;
      walk.inputs.push_back(input);
      walk.subsets.push_back(std::move(chosen));
    }
  }

  // From the end of the walk, where whatever settles has had the most time to.
  std::optional<Drift> try_cycles(const Walk& walk, std::size_t recurrences, std::uint64_t work) {
    std::unordered_map<std::uint64_t, std::vector<std::size_t>> later_places;  // by their states
    const std::uint64_t end = spent() + work;
    for (std::size_t at = walk.subsets.size(); at-- > 0 && spent() < end;) {
      std::vector<std::size_t>& places = later_places[hash_of_states(walk.subsets[at])];
      for (std::size_t next = 1; next <= std::min(places.size(), recurrences) && spent() < end; ++next) {
        if (std::optional<Drift> drift = try_cycle(walk, at, places[places.size() - next], work))
          return drift;
      }
      places.push_back(at);
    }
    return std::nullopt;
  }

  // The word between two places of the walk.
  std::optional<Drift> try_cycle(const Walk& walk, std::size_t at, std::size_t again, std::uint64_t work) {
    const Labels& subset = walk.subsets[at];
    if (subset == walk.subsets[again]) return std::nullopt;
    const std::span<const std::uint32_t> cycle = std::span(walk.inputs).subspan(at, again - at);
    work_ += cycle.size();
    const std::uint64_t hash = hash_of_states(subset) + kernels::hash_bytes(cycle.data(), cycle.size_bytes());
    if (!tried_.insert(hash).second || !has_same_states(subset, walk.subsets[again])) return std::nullopt;
    std::optional<Drift> drift = pump_.prove(subset, cycle, work);
    if (!drift) return std::nullopt;
    drift->word = tree_.path_to(walk.first, Side::input);
    drift->word.insert(drift->word.end(), walk.inputs.begin(),
                       walk.inputs.begin() + static_cast<std::ptrdiff_t>(at));
    return shortened(*std::move(drift), subset);
  }

  // Puts the shortest word that reaches the same states in front of the cycle. A drift of weights holds after
  // any such word. One of outputs depends on the delay that the word leaves, and is proved again.
  Drift shortened(Drift drift, Key subset) {
    for (std::uint32_t state = 0; state < search_.found(); ++state) {
      const Key key = search_.key(state);
      if (is_link(key) || !has_same_states(key, subset)) continue;
      if (drift.in_outputs) {
        const std::optional<Drift> sooner = pump_.prove(key, drift.cycle, most_work_);
        if (!sooner) break;
        drift = *sooner;
      }
      drift.word = tree_.path_to(state, Side::input);
      break;
    }
    return drift;
  }

  Operation& operation_;
  const ResidualRules& rules_;
  const ArcExplorer& search_;
  std::uint64_t most_work_;
  SearchTree tree_;
  Pump pump_;
  Successors successors_;
  Buffer<std::uint32_t> key_;
  std::vector<Member> members_;
  std::unordered_set<std::uint64_t> tried_;  // on this walk: hashes of some states and a cycle
  std::uint64_t chance_;
  std::uint64_t work_ = 0;
};

}  // namespace

std::optional<Drift> find_drift(Operation& operation, const ResidualRules& rules, const ArcExplorer& search,
                                std::uint64_t most_work) {
  assert(!search.done());
  return DriftFinder(operation, rules, search, most_work).find();
}

}  // namespace nerode::detail
