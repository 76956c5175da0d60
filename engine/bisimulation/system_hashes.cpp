#include "bisimulation/system_hashes.hpp"

#include "bisimulation/signatures.hpp"
#include "kernels/hash.hpp"

namespace nerode::detail {

void sweep_system(Operation& operation, const TransitionTable& table, const Bitset* included,
                  StateHashes& hashed) {
  const auto rehash = [&](Chunk chunk) {
    Buffer<Edge> room(operation);
    const CompressedRows rows(table);
    const std::uint32_t* own = hashed.hashes.data() + 1;
    std::uint32_t* out = hashed.spare.data() + 1;
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      const bool is_included = included == nullptr || included->test(state);
      out[state] = is_included
                       ? std::max(1U, kernels::fold(signature_hash(rows.row(state), own, room) + own[state]))
                       : 0;
    }
  };
  hashed.pass(table.row_weight(), std::cref(rehash));
  operation.count_work(table.entries());
}

namespace {

// Returns the blocks of the states that have one leader, which is a node. Returns those of the labels instead
// if hashes have collided so that a block would mix labels, or a state has the sink's hash.
StateBlocks blocks_by_leaders(Operation& operation, const TransitionTable& table, const Bitset* included,
                              Buffer<std::uint32_t> leaders) {
  const auto is_included = [&](std::size_t state) { return included == nullptr || included->test(state); };
  const bool is_sound = kernels::all_chunks(operation, operation.split(table.states), [&](Chunk chunk) {
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      const std::uint32_t leader = leaders[state + 1];
      if (is_included(state) && (leader == 0 || table.label(leader - 1) != table.label(state))) return false;
    }
    return true;
  });
  if (!is_sound) return {operation, table, included, /*keeps_origins=*/false};
  StateBlocks blocks(operation, table.states);
  for (std::size_t state = 0; state < table.states; ++state) {
    // Each entry becomes its node's block. A leader comes before its followers.
    std::uint32_t& entry = leaders[state + 1];
    const bool leads = entry == state + 1;
    if (leads) blocks.sizes.push_back(0);
    entry = leads ? static_cast<std::uint32_t>(blocks.sizes.size() - 1) : leaders[entry];
    blocks.block_of[state] = is_included(state) ? entry : StateBlocks::kOutside;
    ++blocks.sizes[blocks.block_of[state]];
  }
  blocks.sizes[StateBlocks::kOutside] = 1;
  return blocks;
}

}  // namespace

std::optional<StateBlocks> blocks_by_hashing(Operation& operation, const TransitionTable& table,
                                             const Bitset* included) {
  if (table.states <= operation.grain())
    return StateBlocks(operation, table, included, /*keeps_origins=*/false);
  constexpr double kNearlyDouble = 1.7;
  constexpr int kSweepsToFindALoneState = 3;
  StateHashes hashed(operation, table, std::size_t{table.states} + 1);
  bool has_spread = false;
  for (int sweeps = 1; !hashed.are_nearly_all_apart(); ++sweeps) {
    const double before = hashed.distinct();
    sweep_system(operation, table, included, hashed);
    if (!has_spread && sweeps <= kSweepsToFindALoneState && !hashed.are_nearly_all_apart()) {
      const std::vector<std::uint32_t> lone = hashed.find_rarities(true).lone;
      has_spread = !lone.empty();
      if (has_spread && hashed.part_lone_states(lone) && included == nullptr) return std::nullopt;
    }
    if (hashed.distinct() < kNearlyDouble * before) break;
  }
  kernels::group_equal(operation, hashed.hashes, hashed.distinct(), hashed.spare);
  hashed.hashes.release();
  return blocks_by_leaders(operation, table, included, std::move(hashed.spare));
}

}  // namespace nerode::detail
