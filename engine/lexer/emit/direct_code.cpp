// A whole DFA as C code, which remembers the last match so that it can fall back to it.
#include <fmt/core.h>

#include "lexer/emit/state_coder.hpp"

namespace nerode::detail {

void put_direct_matcher(CCode& code, const LexTables& tables, std::span<const std::uint32_t> entries) {
  StateCoder coder;
  const auto moves_of = [&](std::uint32_t state, const std::string& otherwise) {
    return (is_last_state(tables, state) ? "" : fmt::format("  if (p == end) {}\n", otherwise)) +
           coder.dispatch(bytes_by_target(tables, state),
                          [&](std::uint32_t target) { return target == 0 ? otherwise : coder.jump(target); });
  };
  // Runs of a few bytes, such as blanks or digits, are often just one long, so one test comes first.
  const auto loop_code = [&](const ByteSet& loop) {
    constexpr std::size_t kFew = 16;
    std::string skip = StateCoder::skip_for(loop);
    if (skip.empty() || loop.count() > kFew) return skip;
    return fmt::format("  if (p != end && ({})) {{\n  {}  }}\n", coder.test_for(loop), skip);
  };

  std::string body = entries.size() == 1 ? "  (void)state;\n" : "  switch (state) {\n";
  for (const std::uint32_t entry : entries.subspan(1))
    body += fmt::format("    case {0}: goto entry{0};\n", entry);
  if (entries.size() > 1) body += "    default: break;\n  }\n";
  // An entry has code of its own, since the empty word is no match.
  for (const std::uint32_t entry : entries)
    body += (entry == entries[0] ? "" : fmt::format("entry{}:\n", entry)) + moves_of(entry, "goto back;");
  body += coder.states([&](std::uint32_t state) {
    const BytesByTarget targets = bytes_by_target(tables, state);
    const std::uint32_t rule = tables.accepts[state];
    std::string text = targets.contains(state) ? loop_code(targets.at(state)) : "";
    const bool may_fall_back = std::ranges::any_of(
        targets, [&](const auto& target) { return target.first != 0 && tables.accepts[target.first] == 0; });
    if (rule != 0 && may_fall_back) text += fmt::format("  rule = {};\n  mark = p;\n", rule);
    return text + moves_of(state, rule == 0 || may_fall_back
                                      ? "goto back;"
                                      : fmt::format("{{ *stop = p; return {}; }}", rule));
  });
  coder.declare(code);
  code.put(
      fmt::format("\n{}  (void)end;\n{}back:\n  *stop = mark;\n  return rule;\n}}\n", kMatcherHead, body));
}

}  // namespace nerode::detail
