// nerode_bench_calls: the C++ side of bench/python_calls.py, which has the same jobs under the same names.
//
// For each line `JOB CALLS` on its input, it prints the seconds that one call took and the size of the
// result. So the two sides can take turns.
#include <fmt/core.h>

#include <iostream>

#include "nerode/nerode.hpp"

namespace nerode::bench {
namespace {

using Job = std::function<std::size_t()>;

Job table_job(Family family, std::uint64_t states, std::uint64_t symbols) {
  const Dfa input = generate(family, {.states = states, .symbols = symbols}).as_dfa().value_or(Dfa());
  std::vector<std::uint8_t> accepting(states);
  for (std::uint32_t state = 0; state < states; ++state)
    accepting[state] = input.is_accepting(State{state}) ? 1 : 0;
  return [alphabet = input.alphabet(), targets = input.to_table(), accepting,
          initial = index_of(input.initial_state())] {
    return minimize(Dfa::from_table(alphabet, {targets, accepting, {}, initial})).table().states;
  };
}

Job job_named(const std::string& name) {
  constexpr std::uint64_t kTenMillion = 10'000'000;
  if (name == "random") return table_job(Family::random, kTenMillion, 2);
  if (name == "redundant") return table_job(Family::redundant, kTenMillion, 2);
  if (name == "random-10") return table_job(Family::random, kTenMillion, 10);
  const Nfa nfa = compile_regex(".*ab[0-9]*");
  const Dfa left = minimize(compile_regex("[a-z]+@[a-z]+"));
  const Dfa right = minimize(nfa);
  const std::map<std::string, Job> small{
      {"state_count", [=] { return left.state_count(); }},
      {"contains", [=] { return left.accepts_text("a@b") ? 1 : 0; }},
      {"regex", [] { return compile_regex("[a-z]+@[a-z]+").state_count(); }},
      {"minimize", [=] { return minimize(nfa).state_count(); }},
      {"limits",
       [=] {
         const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(10);
         return minimize(nfa, {}, {.threads = 1, .max_memory = 1 << 30, .deadline = deadline}).state_count();
       }},
      {"intersect", [=] { return intersect(left, right).state_count(); }},
      {"equivalent", [=] { return find_difference(left, right) ? 0 : 1; }},
      {"witness", [=] { return find_difference(left, right).value_or(Word()).size(); }},
      {"included", [=] { return find_excess(left, nfa) ? 0 : 1; }}};
  return small.at(name);
}

}  // namespace
}  // namespace nerode::bench

int main() {  // NOLINT(bugprone-exception-escape): that fails the benchmark
  std::string current;
  nerode::bench::Job job;
  std::string name;
  for (int calls = 0; std::cin >> name >> calls;) {
    if (name != std::exchange(current, name)) job = nerode::bench::job_named(name);
    std::size_t size = 0;
    const auto start = std::chrono::steady_clock::now();
    for (int call = 0; call < calls; ++call) size = job();
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    std::cout << fmt::format("{} {}", time.count() / calls, size) << std::endl;
  }
}
