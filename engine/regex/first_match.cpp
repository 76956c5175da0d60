#include "regex/first_match.hpp"

#include <set>

#include "determinize/explorer.hpp"
#include "kernels/scratch_pool.hpp"

namespace nerode::detail {
namespace {

// What a member of a subset is doing.
enum Role : std::uint32_t {
  kWaiting,    // for the first mark
  kMatching,   // the expression
  kJustEnded,  // at this place of the text
  kEndedElsewhere,
  kEndedAtMark,
};

struct Member {
  std::uint32_t state;
  Role role;

  bool operator==(const Member&) const = default;
};

// Lists the members of one subset, each followed by those that it reaches without reading. One for each
// thread.
class OrderedClosure {
 public:
  OrderedClosure(Operation& operation, const Labels& labels, const ResolvedNfa& nfa, const Bitset& sure)
      : labels_(labels),
        nfa_(nfa.table),
        origins_(nfa.origins),
        sure_(sure),
        seen_in_(Buffer<std::uint64_t>::zeros(operation, nfa.table.states)),
        members_(operation),
        pending_(operation) {}

  // From those that a symbol leads to, in order. `ending` is the role of those that end now.
  std::span<const Member> of(const std::vector<Member>& arrivals, Role ending) {
    // Neighbouring columns often lead to the same.
    if (arrivals == last_arrivals_ && ending == ending_) return members_;
    last_arrivals_.clear();  // in case this one is cut short
    ending_ = ending;
    ++subset_;
    is_cut_ = false;
    members_.clear();
    seen_in_rounds_.clear();
    for (const Member member : arrivals) add(member);
    last_arrivals_ = arrivals;
    return members_;
  }

 private:
  struct Visit {
    Member member;
    std::uint32_t empty_rounds;  // of the repeats around it, those whose round has read nothing yet
    bool is_leaving = false;     // all that it leads to is done
  };
  using Place = std::pair<std::uint32_t, std::uint32_t>;

  // A way that comes back to a place of the pattern without reading ends there, whatever duties it has taken
  // on.
  Place place_of(Visit visit) const { return {origins_[visit.member.state], visit.empty_rounds}; }

  void add(Member first) {
    pending_.clear();
    path_.clear();
    for (pending_.push_back({first, 0}); !pending_.empty() && !is_cut_;) {
      const Visit visit = pending_.pop_back();
      if (visit.is_leaving) {
        path_.erase(place_of(visit));
      } else if (!path_.contains(place_of(visit)) && is_new(visit)) {
        follow(visit);
      }
    }
  }

  bool is_new(Visit visit) {
    if (visit.empty_rounds != 0)
      return seen_in_rounds_.emplace(visit.member.state, visit.empty_rounds).second;
    return std::exchange(seen_in_[visit.member.state], subset_) != subset_;
  }

  void follow(Visit visit) {
    const auto [state, role] = visit.member;
    const std::span<const Edge> row = CompressedRows(nfa_).row(state);
    if (role != kMatching || (!row.empty() && row[0].column < labels_.symbols())) {
      // What a state reads next is the same in any round.
      if (visit.empty_rounds == 0 || is_new({visit.member, 0})) members_.push_back(visit.member);
      is_cut_ = sure_.test(state);  // no later member can be the match
    }
    if (role != kMatching || row.empty() || row.back().column < labels_.symbols()) return;
    if (origins_[state] != kNone) {
      path_.insert(place_of(visit));
      pending_.push_back({visit.member, visit.empty_rounds, true});
    }
    for (auto edge = row.rbegin(); edge != row.rend() && edge->column >= labels_.symbols(); ++edge) {
      const auto is = [&](Labels::Control control) { return edge->column == labels_[control]; };
      Visit next{{edge->target, is(Labels::kMark) ? ending_ : kMatching}, visit.empty_rounds};
      if (is(next.empty_rounds == 0 ? Labels::kRoundWasEmpty : Labels::kRoundHasRead)) continue;
      if (is(Labels::kRoundBegins)) ++next.empty_rounds;
      if (is(Labels::kRoundWasEmpty)) --next.empty_rounds;
      pending_.push_back(next);
    }
  }

  const Labels& labels_;
  const TransitionTable& nfa_;
  const Buffer<std::uint32_t>& origins_;
  const Bitset& sure_;
  Buffer<std::uint64_t> seen_in_;  // the last subset that has each state, outside empty rounds
  std::set<Place> seen_in_rounds_;
  std::set<Place> path_;
  std::vector<Member> last_arrivals_;
  Buffer<Member> members_;
  Buffer<Visit> pending_;  // the next on top
  std::uint64_t subset_ = 0;
  Role ending_ = kJustEnded;
  bool is_cut_ = false;
};

// A key is the number of marks read, and then the members.
class FirstMatchExpander final : public Expander {
 public:
  FirstMatchExpander(Operation& operation, const Labels& labels, const ResolvedNfa& nfa)
      : operation_(operation),
        labels_(labels),
        resolved_(nfa),
        nfa_(nfa.table),
        sure_(Bitset::where(operation, nfa_.states, nfa_.row_weight(), [&](std::size_t state) {
          return nfa_.label(state) != 0 &&
                 loops_on_all(nfa_, static_cast<std::uint32_t>(state), labels.symbols());
        })) {}

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, Expansion& out) override {
    closures_.borrow([&] { return OrderedClosure(operation_, labels_, resolved_, sure_); },
                     [&](OrderedClosure& closure) {
                       std::vector<Member> arrivals;
                       for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
                         out.labels.push_back(accepts(states.key(at)) ? 1 : 0);
                         for (ColumnId column{0}; column <= labels_.symbols(); ++column) {
                           if (add_successor(states.key(at), column, closure, arrivals, keys))
                             out.columns.push_back(column);
                         }
                         out.end_row();
                       }
                     });
  }

 private:
  bool accepts(Key key) const {
    for (std::size_t at = 1; at < key.size(); at += 2) {
      if (nfa_.label(key[at]) != 0) return key[at + 1] == kEndedAtMark;
    }
    return false;
  }

  // Returns false if there is none.
  bool add_successor(Key key, ColumnId column, OrderedClosure& closure, std::vector<Member>& arrivals,
                     KeyBatch& keys) const {
    const bool is_mark = column == labels_[Labels::kMark];
    const std::uint32_t marks = key[0] + (is_mark ? 1 : 0);
    if (marks > 2) return false;
    const bool is_last_mark = is_mark && marks == 2;
    arrivals.clear();
    for (std::size_t at = 1; at < key.size(); at += 2) {
      const auto role = static_cast<Role>(key[at + 1]);
      if (is_last_mark) {
        arrivals.push_back({key[at], role == kJustEnded ? kEndedAtMark : role});
        continue;
      }
      const Role next = role == kJustEnded ? kEndedElsewhere : role;
      for (const Edge& edge : CompressedRows(nfa_).on(key[at], column))
        arrivals.push_back({edge.target, is_mark ? kMatching : next});
    }
    if (arrivals.empty()) return false;
    std::span<const Member> members =
        is_last_mark ? arrivals : closure.of(arrivals, marks == 2 ? kEndedElsewhere : kJustEnded);
    // After the second mark, all that counts is whether one that ended there comes first.
    while (marks == 2 && !members.empty() && members.back().role != kEndedAtMark)
      members = members.first(members.size() - 1);
    if (members.empty()) return false;
    keys.words.push_back(marks);
    for (const auto [state, role] : members) keys.words.append(std::array<std::uint32_t, 2>{state, role});
    keys.end_key();
    return true;
  }

  Operation& operation_;
  const Labels& labels_;
  const ResolvedNfa& resolved_;
  const TransitionTable& nfa_;
  Bitset sure_;  // the states that accept whatever follows
  kernels::ScratchPool<OrderedClosure> closures_;
};

}  // namespace

TransitionTable first_matches(Operation& operation, const Labels& labels, const ResolvedNfa& nfa) {
  FirstMatchExpander expander(operation, labels, nfa);
  Explorer explorer(operation, expander, Interner::kVaryingWidth, {labels.symbols() + 1});
  explorer.add_initial(std::array<std::uint32_t, 3>{0, nfa.table.initial[0], kWaiting});
  return explorer.finish();
}

}  // namespace nerode::detail
