// Operator-precedence parsing with a stack of open groups. From tightest to loosest: repeats, ~, sequence, &,
// |.
#include <fmt/core.h>

#include "regex/classes.hpp"
#include "regex/compile.hpp"
#include "regex/shorthands.hpp"
#include "regex/slashes.hpp"
#include "regex/symbol_names.hpp"

namespace nerode::detail {
namespace {

using Kind = PostfixPattern::Kind;
using Step = PostfixPattern::Step;

class PatternParser {
 public:
  PatternParser(Operation& operation, std::string_view pattern, const RegexOptions& options,
                PostfixPattern& program, Flags flags)
      : operation_(operation),
        cursor_(pattern),
        options_(options),
        syntax_(options.syntax),
        groups_(1),
        program_(program),
        pacer_(operation) {
    plain_sets_.fill(kNone);
    top().flags = flags;
    if (syntax_ == Syntax::textbook) return;
    const AngleReading angles = read_angles(pattern, options.alphabet ? &*options.alphabet : nullptr);
    top().flags.names = angles.opens_names;
    if (angles.doubt) program_.doubts.push_back(*angles.doubt);
  }

  void parse() && {
    for (; !cursor_.at_end(); pacer_.advance()) {
      column_ = cursor_.column();
      if (syntax_ == Syntax::textbook) {
        parse_textbook_token();
      } else {
        parse_standard_token();
      }
    }
    if (groups_.size() > 1) throw RegexError(top().opening, "this '(' has no ')'");
    column_ = cursor_.column();
    end_alternative();
    std::ranges::copy(cursor_.doubts(), std::back_inserter(program_.doubts));
  }

 private:
  struct Group {
    std::size_t opening = 0;
    Flags flags = {};
    std::optional<Step> closing = {};  // what is done to its content
    // A conditional keeps its branches apart. This counts them, and the look-around before them.
    bool is_conditional = false;
    std::size_t conditional_parts = 0;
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
        fail(syntax_ == Syntax::textbook ? "an operand is missing here; write ε for the empty word"
                                         : "'&' lacks an operand; write () for the empty word");
      emit(Kind::empty_word);
    }

    join(group.has_conjunct, Kind::intersect);
  }

  void end_alternative() {
    end_conjunct(syntax_ != Syntax::textbook && !top().has_conjunct);
    top().has_conjunct = false;
    if (!top().is_conditional) return join(top().has_alternative, Kind::unite);
    if (++top().conditional_parts > PostfixPattern::operands_of(Kind::conditional))
      throw RegexError(top().opening, "a conditional has at most two branches");
  }

  bool awaits_trail() { return top().leads && !top().has_sequence && !top().has_item; }

  void open_group(Flags flags, std::optional<Step> closing = {}) {
    std::optional<PatternSet> leads = awaits_trail() ? top().leads : std::exchange(next_leads_, {});
    begin_item();
    groups_.push_back({column_, flags, closing, false, 0, std::move(leads)});
  }

  void close_group() {
    if (groups_.size() == 1) fail("this ')' has no '('");
    end_alternative();
    const Group inner = top();
    groups_.pop_back();
    top().item_has_leads = inner.leads.has_value();
    if (inner.is_conditional && inner.conditional_parts < PostfixPattern::operands_of(Kind::conditional))
      emit(Kind::empty_word);
    if (inner.closing) program_.steps.push_back(*inner.closing);
    if (top().is_conditional && top().conditional_parts == 0) {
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
    for (const std::u32string& string : atom.strings) {
      for (std::size_t at = 0; at < string.size(); ++at) {
        emit_set(literal_atom(character_name(string[at]), top().flags).set);
        if (at != 0) emit(Kind::concatenate);
      }
      emit(Kind::unite);
      pacer_.advance(string.size());
    }
  }

  // Most of a large pattern is letters and digits.
  bool parse_plain_character() {
    const auto byte = static_cast<unsigned char>(cursor_.rest()[0]);
    if (byte >= kAsciiCharacters || std::isalnum(byte) == 0 || awaits_trail()) return false;
    std::uint32_t& set = plain_sets_[byte + (top().flags.ignore_case ? kAsciiCharacters : 0)];
    if (set == kNone) {
      parse_next_atom();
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
    std::uint32_t meaning = 0;
    for (const bool flag : {flags.ignore_case, flags.dot_all, flags.unicode, flags.names, flags.multi_line})
      meaning = 2 * meaning + (flag ? 1 : 0);
    auto& known = program_.known_atoms[meaning];
    const std::string_view rest = cursor_.rest();
    // No known text begins with another, so only the last one up to here can fit.
    if (auto atom = known.upper_bound(rest); atom != known.begin() && cursor_.skip((--atom)->first)) {
      begin_item();
      return program_.steps.append(atom->second);
    }
    end_item();
    const std::size_t begin = program_.steps.size();
    if (const std::optional<std::string_view> meant = take_shorthand(cursor_, flags)) {
      begin_item();
      PatternParser(operation_, *meant, {}, program_, {.unicode = flags.unicode}).parse();
    } else {
      add_atom(parse_atom(cursor_, flags));
    }
    const std::string_view text = rest.substr(0, rest.size() - cursor_.rest().size());
    if (is_whole_atom(text))
      known.try_emplace(std::string(text), &program_.steps[begin], program_.steps.end());
  }

  void add_repeat(std::uint32_t least, std::uint32_t most) {
    if (!top().has_item) fail("there is nothing here to repeat");
    if (top().item_has_leads) refuse_half_pair(column_);
    const bool is_plain = syntax_ == Syntax::textbook;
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
    const std::size_t end = rest.find_first_not_of("0123456789,", 1);
    if (rest[0] != '{' || end == std::string_view::npos || rest[end] != '}') return false;
    const std::string_view inside = rest.substr(1, end - 1);
    const std::size_t comma = inside.find(',');
    if (inside.empty() || inside == "," || comma != inside.rfind(',')) return false;
    if (comma == 0) {
      cursor_.doubt(
          "{,", column_,
          fmt::format(
              "{{{0}}} is those characters, as in RE2, but a repeat to Python; for that, write {{0{0}}}",
              inside));
      return false;
    }
    const auto count = [&](std::string_view digits) {
      const std::uint64_t value = parse_unsigned(digits).value_or(kMostRepeats + 1);
      if (value > kMostRepeats) fail("a repeat count is at most " + with_commas(kMostRepeats));
      return static_cast<std::uint32_t>(value);
    };
    const std::uint32_t least = count(inside.substr(0, comma));
    const std::uint32_t most =
        inside.ends_with(',') ? PostfixPattern::kUnbounded : count(inside.substr(comma + 1));
    if (most < least) fail("this repeat's counts are in the wrong order");
    cursor_.skip(rest.substr(0, end + 1));
    add_repeat(least, most);
    return true;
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
    if (cursor_.sees("(?=") || cursor_.sees("(?!") || cursor_.sees("(?<=") || cursor_.sees("(?<!")) {
      open_group(top().flags, Step{Kind::conditional});
      top().is_conditional = true;
      return;
    }
    refuse_reference();
    if (cursor_.skip("#")) {
      cursor_.take_until(")");
      return;
    }
    Flags flags = top().flags;
    if (cursor_.skip("P<") || cursor_.skip("<")) {
      cursor_.take_until(">");
      return open_group(flags);
    }
    if (cursor_.skip("'")) {
      cursor_.take_until("'");
      return open_group(flags);
    }
    for (bool on = true; !cursor_.skip(":") && !cursor_.skip("|");) {
      if (cursor_.skip(")")) {
        end_item();
        top().flags = flags;
        return;
      }
      on &= !cursor_.skip("-");
      if (!cursor_.sees(":") && !cursor_.sees(")")) set_flag(flags, cursor_.take(), on);
    }
    open_group(flags);
  }

  // The cursor is after `(?`.
  void refuse_reference() const {
    if (cursor_.sees("P=")) fail("the back-reference (?P= is not regular, so no automaton can match it");
    if (cursor_.sees("("))
      fail("a condition on a group is a back-reference, which is not supported; test with a look-around");
    const std::string_view rest = cursor_.rest().substr(cursor_.sees("+") || cursor_.sees("-") ? 1 : 0);
    if (cursor_.sees("R") || cursor_.sees("&") || cursor_.sees("P>") ||
        (!rest.empty() && rest[0] >= '0' && rest[0] <= '9'))
      fail("a call of a group is not supported, since recursion is not regular; write the group out");
  }

  void set_flag(Flags& flags, char32_t letter, bool on) const {
    constexpr std::pair<char32_t, bool Flags::*> kFlags[] = {
        {'i', &Flags::ignore_case}, {'s', &Flags::dot_all},    {'x', &Flags::spaced},
        {'u', &Flags::unicode},     {'m', &Flags::multi_line}, {'U', &Flags::ungreedy}};
    for (const auto& [known, flag] : kFlags) {
      if (letter != known) continue;
      flags.*flag = on;
      return;
    }
    if (letter == 'a') flags.unicode = false;
    if (letter == '^') flags.ignore_case = flags.dot_all = flags.spaced = flags.multi_line = false;
    // The last two are about captures.
    if (letter != 'a' && letter != '^' && letter != 'n' && letter != 'J')
      fail("there is no flag " + quote(character_name(letter)));
  }

  bool skip_blank() {
    return cursor_.skip(" ") || cursor_.skip("\t") || cursor_.skip("\n") || cursor_.skip("\r");
  }

  void parse_standard_token() {
    if (parse_plain_character()) return;
    const Flags flags = top().flags;
    if (flags.spaced && cursor_.sees("#")) {
      cursor_.skip(cursor_.rest().substr(0, cursor_.rest().find('\n')));
      return;
    }
    if ((flags.spaced && skip_blank()) || parse_counts()) return;
    if (cursor_.skip("(?")) return parse_special_group();
    if (cursor_.skip("(*F)") || cursor_.skip("(*FAIL)")) return add_atom({});
    if (cursor_.sees("(*") && cursor_.rest().size() > 2 &&
        std::isalpha(static_cast<unsigned char>(cursor_.rest()[2])) != 0)
      fail("PCRE's verbs and settings, which begin with (*, are not supported; leave it out");
    if (cursor_.skip("(")) return open_group(flags);
    if (cursor_.skip(")")) return close_group();
    if (cursor_.skip("|")) return end_alternative();
    if (awaits_trail()) return add_atom(parse_trail(cursor_, flags, *top().leads));
    if (cursor_.skip("*")) return add_repeat(0, PostfixPattern::kUnbounded);
    if (cursor_.skip("+")) return add_repeat(1, PostfixPattern::kUnbounded);
    if (cursor_.skip("?")) return add_repeat(0, 1);
    if (flags.is_token && !flags.multi_line && cursor_.sees("$"))
      cursor_.doubt(
          "$", column_,
          "$ is the end of the whole text, and not of a line, as in flex; write (?m)$ for that, or else \\z");
    const bool has_lines = flags.multi_line && !flags.skips_anchors;
    if (cursor_.skip("\\A") || cursor_.skip("\\G") || (!has_lines && cursor_.skip("^")))
      return add_anchor(Kind::text_start);
    if (cursor_.skip("\\z") || cursor_.skip("\\Z") || (!has_lines && cursor_.skip("$")))
      return add_anchor(Kind::text_end);
    if (syntax_ == Syntax::extended && cursor_.skip("&")) return end_conjunct(false);
    if (syntax_ == Syntax::extended && cursor_.skip("~")) {
      end_item();
      ++top().next_complements;
      return;
    }
    if (!cursor_.skip("\\Q")) return parse_next_atom();
    while (!cursor_.at_end() && !cursor_.skip("\\E"))
      add_atom(literal_atom(character_name(cursor_.take()), flags));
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
    if (cursor_.skip("\\<")) return add_atom(literal_atom(parse_symbol_name(cursor_), {}));
    if (!cursor_.skip("\\") &&
        std::string_view("?[]{}.&~^").find(cursor_.rest()[0]) != std::string_view::npos) {
      fail(fmt::format("{0} is no operator of the textbook syntax; write \\{1} for the symbol",
                       quote(cursor_.rest().substr(0, 1)), cursor_.rest()[0]));
    }
    add_atom(literal_atom(character_name(cursor_.take()), {}));
  }

  static constexpr std::size_t kAsciiCharacters = 128;

  Operation& operation_;
  Cursor cursor_;
  const RegexOptions& options_;
  Syntax syntax_;
  std::vector<Group> groups_;
  std::optional<PatternSet> next_leads_;  // for the group that opens next
  PostfixPattern& program_;
  std::array<std::uint32_t, 2 * kAsciiCharacters> plain_sets_{};  // by character, and then ignoring case
  std::size_t column_ = 1;                                        // of the token at hand
  kernels::Pacer pacer_;
};

}  // namespace

void parse_pattern(Operation& operation, std::string_view pattern, const RegexOptions& options,
                   PostfixPattern& program, Flags flags) {
  flags.bytes = options.alphabet && options.alphabet->is_of_bytes();
  const std::optional<std::string> slashes =
      options.syntax == Syntax::textbook ? std::nullopt : doubt_about_slashes(pattern);
  try {
    PatternParser(operation, pattern, options, program, flags).parse();
    if (slashes) program.doubts.emplace(program.doubts.begin(), 1, *slashes);
  } catch (const RegexError& error) {
    if (!slashes) throw;
    throw RegexError(error.column(), cause_of(error) + " (" + *slashes + ")");
  }
}

}  // namespace nerode::detail
