#include "distributed/reduction.hpp"

#include "automata/assemble.hpp"
#include "bisimulation/silent_labels.hpp"
#include "determinize/move_lists.hpp"
#include "distributed/job.hpp"
#include "distributed/root_arrays.hpp"
#include "kernels/bit_ranks.hpp"
#include "kernels/hash.hpp"

namespace nerode::distributed {
namespace {

using detail::Edge;
using detail::Label;

// What travels of a state, beside its edges.
struct RowHead {
  std::uint64_t edges;
  std::uint64_t label;
};

template <class RowSize, class LabelOf>
Buffer<RowHead> heads_of(Operation& operation, std::size_t count, const RowSize& size_of,
                         const LabelOf& label_of) {
  Buffer<RowHead> heads(operation, count);
  operation.for_each(count, [&](std::size_t at) { heads[at] = {size_of(at), label_of(at)}; });
  return heads;
}

// As yet without edges and initial states.
TransitionTable table_of_heads(Operation& operation, std::span<const RowHead> heads, std::uint32_t columns) {
  TransitionTable table = detail::table_of_rows(
      operation,
      {{}, kernels::offsets_of(operation, heads.size(), 1, [&](std::size_t at) { return heads[at].edges; })},
      columns);
  table.acceptance =
      detail::Acceptance::from(operation, heads.size(), /*may_be_tagged=*/true,
                               [&](std::size_t at) { return static_cast<Label>(heads[at].label); });
  return table;
}

detail::AutomatonData summary_of(Operation& operation, World& world, const TransitionTable& rows,
                                 const detail::AutomatonData& like) {
  auto used = Buffer<std::uint64_t>::copy_of(operation, used_columns(operation, rows).words());
  world.unite(used);
  detail::DraftTable draft(operation);
  draft.states = 1;
  draft.columns = rows.columns;
  draft.initial.push_back(0);
  Bitset(std::move(used), rows.columns).for_each([&](std::uint32_t column) {
    draft.arcs.push_back({0, ColumnId{column}, 0});
  });
  if (world.any(has_epsilon_moves(rows))) draft.arcs.push_back({0, detail::kEpsilon, 0});
  if (!world.any(rows.acceptance.accepting.count() != rows.states)) draft.accepting.push_back({0, 0});
  return like.with(assemble(operation, std::move(draft)));
}

}  // namespace

SystemRows deal_rows(Operation& operation, World& world, detail::SharedTable table) {
  const TransitionTable none;
  const TransitionTable& whole = world.is_root() ? *table : none;
  const std::uint64_t states = world.sum(whole.states);
  const std::uint64_t per_rank = states / world.size() + 1;
  const std::uint64_t first = std::min(world.rank() * per_rank, states);
  const Buffer<RowHead> heads = deal_runs<RowHead>(
      operation, world,
      heads_of(
          operation, whole.states,
          [&](std::size_t state) { return detail::CompressedRows(whole).row(state).size(); },
          [&](std::size_t state) { return whole.label(state); }),
      std::min(per_rank, states - first));
  TransitionTable rows =
      table_of_heads(operation, heads, static_cast<std::uint32_t>(world.sum(whole.columns)));
  rows.edges = deal_runs<Edge>(operation, world, whole.edges, rows.offsets.back());
  rows.initial = Buffer<std::uint32_t>::filled(operation, world.sum(whole.initial.size()), kNone);
  std::ranges::copy(whole.initial, rows.initial.begin());
  world.lower(rows.initial);
  table.reset();
  return {std::move(rows), per_rank};
}

std::optional<SystemFile> read_system_in_shards(Operation& operation, World& world,
                                                const std::filesystem::path& path) {
  std::optional<detail::nrd::Part> part = read_own_part(operation, world, path);
  if (!part || part->header.states == 0) return std::nullopt;
  TransitionTable& rows = part->rows;
  if (rows.layout == Layout::dense) {
    TransitionTable compressed = blank_like(operation, rows, rows.columns, Layout::compressed);
    fill_rows(operation, compressed, rows.row_weight(),
              [&](std::size_t state, auto emit) { detail::DenseRows(rows).for_edges(state, emit); });
    rows = std::move(compressed);
  }
  rows.deterministic = false;
  const detail::AutomatonData summary = summary_of(operation, world, rows, part->automaton);
  if (needs_renaming(summary, find_silent_labels(operation, {&summary, 1}, {})[0])) return std::nullopt;
  const std::uint64_t transitions = world.sum(
      count_transitions(operation, summary.with(detail::SharedTable(detail::SharedTable(), &rows))));
  return SystemFile{{std::move(rows), part->states_per_part}, summary, part->header.states, transitions};
}

std::uint64_t fingerprint_of(World& world, const SystemRows& system) {
  std::uint64_t hash = world.rank() + kernels::kGoldenRatio;
  const auto add = [&](const auto& array) {
    hash = kernels::mix(hash + kernels::hash_bytes(array.data(), std::span(array).size_bytes()));
  };
  const TransitionTable& rows = system.rows;
  add(rows.offsets);
  add(rows.edges);
  add(rows.initial);
  add(rows.acceptance.accepting.words());
  add(rows.acceptance.tags);
  return world.sum(hash);
}

detail::Reduction reduce_on_ranks(Operation& operation, World& world, SystemRows system,
                                  Checkpoint& checkpoint, bool wants_classes) {
  const std::uint64_t states = world.sum(system.rows.states);
  const std::uint64_t first = world.rank() * system.per_rank;
  Buffer<std::uint32_t> initial(operation);
  for (const std::uint32_t state : system.rows.initial) {
    if (state / system.per_rank == world.rank()) initial.push_back(static_cast<std::uint32_t>(state - first));
  }
  Shard shard = shard_of_rows(operation, std::move(system.rows), system.per_rank);
  shard.table.initial = std::move(initial);
  Representatives least = least_bisimilar_states(operation, world, shard, checkpoint);

  // Every rank learns which states stand for their classes, at a bit each, and so has the number of any
  // class.
  operation.begin_phase("quotient");
  const TransitionTable& table = shard.table;
  const Buffer<std::uint32_t> leaders = Bitset::where(operation, table.states, 1, [&](std::size_t state) {
                                          return least.by_node[state + 1] == place_of(world.rank(), state);
                                        }).members(operation);
  auto words = Buffer<std::uint64_t>::zeros(operation, Bitset::words_for(states));
  for (const std::uint32_t state : leaders)
    words[(first + state) / 64] |= std::uint64_t{1} << (first + state) % 64;
  world.unite(words);
  const kernels::BitRanks numbers(operation, Bitset(std::move(words), states));
  Buffer<std::uint32_t> class_of(operation, least.by_node.size() - 1);
  operation.for_each(class_of.size(), [&](std::size_t state) {
    const Place place = least.by_node[state + 1];
    class_of[state] =
        place == kNowhere
            ? kNone
            : static_cast<std::uint32_t>(numbers.rank(rank_of(place) * system.per_rank + state_of(place)));
  });
  least.by_node.release();
  kernels::Buckets<Edge> rows = detail::gather_rows(
      operation, leaders.size(), table.row_weight(), [&](std::uint32_t at, Buffer<Edge>& moves) {
        detail::append_moves(detail::CompressedRows(table).row(leaders[at]), class_of.data(), moves);
      });
  shard.table.edges.release();
  for (std::uint32_t& state : shard.table.initial) state = class_of[state];
  class_of.resize(wants_classes ? table.states : 0);
  class_of.shrink();

  TransitionTable quotient = table_of_heads(
      operation,
      gather_runs(operation, world,
                  heads_of(
                      operation, leaders.size(), [&](std::size_t at) { return rows[at].size(); },
                      [&](std::size_t at) { return table.label(leaders[at]); })),
      table.columns);
  quotient.edges = gather_runs(operation, world, std::move(rows.items));
  quotient.initial = gather_runs(operation, world, std::move(shard.table.initial));
  detail::Reduction reduction{nullptr, gather_runs(operation, world, std::move(class_of))};
  if (!world.is_root()) return reduction;
  reduction.table = share(put_in_order(operation, std::move(quotient)));
  if (least.is_finished) return reduction;
  detail::Reduction rest = reduce_strongly(operation, std::move(reduction.table));
  return in_sequence(operation, std::move(reduction), std::move(rest));
}

}  // namespace nerode::distributed
