// Languages as finite lists of short words, to check operations against their definitions.
#pragma once

#include "tests/support/rig.hpp"

namespace nerode::test {

// By length and then in order, over the first letters from `a` on.
inline std::vector<std::string> all_texts(int letters, std::size_t longest) {
  std::vector<std::string> texts{""};
  for (std::size_t at = 0; texts[at].size() < longest; ++at) {
    for (int letter = 0; letter < letters; ++letter)
      texts.push_back(texts[at] + static_cast<char>('a' + letter));
  }
  return texts;
}

inline Word word_of(const std::string& text) {
  Word word;
  for (const char letter : text) word.emplace_back(1, letter);
  return word;
}

inline std::string text_of(const Word& word) {
  std::string text;
  for (const std::string& name : word) text += name;
  return text;
}

inline std::optional<Tag> oracle_tag(const Plain& plain, const std::string& text) {
  std::vector<int> word;
  for (const char letter : text) word.push_back(letter - 'a');
  return oracle_run(plain, word);
}

inline bool in(const Plain& plain, const std::string& text) { return oracle_tag(plain, text).has_value(); }

inline Plain random_automaton(Random& random, int most_states, int most_symbols) {
  return below(random, 2) == 0 ? random_nfa(random, most_states, most_symbols)
                               : random_dfa(random, most_states, most_symbols);
}

inline Nfa re(std::string_view pattern, Syntax syntax = Syntax::standard) {
  return compile_regex(pattern, {syntax});
}

inline Nfa example(const std::string& name) {
  return read_nfa(std::string(NERODE_SOURCE_DIR "/datasets/examples/") + name);
}

}  // namespace nerode::test
