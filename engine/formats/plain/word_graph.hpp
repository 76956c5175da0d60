// Acyclic DFAs for parts of a word list, in which words share their endings as well as their beginnings.
// They are small, but not quite minimal. Their columns are code points.
#pragma once

#include <string_view>

#include "automata/transition_table.hpp"
#include "kernels/hash_index.hpp"

namespace nerode::detail {

class WordGraph {
 public:
  // Makes a graph without words.
  explicit WordGraph(const Operation& operation);

  std::size_t states() const { return accepts_.size(); }
  // Returns the length of the longest word, in bytes.
  std::size_t longest_word() const { return longest_word_; }
  // Adds the other graph's words. Returns how many states that took besides the other's own: few, if the two
  // have few beginnings in common, as have neighbouring parts of a sorted list.
  std::size_t unite(Operation& operation, const WordGraph& other);
  // Replaces the graph by the minimal one for its words. Parallel.
  void minimize(Operation& operation);
  // The table has a column for each code point up to the greatest, and states that cannot be reached.
  // The graph gives up its moves to it.
  TransitionTable take_table(Operation& operation);

 private:
  friend class SortedWords;

  std::span<const Edge> row(std::uint32_t state) const {
    return {edges_.data() + offsets_[state], edges_.data() + offsets_[state + 1]};
  }

  Buffer<std::uint64_t> offsets_;
  Buffer<Edge> edges_;
  Buffer<std::uint8_t> accepts_;
  std::uint32_t root_ = kNone;
  std::size_t longest_word_ = 0;
};

// Builds a WordGraph from words in order, as Daciuk, Mihov, Watson and Watson (2000) do. Only the path of the
// last word is open. Where the next one leaves it, the states beyond are finished, and each is looked for
// among the finished ones before it is added. Sequential, so a task may use it.
class SortedWords {
 public:
  // `bytes` is about the size of all its words.
  SortedWords(Operation& operation, std::size_t bytes);

  // Returns false, having done nothing, if the word sorts before the last. A word is UTF-8 and not empty, is
  // followed by kernels::kStringSlack readable bytes, and stays in place until the next has been added.
  bool add(std::string_view word);
  WordGraph finish() &&;

 private:
  struct OpenState {
    std::uint32_t bytes;  // of the word up to it
    std::uint32_t accepts;
    std::size_t first_edge;  // in open_edges_; its last edge leads to the next open state
  };

  void finish_beyond(std::size_t bytes);
  std::uint32_t finished(std::span<const Edge> edges, bool accepts);

  WordGraph graph_;
  std::string_view last_;
  Buffer<OpenState> path_;
  Buffer<Edge> open_edges_;
  kernels::HashIndex finished_;  // the states that were finished lately, by their moves
  std::uint32_t hash_mask_;
};

}  // namespace nerode::detail
