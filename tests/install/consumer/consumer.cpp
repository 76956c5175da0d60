// Uses enough of the library to need all that it links with.
#include <nerode/nerode.hpp>

int main() {  // NOLINT(bugprone-exception-escape): that fails the test
  const nerode::Dfa dfa = nerode::minimize(nerode::compile_regex("(0|1)*1(0|1)"));
  const std::string xml = nerode::to_string(dfa, {.format = nerode::Format::jflap, .lossy = true});
  return nerode::parse_nfa(xml).state_count() == 4 ? 0 : 1;
}
