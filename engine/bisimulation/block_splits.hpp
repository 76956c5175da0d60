// Turning the parts of one round into blocks, on all threads.
#pragma once

#include "bisimulation/signatures.hpp"

namespace nerode::detail {

struct BlockSplits {
  Buffer<std::uint32_t> moved;  // the states that are in new blocks, ascending
  // How many of the moved states were the greater part of their old block, so that it would have been cheaper
  // to move the others.
  std::uint64_t in_majorities = 0;
};

// Makes a block of each part of `states`. The states of a block that are not in the list differ from all that
// are, and keep the block's number. If the whole block is in the list, a part that holds most of it keeps the
// number.
BlockSplits split_blocks(Operation& operation, StateBlocks& blocks, std::span<const std::uint32_t> states,
                         SignatureParts parts);

}  // namespace nerode::detail
