#include "regex/classes.hpp"

#include <fmt/core.h>
#include <unicode/uchar.h>
#include <unicode/uniset.h>
#include <unicode/usetiter.h>
#include <unicode/utf16.h>

#include <charconv>

#include "regex/symbol_names.hpp"

namespace nerode::detail {
namespace {

using icu::UnicodeSet;

// What an escape or a member of a class stands for: one symbol, or else a set of characters.
struct Item {
  std::string name;
  UnicodeSet characters = {};
  bool negated = false;
  std::vector<std::u32string> strings = {};
  bool is_surrogate = false;  // written as such
};

UnicodeSet set_of(const std::string& pattern, UErrorCode& status) {
  return {icu::UnicodeString::fromUTF8(pattern), status};
}

UnicodeSet set_of(const std::string& pattern) {
  UErrorCode status = U_ZERO_ERROR;
  return set_of(pattern, status);
}

void fold_case(UnicodeSet& characters, Flags flags) {
  if (flags.ignore_case) characters.closeOver(USET_CASE_INSENSITIVE).removeAllStrings();
}

void add_ranges(PatternSet& set, const UnicodeSet& characters) {
  for (std::int32_t range = 0; range < characters.getRangeCount(); ++range) {
    set.ranges.emplace_back(characters.getRangeStart(range), characters.getRangeEnd(range));
  }
}

char32_t number_in(std::string_view digits, int base, std::size_t column) {
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
  if (error != std::errc() || end != digits.data() + digits.size() || value > kLastCodePoint) {
    throw RegexError(column, fmt::format("{} is not the number of a character", quote(digits)));
  }
  return value;
}

Item character_item(char32_t character) {
  // A surrogate has no name. It may still end a range.
  if (U_IS_SURROGATE(character)) return {"", UnicodeSet(character, character), false, {}, true};
  return {character_name(character)};
}

// For an escape in hexadecimal or octal.
Item numbered_item(char32_t number, Flags flags) {
  return character_item(flags.bytes && number <= 0xff ? byte_character(number) : number);
}

// JavaScript and Java write a character beyond U+FFFF as two escapes. The cursor is after the first.
char32_t joined_with_trail(Cursor& cursor, char32_t lead) {
  const std::string_view next = cursor.rest().substr(0, 6);
  std::uint32_t trail = 0;
  if (!U16_IS_LEAD(lead) || !next.starts_with("\\u")) return lead;
  std::from_chars(next.data() + 2, next.data() + next.size(), trail, 16);
  if (!U16_IS_TRAIL(trail)) return lead;
  cursor.skip(next);
  return U16_GET_SUPPLEMENTARY(lead, trail);
}

std::vector<std::u32string> take_strings(UnicodeSet& set) {
  std::vector<std::u32string> strings;
  for (icu::UnicodeSetIterator members(set); members.nextRange() != 0;) {
    if (members.isString() == 0) continue;
    const icu::UnicodeString& text = members.getString();
    std::u32string& own = strings.emplace_back();
    for (std::int32_t at = 0; at < text.length(); at = text.moveIndex32(at, 1))
      own += static_cast<char32_t>(text.char32At(at));
  }
  set.removeAllStrings();
  return strings;
}

[[noreturn]] void refuse_negated_strings(std::size_t column) {
  throw RegexError(column, "a property of strings cannot be negated; try & and ~ in Syntax::extended");
}

Item parse_property(Cursor& cursor, bool negated) {
  const std::size_t column = cursor.column();
  std::string name = cursor.skip("{") ? std::string(cursor.take_until("}")) : character_name(cursor.take());
  if (name.starts_with('^')) {
    name.erase(0, 1);
    negated = !negated;
  }
  UErrorCode status = U_ZERO_ERROR;
  Item item{"", set_of("\\p{" + name + "}", status), negated};
  if (U_FAILURE(status) != 0)
    throw RegexError(column, fmt::format("there is no Unicode property {}", quote(name)));
  item.strings = take_strings(item.characters);
  if (negated && !item.strings.empty()) refuse_negated_strings(column);
  return item;
}

Item perl_class(char32_t letter, Flags flags) {
  const bool negated = letter < 'a';
  switch (letter | 0x20) {
    case 'd':
      return {"", set_of(flags.unicode ? "[\\p{Nd}]" : "[0-9]"), negated};
    case 's':
      return {"", set_of(flags.unicode ? "[\\p{White_Space}]" : R"([\t\n\f\r\u0020])"), negated};
    default:
      return {"",
              set_of(flags.unicode ? R"([\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}])" : "[0-9A-Za-z_]"),
              negated};
  }
}

// PCRE takes one digit after \x too, which in a rule set is most often a slip.
char32_t parse_short_hex(Cursor& cursor) {
  const std::string_view digits = cursor.rest().substr(
      0, std::min<std::size_t>(2, cursor.rest().find_first_not_of("0123456789abcdefABCDEF")));
  if (digits.size() != 1) return parse_hex(cursor, 2);
  cursor.doubt("\\x", cursor.column() - 2,
               fmt::format("\\x{0} has one digit, and is read as \\x0{0}, as in PCRE; write two", digits));
  return parse_hex(cursor, 1);
}

// The cursor is after \c.
char32_t parse_control(Cursor& cursor) {
  const std::size_t column = cursor.column() - 2;
  const char32_t letter = cursor.take();
  if (letter < ' ' || letter > '~')
    throw RegexError(column, "\\c takes a printable ASCII character, as in \\cM");
  return static_cast<char32_t>(std::toupper(static_cast<int>(letter))) ^ 0x40;
}

// The cursor is after \N, which a count may follow too.
bool sees_character_name(const Cursor& cursor) {
  return cursor.sees("{") && cursor.rest().size() > 1 &&
         std::isalpha(static_cast<unsigned char>(cursor.rest()[1])) != 0;
}

// The cursor is after the brace of \N{DIGIT ONE} or \N{U+31}.
char32_t parse_character_name(Cursor& cursor) {
  const std::size_t column = cursor.column();
  const std::string name(cursor.take_until("}"));
  if (name.starts_with("U+")) return number_in(std::string_view(name).substr(2), 16, column);
  UErrorCode status = U_ZERO_ERROR;
  const UChar32 character = u_charFromName(U_UNICODE_CHAR_NAME, name.c_str(), &status);
  if (U_FAILURE(status) != 0) throw RegexError(column, "no character has the name " + quote(name));
  return character;
}

// The cursor is after the backslash.
Item parse_escape(Cursor& cursor, Flags flags, bool in_class, bool joins_surrogates = true) {
  const std::size_t column = cursor.column() - 1;
  if (cursor.at_end()) throw RegexError(column, "the pattern ends in a backslash");
  const std::string_view octal =
      cursor.rest().substr(0, std::min<std::size_t>(3, cursor.rest().find_first_not_of("01234567")));
  const bool is_short = !octal.empty() && !octal.starts_with('0') && octal.size() < 3;
  if (is_short && in_class)
    cursor.doubt(
        "octal", column,
        fmt::format("\\{} in a class is a character in octal, as in PCRE, and no back-reference", octal));
  if (!octal.empty() && (!is_short || in_class)) {
    cursor.skip(octal);
    return numbered_item(number_in(octal, 8, column), flags);
  }
  const char32_t letter = cursor.take();
  const auto among = [letter](std::string_view letters) {
    return letter < 0x80 && letters.find(static_cast<char>(letter)) != std::string_view::npos;
  };
  if (among("dDsSwW")) return perl_class(letter, flags);
  if (among("hH")) return {"", set_of(R"([\t\p{Zs}\u180e])"), letter == 'H'};
  if (letter == 'V') return {"", set_of(R"([\n-\r\u0085\u2028\u2029])"), true};
  if (letter == 'N' && !in_class && !sees_character_name(cursor)) return {"", UnicodeSet('\n', '\n'), true};
  if (letter == 'N' && cursor.skip("{")) return character_item(parse_character_name(cursor));
  if (letter == 'c') return character_item(parse_control(cursor));
  if (letter == 'o' && cursor.skip("{"))
    return numbered_item(number_in(cursor.take_until("}"), 8, column), flags);
  if (among("pP")) return parse_property(cursor, letter == 'P');
  if (letter == 'u' && joins_surrogates)
    return character_item(joined_with_trail(cursor, parse_hex(cursor, 4)));
  if (letter == 'x') return numbered_item(parse_short_hex(cursor), flags);
  if (letter == 'u') return character_item(parse_hex(cursor, 4));
  if (letter == 'U') return character_item(parse_hex(cursor, 8));
  if (among("afnrtve") || (in_class && letter == 'b'))
    return character_item("\a\f\n\r\t\v\x1b\b"[std::string_view("afnrtveb").find(static_cast<char>(letter))]);
  if (letter == '<') return {flags.names ? parse_symbol_name(cursor) : "<"};
  const std::string escape = fmt::format("\\{}", character_name(letter));
  if (in_class && (among("89") || (letter < 0x80 && std::isalpha(static_cast<int>(letter)) != 0)))
    throw RegexError(column, fmt::format("there is no escape {} within a class", escape));
  if (among("123456789kg"))
    throw RegexError(
        column, fmt::format("the back-reference {} is not regular, so no automaton can match it", escape));

  if (letter < 0x80 && std::isalpha(static_cast<int>(letter)) != 0)
    throw RegexError(column, fmt::format("there is no escape {}", escape));
  return character_item(letter);
}

std::optional<Item> parse_posix_class(Cursor& cursor) {
  const std::string_view rest = cursor.rest();
  const std::size_t end = rest.find_first_not_of("^abcdefghijklmnopqrstuvwxyz", 2);
  if (!cursor.sees("[:") || end == std::string_view::npos || !rest.substr(end).starts_with(":]"))
    return std::nullopt;
  const bool negated = rest[2] == '^';
  const std::string_view name = rest.substr(0, end).substr(negated ? 3 : 2);
  const std::optional<std::string_view> bounds = posix_class(name);
  if (!bounds) cursor.fail(fmt::format("there is no class [:{}:]", name));
  cursor.skip(rest.substr(0, end + 2));
  Item item{"", {}, negated};
  for (std::size_t at = 0; at < bounds->size(); at += 2)
    item.characters.add((*bounds)[at], (*bounds)[at + 1]);
  return item;
}

Item parse_member(Cursor& cursor, Flags flags, bool joins_surrogates = true) {
  if (std::optional<Item> posix = parse_posix_class(cursor)) return *posix;
  return cursor.skip("\\") ? parse_escape(cursor, flags, true, joins_surrogates)
                           : character_item(cursor.take());
}

std::optional<char32_t> single(const Item& item) {
  if (!item.name.empty()) return named_character(item.name);
  return !item.negated && item.characters.size() == 1 ? std::optional<char32_t>(item.characters.charAt(0))
                                                      : std::nullopt;
}

// Java, Rust, .NET and JavaScript's flag v have operators within a class, and RE2 has none.
void doubt_class_operators(Cursor& cursor) {
  if (cursor.sees("&&"))
    cursor.doubt("&&", cursor.column(),
                 "&& in a class is the character &, as in RE2, but an intersection to Java and Rust; for "
                 "that, use & in Syntax::extended");
  if (cursor.sees("-[") && cursor.rest().substr(0, cursor.rest().find(']') + 2).ends_with("]]"))
    cursor.doubt("-[", cursor.column(),
                 "-[ in a class is two characters, as in RE2, but a difference to .NET and Rust; for that, "
                 "use & and ~ in Syntax::extended");
}

// The cursor is after the opening bracket. `has_surrogate` is set if a member is written as one.
Atom parse_class(Cursor& cursor, Flags flags, bool& has_surrogate) {
  const std::size_t opening = cursor.column() - 1;
  if (const std::string_view inside = cursor.rest().substr(0, cursor.rest().find_first_of("[]"));
      inside.size() > 2 && inside[0] == ':' && inside.back() == ':' &&
      posix_class(inside.substr(1, inside.size() - 2)))
    cursor.doubt(
        "posix", opening,
        fmt::format("[{0}] is a class of those characters; for the named class, write [[{0}]]", inside));
  Atom atom{{.ranges = {}, .negated = cursor.skip("^")}};
  UnicodeSet characters;
  for (bool first = true; first || !cursor.skip("]"); first = false) {
    if (cursor.at_end()) throw RegexError(opening, "this '[' has no ']'");
    const std::size_t column = cursor.column();
    doubt_class_operators(cursor);
    Item item = parse_member(cursor, flags);
    const std::optional<char32_t> low = single(item);
    has_surrogate |= item.is_surrogate;
    if (!low && !item.name.empty()) atom.set.names.push_back(item.name);
    if (!low) {
      if (atom.set.negated && !item.strings.empty()) refuse_negated_strings(column);
      atom.strings.insert(atom.strings.end(), item.strings.begin(), item.strings.end());
      fold_case(item.characters, flags);
      characters.addAll(item.negated ? item.characters.complement() : item.characters);
      continue;
    }
    doubt_class_operators(cursor);
    const bool is_range = cursor.rest().size() > 1 && !cursor.sees("-]") && cursor.skip("-");
    // In [\uD800-\uDBFF\uDC00-\uDFFF] the two in the middle are no pair.
    const std::optional<char32_t> high =
        is_range ? single(parse_member(cursor, flags, !item.is_surrogate)) : low;
    if (!high || *high < *low)
      throw RegexError(column, "this range does not go from one character up to another");
    // On its way to a byte a range passes all of Unicode, some of whose letters fold to ASCII ones.
    const char32_t last = flags.bytes ? 0x7f : kLastCodePoint;
    if (*low <= last) characters.add(*low, std::min(*high, last));
    if (*high > kLastCodePoint)
      atom.set.ranges.emplace_back(std::max<char32_t>(*low, kLastCodePoint + 1), *high);  // bytes
  }
  fold_case(characters, flags);
  add_ranges(atom.set, characters);
  return atom;
}

Atom parse_single_atom(Cursor& cursor, Flags flags, bool& has_surrogate) {
  if (cursor.skip("[")) return parse_class(cursor, flags, has_surrogate);
  if (cursor.skip("."))
    return {flags.dot_all ? PatternSet{{}, {}, true} : PatternSet{{{'\n', '\n'}}, {}, true}};
  if (!cursor.skip("\\")) return literal_atom(character_name(cursor.take()), flags);
  Item item = parse_escape(cursor, flags, false);
  if (!item.name.empty()) return literal_atom(item.name, flags);
  has_surrogate = item.is_surrogate;
  fold_case(item.characters, flags);
  Atom atom{{{}, {}, item.negated}, {}, std::move(item.strings)};
  add_ranges(atom.set, item.characters);
  return atom;
}

constexpr CharacterRange kLeads{0xd800, 0xdbff};
constexpr CharacterRange kTrails{0xdc00, 0xdfff};

bool lies_within(const PatternSet& set, CharacterRange bounds) {
  return !set.negated && set.names.empty() && !set.ranges.empty() &&
         std::ranges::all_of(set.ranges, [&](const auto& range) {
           return range.first >= bounds.first && range.second <= bounds.last;
         });
}

bool has_trails(const PatternSet& set) {
  return !set.negated && std::ranges::any_of(set.ranges, [](const auto& range) {
    return range.first <= kTrails.last && range.second >= kTrails.first;
  });
}

// The characters of one of these and then one of those, as in [\uD83C-\uD83E][\uDC00-\uDFFF].
Atom surrogate_pairs(const PatternSet& leads, const PatternSet& trails, Flags flags) {
  UnicodeSet characters;
  for (const auto& [first_lead, last_lead] : leads.ranges) {
    for (char32_t lead = first_lead; lead <= last_lead; ++lead) {
      for (const auto& [low, high] : trails.ranges) {
        // Only a second half can follow a first, so the rest of a class such as [\uD000-\uDFFF] is idle.
        const char32_t first = std::max<char32_t>(low, kTrails.first);
        const char32_t last = std::min<char32_t>(high, kTrails.last);
        if (first <= last)
          characters.add(U16_GET_SUPPLEMENTARY(lead, first), U16_GET_SUPPLEMENTARY(lead, last));
      }
    }
  }
  fold_case(characters, flags);
  Atom atom;
  add_ranges(atom.set, characters);
  return atom;
}

}  // namespace

char32_t parse_hex(Cursor& cursor, std::size_t digits) {
  const std::size_t column = cursor.column();
  if (cursor.skip("{")) return number_in(cursor.take_until("}"), 16, column);
  const std::string_view text = cursor.rest().substr(0, digits);
  const char32_t value = number_in(text, 16, column);
  if (text.size() != digits) cursor.fail(fmt::format("this escape takes {} hexadecimal digits", digits));
  cursor.skip(text);
  return value;
}

std::optional<std::string_view> posix_class(std::string_view name) {
  constexpr std::pair<std::string_view, std::string_view> kClasses[] = {{"alnum", "09AZaz"},
                                                                        {"alpha", "AZaz"},
                                                                        {"ascii", {"\0\x7f", 2}},
                                                                        {"blank", "\t\t  "},
                                                                        {"cntrl", {"\0\x1f\x7f\x7f", 4}},
                                                                        {"digit", "09"},
                                                                        {"graph", "!~"},
                                                                        {"lower", "az"},
                                                                        {"print", " ~"},
                                                                        {"punct", "!/:@[`{~"},
                                                                        {"space", "\t\r  "},
                                                                        {"upper", "AZ"},
                                                                        {"word", "09AZaz__"},
                                                                        {"xdigit", "09AFaf"}};
  for (const auto& [known, bounds] : kClasses) {
    if (name == known) return bounds;
  }
  return std::nullopt;
}

Atom literal_atom(const std::string& name, Flags flags) {
  const std::optional<char32_t> character = named_character(name);
  if (!character) return {{{}, {name}}, name};
  if (!flags.ignore_case || *character > kLastCodePoint) return {{{{*character, *character}}}, name};
  UnicodeSet cases(*character, *character);
  fold_case(cases, flags);
  Atom atom;
  add_ranges(atom.set, cases);
  return atom;
}

bool is_whole_atom(std::string_view text) {
  const auto has = [&](auto... parts) { return ((text.find(parts) != std::string_view::npos) || ...); };
  // These may be a surrogate, whose meaning depends on its neighbour.
  if (has("\\u", "\\U", "\\x{", "\\o", "\\N")) return false;
  const bool may_go_on =
      text.starts_with("\\0") || text == "\\<" || (text.starts_with("\\x") && text.size() < 4);
  return !may_go_on;
}

void refuse_half_pair(std::size_t column) {
  throw RegexError(column,
                   "this is half of a surrogate pair, and no character; write both halves side by side, or "
                   "the character as in \\x{1f600}");
}

Atom parse_trail(Cursor& cursor, Flags flags, const PatternSet& leads) {
  const std::size_t column = cursor.column();
  bool has_surrogate = false;
  const Atom trails = parse_single_atom(cursor, flags, has_surrogate);
  if (!has_trails(trails.set)) refuse_half_pair(column);
  return surrogate_pairs(leads, trails.set, flags);
}

Atom parse_atom(Cursor& cursor, Flags flags) {
  const std::size_t column = cursor.column();
  const bool is_class = cursor.sees("[");
  bool has_surrogate = false;
  Atom atom = parse_single_atom(cursor, flags, has_surrogate);
  if (!has_surrogate || atom.set.negated) return atom;
  if (lies_within(atom.set, kLeads)) {
    if (cursor.sees("[") || cursor.sees("\\")) return parse_trail(cursor, flags, atom.set);
    atom.leads_group = cursor.sees("(?:") || (cursor.sees("(") && !cursor.sees("(?"));
    if (atom.leads_group) return atom;
  }
  if (!is_class) refuse_half_pair(column);
  cursor.doubt("surrogate", column,
               "a surrogate is no character, and matches nothing here; write a character beyond U+FFFF as in "
               "\\x{1f600}");
  return atom;
}

}  // namespace nerode::detail
