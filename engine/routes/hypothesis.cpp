#include "routes/hypothesis.hpp"

#include "tidy/samples.hpp"

namespace nerode::detail {

Hypothesis::Hypothesis(Operation& operation, const SubsetSpace& space, SubsetGraph& graph)
    : operation_(operation),
      space_(space),
      graph_(graph),
      columns_(space.nfa().table.columns),
      tests_(1),
      passes_(Buffer<std::uint32_t>::zeros(operation, space.nfa().table.states * width_)),
      subsets_(operation),
      cells_(operation),
      states_(operation) {
  space.nfa().table.acceptance.accepting.for_each([&](std::uint32_t state) { passes_[state * width_] = 1; });
  restart();
}

// Writes width_ words with a bit for each test that the subset accepts, and then the subset's group.
void Hypothesis::run_tests(Key subset, std::uint32_t* results) const {
  assert(width_ % kVectorWords == 0 && tests_.size() <= 32 * width_);
  using Four [[gnu::vector_size(16), gnu::aligned(4), gnu::may_alias]] = std::uint32_t;
  std::fill_n(results, width_, 0);
  space_.for_members(subset, [results, width = width_, passes = passes_.data()](std::uint32_t state) {
    for (std::size_t word = 0; word < width; word += kVectorWords)
      *reinterpret_cast<Four*>(results + word) |=
          *reinterpret_cast<const Four*>(passes + state * width + word);
  });
  results[width_] = subset.back();
}

// Forgets the DFA and keeps the tests. Only the initial state is left.
void Hypothesis::restart() {
  results_.emplace(operation_, width_ + 1);
  subsets_.clear();
  cells_.clear();
  built_ = 0;
  states_.clear();
  cover_graph(states_, graph_);
  classify(std::array{SubsetGraph::kInitial});
}

// Finds the state of each of these subsets. A subset whose results are new becomes the representative of a
// new state.
void Hypothesis::classify(std::span<const std::uint32_t> subsets) {
  constexpr std::size_t kUnitsForEachWord = 2;
  constexpr std::size_t kUnitsForEachSubset = 32;
  intern_all(
      operation_, *results_, batches_, subsets.size(), kUnitsForEachSubset + kUnitsForEachWord * width_,
      [&](Chunk chunk, KeyBatch& batch) {
        for (std::size_t at = chunk.begin; at < chunk.end; ++at)
          run_tests(graph_.key(subsets[at]), batch.words.extend(width_ + 1));
      },
      [&](Chunk chunk, const KeyBatch& batch) {
        for (std::size_t at = chunk.begin; at < chunk.end; ++at)
          states_[subsets[at]] = batch.ids[at - chunk.begin];
      });
  for (const std::uint32_t subset : subsets) {
    if (states_[subset] == size()) subsets_.push_back(subset);
  }
}

bool Hypothesis::build() {
  if (built_ == size()) return true;
  // One call builds about a grain of cells, which takes a few milliseconds.
  const std::size_t first =
      std::exchange(built_, std::min(size(), built_ + operation_.grain() / (columns_ + 1) + 1));
  graph_.expand({&subsets_[first], built_ - first});
  cover_graph(states_, graph_);
  Buffer<std::uint32_t> untested(operation_);
  for (std::size_t state = first; state < built_; ++state) {
    for (const Edge& edge : graph_.row(subsets_[state])) {
      if (states_[edge.target] != kNone) continue;
      states_[edge.target] = 0;  // any value but kNone, so that the subset is listed only once
      untested.push_back(edge.target);
    }
  }
  classify(untested);
  std::fill_n(cells_.extend((built_ - first) * columns_), (built_ - first) * columns_, kNone);
  for (std::size_t state = first; state < built_; ++state) {
    for (const auto [column, target] : graph_.row(subsets_[state]))
      cells_[state * columns_ + column] = states_[target];
  }
  return built_ == size();
}

TransitionTable Hypothesis::table() const {
  assert(built_ == size());
  TransitionTable dfa = blank_dfa(operation_, size(), static_cast<std::uint32_t>(columns_), Layout::dense);
  dfa.cells = Buffer<std::uint32_t>::copy_of(operation_, cells_);
  dfa.acceptance.accepting = Bitset::where(
      operation_, size(), 1, [&](std::size_t state) { return accepts(static_cast<std::uint32_t>(state)); });
  return dfa;
}

const ColumnWord* Hypothesis::find_flaw(std::uint32_t state, Key subset,
                                        std::vector<std::uint32_t>& room) const {
  room.resize(width_ + 1);
  run_tests(subset, room.data());
  for (std::size_t word = 0; word < width_; ++word) {
    const std::uint32_t differing = room[word] ^ results_->key(state)[word];
    if (differing != 0) return &tests_[32 * word + std::countr_zero(differing)];
  }
  return nullptr;
}

const ColumnWord* Hypothesis::find_lack(std::uint32_t state, std::uint32_t member) const {
  const std::uint32_t* passes = &passes_[member * width_];
  const std::uint32_t* results = state == kNone ? nullptr : results_->key(state).data();
  if (results != nullptr) {
    // Nearly always no test is lacking, and a loop without a branch finds that out soonest.
    std::uint32_t any = 0;
    for (std::size_t word = 0; word < width_; ++word) any |= passes[word] & ~results[word];
    if (any == 0) return nullptr;
  }
  for (std::size_t word = 0; word < width_; ++word) {
    const std::uint32_t lacking = results != nullptr ? passes[word] & ~results[word] : passes[word];
    if (lacking != 0) return &tests_[32 * word + std::countr_zero(lacking)];
  }
  return nullptr;
}

// Fills in passes_ for the tests that have just been appended, one for each of `added`. It first widens the
// rows of passes_ if they are full.
void Hypothesis::record_passes(std::span<const Acceptors> added) {
  assert(added.size() < tests_.size());
  const std::size_t states = space_.nfa().table.states;
  const std::size_t width = (tests_.size() + 32 * kVectorWords - 1) / (32 * kVectorWords) * kVectorWords;
  if (width > width_) {
    auto wider = Buffer<std::uint32_t>::zeros(operation_, states * width);
    operation_.for_each(states, [&](std::size_t state) {
      std::copy_n(&passes_[state * width_], width_, &wider[state * width]);
    });
    passes_ = std::move(wider);
    width_ = width;
  }
  const std::size_t first = tests_.size() - added.size();
  operation_.for_chunks(operation_.split(states, added.size()), [&, passes = passes_.data()](Chunk chunk) {
    for (std::size_t test = first; test < tests_.size(); ++test) {
      const auto [accepted, lane] = added[test - first];
      for (std::size_t state = chunk.begin; state < chunk.end; ++state)
        passes[state * width + test / 32] |= (accepted[state] >> lane & 1) << test % 32;
    }
  });
}

// Adds tests from up to kWordsAtOnce wrong words. `split` has a bit for each move of the guess that has
// already yielded a test.
//
// As the guess reads a word, ask at each state whether its representative accepts the rest of the word. On a
// wrong word, the answer changes at some move. The rest of the word then tells the representative of that
// move's target from the subset to which the move really leads, and so becomes a test.
void Hypothesis::refine_with(std::span<const ColumnWord> words, Bitset& split) {
  assert(!words.empty() && words.size() <= kWordsAtOnce);
  const TransitionTable& nfa = space_.nfa().table;
  const std::size_t longest = std::ranges::max(words, {}, &ColumnWord::size).size();
  // Bit j of accepted[length * nfa.states + state] says whether the state accepts the last `length` symbols
  // of word j.
  auto accepted = Buffer<std::uint64_t>::zeros(operation_, (longest + 1) * nfa.states);
  nfa.acceptance.accepting.for_each([&](std::uint32_t state) { accepted[state] = ~std::uint64_t{0}; });
  for (std::size_t length = 0; length < longest; ++length, operation_.poll()) {
    std::vector<std::uint64_t> lanes(columns_);
    for (std::size_t lane = 0; lane < words.size(); ++lane) {
      if (length < words[lane].size())
        lanes[words[lane].rbegin()[static_cast<std::ptrdiff_t>(length)]] |= std::uint64_t{1} << lane;
    }
    prepend_columns(operation_, nfa, lanes.data(), &accepted[length * nfa.states],
                    &accepted[(length + 1) * nfa.states]);
  }

  std::vector<Acceptors> added;
  for (int lane = 0; lane < static_cast<int>(words.size()); ++lane, operation_.poll()) {
    const auto accepts_rest = [&](std::uint32_t state, std::size_t length) {
      std::uint64_t any = 0;
      if (state != kNone)
        space_.for_members(graph_.key(subsets_[state]),
                           [&](std::uint32_t member) { any |= accepted[length * nfa.states + member]; });
      return any >> lane & 1;
    };
    const ColumnWord& word = words[lane];
    std::uint32_t state = 0;
    std::uint64_t verdict = accepts_rest(0, word.size());
    for (auto column = word.begin(); column != word.end() && state != kNone; ++column) {
      const std::size_t rest = word.end() - column - 1;
      const std::uint32_t target = next(state, *column);
      const std::uint64_t verdict_after = accepts_rest(target, rest);
      const std::size_t move = state * columns_ + *column;
      if (verdict_after != verdict && split.insert(move)) {
        tests_.emplace_back(column + 1, word.end());
        added.push_back({&accepted[rest * nfa.states], lane});
      }
      state = target;
      verdict = verdict_after;
    }
  }
  record_passes(added);
}

void Hypothesis::refine(const ColumnWords& words) {
  assert(built_ == size());
  Bitset split(operation_, cells_.size());  // one test for a move is enough
  for (std::size_t first = 0; first < words.size(); first += kWordsAtOnce)
    refine_with(std::span(words).subspan(first, std::min(kWordsAtOnce, words.size() - first)), split);
  restart();
}

}  // namespace nerode::detail
