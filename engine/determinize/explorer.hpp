// Builds an automaton whose states are keys, such as subsets or pairs, by a parallel breadth-first search.
//
// An expander says what the successors of a key are. Each round takes a slice of the queue. Its tasks expand
// some states each and look the successors up, and the Interner numbers the new ones in order. So states are
// numbered as a sequential search would number them, whatever the thread count, and a DFA is canonical as it
// is built.
//
// The search is written once, over the class that collects its rows. `Explorer` makes a TransitionTable, and
// `ArcExplorer` (transducers/arc_explorer.hpp) makes the table of a transducer.
#pragma once

#include "automata/transition_table.hpp"
#include "kernels/interner.hpp"

namespace nerode::detail {

using kernels::Interner;
using kernels::Key;
using kernels::KeyBatch;
using kernels::KeyBatches;

// `Out` takes all that there is to say about a run of states, besides their successors' keys.
template <class Out>
class BasicExpander {
 public:
  virtual ~BasicExpander() = default;

  // Called alone before each round, which starts at state `next`. Returns how many states a task should take,
  // or 0 to let the explorer judge by the size of the last round's keys.
  virtual std::size_t plan(const Interner& /*states*/, std::size_t /*next*/) { return 0; }
  // If the keys vary in width and those of one word are below some modest bound, returns it. Else 0.
  virtual std::size_t single_word_bound() const { return 0; }

  // Adds a row to `out` for each state of the chunk, and the key of each of its targets to `keys`. Called
  // from many threads at once.
  virtual void expand(const Interner& states, Chunk chunk, KeyBatch& keys, Out& out) = 0;
};

// Expands each chunk of the states from `first` on into a batch of its own, in parallel, and calls then(keys)
// on it.
template <class Out, class Then>
void expand_chunks(Operation& operation, BasicExpander<Out>& expander, const Interner& states,
                   std::size_t first, Chunks chunks, KeyBatches& keys, kernels::ShortList<Out, 1>& expansions,
                   const Then& then) {
  while (keys.size() < chunks.count()) {
    keys.emplace_back(operation);
    expansions.emplace_back(operation);
  }
  operation.for_chunks(chunks, [&](Chunk chunk) {
    keys[chunk.index].clear();
    expansions[chunk.index].clear();
    expander.expand(states, {chunk.index, first + chunk.begin, first + chunk.end}, keys[chunk.index],
                    expansions[chunk.index]);
    then(keys[chunk.index]);
  });
}

// `Rows` has the members of MoveRows below. Only the thread that owns the operation may use an explorer.
template <class Rows>
class BasicExplorer {  // NOLINT(bugprone-exception-escape): moving a ShortList never allocates
 public:
  // The expander must outlive the search. `key_width` is in words, or Interner::kVaryingWidth.
  BasicExplorer(Operation& operation, BasicExpander<typename Rows::Out>& expander, std::size_t key_width,
                typename Rows::Shape shape)
      : operation_(operation), expander_(expander), states_(operation, key_width), rows_(operation, shape) {
    if (const std::size_t bound = expander.single_word_bound()) states_.index_single_words(bound);
  }

  // Adds a state to start from. There must be one before the first round.
  void add_initial(Key key) {
    assert(expanded() == 0);
    rows_.add_initial(states_.intern(key));
  }

  bool done() const { return expanded() == found(); }
  std::size_t found() const { return states_.size(); }
  std::size_t expanded() const { return rows_.states(); }
  Key key(std::size_t state) const { return states_.key(state); }
  // The rows of the expanded states.
  const Rows& rows() const { return rows_; }
  // The words of all the keys that the expander has given, repeats included.
  std::uint64_t work() const { return work_; }

  // One round, which expands no state from `end` on. Its work is bounded, so a caller can take turns with
  // other work.
  void step(std::size_t end = kNone) {
    const std::size_t first = expanded();
    assert(first < std::min(found(), end));
    const Chunks chunks = plan_round(first, std::min(found(), end) - first);
    expand_chunks(operation_, expander_, states_, first, chunks, keys_, expansions_,
                  [&](KeyBatch& keys) { states_.look_up(keys); });
    const std::span<KeyBatch> batches = kernels::span_of(keys_).first(chunks.count());
    const std::uint64_t before = work_;
    for (const KeyBatch& batch : batches) work_ += batch.words.size();
    recent_work_ = work_ - before;
    recent_states_ = chunks.items;
    rows_.make_room(chunks, batches);
    const auto take = [&](std::size_t task) {
      rows_.fill_in(first + chunks[task].begin, expansions_[task], keys_[task].ids);
    };
    const std::size_t known = found();
    states_.admit(batches, std::cref(take));
    // This is the effort that plan() cannot foresee.
    constexpr std::size_t kUnitsForANewState = 8;
    operation_.spend(recent_work_ / 2 + kUnitsForANewState * (found() - known));
    operation_.reached(rows_.end_round(found()));
  }

  // Runs to the end, and returns the table. Afterwards only found() and key() may be called.
  auto finish() {
    while (!done()) step();
    return stop();
  }
  // As finish(), but ends here. The states that were found but not expanded reject and have no moves.
  auto stop() { return rows_.take_table(found()); }

 private:
  Chunks plan_round(std::size_t first, std::size_t pending) {
    constexpr std::size_t kUnitsForEachState = 4;
    std::size_t step = expander_.plan(states_, first);
    if (step == 0) step = operation_.split(0, kUnitsForEachState + recent_work_ / recent_states_).step;
    const float weight = static_cast<float>(operation_.grain()) / static_cast<float>(step);
    // A short queue is shared out too, in tasks that are still worth handing over.
    constexpr std::size_t kSmallestOneIn = 6;
    if (pending > 2 * step / kSmallestOneIn && first > operation_.grain() / 16)
      step = std::min(step, std::max(step / kSmallestOneIn, pending / operation_.working_threads()) + 1);
    if (pending <= step) return {pending, step, weight};
    // A round stays a small share of the search so far, since whoever waits for a turn waits for its end.
    constexpr std::size_t kShareOneIn = 8;
    const std::size_t tasks = std::max<std::size_t>(first / kShareOneIn / step, operation_.threads());
    return {std::min(pending, step * std::min(tasks, kernels::batches_per_round(operation_))), step, weight};
  }

  Operation& operation_;
  BasicExpander<typename Rows::Out>& expander_;
  Interner states_;
  Rows rows_;
  std::uint64_t work_ = 0;
  std::uint64_t recent_work_ = 0;  // these two are of the last round
  std::size_t recent_states_ = 1;
  KeyBatches keys_;  // these two have an element for each task of a round
  kernels::ShortList<typename Rows::Out, 1> expansions_;
};

// The rows of a run of an automaton's states, without their targets. Each row is in column order.
struct alignas(64) Expansion {
  explicit Expansion(const Operation& operation)
      : labels(operation), columns(operation), row_ends(operation) {}

  void clear() {
    labels.clear();
    columns.clear();
    row_ends.clear();
  }
  // Ends a state's row after the columns added so far.
  void end_row() { row_ends.push_back(columns.size()); }

  Buffer<Label> labels;  // of each state
  // The column of each key, and where each state's keys end. Both may be left empty if every state has a key
  // for every column.
  Buffer<ColumnId> columns;
  Buffer<std::uint64_t> row_ends;
};

// Collects the rows of a search in a TransitionTable, in whichever layout is smaller.
class MoveRows {
 public:
  using Out = Expansion;
  struct Shape {
    std::uint32_t columns;
    bool tagged = false;
    bool deterministic = true;  // if not, a state may have several successors on a column, and ε-moves
  };

  MoveRows(Operation& operation, Shape shape);

  std::size_t states() const { return table_.states; }
  std::uint64_t moves() const { return edges_; }
  void add_initial(std::uint32_t state) { table_.initial.push_back(state); }
  // Adds unwritten rows for the states of a round. Each chunk has a move for each key of its batch.
  void make_room(Chunks chunks, std::span<const KeyBatch> batches);
  // Writes the rows of one chunk, which begins at that state. Safe in parallel.
  void fill_in(std::size_t state, const Expansion& out, std::span<const std::uint32_t> targets);
  // Returns `found`, or throws BudgetError if a table cannot have so many states.
  std::uint32_t end_round(std::size_t found);
  // Returns the table, in which the states that have no row yet reject and have no moves.
  TransitionTable take_table(std::size_t found);

 private:
  void review_layout();

  Operation& operation_;
  Shape shape_;
  TransitionTable table_;  // with no acceptance yet
  Buffer<std::uint8_t> accepts_;
  Buffer<Label> labels_;  // in place of accepts_ if there are tags
  std::uint64_t edges_ = 0;
  std::size_t next_review_ = 0;
};

using Expansions = kernels::ShortList<Expansion, 1>;
using Expander = BasicExpander<Expansion>;
using Explorer = BasicExplorer<MoveRows>;

}  // namespace nerode::detail
