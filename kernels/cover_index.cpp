#include "kernels/cover_index.hpp"

#include <array>
#include <vector>

#include "kernels/bitset.hpp"
#include "kernels/packed_set.hpp"

namespace nerode::kernels {

CoverIndex::CoverIndex(Runtime& runtime, std::size_t families, std::size_t set_words)
    : set_words_(set_words),
      families_(Buffer<Family>::filled(runtime, families, {})),
      sets_(runtime),
      words_(runtime),
      blocks_(runtime),
      lanes_(runtime),
      strips_(runtime),
      holders_(Buffer<std::uint64_t>::zeros(runtime, 32 * set_words)) {}

void CoverIndex::add(std::size_t family, std::span<const std::uint32_t> packed) {
  assert(size() < kEnd);
  Family& own = families_[family];
  const std::size_t begin = words_.size();
  for_packed_words(packed, set_words_, [&](std::size_t index, std::uint32_t bits) {
    words_.push_back({static_cast<std::uint32_t>(index), bits});
  });
  sets_.push_back({begin, static_cast<std::uint32_t>(words_.size() - begin),
                   std::exchange(own.loose, static_cast<std::uint32_t>(size()))});
  if (++own.loose_count == 64) seal(own);
}

// Turns the family's 64 loose sets into a block.
void CoverIndex::seal(Family& family) {
  assert(family.loose_count == 64);
  std::vector<std::uint32_t> elements;
  std::uint64_t lane = 1;
  std::array<std::uint32_t, 64>& lanes = *lanes_.extend(1);
  for (std::uint32_t set = family.loose; set != kEnd; set = sets_[set].older, lane <<= 1) {
    lanes[std::countr_zero(lane)] = set;
    for (const Word word : std::span(words_).subspan(sets_[set].begin, sets_[set].words)) {
      for_each_bit(word.bits, 32UL * word.index, [&](std::uint32_t element) {
        if (holders_[element] == 0) elements.push_back(element);
        holders_[element] |= lane;
      });
    }
  }
  // A counting sort puts first the elements that closest to half of the sets have, since those rule out most.
  const auto rank = [&](std::uint32_t element) { return std::abs(std::popcount(holders_[element]) - 32); };
  std::array<std::size_t, 33> cursors{};
  for (const std::uint32_t element : elements) ++cursors[rank(element)];
  accumulate_in_place(cursors);
  const std::size_t count = (elements.size() + Strip::kElements - 1) / Strip::kElements;
  Strip* strips = strips_.extend(count);
  if (count != 0) strips[count - 1] = {};  // pads the last strip with elements that no set has
  for (const std::uint32_t element : elements) {
    const std::size_t place = cursors[rank(element)]++;
    Strip& strip = strips[place / Strip::kElements];
    strip.elements[place % Strip::kElements] = element;
    strip.sets[place % Strip::kElements] = std::exchange(holders_[element], 0);
  }

  const auto block = static_cast<std::uint32_t>(blocks_.size());
  blocks_.push_back({strips_.size() - count, static_cast<std::uint32_t>(count), kEnd, family.loose});
  (family.last_block == kEnd ? family.first_block : blocks_[family.last_block].next) = block;
  family = {kEnd, 0, family.first_block, block};
}

inline bool CoverIndex::lies_within(std::uint32_t set, const std::uint32_t* bits) const {
  const std::span words(words_.data() + sets_[set].begin, sets_[set].words);
  return std::ranges::all_of(words, [bits](Word word) { return (word.bits & ~bits[word.index]) == 0; });
}

std::optional<std::uint32_t> CoverIndex::find_subset_of(std::size_t family, const std::uint32_t* bits,
                                                        std::size_t since) const {
  const Family own = families_[family];
  for (std::uint32_t block = own.first_block; block != kEnd; block = blocks_[block].next) {
    if (blocks_[block].newest < since) continue;
    const std::span strips(strips_.data() + blocks_[block].begin, blocks_[block].strips);
    for (std::uint64_t lanes = sets_within(strips, bits); lanes != 0; lanes &= lanes - 1) {
      if (const std::uint32_t set = lanes_[block][std::countr_zero(lanes)]; lies_within(set, bits))
        return set;
    }
  }
  for (std::uint32_t set = own.loose; set != kEnd && set >= since; set = sets_[set].older) {
    if (lies_within(set, bits)) return set;
  }
  return std::nullopt;
}

bool CoverIndex::has_grown(std::size_t family, std::size_t since) const {
  assert(since <= size());
  const Family own = families_[family];
  if (own.loose != kEnd) return own.loose >= since;
  return own.last_block != kEnd && blocks_[own.last_block].newest >= since;
}

}  // namespace nerode::kernels
