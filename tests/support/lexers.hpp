// Helpers for the tests of lexers. Tokens are compared as the text that `nerode lex scan` prints.
#pragma once

#include <fmt/core.h>

#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {

inline LexRules flex_rules(const std::string& lines, const std::string& declarations = "") {
  return parse_lex_rules(declarations + "%%\n" + lines);
}

inline std::string drained(Scanner& scanner) {
  std::string lines;
  while (const std::optional<Token> token = scanner.next())
    lines += fmt::format("{}\t{}\t{}\n", token->rule, token->offset, token->text.size());
  return lines;
}

// Such as "1:a 0:b ".
inline std::string scanned(const LexRules& rules, std::string_view text,
                           std::string_view condition = "INITIAL") {
  const Lexer lexer(rules);
  Scanner scanner(lexer, text);
  scanner.set_condition(lexer.condition(condition));
  std::string result;
  while (const std::optional<Token> token = scanner.next())
    result += fmt::format("{}:{} ", token->rule, token->text);
  return result;
}

inline std::string random_text(Random& random, std::string_view letters, int length) {
  std::string text;
  while (length-- > 0) text += letters[below(random, static_cast<int>(letters.size()))];
  return text;
}

inline std::string random_flex_pattern(Random& random, const std::vector<std::string>& atoms, int depth) {
  const auto part = [&] { return random_flex_pattern(random, atoms, depth - 1); };
  const int choice = depth == 0 ? 0 : below(random, 9);
  if (choice < 2) return atoms[below(random, static_cast<int>(atoms.size()))];
  const std::string first = part();
  if (choice < 5) return first + part();
  if (choice == 5) return "(" + first + "|" + part() + ")";
  constexpr const char* kRepeats[] = {"*", "*", "+", "+", "?", "{2}", "{1,3}", "{2,}"};
  return "(" + first + ")" + kRepeats[below(random, std::size(kRepeats))];
}

}  // namespace nerode::test
