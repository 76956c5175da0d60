// A partition of the states of all ranks.
//
// A block's number names the rank that keeps its size and decides how it splits. A state that is alone has
// its own place as its block, and is never asked about again. Block 0 is that of the virtual sink. A
// transition system has no sink, and there it holds the states that cannot be reached.
#pragma once

#include "distributed/mirror.hpp"

namespace nerode::distributed {

enum class Refined { dfa, system };

class Blocks {
 public:
  Blocks(Operation& operation, World& world, TransitionTable& table, Mirror& mirror, Refined refined)
      : operation_(operation),
        world_(world),
        table_(table),
        mirror_(mirror),
        refined_(refined),
        sizes_(operation) {}

  void archive(Archive& archive) { archive.arrays(blocks_, sizes_); }
  // Whether the state's block can never split: it has no other state, or is that of the unreachable states.
  bool is_alone(std::size_t state) const {
    return (blocks_[state + 1] & kAlone) != 0 || (refined_ == Refined::system && blocks_[state + 1] == 0);
  }

  // Makes the first partition, with a block for each distinct hash. The hashes are by node, and 0 puts a
  // state in block 0.
  void group_by(Buffer<std::uint32_t> hashes);
  // Runs one exact round (minimize/rounds.hpp) on the `dirty` states, which ascend. Returns the states, and
  // the copies, whose blocks have changed.
  Buffer<std::uint32_t> split(std::span<const std::uint32_t> dirty);
  // Returns, by node, the place of one state of its block, or kNowhere for block 0. In a system that state is
  // the least.
  Buffer<Place> representatives() &&;
  // Returns, by node, its own place, as if every state were alone.
  Buffer<Place> places() &&;

 private:
  // Marks a block of one state. The other bits are that state's place.
  static constexpr std::uint64_t kAlone = std::uint64_t{1} << 63;

  std::uint16_t keeper(std::uint64_t block) const {
    return static_cast<std::uint16_t>(block % world_.size());
  }
  std::uint64_t new_block(std::uint64_t size);
  std::uint64_t settled(std::uint32_t state, std::uint64_t block) const {
    return block == kAlone ? kAlone | place_of(world_.rank(), state) : block;
  }
  std::uint64_t passes_for(std::size_t states);
  std::uint32_t* start_signature(std::uint32_t* out, std::size_t words, std::uint32_t state) const;
  template <class Rows>
  void prefetch_targets(Rows rows, std::span<const std::uint32_t> states, std::size_t at) const;
  Mail dense_signatures(const Routing& route) const;
  Mail compressed_signatures(const Routing& route) const;
  Buffer<std::uint64_t> decide_splits(const Interner& signatures, std::span<const std::uint64_t> counts);
  template <class KeeperOf, class Pack, class Decide, class Take>
  void regroup(std::span<const std::uint32_t> states, std::size_t key_width, const KeeperOf& keeper_of,
               const Pack& pack, const Decide& decide, const Take& take);

  Operation& operation_;
  World& world_;
  TransitionTable& table_;
  Mirror& mirror_;
  Refined refined_;
  Buffer<std::uint64_t> blocks_;  // by node
  Buffer<std::uint64_t> sizes_;   // of the blocks whose keeper is this rank
};

}  // namespace nerode::distributed
