// The timed and counter models, which docs/systems.md describes. The caller drops what is unreachable.
#include "datasets/digits.hpp"
#include "datasets/structures.hpp"
#include "datasets/systems.hpp"
#include "nerode/error.hpp"

namespace nerode::detail {
namespace {

// A row of buffers that each hold nothing, a 0 or a 1. `cells` is the number of its states, and `base` is
// added to each target.
template <class Emit>
void buffer_moves(std::uint64_t state, std::uint64_t cells, std::uint64_t base, const Emit& emit) {
  enum Label : std::size_t { kPut, kGet = 2, kSilent = 4 };
  const std::uint64_t last = cells / 3;
  for (std::uint64_t value = 1; value <= 2 && state % 3 == 0; ++value)
    emit(kPut + value - 1, base + state + value);
  if (state >= last) emit(kGet + state / last - 1, base + state % last);
  for (std::uint64_t cell = 1; cell < last; cell *= 3) {
    const std::uint64_t value = state / cell % 3;
    if (value != 0 && state / cell / 3 % 3 == 0) emit(kSilent, base + state + 2 * value * cell);
  }
}

AutomatonData pipeline(Operation& operation, std::uint64_t states, std::uint64_t times) {
  std::vector<std::string> labels{"put(0)", "put(1)", "get(0)", "get(1)", "tau"};
  if (times > 1) labels.emplace_back("ring");
  const std::uint64_t cells = power_within(states / times, 3);
  return system_with(operation, cells * times, 5, labels, [=](std::uint64_t state, auto emit) {
    buffer_moves(state % cells, cells, state - state % cells, emit);
    if (state + cells < cells * times) emit(4, state + cells);
    if (state + cells >= cells * times && times > 1) emit(5, state % cells);
  });
}

// A state is the time, and which tasks wait to run. Time passes while some wait, but not each fourth tick.
// Most times are reached with just one set.
AutomatonData tasks(Operation& operation, std::uint64_t states) {
  constexpr std::uint64_t kSets = 8;
  const std::uint64_t side = (side_for(states, 3) - 1) | 1;
  const std::array<std::uint64_t, 3> periods{side, side + 1, side + 2};
  const std::uint64_t times = periods[0] * periods[1] * periods[2];
  return system_with(operation, times * kSets, 3, {"run", "tau", "tick"},
                     [=](std::uint64_t state, auto emit) {
                       const std::uint64_t later = (state / kSets + 1) % times;
                       std::uint64_t waiting = state % kSets;
                       const bool may_tick = waiting == 0 || state / kSets % 4 != 0;
                       for (std::size_t task = 0; task < periods.size(); ++task) {
                         if ((state >> task & 1) != 0) emit(task == 0 ? 0 : 1, state ^ 1U << task);
                         waiting |= later % periods[task] == 0 ? 1U << task : 0;
                       }
                       if (may_tick) emit(2, later * kSets + waiting);
                     });
}

}  // namespace

AutomatonData model(Operation& operation, Family family, std::uint32_t states) {
  const std::uint64_t side = side_for(states, 2);
  using Labels = std::vector<std::string>;
  const auto of_two_counters = [&](const Labels& labels, const auto& moves_of) {
    return system_with(operation, side * side, static_cast<double>(labels.size()), labels,
                       [&](std::uint64_t state, auto emit) {
                         moves_of(state / side, state % side,
                                  [&](std::size_t label, std::uint64_t one, std::uint64_t other) {
                                    emit(label, one * side + other);
                                  });
                       });
  };
  const std::uint64_t top = side - 1;
  switch (family) {
    case Family::tandem:
    case Family::repair:  // the same two queues, with another step silent
      return of_two_counters(
          family == Family::tandem ? Labels{"arrive", "tau", "leave"} : Labels{"tau", "report", "mend"},
          [=](std::uint64_t first, std::uint64_t second, auto go) {
            if (first < top) go(0, first + 1, second);
            if (first > 0 && second < top) go(1, first - 1, second + 1);
            if (second > 0) go(2, first, second - 1);
          });
    case Family::stock:  // which counts what is gone
      return of_two_counters({"sell(1)", "sell(2)", "tau", "refill"},
                             [=](std::uint64_t one, std::uint64_t other, auto go) {
                               for (const std::size_t label : {0, 2}) {
                                 if (one < top) go(label, one + 1, other);
                                 if (other < top) go(label == 0 ? 1 : label, one, other + 1);
                               }
                               if (one == top && other == top) go(3, 0, 0);
                             });
    case Family::pipeline:
      return pipeline(operation, states, 1);
    case Family::timed_pipeline:
      return pipeline(operation, states, 8);
    case Family::tasks:
      return tasks(operation, states);
    case Family::lease:
      return of_two_counters({"tick", "renew", "tau", "expire"},
                             [=](std::uint64_t age, std::uint64_t renewals, auto go) {
                               if (age < top) go(0, age + 1, renewals);
                               if (age >= side / 2 && renewals < top) go(1, 0, renewals + 1);
                               if (age == top && renewals > 0) go(2, age, renewals - 1);
                               if (age == top) go(3, 0, 0);
                             });
    case Family::batches:
      return of_two_counters({"add", "tick", "tau", "ship"},
                             [=](std::uint64_t items, std::uint64_t waited, auto go) {
                               if (items < top) go(0, items + 1, waited);
                               if (waited < top) go(items % 2 == 0 ? 1 : 2, items, waited + 1);
                               if (items == top || waited == top) go(3, items / 2, 0);
                             });
    default:
      throw InputError("there is no such family");
  }
}

}  // namespace nerode::detail
