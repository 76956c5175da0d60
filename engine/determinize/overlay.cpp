#include "determinize/overlay.hpp"

#include <numeric>

#include "automata/walks.hpp"

namespace nerode::detail {
namespace {

using Words = std::span<const std::uint64_t>;

// For each group, a bitset of its states for each column, and a last one for the initial states.
class Images {
 public:
  Images(Operation& operation, const SubsetNfa& nfa)
      : nfa_(nfa),
        for_each_group_(std::size_t{nfa.table.columns} + 1),
        words_(Bitset::words_for(nfa.widest)),
        sets_(operation, nfa.groups() * for_each_group_ * words_ * 64),
        sizes_(Buffer<std::uint32_t>::zeros(operation, nfa.groups() * for_each_group_)),
        added_(operation) {}

  // Gives up, and returns false, once an image has more than `most` states.
  bool fill(std::size_t most) {
    for (const std::uint32_t state : nfa_.table.initial) {
      if (add_closed(nfa_.table.columns, state) > most) return false;
    }
    return std::ranges::all_of(nfa_.table.edges, [&](Edge edge) {
      return edge.column == kEpsilon || add_closed(edge.column, edge.target) <= most;
    });
  }

  // The images of a group that lie within no other, the largest first.
  std::vector<Words> maximal(std::size_t group) const {
    std::vector<std::size_t> order(for_each_group_);
    std::iota(order.begin(), order.end(), group * for_each_group_);
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t image) { return sizes_[image]; });
    std::vector<Words> kept;
    for (const std::size_t image : order) {
      const Words set(&sets_.words()[image * words_], words_);
      const auto has_set = [&](Words other) {
        return std::ranges::equal(set, other, [](auto part, auto whole) { return (part & ~whole) == 0; });
      };
      if (std::ranges::none_of(kept, has_set)) kept.push_back(set);
    }
    return kept;
  }

 private:
  // Adds a state and its ε-closure to the column's image in their group. Returns the size of that image.
  std::size_t add_closed(std::size_t column, std::uint32_t state) {
    const std::size_t image = nfa_.group_of[state] * for_each_group_ + column;
    const auto add = [&](std::uint32_t member, std::size_t /*place*/) {
      if (!sets_.insert(image * words_ * 64 + nfa_.bit(member))) return;
      ++sizes_[image];
      if (nfa_.has_epsilon) added_.push_back(member);
    };
    added_.clear();
    add(state, 0);
    close_over_epsilon(CompressedRows(nfa_.table), added_, 0, add);
    return sizes_[image];
  }

  const SubsetNfa& nfa_;
  std::size_t for_each_group_;
  std::size_t words_;
  Bitset sets_;  // end to end, each in whole words
  Buffer<std::uint32_t> sizes_;
  Buffer<std::uint32_t> added_;
};

// Greedy colouring: each state takes the least bit that is free in all its images, and those with most images
// choose first. On the Walnut and Snort automata that seldom takes more bits than the largest image has
// states. Returns false if it takes more than `most`.
bool choose_bits(Operation& operation, const SubsetNfa& nfa, std::size_t most, Overlay& overlay) {
  const std::size_t words = Bitset::words_for(most + 1);
  Buffer<std::uint64_t> taken(operation, overlay.images * words);  // by image
  Buffer<std::uint32_t> order(operation);
  for (std::uint32_t group = 0; group < nfa.groups(); ++group) {
    std::ranges::fill(taken, 0);
    order.resize(nfa.size(group));
    std::iota(order.begin(), order.end(), nfa.bases[group]);
    std::ranges::stable_sort(order, std::greater(),
                             [&](std::uint32_t state) { return overlay.homes[state].size(); });
    for (const std::uint32_t state : order) {
      std::size_t bit = 0;
      for (std::size_t word = 0; word < words && bit == 64 * word; ++word) {
        std::uint64_t in_any = 0;
        for (const std::uint32_t image : overlay.homes[state]) in_any |= taken[image * words + word];
        bit += std::countr_one(in_any);
      }
      if (bit >= most) return false;
      for (const std::uint32_t image : overlay.homes[state])
        taken[image * words + bit / 64] |= std::uint64_t{1} << bit % 64;
      overlay.bits[state] = static_cast<std::uint32_t>(bit);
      overlay.member_bits = std::max(overlay.member_bits, bit + 1);
    }
  }
  return true;
}

}  // namespace

std::optional<Overlay> Overlay::of(Operation& operation, const SubsetNfa& nfa, std::size_t most_bits) {
  // Comparing all pairs of images is not worth more than some milliseconds.
  constexpr double kMostComparedBits = 1 << 30;
  const double columns = nfa.table.columns + 1.0;
  if (static_cast<double>(nfa.groups() * (nfa.widest + 64)) * columns * columns > kMostComparedBits)
    return std::nullopt;
  Images images(operation, nfa);
  if (!images.fill(most_bits)) return std::nullopt;

  Overlay overlay{.bits = Buffer<std::uint32_t>(operation, nfa.table.states), .homes = {}};
  std::vector<std::vector<Words>> by_group;
  for (std::size_t group = 0; group < nfa.groups(); ++group)
    overlay.images = std::max(overlay.images, by_group.emplace_back(images.maximal(group)).size());
  if (overlay.images >= most_bits) return std::nullopt;
  overlay.homes = kernels::distribute<std::uint32_t>(
      operation, {nfa.groups(), nfa.groups()}, nfa.table.states, [&](Chunk, auto emit) {
        for (std::size_t group = 0; group < nfa.groups(); ++group) {
          for (std::uint32_t image = 0; image < by_group[group].size(); ++image) {
            const Words set = by_group[group][image];
            for (std::size_t word = 0; word < set.size(); ++word)
              kernels::for_each_bit(set[word], nfa.bases[group] + 64 * word,
                                    [&](std::uint32_t state) { emit(state, image); });
          }
        }
      });
  if (!choose_bits(operation, nfa, most_bits - overlay.images, overlay)) return std::nullopt;
  return overlay;
}

}  // namespace nerode::detail
