// A regular language whose automaton need not have been built.
//
// A pattern such as a&b&~c or (?=a)(?!b)c is a list of conditions on a word. With n conditions its automaton
// may have 2ⁿ states, while a search soon finds a word that meets them all. A Language keeps such a list as
// it is, and the questions of decide.hpp work on the list. Every automaton converts to a Language at no cost.
//
// A Language is an immutable value: copying costs O(1), and any number of threads may read one.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"

namespace nerode {

namespace detail {
struct Conditions;
struct LanguageAccess;
}  // namespace detail

class Language {
 public:
  Language(const Automaton& automaton) : automaton_(automaton) {}  // NOLINT(google-explicit-constructor)

  // The words that are in each of them, with no product built. Throws InputError if there are none.
  static Language all_of(std::span<const Language> languages, const Context& context = {});

  const Alphabet& alphabet() const;
  // The text of the one pattern that it was compiled from, if it was.
  std::optional<std::string> pattern() const;

  // The automaton that it already is, or null if it is a list of conditions.
  const Nfa* if_built() const { return automaton_ ? &*automaton_ : nullptr; }
  // Its automaton. For a list of conditions, each call builds their product.
  Nfa automaton(const Context& context = {}) const;

 private:
  friend struct detail::LanguageAccess;
  Language() = default;

  // A language has at least one of these.
  std::optional<Nfa> automaton_;
  std::shared_ptr<const detail::Conditions> conditions_;
};

}  // namespace nerode
