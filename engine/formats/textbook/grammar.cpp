// Right-linear grammars: `S -> a A | b | ε`. Each nonterminal is a state, and the first is initial.
#include <fmt/core.h>

#include "formats/declaring_parser.hpp"
#include "formats/formats.hpp"
#include "formats/loss_check.hpp"
#include "formats/mata/mata_syntax.hpp"
#include "formats/spelling.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

constexpr std::string_view kArrows[] = {"->", "→", "::="};

bool is_empty_word(std::string_view word) { return is_among(word, {"ε", "ϵ", "epsilon", "eps"}); }

bool is_lambda(std::string_view word) { return word == "λ" || word == "Λ" || word == "lambda"; }

// Whether a terminal without quotes would look like a nonterminal, or like a part of the notation.
bool needs_quotes(std::string_view word) {
  return std::ranges::any_of(word, [](char byte) { return byte >= 'A' && byte <= 'Z'; }) || word == "∅" ||
         word.find("->") != std::string_view::npos;
}

// Removes the left side and its arrow from a rule, and returns the nonterminal.
std::optional<std::string_view> take_head(std::string_view& line) {
  std::size_t at = std::string_view::npos;
  std::size_t length = 0;
  for (const std::string_view arrow : kArrows) {
    if (line.find(arrow) < at) std::tie(at, length) = std::pair(line.find(arrow), arrow.size());
  }
  const std::string_view head = trim(line.substr(0, at));
  if (length == 0 || head.empty() || head.find_first_of(" \t|\",") != std::string_view::npos)
    return std::nullopt;
  line.remove_prefix(at + length);
  return head;
}

// Which names are nonterminals is known only at the end, so the right sides are kept until then.
class GrammarParser : DeclaringParser {
 public:
  using DeclaringParser::DeclaringParser;

  AutomatonData read() && {
    reader_.for_lines([&](std::string_view line) { keep(trim(line)); });
    if (rules_.empty()) reader_.fail_at(1, "there is no rule in this grammar");
    collector_.draft.initial.push_back(collector_.declared[0]);
    kernels::Pacer pacer(operation_);
    for (std::size_t rule = 0; rule < rules_.size(); ++rule, pacer.advance(16)) {
      reader_.line = rules_[rule].line;
      parse_side(rules_[rule].head, sides_[rule]);
    }
    return std::move(collector_).finish();
  }

 private:
  struct Rule {
    std::uint32_t head;  // its key in the collector
    std::uint64_t line;
  };
  struct Token {
    std::string text;
    bool quoted;
  };

  void keep(std::string_view line) {
    if (line.empty() || line[0] == '#') return;
    if (line[0] == '|' && !rules_.empty()) {
      rules_.push_back({rules_.back().head, reader_.line});
      return sides_.push_back(line.substr(1));
    }
    const std::optional<std::string_view> head = take_head(line);
    if (!head)
      reader_.fail("a rule is like 'S -> a A | b | ε', with one nonterminal on the left, but this one is " +
                   quote(line));
    rules_.push_back({declare(*head), reader_.line});
    sides_.push_back(line);
  }

  void parse_side(std::uint32_t head, std::string_view side) {
    MataTokens tokens(side, reader_);
    std::vector<Token> option;
    for (;;) {
      const std::optional<std::string_view> token = tokens.next("|");
      const bool ends = !token || (!tokens.quoted() && token->starts_with('#'));
      if (ends || (!tokens.quoted() && token == "|")) {
        add_option(head, std::exchange(option, {}));
        if (ends) return;
      } else {
        option.push_back({std::string(*token), tokens.quoted()});
      }
    }
  }

  bool is_nonterminal(const Token& token) const { return !token.quoted && is_declared(token.text); }

  ColumnId terminal(const Token& token) {
    if (is_nonterminal(token))
      reader_.fail("the nonterminal " + quote(token.text) +
                   " is not last, so the grammar is not right-linear");
    if (!token.quoted && needs_quotes(token.text)) {
      reader_.fail(
          quote(token.text) +
          " has no rule; put spaces between symbols, as in 'a A', and quote a terminal that has capitals");
    }
    return collector_.symbol(token.text, reader_.line);
  }

  // Names for the states that no nonterminal stands for. No nonterminal has a space.
  std::uint32_t helper_state() { return collector_.state(fmt::format("step {}", ++helpers_)); }

  void add_option(std::uint32_t state, std::vector<Token> option) {
    if (option.empty()) reader_.fail("an alternative is empty; write ε for the empty word");
    if (option.size() == 1 && !option[0].quoted && option[0].text == "∅") return;
    if (option.size() == 1 && !option[0].quoted && !is_nonterminal(option[0]) && is_lambda(option[0].text))
      reader_.fail(quote(option[0].text) +
                   " is the empty word in some books; write ε for that, or quote the terminal");
    std::erase_if(option, [&](const Token& token) {
      return !token.quoted && !is_nonterminal(token) && is_empty_word(token.text);
    });
    DraftTable& draft = collector_.draft;
    if (option.empty()) return draft.accepting.push_back({state, 0});
    const bool goes_on = is_nonterminal(option.back());
    const std::uint32_t target = collector_.state(goes_on ? option.back().text : "the end");
    if (goes_on) {
      option.pop_back();
    } else {
      draft.accepting.push_back({target, 0});
    }
    if (option.empty()) draft.arcs.push_back({state, collector_.epsilon(), target});
    for (const Token& token : option) {
      const std::uint32_t next = &token == &option.back() ? target : helper_state();
      draft.arcs.push_back({std::exchange(state, next), terminal(token), next});
    }
  }

  StringTable sides_{operation_};
  Buffer<Rule> rules_{operation_};
  std::size_t helpers_ = 0;
};

std::string terminal_token(std::string_view name) {
  const bool special = needs_quotes(name) || is_empty_word(name);
  return special ? fmt::format("\"{}\"", escaped(name, "\"\\")) : mata_token(name);
}

}  // namespace

ParsedInput read_grammar(Operation& operation, Input& input, const ReadOptions& /*options*/) {
  return GrammarParser(operation, input).read();
}

bool is_grammar_line(std::string_view line) { return line[0] != '#' && line[0] != '[' && take_head(line); }

void write_grammar(Operation& operation, const AutomatonData& automaton, Output& output,
                   const WriteOptions& options) {
  const TransitionTable& table = *automaton.table;
  const LossCheck check(operation, automaton, "A grammar", options.lossy);
  const Bitset used = used_columns(operation, table);
  if (table.initial.size() != 1) check.other(counted(table.initial.size(), "initial state"));
  check.tags();
  check.unused_symbols(used);
  const Spellings symbols = spell_symbols(operation, automaton, terminal_token, used);

  const std::uint32_t start = table.initial.size() == 1 ? table.initial[0] : table.states;
  const auto format_rule = [&](MoveWalker& walker, std::uint32_t state, Text& text) {
    text << 'S' << state;
    bool any = false;
    const auto option = [&]() -> Text& { return text << (std::exchange(any, true) ? " | " : " -> "); };
    if (state == table.states) {
      for (const std::uint32_t initial : table.initial) option().add('S', initial);
    } else {
      walker.for_moves(state, [&](std::uint32_t symbol, std::uint32_t target) {
        option().add(symbols[symbol], ' ', 'S', target);
      });
      for (const Edge& edge : walker.epsilon_edges(state)) option().add('S', edge.target);
      if (table.label(state) != 0) option() << "ε";
    }
    text << (any ? "\n" : " -> ∅\n");
  };
  write_rows(operation, output, automaton, std::size_t{table.states} + 1, move_weight(automaton),
             [&](MoveWalker& walker, std::uint32_t at, Text& text) {
               if (at == 0 || at - 1 != start) format_rule(walker, at == 0 ? start : at - 1, text);
             });
}

}  // namespace nerode::detail
