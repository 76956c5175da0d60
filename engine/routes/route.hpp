// A *route* is a whole way from an NFA to a DFA: a direction, simulation or none, and a search, its *core*.
// Every route gives a DFA for the same language, but their times differ by orders of magnitude, so the
// scheduler (scheduler.hpp) lets several take turns. docs/algorithms.md describes each.
//
// A route goes in *steps*. Its *promise* says how much of the effort it deserves, by what it has seen so far
// (determinize/determinizer.hpp). Everything here is for the thread that owns the Operation.
#pragma once

#include <boost/container/flat_map.hpp>

#include "determinize/determinizer.hpp"
#include "nerode/minimize.hpp"

namespace nerode::detail {

class SubsetSpace;

// What a Strategy consists of.
struct RoutePlan {
  enum Core { kSubsets, kOnTheFly, kGuess, kTails, kParts };

  Strategy strategy;
  const char* name;  // as the user writes it
  bool reverse;
  Core core;
  bool simulation;
};

// Returns the plan of every strategy but the automatic one.
std::span<const RoutePlan> route_plans();

// The forms of one NFA that routes start from. Each form is made when first asked for, and then shared. If
// making a form throws, it stays unmade, and another route may try again.
class RouteInputs {
 public:
  RouteInputs(Operation& operation, SharedTable nfa) : operation_(operation), nfa_(std::move(nfa)) {}

  const TransitionTable& original() const { return *nfa_; }
  const SharedTable& shared_original() const { return nfa_; }
  // About the effort of making a form and starting a search on it, which is linear in the NFA.
  std::uint64_t set_up_effort() const;

  // Whether the NFA is *tangled*: most states lie on cycles, and move to several others on a good part of the
  // columns, as in the NFAs of theorem provers. The NFAs of patterns and of transition systems are thin, and
  // gain by being tidied. The answer only guides the scheduler.
  bool is_tangled();
  bool is_known_to_be_tangled() const { return is_tangled_.value_or(false); }
  // Returns the NFA, or its reverse, with only useful states and without tags. Each tag has become a last
  // move on a column of its own; see with_tags(). The table has no states if the language is empty.
  const SharedTable& plain(bool reverse);
  // Returns the NFA made smaller by tidy/tidy.hpp, with its tags and only useful states. The table has no
  // states if the language is empty.
  const SharedTable& tidy();
  // Returns the space of the plain table without its ε-moves, which routes share for as long as one of them
  // holds it. If `frugal`, returns null where the space would be far larger than the table.
  std::shared_ptr<SubsetSpace> space(bool reverse, bool simulation, bool frugal);
  // Returns the forward space with or without simulation if some route holds it, and else null.
  std::shared_ptr<const SubsetSpace> forward_space(bool simulation) const;
  // Turns a DFA for the plain table into one for the original, by making the moves on the tags' columns tags
  // again.
  SharedTable with_tags(SharedTable dfa);
  // Frees the tables, which routes need only while they start. They are made again if asked for.
  void forget_tables() {
    plain_ = {};
    tidy_ = nullptr;
  }

 private:
  Operation& operation_;
  SharedTable nfa_;
  std::vector<Tag> tags_;             // ascending; the i-th has the i-th column past the NFA's own
  std::array<SharedTable, 2> plain_;  // forward and reverse
  SharedTable tidy_;
  std::optional<bool> is_tangled_;
  boost::container::flat_map<std::pair<bool, bool>, std::weak_ptr<SubsetSpace>>
      spaces_;  // by reverse and simulation
};

// One route, which sets its core up in its first steps and then steps that.
//
// A reverse route is Brzozowski's method, and has two *stages*. The first runs the core on the reversed NFA,
// and minimizes the result. The second reverses that DFA and builds all its subsets, which are the minimal
// DFA.
class Route final : public Determinizer {
 public:
  // A route that `competes` with others gives up where it could be no better than one of them, or would cost
  // far more to set up. `inputs` and `plan` must outlive it.
  Route(Operation& operation, RouteInputs& inputs, const RoutePlan& plan, bool competes)
      : operation_(operation), inputs_(inputs), plan_(plan), competes_(competes) {}

  SharedTable step() override;
  std::size_t reached() const override { return std::max(reached_, stage_ ? stage_->reached() : 0); }
  // Returns zero once the route has given up. It must then not be stepped again.
  double promise() const override;
  // Returns about how much effort the route takes before it can show any promise, or zero once it has begun.
  std::uint64_t effort_to_start() const;

  // Whether the route still waits for its simulation.
  bool is_simulating() const { return plan_.simulation && !stage_ && !turned_; }
  // Whether the route gave up only for the cost of setting it up, and so may yet succeed where all others
  // fail.
  bool has_declined() const { return declined_; }
  // Whether no other route can do much better from here on. That is so in the second stage of a reversal,
  // which makes no state that the result lacks, if that stage's NFA is hardly larger than the input.
  bool is_decisive() const;
  // Whether the route's DFA is minimal already, and so needs no refinement.
  bool ends_minimal() const {
    return plan_.core == RoutePlan::kParts || (plan_.reverse && !inputs_.original().acceptance.tagged());
  }

 private:
  void start();
  void start_in_space();
  void start_tails();
  void start_parts();
  bool keeps_tags() const;
  bool is_outdone() const;

  Operation& operation_;
  RouteInputs& inputs_;
  const RoutePlan& plan_;
  bool competes_;
  bool given_up_ = false;
  bool declined_ = false;
  bool has_looked_ = false;  // at whether the NFA is tangled
  std::shared_ptr<SubsetSpace> space_;
  std::unique_ptr<Determinizer> stage_;  // the search at hand; null until the route is set up
  std::size_t reached_ = 0;              // by a stage that has ended
  std::optional<std::size_t> turned_;    // in the second stage of a reversal, the size of the first one's DFA
};

}  // namespace nerode::detail
