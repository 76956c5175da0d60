#include "io/ranges_text.hpp"

#include "nerode/io.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

std::string shown(const Alphabet& alphabet, std::uint32_t symbol) {
  const std::string name = alphabet.name(Symbol{symbol});
  return name.find_first_of(" ,-") == std::string::npos && name != "ε" ? escaped(name) : quote(name);
}

// Whether the symbols are consecutive characters or consecutive numbers, so that their ends say what lies
// between.
bool is_unbroken(const Alphabet& alphabet, std::uint32_t first, std::uint32_t last) {
  const auto low = alphabet.character(Symbol{first});
  const auto high = alphabet.character(Symbol{last});
  if (low && high) return *high - *low == last - first;
  const auto from = parse_unsigned(alphabet.name(Symbol{first}));
  const auto to = parse_unsigned(alphabet.name(Symbol{last}));
  return from && to && *to - *from == last - first && alphabet.name(Symbol{last})[0] != '0';
}

}  // namespace

std::string ranges_text(const Alphabet& alphabet, std::span<const SymbolRange> ranges, std::size_t longest) {
  std::string text;
  for (const SymbolRange range : ranges) {
    for (std::uint32_t first = index_of(range.first); first <= index_of(range.last);) {
      if (text.size() > longest) return text + ", ...";
      std::uint32_t last = first;
      for (std::uint32_t step = 1U << 20; step != 0; step /= 2) {
        if (last + step <= index_of(range.last) && is_unbroken(alphabet, first, last + step)) last += step;
      }
      if (last < first + 3) last = first;
      text.append(text.empty() ? "" : ", ").append(shown(alphabet, first));
      if (last > first) text.append("-").append(shown(alphabet, last));
      first = last + 1;
    }
  }
  return text;
}

}  // namespace nerode::detail

std::string nerode::to_text(const Alphabet& alphabet, std::size_t longest) {
  if (alphabet.size() == 0) return "";
  const SymbolRange all{Symbol{0}, Symbol{static_cast<std::uint32_t>(alphabet.size() - 1)}};
  return detail::ranges_text(alphabet, {&all, 1}, longest);
}
