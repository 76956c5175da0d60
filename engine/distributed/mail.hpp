// Sending items to the ranks that own them. Answers come back in the order of the questions, so they need no
// address.
#pragma once

#include <cstring>

#include "distributed/world.hpp"
#include "kernels/interner.hpp"

namespace nerode::distributed {

using kernels::Interner;
using kernels::Key;

// Returns about how many moves a rank handles between two exchanges. With larger batches, the arrays for each
// would be mapped afresh from the system.
inline std::size_t batch_size(const Operation& operation) {
  constexpr std::size_t kChunks = 3;
  return kChunks * operation.grain();
}
// Returns the size of a batch in words, for mail whose items differ in size.
inline std::size_t batch_words(const Operation& operation) {
  constexpr std::size_t kWordsForEachMove = 4;
  return kWordsForEachMove * batch_size(operation);
}

// The indices of some items, in a bucket for each rank that they go to.
using Routing = kernels::Buckets<std::uint32_t>;

// The owner of an item that goes nowhere.
inline constexpr std::uint16_t kNoRank = World::kMostRanks;

// Sorts the indices of `owners` by the rank that each names.
inline Routing route_to(Operation& operation, const World& world, std::span<const std::uint16_t> owners) {
  return kernels::distribute<std::uint32_t>(operation, operation.split_coarsely(owners.size()), world.size(),
                                            [&](Chunk chunk, auto emit) {
                                              for (std::size_t item = chunk.begin; item < chunk.end; ++item) {
                                                if (owners[item] != kNoRank)
                                                  emit(owners[item], static_cast<std::uint32_t>(item));
                                              }
                                            });
}

// Returns unwritten mail for the same ranks, with `to` words for every `from` words of `mail`, which may also
// be a Routing.
inline Mail mail_like(Operation& operation, const Mail& mail, std::size_t from, std::size_t to) {
  assert(mail.items.size() % from == 0);
  Mail like{Buffer<std::uint32_t>(operation, mail.items.size() / from * to),
            Buffer<std::uint64_t>::copy_of(operation, mail.offsets)};
  for (std::uint64_t& offset : like.offsets) offset = offset / from * to;
  return like;
}

// Returns unwritten mail for items of any size. Item i of the routing gets the words from starts[i] up to
// starts[i + 1].
inline Mail mail_of_sizes(Operation& operation, const Routing& route, std::span<const std::uint64_t> starts) {
  Mail mail{Buffer<std::uint32_t>(operation, starts.back()),
            Buffer<std::uint64_t>::copy_of(operation, route.offsets)};
  for (std::uint64_t& offset : mail.offsets) offset = starts[offset];
  return mail;
}

// Returns mail that has key_of(item) for each item. If the width is Interner::kVaryingWidth, each key follows
// its length.
template <class KeyOf>
Mail pack_keys(Operation& operation, const Routing& route, std::size_t width, const KeyOf& key_of) {
  if (width != Interner::kVaryingWidth) {
    Mail mail = mail_like(operation, route, 1, width);
    operation.for_each(route.items.size(), [&, width, out = mail.items.data()](std::size_t at) {
      const std::uint32_t* key = key_of(route.items[at]).data();
      for (std::size_t word = 0; word < width; ++word) out[at * width + word] = key[word];
    });
    return mail;
  }
  const Buffer<std::uint64_t> starts = kernels::offsets_of(
      operation, route.items.size(), 1, [&](std::size_t at) { return 1 + key_of(route.items[at]).size(); });
  Mail mail = mail_of_sizes(operation, route, starts);
  operation.for_each(route.items.size(), [&](std::size_t at) {
    const Key key = key_of(route.items[at]);
    mail.items[starts[at]] = static_cast<std::uint32_t>(key.size());
    std::ranges::copy(key, mail.items.data() + starts[at] + 1);
  });
  return mail;
}

// Gives a number to each distinct key that comes in the mail of pack_keys().
class KeyOffice {
 public:
  KeyOffice(Operation& operation, std::size_t width)
      : operation_(operation), width_(width), keys_(operation, width) {}

  const Interner& keys() const { return keys_; }
  // Returns the id of each key, as mail for the rank that sent the key.
  Mail admit(const Mail& mail);

 private:
  Operation& operation_;
  std::size_t width_;
  Interner keys_;
  kernels::KeyBatches batches_;
};

// These read and write a 64-bit value as two words of mail.
inline std::uint64_t wide_at(const std::uint32_t* words) {
  std::uint64_t value = 0;
  std::memcpy(&value, words, sizeof value);
  return value;
}
inline void put_wide(std::uint32_t* words, std::uint64_t value) { std::memcpy(words, &value, sizeof value); }

// Calls visit(part) for parts of at most `step` items, and then with empty ones until every rank has done.
template <class Visit>
void in_batches(World& world, std::span<const std::uint32_t> items, std::size_t step, const Visit& visit) {
  for (std::uint64_t left = world.greatest((items.size() + step - 1) / step); left > 0; --left) {
    visit(items.first(std::min(step, items.size())));
    items = items.subspan(std::min(step, items.size()));
  }
}

}  // namespace nerode::distributed
