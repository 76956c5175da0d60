#include "routes/scheduler.hpp"

#include <fmt/core.h>

#include <boost/container/static_vector.hpp>

#include "minimize/pipeline.hpp"
#include "nerode/error.hpp"
#include "routes/route.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// The routes of the automatic strategy. The others were never much the fastest on the corpus.
constexpr Strategy kContenders[] = {Strategy::forward,   Strategy::tails, Strategy::parts,
                                    Strategy::reverse,   Strategy::guess, Strategy::guess_simulation,
                                    Strategy::simulation};
// The first so many are the *openers*, which keep little besides a DFA.
constexpr std::size_t kOpeners = 2;

// The least shares of the effort, and the longest step. The bound in docs/algorithms.md follows from these.
constexpr std::uint64_t kForwardOneIn = 8;
constexpr std::uint64_t kOthersOneIn = 64;
constexpr std::uint64_t kStepOneIn = 4;
constexpr std::uint64_t kSetUpsInAStep = 4;

class Scheduler final : public Determinizer {
 public:
  enum Scope { kWhole, kOnePart };

  Scheduler(Operation& operation, const SharedTable& nfa, const MinimizeOptions& options, Scope scope)
      : operation_(operation), inputs_(operation, nfa), algorithm_(options.algorithm) {
    const auto add = [&](Strategy strategy) {
      const auto plan = std::ranges::find(route_plans(), strategy, &RoutePlan::strategy);
      if (plan == route_plans().end()) throw InputError("there is no such strategy");
      entries_.push_back({&*plan});
    };
    if (options.strategy != Strategy::automatic) {
      add(options.strategy);
      return;
    }
    for (const Strategy strategy : kContenders) {
      if (strategy != Strategy::parts || scope == kWhole) add(strategy);
    }
  }
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;

  // Gives one route a turn. Returns the minimal DFA if that route finishes, and else null.
  SharedTable step() override {
    last_ = &next_entry();
    return take_turn(*last_);
  }

  std::size_t reached() const override {
    return std::ranges::max_element(entries_, {}, &Entry::reached)->reached;
  }

  // Returns the minimal DFA. It fails for want of memory only after each route has had the whole budget to
  // itself.
  SharedTable finish() {
    try {
      SharedTable dfa;
      while (!dfa) dfa = step();
      report(last_);
      return dfa;
    } catch (const BudgetError& error) {
      report(nullptr);
      operation_.rethrow_if_interrupted();
      if (entries_.size() == 1) throw;
      throw BudgetError(error.reason(), error.message() + progress());
    }
  }

 private:
  using Clock = std::chrono::steady_clock;

  enum Standing {
    kRunning,
    kSetAside,  // has lost its work; starts again once its allowance is enough, or alone if no other finishes
    kOut,       // has given up, or failed with the whole budget
  };

  static constexpr std::uint64_t kNever = std::numeric_limits<std::uint64_t>::max();

  // One route in the race, and what it has used.
  struct Entry {
    const RoutePlan* plan;
    std::unique_ptr<Route> route = {};  // null before its first turn, and after it is dropped
    Standing standing = kRunning;
    bool frugal = true;        // whether the route may decline a costly start
    bool was_crowded = false;  // since its start, so that it may have chosen otherwise than alone
    double seconds = 0;        // only for the report
    std::uint64_t effort = 0;
    std::uint64_t simulation_effort = 0;  // the part of `effort` that went into a shared simulation
    std::uint64_t wanted_step = 0;        // after a step was cut off: the length that it waits to be allowed
    std::int64_t bytes = 0;               // what its turns have added to the memory in use; may be negative
    std::uint64_t most_bytes = 0;         // the most that `bytes` has been
    std::uint64_t wanted_bytes = kNever;  // if set aside: the allowance with which it starts again
    std::size_t reached = 0;

    bool is_decisive() const { return route && route->is_decisive(); }
  };

  bool competes(const Entry& entry) const { return entries_.size() > 1 && entry.frugal; }

  // The most effort that one step may take. A step that takes more is cut off, and its route starts again
  // once it may take four times as much. The forms of the NFA that it has finished are kept.
  std::uint64_t longest_step() const {
    return total_effort_ / kStepOneIn + kSetUpsInAStep * inputs_.set_up_effort();
  }

  // Returns the route's place in the order of turns; the least goes next. Routes that have had less than
  // their least share come first, and `forward` first of all. The others follow by the effort that they have
  // had for their present promise, so one that has just shown promise makes up for the turns that it missed.
  // A start counts before it is made.
  std::pair<bool, double> place_of(const Entry& entry) {
    if (total_effort_ == 0) return {false, 0};
    const Route unstarted(operation_, inputs_, *entry.plan, competes(entry));
    const Route& route = entry.route ? *entry.route : unstarted;
    const std::uint64_t effort = std::max(entry.effort, route.effort_to_start());
    if (entry.plan->strategy == Strategy::forward && effort * kForwardOneIn < total_effort_)
      return {false, 0};
    if (effort * kOthersOneIn < total_effort_) return {false, static_cast<double>(effort)};
    return {true, static_cast<double>(effort - (route.is_simulating() ? 0 : entry.simulation_effort)) /
                      route.promise()};
  }

  // Returns the route's *allowance*: the memory that it may hold before it has to wait for the others, or
  // kNever for no limit. The openers' needs set the measure. They have no
  // limit themselves, and nor has a route that is sure to win.
  std::uint64_t allowance(const Entry& entry) const {
    if (&entry < entries_.data() + kOpeners || entry.is_decisive()) return kNever;
    std::uint64_t needed = inputs_.original().bytes();
    bool has_opener = false;
    for (const Entry& other : std::span(entries_.data(), kOpeners)) {
      needed = std::max(needed, other.most_bytes);
      has_opener |= other.standing == kRunning;
    }
    constexpr std::uint64_t kTimesTheOpeners = 2;
    return has_opener ? operation_.tuning().least_allowance + kTimesTheOpeners * needed : kNever;
  }
  bool may_go_on(const Entry& entry) const {
    // Most NFAs are easy, and should not pay for setting all routes up. A tangled one seldom is.
    constexpr std::uint64_t kLongerUnlessTangled = 8;
    const std::uint64_t head_start =
        operation_.tuning().head_start * (inputs_.is_known_to_be_tangled() ? 1 : kLongerUnlessTangled);
    if (&entry >= entries_.data() + kOpeners && total_effort_ < head_start) return false;
    return std::cmp_less_equal(entry.bytes, allowance(entry)) && entry.wanted_step <= longest_step();
  }

  std::size_t count(Standing standing) const {
    return std::ranges::count(entries_, standing, &Entry::standing);
  }

  // Frees the route's memory, and with it all its work.
  void drop(Entry& entry, Standing standing) {
    assert(standing != kRunning);
    entry.route.reset();
    entry.bytes = 0;
    entry.standing = standing;
    // A route that runs alone must have as much room as if it had been asked for by name.
    if (count(kRunning) <= 1) inputs_.forget_tables();
  }

  // Returns the route that has the next turn, after setting routes aside or starting them again as memory
  // allows. If all routes are out, rethrows the last one's failure.
  Entry& next_entry() {
    for (Entry& entry : entries_) {
      if (entry.standing != kSetAside || entry.wanted_bytes == kNever ||
          entry.wanted_bytes > allowance(entry))
        continue;
      entry.standing = kRunning;
      entry.wanted_bytes = kNever;
    }
    // A table may double at any step. So once half the budget is in use, the largest route is set aside.
    while (count(kRunning) > 1 && !operation_.fits(static_cast<double>(operation_.bytes_in_use()))) {
      const auto burden = [](const Entry& entry) {
        return std::tuple(entry.standing == kRunning, !entry.is_decisive(), entry.bytes);
      };
      drop(*std::ranges::max_element(entries_, {}, burden), kSetAside);
    }
    Entry* first = nullptr;
    std::tuple<bool, std::pair<bool, double>> first_place;
    for (Entry& entry : entries_) {
      if (entry.standing != kRunning) continue;
      const std::tuple place(!may_go_on(entry), place_of(entry));
      if (first == nullptr || place < first_place) std::tie(first, first_place) = std::pair(&entry, place);
    }
    if (first != nullptr) return *first;
    // No route is running, so one that was set aside starts again alone. The guesses come last, since they
    // may go on for long without filling memory.
    const auto next = std::ranges::min_element(entries_, {}, [](const Entry& entry) {
      return std::pair(entry.standing != kSetAside, entry.plan->core == RoutePlan::kGuess);
    });
    if (next->standing != kSetAside) {
      assert(failure_ && "the forward route never gives up");
      std::rethrow_exception(failure_);
    }
    next->standing = kRunning;
    return *next;
  }

  // Gives the route a turn, and returns the minimal DFA if it gets there. A route
  // that runs out of memory or of state numbers is dropped.
  SharedTable take_turn(Entry& entry) {
    assert(entry.standing == kRunning);
    entry.was_crowded = (entry.route && entry.was_crowded) || count(kRunning) > 1;
    // A single step may ask for any amount of memory, so the turn runs under a ceiling, which leaves room for
    // a table to double. The route by parts has no ceiling, since the race for each part sets its own.
    constexpr std::uint64_t kTimesTheAllowance = 2;
    const std::uint64_t allowed = allowance(entry);
    const bool is_capped = allowed != kNever && entry.plan->core != RoutePlan::kParts &&
                           operation_.fits(static_cast<double>(kTimesTheAllowance * allowed));
    SharedTable dfa;
    try {
      std::optional<Operation::Ceiling> ceiling;
      if (is_capped) ceiling.emplace(operation_, kTimesTheAllowance * allowed);
      dfa = advance(entry);
      ceiling.reset();
      return dfa ? refine(entry, dfa) : nullptr;
    } catch (const Operation::EffortLimit::Reached&) {
      operation_.poll();  // which throws again if the limit was that of a race around this one
      entry.wanted_step = kStepOneIn * longest_step();
      entry.route.reset();
      entry.bytes = 0;
      return nullptr;
    } catch (const BudgetError& error) {
      operation_.rethrow_if_interrupted();
      if (!was_too_large(error)) throw;
      failure_ = std::current_exception();
      const bool crowded = entry.was_crowded && error.reason() == BudgetError::Reason::memory;
      drop(entry, crowded ? kSetAside : kOut);
      if (is_capped && !dfa) entry.wanted_bytes = kTimesTheAllowance * allowed;
      return nullptr;
    }
  }

  // Steps the route for a turn, and records its effort and memory. Returns its DFA if it finishes.
  SharedTable advance(Entry& entry) {
    const Clock::time_point start = Clock::now();
    const std::uint64_t effort_before = operation_.effort();
    const std::uint64_t bytes_before = operation_.bytes_in_use();
    if (!entry.route)
      entry.route = std::make_unique<Route>(operation_, inputs_, *entry.plan, competes(entry));
    const bool was_simulating = entry.route->is_simulating();
    const auto record = [&] {
      // Fresh memory is slow to get, and crowds the other routes out.
      constexpr std::uint64_t kBytesForAUnit = 8;
      operation_.spend((std::max(operation_.bytes_in_use(), bytes_before) - bytes_before) / kBytesForAUnit);
      entry.seconds += std::chrono::duration<double>(Clock::now() - start).count();
      entry.effort += operation_.effort() - effort_before;
      total_effort_ += operation_.effort() - effort_before;
    };
    // Turns grow with the race, since each change of route empties the caches.
    const std::uint64_t end = effort_before + operation_.grain() + total_effort_ / kOthersOneIn;
    SharedTable dfa;
    try {
      do {
        // The forward route is never cut off, since the bound on the whole race rests on it.
        std::optional<Operation::EffortLimit> limit;
        if (&entry != entries_.data() && count(kRunning) > 1) limit.emplace(operation_, longest_step());
        operation_.spend(1);  // so that every turn ends
        dfa = entry.route->step();
        entry.reached = std::max(entry.reached, entry.route->reached());
      } while (!dfa && entry.route->promise() > 0 && operation_.effort() < end);
    } catch (...) {
      record();
      throw;
    }
    record();
    if (was_simulating) entry.simulation_effort = entry.effort;
    entry.bytes += static_cast<std::int64_t>(operation_.bytes_in_use() - bytes_before);
    entry.most_bytes = std::max<std::int64_t>(entry.bytes, static_cast<std::int64_t>(entry.most_bytes));
    if (dfa) return dfa;
    if (entry.route->promise() == 0) {
      entry.frugal = false;
      drop(entry, entry.route->has_declined() ? kSetAside : kOut);
    }
    return nullptr;
  }

  // Returns the minimal form of the winner's DFA. The other routes are set aside, so that refinement has all
  // the memory. If it still runs out, one of them may yet bring a smaller DFA.
  SharedTable refine(Entry& winner, const SharedTable& dfa) {
    if (winner.route->ends_minimal() && algorithm_ == Algorithm::automatic) return dfa;
    for (Entry& entry : entries_) {
      if (&entry != &winner && entry.standing == kRunning) drop(entry, kSetAside);
    }
    winner.route.reset();
    inputs_.forget_tables();
    return minimal_of_canonical(operation_, dfa, algorithm_).table;
  }

  // Returns a line for each route that says how far it got, for the message of a failure.
  std::string progress() const {
    std::string text;
    for (const Entry& entry : entries_) {
      text += fmt::format("\n  {}: {} in {:.2f} s{}", entry.plan->name, counted(entry.reached, "subset"),
                          entry.seconds, entry.standing == kRunning ? "" : ", then dropped");
    }
    return text;
  }

  // Fills in the caller's Statistics, if there are any. `winner` is null after a failure.
  void report(const Entry* winner) const {
    Statistics* statistics = operation_.context().statistics;
    if (statistics == nullptr) return;
    statistics->routes.clear();
    for (const Entry& entry : entries_) {
      if (entry.seconds > 0)
        statistics->routes.push_back({entry.plan->name, entry.reached, entry.seconds, &entry == winner});
    }
  }

  Operation& operation_;
  RouteInputs inputs_;
  Algorithm algorithm_;
  boost::container::static_vector<Entry, std::size(kContenders)>
      entries_;  // in the order of kContenders, or just the route that was named
  std::uint64_t total_effort_ = 0;
  Entry* last_ = nullptr;       // the route that had the last turn
  std::exception_ptr failure_;  // of the last route that was too large
};

}  // namespace

SharedTable minimal_by_routes(Operation& operation, const SharedTable& nfa, const MinimizeOptions& options) {
  assert(!nfa->initial.empty());
  return Scheduler(operation, nfa, options, Scheduler::kWhole).finish();
}

std::unique_ptr<Determinizer> routes_for_a_part(Operation& operation, const SharedTable& nfa) {
  return std::make_unique<Scheduler>(operation, nfa, MinimizeOptions(), Scheduler::kOnePart);
}

}  // namespace nerode::detail
