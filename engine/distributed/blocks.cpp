#include "distributed/blocks.hpp"

#include "kernels/hash.hpp"

namespace nerode::distributed {
namespace {

using StateSpan = std::span<const std::uint32_t>;

// Sorts the states by the rank owner_of(state) that each is to be sent to.
template <class OwnerOf>
Routing route_states(Operation& operation, const World& world, StateSpan states, const OwnerOf& owner_of) {
  Buffer<std::uint16_t> owners(operation, states.size());
  operation.for_each(states.size(), [&](std::size_t at) { owners[at] = owner_of(states[at]); });
  Routing route = route_to(operation, world, owners);
  operation.for_each(states.size(), [&](std::size_t at) { route.items[at] = states[route.items[at]]; });
  return route;
}

// A signature starts with its length, the state's block in two words, and the state's label.
constexpr std::size_t kHeadWords = 4;

}  // namespace

std::uint64_t Blocks::new_block(std::uint64_t size) {
  if (size == 1) return kAlone;
  sizes_.push_back(size);
  return (sizes_.size() - 1) * world_.size() + world_.rank();
}

// Returns in how many passes so many states are regrouped. A table of all their keys at once would take more
// memory than the rows.
std::uint64_t Blocks::passes_for(std::size_t states) {
  constexpr std::size_t kMostPasses = 10;
  const std::size_t at_once = std::max<std::size_t>(table_.states / kMostPasses, batch_words(operation_));
  return world_.greatest((states + at_once - 1) / at_once);
}

// Gives new blocks to some states, by their keys. pack(route) makes the mail of the keys, and each goes to
// the rank keeper_of(state). Once all have come there, decide(keys, counts) returns a block for each distinct
// key. Back here, take(state, block) is then called in parallel.
template <class KeeperOf, class Pack, class Decide, class Take>
void Blocks::regroup(StateSpan states, std::size_t key_width, const KeeperOf& keeper_of, const Pack& pack,
                     const Decide& decide, const Take& take) {
  KeyOffice office(operation_, key_width);
  Buffer<std::uint64_t> counts(operation_);  // by key, how many states have it
  std::vector<std::pair<Routing, Mail>>
      batches;  // the states that were sent, and the ids of the keys that came
  const std::size_t weight = key_width == Interner::kVaryingWidth ? table_.row_weight() : key_width;
  in_batches(world_, states, batch_size(operation_) / weight + 1, [&](StateSpan part) {
    Routing route = route_states(operation_, world_, part, keeper_of);
    Mail ids = office.admit(world_.exchange(operation_, pack(route)));
    const std::size_t fresh = office.keys().size() - counts.size();
    std::fill_n(counts.extend(fresh), fresh, 0);
    for (const std::uint32_t id : ids.items) ++counts[id];
    batches.emplace_back(std::move(route), std::move(ids));
  });
  const Buffer<std::uint64_t> verdicts = decide(office.keys(), std::move(counts));
  for (const auto& batch : batches) {
    Mail answers = mail_like(operation_, batch.second, 1, 2);
    operation_.for_each(batch.second.items.size(), [&](std::size_t at) {
      put_wide(&answers.items[2 * at], verdicts[batch.second.items[at]]);
    });
    answers = world_.exchange(operation_, answers);
    const Buffer<std::uint32_t>& sent = batch.first.items;
    operation_.for_each(sent.size(), [&](std::size_t at) {
      take(sent[at], settled(sent[at], wide_at(&answers.items[2 * at])));
    });
  }
}

void Blocks::group_by(Buffer<std::uint32_t> hashes) {
  hashes.resize(std::size_t{table_.states} + 1);
  hashes.shrink();
  blocks_ = Buffer<std::uint64_t>::zeros(operation_, hashes.size());
  if (world_.is_root()) sizes_.push_back(0);
  const std::uint64_t passes = passes_for(table_.states);
  const std::uint32_t* own = hashes.data() + 1;
  for (std::uint64_t pass = 0; pass < passes; ++pass) {
    // Each pass takes one range of the hashes, and none takes 0.
    const auto low = static_cast<std::uint32_t>(kNone * pass / passes);
    const auto high = static_cast<std::uint32_t>(kNone * (pass + 1) / passes);
    const Buffer<std::uint32_t> states = Bitset::where(operation_, table_.states, 1, [=](std::size_t state) {
                                           return low < own[state] && own[state] <= high;
                                         }).members(operation_);
    regroup(
        states, 1,
        [&](std::uint32_t state) { return kernels::slot_of(kernels::fold(own[state]), world_.size()); },
        [&](const Routing& route) {
          return pack_keys(operation_, route, 1, [&](std::uint32_t state) { return Key(&own[state], 1); });
        },
        [&](const Interner& /*hashes*/, Buffer<std::uint64_t> counts) {
          for (std::uint64_t& count : counts) count = new_block(count);
          return counts;
        },
        [&](std::uint32_t state, std::uint64_t block) { blocks_[state + 1] = block; });
  }
  hashes.release();
  blocks_.resize(mirror_.nodes());
  mirror_.publish(blocks_.data());
}

// Writes the head of a signature that has so many words in all. Returns where its moves go.
std::uint32_t* Blocks::start_signature(std::uint32_t* out, std::size_t words, std::uint32_t state) const {
  out[0] = static_cast<std::uint32_t>(words - 1);
  put_wide(out + 1, blocks_[state + 1]);
  out[3] = table_.label(state);
  return out + kHeadWords;
}

// Fetches ahead for a loop over the rows of `states` that looks up their targets' blocks.
template <class Rows>
void Blocks::prefetch_targets(Rows rows, StateSpan states, std::size_t at) const {
  constexpr std::size_t kRowsAhead = 6;
  prefetch_ahead(rows, states.data(), at, states.size());
  rows.for_entries(states[std::min(at + kRowsAhead, states.size() - 1)],
                   [&](ColumnId, std::uint32_t target) { kernels::prefetch(&blocks_[target + 1]); });
}

// After its head, each signature has the block that each column leads to.
Mail Blocks::dense_signatures(const Routing& route) const {
  const detail::DenseRows rows(table_);
  const std::size_t words = kHeadWords + 2 * std::size_t{table_.columns};
  Mail mail = mail_like(operation_, route, 1, words);
  operation_.for_chunks(operation_.split(route.items.size(), table_.row_weight()), [&](Chunk chunk) {
    for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
      prefetch_targets(rows, route.items, at);
      std::uint32_t* out = start_signature(&mail.items[at * words], words, route.items[at]);
      for (const std::uint32_t target : rows.row(route.items[at]))
        put_wide(std::exchange(out, out + 2), blocks_[target + 1]);
    }
  });
  return mail;
}

// After its head, each signature has the set of the state's moves, as a column and a block each. Moves into
// block 0 are left out: in a DFA they equal missing moves, and in a system no state that is asked has any.
Mail Blocks::compressed_signatures(const Routing& route) const {
  struct Move {
    std::uint64_t column;
    std::uint64_t block;
    auto operator<=>(const Move&) const = default;
  };
  constexpr std::size_t kMoveWords = 3;
  const detail::CompressedRows rows(table_);
  const Buffer<std::uint64_t> firsts = kernels::offsets_of(
      operation_, route.items.size(), 1, [&](std::size_t at) { return rows.row(route.items[at]).size(); });
  Buffer<Move> moves(operation_, firsts.back());
  const Buffer<std::uint64_t> starts =
      kernels::offsets_of(operation_, route.items.size(), table_.row_weight(), [&](std::size_t at) {
        prefetch_targets(rows, route.items, at);
        Move* const first = moves.data() + firsts[at];
        Move* last = first;
        for (const detail::Edge edge : rows.row(route.items[at])) {
          *last = {edge.column, blocks_[edge.target + 1]};
          last += last->block != 0 ? 1 : 0;
        }
        if (refined_ == Refined::system) {
          std::sort(first, last);
          last = std::unique(first, last);
        }
        return kHeadWords + kMoveWords * (last - first);
      });
  Mail mail = mail_of_sizes(operation_, route, starts);
  operation_.for_each(route.items.size(), [&](std::size_t at) {
    std::uint32_t* out =
        start_signature(&mail.items[starts[at]], starts[at + 1] - starts[at], route.items[at]);
    const Move* move = moves.data() + firsts[at];
    for (; out != mail.items.data() + starts[at + 1]; out += kMoveWords, ++move) {
      out[0] = static_cast<std::uint32_t>(move->column);
      put_wide(out + 1, move->block);
    }
  });
  return mail;
}

// Returns the new block for each signature, which `counts` states have. The states that were not asked keep
// their block's number. If all were asked, the largest part keeps it, so that the fewest changes are sent.
// Block 0 stays with the states that still look dead.
Buffer<std::uint64_t> Blocks::decide_splits(const Interner& signatures,
                                            std::span<const std::uint64_t> counts) {
  struct Part {
    std::uint64_t block;
    std::uint64_t size;
    std::uint32_t id;
  };
  Buffer<Part> parts(operation_, counts.size());
  operation_.for_each(parts.size(), [&](std::size_t id) {
    parts[id] = {wide_at(signatures.key(id).data()), counts[id], static_cast<std::uint32_t>(id)};
  });
  std::ranges::sort(parts, {}, [](const Part& part) { return std::pair(part.block, ~part.size); });
  Buffer<std::uint64_t> verdicts(operation_, parts.size());
  for (std::size_t first = 0, last = 0; first < parts.size(); first = last) {
    const std::uint64_t block = parts[first].block;
    std::uint64_t asked = 0;
    for (; last < parts.size() && parts[last].block == block; ++last) asked += parts[last].size;
    const bool whole = asked == sizes_[block / world_.size()];
    for (std::size_t at = first; at < last; ++at) {
      const bool stays = block == 0 ? std::ranges::all_of(signatures.key(parts[at].id),
                                                          [](std::uint32_t word) { return word == 0; })
                                    : whole && at == first;
      verdicts[parts[at].id] = stays ? block : new_block(parts[at].size);
      if (!stays && block != 0) sizes_[block / world_.size()] -= parts[at].size;
    }
  }
  return verdicts;
}

Buffer<std::uint32_t> Blocks::split(StateSpan dirty) {
  assert(std::ranges::is_sorted(dirty));
  // Signatures must all be of the old blocks, so the new ones wait until the last pass has ended.
  struct Change {
    std::uint64_t block;
    std::uint32_t state;
  };
  Buffer<Change> changes(operation_);
  const std::uint64_t passes = passes_for(dirty.size());
  const auto pass_of = [&](std::uint32_t state) {
    return kernels::slot_of(kernels::fold(blocks_[state + 1]), passes);
  };
  kernels::Buckets<std::uint32_t> by_pass = kernels::distribute<std::uint32_t>(
      operation_, operation_.split_coarsely(dirty.size()), passes, [&](Chunk chunk, auto emit) {
        for (std::size_t at = chunk.begin; at < chunk.end; ++at) emit(pass_of(dirty[at]), dirty[at]);
      });
  for (std::uint64_t pass = 0; pass < passes; ++pass) {
    std::size_t count = changes.size();
    changes.extend(by_pass[pass].size());
    regroup(
        by_pass[pass], Interner::kVaryingWidth,
        [&](std::uint32_t state) { return keeper(blocks_[state + 1]); },
        [&](const Routing& route) {
          return table_.layout == Layout::dense ? dense_signatures(route) : compressed_signatures(route);
        },
        [&](const Interner& keys, const Buffer<std::uint64_t>& counts) {
          return decide_splits(keys, counts);
        },
        [&](std::uint32_t state, std::uint64_t block) {
          if (block != blocks_[state + 1]) changes[kernels::add_relaxed(count, 1)] = {block, state};
        });
    changes.resize(count);
  }
  Buffer<std::uint32_t> changed(operation_);
  for (const auto [block, state] : changes) {
    blocks_[state + 1] = block;
    changed.push_back(state);
  }
  std::ranges::sort(changed);
  changed.append(mirror_.publish_changes(blocks_.data(), changed));
  return changed;
}

// The first state to ask stands for its block. The states of a system all ask once before, which leaves the
// least.
Buffer<Place> Blocks::representatives() && {
  Buffer<Place>& chosen = sizes_;
  chosen.fill(operation_, kNowhere);
  const Buffer<std::uint32_t> states = Bitset::where(operation_, table_.states, 1, [&](std::size_t state) {
                                         return blocks_[state + 1] != 0 && !is_alone(state);
                                       }).members(operation_);
  const auto ask = [&](StateSpan part, bool is_answered) {
    const Routing route = route_states(operation_, world_, part,
                                       [&](std::uint32_t state) { return keeper(blocks_[state + 1]); });
    Mail asked = mail_like(operation_, route, 1, 3);
    operation_.for_each(part.size(), [&](std::size_t at) {
      asked.items[3 * at] = route.items[at];
      put_wide(&asked.items[3 * at + 1], blocks_[route.items[at] + 1] / world_.size());
    });
    asked = world_.exchange(operation_, asked);
    Mail answers = mail_like(operation_, asked, 3, 2);
    for (std::size_t peer = 0, at = 0; peer < world_.size(); ++peer) {
      for (; 3 * at < asked.offsets[peer + 1]; ++at) {
        Place& place = chosen[wide_at(&asked.items[3 * at + 1])];
        if (place == kNowhere || !is_answered)
          place = std::min(place, place_of(static_cast<std::uint32_t>(peer), asked.items[3 * at]));
        put_wide(&answers.items[2 * at], kAlone | place);
      }
    }
    if (!is_answered) return;
    answers = world_.exchange(operation_, answers);
    operation_.for_each(
        part.size(), [&](std::size_t at) { blocks_[route.items[at] + 1] = wide_at(&answers.items[2 * at]); });
  };
  if (refined_ == Refined::system)
    in_batches(world_, states, batch_size(operation_),
               [&](StateSpan part) { ask(part, /*is_answered=*/false); });
  in_batches(world_, states, batch_size(operation_),
             [&](StateSpan part) { ask(part, /*is_answered=*/true); });
  // A change takes half as much again to send as a value does.
  if (world_.sum(states.size()) > world_.sum(table_.states) / 3 * 2) {
    mirror_.publish(blocks_.data());
  } else {
    mirror_.publish_changes(blocks_.data(), states);
  }
  operation_.for_each(blocks_.size(), [blocks = blocks_.data()](std::size_t node) {
    blocks[node] = blocks[node] == 0 ? kNowhere : blocks[node] & ~kAlone;
  });
  return std::move(blocks_);
}

Buffer<Place> Blocks::places() && {
  blocks_[0] = kNowhere;
  operation_.for_each(table_.states, [&](std::size_t state) {
    blocks_[state + 1] = place_of(world_.rank(), static_cast<std::uint32_t>(state));
  });
  mirror_.publish(blocks_.data());
  return std::move(blocks_);
}

}  // namespace nerode::distributed
