// nerode_bench_library: what the ways into the library cost, each beside the thing that it should be measured
// by.
#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <fstream>
#include <unordered_map>

#include "cli/process_memory.hpp"
#include "kernels/hash.hpp"
#include "nerode/nerode.hpp"

namespace nerode::bench {
namespace {

using Clock = std::chrono::steady_clock;
using Work = std::function<void()>;

// The median of several rounds, in which the jobs take turns so that they share the machine's moods.
std::vector<double> seconds_of(const std::vector<Work>& jobs, int rounds, int calls = 1) {
  std::vector<std::vector<double>> times(jobs.size());
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t job = 0; job < jobs.size(); ++job) {
      const Clock::time_point start = Clock::now();
      for (int call = 0; call < calls; ++call) jobs[job]();
      times[job].push_back(std::chrono::duration<double>(Clock::now() - start).count() / calls);
    }
  }
  std::vector<double> medians;
  for (std::vector<double>& own : times) {
    std::ranges::sort(own);
    medians.push_back(own[own.size() / 2]);
  }
  return medians;
}

// How far the job raises the process's resident memory.
double bytes_of(const Work& job) {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;  // forgets the peak
  const std::uint64_t before = cli::resident_bytes();
  job();
  return static_cast<double>(cli::peak_resident_bytes() - before);
}

void measure_table(std::uint32_t states, std::uint32_t symbols) {
  const Dfa random =
      generate(Family::random, {.states = states, .symbols = symbols}).as_dfa().value_or(Dfa());
  const std::vector<std::uint32_t> targets = random.to_table();
  std::vector<std::uint8_t> accepting(states);
  for (std::uint32_t state = 0; state < states; ++state)
    accepting[state] = random.is_accepting(State{state}) ? 1 : 0;

  const auto filled_builder = [&](bool reserves) {
    DfaBuilder builder(random.alphabet());
    if (reserves) builder.reserve(states, targets.size());
    builder.add_states(states);
    for (std::uint32_t state = 0; state < states; ++state) {
      if (accepting[state] != 0) builder.set_accepting(State{state});
      for (std::uint32_t symbol = 0; symbol < symbols; ++symbol)
        builder.add_move(State{state}, Symbol{symbol}, State{targets[std::size_t{state} * symbols + symbol]});
    }
    return builder;
  };
  const std::vector<std::string> names{"`from_table`", "`reserve`, `build_and_clear`", "`build` alone"};
  const std::vector<Work> jobs{[&] {
                                 Dfa::from_table(random.alphabet(), {targets, accepting});
                               },
                               [&] { filled_builder(true).build_and_clear(); },
                               [&] { filled_builder(false).build(); }, [&] { minimize(random); }};
  const std::vector<double> seconds = seconds_of(jobs, 5);
  const auto table_bytes = static_cast<double>(targets.size() * sizeof targets[0]);
  for (std::size_t way = 0; way < names.size(); ++way) {
    fmt::print("| {}M × {} | {} | {:.0f} ms | {:.2f} | {:.2f} |\n", states / 1'000'000, symbols, names[way],
               1e3 * seconds[way], seconds[way] / seconds.back(), bytes_of(jobs[way]) / table_bytes);
  }
}

std::vector<std::pair<std::string, Work>> small_jobs(const Alphabet& alphabet) {
  const Nfa left_nfa = compile_regex("[a-z]+@[a-z]+", {.alphabet = alphabet});
  const Nfa right_nfa = compile_regex(".*ab[0-9]*", {.alphabet = alphabet});
  const Dfa left = minimize(left_nfa);
  const Dfa right = minimize(right_nfa);
  const SymbolRange digits{alphabet.at("0"), alphabet.at("9")};
  return {
      {"`compile_regex`", [=] { compile_regex("[a-z]+@[a-z]+", {.alphabet = alphabet}); }},
      {"`build`",
       [=] {
         DfaBuilder builder(alphabet);
         builder.set_accepting(builder.add_states(2));
         builder.add_move(State{0}, digits, State{1});
         builder.add_move(State{1}, digits.first, State{0});
         builder.build();
       }},
      {"`minimize`", [=] { minimize(right_nfa); }},
      {"`intersect`", [=] { intersect(left, right); }},
      {"`unite`", [=] { unite(left, right); }},
      {"`concatenate`", [=] { concatenate(left, right); }},
      {"`image`",
       [=] {
         image(left, {{"a", {"b"}}});
       }},
      {"`explore`",
       [=] { explore(alphabet, 0, [&](int state, auto& out) { out.add(digits.first, (state + 1) % 5); }); }},
      {"`find_difference`", [=] { find_difference(left, right); }},
      {"`find_excess`", [=] { find_excess(left_nfa, right_nfa); }}};
}

void measure_alphabets() {
  const auto ascii = small_jobs(Alphabet::of_ranges({{0, 0x7f}}));
  const auto unicode = small_jobs(Alphabet::unicode());
  for (std::size_t job = 0; job < ascii.size(); ++job) {
    const std::vector<double> seconds = seconds_of({ascii[job].second, unicode[job].second}, 21, 1000);
    fmt::print("| {} | {:.2f} µs | {:.2f} |\n", ascii[job].first, 1e6 * seconds[0], seconds[1] / seconds[0]);
  }
}

// States are scattered 64-bit numbers, as a model's packed variables are.
void measure_search(std::uint64_t bound) {
  const Alphabet alphabet = Alphabet::of_characters("abcd");
  const auto next = [bound](std::uint64_t state, std::uint32_t symbol) {
    return kernels::mix(kernels::mix(state + symbol) % bound);
  };
  std::array<std::size_t, 2> sizes{};
  const Work with_explore = [&] {
    sizes[0] = explore(alphabet, std::uint64_t{1}, [&](std::uint64_t state, auto& out) {
                 for (std::uint32_t symbol = 0; symbol < 4; ++symbol)
                   out.add(Symbol{symbol}, next(state, symbol));
               }).state_count();
  };
  const Work by_hand = [&] {
    DfaBuilder builder(alphabet);
    std::vector<std::uint64_t> queue{1};
    std::unordered_map<std::uint64_t, State> numbers{{1, builder.add_state()}};
    for (std::uint32_t at = 0; at < queue.size(); ++at) {
      for (std::uint32_t symbol = 0; symbol < 4; ++symbol) {
        const auto [entry, fresh] = numbers.try_emplace(next(queue[at], symbol));
        if (fresh) {
          entry->second = builder.add_state();
          queue.push_back(entry->first);
        }
        builder.add_move(State{at}, Symbol{symbol}, entry->second);
      }
    }
    sizes[1] = builder.build_and_clear().state_count();
  };
  const std::vector<double> seconds = seconds_of({with_explore, by_hand}, 3);
  if (sizes[0] != sizes[1]) throw Error("the two searches found different numbers of states");
  fmt::print("| {} | {:.2f} s | {:.1f}× | {:.2f} |\n", sizes[0], seconds[0], seconds[1] / seconds[0],
             bytes_of(with_explore) / bytes_of(by_hand));
}

}  // namespace
}  // namespace nerode::bench

int main() {  // NOLINT(bugprone-exception-escape): that fails the benchmark
  fmt::print(
      "| Table | Way in | Time | ÷ `minimize` | Memory added ÷ table |\n| --- | --- | --: | --: | --: |\n");
  nerode::bench::measure_table(20'000'000, 2);
  nerode::bench::measure_table(4'000'000, 10);
  fmt::print("\n| Operation | Over ASCII | Unicode ÷ ASCII |\n| --- | --: | --: |\n");
  nerode::bench::measure_alphabets();
  fmt::print("\n| States | `explore` | Speed-up | Memory ÷ by hand |\n| --- | --: | --: | --: |\n");
  nerode::bench::measure_search(4'000'000);
}
