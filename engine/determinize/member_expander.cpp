// Subsets as lists of their members, on the NFA as it is given. There is next to nothing to set up, and a
// subset costs only its members' moves. That suits a large NFA whose subsets have a few states each.
//
// A key has only the *entered* members, which are those that some symbol leads to. Every subset but perhaps
// the initial one is the closure of those, so they tell it apart. Where no ε-move leads to an entered state,
// as in Thompson's construction, the targets of a column are thus a key as they are, and each subset is
// closed once.
//
// A key is the ascending members if they are few, and else their packed bitset (kernels/packed_set.hpp) and
// then kNone.
#include "automata/walks.hpp"
#include "determinize/move_lists.hpp"
#include "determinize/subset_expander.hpp"
#include "kernels/set_builder.hpp"

namespace nerode::detail {
namespace {

constexpr std::size_t kLongestList = 16;

// Sorts a few numbers with no branch that depends on them. A mispredicted one would cost more than the rest.
template <class Number>
void sort_few(Number* numbers, std::size_t count) {
  for (std::size_t sorted = 1; sorted < count; ++sorted) {
    Number carried = numbers[sorted];
    for (std::size_t at = 0; at < sorted; ++at) {
      const Number own = numbers[at];
      const Number swap = (own ^ carried) & -static_cast<Number>(carried < own);
      numbers[at] = own ^ swap;
      carried ^= swap;
    }
    numbers[sorted] = carried;
  }
}

// What the ε-moves have to do with each state.
struct EpsilonFacts {
  enum Flag : std::uint8_t { kEntered = 1, kSilentlyEntered = 2, kLeavesSilently = 4 };

  EpsilonFacts(Operation& operation, const TransitionTable& nfa) {
    if (!has_epsilon_moves(nfa)) return;
    flags = Buffer<std::uint8_t>::zeros(operation, nfa.states);
    for_states_in_turn(operation, nfa, /*ascending=*/true,
                       [rows = CompressedRows(nfa), own = flags.data()](std::size_t state) {
                         const std::span<const Edge> row = rows.row(state);
                         for (const Edge edge : row)
                           own[edge.target] |= edge.column == kEpsilon ? kSilentlyEntered : kEntered;
                         if (!row.empty() && row.back().column == kEpsilon) own[state] |= kLeavesSilently;
                       });
    std::uint8_t ways = 0;  // a bit for each combination of the first two flags
    for (const std::uint8_t own : flags) ways |= own % 4 == 3 ? 1 : own % 4 == kSilentlyEntered ? 2 : 0;
    closes_targets = (ways & 1) != 0;
    closes_keys = (ways & 2) != 0;
  }

  Buffer<std::uint8_t> flags;   // by state; empty if there is no ε-move
  bool closes_targets = false;  // whether an ε-move leads to a state that is entered
  bool closes_keys = false;     // whether one leads to a state that is not
};

// Expands one subset after another. Each task of a round needs its own.
class alignas(64) MemberLists {
 public:
  MemberLists(Operation& operation, const TransitionTable& nfa, const EpsilonFacts& facts)
      : nfa_(nfa),
        rows_(nfa),
        facts_(facts),
        words_(nfa.states / 32 + 1),
        set_(operation, words_),
        members_(operation),
        targets_(operation),
        moves_(operation),
        sorted_(operation),
        places_(operation) {}

  // The initial subset has all its members in its key, unless it is the closure of its entered ones.
  Buffer<std::uint32_t> initial_key(Operation& operation) {
    targets_.clear();
    for (const std::uint32_t state : nfa_.initial) add_target(state);
    Buffer<std::uint32_t> whole(operation);
    if (!facts_.flags.empty()) close(targets_, [&](std::uint32_t state) { add_target(state); });
    const std::size_t size = targets_.size();
    append_targets(whole);
    if (facts_.flags.empty()) return whole;
    Buffer<std::uint32_t> entered(operation);
    keep_entered_targets();
    append_targets(entered);
    return std::move(!entered.empty() && closed(entered).size() == size ? entered : whole);
  }

  // Adds a subset's row to `out`, and its successors to `keys`.
  void expand(Key subset, KeyBatch& keys, Expansion& out) {
    const std::span<const std::uint32_t> members = closed(subset);
    Tag least = kNone;
    for (const std::uint32_t state : members) least = std::min(least, nfa_.tag(state));
    out.labels.push_back(least + 1);

    bool is_sorted = true;
    const std::span<const Edge> moves =
        members.size() == 1 ? on_symbols(members[0]) : by_column(members, is_sorted);
    work += members.size() + moves.size();
    // Room for a key for each move is made at once, since most keys are a single word.
    keys.ends.reserve(keys.ends.size() + moves.size());
    out.columns.reserve(out.columns.size() + moves.size());
    keys.words.reserve(keys.words.size() + moves.size());
    std::uint64_t* ends = keys.ends.end();
    ColumnId* columns = out.columns.end();
    std::uint32_t* words = keys.words.end();
    const std::uint8_t* const flags = facts_.closes_targets ? facts_.flags.data() : nullptr;
    for (const Edge *next = moves.data(), *const end = next + moves.size(); next != end;) {
      const Edge* const first = next;
      std::uint32_t* const key = words;
      std::uint8_t any_flags = 0;
      do {
        if (flags != nullptr) any_flags |= flags[next->target];
        *words++ = next++->target;
      } while (next != end && next->column == first->column);
      const auto count = static_cast<std::size_t>(next - first);
      if ((any_flags & EpsilonFacts::kLeavesSilently) != 0 || count > (is_sorted ? kLongestList : 1)) {
        keys.words.resize(key - keys.words.data());
        add_key({first, next}, keys.words);
        keys.words.reserve(keys.words.size() + (end - next));
        words = keys.words.end();
      }
      *ends++ = words - keys.words.data();
      *columns++ = first->column;
    }
    keys.words.resize(words - keys.words.data());
    keys.ends.resize(ends - keys.ends.data());
    out.columns.resize(columns - out.columns.data());
    out.end_row();
  }

  std::uint64_t work = 0;  // the members and moves that it has met
  std::uint64_t keys_made = 0;

 private:
  void add_target(std::uint32_t state) {
    if (set_.contains(state)) return;
    set_.add(state);
    targets_.push_back(state);
  }

  void keep_entered_targets() {
    set_.clear();
    const auto is_silent = [&](std::uint32_t state) {
      return (facts_.flags[state] & EpsilonFacts::kEntered) == 0;
    };
    targets_.resize(std::remove_if(targets_.begin(), targets_.end(), is_silent) - targets_.begin());
    for (const std::uint32_t state : targets_) set_.add(state);
  }

  // Appends the key of targets_, which set_ has too, and empties set_.
  void append_targets(Buffer<std::uint32_t>& words) {
    if (targets_.size() > kLongestList) {
      set_.pack(words);
      return words.push_back(kNone);
    }
    set_.clear();
    std::uint32_t* const key = words.extend(targets_.size());
    kernels::copy_short<std::uint32_t>(targets_, key);
    sort_few(key, targets_.size());
  }

  // Appends the key of the subset that these moves lead to. They may come in any order and with repeats.
  void add_key(std::span<const Edge> moves, Buffer<std::uint32_t>& words) {
    targets_.clear();
    for (const Edge move : moves) add_target(move.target);
    if (facts_.closes_targets) close(targets_, [&](std::uint32_t state) { add_target(state); });
    work += targets_.size();
    if (facts_.closes_targets && facts_.closes_keys) keep_entered_targets();
    append_targets(words);
  }

  std::span<const Edge> on_symbols(std::uint32_t state) const {
    const std::span<const Edge> row = rows_.row(state);
    return facts_.flags.empty() ? row : row.first(row.size() - rows_.epsilon_moves(state).size());
  }

  // As close_over_epsilon(), but it does not read the rows that have no ε-move.
  template <class Reach>
  void close(const Buffer<std::uint32_t>& states, const Reach& reach) const {
    for (std::size_t done = 0; done < states.size();) {  // reach() adds to the states
      const std::uint32_t state = states[done++];
      if ((facts_.flags[state] & EpsilonFacts::kLeavesSilently) == 0) continue;
      for (const Edge& edge : rows_.epsilon_moves(state)) reach(edge.target);
    }
  }

  // Returns all members of a subset. They are valid until the next call.
  std::span<const std::uint32_t> closed(Key subset) {
    const bool is_packed = subset.back() == kNone;
    if (!is_packed && !facts_.closes_keys) return subset;
    members_.clear();
    if (is_packed) {
      kernels::for_packed_members(subset.first(subset.size() - 1), words_,
                                  [&](std::uint32_t state) { members_.push_back(state); });
    } else {
      kernels::copy_short(subset, members_.extend(subset.size()));
    }
    if (!facts_.closes_keys) return members_;
    close(members_, [&](std::uint32_t state) {
      if ((facts_.flags[state] & EpsilonFacts::kEntered) != 0 || set_.contains(state)) return;
      set_.add(state);
      members_.push_back(state);
    });
    set_.clear();
    return members_;
  }

  // Returns the members' moves on symbols, in the order of their columns. Unless it clears `is_sorted`, those
  // of a column ascend, and have no repeats.
  std::span<const Edge> by_column(std::span<const std::uint32_t> members, bool& is_sorted) {
    moves_.clear();
    std::size_t rows = 0;
    std::size_t last_row = 0;
    for (std::size_t at = 0; at < members.size(); ++at) {
      prefetch_ahead(rows_, members.data(), at, members.size());
      const std::span<const Edge> row = rows_.row(members[at]);
      const std::size_t before = moves_.size();
      Edge* out = moves_.extend(row.size());
      for (const Edge edge : row) {
        *out = edge;
        out += edge.column != kEpsilon ? 1 : 0;
      }
      moves_.resize(out - moves_.data());
      rows += moves_.size() != before ? 1 : 0;
      last_row = moves_.size() != before ? before : last_row;
    }
    if (rows <= 1) return moves_;
    constexpr std::size_t kFewMoves = 16;
    if (moves_.size() <= kFewMoves) {
      std::array<std::uint64_t, kFewMoves> numbers;
      std::ranges::transform(moves_, numbers.begin(), packed);
      sort_few(numbers.data(), moves_.size());
      std::size_t kept = 0;
      for (std::size_t at = 0; at < moves_.size(); ++at) {
        kept += at != 0 && numbers[at] != numbers[at - 1] ? 1 : 0;
        moves_[kept] = {static_cast<ColumnId>(numbers[at] >> 32), static_cast<std::uint32_t>(numbers[at])};
      }
      return std::span(moves_).first(kept + 1);
    }
    if (rows == 2) {
      sorted_.resize(moves_.size());
      const std::span<const Edge> all = moves_;
      return {sorted_.begin(), std::ranges::set_union(all.first(last_row), all.subspan(last_row),
                                                      sorted_.begin(), {}, packed, packed)
                                   .out};
    }
    constexpr std::size_t kColumnsForEachMove = 8;  // which a counting sort may pass over
    if (nfa_.columns > kColumnsForEachMove * moves_.size())
      return std::span(moves_).first(sort_unique(moves_));
    is_sorted = false;
    places_.resize(nfa_.columns);
    std::ranges::fill(places_, 0);
    for (const Edge move : moves_) ++places_[move.column];
    kernels::accumulate_in_place(places_);
    sorted_.resize(moves_.size());
    for (const Edge move : moves_) sorted_[places_[move.column]++] = move;
    return sorted_;
  }

  const TransitionTable& nfa_;
  CompressedRows rows_;
  const EpsilonFacts& facts_;
  std::size_t words_;        // of a bitset of all states
  kernels::SetBuilder set_;  // empty between calls
  Buffer<std::uint32_t> members_;
  Buffer<std::uint32_t> targets_;
  Buffer<Edge> moves_;
  Buffer<Edge> sorted_;
  Buffer<std::uint64_t> places_;  // by column
};

class MemberExpander final : public SubsetExpander {
 public:
  MemberExpander(Operation& operation, const TransitionTable& nfa)
      : operation_(operation), nfa_(nfa), facts_(operation, nfa) {}

  std::size_t key_width() const override { return Interner::kVaryingWidth; }

  std::size_t single_word_bound() const override { return nfa_.states; }
  Buffer<std::uint32_t> initial_key() override { return lists_for(0).initial_key(operation_); }

  // A task's size goes by the latest subsets, once there is a task's worth of those.
  std::size_t plan(const Interner& states, std::size_t next) override {
    if (lists_.size() == 1 && states.size() - next > 1) lists_.resize(kernels::most_batches(operation_));
    for (const std::unique_ptr<MemberLists>& lists :
         kernels::span_of(lists_).first(std::min(lists_.size(), next - planned_))) {
      if (!lists) continue;
      operation_.spend(lists->work);  // on top of what the explorer counts, since a member misses the cache
      work_ += std::exchange(lists->work, 0);
      moves_ += std::exchange(lists->keys_made, 0);
    }
    planned_ = next;
    constexpr std::size_t kUnitsForEachSubset = 4;
    if (next > judged_ && (next - judged_ >= step_ || work_ - judged_work_ >= operation_.grain())) {
      step_ = operation_.split(0, kUnitsForEachSubset + (work_ - judged_work_) / (next - judged_)).step;
      judged_ = next;
      judged_work_ = work_;
    }
    return step_;
  }

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, Expansion& out) override {
    MemberLists& lists = lists_for(chunk.index);
    const CompressedRows rows(nfa_);
    constexpr std::size_t kAhead = 8;
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      if (state + 2 * kAhead < chunk.end) {
        for (const std::uint32_t member : few_members(states.key(state + 2 * kAhead)))
          rows.prefetch_place(member);
        for (const std::uint32_t member : few_members(states.key(state + kAhead))) rows.prefetch_row(member);
      }
      lists.expand(states.key(state), keys, out);
    }
    lists.keys_made += keys.ends.size();
  }

  // Bitsets take about a pass over the NFA to set up. They then pay if many members move on each column, and
  // if the NFA is narrow enough for whole rows (wide_subsets.hpp).
  bool is_outgrown() const override {
    constexpr std::uint64_t kWorkForEachMove = 6;
    constexpr std::uint64_t kWidestRow = 1 << 22;
    constexpr std::uint64_t kMostClosedStates = 1 << 15;
    return work_ > nfa_.entries() && work_ > kWorkForEachMove * moves_ &&
           std::uint64_t{nfa_.states} * nfa_.columns <= kWidestRow &&
           (facts_.flags.empty() || nfa_.states <= kMostClosedStates);
  }

 private:
  static Key few_members(Key subset) { return subset.back() == kNone ? Key() : subset; }

  // A ScratchPool's locks would take a third of the time where each round has only a subset or two.
  MemberLists& lists_for(std::size_t task) {
    if (!lists_[task]) lists_[task] = std::make_unique<MemberLists>(operation_, nfa_, facts_);
    return *lists_[task];
  }

  Operation& operation_;
  const TransitionTable& nfa_;
  EpsilonFacts facts_;
  kernels::ShortList<std::unique_ptr<MemberLists>, 1> lists_ = decltype(lists_)(1);  // by task
  // Only plan() changes the rest.
  std::uint64_t work_ = 0;
  std::uint64_t moves_ = 0;
  std::size_t planned_ = 0;  // where the last round began
  std::size_t step_ = 1;
  std::size_t judged_ = 0;
  std::uint64_t judged_work_ = 0;
};

}  // namespace

std::unique_ptr<SubsetExpander> member_expander(Operation& operation, const TransitionTable& nfa) {
  assert(nfa.layout == Layout::compressed && !nfa.initial.empty());
  return std::make_unique<MemberExpander>(operation, nfa);
}

}  // namespace nerode::detail
