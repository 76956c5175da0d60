// find_strays() and regroup(), the two halves of an exact round over a DFA. A *follower* is a state that does
// not lead its block. Only followers cost time, beyond one pass over the blocks.
#include "kernels/vector_lookups.hpp"
#include "minimize/signature.hpp"
#include "minimize/sweeps.hpp"

namespace nerode::detail {

namespace {

// States, and beside each the state that leads its block.
struct Followers {
  Followers(Operation& operation, std::size_t most) : states(operation, most), leaders(operation, most) {}

  Buffer<std::uint32_t> states;
  Buffer<std::uint32_t> leaders;
  std::size_t count = 0;
};

// Lists the followers among a chunk of states. A follower of the sink gets the leader kNone.
void list_followers(const std::uint32_t* blocks, Chunk chunk, Followers& followers) {
  // Where nearly all states lead, whole runs of them are passed over in vector registers.
  constexpr std::size_t kRun = 32;
  std::uint32_t* states = followers.states.data();
  std::uint32_t* leaders = followers.leaders.data();
  std::size_t count = 0;
  for (std::size_t first = chunk.begin; first < chunk.end; first += kRun) {
    const auto begin = static_cast<std::uint32_t>(first);
    const auto size = static_cast<std::uint32_t>(std::min(kRun, chunk.end - first));
    const std::uint32_t* own = blocks + first + 1;
    std::uint32_t any = 0;
    for (std::uint32_t at = 0; at < size; ++at) any |= own[at] ^ (begin + at + 1);
    if (any == 0) continue;
    for (std::uint32_t at = 0; at < size; ++at) {
      states[count] = begin + at;
      leaders[count] = own[at] - 1;
      count += own[at] != begin + at + 1 ? 1 : 0;
    }
  }
  followers.count = count;
}

// doubtful_rows() is a quick filter before same_blocks(). It writes the places of the followers whose rows
// may differ from their leaders', and returns their number. No leader may be the sink.
std::size_t doubtful_rows(const TransitionTable& table, DenseRows /*rows*/, const Partition& partition,
                          const Followers& followers, std::uint32_t* places) {
  return kernels::differing_rows(partition.blocks, {table.cells.data(), table.columns, table.states},
                                 {followers.states.data(), followers.count}, followers.leaders.data(),
                                 places);
}

// Compressed rows of at most one edge, as most of a trie's are, are compared without a branch. Any longer row
// counts as doubtful.
std::size_t doubtful_rows(const TransitionTable& table, CompressedRows rows, const Partition& partition,
                          const Followers& followers, std::uint32_t* places) {
  if (table.edges.empty()) return 0;
  const std::uint32_t* blocks = partition.blocks.data() + 1;
  const Edge* last = &table.edges.back();
  std::size_t count = 0;
  for (std::size_t at = 0; at < followers.count; ++at) {
    prefetch_ahead(rows, followers.leaders.data(), at, followers.count);
    const std::span<const Edge> own = rows.row(followers.states[at]);
    const std::span<const Edge> other = rows.row(followers.leaders[at]);
    const Edge first = *std::min(own.data(), last);
    const Edge other_first = *std::min(other.data(), last);
    const std::size_t first_differs =
        (first.column ^ other_first.column) | (blocks[first.target] ^ blocks[other_first.target]);
    const std::size_t doubt = (own.size() ^ other.size()) | own.size() >> 1 | first_differs * own.size();
    places[count] = static_cast<std::uint32_t>(at);
    count += doubt != 0 ? 1 : 0;
  }
  return count;
}

// Drops the followers that are not dirty and have no dirty leader. `is_dirty` is by state.
void keep_only_dirty(Followers& followers, const std::uint8_t* is_dirty) {
  std::uint32_t* states = followers.states.data();
  std::uint32_t* leaders = followers.leaders.data();
  std::size_t kept = 0;
  for (std::size_t at = 0, count = followers.count; at < count; ++at) {
    const std::uint32_t state = states[kept] = states[at];
    const std::uint32_t leader = leaders[kept] = leaders[at];
    kept += is_dirty[state] | is_dirty[std::min(leader, state)];  // a state stands in for the sink
  }
  followers.count = kept;
}

template <class Rows>
void find_strays_among(Operation& operation, const TransitionTable& table, Rows rows,
                       const Partition& partition, const Buffer<std::uint8_t>& is_dirty, Chunk chunk,
                       Strays& strays) {
  const std::uint32_t* blocks = partition.blocks.data();
  Followers followers(operation, chunk.end - chunk.begin);
  list_followers(blocks, chunk, followers);
  kernels::add_relaxed(strays.followers, followers.count);
  if (!is_dirty.empty()) keep_only_dirty(followers, is_dirty.data());
  std::size_t strayed = 0;
  const auto stray = [&](std::uint32_t state) {
    strays.states.set_shared(state);
    ++strayed;
  };
  // Followers of the sink, and those with another label than their leader's, are decided here. Each is then
  // listed as its own leader, so that the comparison of rows passes it.
  for (std::size_t at = 0; at < followers.count; ++at) {
    const std::uint32_t state = followers.states[at];
    std::uint32_t& leader = followers.leaders[at];
    if (leader != kNone && table.label(state) == table.label(leader)) continue;
    if (leader != kNone || !same_signature(table, rows, state + 1, kSinkBlock, blocks)) stray(state);
    leader = state;
  }
  Buffer<std::uint32_t> doubtful(operation, followers.count);
  doubtful.resize(doubtful_rows(table, rows, partition, followers, doubtful.data()));
  for (const std::uint32_t at : doubtful) {
    if (!same_blocks(rows, followers.states[at], followers.leaders[at], blocks)) stray(followers.states[at]);
  }
  kernels::add_relaxed(strays.count, strayed);
  kernels::add_relaxed(strays.compared, followers.count);
}

}  // namespace

Strays find_strays(Operation& operation, const TransitionTable& table, const Partition& partition,
                   const DirtyList& dirty) {
  assert(partition.led);
  Strays strays{Bitset(operation, table.states)};
  auto is_dirty = Buffer<std::uint8_t>::zeros(operation, dirty ? table.states : 0);
  if (dirty) {
    operation.for_each(dirty->size(), [states = dirty->data(), flags = is_dirty.data()](std::size_t at) {
      flags[states[at]] = 1;
    });
  }
  with_rows(table, [&](auto rows) {
    operation.for_chunks(operation.split(table.states, table.row_weight()), [&](Chunk chunk) {
      find_strays_among(operation, table, rows, partition, is_dirty, chunk, strays);
    });
  });
  operation.count_work(strays.compared * (table.row_weight() - 1));
  return strays;
}

void regroup(Operation& operation, const TransitionTable& table, std::span<const std::uint32_t> strays,
             Partition& partition) {
  assert(partition.led && std::ranges::is_sorted(strays));
  std::uint32_t* blocks = partition.blocks.data();
  Buffer<std::uint32_t> groups(operation, strays.size());
  const std::size_t count =
      number_signatures(operation, table, groups,
                        [&](auto rows, std::size_t at, std::size_t end, Buffer<std::uint32_t>& words) {
                          prefetch_ahead(rows, strays.data(), at, end);
                          words.push_back(blocks[strays[at] + 1]);
                          append_signature(rows, strays[at], table.label(strays[at]), blocks, words);
                        });
  name_by_leaders(operation, groups, count);
  operation.for_each(strays.size(), [&](std::size_t at) { blocks[strays[at] + 1] = strays[groups[at]] + 1; });
  operation.count_work(strays.size() * (table.row_weight() - 1));
}

}  // namespace nerode::detail
