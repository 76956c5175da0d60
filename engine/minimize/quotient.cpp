#include "kernels/vector_lookups.hpp"
#include "minimize/signature.hpp"

namespace nerode::detail {

bool is_stable(const TransitionTable& table, const Partition& partition) {
  if (partition.blocks.size() != std::size_t{table.states} + 1 || partition.blocks[0] != kSinkBlock)
    return false;
  std::vector<std::uint32_t> firsts(partition.bound, kNone);
  for (std::uint32_t node = 0; node <= table.states; ++node) {
    if (partition.blocks[node] >= partition.bound) return false;
    std::uint32_t& first = firsts[partition.blocks[node]];
    const auto is_like_first = [&](auto rows) {
      return same_signature(table, rows, node, first, partition.blocks.data());
    };
    if (first != kNone && !with_rows(table, is_like_first)) return false;
    first = std::min(first, node);
  }
  return true;
}

Buffer<std::uint32_t> least_members(Operation& operation, std::span<const std::uint32_t> blocks,
                                    std::size_t bound) {
  auto least = Buffer<std::uint32_t>::filled(operation, bound, kNone);
  // An atomic minimum costs ten times a store. So the first pass lets stores race, and the second mends the
  // few that the wrong thread has won.
  const auto pass = [&](const auto& lower) {
    operation.for_each(blocks.size(), [blocks, bound, lower, out = least.data()](std::size_t at) {
      if (at + kernels::kLookAhead < blocks.size())
        kernels::prefetch(out + std::min<std::size_t>(blocks[at + kernels::kLookAhead], bound));
      assert(blocks[at] == kNone || blocks[at] < bound);
      if (blocks[at] != kNone) lower(out[blocks[at]], static_cast<std::uint32_t>(at));
    });
  };
  pass([](std::uint32_t& known, std::uint32_t at) {
    if (at < kernels::load_relaxed(known)) kernels::store_relaxed(known, at);
  });
  if (blocks.size() > operation.grain() && operation.threads() > 1)
    pass([](std::uint32_t& known, std::uint32_t at) { kernels::lower_to(known, at); });
  return least;
}

void name_by_leaders(Operation& operation, std::span<std::uint32_t> blocks, std::size_t bound) {
  const Buffer<std::uint32_t> least = least_members(operation, blocks, bound);
  operation.for_each(blocks.size(),
                     [blocks, leaders = least.data()](std::size_t at) { blocks[at] = leaders[blocks[at]]; });
}

void elect_leaders(Operation& operation, Partition& partition) {
  if (partition.led) return;
  name_by_leaders(operation, partition.blocks, partition.bound);
  partition.bound = partition.blocks.size();
  partition.led = true;
}

namespace {

// Turns each node's block into its state of the quotient, in place. Those states are the leaders, which
// `kept` lists in order.
Renaming number_blocks(Operation& operation, const Bitset& leaders, std::span<const std::uint32_t> kept,
                       Partition partition) {
  std::uint32_t* blocks = partition.blocks.data();
  blocks[kSinkBlock] = kNone;
  operation.for_each(kept.size(),
                     [=](std::size_t at) { blocks[kept[at] + 1] = static_cast<std::uint32_t>(at); });
  operation.for_chunks(operation.split(leaders.words().size(), 64), [&, blocks](Chunk chunk) {
    for (std::size_t word = chunk.begin; word < chunk.end; ++word) {
      const std::uint64_t beyond_the_end =
          leaders.size() / 64 == word ? ~std::uint64_t{0} << leaders.size() % 64 : 0;
      kernels::for_each_bit(~(leaders.words()[word] | beyond_the_end), 64 * word + 1,
                            [blocks](std::uint32_t node) { blocks[node] = blocks[blocks[node]]; });
    }
  });
  return {std::move(partition.blocks)};
}

// The table of the states `kept`, in that order, with their targets renamed.
TransitionTable restricted(Operation& operation, const TransitionTable& table,
                           std::span<const std::uint32_t> kept, const Renaming& renaming) {
  TransitionTable result = blank_dfa(operation, kept.size(), table.columns, table.layout);
  const Acceptance& acceptance = table.acceptance;
  // Acceptance::from() would be slower, since label() asks for each state whether there are tags.
  result.acceptance.accepting = Bitset::where(
      operation, kept.size(), 1, [kept, words = acceptance.accepting.words().data()](std::size_t at) {
        return (words[kept[at] / 64] >> kept[at] % 64 & 1) != 0;
      });
  if (acceptance.tagged()) {
    result.acceptance.tags = Buffer<Tag>(operation, kept.size());
    operation.for_each(kept.size(),
                       [&](std::size_t at) { result.acceptance.tags[at] = acceptance.tags[kept[at]]; });
  }
  if (table.layout == Layout::dense) {
    result.cells = Buffer<std::uint32_t>(operation, kept.size() * table.columns);
    operation.for_chunks(
        operation.split(kept.size(), table.row_weight()), [&, rows = DenseRows(table)](Chunk chunk) {
          std::uint32_t* const first = result.cells.data() + chunk.begin * table.columns;
          const std::size_t cells = (chunk.end - chunk.begin) * table.columns;
          const bool is_one_run = kept[chunk.end - 1] - kept[chunk.begin] == chunk.end - 1 - chunk.begin;
          if (is_one_run)
            return kernels::look_up(renaming.entries, {rows.row(kept[chunk.begin]).data(), cells}, first);
          std::uint32_t* out = first;
          for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
            prefetch_ahead(rows, kept.data(), at, chunk.end);
            out = kernels::copy_short(rows.row(kept[at]), out);
          }
          kernels::look_up(renaming.entries, {first, cells}, first);
        });
    return result;
  }
  const CompressedRows rows(table);
  fill_rows(operation, result, table.lookup_weight(),
            [&, entries = renaming.entries.data() + 1](std::size_t at, auto emit) {
              prefetch_ahead(rows, kept.data(), at, kept.size());
              for (const Edge& edge : rows.row(kept[at])) {
                if (entries[edge.target] != kNone) emit(edge.column, entries[edge.target]);
              }
            });
  return result;
}

}  // namespace

Renamed quotient(Operation& operation, const SharedTable& table, Partition partition) {
  operation.begin_phase("quotient");
  if (partition.discrete) return {table, {}};
  assert(is_stable(*table, partition));
  if (partition.blocks[1] == kSinkBlock) {
    partition.blocks.fill(operation, kNone);
    return {share(empty_language(operation, table->columns)), {std::move(partition.blocks)}};
  }

  elect_leaders(operation, partition);
  const Bitset leaders =
      Bitset::where(operation, table->states, 1, [blocks = partition.blocks.data() + 1](std::size_t state) {
        return blocks[state] == static_cast<std::uint32_t>(state + 1);
      });
  const Buffer<std::uint32_t> kept = leaders.members(operation);
  if (kept.size() == table->states) return {table, {}};
  Renaming renaming = number_blocks(operation, leaders, kept, std::move(partition));
  return {share(restricted(operation, *table, kept, renaming)), std::move(renaming)};
}

}  // namespace nerode::detail
