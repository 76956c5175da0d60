// The subset automaton of an NFA, built only as far as a search asks for it. Sequential.
#pragma once

#include "automata/transforms.hpp"
#include "determinize/wide_subsets.hpp"

namespace nerode::detail {

// Subset 0 is the initial one, and kNone the empty one.
class LazyDfa {
 public:
  LazyDfa(Operation& operation, const TransitionTable& table)
      : nfa_(operation, table),
        words_(wide_words(nfa_)),
        lists_(operation, nfa_),
        labels_(operation, nfa_, words_),
        distances_(nfa_.has_epsilon ? Buffer<std::uint32_t>()
                                    : distances_to_acceptance(operation, nfa_.table)),
        subsets_(operation, Interner::kVaryingWidth),
        batch_(operation),
        expansion_(operation),
        facts_(operation),
        edges_(operation),
        dense_(Buffer<std::uint32_t>::zeros(operation, words_)) {
    lists_.add_initial_key(batch_.words);
    add(batch_.words);
  }

  // The subset accepts no shorter word than this. It is 0 just if the subset accepts.
  std::uint32_t shortest(std::uint32_t subset) const {
    return subset == kNone ? kNone : facts_[subset].shortest;
  }

  // Valid until the next call.
  std::span<const Edge> row(std::uint32_t subset) {
    if (subset == kNone) return {};
    if (!facts_[subset].expanded) expand(subset);
    return {edges_.data() + facts_[subset].begin, facts_[subset].edges};
  }

  enum class Order { neither, within, around };

  // Calls use(compare), where compare(other) says how another subset lies to this one. It may say
  // `neither` where finding out costs too much.
  template <class Use>
  void compare_with(std::uint32_t subset, const Use& use) {
    if (subset == kNone) return use([](std::uint32_t) { return Order::around; });
    bool is_unpacked = false;  // most comparisons need only the facts
    use([&, own = facts_[subset]](std::uint32_t other) {
      if (other == kNone) return Order::within;
      const Facts& theirs = facts_[other];
      const std::uint64_t extra =
          theirs.size < own.size ? theirs.summary & ~own.summary : own.summary & ~theirs.summary;
      if (extra != 0 || theirs.size == own.size || theirs.group != own.group) return Order::neither;
      // A large subset may meet every state of a search, so each comparison with it would make that
      // quadratic.
      constexpr std::uint32_t kLarge = 1024;
      if (std::max(theirs.size, own.size) > kLarge && !has_credit(theirs.size + own.size))
        return Order::neither;
      if (!std::exchange(is_unpacked, true))
        for_words(subset, [&](std::size_t index, std::uint32_t word) { dense_[index] = word; });
      std::uint32_t shared = 0;
      for_words(other, [&](std::size_t index, std::uint32_t word) {
        shared += std::popcount(word & dense_[index]);
      });
      if (shared == theirs.size) return Order::within;
      return shared == own.size ? Order::around : Order::neither;
    });
    if (is_unpacked) for_words(subset, [&](std::size_t index, std::uint32_t) { dense_[index] = 0; });
  }

 private:
  struct Facts {
    std::uint64_t summary = 0;  // its words, rotated and ORed, which keeps inclusion
    std::uint64_t begin = 0;    // of its row in edges_
    std::uint32_t edges = 0;
    std::uint32_t size = 0;
    std::uint32_t group = 0;
    std::uint32_t shortest = 0;
    bool expanded = false;
  };

  // Large comparisons may cost a fixed multiple of what the subsets did.
  bool has_credit(std::uint64_t members) {
    constexpr std::uint64_t kTimesTheSubsets = 64;
    if (members_compared_ > kTimesTheSubsets * members_) return false;
    members_compared_ += members;
    return true;
  }

  template <class Visit>
  void for_words(std::uint32_t subset, const Visit& visit) const {
    kernels::for_packed_words(packed_part(subsets_.key(subset)), words_, visit);
  }

  std::uint32_t add(Key key) {
    const std::uint32_t subset = subsets_.intern(key);
    if (subset < facts_.size()) return subset;
    const bool accepts = labels_(key.back(), [&](auto visit) { for_words(subset, visit); }) != 0;
    Facts facts{.group = key.back(), .shortest = accepts ? 0 : distances_.empty() ? 1 : kNone};
    constexpr std::size_t kTurn = 37;  // coprime to 64, so that neighbouring words fall on different bits
    for_words(subset, [&](std::size_t index, std::uint32_t word) {
      facts.summary |= std::rotl(std::uint64_t{word}, static_cast<int>(index * kTurn % 64));
      facts.size += std::popcount(word);
      if (facts.shortest <= 1) return;
      kernels::for_each_bit(word, nfa_.bases[facts.group] + 32 * index, [&](std::uint32_t state) {
        facts.shortest = std::min(facts.shortest, distances_[state]);
      });
    });
    facts_.push_back(facts);
    members_ += facts.size;
    return subset;
  }

  void expand(std::uint32_t subset) {
    batch_.clear();
    expansion_.clear();
    lists_.expand(subsets_.key(subset), batch_, expansion_);
    facts_[subset].begin = edges_.size();
    facts_[subset].edges = static_cast<std::uint32_t>(batch_.ends.size());
    facts_[subset].expanded = true;
    for (std::size_t at = 0; at < batch_.ends.size(); ++at)
      edges_.push_back({expansion_.columns[at], add(batch_.key(at))});
  }

  SubsetNfa nfa_;
  std::size_t words_;
  ListMethod lists_;
  SubsetLabels labels_;
  Buffer<std::uint32_t> distances_;  // by state, to acceptance; empty if there are ε-moves
  Interner subsets_;
  KeyBatch batch_;
  Expansion expansion_;
  Buffer<Facts> facts_;
  Buffer<Edge> edges_;
  Buffer<std::uint32_t> dense_;  // zero between comparisons
  std::uint64_t members_ = 0;    // of all subsets
  std::uint64_t members_compared_ = 0;
};

}  // namespace nerode::detail
