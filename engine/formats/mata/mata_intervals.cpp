#include "formats/mata/mata_intervals.hpp"

#include <fmt/core.h>

#include "automata/symbol_sets.hpp"
#include "formats/mata/mata_syntax.hpp"
#include "runtime/text.hpp"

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

std::optional<std::uint64_t> number_bound(std::string_view text) {
  if (text == "\\min") return 0;
  return text == "\\max" ? Intervals::Numbers::kNoEnd : parse_unsigned(text);
}

// What lies between the brackets of [10-55] or [1, 3, 10-\max]. Empty if it is anything else.
std::vector<Intervals::Numbers> listed_numbers(std::string_view text) {
  std::vector<Intervals::Numbers> numbers;
  while (!(text = trim(text)).empty()) {
    const std::string_view item = text.substr(0, text.find_first_of(", \t"));
    text.remove_prefix(std::min(item.size() + 1, text.size()));
    const std::size_t dash = item.find('-');
    const auto first = number_bound(item.substr(0, dash));
    const auto last = dash == std::string_view::npos ? first : number_bound(item.substr(dash + 1));
    if (!first || !last) return {};
    numbers.push_back({*first, *last});
  }
  return numbers;
}

// Whether the text is a list such as 1,3 or a range such as 10-55. Both readings of 0-9 agree.
bool may_be_numbers(std::string_view text, std::span<const Intervals::Numbers> numbers) {
  if (numbers.size() != 1) return !numbers.empty();
  const auto [first, last] = numbers[0];
  const bool is_range = text.find('-') != std::string_view::npos;
  return is_range && first <= last && (last == Intervals::Numbers::kNoEnd ? first : last) > 9;
}

// The text is after the opening bracket and any ^, and is left after the closing one.
void take_interval(std::string_view& text, TextReader& reader, Bounds bounds, Intervals& intervals) {
  const std::size_t end = text.find(']');
  const std::string_view inside = text.substr(0, end == std::string_view::npos ? 0 : end);
  const std::vector<Intervals::Numbers> numbers = listed_numbers(inside);
  if (bounds == Bounds::numbers && !numbers.empty()) {
    for (const auto [first, last] : numbers) {
      if (last < first) reader.fail("an interval is backwards");
      intervals.numbers.push_back({first, last});
    }
    return text.remove_prefix(end + 1);
  }
  if (bounds == Bounds::unsaid && may_be_numbers(inside, numbers)) {
    reader.fail(fmt::format(
        "[{}] may be numbers or single characters; add the line %Alphabet-numbers or %Alphabet-chars",
        inside));
  }
  while (!text.starts_with(']')) {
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

// An alphabet has its names by length and then by their bytes, so numbers of one length lie in order.
void add_numbers(const Alphabet& alphabet, Intervals::Numbers numbers, SymbolSet& symbols) {
  const auto has_value = [&](std::string_view name) {
    const std::optional<std::uint64_t> value = parse_unsigned(name);
    return value && name[0] != '0' && *value >= numbers.first && *value <= numbers.last;
  };
  if (numbers.first <= 9) {
    const CharacterRange digits{static_cast<char32_t>('0' + numbers.first),
                                static_cast<char32_t>('0' + std::min<std::uint64_t>(numbers.last, 9))};
    if (const auto found = alphabet.find(digits)) symbols.push_back(*found);
  }
  const std::span<const std::string> names = alphabet.long_names();
  const auto order = [](const std::string& name) { return std::pair(name.size(), std::string_view(name)); };
  const std::string least = std::to_string(numbers.first);
  const std::string greatest = std::to_string(numbers.last);
  const auto end = std::ranges::upper_bound(names, order(greatest), {}, order);
  for (auto name = std::ranges::lower_bound(names, order(least), {}, order); name < end; ++name) {
    if (!has_value(*name)) continue;
    const auto symbol = static_cast<Symbol>(alphabet.size() - (names.end() - name));
    if (symbols.empty() || index_of(symbols.back().last) + 1 != index_of(symbol))
      symbols.push_back({symbol, symbol});
    symbols.back().last = symbol;
  }
}

}  // namespace

bool Intervals::is_open_over_numbers() const {
  return std::ranges::any_of(numbers, [&](Numbers own) { return negated || own.last == Numbers::kNoEnd; });
}

void Intervals::add_bounded(const Intervals& other) {
  ranges.insert(ranges.end(), other.ranges.begin(), other.ranges.end());
  names.insert(names.end(), other.names.begin(), other.names.end());
  std::ranges::copy_if(other.numbers, std::back_inserter(numbers),
                       [](Numbers own) { return own.last != Numbers::kNoEnd; });
}

Alphabet Intervals::alphabet(Operation& operation, const TextReader& reader) const {
  std::vector<Numbers> apart = numbers;
  std::ranges::sort(apart, {}, &Numbers::first);
  std::uint64_t count = 0;
  std::uint64_t next = 0;
  for (Numbers& own : apart) {
    own.first = std::max(own.first, next);
    next = std::max(next, own.last + 1);
    count += next - own.first;
  }
  if (count > kMostNumbers) {
    const std::string cause =
        fmt::format("the intervals cover more than {} numbers", with_commas(kMostNumbers));
    throw BudgetError(BudgetError::Reason::size, ParseError(reader.input().name(), 0, cause).what());
  }
  operation.hold(2 * count * sizeof(std::string));
  std::vector<std::string> all = names;
  for (const auto [first, last] : apart) {
    for (std::uint64_t number = first; number <= last; ++number) all.push_back(std::to_string(number));
  }
  return Alphabet::of_ranges(ranges).united(Alphabet::of_names(std::move(all)));
}

SymbolSet Intervals::symbols_in(const Alphabet& alphabet) const {
  SymbolSet symbols;
  for (const CharacterRange range : ranges) {
    if (const auto found = alphabet.find(range)) symbols.push_back(*found);
  }
  for (const Numbers own : numbers) add_numbers(alphabet, own, symbols);
  for (const std::string& name : names) {
    if (const auto found = alphabet.find(name)) symbols.push_back({*found, *found});
  }
  return negated ? complemented(std::move(symbols), alphabet.size()) : symbols;
}

Intervals parse_intervals(std::string_view text, TextReader& reader, Bounds bounds) {
  Intervals intervals;
  bool first = true;
  while (!(text = trim(text)).empty()) {
    if (text[0] == '|' || text[0] == '(' || text[0] == ')') {  // in a union, brackets change nothing
      text.remove_prefix(1);
      continue;
    }
    if (text[0] == '&' || text[0] == '!') reader.fail("of formulas over intervals, only | is read");
    if (intervals.negated || (!first && text.starts_with("[^")))
      reader.fail("a negated interval must stand alone");
    first = false;
    if (text[0] == '[') {
      intervals.negated = text.starts_with("[^");
      text.remove_prefix(intervals.negated ? 2 : 1);
      take_interval(text, reader, bounds, intervals);
    } else {
      MataTokens tokens(text, reader);
      intervals.names.emplace_back(tokens.next("|&!()").value_or(""));
      text = tokens.rest();
    }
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
