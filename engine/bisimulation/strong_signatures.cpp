#include "bisimulation/signatures.hpp"
#include "determinize/move_lists.hpp"
#include "kernels/bit_ranks.hpp"
#include "kernels/grouping.hpp"
#include "kernels/hash.hpp"
#include "minimize/partition.hpp"

namespace nerode::detail {
namespace {

std::uint64_t move_hash(Edge move) { return kernels::mix(packed(move) + kernels::kGoldenRatio); }

std::span<const Edge> signature(std::span<const Edge> row, const std::uint32_t* block_of,
                                Buffer<Edge>& room) {
  room.clear();
  append_moves(row, block_of, room);
  sort_unique_from(room, 0);
  return room;
}

std::uint64_t hash_by_sorting(std::span<const Edge> row, const std::uint32_t* block_of, Buffer<Edge>& room) {
  std::uint64_t sum = 0;
  for (const Edge move : signature(row, block_of, room)) sum += move_hash(move);
  return sum;
}

}  // namespace

// The hash is a sum over the distinct moves. Only moves of one column can repeat, and a column usually has
// few, so repeats are found without sorting.
std::uint64_t signature_hash(std::span<const Edge> row, const std::uint32_t* block_of, Buffer<Edge>& room) {
  constexpr std::size_t kMostSeen = 16;
  std::array<std::uint32_t, kMostSeen> seen;  // the blocks of this column so far
  std::size_t count = 0;
  ColumnId column{0};
  std::uint64_t sum = 0;
  for (const Edge edge : row) {
    const std::uint32_t block = block_of[edge.target];
    count = edge.column == column ? count : 0;
    column = edge.column;
    bool repeats = false;
    for (std::size_t at = 0; at < count; ++at) repeats |= seen[at] == block;
    if (count == kMostSeen) return hash_by_sorting(row, block_of, room);
    seen[count] = block;
    count += repeats ? 0 : 1;
    sum += repeats ? 0 : move_hash({column, block});
  }
  return sum;
}

namespace {

// Calls visit(place, row) for a chunk of a list of states. Past the size of the cache, it also fetches the
// blocks of their targets ahead.
template <class Visit>
void for_rows_ahead(const TransitionTable& table, const std::uint32_t* block_of,
                    std::span<const std::uint32_t> states, Chunk chunk, const Visit& visit) {
  constexpr std::size_t kCachedStates = 1 << 20;
  constexpr std::size_t kRowsAhead = 8;
  const CompressedRows rows(table);
  const bool fetches_blocks = table.states > kCachedStates;
  for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
    prefetch_ahead(rows, states.data(), at, chunk.end);
    if (fetches_blocks && at + kRowsAhead < chunk.end) {
      for (const Edge edge : rows.row(states[at + kRowsAhead])) kernels::prefetch(block_of + edge.target);
    }
    visit(at, rows.row(states[at]));
  }
}

// group_equal() compares only some bits of a hash, and knows no blocks. The states that it has put in a wrong
// part are few, and are sorted.
template <class KeyOf>
void regroup_strays(Operation& operation, std::span<std::uint32_t> part_of, const KeyOf& key_of) {
  Buffer<std::uint32_t> strays = Bitset::where(operation, part_of.size(), 1, [&](std::size_t at) {
                                   return key_of(at) != key_of(part_of[at]);
                                 }).members(operation);
  std::ranges::sort(strays, {}, key_of);
  for (std::size_t at = 0; at < strays.size(); ++at) {
    const bool follows = at != 0 && key_of(strays[at]) == key_of(strays[at - 1]);
    part_of[strays[at]] = follows ? part_of[strays[at - 1]] : strays[at];
  }
}

// Gives the signature of the least state of each block. It is stored for a large block, and for a long row,
// where making it for each comparison could take quadratic time. The others are made when asked for, since
// all together could take half as much memory as the table.
class LeaderSignatures {
 public:
  LeaderSignatures(Operation& operation, const TransitionTable& table, const StateBlocks& blocks)
      : rows_(table),
        block_of_(blocks.block_of.data()),
        leaders_(least_members(operation, blocks.block_of, blocks.sizes.size())) {
    constexpr std::size_t kMany = 8;
    const std::size_t long_row = kMany * table.row_weight();
    is_kept_ = kernels::BitRanks(
        operation, Bitset::where(operation, leaders_.size(), 1, [&](std::size_t block) {
          const std::uint32_t size = blocks.sizes[block];
          return size >= kMany || (size > 1 && rows_.row(leaders_[block]).size() > long_row);
        }));
    const Buffer<std::uint32_t> kept = is_kept_.bits().members(operation);
    kept_ =
        gather_rows(operation, kept.size(), table.row_weight(), [&](std::uint32_t at, Buffer<Edge>& moves) {
          append_moves(rows_.row(leaders_[kept[at]]), block_of_, moves);
        });
  }

  std::uint32_t leader(std::uint32_t block) const { return leaders_[block]; }
  std::span<const Edge> of(std::uint32_t block, Buffer<Edge>& room) const {
    return is_kept_.bits().test(block) ? kept_[is_kept_.rank(block)]
                                       : signature(rows_.row(leaders_[block]), block_of_, room);
  }

 private:
  CompressedRows rows_;
  const std::uint32_t* block_of_;
  Buffer<std::uint32_t> leaders_;  // by block
  kernels::BitRanks is_kept_;
  kernels::Buckets<Edge> kept_;
};

}  // namespace

SignatureParts strong_parts(Operation& operation, const TransitionTable& table, const StateBlocks& blocks,
                            std::span<const std::uint32_t> states) {
  const std::uint32_t* block_of = blocks.block_of.data();
  Buffer<std::uint64_t> hashes(operation, states.size());
  kernels::DistinctCounter distinct(states.size());
  const bool counts = states.size() > operation.grain();  // it only chooses how large lists are grouped
  operation.for_chunks(operation.split(states.size(), table.row_weight()), [&](Chunk chunk) {
    Buffer<Edge> room(operation);
    const std::uint64_t mask = operation.hash_mask();
    for_rows_ahead(table, block_of, states, chunk, [&](std::size_t at, std::span<const Edge> row) {
      hashes[at] = kernels::mix(signature_hash(row, block_of, room) + block_of[states[at]]) & mask;
    });
    if (counts) distinct.add(std::span(hashes).subspan(chunk.begin, chunk.end - chunk.begin));
  });
  SignatureParts parts{Buffer<std::uint32_t>(operation, states.size())};
  constexpr std::size_t kPassesIfHuge = 3;  // this is when the most memory is in use
  kernels::group_equal(operation, hashes, counts ? distinct.estimate() : static_cast<double>(states.size()),
                       parts.part_of, is_huge(operation, table.edges.size()) ? kPassesIfHuge : 1);
  regroup_strays(operation, parts.part_of,
                 [&](std::size_t at) { return std::pair(hashes[at], block_of[states[at]]); });
  return parts;
}

bool is_strongly_stable(Operation& operation, const TransitionTable& table, const StateBlocks& blocks) {
  const std::uint32_t* block_of = blocks.block_of.data();
  const LeaderSignatures leaders(operation, table, blocks);
  const Buffer<std::uint32_t> followers =
      Bitset::where(operation, table.states, 1, [&](std::size_t state) {
        return !blocks.is_alone(state) && leaders.leader(block_of[state]) != state;
      }).members(operation);
  return kernels::all_chunks(
      operation, operation.split(followers.size(), table.row_weight()), [&](Chunk chunk) {
        Buffer<Edge> own(operation);
        Buffer<Edge> room(operation);
        bool stable = true;
        for_rows_ahead(table, block_of, followers, chunk, [&](std::size_t at, std::span<const Edge> row) {
          stable &=
              std::ranges::equal(signature(row, block_of, own), leaders.of(block_of[followers[at]], room));
        });
        return stable;
      });
}

}  // namespace nerode::detail
