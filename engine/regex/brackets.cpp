// Classes in brackets, with the operators that Java, Rust, Ruby, ICU and JavaScript have within them.
//
// RE2, PCRE and Python have no operators and no inner classes, and take their signs for members. So an
// operator is read only before a class, where no author means those signs, and is refused elsewhere. An inner
// class is read only as an operand.
#include <fmt/core.h>
#include <unicode/utf.h>

#include "regex/classes.hpp"
#include "regex/escapes.hpp"
#include "regex/properties.hpp"

namespace nerode::detail {
namespace {

constexpr std::size_t kDeepestClass = 32;
constexpr std::pair<std::string_view, ClassOperator> kClassOperators[] = {
    {"&&", ClassOperator::intersect}, {"--", ClassOperator::subtract}, {"~~", ClassOperator::differ}};

// The name in a text that begins like :alpha: or :^alpha:, or else nothing.
std::string_view name_between_colons(std::string_view text) {
  if (!text.starts_with(':')) return {};
  const std::size_t first = text.starts_with(":^") ? 2 : 1;
  std::size_t end = first;
  while (end < text.size() && std::isalpha(static_cast<unsigned char>(text[end])) != 0) ++end;
  return end > first && text.substr(end).starts_with(':') ? text.substr(1, end - 1) : "";
}

// The name in a text that begins like :alpha:], or else nothing.
std::string_view name_before_bracket(std::string_view text) {
  const std::string_view name = name_between_colons(text);
  return !name.empty() && text.substr(name.size() + 2).starts_with(']') ? name : "";
}

// The text after the bracket that closes the class at its start, if each [ opens one. Empty if there is none.
std::optional<std::string_view> after_nested_class(std::string_view text, std::size_t open = 0) {
  for (std::size_t at = 0; at < text.size() && open <= kDeepestClass; ++at) {
    if (text[at] == '\\') {
      ++at;
    } else if (text[at] == '[') {
      ++open;
      at += text.substr(at).starts_with("[^]") ? 2 : text.substr(at).starts_with("[]") ? 1 : 0;
    } else if (text[at] == ']' && --open == 0) {
      return text.substr(at + 1);
    }
  }
  return std::nullopt;
}

// At the end of a class, two signs have no operand and are members.
const std::pair<std::string_view, ClassOperator>* operator_at(std::string_view text) {
  for (const auto& known : kClassOperators) {
    if (text.starts_with(known.first) && text.size() > 2 && text[2] != ']') return &known;
  }
  return nullptr;
}

bool begins_operand(std::string_view text) {
  return text.starts_with('[') || (text.size() > 1 && text[0] == '\\' &&
                                   std::string_view("dDsSwWhHpP").find(text[1]) != std::string_view::npos);
}

class ClassParser {
 public:
  ClassParser(Cursor& cursor, Flags flags, bool& has_surrogate)
      : cursor_(cursor), flags_(flags), has_surrogate_(has_surrogate) {}

  Members parse_brackets(std::size_t depth) {
    const std::size_t opening = cursor_.column();
    if (depth == kDeepestClass)
      cursor_.fail(fmt::format("classes are nested at most {} deep", kDeepestClass));
    cursor_.skip("[");
    skip_blanks();
    const bool negated = cursor_.skip("^");
    skip_blanks();
    Members members = sees_first_operand() ? parse_brackets(depth + 1) : parse_list(negated, opening);
    for (skip_blanks(); !cursor_.skip("]"); skip_blanks()) {
      if (cursor_.at_end()) refuse_unclosed(opening);
      const ClassOperator operation = take_operator();
      members.combine(operation, cursor_.sees("[")
                                     ? parse_brackets(depth + 1)
                                     : parse_member(EscapePlace::in_class).members.value_or(Members()));
    }
    if (has_vertical_tab_ && has_pcre_spaces_) {
      throw RegexError(opening,
                       R"(\v is one character to RE2, but beside \h or \V it may be PCRE's vertical space; )"
                       R"(write \x0b for the character, or \n-\r\x85\x{2028}\x{2029} for the spaces)");
    }
    if (negated) members.negate(opening);
    return members;
  }

 private:
  void skip_blanks() {
    while (flags_.spaced_classes && (cursor_.skip(" ") || cursor_.skip("\t"))) {
    }
  }

  [[noreturn]] static void refuse_unclosed(std::size_t opening) {
    throw RegexError(opening, "this '[' has no ']'");
  }

  bool sees_first_operand() const {
    if (!cursor_.sees("[")) return false;
    const std::string_view after = after_nested_class(cursor_.rest()).value_or("");
    return operator_at(after) != nullptr && begins_operand(after.substr(2));
  }

  ClassOperator take_operator() {
    const auto* found = operator_at(cursor_.rest());
    if (found == nullptr)
      cursor_.fail("an operator in a class takes one class after it; put this within that class");
    const std::string_view signs = found->first;
    const std::string_view operand = cursor_.rest().substr(2);
    if (!begins_operand(operand) || (std::exchange(may_be_list_, false) && !operand.starts_with('['))) {
      cursor_.fail(
          fmt::format("{0} in a class is an operator to Rust, and characters to RE2; write {0}[...] for "
                      "the operator, or \\{1} for each character",
                      signs, signs[0]));
    }
    cursor_.skip(signs);
    return found->second;
  }

  // The members up to the closing bracket or an operator.
  Members parse_list(bool negated, std::size_t opening) {
    // [:alpha:] is a slip for [[:alpha:]] to all but ICU, since a list has no use for a second colon.
    if (const std::string_view name = name_before_bracket(cursor_.rest()); !name.empty()) {
      cursor_.skip(cursor_.rest().substr(0, name.size() + 2));
      return named_class(name, flags_, opening);
    }
    is_negated_ = negated;
    may_be_javascript_ = negated && cursor_.sees("]") && !cursor_.sees("][");
    Members members;
    icu::UnicodeSet characters;
    bool has_only_singles = true;
    std::optional<char32_t> single;
    do {
      if (cursor_.at_end()) refuse_unclosed(opening);
      single = add_member(members, characters);
      has_only_singles &= single.has_value();
      skip_blanks();
    } while (!cursor_.sees("]") && operator_at(cursor_.rest()) == nullptr);
    const bool may_begin_range = cursor_.sees("--") && single && *single < '-';
    may_be_list_ = !cursor_.sees("]") && (has_only_singles || may_begin_range);
    members.combine(ClassOperator::unite, {characters, flags_});
    return members;
  }

  // Returns the member if it is one character.
  std::optional<char32_t> add_member(Members& members, icu::UnicodeSet& characters) {
    const std::size_t column = cursor_.column();
    const Escape low = parse_member(EscapePlace::in_class);
    if (low.members) members.combine(ClassOperator::unite, *low.members);
    if (!low.name.empty()) members.add_name(low.name);
    if (!low.character) return std::nullopt;
    const char32_t first = *low.character;
    const std::optional<char32_t> high = take_range_end(first);
    if (!high || *high < first)
      throw RegexError(column, "this range does not go from one character up to another");
    const char32_t last = *high;
    const auto is_wide = [](char32_t character) {
      return character > kLastAscii && character <= kLastCodePoint;
    };
    if (flags_.bytes && (is_wide(first) || is_wide(last)))
      refuse_over_bytes("this member of a class", column);
    has_surrogate_ |= U_IS_SURROGATE(first) || U_IS_SURROGATE(last);
    // On its way to a byte a range passes all of Unicode, some of whose letters fold to ASCII ones.
    const char32_t last_character = flags_.bytes ? kLastAscii : kLastCodePoint;
    if (first <= last_character) characters.add(first, std::min(last, last_character));
    for (char32_t byte = std::max<char32_t>(first, kLastCodePoint + 1); byte <= last; ++byte)
      members.add_name(character_name(byte));
    return first == last ? low.character : std::nullopt;
  }

  // Returns `first` if no range begins with it, and nothing if the range ends in a class or a name.
  std::optional<char32_t> take_range_end(char32_t first) {
    skip_blanks();
    const Cursor before = cursor_;
    if (operator_at(cursor_.rest()) != nullptr || !cursor_.skip("-")) return first;
    skip_blanks();
    if (!cursor_.at_end() && !cursor_.sees("]"))
      return parse_member(U_IS_SURROGATE(first) ? EscapePlace::after_surrogate : EscapePlace::in_class)
          .character;
    cursor_ = before;
    return first;
  }

  Escape parse_member(EscapePlace place) {
    has_vertical_tab_ |= cursor_.sees("\\v");
    has_pcre_spaces_ |= cursor_.sees("\\h") || cursor_.sees("\\H") || cursor_.sees("\\V");
    if (cursor_.skip("\\")) return parse_escape(cursor_, flags_, place);
    if (cursor_.sees("[")) return parse_inner_bracket();
    if (const std::string_view name = name_between_colons(cursor_.rest()); posix_class(name)) {
      cursor_.fail(fmt::format(
          "a named class has brackets of its own, as in [_[:{}:]]; for these characters, leave out one colon",
          name));
    }
    const std::size_t column = cursor_.column();
    const char32_t character = cursor_.take();
    if (flags_.splits_characters && character > kLastAscii)
      refuse_over_bytes("this member of a class", column);
    return {character};
  }

  Escape parse_inner_bracket() {
    const std::size_t column = cursor_.column();
    const std::string_view rest = cursor_.rest();
    if (const std::string_view name = name_before_bracket(rest.substr(1)); !name.empty()) {
      cursor_.skip(rest.substr(0, name.size() + 4));
      return {.members = named_class(name, flags_, column)};
    }
    // In POSIX, [.-.] is that character, and [=e=] is those that the locale sorts with it.
    if (Cursor ahead = cursor_; rest.size() > 2 && (ahead.skip("[.") || ahead.skip("[="))) {
      const char32_t character = ahead.take();
      if (rest[1] == '=' && ahead.sees("=]"))
        cursor_.fail("what [=e=] matches depends on a locale; list the characters");
      if (rest[1] == '.' && ahead.skip(".]")) {
        cursor_ = ahead;
        return {character};
      }
    }
    // As in [^[] and [^[\]], which list the brackets.
    const bool is_plain = rest.starts_with("[]") || rest.starts_with("[\\]");
    if (!is_plain && after_nested_class(rest, 1)) {
      // In [^a-z-[0-9]] .NET negates first and then subtracts, whereas a ^ before -- negates the result.
      cursor_.fail(fmt::format(
          "this [ is a character to RE2, and opens an inner class to Java, Rust and .NET; write \\[ for the "
          "character, leave out the inner brackets for a union, or write {} for a difference",
          is_negated_ ? "[[^...]--[...]]" : "--["));
    }
    if (!is_plain && may_be_javascript_) {
      cursor_.fail(
          "this [ is within a class to RE2, but to JavaScript [^] was a whole class; write [^\\] for the "
          "one, or "
          "[\\s\\S] for the other");
    }
    return {cursor_.take()};
  }

  Cursor& cursor_;
  Flags flags_;
  bool& has_surrogate_;
  bool has_vertical_tab_ = false;  // written as \v
  bool has_pcre_spaces_ = false;   // \h, \H or \V, which RE2 lacks
  bool is_negated_ = false;        // the list at hand began with [^
  bool may_be_list_ = false;  // the list before the next operator may well go on, as in [|&&\s] and [\d+--\s]
  bool may_be_javascript_ = false;  // the list at hand began with [^]
};

}  // namespace

Members parse_class(Cursor& cursor, Flags flags, bool& has_surrogate) {
  return ClassParser(cursor, flags, has_surrogate).parse_brackets(0);
}

}  // namespace nerode::detail
