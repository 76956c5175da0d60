#include "bisimulation/move_lists.hpp"
#include "bisimulation/signatures.hpp"
#include "kernels/interner.hpp"
#include "minimize/partition.hpp"

namespace nerode::detail {

// A key is a block and then a sorted list of moves, two words each. An inert move has the ε-column and the
// value of signature_of_ at its target, so the states that are not in this round all count as one part. Any
// other silent move has a column of its own, one past the table's.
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
  static bool has_move(kernels::Key key, Edge move) {
    const std::uint32_t* words = key.data() + 1;
    const auto move_at = [&](std::size_t at) { return packed({ColumnId{words[2 * at]}, words[2 * at + 1]}); };
    std::size_t first = 0;
    for (std::size_t count = key.size() / 2; count > 1; count -= count / 2)
      first += move_at(first + count / 2) <= packed(move) ? count / 2 : 0;
    return key.size() > 1 && move_at(first) == packed(move);
  }

  // Returns true if the state has joined a part that one of its inert moves leads to. Otherwise appends its
  // key to `words`. Of those parts only the latest is tried, since no other can have moves to all the rest.
  bool inherit_or_write_key(std::uint32_t state, Buffer<Edge>& moves, Buffer<std::uint32_t>& words) {
    const std::uint32_t own_block = block_of_[state];
    const std::span<const Edge> row = CompressedRows(table_).row(state);
    std::uint32_t latest = 0;
    moves.resize(row.size());
    Edge* out = moves.data();
    for (const Edge edge : row) {
      const std::uint32_t block = block_of_[edge.target];
      if (edge.column != kEpsilon) {
        *out++ = {edge.column, block};
      } else if (block != own_block) {
        *out++ = {ColumnId{table_.columns}, block};
      } else {
        *out++ = {kEpsilon, signature_of_[edge.target]};
        latest = std::max(latest, signature_of_[edge.target]);
      }
    }
    if (latest != 0) {
      const kernels::Key inherited = signatures_.key(latest - 1);
      const auto is_covered = [&](Edge move) {
        return move == Edge{kEpsilon, latest} || has_move(inherited, move);
      };
      if (std::ranges::all_of(moves, is_covered)) {
        signature_of_[state] = latest;
        return true;
      }
    }
    sort_unique_from(moves, 0);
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
    const std::uint32_t level_end = *std::ranges::upper_bound(level_ends_, rest[0]);
    std::size_t count = std::ranges::lower_bound(rest, level_end) - rest.begin();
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
