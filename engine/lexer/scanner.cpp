#include <algorithm>
#include <utility>

#include "io/input.hpp"
#include "kernels/short_list.hpp"
#include "lexer/compiled_rules.hpp"
#include "nerode/error.hpp"
#include "nerode/lexer.hpp"
#include "nerode/lexer_io.hpp"

namespace nerode {
namespace {

// Calls visit(length) for each start of the text that a state accepts, the shortest first.
template <class Visit>
void for_accepted(const LexTables& tables, std::uint32_t state, std::string_view text, const Visit& visit) {
  for (std::size_t length = 0; state != 0; state = tables.step(state, text[length++])) {
    if (tables.accepts[state] != 0) visit(length);
    if (length == text.size()) break;
  }
}

std::size_t token_length(const LexTables& tables, const LexTables::Rule& rule, std::string_view match) {
  if (rule.trail == LexTables::Trail::fixed_head) return rule.length;
  if (rule.trail != LexTables::Trail::variable) return match.size() - rule.length;
  const auto leaves_a_tail = [&](std::size_t head) {
    bool fits = false;
    for_accepted(tables, rule.tail, match.substr(head),
                 [&](std::size_t tail) { fits = head + tail == match.size(); });
    return fits;
  };
  kernels::ShortList<std::size_t> heads;
  for_accepted(tables, rule.head, match, [&](std::size_t head) { heads.push_back(head); });
  const auto head = std::find_if(heads.rbegin(), heads.rend(), leaves_a_tail);
  return head == heads.rend() ? match.size() : *head;  // only damaged tables have none
}

struct Match {
  std::uint32_t rule;
  std::size_t length;
};

// The rule that an entry of LexTables::accepts comes to before that text. Empty if more of it is needed.
std::optional<std::uint32_t> answer(const LexTables& tables, std::uint32_t accepted, std::string_view text,
                                    bool is_whole) {
  for (; tables.is_question(accepted) && !text.empty(); text.remove_prefix(1))
    accepted = tables.ask(accepted, text[0]);
  if (!tables.is_question(accepted)) return accepted;
  return is_whole ? std::optional(tables.ask(accepted, std::nullopt)) : std::nullopt;
}

// The longest match that look-ahead bears out, where `longest` has a question for its rule. Empty as above.
std::optional<Match> borne_out(const LexTables& tables, std::uint32_t entry, Match longest,
                               std::string_view text, bool is_whole) {
  const std::optional<std::uint32_t> first =
      answer(tables, longest.rule, text.substr(longest.length), is_whole);
  if (first != 0) return first ? std::optional(Match{*first, longest.length}) : std::nullopt;
  std::vector<std::uint32_t> states{entry};
  for (const char byte : text.substr(0, longest.length - 1))
    states.push_back(tables.step(states.back(), byte));
  for (std::size_t length = longest.length - 1; length > 0; --length) {
    const std::optional<std::uint32_t> rule =
        answer(tables, tables.accepts[states[length]], text.substr(length), is_whole);
    if (rule != 0) return rule ? std::optional(Match{*rule, length}) : std::nullopt;
  }
  return Match{0, 0};
}

}  // namespace

Scanner::Scanner(Lexer lexer, std::string_view text)
    : lexer_(std::move(lexer)), whole_(text), finished_(true) {
  detail::refuse_rejects(lexer_.tables());
}

Scanner::Scanner(Lexer lexer) : lexer_(std::move(lexer)) { detail::refuse_rejects(lexer_.tables()); }

void Scanner::feed(std::string_view chunk) {
  if (finished_) throw InputError("this scanner's text has ended, so it cannot be fed");
  if (start_ >= buffer_.size() / 2) {
    buffer_.erase(0, start_);
    dropped_ += std::exchange(start_, 0);
  }
  buffer_.append(chunk);
}

void Scanner::set_condition(std::size_t condition) {
  if (condition >= lexer_.tables().conditions.size())
    throw InputError("there is no condition " + std::to_string(condition));
  if (std::exchange(condition_, condition) != condition) attempt_ = {};
}

std::optional<Token> Scanner::next() {
  const LexTables& tables = lexer_.tables();
  const std::string_view rest = text().substr(start_);
  if (rest.empty()) return std::nullopt;
  Attempt now = std::exchange(attempt_, {});
  const std::uint32_t entry =
      line_start_ ? tables.conditions[condition_].line_entry : tables.conditions[condition_].entry;
  if (now.read == 0) now.state = entry;
  while (now.state != 0 && now.read < rest.size()) {
    now.state = tables.step(now.state, rest[now.read++]);
    if (tables.accepts[now.state] == 0) continue;
    now.rule = tables.accepts[now.state];
    now.matched = now.read;
  }
  // An interactive stream should not wait for a byte that cannot matter.
  if (!finished_ && !detail::is_last_state(tables, now.state)) {
    attempt_ = now;
    return std::nullopt;
  }

  if (tables.is_question(now.rule)) {
    const std::optional<Match> match = borne_out(tables, entry, {now.rule, now.matched}, rest, finished_);
    if (!match) {
      attempt_ = now;
      return std::nullopt;
    }
    now.rule = match->rule;
    now.matched = match->length;
  }

  std::size_t length =
      now.rule == 0 ? 1 : token_length(tables, tables.rules[now.rule], rest.substr(0, now.matched));
  if (length == 0 && std::ranges::count(emptied_, condition_) != 0) {
    now.rule = 0;
    length = 1;
  }
  if (length == 0) {
    emptied_.push_back(condition_);
  } else {
    emptied_.clear();
  }
  if (length != 0) line_start_ = rest[length - 1] == '\n';
  return Token{now.rule, tables.rules[now.rule].token, dropped_ + std::exchange(start_, start_ + length),
               rest.substr(0, length)};
}

void scan(const Lexer& lexer, const Source& text, std::size_t condition,
          const std::function<void(const Token&)>& visit, const Context& context) {
  Scanner scanner(lexer);
  scanner.set_condition(condition);
  detail::Operation operation(context);
  operation.hold(lexer.tables().next.size() * sizeof(std::uint32_t));
  operation.begin_phase("scan");
  detail::Input input = detail::Input::of(operation, text);
  std::vector<char> chunk(1 << 16);
  std::uint64_t tokens = 0;
  for (std::size_t count = chunk.size(); count != 0; operation.reached(tokens), operation.poll()) {
    count = input.read(chunk);
    // The scanner's buffer may be half spent, and is copied as it grows.
    operation.require(4.0 * static_cast<double>(scanner.pending()), "this token");
    count == 0 ? scanner.finish() : scanner.feed({chunk.data(), count});
    for (; const std::optional<Token> token = scanner.next(); ++tokens) visit(*token);
  }
}

}  // namespace nerode
