// A back end for lexer generators: prioritized rules become one minimal tagged DFA over bytes.
//
// The longest match wins, then the earliest rule, and a scanner falls back to the last accepting position.
// Rules are numbered from 1. Rule 0 stands for one byte that no rule matches. docs/lexers.md has the rest.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"
#include "nerode/error.hpp"

namespace nerode {

enum class LexSyntax {
  standard,   // that of compile_regex(), but a rule cannot look at what comes before its token
  flex,       // with definitions, ^, $, trailing context and <<EOF>>
  posix_lex,  // flex's posix-compat: ab{3} is (ab){3}
  att_lex,    // flex's lex-compat: the same, and definitions are not put in brackets
  extended,   // standard, with & and ~
};

enum class LexEncoding {
  utf8,   // patterns are of characters, and match only valid UTF-8
  bytes,  // each byte of a pattern or a text is a character
};

struct LexRule {
  std::string pattern;
  std::uint32_t token = 0;  // the caller's own id, which several rules may share
  // The start conditions in which the rule holds. None means INITIAL and every other inclusive one, and "*"
  // means all.
  std::vector<std::string> conditions = {};
  std::string name = {};
  std::uint64_t line = 0;  // for messages
  // Whether the rule's action may hand the match on to the next best rule, as flex's REJECT does. See
  // LexTables::runners_up. Scanner and write() cannot do that, and refuse such rules.
  bool may_reject = false;
  std::string file = {};  // for messages, if `line` is not one of LexRules::file
};

struct LexCondition {
  std::string name;
  bool exclusive = false;
};

struct LexRules {
  std::vector<LexRule> rules;
  std::vector<LexCondition> conditions = {};  // numbered from 1, since INITIAL is 0
  std::map<std::string, std::string, std::less<>> definitions = {};
  LexSyntax syntax = LexSyntax::standard;
  LexEncoding encoding = LexEncoding::utf8;
  bool ignore_case = false;
  std::string file = "<rules>";  // for messages

  const std::string& file_of(const LexRule& rule) const { return rule.file.empty() ? file : rule.file; }
};

// An error about the rule of that index, such as "json.l:7: rule 3 (NUMBER): " and then the cause.
ParseError rule_fault(const LexRules& rules, std::size_t index, const Message& cause);

// The DFA of a lexer, as arrays. State 0 is dead: it rejects, and all its moves lead to itself.
struct LexTables {
  // How much of a match is the token.
  enum class Trail {
    none,        // all of it
    fixed_head,  // its first `length` bytes
    fixed_tail,  // all but its last `length` bytes
    variable,    // the longest start that the state `head` accepts while the state `tail` accepts the rest
  };
  struct Rule {
    std::string name;
    std::uint32_t token = 0;
    std::uint64_t line = 0;
    Trail trail = Trail::none;
    std::uint64_t length = 0;
    std::uint32_t head = 0;
    std::uint32_t tail = 0;
  };
  struct Condition {
    std::string name;
    std::uint32_t entry = 0;
    std::uint32_t line_entry = 0;  // at the start of the text, and after a line feed
    std::uint32_t end_rule = 0;    // its <<EOF>> rule, or 0
  };

  // Where rules look ahead, a state may accept a question in place of a rule. Questions are numbered on from
  // the last rule. Each byte after the match leads to another, until one leads to the rule that matches, or
  // to 0.
  struct LookAhead {
    std::array<std::uint8_t, 256> classes{};
    std::size_t class_count = 0;
    // A row for each question: an entry for each class, and one for the end of the text, which is no
    // question.
    std::vector<std::uint32_t> next = {};
  };

  std::array<std::uint8_t, 256> classes{};  // by byte; as few as there can be
  std::size_t class_count = 0;
  std::vector<std::uint32_t> next;     // by state * class_count + class
  std::vector<std::uint32_t> accepts;  // by state: a rule, a question, or 0
  std::vector<Rule> rules;             // by number
  std::vector<Condition> conditions;
  LookAhead look_ahead = {};  // has no rows unless some rule looks ahead
  // For each state, the further rules that match there, and that get their turns after the rule of `accepts`
  // has rejected. Each list ends with the first rule that never rejects. There are no lists unless some rule
  // may reject.
  std::vector<std::vector<std::uint32_t>> runners_up = {};

  std::uint32_t step(std::uint32_t state, unsigned char byte) const {
    return next[state * class_count + classes[byte]];
  }
  // The state's targets, by class.
  std::span<const std::uint32_t> row(std::size_t state) const {
    return std::span(next).subspan(state * class_count, class_count);
  }
  // Returns, by number, whether a rule is accepted or is a runner-up in one of those states, or in a state
  // that they lead to. Questions count for no rule.
  std::vector<bool> rules_reached(std::span<const std::uint32_t> states) const;
  // Returns, by number, whether a rule wins on some text, at the end of a text, or as a question's answer.
  std::vector<bool> winning_rules() const;
  bool is_question(std::uint32_t accepted) const { return accepted >= rules.size(); }
  // The rule or the further question that a question leads to after one more byte. Without a byte, the text
  // has ended.
  std::uint32_t ask(std::uint32_t question, std::optional<unsigned char> byte) const {
    const std::size_t column = byte ? look_ahead.classes[*byte] : look_ahead.class_count;
    return look_ahead.next[(question - rules.size()) * (look_ahead.class_count + 1) + column];
  }
};

// LexTables::next with its rows slid into one another. A row holds only where it differs from its fallback's.
struct CompressedLexTables {
  std::vector<std::uint32_t> base;      // by state
  std::vector<std::uint32_t> fallback;  // by state; that of a fallback is 0
  std::vector<std::uint32_t> check;     // by slot: the state that owns it, or 0
  std::vector<std::uint32_t> next;      // by slot

  std::uint32_t step(std::uint32_t state, std::size_t byte_class) const {
    if (check[base[state] + byte_class] != state) state = fallback[state];
    return check[base[state] + byte_class] == state ? next[base[state] + byte_class] : 0;
  }
};

// Compiled rules. A Lexer is immutable, cheap to copy, and safe to share between threads.
class Lexer {
 public:
  // Throws ParseError, with a line for each bad rule. A BudgetError names the rules that make the DFA large.
  explicit Lexer(const LexRules& rules, const Context& context = {});

  const LexTables& tables() const { return *tables_; }
  CompressedLexTables compressed_tables(const Context& context = {}) const;
  // The number of a condition. Throws InputError if there is none of that name.
  std::size_t condition(std::string_view name) const;
  // The DFA of all that can match in a condition at the start of a line, over Alphabet::bytes(). Its tags are
  // rule numbers. A look-ahead sees the end of the text after the match.
  Dfa automaton(std::size_t condition = 0, const Context& context = {}) const;

 private:
  std::shared_ptr<const LexTables> tables_;
};

struct Token {
  std::uint32_t rule;
  std::uint32_t token;  // of that rule; 0 for rule 0
  std::uint64_t offset;
  std::string_view text;  // valid until the next feed()
};

// Cuts one text into tokens. One thread at a time may use a scanner.
class Scanner {
 public:
  // Scans a whole text, which must outlive the scanner. Both constructors throw InputError if a rule may
  // reject.
  Scanner(Lexer lexer, std::string_view text);
  // Scans a stream. Call feed() with each chunk, which is copied, and finish() after the last.
  explicit Scanner(Lexer lexer);

  void feed(std::string_view chunk);
  void finish() { finished_ = true; }
  // Sets the start condition for the next token and those after it. Throws InputError if there is no such
  // condition.
  void set_condition(std::size_t condition);
  // The next token. There is none at the end, nor where the token cannot be known without more of the stream.
  // A token is empty only before trailing context. If that would happen twice in one place and condition,
  // rule 0 takes a byte instead.
  std::optional<Token> next();
  // The number of bytes that the scanner keeps, because they are not yet in a token.
  std::size_t pending() const { return text().size() - start_; }

 private:
  // A match under way, which goes on when more is fed.
  struct Attempt {
    std::uint32_t state = 0;
    std::uint32_t rule = 0;
    std::size_t read = 0;
    std::size_t matched = 0;
  };

  std::string_view text() const { return whole_.value_or(buffer_); }

  Lexer lexer_;
  std::optional<std::string_view> whole_;
  std::string buffer_;
  std::uint64_t dropped_ = 0;  // the offset of text()
  std::size_t start_ = 0;
  std::size_t condition_ = 0;
  Attempt attempt_;
  bool line_start_ = true;
  bool finished_ = false;
  std::vector<std::size_t> emptied_;  // the conditions that gave an empty token at start_
};

// A probable mistake in the rules of a lexer.
struct LexFinding {
  enum class Kind { never_wins, matches_empty, unmatched_input, quadratic };

  Kind kind;
  std::uint32_t rule = 0;  // 0 for unmatched input
  std::uint64_t line = 0;
  std::string condition = {};                   // in which the example holds
  std::vector<std::uint32_t> shadowed_by = {};  // for never_wins
  // A shortest text that shows the mistake. Quadratic scanning is shown by `example`, then `repeated` many
  // times, then `ending`.
  std::string example = {};
  std::string repeated = {};
  std::string ending = {};
  std::string message = {};  // as `file:line: what is wrong; what to do`
};

// The probable mistakes in some rules, ordered by line. The search for quadratic scanning is bounded, and a
// remark says if it was cut short.
std::vector<LexFinding> check_lexer(const LexRules& rules, const Context& context = {});

struct LexReport {
  std::vector<LexFinding> findings;
  bool is_complete = true;  // if not, there may be more quadratic scanning or unmatched input
};

// Looks for just those kinds of mistake. All but `quadratic` take about as long as building the lexer does.
LexReport check_lexer_for(const LexRules& rules, const std::vector<LexFinding::Kind>& kinds,
                          const Context& context = {});
// The same, into an empty report. If the budget runs out, the report keeps what was found before.
void check_lexer_into(LexReport& report, const LexRules& rules, const std::vector<LexFinding::Kind>& kinds,
                      const Context& context = {});

}  // namespace nerode
