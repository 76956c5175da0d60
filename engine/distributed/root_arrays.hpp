// Arrays that lie whole on the root, and in runs on the ranks, in their order. They travel a batch at a time.
#pragma once

#include "distributed/mail.hpp"

namespace nerode::distributed {

enum class Towards { root, ranks };

// Copies each rank's `run` to or from its place in the root's `whole`, which has room for all.
template <class Item>
void copy_runs(Operation& operation, World& world, Towards direction, std::span<Item> whole,
               std::span<Item> run) {
  const std::vector<std::uint64_t> sizes = world.gather(run.size());
  const std::size_t step = batch_words(operation) / world.size() + 1;
  for (std::uint64_t first = 0; first < std::ranges::max(sizes); first += step) {
    const auto batch_of = [&](std::span<Item> items) {
      items = items.subspan(std::min<std::size_t>(first, items.size()));
      return items.first(std::min(step, items.size()));
    };
    // What goes to each rank or comes from it: on the root its part of the whole, and elsewhere this rank's
    // run.
    std::vector<std::span<Item>> at_root(world.size());
    for (std::uint64_t peer = 0, start = 0; world.is_root() && peer < world.size(); start += sizes[peer++])
      at_root[peer] = batch_of(whole.subspan(start, sizes[peer]));
    std::vector<std::span<Item>> at_rank(world.size());
    at_rank[0] = batch_of(run);

    Mail out{Buffer<std::uint32_t>(operation), Buffer<std::uint64_t>::zeros(operation, 1)};
    for (const std::span<Item> items : direction == Towards::root ? at_rank : at_root) {
      if (!items.empty())
        std::memcpy(out.items.extend(items.size_bytes() / sizeof(std::uint32_t)), items.data(),
                    items.size_bytes());
      out.offsets.push_back(out.items.size());
    }
    const Mail in = world.exchange(operation, out);
    for (std::uint32_t peer = 0; peer < world.size(); ++peer) {
      const std::span<Item> items = (direction == Towards::root ? at_root : at_rank)[peer];
      if (!items.empty()) std::memcpy(static_cast<void*>(items.data()), in[peer].data(), items.size_bytes());
    }
  }
}

// Returns all ranks' runs end to end on the root, and an empty array elsewhere.
template <class Item>
Buffer<Item> gather_runs(Operation& operation, World& world, Buffer<Item> run) {
  const std::uint64_t total = world.sum(run.size());
  Buffer<Item> whole(operation, world.is_root() ? total : 0);
  copy_runs<Item>(operation, world, Towards::root, whole, run);
  return whole;
}

// Returns this rank's run of `count` items, from the array that the root has whole.
template <class Item>
Buffer<Item> deal_runs(Operation& operation, World& world, std::span<const Item> whole, std::size_t count) {
  Buffer<Item> run(operation, count);
  copy_runs<Item>(operation, world, Towards::ranks, {const_cast<Item*>(whole.data()), whole.size()}, run);
  return run;
}

}  // namespace nerode::distributed
