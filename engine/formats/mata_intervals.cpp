#include "formats/mata_intervals.hpp"

#include <fmt/core.h>

#include "automata/symbol_sets.hpp"
#include "automata/text.hpp"
#include "formats/mata_syntax.hpp"

namespace nerode::detail {
namespace {

char32_t take_bound(std::string_view& text, const TextReader& reader) {
  for (const auto& [word, character] :
       {std::pair<std::string_view, char32_t>{"\\min", 0}, {"\\max", kLastCodePoint}}) {
    if (!text.starts_with(word)) continue;
    text.remove_prefix(word.size());
    return character;
  }
  if (text.empty()) reader.fail("an interval has no ']'");
  if (text[0] != '\\') return take_character(text).value_or(0);
  text.remove_prefix(1);
  return named_character(take_mata_escape(text, reader)).value_or(0);
}

std::string bound_text(char32_t character) {
  return character == ' ' ? "\\u{20}" : escaped(character_name(character), "\\[]^-\"");
}

}  // namespace

SymbolSet Intervals::symbols_in(const Alphabet& alphabet) const {
  SymbolSet symbols;
  for (const CharacterRange range : ranges) {
    if (const auto found = alphabet.find(range)) symbols.push_back(*found);
  }
  for (const std::string& name : names) symbols.push_back({alphabet.at(name), alphabet.at(name)});
  return negated ? complemented(std::move(symbols), alphabet.size()) : symbols;
}

Intervals parse_intervals(std::string_view text, const TextReader& reader) {
  Intervals intervals;
  for (bool first = true; !(text = trim(text)).empty(); first = false) {
    if (intervals.negated || (!first && text.starts_with("[^")))
      reader.fail("a negated interval must stand alone");
    if (text[0] != '[') {
      MataTokens tokens(text, reader);
      const std::string_view name = tokens.next("|&!()").value_or("");
      if (!tokens.quoted() && name.find_first_of("&!()") == 0)
        reader.fail("of formulas over intervals, only | is read");
      if (tokens.quoted() || name != "|") intervals.names.emplace_back(name);
      text = tokens.rest();
      continue;
    }
    intervals.negated = text.starts_with("[^");
    for (text.remove_prefix(intervals.negated ? 2 : 1); !text.starts_with(']');) {
      CharacterRange range{};
      range.first = range.last = take_bound(text, reader);
      if (text.starts_with('-') && !text.starts_with("-]")) {
        text.remove_prefix(1);
        range.last = take_bound(text, reader);
      }
      if (range.last < range.first) reader.fail("an interval is backwards");
      intervals.ranges.push_back(range);
    }
    text.remove_prefix(1);
  }
  return intervals;
}

std::vector<std::string> interval_tokens(const Alphabet& alphabet, SymbolRange range) {
  std::vector<std::string> tokens;
  for (const auto [first, last] : characters_in(alphabet, range))
    tokens.push_back(fmt::format("[{}-{}]", bound_text(first), bound_text(last)));
  const std::size_t first_name = alphabet.size() - alphabet.long_names().size();
  for (std::size_t symbol = std::max<std::size_t>(index_of(range.first), first_name);
       symbol <= index_of(range.last); ++symbol) {
    tokens.push_back(mata_token(alphabet.long_names()[symbol - first_name]));
  }
  return tokens;
}

}  // namespace nerode::detail
