// A state's signature is what tells it apart in one round: its label, and the block that each column leads
// to. Moves into the sink's block are left out, so a missing move and a move to a dead state look the same.
#pragma once

#include "kernels/interner.hpp"
#include "minimize/partition.hpp"

namespace nerode::detail {

// Appends the label, and then a column and a block for each move. `blocks` is by node.
template <class Rows>
void append_signature(const Rows& rows, std::size_t state, Label label, const std::uint32_t* blocks,
                      Buffer<std::uint32_t>& words) {
  words.reserve(words.size() + 1 + 2 * rows.row(state).size());
  std::uint32_t* out = words.end();
  *out++ = label;
  rows.for_entries(state, [&](ColumnId column, std::uint32_t target) {
    out[0] = column;
    out[1] = blocks[target + 1];
    out += out[1] != kSinkBlock ? 2 : 0;
  });
  words.resize(out - words.data());
}

// Gives each place of `numbers` the number of its signature, and returns how many differ. Number 0 is always
// the sink's signature. write(rows, place, end, words) appends the signature of one place, in a loop that
// runs up to `end`. Parallel.
template <class Write>
std::size_t number_signatures(Operation& operation, const TransitionTable& table,
                              std::span<std::uint32_t> numbers, const Write& write) {
  kernels::KeyBatches batches;
  kernels::Interner signatures(operation, kernels::Interner::kVaryingWidth);
  signatures.intern(std::array{Label{0}});
  with_rows(table, [&](auto rows) {
    intern_all(
        operation, signatures, batches, numbers.size(), table.lookup_weight(),
        [&](Chunk chunk, kernels::KeyBatch& batch) {
          for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
            write(rows, at, chunk.end, batch.words);
            batch.end_key();
          }
        },
        [&](Chunk chunk, const kernels::KeyBatch& batch) {
          std::ranges::copy(batch.ids, &numbers[chunk.begin]);
        });
  });
  return signatures.size();
}

// Whether two states move to the same block on each column.
inline bool same_blocks(DenseRows rows, std::size_t state, std::size_t leader, const std::uint32_t* blocks) {
  const std::uint32_t* other = rows.row(leader).data();
  std::uint32_t difference = 0;
  rows.for_entries(state, [&](ColumnId column, std::uint32_t target) {
    difference |= blocks[target + 1] ^ blocks[other[column] + 1];
  });
  return difference == 0;
}

inline bool same_blocks(CompressedRows rows, std::size_t state, std::size_t leader,
                        const std::uint32_t* blocks) {
  std::span<const Edge> own = rows.row(state);
  std::span<const Edge> other = rows.row(leader);
  if (own.size() == other.size()) {
    std::uint32_t difference = 0;
    for (std::size_t at = 0; at < own.size(); ++at)
      difference |=
          (own[at].column ^ other[at].column) | (blocks[own[at].target + 1] ^ blocks[other[at].target + 1]);
    if (difference == 0) return true;
  }
  // Takes the next edge that does not lead to the sink's block, with that block in place of its target.
  const auto take = [blocks](std::span<const Edge>& edges) {
    while (!edges.empty()) {
      const Edge edge{edges[0].column, blocks[edges[0].target + 1]};
      edges = edges.subspan(1);
      if (edge.target != kSinkBlock) return edge;
    }
    return Edge{kNoColumn, kSinkBlock};
  };
  while (!own.empty() || !other.empty()) {
    if (take(own) != take(other)) return false;
  }
  return true;
}

// Whether two nodes have the same signature. Only `other` may be the sink.
template <class Rows>
bool same_signature(const TransitionTable& table, Rows rows, std::size_t node, std::size_t other,
                    const std::uint32_t* blocks) {
  if (other != 0)
    return table.label(node - 1) == table.label(other - 1) && same_blocks(rows, node - 1, other - 1, blocks);
  std::uint32_t life = table.label(node - 1);
  rows.for_entries(node - 1, [&](ColumnId, std::uint32_t target) { life |= blocks[target + 1]; });
  return life == 0;
}

}  // namespace nerode::detail
