#include "regex/properties.hpp"

#include <fmt/core.h>

#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

using icu::UnicodeSet;

struct NamedClass {
  std::string_view name;
  std::string_view ascii;    // pairs of bounds
  std::string_view unicode;  // what (?u) adds, by Annex C of Unicode Technical Standard #18
};

constexpr NamedClass kNamedClasses[] = {
    {"alnum", "09AZaz", R"([\p{Alphabetic}\p{Nd}])"},
    {"alpha", "AZaz", R"([\p{Alphabetic}])"},
    {"ascii", {"\0\x7f", 2}, "[]"},
    {"blank", "\t\t  ", R"([\p{Zs}])"},
    {"cntrl", {"\0\x1f\x7f\x7f", 4}, R"([\p{Cc}])"},
    {"digit", "09", R"([\p{Nd}])"},
    {"graph", "!~", R"([\p{graph}])"},
    {"lower", "az", R"([\p{Lowercase}])"},
    {"print", " ~", R"([\p{print}])"},
    {"punct", "!/:@[`{~", R"([\p{P}])"},
    {"space", "\t\r  ", R"([\p{White_Space}])"},
    {"upper", "AZ", R"([\p{Uppercase}])"},
    {"word", "09AZaz__", R"([\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}])"},
    {"xdigit", "09AFaf", R"([\p{Hex_Digit}])"}};

// The properties of PCRE and Perl that ICU lacks, or would take for another. Xwd is as in PCRE2 10.43 and
// later.
constexpr std::pair<std::string_view, std::string_view> kOtherProperties[] = {
    {"L&", R"([\p{LC}])"},
    {"L_", R"([\p{LC}])"},
    {"Xan", R"([\p{L}\p{N}])"},
    {"Xps", R"([\p{White_Space}\u180e])"},
    {"Xsp", R"([\p{White_Space}\u180e])"},
    {"Xwd", R"([\p{L}\p{N}\p{Mn}\p{Pc}])"},
    {"Xuc", R"([\$\@\`\u00a0-\U0010ffff])"},
    {"Word", R"([\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}])"}};

// With these names a property is within ASCII to Java, and goes beyond it to Perl, Ruby and ICU. Perl's
// (?a) does not change that.
constexpr std::string_view kJavaClasses[] = {"Alnum", "Alpha", "Blank", "Cntrl", "Digit", "Graph",
                                             "Lower", "Print", "Punct", "Space", "Upper", "XDigit"};

std::optional<UnicodeSet> icu_set(std::string_view pattern) {
  UErrorCode status = U_ZERO_ERROR;
  UnicodeSet set(icu::UnicodeString::fromUTF8(pattern), status);
  return U_FAILURE(status) != 0 ? std::nullopt : std::optional(set);
}

std::optional<UnicodeSet> icu_property(std::string_view key, std::string_view name) {
  return icu_set(fmt::format("\\p{{{}{}}}", key, name));
}

const NamedClass* find_named_class(std::string_view name) {
  const auto* found = std::ranges::find_if(
      kNamedClasses, [&](const NamedClass& known) { return equal_ignoring_case(known.name, name); });
  return found == std::end(kNamedClasses) ? nullptr : found;
}

UnicodeSet characters_of(const NamedClass& named, Flags flags) {
  UnicodeSet characters;
  if (flags.letters == Letters::unicode) characters = icu_set(named.unicode).value_or(characters);
  for (std::size_t at = 0; at < named.ascii.size(); at += 2)
    characters.add(named.ascii[at], named.ascii[at + 1]);
  return characters;
}

// Java, Perl and .NET have In before a block, and Is before a block or any other property.
std::optional<UnicodeSet> prefixed_property(std::string_view name, std::size_t column) {
  if (!name.starts_with("In") && !name.starts_with("Is")) return std::nullopt;
  const std::string_view rest = name.substr(2);
  std::optional<UnicodeSet> block = icu_property("Block=", rest);
  std::optional<UnicodeSet> other = name.starts_with("Is") ? icu_property("", rest) : std::nullopt;
  if (block && other && *block != *other) {
    throw RegexError(column, fmt::format("\\p{{{0}}} is a block to .NET, and not to Java and Perl; write "
                                         "\\p{{In{1}}} for the block, or else \\p{{{1}}}",
                                         name, rest));
  }
  return other ? other : block;
}

UnicodeSet property_characters(std::string_view name, Flags flags, std::size_t column) {
  for (const auto& [known, pattern] : kOtherProperties) {
    if (name == known) return icu_set(pattern).value_or(UnicodeSet());
  }
  if (std::ranges::count(kJavaClasses, name) != 0) {
    const NamedClass& named = *find_named_class(name);
    if (flags.letters != Letters::unicode) {
      throw RegexError(column,
                       fmt::format("\\p{{{0}}} is within ASCII to Java, and not to Perl; write [[:{1}:]] "
                                   "for ASCII, or (?u:\\p{{{0}}}) for all of Unicode",
                                   name, named.name));
    }
    // Unlike [:punct:], the property lacks the signs of ASCII that Unicode counts as symbols, such as $ and
    // +.
    if (name != "Punct") return characters_of(named, flags);
  }
  std::string spelled(name);
  std::ranges::replace(spelled, ':', '=');  // as in Perl's \p{Script: Greek}
  std::optional<UnicodeSet> characters = icu_property("", spelled);
  if (!characters) characters = prefixed_property(spelled, column);
  if (!characters) throw RegexError(column, "there is no Unicode property " + quote(name));
  return *characters;
}

Members negated_if(bool negated, Members members, std::size_t column) {
  if (negated) members.negate(column);
  return members;
}

// PCRE's \h and \v. Over bytes, each has one of Latin-1 besides those of ASCII.
Members spaces(std::string_view pattern, unsigned char byte, Flags flags) {
  Members members(icu_set(pattern).value_or(UnicodeSet()), {});
  if (flags.bytes) members.add_name(character_name(byte_character(byte)));
  return members;
}

}  // namespace

std::optional<std::string_view> posix_class(std::string_view name) {
  const NamedClass* named = find_named_class(name);
  return named != nullptr && named->name == name ? std::optional(named->ascii) : std::nullopt;
}

void refuse_over_bytes(std::string_view what, std::size_t column) {
  throw RegexError(column,
                   fmt::format("{} goes beyond ASCII, but the alphabet has bytes and no such characters; "
                               "write the bytes, as in \\xc3\\xa9, or use an alphabet of characters",
                               what));
}

void check_letters(Flags flags, std::size_t column) {
  if (flags.bytes && flags.letters == Letters::unicode) refuse_over_bytes("with (?u), this", column);
  if (flags.ungreedy && flags.letters == Letters::as_in_re2) {
    throw RegexError(column,
                     "after (?U), this goes beyond ASCII in Java, and not in RE2 and PCRE; write (?u) for "
                     "Java's flag, or (?aU) for theirs");
  }
}

Members letter_class(char32_t letter, Flags flags, std::size_t column) {
  const bool negated = letter < 'a';
  const char32_t small = letter | 0x20;
  if (small == 'h') return negated_if(negated, spaces(R"([\t\p{Zs}\u180e])", 0xa0, flags), column);
  if (small == 'v') return negated_if(negated, spaces(R"([\n-\r\u0085\u2028\u2029])", 0x85, flags), column);
  if (small == 'n') return negated_if(negated, {UnicodeSet('\n', '\n'), {}}, column);
  check_letters(flags, column);
  const std::string_view name = small == 'd' ? "digit" : small == 's' ? "space" : "word";
  UnicodeSet characters = characters_of(*find_named_class(name), flags);
  if (flags.letters == Letters::as_in_re2) characters.remove('\v');
  return negated_if(negated, {characters, flags}, column);
}

Members named_class(std::string_view name, Flags flags, std::size_t column) {
  const bool negated = name.starts_with('^');
  if (negated) name.remove_prefix(1);
  if (!posix_class(name)) {
    throw RegexError(
        column, fmt::format("there is no class [:{0}:]; for a Unicode property, write \\p{{{0}}}", name));
  }
  check_letters(flags, column);
  return negated_if(negated, {characters_of(*find_named_class(name), flags), flags}, column);
}

Members property_class(std::string_view name, bool negated, Flags flags, std::size_t column) {
  if (name.starts_with('^')) {
    name.remove_prefix(1);
    negated = !negated;
  }
  const UnicodeSet characters = property_characters(name, flags, column);
  if (flags.bytes && UnicodeSet(0, kLastAscii).containsAll(characters) == 0)
    refuse_over_bytes("the property " + quote(name), column);
  return negated_if(negated, {characters, flags}, column);
}

}  // namespace nerode::detail
