// Flex's patterns, with a stack of open groups. Like flex, it replaces a definition's name by its text.
#include "lexer/compiled_rules.hpp"
#include "lexer/flex_classes.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

class FlexPatternParser {
 public:
  FlexPatternParser(Operation& operation, const LexRules& source, std::string_view pattern,
                    BytePatterns& patterns)
      : source_(source),
        patterns_(patterns),
        rest_(pattern),
        groups_{{{patterns.is_utf8(), source.ignore_case}}},
        begin_(patterns.size()),
        pacer_(operation) {}

  CompiledRule parse() && {
    if (rest_ == "<<EOF>>") return rule_;
    rule_.at_line_start = skip("^");
    for (; !is_at_end(0); pacer_.advance(16)) parse_token();
    if (groups_.size() > 1) throw InputError("a '(' has no ')'");
    const bool trailing = !rule_.head.empty();
    (trailing ? rule_.tail : rule_.head) = end_part();
    if (trailing) emit(Kind::concatenate);
    return rule_;
  }

 private:
  using Kind = PostfixPattern::Kind;

  struct Group {
    FlexMode mode;
    bool has_alternative = false;
    bool has_sequence = false;
    bool has_item = false;  // which may still be repeated
  };
  struct Expansion {
    std::string_view name;
    std::size_t after;  // how much of the text follows it
  };

  Group& top() { return groups_.back(); }
  void emit(Kind kind) { patterns_.add({kind}); }
  bool skip(std::string_view text) { return take_prefix(rest_, text); }
  std::string_view take_until(std::string_view end) {
    const std::string_view text = rest_.substr(0, rest_.find(end));
    if (text.size() == rest_.size()) throw InputError(quote(end) + " is missing");
    rest_.remove_prefix(text.size() + end.size());
    return text;
  }

  // Whether the pattern ends after that many bytes. A definition that is not put in brackets may bring a
  // comment, which flex leaves to the action.
  bool is_at_end(std::size_t length) const {
    const std::string_view rest = rest_.substr(length);
    if (rest.empty()) return true;
    if (groups_.size() > 1 || (rest[0] != ' ' && rest[0] != '\t')) return false;
    const std::string_view comment = trim(rest);
    return comment.starts_with("/*") && comment.find("*/", 2) == comment.size() - 2;
  }

  void end_item() {
    if (std::exchange(top().has_item, false) && std::exchange(top().has_sequence, true))
      emit(Kind::concatenate);
  }
  void begin_item() {
    end_item();
    top().has_item = true;
  }
  void end_alternative() {
    end_item();
    if (!std::exchange(top().has_sequence, false))
      throw InputError("an operand is missing; write \"\" for the empty word");
    if (std::exchange(top().has_alternative, true)) emit(Kind::unite);
  }
  BytePatterns::Span end_part() {
    end_alternative();
    top().has_alternative = false;
    return {std::exchange(begin_, patterns_.size()), patterns_.size()};
  }

  void begin_trailing_context() {
    if (groups_.size() > 1) throw InputError("trailing context cannot be in brackets; write \\/ for a slash");
    if (!rule_.head.empty()) throw InputError("a rule has trailing context only once, and $ counts as such");
    rule_.head = end_part();
  }

  void add_repeat(std::uint32_t least, std::uint32_t most) {
    if (!top().has_item) throw InputError("there is nothing to repeat");
    patterns_.add({Kind::repeat, least, most});
  }

  void parse_counts(std::string_view inside) {
    const auto count = [&](std::string_view digits) {
      const std::uint64_t value = parse_unsigned(digits).value_or(PostfixPattern::kUnbounded);
      if (value > kMostRepeats)
        throw InputError(quote(inside) + " is not one or two counts of at most " + with_commas(kMostRepeats));
      return static_cast<std::uint32_t>(value);
    };
    const std::size_t comma = inside.find(',');
    const std::uint32_t least = count(inside.substr(0, comma));
    const std::uint32_t most =
        comma + 1 == inside.size() ? PostfixPattern::kUnbounded : count(inside.substr(comma + 1));
    if (most < least) throw InputError("a repeat's counts are in the wrong order");
    if (source_.syntax != LexSyntax::flex && top().has_item && std::exchange(top().has_sequence, false))
      emit(Kind::concatenate);
    add_repeat(least, most);
  }

  void expand(std::string_view name) {
    const auto definition = source_.definitions.find(name);
    if (definition == source_.definitions.end())
      throw InputError("there is no definition " + quote(name) + "; write \\{ for a brace");
    if (std::ranges::count(expansions_, name, &Expansion::name) != 0)
      throw InputError("the definition " + quote(name) + " uses itself, which no automaton can match");
    const std::string& text = definition->second;
    const bool bare = source_.syntax == LexSyntax::att_lex || text.starts_with('^') || text.ends_with('$') ||
                      (rest_.empty() && !rule_.head.empty());
    expansions_.push_back({definition->first, rest_.size()});
    expanded_ = std::string(bare ? "" : "(").append(text).append(bare ? "" : ")").append(rest_);
    rest_ = expanded_;
    if (!skip("^")) return;
    if (groups_.size() > 1 || patterns_.size() != begin_ || !rule_.head.empty() ||
        std::exchange(rule_.at_line_start, true))
      throw InputError("the definition " + quote(definition->first) +
                       " begins with ^, so it must begin its rule; write \\^ for a caret");
  }

  void parse_string() {
    std::size_t count = 0;
    for (; !skip("\""); ++count) {
      if (rest_.empty() || rest_[0] == '\n') throw InputError("a string has no closing quote");
      add_flex_character(patterns_, take_flex_character(rest_, top().mode), top().mode);
      if (count != 0) emit(Kind::concatenate);
    }
    if (count == 0) emit(Kind::empty_word);
  }

  void open_group() {
    FlexMode mode = top().mode;
    if (source_.syntax == LexSyntax::flex && skip("?")) {
      bool on = true;
      for (const char given : take_until(":")) {
        const auto letter = static_cast<char>(std::tolower(static_cast<unsigned char>(given)));
        if (std::string_view("-isx").find(letter) == std::string_view::npos)
          throw InputError("a group has the flags i, s and x, and no " + quote({&letter, 1}));
        on = on && letter != '-';
        if (letter == 'i') mode.ignore_case = on;
        if (letter == 's') mode.dot_all = on;
        if (letter == 'x') mode.spaced = on;
      }
    }
    begin_item();
    groups_.push_back({mode});
  }

  void close_group() {
    if (groups_.size() == 1) throw InputError("a ')' has no '('");
    end_alternative();
    groups_.pop_back();
  }

  void parse_atom() {
    const FlexMode mode = top().mode;
    begin_item();
    if (skip("\"")) return parse_string();
    if (skip("."))
      return patterns_.add_set((mode.dot_all ? icu::UnicodeSet() : icu::UnicodeSet('\n', '\n')).complement());
    if (begins_flex_class(rest_, mode)) return patterns_.add_set(take_flex_class(rest_, mode));
    add_flex_character(patterns_, take_flex_character(rest_, mode), mode);
  }

  void parse_token() {
    while (!expansions_.empty() && rest_.size() <= expansions_.back().after) expansions_.pop_back();
    if (std::isalnum(static_cast<unsigned char>(rest_[0])) != 0) return parse_atom();
    if (skip(" ") || skip("\t") || skip("\n")) {
      if (top().mode.spaced) return;
      throw InputError("a blank ends a pattern, even in a definition; put it in quotes");
    }
    if (top().mode.spaced && skip("/*")) {
      take_until("*/");
      return;
    }
    if (skip("(?#")) {
      take_until(")");
      return;
    }
    if (skip("(")) return open_group();
    if (skip(")")) return close_group();
    if (skip("|")) return end_alternative();
    if (skip("*")) return add_repeat(0, PostfixPattern::kUnbounded);
    if (skip("+")) return add_repeat(1, PostfixPattern::kUnbounded);
    if (skip("?")) return add_repeat(0, 1);
    if (skip("/")) return begin_trailing_context();
    if (rest_[0] == '$' && is_at_end(1)) {
      begin_trailing_context();
      rest_ = "\\n";
      return;
    }
    if (equal_ignoring_case(rest_.substr(0, 7), "<<EOF>>"))
      throw InputError(
          "<<EOF>> is a whole pattern, which a blank ends; put it in quotes for those characters");
    if (rest_.starts_with("$ ") || rest_.starts_with("$\t") || rest_.starts_with("$\n"))
      throw InputError("$ ends a line only at the end of a pattern; write \\$ for a dollar");
    if (!skip("{")) return parse_atom();
    const std::string_view inside = take_until("}");
    if (!inside.empty() && inside[0] >= '0' && inside[0] <= '9') {
      parse_counts(inside);
    } else {
      expand(inside);
    }
  }

  const LexRules& source_;
  BytePatterns& patterns_;
  std::string expanded_;
  std::string_view rest_;
  std::vector<Expansion> expansions_;
  std::vector<Group> groups_;
  CompiledRule rule_;
  std::size_t begin_;  // of the head or the tail at hand
  kernels::Pacer pacer_;
};

}  // namespace

CompiledRule add_flex_pattern(Operation& operation, const LexRules& source, std::string_view pattern,
                              BytePatterns& patterns) {
  return FlexPatternParser(operation, source, pattern, patterns).parse();
}

}  // namespace nerode::detail
