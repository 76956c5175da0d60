#include "routes/scheduler.hpp"

#include <fmt/core.h>

#include <boost/container/static_vector.hpp>

#include "minimize/pipeline.hpp"
#include "nerode/error.hpp"
#include "routes/route.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// The routes of the automatic strategy, and their shares of the time at a promise of 1. The shares were
// fitted to traces of all routes on the Walnut automata and the other hard ones of the corpus, where the
// routes that are not listed were never much the fastest.
constexpr std::pair<Strategy, double> kShares[] = {
    {Strategy::forward, 0.7},   {Strategy::tails, 1}, {Strategy::parts, 1.2},
    {Strategy::reverse, 1},     {Strategy::guess, 1}, {Strategy::guess_simulation, 1},
    {Strategy::simulation, 0.3}};
// The first so many routes are the *openers*, which have the time to themselves at the start.
constexpr std::size_t kOpeners = 2;

class Scheduler final : public Determinizer {
 public:
  enum Scope { kWhole, kOnePart };

  Scheduler(Operation& operation, const SharedTable& nfa, const MinimizeOptions& options, Scope scope)
      : operation_(operation), inputs_(operation, nfa), algorithm_(options.algorithm) {
    const auto add = [&](Strategy strategy, double share) {
      const auto plan = std::ranges::find(route_plans(), strategy, &RoutePlan::strategy);
      if (plan == route_plans().end()) throw InputError("there is no such strategy");
      entries_.push_back({&*plan, share});
    };
    if (options.strategy != Strategy::automatic) {
      add(options.strategy, 1);
      return;
    }
    for (const auto& [strategy, share] : kShares) {
      if (strategy != Strategy::parts || scope == kWhole) add(strategy, share);
    }
  }
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;

  // Gives one route a turn. Returns the minimal DFA if that route finishes, and else null.
  SharedTable step() override {
    last_ = &next_entry();
    return take_turn(*last_, turn_seconds());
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
    double share;
    std::unique_ptr<Route> route = {};  // null before its first turn, and after it is dropped
    Standing standing = kRunning;
    bool frugal = true;  // whether the route may decline a costly start
    double seconds = 0;
    double simulation_seconds = 0;        // the part of `seconds` that went into a shared simulation
    std::int64_t bytes = 0;               // what its turns have added to the memory in use; may be negative
    std::uint64_t most_bytes = 0;         // the most that `bytes` has been
    std::uint64_t wanted_bytes = kNever;  // if set aside: the allowance with which it starts again
    std::size_t reached = 0;

    bool is_decisive() const { return route && route->is_decisive(); }
  };

  bool competes(const Entry& entry) const { return entries_.size() > 1 && entry.frugal; }

  double total_seconds() const {
    double total = 0;
    for (const Entry& entry : entries_) total += entry.seconds;
    return total;
  }
  // Returns about how long it takes to set one more route up, which grows with the NFA.
  double set_up_seconds() const {
    constexpr double kEntriesInHeadStart = 600'000;
    constexpr double kLeastEntries = 1500;
    const auto size = static_cast<double>(inputs_.original().entries() + inputs_.original().states);
    return 0.04 * (size + kLeastEntries) / kEntriesInHeadStart;
  }
  // Whether only the openers may run. Most NFAs are easy, and should not pay for setting all routes up. The
  // opening lasts for the forward route's head start, and for as long as the route by tails stays linear.
  bool is_opening() {
    if (entries_.size() < kOpeners || 0.04 == 0) return false;
    // A tangled NFA is seldom easy, so its opening is shorter.
    constexpr double kSoonerIfTangled = 4;
    const bool tangled = total_seconds() > 0 && inputs_.is_tangled();
    const double head_start =
        std::max(0.04 / (tangled ? kSoonerIfTangled : 1), tangled ? set_up_seconds() : 2 * set_up_seconds());
    const Entry& tails = entries_[1];
    assert(entries_[0].plan->strategy == Strategy::forward && tails.plan->strategy == Strategy::tails);
    const bool is_linear =
        !tangled && tails.standing == kRunning && (!tails.route || tails.route->is_linear());
    return is_linear || (entries_[0].standing == kRunning && total_seconds() < head_start);
  }
  // Returns the length of the next turn. Turns are short at first, so that a quick route soon gets one. They
  // grow later, since each change of route empties the caches.
  double turn_seconds() {
    constexpr double kFirstTurnsInHeadStart = 16;
    constexpr double kTurnsInTimeSoFar = 64;
    constexpr double kLongestTurn = 0.05;
    if (total_seconds() == 0) return set_up_seconds();
    const double first = 0.04 / kFirstTurnsInHeadStart;
    return std::min(
        (is_opening() ? std::min(first, set_up_seconds()) : first) + total_seconds() / kTurnsInTimeSoFar,
        kLongestTurn);
  }

  // Returns the route's *lead*: the time that it has had, divided by the share that it deserves now. The
  // route with the least lead goes next. Since the present share counts, a route that has just shown promise
  // makes up for the turns that it missed. A costly start counts as time spent before it is made.
  double lead_of(const Entry& entry) {
    if (total_seconds() == 0 || entry.standing != kRunning) return 0;
    const bool is_past_simulation = entry.route && !entry.route->is_simulating();
    const double seconds = entry.seconds - (is_past_simulation ? entry.simulation_seconds : 0);
    const Route unstarted(operation_, inputs_, *entry.plan, competes(entry));
    const Route& route = entry.route ? *entry.route : unstarted;
    // A route that fills memory fast is slowed down, so that it does not crowd out the others.
    constexpr double kCrowding = 1 << 30;  // the bytes at which a route's share is halved
    const double crowding = 1 + static_cast<double>(std::max<std::int64_t>(entry.bytes, 0)) / kCrowding;
    // A search that looks bad gets no turns in which to look better, and many easy NFAs look bad for a
    // moment. So the forward route keeps a fair share until it has had its whole head start.
    constexpr double kFairPromise = 0.6;
    const bool is_young = entry.plan->strategy == Strategy::forward && seconds < 0.04;
    const double promise = std::max(route.promise(), is_young ? kFairPromise : 0);
    return std::max(seconds, route.seconds_to_start()) * crowding / (entry.share * promise);
  }

  // Returns the route's *allowance*: the memory that it may hold before it has to wait for the others, or
  // kNever for no limit. The openers keep little besides a DFA, so their needs set the measure. They have no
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
    return entry.standing == kRunning && std::cmp_less_equal(entry.bytes, allowance(entry));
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
    if (count(kRunning) > 0) {
      const std::span contenders(entries_.data(), is_opening() ? kOpeners : entries_.size());
      return *std::ranges::min_element(
          contenders, {}, [&](const Entry& entry) { return std::pair(!may_go_on(entry), lead_of(entry)); });
    }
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

  // Gives the route a turn of about so many seconds, and returns the minimal DFA if it gets there. A route
  // that runs out of memory or of state numbers is dropped.
  SharedTable take_turn(Entry& entry, double seconds) {
    assert(entry.standing == kRunning);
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
      dfa = advance(entry, seconds);
      ceiling.reset();
      return dfa ? refine(entry, dfa) : nullptr;
    } catch (const BudgetError& error) {
      operation_.rethrow_if_interrupted();
      if (!was_too_large(error)) throw;
      failure_ = std::current_exception();
      const bool crowded = count(kRunning) > 1 && error.reason() == BudgetError::Reason::memory;
      drop(entry, crowded ? kSetAside : kOut);
      if (is_capped && !dfa) entry.wanted_bytes = kTimesTheAllowance * allowed;
      return nullptr;
    }
  }

  // Steps the route for about so many seconds, and records its time and memory. Returns its DFA if it
  // finishes.
  SharedTable advance(Entry& entry, double seconds) {
    const Clock::time_point start = Clock::now();
    const std::uint64_t bytes_before = operation_.bytes_in_use();
    std::size_t steps = 0;
    const auto elapsed = [&] {
      const std::optional<double> per_step = {};
      return per_step ? *per_step * static_cast<double>(steps)
                      : std::chrono::duration<double>(Clock::now() - start).count();
    };
    if (!entry.route)
      entry.route = std::make_unique<Route>(operation_, inputs_, *entry.plan, competes(entry));
    const bool was_simulating = entry.route->is_simulating();
    SharedTable dfa;
    try {
      do {
        ++steps;
        dfa = entry.route->step();
        entry.reached = std::max(entry.reached, entry.route->reached());
      } while (!dfa && entry.route->promise() > 0 && elapsed() < seconds);
    } catch (...) {
      entry.seconds += elapsed();
      throw;
    }
    entry.seconds += elapsed();
    if (was_simulating) entry.simulation_seconds = entry.seconds;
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
  boost::container::static_vector<Entry, std::size(kShares)>
      entries_;                 // in the order of kShares, or just the route that was named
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
