// The methods of the wide expander. A subset's key is its packed bitset (kernels/packed_set.hpp), then its
// group.
#pragma once

#include "determinize/explorer.hpp"
#include "determinize/subset_nfa.hpp"
#include "kernels/set_builder.hpp"

namespace nerode::detail {

// The words of a subset's whole bitset. They are a multiple of eight, so that vector loops need no tail.
inline std::size_t wide_words(const SubsetNfa& nfa) { return (nfa.widest + 255) / 256 * 8; }

// A subset's key without its group.
inline Key packed_part(Key subset) { return subset.first(subset.size() - 1); }

// Follows the edges of a subset's members, in time that does not depend on the size of the NFA. Each thread
// needs its own.
class ListMethod {
 public:
  ListMethod(Operation& operation, const SubsetNfa& nfa);

  // Appends the key of the initial subset.
  void add_initial_key(Buffer<std::uint32_t>& words);
  // Adds a subset's row to `out`, without its label, and its successors to `keys`.
  void expand(Key subset, KeyBatch& keys, Expansion& out);

 private:
  // The edges of one member on one column.
  struct Link {
    const Edge* begin;
    const Edge* end;
    std::size_t next;  // the column's next link, as its position + 1, or 0
  };

  void add_closed(std::uint32_t state, std::uint32_t base);

  const SubsetNfa& nfa_;
  CompressedRows rows_;
  kernels::SetBuilder set_;
  kernels::SetBuilder columns_;
  Buffer<std::size_t> heads_;  // into links_, by column; zero between subsets
  Buffer<Link> links_;
  Buffer<std::uint32_t> added_;  // by the last add_closed()
};

// For each state, the non-zero words of its row: its closed successors on all columns, side by side.
class RowTables {
 public:
  // Empty if the rows are too wide, or would be much larger than the NFA.
  static std::optional<RowTables> build(Operation& operation, const SubsetNfa& nfa);
  // Adds what the method of slices needs.
  void add_sources(Operation& operation);

  bool has_sources() const { return !sources_.offsets.empty(); }
  std::size_t blocks() const { return blocks_.size(); }
  std::size_t closed_edges() const { return closed_edges_; }

 private:
  friend class RowMethods;
  struct Entry {
    std::uint32_t index;
    std::uint32_t bits;
  };
  using Block = std::array<Entry, 4>;  // padded with entries that have no bits

  RowTables(Operation& operation, const SubsetNfa& nfa);

  const SubsetNfa* nfa_;
  std::size_t words_;
  std::size_t row_words_;
  std::size_t closed_edges_ = 0;
  Buffer<Block> blocks_;
  Buffer<std::uint32_t> first_blocks_;  // of each state, and then their number
  Buffer<std::uint32_t> next_groups_;   // by group and column
  // By group and bit of a row: the members whose rows have that bit.
  kernels::Buckets<std::uint32_t> sources_;
};

// Builds whole rows from the tables, and packs them in vector registers. Each thread needs its own.
class RowMethods {
 public:
  RowMethods(Operation& operation, const RowTables& tables, const SubsetLabels& labels);

  // As ListMethod::expand(), by ORing each member's words into a whole row.
  void scatter(Key subset, KeyBatch& keys, Expansion& out);
  // Expands a chunk of subsets, labels included. It transposes up to 256 of one group at a time, so that one
  // vector operation follows an edge for them all.
  void slice(const Interner& states, Chunk chunk, KeyBatch& keys, Expansion& out);

 private:
  std::span<const std::uint32_t> list_members(Key subset);
  void slice_group(const Interner& states, std::size_t first, std::span<const std::uint32_t> subsets,
                   Label* labels);
  void pack_row(std::uint32_t* row, std::uint32_t group, KeyBatch& keys, Expansion& out);

  const RowTables& tables_;
  const SubsetLabels& labels_;
  Buffer<std::uint32_t> rows_;  // zero between calls
  Buffer<std::uint32_t> members_;
  Buffer<std::uint32_t> groups_;
  Buffer<std::uint32_t> blocks_;
  Buffer<std::uint32_t> sizes_;
  Buffer<std::uint32_t> slices_;
};

}  // namespace nerode::detail
