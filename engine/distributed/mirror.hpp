// Copies of the other ranks' states that this rank's moves lead to.
//
// The copies are numbered after the rank's own states, so its rows become an ordinary table, and an array by
// node (a state + 1, as in minimize/partition.hpp) has a value for every target. Each rank knows which of its
// states the others have copies of. All ranks must call each method together, but for nodes() and archive().
#pragma once

#include "distributed/mail.hpp"
#include "distributed/shard.hpp"

namespace nerode::distributed {

class Mirror {
 public:
  Mirror(Operation& operation, World& world) : operation_(operation), world_(world) {}

  // Makes the copies: renumbers the shard's targets as states and copies, and drops its owners.
  void link(Shard& shard);
  void archive(Archive& archive) { archive.arrays(bases_, exports_.items, exports_.offsets); }
  std::size_t nodes() const { return bases_.back() + 1; }

  // Gives each copy the value that its state has on its own rank. `values` is by node.
  template <class Value>
  void publish(Value* values) {
    constexpr std::size_t kWords = sizeof(Value) / 4;
    const std::size_t step = batch_words(operation_) / world_.size() + 1;
    std::uint64_t longest = 0;
    for (std::uint32_t peer = 0; peer < world_.size(); ++peer)
      longest = std::max<std::uint64_t>(longest, exports_[peer].size());
    longest = world_.greatest(longest);
    for (std::uint64_t first = 0; first < longest; first += step) {
      Mail out{Buffer<std::uint32_t>(operation_), Buffer<std::uint64_t>::zeros(operation_, 1)};
      for (std::uint32_t peer = 0; peer < world_.size(); ++peer) {
        const std::span states = exports_[peer].subspan(std::min<std::size_t>(first, exports_[peer].size()));
        const std::size_t count = std::min(step, states.size());
        operation_.for_each(count, [=, words = out.items.extend(count * kWords)](std::size_t at) {
          std::memcpy(words + at * kWords, &values[states[at] + 1], sizeof(Value));
        });
        out.offsets.push_back(out.items.size());
      }
      Mail in = world_.exchange(operation_, out);
      for (std::uint32_t peer = 0; peer < world_.size(); ++peer) {
        if (!in[peer].empty())
          std::memcpy(&values[bases_[peer] + first + 1], in[peer].data(), in[peer].size_bytes());
      }
    }
  }
  // As publish(), but sends only the values of `states`, which ascend. Returns the copies here that got a
  // value.
  Buffer<std::uint32_t> publish_changes(std::uint64_t* values, std::span<const std::uint32_t> states);
  // Returns the states here, and the copies, that can be reached from any rank's initial states. The table is
  // compressed, and linked to this mirror.
  Bitset reachable(const TransitionTable& table);

 private:
  // Names some copies to their owners. Returns the states here that the ranks have named, with any repeats.
  Buffer<std::uint32_t> tell_owners(std::span<const std::uint32_t> copies);

  Operation& operation_;
  World& world_;
  Buffer<std::uint64_t> bases_;  // by rank, the first copy of its states; and then their end
  Mail exports_;                 // by rank, the states that it has copies of, ascending
};

}  // namespace nerode::distributed
