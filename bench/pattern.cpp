// nerode_bench_pattern nerode|foma FILE SECONDS: takes the pattern in the file to its minimal DFA, again and
// again for about that long. Prints the least time, and the number of states.
#include <chrono>
#include <fstream>
#include <iostream>
#include <sstream>

#include "nerode/nerode.hpp"

// foma's header defines macros with common names, so it comes last.
#include <fomalib.h>

namespace {

// Several lines are a rule set.
std::size_t by_nerode(const std::string& text) {
  return minimize(
             nerode::parse_nfa(text, {.format = nerode::Format::regex, .syntax = nerode::Syntax::extended}))
      .state_count();
}

// Its parser minimizes what it returns.
std::size_t by_foma(std::string text) {
  fsm* net = fsm_parse_regex(text.data(), nullptr, nullptr);
  if (net == nullptr) std::exit(2);
  const auto states = static_cast<std::size_t>(net->statecount);
  fsm_destroy(net);
  return states;
}

}  // namespace

int main(int argc, char** argv) {
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() != 3) {
    std::cerr << "usage: nerode_bench_pattern nerode|foma FILE SECONDS\n";
    return 2;
  }
  const std::string text = (std::ostringstream() << std::ifstream(arguments[1]).rdbuf()).str();
  const Seconds enough(std::atof(arguments[2].c_str()));
  Seconds least = Seconds::max();
  std::size_t states = 0;
  const Clock::time_point first = Clock::now();
  do {
    const Clock::time_point start = Clock::now();
    states = arguments[0] == "foma" ? by_foma(text) : by_nerode(text);
    least = std::min<Seconds>(least, Clock::now() - start);
  } while (Clock::now() - first < enough);
  std::cout << least.count() << ' ' << states << '\n';
}
