// Operator-precedence parsing with a stack of open groups. From tightest to loosest: repeats, ~, sequence, &,
// |.
#include <fmt/core.h>

#include <cassert>

#include "regex/classes.hpp"
#include "regex/symbol_names.hpp"

namespace nerode::detail {
namespace {

using Kind = PostfixPattern::Kind;
using Step = PostfixPattern::Step;

class PatternParser {
 public:
  PatternParser(Operation& operation, std::string_view pattern, PostfixPattern& program, Flags flags)
      : operation_(operation),
        cursor_(pattern),
        options_(*flags.options),
        groups_{{.flags = flags}},
        program_(program),
        pacer_(operation) {
    plain_sets_.fill(kNone);
  }

  void parse() && {
    for (; !cursor_.at_end(); pacer_.advance()) {
      column_ = cursor_.column();
      if (options_.syntax == Syntax::textbook) {
        parse_textbook_token();
      } else {
        parse_standard_token();
      }
    }
    if (groups_.size() > 1) throw RegexError(top().opening, "this '(' has no ')'");
    column_ = cursor_.column();
    end_alternative();
  }

 private:
  struct Group {
    std::size_t opening = 0;
    Flags flags = {};
    std::optional<Step> closing = {};  // what is done to its content
    // In \uD83D(?:\uDE00|\uDE01) what stands before the group is the first half of each alternative.
    std::optional<PatternSet> leads = {};
    bool item_has_leads = false;
    // Whether an operand of each operator is already in the program.
    bool has_alternative = false;
    bool has_conjunct = false;
    bool has_sequence = false;
    bool has_item = false;  // which may still be repeated
    std::size_t item_complements = 0;
    std::size_t next_complements = 0;
    // A conditional keeps its branches apart. This counts them, and the look-around before them.
    std::size_t conditional_parts = 0;

    bool is_conditional() const { return closing && closing->kind == Kind::conditional; }
  };

  Group& top() { return groups_.back(); }
  void emit(Kind kind, std::uint32_t value = 0, std::uint32_t most = 0) {
    program_.steps.push_back({kind, value, most});
  }
  void emit_set(PatternSet set) {
    emit(Kind::set, program_.sets.try_emplace(std::move(set), program_.sets.size()).first->second);
  }
  void join(bool& has_operand, Kind kind) {
    if (std::exchange(has_operand, true)) emit(kind);
  }
  [[noreturn]] void fail(const std::string& cause) const { throw RegexError(column_, cause); }

  void end_item() {
    Group& group = top();
    if (!std::exchange(group.has_item, false)) return;
    for (; group.item_complements > 0; --group.item_complements) emit(Kind::complement);
    join(group.has_sequence, Kind::concatenate);
  }

  void begin_item() {
    end_item();
    Group& group = top();
    group.has_item = true;
    group.item_has_leads = false;
    group.item_complements = std::exchange(group.next_complements, 0);
  }

  void end_conjunct(bool may_be_empty) {
    end_item();
    Group& group = top();
    if (group.next_complements != 0) fail("'~' has nothing after it");
    if (!std::exchange(group.has_sequence, false)) {
      if (group.leads) refuse_half_pair(column_);
      if (!may_be_empty)
        fail(options_.syntax == Syntax::textbook ? "an operand is missing here; write ε for the empty word"
                                                 : "'&' lacks an operand; write () for the empty word");
      emit(Kind::empty_word);
    }

    join(group.has_conjunct, Kind::intersect);
  }

  void end_alternative() {
    end_conjunct(options_.syntax != Syntax::textbook && !top().has_conjunct);
    top().has_conjunct = false;
    if (!top().is_conditional()) return join(top().has_alternative, Kind::unite);
    if (++top().conditional_parts > PostfixPattern::operands_of(Kind::conditional))
      throw RegexError(top().opening, "a conditional has at most two branches");
  }

  bool awaits_trail() { return top().leads && !top().has_sequence && !top().has_item; }

  void open_group(Flags flags, std::optional<Step> closing = {}) {
    std::optional<PatternSet> leads = awaits_trail() ? top().leads : std::exchange(next_leads_, {});
    begin_item();
    groups_.push_back({column_, flags, closing, std::move(leads)});
  }

  void close_group() {
    if (groups_.size() == 1) fail("this ')' has no '('");
    end_alternative();
    const Group inner = top();
    groups_.pop_back();
    top().item_has_leads = inner.leads.has_value();
    if (inner.is_conditional() && inner.conditional_parts < PostfixPattern::operands_of(Kind::conditional))
      emit(Kind::empty_word);
    if (inner.closing) program_.steps.push_back(*inner.closing);
    if (top().is_conditional() && top().conditional_parts == 0) {
      top().conditional_parts = 1;
      top().has_item = false;
    }
  }

  void add_atom(Atom atom) {
    if (atom.leads_group) {
      next_leads_ = std::move(atom.set);
      return;
    }
    begin_item();
    if (options_.alphabet && !atom.literal.empty() && !options_.alphabet->find(atom.literal))
      fail(fmt::format("the symbol {} is not in the alphabet", quote(atom.literal)));
    emit_set(std::move(atom.set));
    if (!atom.other_names.empty())
      program_.sets.try_emplace({{}, std::move(atom.other_names)}, program_.sets.size());
    for (const std::u32string& string : atom.strings) {
      for (std::size_t at = 0; at < string.size(); ++at) {
        emit_set(literal_atom(character_name(string[at]), top().flags).set);
        if (at != 0) emit(Kind::concatenate);
      }
      emit(Kind::unite);
      pacer_.advance(string.size());
    }
  }

  // A fast path for ASCII letters and digits, which are most of a large pattern. Returns whether it took one.
  bool parse_plain_character() {
    const auto byte = static_cast<unsigned char>(cursor_.rest()[0]);
    if (byte >= kAsciiCharacters || std::isalnum(byte) == 0 || awaits_trail()) return false;
    if (top().flags.ignore_case && top().flags.letters >= Letters::ascii) return false;
    std::uint32_t& set = plain_sets_[byte + (top().flags.ignore_case ? kAsciiCharacters : 0)];
    if (set == kNone) {
      parse_next_atom();
      assert(program_.steps.back().kind == Kind::set);
      set = program_.steps.back().value;
    } else {
      cursor_.take();
      begin_item();
      emit(Kind::set, set);
    }
    return true;
  }

  // A character, a class, an escape or an anchor.
  void parse_next_atom() {
    const Flags flags = top().flags;
    auto meaning = static_cast<std::uint32_t>(flags.letters);
    for (const bool flag :
         {flags.ignore_case, flags.dot_all, flags.spaced_classes, flags.multi_line, flags.ungreedy})
      meaning = 2 * meaning + (flag ? 1 : 0);
    auto& known = program_.known_atoms[meaning];
    const Cursor start = cursor_;
    // \b{start} is never remembered or looked up, since it begins with the atom \b.
    const bool is_named_edge = cursor_.sees("\\b{") || cursor_.sees("\\B{");
    // No known text begins with another, so only the last one up to here can fit.
    if (auto atom = known.upper_bound(start.rest());
        !is_named_edge && atom != known.begin() && cursor_.skip((--atom)->first)) {
      begin_item();
      return program_.steps.append(atom->second);
    }
    end_item();
    const std::size_t begin = program_.steps.size();
    if (const std::optional<std::string_view> meant = take_shorthand(cursor_, flags)) {
      begin_item();
      const RegexOptions plain;
      PatternParser(operation_, *meant, program_,
                    {.letters = flags.letters, .bytes = flags.bytes, .options = &plain})
          .parse();
    } else {
      add_atom(parse_atom(cursor_, flags));
    }
    const std::string_view text = cursor_.since(start);
    if (!is_named_edge && is_whole_atom(text))
      known.try_emplace(std::string(text), program_.steps.begin() + begin, program_.steps.end());
  }

  void add_repeat(std::uint32_t least, std::uint32_t most) {
    if (!top().has_item) fail("there is nothing here to repeat");
    if (top().item_has_leads) refuse_half_pair(column_);
    const bool is_plain = options_.syntax == Syntax::textbook;
    while (!is_plain && skip_ignored()) pacer_.advance();
    const bool is_possessive = !is_plain && cursor_.skip("+");
    const bool is_lazy = !is_plain && !is_possessive && cursor_.skip("?") != top().flags.ungreedy;
    emit(is_lazy ? Kind::lazy_repeat : Kind::repeat, least, most);
    if (is_possessive) emit(Kind::atomic);
  }

  void add_anchor(Kind kind) {
    if (top().flags.skips_anchors) return end_item();
    begin_item();
    emit(kind);
  }

  // A brace that opens no repeat is a plain character.
  bool parse_counts() {
    const std::string_view rest = cursor_.rest();
    if (rest[0] != '{') return false;
    const std::size_t end = rest.find_first_not_of("0123456789, \t", 1);
    if (end == std::string_view::npos || rest[end] != '}') return false;
    const std::string_view inside = rest.substr(1, end - 1);
    const std::size_t comma = inside.find(',');
    if (trim(inside).empty() || comma != inside.rfind(',')) return false;
    if (inside == "," || inside.find_first_of(" \t") != std::string_view::npos) {
      if (top().has_item) check_loose_counts(inside);
      return false;
    }
    if (comma == 0 && !top().has_item) return false;
    const auto count = [&](std::string_view digits) {
      const std::uint64_t value = parse_unsigned(digits).value_or(kMostRepeats + 1);
      if (value > kMostRepeats) fail("a repeat count is at most " + with_commas(kMostRepeats));
      return static_cast<std::uint32_t>(value);
    };
    const std::uint32_t least = comma == 0 ? 0 : count(inside.substr(0, comma));
    const std::uint32_t most =
        inside.ends_with(',') ? PostfixPattern::kUnbounded : count(inside.substr(comma + 1));
    if (most < least) fail("this repeat's counts are in the wrong order");
    cursor_.skip(rest.substr(0, end + 1));
    add_repeat(least, most);
    return true;
  }

  // {,} is a repeat to Python and grep, and {1, 2} is one to Perl and Rust. To RE2 both are characters.
  void check_loose_counts(std::string_view inside) const {
    const std::size_t comma = std::min(inside.find(','), inside.size());
    const std::string_view least = trim(inside.substr(0, comma));
    const std::string_view most = trim(inside.substr(std::min(comma + 1, inside.size())));
    if ((!least.empty() && !parse_unsigned(least)) || (!most.empty() && !parse_unsigned(most))) return;
    fail(fmt::format(
        "{{{}}} is a repeat to some engines, and characters to others; write {{{}{}{}}} or \\{{{}}}", inside,
        least.empty() ? "0" : least, inside.substr(comma, 1), most, inside));
  }

  // The cursor is after `(?`.
  void parse_special_group() {
    constexpr std::pair<std::string_view, Step> kClosings[] = {{"=", {Kind::look_ahead, 0}},
                                                               {"!", {Kind::look_ahead, 1}},
                                                               {"<=", {Kind::look_behind, 0}},
                                                               {"<!", {Kind::look_behind, 1}},
                                                               {">", {Kind::atomic}}};
    for (const auto& [opening, closing] : kClosings) {
      if (cursor_.skip(opening)) return open_group(top().flags, closing);
    }
    if (cursor_.sees("(?=") || cursor_.sees("(?!") || cursor_.sees("(?<=") || cursor_.sees("(?<!"))
      return open_group(top().flags, Step{Kind::conditional});
    refuse_reference();
    Flags flags = top().flags;
    if (cursor_.skip("P<") || cursor_.skip("<")) return open_named_group(cursor_.take_until(">"));
    if (cursor_.skip("'")) return open_named_group(cursor_.take_until("'"));
    if (cursor_.skip("|")) return open_group(flags);  // it differs from (?: only in how captures are numbered
    if (cursor_.skip("^"))
      flags.ignore_case = flags.dot_all = flags.spaced = flags.spaced_classes = flags.multi_line = false;
    for (bool on = true; !cursor_.skip(":");) {
      if (cursor_.skip(")")) {
        end_item();
        top().flags = flags;
        return;
      }
      on = on && !cursor_.skip("-");
      if (!cursor_.sees(":") && !cursor_.sees(")")) set_flag(flags, cursor_.take(), on);
    }
    open_group(flags);
  }

  // .NET's (?<a-b>...) counts brackets, and PCRE's (?<*...) looks behind.
  void open_named_group(std::string_view name) {
    if (name.find_first_of("-*\\()|") != std::string_view::npos)
      fail(quote(name) + " is not a group's name, and balancing groups are not regular");
    open_group(top().flags);
  }

  // The cursor is after `(?`.
  void refuse_reference() const {
    if (cursor_.sees("P=")) fail("the back-reference (?P= is not regular, so no automaton can match it");
    if (cursor_.sees("("))
      fail("a condition on a group is a back-reference, which is not supported; test with a look-around");
    const std::string_view rest = cursor_.rest().substr(cursor_.sees("+") || cursor_.sees("-") ? 1 : 0);
    if (cursor_.sees("R") || cursor_.sees("&") || cursor_.sees("P>") || is_digits(rest.substr(0, 1)))
      fail("a call of a group is not supported, since recursion is not regular; write the group out");
  }

  void set_flag(Flags& flags, char32_t letter, bool on) {
    constexpr std::pair<char32_t, bool Flags::*> kSwitches[] = {{'i', &Flags::ignore_case},
                                                                {'s', &Flags::dot_all},
                                                                {'m', &Flags::multi_line},
                                                                {'U', &Flags::ungreedy}};
    if (const auto* found = std::ranges::find(kSwitches, letter, [](auto known) { return known.first; });
        found != std::end(kSwitches)) {
      flags.*found->second = on;
    } else if (letter == 'x') {
      flags.spaced = on;
      flags.spaced_classes = cursor_.skip("x") && on;
    } else if (letter == 'u') {
      flags.letters = on ? Letters::unicode : Letters::ascii;
    } else if (letter == 'a') {
      flags.letters = cursor_.skip("a") ? Letters::ascii_apart : Letters::ascii;
      if (!on) flags.letters = Letters::as_in_re2;
    } else if (letter != 'n' && letter != 'J') {  // these two concern only captures
      fail("there is no flag " + quote(character_name(letter)));
    }
  }

  bool skip_blank() {
    if (cursor_.at_end() || std::string_view(" \t\n\v\f\r").find(cursor_.rest()[0]) == std::string_view::npos)
      return false;
    cursor_.take();
    return true;
  }

  // Moves past a comment, or a blank that means nothing.
  bool skip_ignored() {
    if (cursor_.skip("(?#")) {
      cursor_.take_until(")");
      return true;
    }
    if (!top().flags.spaced) return false;
    return cursor_.sees("#") ? cursor_.skip(cursor_.rest().substr(0, cursor_.rest().find('\n')))
                             : skip_blank();
  }

  // Python's \Z is the end of the text. That of PCRE, Java and .NET holds before a last newline too, which
  // makes no difference where the text has to end anyway. The cursor is after it.
  void check_end_of_text() const {
    if (options_.alphabet && !options_.alphabet->find("\n")) return;
    bool must_end = !options_.search && !groups_[0].flags.is_token;
    Cursor ahead = cursor_;
    std::size_t depth = groups_.size() - 1;
    for (; depth > 0 && !groups_[depth].closing && ahead.skip(")");) --depth;
    while (groups_[0].flags.spaced && (ahead.skip(" ") || ahead.skip("\n"))) {
    }
    must_end &= depth == 0 && (ahead.at_end() || ahead.sees("|"));
    if (!must_end) {
      fail(
          R"(\Z is the very end to Python, but to PCRE and Java it holds before a last newline too; write \z )"
          R"(or (?=\n?\z))");
    }
  }

  void parse_standard_token() {
    if (parse_plain_character()) return;
    const Flags flags = top().flags;
    if (skip_ignored() || parse_counts()) return;
    if (cursor_.skip("(?")) return parse_special_group();
    if (cursor_.skip("(*F)") || cursor_.skip("(*FAIL)")) return add_atom({});
    if (cursor_.sees_letter_after("(*"))
      fail("PCRE's verbs and settings, which begin with (*, are not supported; leave it out");
    if (cursor_.skip("(")) return open_group(flags);
    if (cursor_.skip(")")) return close_group();
    if (cursor_.skip("|")) return end_alternative();
    if (awaits_trail()) return add_atom(parse_trail(cursor_, flags, *top().leads));
    if (cursor_.skip("*")) return add_repeat(0, PostfixPattern::kUnbounded);
    if (cursor_.skip("+")) return add_repeat(1, PostfixPattern::kUnbounded);
    if (cursor_.skip("?")) return add_repeat(0, 1);
    if (flags.is_token && !flags.multi_line && cursor_.sees("$"))
      fail(R"($ is the end of a line in flex, and of the whole text in RE2; write (?m:$) or \z)");
    if (cursor_.sees("\\h{"))
      fail(R"(\h is a hexadecimal digit to Ruby, and a blank to PCRE; write [[:xdigit:]] or [\h])");
    const bool has_lines = flags.multi_line && !flags.skips_anchors;
    if (cursor_.skip("\\A") || cursor_.skip("\\G") || (!has_lines && cursor_.skip("^")))
      return add_anchor(Kind::text_start);
    if (cursor_.skip("\\Z")) {
      check_end_of_text();
      return add_anchor(Kind::text_end);
    }
    if (cursor_.skip("\\z") || (!has_lines && cursor_.skip("$"))) return add_anchor(Kind::text_end);
    if (options_.syntax == Syntax::extended && cursor_.skip("&")) return end_conjunct(false);
    if (options_.syntax == Syntax::extended && cursor_.skip("~")) {
      end_item();
      ++top().next_complements;
      return;
    }
    if (!cursor_.skip("\\Q")) return parse_next_atom();
    while (!cursor_.at_end() && !cursor_.skip("\\E")) add_atom(parse_plain_atom(cursor_, flags));
  }

  void parse_textbook_token() {
    if (skip_blank() || cursor_.skip("·")) return;
    if (cursor_.skip("(")) return open_group({});
    if (cursor_.skip(")")) return close_group();
    if (cursor_.skip("+") || cursor_.skip("|") || cursor_.skip("∪")) return end_alternative();
    if (cursor_.skip("*") || cursor_.skip("∗")) return add_repeat(0, PostfixPattern::kUnbounded);
    if (cursor_.skip("∅")) return add_atom({});
    if (cursor_.skip("ε") || cursor_.skip("ϵ")) {
      begin_item();
      return emit(Kind::empty_word);
    }
    if (cursor_.skip("\\<")) return add_atom(literal_atom(parse_symbol_name(cursor_, column_), {}));
    const bool is_escaped = cursor_.skip("\\");
    const std::string name = character_name(cursor_.take());
    if (!is_escaped && is_textbook_sign(name)) {
      fail(fmt::format(
          "{} is no operator of the textbook syntax, which has +, *, ε and ∅; write \\{} for the symbol",
          quote(name), name));
    }
    add_atom(literal_atom(name, {}));
  }

  static constexpr std::size_t kAsciiCharacters = 128;

  Operation& operation_;
  Cursor cursor_;
  const RegexOptions& options_;
  std::vector<Group> groups_;
  std::optional<PatternSet> next_leads_;  // for the group that opens next
  PostfixPattern& program_;
  std::array<std::uint32_t, 2 * kAsciiCharacters> plain_sets_{};  // by character, and then ignoring case
  std::size_t column_ = 1;                                        // of the token at hand
  kernels::Pacer pacer_;
};

}  // namespace

bool is_textbook_sign(std::string_view character) {
  // First our own, and then those of other syntaxes and other books.
  return std::string_view(R"(()+|*\εϵ∅∪∗·)"
                          "?[]{}.&~^λΛΣØ⁺∩")
             .find(character) != std::string_view::npos;
}

void parse_pattern(Operation& operation, std::string_view pattern, const RegexOptions& options,
                   PostfixPattern& program, Flags flags) {
  flags.bytes = options.alphabet && options.alphabet->is_of_bytes();
  flags.options = &options;
  if (options.syntax != Syntax::textbook) {
    if (const std::optional<std::string> cause = refusal_of_slashes(pattern)) throw RegexError(1, *cause);
  }
  PatternParser(operation, pattern, program, flags).parse();
}

}  // namespace nerode::detail
