// Timbuk's tree automata, where every symbol has one child: `x -> q` makes q initial, and `a(p) -> q` is a
// move. Most such files are written for libvata (src/timbuk_parser-nobison.cc), which takes the sections
// before the rules in any order, and symbols without their number of children.
#include <fmt/core.h>

#include "formats/declaring_parser.hpp"
#include "formats/formats.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// Cuts the :2 off `f:2`, and returns its number.
std::optional<std::uint64_t> take_rank(std::string_view& word) {
  const std::size_t colon = word.rfind(':');
  if (colon == std::string_view::npos || colon == 0) return std::nullopt;
  const std::string_view digits = trim(word.substr(colon + 1));
  const std::optional<std::uint64_t> rank = parse_unsigned(digits);
  if (rank || digits == "-1") word = trim(word.substr(0, colon));  // libvata writes -1 for none
  return rank;
}

// `word` was just taken from the line. Adds its number if blanks set that off, as in `f: 2` and `f : 2`.
std::string_view with_rank(std::string_view word, std::string_view& rest) {
  std::string_view ahead = rest;
  std::string_view last = take_field(ahead);
  if (!word.ends_with(':') && last == ":") {
    last = take_field(ahead);
  } else if (!word.ends_with(':')) {
    last = last.starts_with(':') ? last.substr(1) : "";
  }
  if (!parse_unsigned(last)) return word;
  rest = ahead;
  return {word.data(), last.data() + last.size()};
}

class TimbukParser : DeclaringParser {
 public:
  using DeclaringParser::DeclaringParser;

  AutomatonData read() && {
    reader_.for_lines([&](std::string_view line) { parse(trim(line)); });
    if (section_ != kTransitions)
      reader_.fail_at(std::max<std::uint64_t>(reader_.line, 1),
                      "there is no Transitions section; the file is truncated");
    if (collector_.draft.initial.empty())
      reader_.remarks.add("initial",
                          "no rule such as 'x -> q' makes a state initial, so the language is empty");
    return std::move(collector_).finish();
  }

 private:
  enum Section { kStart, kOps, kAutomaton, kStates, kFinal, kTransitions };

  void parse(std::string_view line) {
    if (line.starts_with('#') || line.starts_with('%')) return;
    one_line_ = section_ == kStart && line.find("->") != std::string_view::npos;
    for (bool first = true; !(line = trim(line)).empty(); first = false) {
      if (section_ == kTransitions && line.find("->") != std::string_view::npos) {
        parse_rule(take_rule(line));
      } else if (const std::string_view word = take_field(line); !enter_section(word, line, first)) {
        parse_word(with_rank(word, line));
      }
    }
  }

  // Within a line, a word in another case than the keyword's is a name, unless all is on one line.
  bool enter_section(std::string_view word, std::string_view& rest, bool first_in_line) {
    constexpr std::string_view kKeywords[] = {"", "Ops", "Automaton", "States", "Final", "Transitions"};
    const auto* found = std::ranges::find_if(kKeywords, [&](std::string_view keyword) {
      return first_in_line || one_line_ ? equal_ignoring_case(word, keyword) : word == keyword;
    });
    if (found == std::end(kKeywords)) return false;
    const auto section = static_cast<Section>(found - kKeywords);
    if (section_ == kTransitions) reader_.fail(kSecondAutomaton);
    if (seen_[section] || (section < section_ && !first_in_line)) return false;
    if (std::string_view after = rest; section == kFinal) {
      if (!equal_ignoring_case(take_field(after), "States")) return false;
      rest = after;
    }
    section_ = section;
    return seen_[section] = true;
  }

  void parse_word(std::string_view word) {
    if (section_ == kStart) reader_.fail("a Timbuk file begins with Ops, not with " + quote(word));
    if (section_ == kTransitions)
      reader_.fail("a rule is 'a(p) -> q' or 'x -> q', but this one has no arrow");
    if (section_ == kOps) return declare_symbol(word);
    if (std::string_view name = word; take_rank(name) == 0) word = name;
    if (section_ == kStates) declare(word);
    if (section_ != kFinal) return;
    if (std::string_view name = word; take_rank(name) && !is_declared(word)) word = name;
    collector_.draft.accepting.push_back({state(word), 0});
  }

  // A symbol with several children does no harm until a rule uses it.
  void declare_symbol(std::string_view word) {
    const std::optional<std::uint64_t> rank = take_rank(word);
    if (!rank && word.find(':') != std::string_view::npos)
      reader_.fail("a symbol is declared as 'a:1', not as " + quote(word));
    if (!rank) unranked_.add(word);
    if (rank == 0) leaves_.add(word);
    if (rank == 1) collector_.symbol(word, reader_.line);
    declares_symbols_ = true;
  }

  std::uint32_t state(std::string_view name) {
    if (name.find(',') != std::string_view::npos)
      reader_.fail(
          "this rule has several children, so this is a tree automaton; in a word automaton a symbol has at "
          "most one child");
    if (name.empty() || name.find_first_of(" \t()") != std::string_view::npos)
      reader_.fail(quote(name) + " is not one state; a symbol has at most one child");
    if (declared_.size() != 0 && !is_declared(name))
      reader_.fail("the state " + quote(name) + " is not among the declared states");
    return collector_.state(name);
  }

  // Timbuk itself does not care for lines, so one may have several rules.
  static std::string_view take_rule(std::string_view& line) {
    std::string_view rest = line.substr(line.find("->") + 2);
    const std::string_view target = take_field(rest);
    const bool has_more = rest.find("->") != std::string_view::npos && !trim(rest).starts_with("->") &&
                          target.find('(') == std::string_view::npos;
    const std::string_view rule = line.substr(0, line.size() - (has_more ? rest.size() : 0));
    line.remove_prefix(rule.size());
    return rule;
  }

  void parse_rule(std::string_view rule) {
    const std::size_t arrow = rule.rfind("->");
    const std::string_view left = trim(rule.substr(0, arrow));
    const std::size_t open = left.find('(');
    const std::string_view symbol = trim(left.substr(0, open));
    if (symbol.empty() || (open != std::string_view::npos && !left.ends_with(')')))
      reader_.fail("a rule is 'a(p) -> q' or 'x -> q', but this one is " + quote(rule));
    const std::uint32_t target = state(trim(rule.substr(arrow + 2)));
    const std::string_view child =
        open == std::string_view::npos ? "" : trim(left.substr(open + 1, left.size() - open - 2));
    const bool is_state =
        is_declared(symbol) && leaves_.find(symbol) == kNone && unranked_.find(symbol) == kNone;
    if (open == std::string_view::npos && is_state)
      return collector_.draft.arcs.push_back({state(symbol), collector_.epsilon(), target});
    const std::uint32_t source = child.empty() ? kNone : state(child);
    if (declares_symbols_ && unranked_.find(symbol) == kNone &&
        (child.empty() ? leaves_ : collector_.symbols()).find(symbol) == kNone) {
      reader_.fail("the symbol " + quote(symbol) + " is not declared in Ops with this number of children");
    }
    if (child.empty()) return add_initial(symbol, target);
    collector_.draft.arcs.push_back({source, collector_.symbol(symbol, reader_.line), target});
  }

  void add_initial(std::string_view leaf, std::uint32_t state) {
    if (first_leaf_.empty()) first_leaf_ = leaf;
    if (leaf != first_leaf_) {
      reader_.fail(
          fmt::format("trees that end in {0} differ from those that end in {1}, and words do not; write {0} "
                      "for both if they "
                      "only mark initial states, or declare {1} among the States if this is an ε-move",
                      quote(first_leaf_), quote(leaf)));
    }
    collector_.draft.initial.push_back(state);
  }

  NameTable leaves_{operation_};
  NameTable unranked_{operation_};  // the symbols that Ops lists without a number
  std::string first_leaf_;
  Section section_ = kStart;
  std::array<bool, kTransitions + 1> seen_{};
  bool declares_symbols_ = false;
  bool one_line_ = false;
};

}  // namespace

ParsedInput read_timbuk(Operation& operation, Input& input, const ReadOptions& /*options*/) {
  return TimbukParser(operation, input).read();
}

bool is_timbuk_line(std::string_view line) {
  const std::string_view first = take_field(line);
  if (first == "Final") return take_field(line) == "States";
  return equal_ignoring_case(first, "Ops") && (line.find(':') != std::string_view::npos || line.empty());
}

}  // namespace nerode::detail
