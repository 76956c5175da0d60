#include "bisimulation/inductive_signatures.hpp"
#include "bisimulation/signatures.hpp"
#include "kernels/interner.hpp"
#include "minimize/partition.hpp"

namespace nerode::detail {

// A key is a block and then the moves of a signature, two words each.
class BranchingSigner::Round {
 public:
  Round(BranchingSigner& signer, const StateBlocks& blocks)
      : operation_(signer.operation_),
        table_(signer.table_),
        block_of_(blocks.block_of.data()),
        signature_of_(signer.signature_of_.data()),
        signatures_(operation_, kernels::Interner::kVaryingWidth) {}

  std::size_t count() const { return signatures_.size(); }

  void sign_in_order(std::span<const std::uint32_t> states) {
    Buffer<Edge> moves(operation_);
    Buffer<std::uint32_t> key(operation_);
    for (std::size_t at = 0; at < states.size(); ++at) {
      prefetch_ahead(CompressedRows(table_), states.data(), at, states.size());
      key.clear();
      if (!inherit_or_write_key(states[at], moves, key))
        signature_of_[states[at]] = signatures_.intern(key) + 1;
    }
  }

  // Signs states of one level, in parallel. That is safe because no silent move joins two of them.
  void sign_level(std::span<const std::uint32_t> states) {
    const auto write = [&](Chunk chunk, kernels::KeyBatch& batch) {
      Buffer<Edge> moves(operation_);
      for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
        prefetch_ahead(CompressedRows(table_), states.data(), at, chunk.end);
        if (!inherit_or_write_key(states[at], moves, batch.words)) batch.end_key();
      }
    };
    const auto read = [&](Chunk chunk, const kernels::KeyBatch& batch) {
      const std::uint32_t* id = batch.ids.data();
      for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
        if (signature_of_[states[at]] == 0) signature_of_[states[at]] = *id++ + 1;
      }
    };
    kernels::intern_all(operation_, signatures_, batches_, states.size(), table_.lookup_weight(), write,
                        read);
  }

 private:
  struct MovesInKey {
    std::size_t size() const { return key.size() / 2; }
    Edge operator[](std::size_t at) const { return {ColumnId{key[1 + 2 * at]}, key[2 + 2 * at]}; }

    kernels::Key key;
  };

  // Returns true if the state has taken a signature over. Otherwise appends its key to `words`.
  bool inherit_or_write_key(std::uint32_t state, Buffer<Edge>& moves, Buffer<std::uint32_t>& words) {
    const std::uint32_t own_block = block_of_[state];
    const auto moves_of = [&](std::uint32_t number) { return MovesInKey{signatures_.key(number)}; };
    signature_of_[state] = inherit_or_list(CompressedRows(table_).row(state), own_block, block_of_,
                                           signature_of_, moves_of, moves);
    if (signature_of_[state] != 0) return true;
    std::uint32_t* word = words.extend(1 + 2 * moves.size());
    *word++ = own_block;
    for (const Edge move : moves) {
      *word++ = move.column;
      *word++ = move.target;
    }
    return false;
  }

  Operation& operation_;
  const TransitionTable& table_;
  const std::uint32_t* block_of_;
  std::uint32_t* signature_of_;  // a task writes those of its own states, and reads those of earlier levels
  kernels::Interner signatures_;
  kernels::KeyBatches batches_;
};

BranchingSigner::BranchingSigner(Operation& operation, const TransitionTable& table,
                                 std::span<const std::uint32_t> level_ends)
    : operation_(operation),
      table_(table),
      level_ends_(level_ends),
      signature_of_(Buffer<std::uint32_t>::zeros(operation, table.states)) {}

SignatureParts BranchingSigner::parts(const StateBlocks& blocks, std::span<const std::uint32_t> states) {
  assert(std::ranges::is_sorted(states));
  Round round(*this, blocks);
  // Levels that are too small to be worth a batch are run together.
  constexpr std::size_t kSmallLevelOneIn = 8;  // of a chunk
  const std::size_t small = operation_.split(0, table_.lookup_weight()).step / kSmallLevelOneIn + 1;
  for (std::span rest = states; !rest.empty();) {
    std::size_t count = 0;
    if (!level_ends_.empty())
      count = std::ranges::lower_bound(rest, *std::ranges::upper_bound(level_ends_, rest[0])) - rest.begin();
    if (count > small) {
      round.sign_level(rest.first(count));
    } else {
      count = std::min(small, rest.size());
      round.sign_in_order(rest.first(count));
      operation_.poll();
    }
    rest = rest.subspan(count);
  }

  SignatureParts parts{Buffer<std::uint32_t>(operation_, states.size())};
  operation_.for_each(states.size(), [&](std::size_t at) {
    parts.part_of[at] = std::exchange(signature_of_[states[at]], 0);
  });
  name_by_leaders(operation_, parts.part_of, round.count() + 1);
  return parts;
}

}  // namespace nerode::detail
