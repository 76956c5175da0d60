// No route wins everywhere, and nothing in an NFA's shape tells which will. So the routes take turns, each
// resuming where it stopped, and the first to finish gives the result. Which one that is never changes the
// result.
#include <fmt/core.h>

#include "automata/columns.hpp"
#include "automata/text.hpp"
#include "determinize/route.hpp"
#include "determinize/subsets.hpp"
#include "minimize/pipeline.hpp"
#include "nerode/error.hpp"

namespace nerode {
namespace detail {
namespace {

class Scheduler {
 public:
  Scheduler(Run& run, const SharedGraph& nfa, Strategy strategy) : run_(run), inputs_(run, nfa) {
    // The shares follow how often each was the fastest on the Walnut automata, where the others never were.
    constexpr std::pair<Strategy, double> kShares[] = {{Strategy::forward, 0.5},
                                                       {Strategy::reverse, 0.7},
                                                       {Strategy::simulation, 0.4},
                                                       {Strategy::guess, 1},
                                                       {Strategy::guess_simulation, 1}};
    for (const RoutePlan& plan : route_plans()) {
      const auto* share = std::ranges::find(kShares, plan.strategy, &std::pair<Strategy, double>::first);
      if (strategy == Strategy::automatic ? share != std::end(kShares) : plan.strategy == strategy) {
        entries_.push_back({&plan, strategy == Strategy::automatic ? share->second : 1});
      }
    }
    if (entries_.empty()) throw InputError("there is no such strategy");
  }
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;

  // A canonical DFA, and whether it is known to be minimal.
  std::pair<SharedGraph, bool> finish() {
    try {
      // Most NFAs are easy, and should not pay for setting the other routes up.
      constexpr double kSetUpEntries = 300'000;  // for so many, that costs about the head start
      const auto size = static_cast<double>(inputs_.original().entries() + inputs_.original().states);
      Entry* entry = entries_.data();
      SharedGraph dfa = take_turn(*entry, run_.tuning().head_start * std::max(1.0, size / kSetUpEntries));
      while (!dfa)
        dfa = take_turn(*(entry = &next_entry()),
                        std::min(run_.tuning().head_start / 16 + total_seconds() / 64, 0.05));
      report(entry);
      return {dfa, entry->route->ends_minimal()};
    } catch (const BudgetError& error) {
      report(nullptr);
      if (entries_.size() == 1) throw;
      throw BudgetError(error.reason(), error.what() + progress());
    }
  }

 private:
  enum Standing { kRunning, kSetAside, kOut };

  struct Entry {
    const RoutePlan* plan;
    double share;
    std::unique_ptr<Route> route = {};
    Standing standing = kRunning;
    double seconds = 0;
    double charge = 0;  // its time, weighed by its share; the least charged goes next
    std::int64_t bytes = 0;
    std::size_t reached = 0;

    bool is_decisive() const { return route && route->is_decisive(); }
  };

  double total_seconds() const {
    double total = 0;
    for (const Entry& entry : entries_) total += entry.seconds;
    return total;
  }
  std::size_t count(Standing standing) const {
    return std::ranges::count(entries_, standing, &Entry::standing);
  }

  static void drop(Entry& entry, Standing standing) {
    entry.route.reset();
    entry.bytes = 0;
    entry.standing = standing;
  }

  // A table may double at any step. So once half the budget is in use, the largest route is set aside, and
  // starts again alone if no other finishes.
  Entry& next_entry() {
    while (count(kRunning) > 1 && !run_.fits(static_cast<double>(run_.bytes_in_use()))) {
      const auto burden = [](const Entry& entry) {
        return std::tuple(entry.standing == kRunning, !entry.is_decisive(), entry.bytes);
      };
      drop(*std::ranges::max_element(entries_, {}, burden), kSetAside);
    }
    if (count(kRunning) == 0) std::ranges::find(entries_, kSetAside, &Entry::standing)->standing = kRunning;
    return *std::ranges::min_element(
        entries_, {}, [](const Entry& entry) { return std::pair(entry.standing, entry.charge); });
  }

  SharedGraph take_turn(Entry& entry, double seconds) {
    using Clock = std::chrono::steady_clock;
    const Clock::time_point start = Clock::now();
    const auto elapsed = [&] { return std::chrono::duration<double>(Clock::now() - start).count(); };
    const std::uint64_t before = run_.bytes_in_use();
    SharedGraph dfa;
    try {
      if (!entry.route)
        entry.route = std::make_unique<Route>(run_, inputs_, *entry.plan, entries_.size() > 1);
      do {
        dfa = entry.route->step();
        entry.reached = std::max(entry.reached, entry.route->reached());
      } while (!dfa && entry.route->promise() > 0 && elapsed() < seconds);
    } catch (const BudgetError& error) {
      entry.seconds += elapsed();
      if (error.reason() == BudgetError::Reason::deadline || error.reason() == BudgetError::Reason::cancelled)
        throw;
      const auto holds_little = [&](const Entry& other) {
        return &other == &entry || other.bytes < entry.bytes / 4;
      };
      if (entry.is_decisive() && (count(kRunning) == 1 || std::ranges::all_of(entries_, holds_little))) throw;
      drop(entry, count(kRunning) > 1 && error.reason() == BudgetError::Reason::memory ? kSetAside : kOut);
      failure_ = std::current_exception();
      if (count(kOut) == entries_.size()) throw;
      return nullptr;
    }
    entry.seconds += elapsed();
    entry.bytes += static_cast<std::int64_t>(run_.bytes_in_use() - before);
    if (dfa) return dfa;
    if (entry.route->promise() == 0) {
      drop(entry, kOut);
      if (count(kOut) == entries_.size())
        std::rethrow_exception(failure_);  // the forward route never gives up
      return nullptr;
    }
    // A route that fills memory fast is slowed down, so that it does not crowd out the others.
    constexpr double kCrowding = 1 << 30;
    entry.charge += elapsed() *
                    (1 + static_cast<double>(std::max<std::int64_t>(entry.bytes, 0)) / kCrowding) /
                    (entry.share * entry.route->promise());
    return nullptr;
  }

  std::string progress() const {
    std::string text;
    for (const Entry& entry : entries_) {
      text += fmt::format("\n  {}: {} in {:.2f} s{}", entry.plan->name, counted(entry.reached, "subset"),
                          entry.seconds, entry.standing == kRunning ? "" : ", then dropped");
    }
    return text;
  }

  void report(const Entry* winner) const {
    Statistics* statistics = run_.context().statistics;
    if (statistics == nullptr) return;
    statistics->routes.clear();
    for (const Entry& entry : entries_) {
      if (entry.seconds > 0)
        statistics->routes.push_back({entry.plan->name, entry.reached, entry.seconds, &entry == winner});
    }
  }

  Run& run_;
  RouteInputs inputs_;
  std::vector<Entry> entries_;  // the forward route first, if it is there
  std::exception_ptr failure_;
};

}  // namespace

Machine minimize(Run& run, const Machine& machine, const MinimizeOptions& options) {
  const bool direct = options.strategy == Strategy::automatic || options.strategy == Strategy::forward;
  Machine result = machine.with(machine.graph);
  bool minimal = false;
  if (machine.graph->initial.empty() || (direct && machine.graph->deterministic)) {
    result = determinize(run, machine);
  } else {
    result = merge_columns(run, result);
    std::tie(result.graph, minimal) = Scheduler(run, result.graph, options.strategy).finish();
  }
  if (!minimal || options.algorithm != Algorithm::automatic)
    result.graph = minimal_of_canonical(run, result.graph, options.algorithm).graph;
  if (options.complete) result.graph = completed(run, result.graph).graph;
  return result;
}

}  // namespace detail

Dfa minimize(const Automaton& automaton, const MinimizeOptions& options, const Context& context) {
  detail::Run run(context);
  run.hold(automaton);
  return make_dfa(detail::minimize(run, detail::machine_of(automaton), options));
}

}  // namespace nerode
