#include "determinize/wide_subsets.hpp"

#include "automata/walks.hpp"

namespace nerode::detail {

ListMethod::ListMethod(Operation& operation, const SubsetNfa& nfa)
    : nfa_(nfa),
      rows_(nfa.table),
      set_(operation, wide_words(nfa)),
      columns_(operation, nfa.table.columns / 32 + 1),
      heads_(kernels::local_zeros<std::size_t>(operation, nfa.table.columns)),
      links_(operation),
      added_(operation) {}

// Adds a state of the group that begins at `base` to set_, with its ε-closure.
void ListMethod::add_closed(std::uint32_t state, std::uint32_t base) {
  const auto add = [&](std::uint32_t member, std::size_t /*place*/) {
    if (set_.contains(member - base)) return;
    set_.add(member - base);
    added_.push_back(member);
  };
  added_.clear();
  add(state, 0);
  close_over_epsilon(rows_, added_, 0, add);
}

void ListMethod::add_initial_key(Buffer<std::uint32_t>& words) {
  for (const std::uint32_t state : nfa_.table.initial) add_closed(state, 0);
  set_.pack(words);
  words.push_back(0);
}

void ListMethod::expand(Key subset, KeyBatch& keys, Expansion& out) {
  links_.clear();
  kernels::for_packed_members(
      packed_part(subset), wide_words(nfa_), [&, base = nfa_.bases[subset.back()]](std::uint32_t bit) {
        const std::span<const Edge> row = rows_.row(base + bit);
        const Edge* last = row.data() + row.size();
        for (const Edge *begin = row.data(), *end = begin; begin != last && begin->column != kEpsilon;
             begin = end) {
          while (end != last && end->column == begin->column) ++end;
          columns_.add(begin->column);
          links_.push_back({begin, end, std::exchange(heads_[begin->column], links_.size() + 1)});
        }
      });
  const auto follow = [&](std::uint32_t column) {
    const std::uint32_t group = nfa_.group_of[links_[heads_[column] - 1].begin->target];
    const std::uint32_t base = nfa_.bases[group];
    for (std::size_t at = std::exchange(heads_[column], 0); at != 0; at = links_[at - 1].next) {
      for (const Edge& edge : std::span(links_[at - 1].begin, links_[at - 1].end)) {
        if (nfa_.has_epsilon) {
          add_closed(edge.target, base);
        } else {
          set_.add(edge.target - base);
        }
      }
    }
    set_.pack(keys.words);
    keys.words.push_back(group);
    keys.end_key();
    out.columns.push_back(ColumnId{column});
  };
  columns_.drain(
      [&](std::size_t index, std::uint32_t bits) { kernels::for_each_bit(bits, 32 * index, follow); });
  out.end_row();
}

}  // namespace nerode::detail
