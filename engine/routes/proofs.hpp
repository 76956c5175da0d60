// The two halves of the proof that a guess (hypothesis.hpp) has the NFA's language. docs/algorithms.md has
// the argument for each.
//
// That the guess *accepts enough* is a search of pairs of a state of the NFA and a state of the guess, and so
// takes at most their product. That it *accepts no more* is a search of its states paired with subsets, in
// which a subset is skipped if a smaller one has been met with the same state. Taking the smallest subsets
// first leaves few: tens of thousands where subset construction has billions. Either search ends early with
// words on which the guess is wrong, and those make the next guess.
//
// A proof is stepped by the thread that owns the Operation. The guess must not change while a proof lives.
#pragma once

#include "routes/hypothesis.hpp"

namespace nerode::detail {

// A search whose pairs are numbered *nodes*. It remembers how it came to each node, and after the first wrong
// word it goes on for a while to gather more.
class Proof {
 public:
  // `least_effort` is how much longer, at least, the search goes on after its first wrong word. A larger
  // guess has more to learn, and costs more to build again, so more wrong words are gathered for it.
  Proof(Operation& operation, const Hypothesis& guess, std::size_t least_effort)
      : came_by_(operation),
        most_wrong_(std::clamp(guess.size() / kStatesForEachWrong, kLeastWrong, kMostWrong)),
        enough_(least_effort) {}
  virtual ~Proof() = default;

  // Searches for a few milliseconds, and returns true at the end. The guess has passed if `wrong` is then
  // empty.
  virtual bool step() = 0;
  // Returns the number of nodes so far.
  std::size_t size() const { return came_by_.size(); }

  ColumnWords wrong;

 protected:
  // Records the wrong word that leads to the node and goes on with `ending`. `effort` is the work so far, in
  // a unit of the search's own choice.
  void note_wrong(std::uint32_t node, std::size_t effort, const ColumnWord& ending) {
    assert(node < size());
    // The search goes on for as long again as the first wrong word took, and a little more.
    constexpr std::size_t kLeastFurtherEffort = 4000;
    if (wrong.empty()) enough_ += 2 * effort + kLeastFurtherEffort;
    ColumnWord& word = wrong.emplace_back(word_along(node, came_by_));
    word.insert(word.end(), ending.begin(), ending.end());
  }
  // Whether the search should stop, since it has enough wrong words or has looked long enough for more.
  bool has_enough(std::size_t effort) const {
    return wrong.size() >= most_wrong_ || (!wrong.empty() && effort >= enough_);
  }

  Buffer<Arrival> came_by_;  // by node

 private:
  static constexpr std::size_t kStatesForEachWrong = 4;
  static constexpr std::size_t kLeastWrong = 64;   // Hypothesis learns from that many at the cost of one
  static constexpr std::size_t kMostWrong = 2048;  // each may add a test, and every test slows the next guess

  std::size_t most_wrong_;
  std::size_t enough_;  // the effort at which the search stops, once it has a wrong word
};

// Starts the proof that the guess accepts every word that the NFA does.
std::unique_ptr<Proof> accepts_enough(Operation& operation, const SubsetNfa& nfa, const Hypothesis& guess);

// Starts the proof that the NFA accepts every word that the guess does.
//
// `covers` passes from one guess's proof to the next, and starts empty. For each subset it has the subset
// that was last found to lie within it, or the subset itself if there was none, or kNone if it was never
// asked about. That one subset lies within another is true whatever the guess, and spares most searches.
std::unique_ptr<Proof> accepts_no_more(Operation& operation, const SubsetSpace& space, SubsetGraph& graph,
                                       const Hypothesis& guess, Buffer<std::uint32_t>& covers);

}  // namespace nerode::detail
