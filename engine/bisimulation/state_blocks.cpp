#include "bisimulation/state_blocks.hpp"

#include "kernels/bit_ranks.hpp"
#include "kernels/interner.hpp"
#include "minimize/partition.hpp"

namespace nerode::detail {

StateBlocks::StateBlocks(Operation& operation, const TransitionTable& table, const Bitset* included,
                         bool keeps_origins)
    : StateBlocks(operation, table.states) {
  if (keeps_origins) origins.push_back({kOutside, 0});
  kernels::Interner labels(operation, 1);
  kernels::Pacer pacer(operation);
  Label label = 0;
  std::uint32_t block = kOutside;  // that of `label`, once there is one
  for (std::uint32_t state = 0; state < table.states; ++state, pacer.advance()) {
    if (included != nullptr && !included->test(state)) {
      block_of[state] = kOutside;
      continue;
    }
    if (block == kOutside || table.label(state) != label) {
      label = table.label(state);
      block = labels.intern({&label, 1}) + 1;
      if (block == sizes.size()) {
        sizes[add_blocks(operation, 1)] = 0;
        note_origin(block, kOutside);
      }
    }
    block_of[state] = block;
    ++sizes[block];
  }
}

std::uint32_t StateBlocks::add_blocks(Operation& operation, std::size_t count) {
  const auto first = static_cast<std::uint32_t>(sizes.size());
  sizes.resize(operation.checked_states(sizes.size() + count));
  if (!origins.empty()) origins.resize(sizes.size());
  return first;
}

std::uint32_t StateBlocks::block_at(std::uint32_t state, std::uint32_t when) const {
  assert(!origins.empty());
  std::uint32_t block = block_of[state];
  while (origins[block].time > when) block = origins[block].parent;
  return block;
}

std::uint32_t StateBlocks::parting(std::uint32_t one, std::uint32_t other) const {
  assert(!origins.empty());
  std::uint32_t when = kNone;
  for (std::array blocks{block_of[one], block_of[other]}; blocks[0] != blocks[1];) {
    std::uint32_t& later = blocks[0] > blocks[1] ? blocks[0] : blocks[1];
    when = origins[later].time;
    later = origins[later].parent;
  }
  return when;
}

StateClasses classes_by_least_state(Operation& operation, Buffer<std::uint32_t> name_of, std::size_t names) {
  Buffer<std::uint32_t> by_name = least_members(operation, name_of, names);
  const kernels::BitRanks leaders(operation,
                                  Bitset::where(operation, name_of.size(), 1, [&](std::size_t state) {
                                    return name_of[state] != kNone && by_name[name_of[state]] == state;
                                  }));
  operation.for_each(names, [&](std::size_t name) {
    if (by_name[name] != kNone) by_name[name] = static_cast<std::uint32_t>(leaders.rank(by_name[name]));
  });
  operation.for_each(name_of.size(), [name_of = name_of.data(), numbers = by_name.data()](std::size_t state) {
    if (name_of[state] != kNone) name_of[state] = numbers[name_of[state]];
  });
  by_name.release();
  return {std::move(name_of), leaders.bits().members(operation)};
}

StateClasses classes_of(Operation& operation, StateBlocks blocks) {
  const std::size_t names = blocks.sizes.size();
  blocks.sizes.release();
  operation.for_each(blocks.block_of.size(), [block_of = blocks.block_of.data()](std::size_t state) {
    if (block_of[state] == StateBlocks::kOutside) block_of[state] = kNone;
  });
  return classes_by_least_state(operation, std::move(blocks.block_of), names);
}

}  // namespace nerode::detail
