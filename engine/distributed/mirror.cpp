#include "distributed/mirror.hpp"

#include "kernels/bit_ranks.hpp"

namespace nerode::distributed {

// The wanted states are marked in a bitset, for as many ranks at a time as keep that smaller than the rows.
void Mirror::link(Shard& shard) {
  std::vector<std::uint64_t> starts = world_.gather(shard.table.states);
  starts[world_.rank()] = 0;
  starts.push_back(0);
  kernels::accumulate_in_place(starts);
  const Entries entries(shard.table);
  Mail wanted{Buffer<std::uint32_t>(operation_), Buffer<std::uint64_t>::zeros(operation_, world_.size() + 1)};
  for (std::uint32_t first = 0, last = 0; first < world_.size(); first = last) {
    constexpr std::uint64_t kBitsForEachEntry = 8;
    for (++last; last < world_.size() &&
                 starts[last + 1] - starts[first] <= kBitsForEachEntry * shard.table.entries();)
      ++last;
    // Calls visit(target, bit) for the moves to those ranks, and fetch(bit) some time before.
    const auto for_moves = [&](const auto& fetch, const auto& visit) {
      operation_.for_chunks(
          operation_.split(shard.table.entries()),
          [&, entries, first, last, own = world_.rank(), owners = shard.owners.data()](Chunk chunk) {
            Buffer<std::size_t> chosen(operation_, chunk.end - chunk.begin);
            std::size_t count = 0;
            for (std::size_t entry = chunk.begin; entry < chunk.end; ++entry) {
              chosen[count] = entry;
              count += std::size_t{owners[entry] - first < last - first} & std::size_t{owners[entry] != own} &
                       std::size_t{entries.target(entry) != kNone};
            }
            const auto bit = [&](std::size_t at) {
              return starts[owners[chosen[at]]] - starts[first] + entries.target(chosen[at]);
            };
            for (std::size_t at = 0; at < count; ++at) {
              fetch(bit(std::min(at + kernels::kLookAhead, count - 1)));
              visit(entries.target(chosen[at]), bit(at));
            }
          });
    };
    Bitset marks(operation_, starts[last] - starts[first]);
    for_moves([words = marks.words().data()](std::uint64_t bit) { kernels::prefetch(words + bit / 64); },
              [&, alone = operation_.threads() == 1](std::uint32_t, std::uint64_t bit) {
                if (alone) {
                  marks.set(bit);
                } else {
                  marks.set_shared(bit);
                }
              });
    const kernels::BitRanks ranks(operation_, std::move(marks));
    const Buffer<std::uint64_t>& words = ranks.bits().words();
    const std::uint64_t base = shard.table.states + wanted.items.size();
    operation_.checked_states(base + ranks.total());
    for_moves([&](std::uint64_t bit) { ranks.prefetch_rank(bit); },
              [&](std::uint32_t& target, std::uint64_t bit) {
                target = static_cast<std::uint32_t>(base + ranks.rank(bit));
              });
    wanted.items.reserve(wanted.items.size() + ranks.total());
    std::uint32_t peer = first;
    for (std::size_t at = 0; at < words.size(); ++at) {
      kernels::for_each_bit(words[at], 0, [&](std::uint32_t low) {
        const std::uint64_t bit = starts[first] + 64 * at + low;
        while (bit >= starts[peer + 1]) ++peer;
        wanted.items.push_back(static_cast<std::uint32_t>(bit - starts[peer]));
        ++wanted.offsets[peer];
      });
    }
  }
  shard.owners.release();
  kernels::accumulate_in_place(wanted.offsets);
  bases_ = Buffer<std::uint64_t>::copy_of(operation_, wanted.offsets);
  for (std::uint64_t& base : bases_) base += shard.table.states;
  exports_ = world_.exchange(operation_, wanted);
}

Buffer<std::uint32_t> Mirror::publish_changes(std::uint64_t* values, std::span<const std::uint32_t> states) {
  Buffer<std::uint32_t> changed(operation_);
  in_batches(world_, states, batch_size(operation_) / world_.size() + 1,
             [&](std::span<const std::uint32_t> part) {
               Mail out{Buffer<std::uint32_t>(operation_),
                        Buffer<std::uint64_t>::zeros(operation_, 1)};  // a copy's position, and its value
               for (std::uint32_t peer = 0; peer < world_.size(); ++peer) {
                 const std::span copies = exports_[peer];
                 std::size_t at = 0;
                 for (const std::uint32_t state : part) {
                   std::size_t reach = 1;
                   for (; at + reach < copies.size() && copies[at + reach] < state; reach *= 2) at += reach;
                   at = std::lower_bound(copies.data() + at,
                                         copies.data() + std::min(at + reach, copies.size()), state) -
                        copies.data();
                   if (at == copies.size() || copies[at] != state) continue;
                   out.items.push_back(static_cast<std::uint32_t>(at));
                   put_wide(out.items.extend(2), values[state + 1]);
                 }
                 out.offsets.push_back(out.items.size());
               }
               const Mail in = world_.exchange(operation_, out);
               for (std::size_t peer = 0, at = 0; peer < world_.size(); ++peer) {
                 for (; at < in.offsets[peer + 1]; at += 3) {
                   changed.push_back(static_cast<std::uint32_t>(bases_[peer] + in.items[at]));
                   values[changed.back() + 1] = wide_at(&in.items[at + 1]);
                 }
               }
             });
  return changed;
}

Buffer<std::uint32_t> Mirror::tell_owners(std::span<const std::uint32_t> copies) {
  Buffer<std::uint32_t> states(operation_);
  in_batches(world_, copies, batch_size(operation_), [&](std::span<const std::uint32_t> part) {
    const Mail positions = kernels::distribute<std::uint32_t>(
        operation_, operation_.split_coarsely(part.size()), world_.size(), [&](Chunk chunk, auto emit) {
          for (const std::uint32_t copy : part.subspan(chunk.begin, chunk.end - chunk.begin)) {
            const std::size_t owner = std::ranges::upper_bound(bases_, copy) - bases_.begin() - 1;
            emit(owner, static_cast<std::uint32_t>(copy - bases_[owner]));
          }
        });
    const Mail in = world_.exchange(operation_, positions);
    for (std::uint32_t peer = 0; peer < world_.size(); ++peer) {
      for (const std::uint32_t position : in[peer]) states.push_back(exports_[peer][position]);
    }
  });
  return states;
}

// Each rank goes as far as it can alone, and then tells the others which of their states it has come to.
Bitset Mirror::reachable(const TransitionTable& table) {
  Bitset seen(operation_, nodes());
  Buffer<std::uint32_t> waiting = Buffer<std::uint32_t>::copy_of(operation_, table.initial);
  kernels::Pacer pacer(operation_);
  do {
    Buffer<std::uint32_t> queue(operation_);
    Buffer<std::uint32_t> copies(operation_);
    const auto visit = [&](std::uint32_t state) {
      if (seen.insert(state)) (state < table.states ? queue : copies).push_back(state);
    };
    std::ranges::for_each(waiting, visit);
    for (std::size_t at = 0; at < queue.size(); ++at, pacer.advance()) {
      prefetch_ahead(detail::CompressedRows(table), queue.data(), at, queue.size());
      for (const detail::Edge edge : detail::CompressedRows(table).row(queue[at])) visit(edge.target);
    }
    waiting = tell_owners(copies);
  } while (world_.any(!waiting.empty()));
  return seen;
}

}  // namespace nerode::distributed
