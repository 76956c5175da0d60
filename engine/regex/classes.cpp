#include "regex/classes.hpp"

#include <unicode/utf16.h>

#include "regex/escapes.hpp"
#include "regex/properties.hpp"

namespace nerode::detail {
namespace {

Atom character_atom(char32_t character, Flags flags, std::size_t column) {
  std::string name = character_name(character);
  if (flags.bytes && character > kLastAscii && character <= kLastCodePoint)
    refuse_over_bytes(quote(name), column);
  return literal_atom(name, flags);
}

// `has_surrogate` is set if one is written as such.
Atom parse_single_atom(Cursor& cursor, Flags flags, bool& has_surrogate) {
  const std::size_t column = cursor.column();
  if (cursor.sees("[")) return parse_class(cursor, flags, has_surrogate).atom();
  if (cursor.skip("."))
    return {flags.dot_all ? PatternSet{{}, {}, true} : PatternSet{{{'\n', '\n'}}, {}, true}};
  if (!cursor.skip("\\")) return parse_plain_atom(cursor, flags);
  const Escape escape = parse_escape(cursor, flags, EscapePlace::alone);
  if (escape.members) return escape.members->atom();
  if (!escape.character) return literal_atom(escape.name, flags);
  has_surrogate = U_IS_SURROGATE(*escape.character);
  return has_surrogate ? Atom{{{{*escape.character, *escape.character}}}}
                       : character_atom(*escape.character, flags, column);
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

// The characters that are one of `leads` and then one of `trails` in UTF-16, as in
// [\uD83C-\uD83E][\uDC00-\uDFFF].
Atom surrogate_pairs(const PatternSet& leads, const PatternSet& trails, Flags flags) {
  icu::UnicodeSet characters;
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
  return Members(characters, flags).atom();
}

}  // namespace

Atom literal_atom(const std::string& name, Flags flags) {
  const std::optional<char32_t> character = named_character(name);
  if (!character) return {{{}, {name}}, name};
  if (!flags.ignore_case || *character > kLastCodePoint) return {{{{*character, *character}}}, name};
  return Members(icu::UnicodeSet(*character, *character), flags).atom();
}

Atom parse_plain_atom(Cursor& cursor, Flags flags) {
  const std::size_t column = cursor.column();
  return character_atom(cursor.take(), flags, column);
}

bool is_whole_atom(std::string_view text) {
  const auto has = [&](auto... parts) { return ((text.find(parts) != std::string_view::npos) || ...); };
  // These may be a surrogate, whose meaning depends on its neighbour.
  if (has("\\u", "\\U", "\\x{", "\\o", "\\N")) return false;
  // What follows shows whether these open a name or an inner class.
  if (has("\\<")) return false;
  for (std::size_t at = 1; at < text.size(); ++at) {
    const std::string_view rest = text.substr(at);
    const bool is_named = rest.starts_with("[:") && posix_class(rest.substr(2, rest.find(":]", 2) - 2));
    if (rest[0] == '[' && !is_named) return false;
    if (text[at] == '\\') ++at;
  }
  const bool may_go_on = text.starts_with("\\0") || (text.starts_with("\\x") && text.size() < 4);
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
  const Cursor start = cursor;
  bool has_surrogate = false;
  Atom atom = parse_single_atom(cursor, flags, has_surrogate);
  if (!has_surrogate) return atom;
  if (lies_within(atom.set, kLeads)) {
    if (cursor.sees("[") || cursor.sees("\\")) return parse_trail(cursor, flags, atom.set);
    atom.leads_group = cursor.sees("(?:") || (cursor.sees("(") && !cursor.sees("(?"));
    if (atom.leads_group) return atom;
  }
  if (!start.sees("[")) refuse_half_pair(start.column());
  // The engines that work on UTF-16 write a surrogate with \u. To the others it is just no character.
  if (cursor.since(start).find("\\u") == std::string_view::npos) return atom;
  start.fail(
      "a surrogate in a class is half of a character to JavaScript and .NET, and nothing to Python; "
      "write the characters as in \\x{10000}-\\x{10ffff}, or leave the surrogates out");
}

}  // namespace nerode::detail
