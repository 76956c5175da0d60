#include "python/symbols.hpp"

#include "python/results.hpp"

namespace nerode::python {
namespace {

bool has_stray_bytes(const Alphabet& alphabet) {
  return !alphabet.character_ranges().empty() &&
         alphabet.character_ranges().back().last >= byte_character(0x80);
}

Word bytes_of(std::string_view text) {
  Word word;
  for (const char byte : text) word.emplace_back(1, byte);
  return word;
}

}  // namespace

Alphabet numbered_alphabet(std::size_t size) {
  std::vector<std::string> names(size);
  for (std::size_t symbol = 0; symbol < size; ++symbol) names[symbol] = std::to_string(symbol);
  return Alphabet::of_names(std::move(names));
}

Alphabet alphabet_in(const Argument& given) {
  if (const Alphabet* alphabet = given.if_instance<Alphabet>()) return *alphabet;
  if (given.is_integer()) return numbered_alphabet(given.count_up_to(kMostNumberedSymbols));
  return Alphabet::of_names(names_in(given));
}

std::vector<std::string> names_in(const Argument& given) {
  if (given.is_bytes()) return bytes_of(given.content());
  std::vector<std::string> names;
  if (given.is_str()) {
    for (const py::handle character : given.object())
      names.push_back(Argument(character, given.name()).text());
  } else {
    given.for_items([&](const Argument& item) { names.push_back(name_in(item)); });
  }
  return names;
}

std::string name_in(const Argument& given) {
  if (given.is_integer()) return std::to_string(given.count());
  if (!given.is_str() && !given.is_bytes()) given.refuse_type("a symbol: a str or a whole number");
  return std::string(given.content());
}

std::string name_in(const Argument& given, const Alphabet& alphabet) {
  return given.is_integer() && alphabet.is_of_bytes()
             ? std::string(1, static_cast<char>(given.count_up_to(0xff)))
             : name_in(given);
}

Symbol symbol_in(const Argument& given, const Alphabet& alphabet) {
  return alphabet.at(name_in(given, alphabet));
}

bool is_plain_text(const Argument& given, const Alphabet& alphabet) {
  if (!alphabet.long_names().empty()) return false;
  return given.is_str() || (given.is_bytes() && (alphabet.is_of_bytes() || !has_stray_bytes(alphabet)));
}

Word word_in(const Argument& given, const Alphabet& alphabet) {
  if (given.is_bytes() && has_stray_bytes(alphabet)) return bytes_of(given.content());
  if (given.is_bytes() && alphabet.long_names().empty())
    return names_in({str_of(given.content()), given.name()});
  if (given.is_str()) return WordNotation(alphabet).read(given.content(), {}, WordNotation::Source::string);
  Word word;
  if (given.is_bytes()) {
    for (const unsigned char byte : given.content()) word.push_back(std::to_string(byte));
  } else {
    given.for_items([&](const Argument& item) { word.push_back(name_in(item, alphabet)); });
  }
  return word;
}

SymbolTable symbol_table_in(const Argument& given) {
  SymbolTable table;
  std::set<std::string> names;
  given.for_entries([&](const Argument& label, const Argument& name) {
    std::string text = name.text();
    if (text.empty() || !names.insert(text).second) name.refuse_value("a name of its own for each label");
    table[static_cast<std::int64_t>(label.count_up_to(std::numeric_limits<std::int64_t>::max()))] =
        std::move(text);
  });
  return table;
}

WordSpelling::WordSpelling(const Alphabet& alphabet) {
  if (!alphabet.long_names().empty()) return;
  if (!has_stray_bytes(alphabet)) {
    type_ = kStr;
  } else if (alphabet.is_of_bytes()) {
    type_ = kBytes;
  }
}

py::object WordSpelling::operator()(const Word& word) const {
  if (type_ == kTuple) return tuple_of(word);
  std::string text;
  for (const std::string& name : word) text += name;
  return type_ == kStr ? str_of(text) : py::bytes(text);
}

}  // namespace nerode::python
