// Counting, listing and drawing the words of a language. Each minimizes the automaton first.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"

namespace nerode {

// The exact number of words, in decimal. None if it is infinite.
std::optional<std::string> count_words(const Automaton& automaton, const Context& context = {});
std::string count_words_of_length(const Automaton& automaton, std::uint64_t length,
                                  const Context& context = {});

struct ListOptions {
  std::uint64_t min_length = 0;
  std::optional<std::uint64_t> max_length = {};
};

// Calls visit(word) for each word, shorter ones first and then in alphabet order, until it returns false.
void list_words(const Automaton& automaton, const std::function<bool(const Word&)>& visit,
                const ListOptions& options = {}, const Context& context = {});

struct SampleOptions {
  std::uint64_t count = 1;
  // Draw from the words of this length. Without it, the language must be finite.
  std::optional<std::uint64_t> length = {};
  std::uint64_t seed = 1;
};

// Calls visit(word) for each of some independent, exactly uniform draws. A seed draws the same words on every
// platform. Returns false if there is no word to draw.
bool sample_words(const Automaton& automaton, const std::function<void(const Word&)>& visit,
                  const SampleOptions& options = {}, const Context& context = {});

}  // namespace nerode
