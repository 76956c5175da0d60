// Words that a caller holds may have any symbols, such as blanks, line feeds and long names. So each symbol
// gets a harmless character as its code, in the same order, and the coded words are read as a word list.
#include <fmt/core.h>

#include <numeric>
#include <unordered_map>

#include "formats/plain/minimal_words.hpp"
#include "formats/plain/word_lines.hpp"
#include "nerode/words.hpp"

namespace nerode {
namespace detail {
namespace {

constexpr char32_t kFirstCode = '!';
constexpr char32_t kFirstSurrogate = 0xd800;
constexpr char32_t kSurrogates = 0x800;
constexpr std::size_t kUsualWordLength = 8;

// By symbol, in UTF-8.
std::vector<std::string> codes_for(const Alphabet& alphabet) {
  constexpr std::size_t kMostSymbols = kLastCodePoint + 1 - kFirstCode - kSurrogates;
  if (alphabet.size() > kMostSymbols)
    throw BudgetError(BudgetError::Reason::size,
                      fmt::format("the words have {} different symbols; the limit is {}",
                                  with_commas(alphabet.size()), with_commas(kMostSymbols)));
  std::vector<std::string> codes;
  for (char32_t code = kFirstCode; codes.size() < alphabet.size(); ++code) {
    if (code == kFirstSurrogate) code += kSurrogates;
    codes.push_back(character_name(code));
  }
  return codes;
}

// for_symbols(index, visit) calls visit(symbol) for those of one word. Some word has each of the alphabet's.
template <class ForSymbols>
Dfa dfa_of_symbols(Operation& operation, const Alphabet& alphabet, std::size_t count,
                   const ForSymbols& for_symbols) {
  const std::vector<std::string> codes = codes_for(alphabet);
  const Chunks chunks = operation.split(count, kUsualWordLength);
  Buffer<std::uint64_t> starts(operation, chunks.count() + 1);
  std::atomic<bool> has_empty_word = false;
  starts[0] = 0;
  operation.for_chunks(chunks, [&](Chunk chunk) {
    std::uint64_t total = 0;
    for (std::size_t word = chunk.begin; word < chunk.end; ++word) {
      std::uint64_t bytes = 0;
      for_symbols(word, [&](std::uint32_t symbol) { bytes += codes[symbol].size(); });
      if (bytes == 0) has_empty_word = true;
      total += bytes + 1;
    }
    starts[chunk.index + 1] = total;
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Buffer<char> lines(operation, starts.back());
  operation.for_chunks(chunks, [&](Chunk chunk) {
    char* end = lines.data() + starts[chunk.index];
    for (std::size_t word = chunk.begin; word < chunk.end; ++word) {
      for_symbols(word, [&](std::uint32_t symbol) {
        for (const char byte : codes[symbol]) *end++ = byte;
      });
      *end++ = '\n';
    }
  });
  Input input = Input::of_memory({lines.data(), lines.size()}, "<words>");
  AutomatonData dfa = read_minimal_words(operation, input, has_empty_word);
  dfa.alphabet = alphabet;
  return make_dfa(std::move(dfa));
}

// Calls visit(character) for each unit. Returns false, having stopped, at what is no UTF-8 and should be.
template <class Visit>
bool for_text_units(std::string_view text, TextUnit unit, const Visit& visit) {
  while (!text.empty()) {
    if (unit == TextUnit::byte || static_cast<unsigned char>(text[0]) < 0x80) {
      visit(byte_character(text[0]));
      text.remove_prefix(1);
    } else if (const std::optional<char32_t> character = take_character(text)) {
      visit(*character);
    } else {
      return false;
    }
  }
  return true;
}

}  // namespace
}  // namespace detail

Dfa dfa_of_texts(std::span<const std::string_view> texts, TextUnit unit, const Context& context) {
  detail::Operation operation(context);
  operation.begin_phase("read");
  kernels::Bitset characters(operation, byte_character(0xff) + 1);
  const bool are_sound = kernels::all_chunks(
      operation, operation.split(texts.size(), detail::kUsualWordLength), [&](kernels::Chunk chunk) {
        return std::all_of(texts.begin() + chunk.begin, texts.begin() + chunk.end,
                           [&](std::string_view text) {
                             return detail::for_text_units(
                                 text, unit, [&](char32_t character) { characters.set_shared(character); });
                           });
      });
  if (!are_sound) {
    const auto wrong = std::ranges::find_if_not(texts, detail::is_utf8);
    throw InputError(fmt::format("word {}, {}, is not UTF-8", wrong - texts.begin(), detail::quote(*wrong)));
  }
  const detail::WordAlphabet symbols(operation, characters);
  return detail::dfa_of_symbols(
      operation, symbols.alphabet, texts.size(), [&](std::size_t word, const auto& visit) {
        detail::for_text_units(texts[word], unit,
                               [&](char32_t character) { visit(symbols.columns[character]); });
      });
}

Dfa dfa_of_words(std::span<const Word> words, const Context& context) {
  detail::Operation operation(context);
  operation.begin_phase("read");
  std::unordered_map<std::string_view, std::uint32_t> symbols;
  std::vector<std::string> names;
  kernels::Pacer pacer(operation);
  for (const Word& word : words) {
    for (const std::string& name : word) {
      if (symbols.try_emplace(name).second) names.push_back(name);
    }
    pacer.advance(word.size());
  }
  const Alphabet alphabet = Alphabet::of_names(std::move(names));
  for (auto& [name, symbol] : symbols) symbol = index_of(alphabet.at(name));
  return detail::dfa_of_symbols(operation, alphabet, words.size(), [&](std::size_t word, const auto& visit) {
    for (const std::string& name : words[word]) visit(symbols.at(name));
  });
}

}  // namespace nerode
