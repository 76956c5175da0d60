// The number of each state is computed from what it stands for, so there is no search, and rows are filled in
// parallel.
#include "datasets/systems.hpp"

#include <fmt/core.h>

#include "automata/transforms.hpp"
#include "datasets/options.hpp"
#include "datasets/structures.hpp"
#include "datasets/words.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

std::uint64_t scheduler_states(std::size_t cyclers) { return std::uint64_t{3} * cyclers << (cyclers - 1); }

// Cycler i waits for the token and starts its task, a(i). Then it ends the task, b(i), and silently passes
// the token on, in either order. A state is who has the token, how far that one is, and which of the others,
// counted on from it, are still busy.
AutomatonData scheduler(Operation& operation, std::size_t cyclers) {
  enum Phase : std::uint64_t { kToStart, kBusy, kEnded, kPhases };
  std::vector<std::string> labels;
  for (const char* action : {"a", "b"}) {
    for (std::size_t cycler = 1; cycler <= cyclers; ++cycler)
      labels.push_back(fmt::format("{}({})", action, cycler));
  }
  labels.emplace_back("tau");
  const std::size_t others = cyclers - 1;
  const auto state_of = [=](std::uint64_t holder, std::uint64_t phase, std::uint64_t busy) {
    return (holder * kPhases + phase) << others | busy;
  };
  const double degree = static_cast<double>(cyclers + 1) / 2;
  return system_with(
      operation, scheduler_states(cyclers), degree, labels, [=](std::uint64_t state, auto emit) {
        const std::uint64_t holder = (state >> others) / kPhases;
        const std::uint64_t phase = (state >> others) % kPhases;
        const std::uint64_t busy = state - state_of(holder, phase, 0);
        if (phase == kToStart) emit(holder, state_of(holder, kBusy, busy));
        if (phase == kBusy) emit(cyclers + holder, state_of(holder, kEnded, busy));
        if (phase != kToStart && busy % 2 == 0) {
          const std::uint64_t stays_busy = phase == kBusy ? std::uint64_t{1} << (others - 1) : 0;
          emit(2 * cyclers, state_of((holder + 1) % cyclers, kToStart, busy / 2 | stays_busy));
        }
        kernels::for_each_bit(busy, 0, [&](std::uint32_t other) {
          emit(cyclers + (holder + 1 + other) % cyclers, state ^ std::uint64_t{1} << other);
        });
      });
}

// Each philosopher gets the left fork and the right one, eats, and puts them down in that order. A state is a
// stage for each, in which no two neighbours hold one fork. Its number is its rank among those.
class Philosophers {
 public:
  static constexpr std::size_t kMost = 18;  // whose states can be numbered
  static constexpr std::size_t kStages = 5;
  using Stages = std::array<std::uint8_t, kMost>;

  explicit Philosophers(std::size_t count) : count_(count) {
    for (const bool first_holds : {false, true}) {
      ways_[first_holds][count] = {1, first_holds ? 0U : 1U};
      for (std::size_t seat = count; seat-- > 1;) {
        for (const bool is_taken : {false, true}) {
          for (std::size_t stage = 0; stage < kStages; ++stage)
            ways_[first_holds][seat][is_taken] += ways_with(first_holds, seat, is_taken, stage);
        }
      }
    }
  }

  // The last, in which each holds only the right fork, cannot be reached.
  std::uint64_t states() const {
    std::uint64_t all = 0;
    for (std::size_t stage = 0; stage < kStages; ++stage)
      all += ways_with(kHoldsLeft[stage], 0, false, stage);
    return all - 1;
  }

  // Calls emit(seat * kStages + stage, target) for each who can leave that stage.
  template <class Emit>
  void for_moves(std::uint64_t state, const Emit& emit) const {
    const Stages stages = stages_of(state);
    for (std::size_t seat = 0; seat < count_; ++seat) {
      Stages next = stages;
      next[seat] = (stages[seat] + 1) % kStages;
      const bool clashes = (kHoldsLeft[next[seat]] && kHoldsRight[stages[(seat + count_ - 1) % count_]]) ||
                           (kHoldsRight[next[seat]] && kHoldsLeft[stages[(seat + 1) % count_]]);
      if (!clashes) emit(seat * kStages + stages[seat], rank(next));
    }
  }

 private:
  static constexpr std::array<bool, kStages> kHoldsLeft{false, true, true, true, false};
  static constexpr std::array<bool, kStages> kHoldsRight{false, false, true, true, true};

  // The ways to go on if this seat has that stage.
  std::uint64_t ways_with(bool first_holds, std::size_t seat, bool is_taken, std::size_t stage) const {
    return is_taken && kHoldsLeft[stage] ? 0 : ways_[first_holds][seat + 1][kHoldsRight[stage]];
  }
  std::uint64_t ways_after(const Stages& stages, std::size_t seat, std::size_t stage) const {
    return seat == 0 ? ways_with(kHoldsLeft[stage], 0, false, stage)
                     : ways_with(kHoldsLeft[stages[0]], seat, kHoldsRight[stages[seat - 1]], stage);
  }
  std::uint64_t rank(const Stages& stages) const {
    std::uint64_t before = 0;
    for (std::size_t seat = 0; seat < count_; ++seat) {
      for (std::size_t stage = 0; stage < stages[seat]; ++stage) before += ways_after(stages, seat, stage);
    }
    return before;
  }
  Stages stages_of(std::uint64_t rank) const {
    Stages stages{};
    for (std::size_t seat = 0; seat < count_; ++seat) {
      for (; rank >= ways_after(stages, seat, stages[seat]); ++stages[seat])
        rank -= ways_after(stages, seat, stages[seat]);
    }
    return stages;
  }

  std::size_t count_;
  // The ways to fill the seats from one on. By whether the first holds its left fork, by that seat, and by
  // whether its own left fork is taken.
  std::array<std::array<std::array<std::uint64_t, 2>, kMost + 1>, 2> ways_{};
};

AutomatonData philosophers(Operation& operation, std::size_t count) {
  std::vector<std::string> labels;
  for (std::size_t seat = 1; seat <= count; ++seat) {
    const auto with_fork = [&](const char* action, std::size_t fork) {
      return fmt::format("{}({}, {})", action, seat, fork);
    };
    labels.insert(labels.end(),
                  {with_fork("get", seat), with_fork("get", seat % count + 1), fmt::format("eat({})", seat),
                   with_fork("put", seat), with_fork("put", seat % count + 1)});
  }
  const Philosophers table(count);
  constexpr double kShareThatCanMove = 0.63;
  return system_with(operation, table.states(), kShareThatCanMove * static_cast<double>(count), labels,
                     [&](std::uint64_t state, auto emit) { table.for_moves(state, emit); });
}

enum HardLabel : std::size_t { kA, kB, kSilent };

// Two hubs have `a` to each other and to all later states, which form a path on `b`. A silent path may lead
// to the first hub. Its states have one of the hub's moves, so that they cannot simply be skipped.
AutomatonData fan(Operation& operation, std::uint64_t states, std::uint64_t silent_steps) {
  const std::uint64_t path = silent_steps + 2;  // its first state
  std::vector<std::string> labels{"a", "b"};
  if (silent_steps != 0) labels.emplace_back("tau");
  return system_with(operation, states, 3, labels, [=](std::uint64_t state, auto emit) {
    if (state < silent_steps) {
      emit(kSilent, state + 1);
      emit(kA, path);
    } else if (state < path) {
      for (std::uint64_t target = silent_steps; target < states; ++target) emit(kA, target);
    } else if (state + 1 < states) {
      emit(kB, state + 1);
    }
  });
}

AutomatonData silent_tree(Operation& operation, std::uint64_t most_states) {
  const std::uint64_t leaves = std::bit_floor(most_states / 2);
  std::vector<std::string> labels{"tau"};
  for (std::uint64_t leaf = 1; leaf <= leaves; ++leaf) labels.push_back(fmt::format("a({})", leaf));
  const std::uint64_t inner = leaves - 1;
  return system_with(operation, 2 * leaves, 2, labels, [=](std::uint64_t state, auto emit) {
    if (state < inner) {
      emit(0, 2 * state + 1);
      emit(0, 2 * state + 2);
    } else if (state < inner + leaves) {
      emit(1 + state - inner, inner + leaves);
    }
  });
}

AutomatonData hard_system(Operation& operation, Family family, std::uint64_t states) {
  switch (family) {
    case Family::fan:
      return fan(operation, states, 0);
    case Family::silent_fan:
      return fan(operation, states, states / 2 - 1);
    case Family::silent_tree:
      return silent_tree(operation, states);
    case Family::transitive:
      return system_with(operation, states, static_cast<double>(states) / 2, {"a"},
                         [=](std::uint64_t state, auto emit) {
                           for (std::uint64_t target = state + 1; target < states; ++target) emit(kA, target);
                         });
    case Family::silent_steps:
      return system_with(operation, states, 1, {"a", "tau"}, [=](std::uint64_t state, auto emit) {
        if (state + 1 < states) emit(state % 2, state + 1);
      });
    case Family::fibonacci_loops: {
      const Bitset word = fibonacci_word(operation, states);
      return system_with(operation, states, 2, {"a", "b"}, [&](std::uint64_t state, auto emit) {
        emit(kA, (state + 1) % states);
        if (word.test(state)) emit(kB, state);
      });
    }
    default:
      throw InputError("there is no such family");
  }
}

}  // namespace

AutomatonData generate_system(Operation& operation, Family family, const GenerateOptions& options) {
  if (options.symbols || options.alphabet || options.classes || options.density || options.accepting)
    throw InputError(
        say("a transition system has its own labels, and its size is {GenerateOptions::states} or, if it "
            "is made of processes, {GenerateOptions::processes}"));
  const std::uint64_t states = options.states.value_or(1000);
  if (is_model(family)) {
    const AutomatonData whole =
        model(operation, family, option_within("states", states, kLeastStructure, kMaxStates / 2));
    return whole.with(trimmed(operation, whole.table));
  }
  if (family != Family::scheduler && family != Family::philosophers) {
    constexpr std::uint64_t kLeastStates = 4;
    constexpr std::uint64_t kLargestTree = 1 << 22;  // which has a label for each leaf
    return hard_system(operation, family,
                       option_within("states", states, kLeastStates,
                                     family == Family::silent_tree ? kLargestTree : kMaxStates));
  }

  if (options.states && options.processes)
    throw InputError(say("give {GenerateOptions::states} or {GenerateOptions::processes} and not both"));
  constexpr std::size_t kMostCyclers = 26;
  const bool is_scheduler = family == Family::scheduler;
  const std::size_t most = is_scheduler ? kMostCyclers : Philosophers::kMost;
  const auto states_with = [&](std::size_t processes) {
    return is_scheduler ? scheduler_states(processes) : Philosophers(processes).states();
  };
  std::size_t processes = 2;
  option_within("states", states, states_with(processes), kMaxStates);
  while (processes < most && states_with(processes + 1) <= states) ++processes;
  processes = option_within("processes", options.processes.value_or(processes), 2, most);
  return is_scheduler ? scheduler(operation, processes) : philosophers(operation, processes);
}

}  // namespace nerode::detail
