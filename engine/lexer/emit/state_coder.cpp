#include "lexer/emit/state_coder.hpp"

#include <fmt/core.h>

#include <cassert>

namespace nerode::detail {

double frequency_of(const ByteSet& bytes) {
  const auto frequency = [](std::size_t byte) {
    if (byte == ' ' || byte == '\n') return 30.0;
    if (byte >= 'a' && byte <= 'z') return 4.0;
    return (byte > ' ' && byte <= '~') || byte == '\t' || byte == '\r' ? 2 : 0.02;
  };
  double sum = 0;
  for (std::size_t byte = 0; byte < bytes.size(); ++byte) sum += bytes[byte] ? frequency(byte) : 0;
  return sum;
}

std::string StateCoder::jump(std::uint32_t state) {
  assert(state != 0);
  if (reached_.insert(state).second) pending_.insert(state);
  return fmt::format("goto `state{};", state);
}

// The statement for the most bytes needs no test. The others are tested, the likeliest first; if they are
// many, a switch takes all but the first two.
std::string StateCoder::dispatch(const BytesByTarget& targets, const CodeOfState& statement_for) {
  constexpr std::size_t kMostTests = 4;
  constexpr std::size_t kTestsBeforeSwitch = 2;
  std::map<std::string, ByteSet> by_statement;
  for (const auto& [target, bytes] : targets) by_statement[statement_for(target)] |= bytes;
  std::vector<std::pair<std::string, ByteSet>> branches(by_statement.begin(), by_statement.end());
  std::ranges::stable_sort(branches, std::greater(),
                           [](const auto& branch) { return frequency_of(branch.second); });
  const auto widest =
      std::ranges::max_element(branches, {}, [](const auto& branch) { return branch.second.count(); });
  const std::string last = widest->first;
  branches.erase(widest);
  const std::size_t tested = branches.size() <= kMostTests ? branches.size() : kTestsBeforeSwitch;
  std::string text;
  ByteSet settled;
  for (const auto& [statement, bytes] : std::span(branches).first(tested)) {
    text += fmt::format("  if ({}) {}\n", tests.test_for(bytes, settled), statement);
    settled |= bytes;
  }
  if (tested == branches.size()) return text + fmt::format("  {}\n", last);
  text += "  switch (*`p) {\n";
  for (const auto& [statement, bytes] : std::span(branches).subspan(tested)) {
    text += "   ";
    for (std::size_t byte = 0; byte < bytes.size(); ++byte)
      text += bytes[byte] ? fmt::format(" case {}:", byte) : "";
    text += fmt::format(" {}\n", statement);
  }
  return text + fmt::format("    default: {}\n  }}\n", last);
}

std::string StateCoder::states(const CodeOfState& body_of) {
  std::string text;
  while (!pending_.empty()) {
    const std::uint32_t state = pending_.extract(pending_.begin()).value();
    text += fmt::format("`state{}:\n  ++`p;\n{}", state, body_of(state));
  }
  return text;
}

}  // namespace nerode::detail
