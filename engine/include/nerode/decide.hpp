// Questions about languages. An automaton converts to a Language, so a function that takes a Language takes
// either. Operands are matched by symbol.
//
// Each question comes twice. One function says yes or no. The other returns the word that shows a "no", and
// stops at the first that it finds. For DFAs that word is a shortest one.
//
// Where both operands of an inclusion or an equivalence have tags, a word that they accept with different
// tags shows a "no" too. retag(automaton, 0) leaves just the language to compare.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"
#include "nerode/language.hpp"

namespace nerode {

// A word of the language, or nothing if the language is empty.
std::optional<Word> find_accepted(const Language& language, const Context& context = {});
// A word over the alphabet that the language lacks, or nothing if it has them all.
std::optional<Word> find_rejected(const Language& language, const Context& context = {});
// A word of both languages, or nothing if they are disjoint.
std::optional<Word> find_common(const Language& left, const Language& right, const Context& context = {});
// A word of each of one or more automata, which need not be a shortest one. Their product is built only if
// that is the quicker way.
std::optional<Word> find_common_to_all(const std::vector<Nfa>& automata, const Context& context = {});
// A word of `left` that is not in `right`, or nothing if `left` is included in `right`.
std::optional<Word> find_excess(const Language& left, const Language& right, const Context& context = {});
// A word of just one of the languages, or nothing if they are equal.
std::optional<Word> find_difference(const Language& left, const Language& right, const Context& context = {});
// As find_difference(), but tags count even if only one operand has them. The other accepts with the tag 0.
std::optional<Word> find_tag_difference(const Automaton& left, const Automaton& right,
                                        const Context& context = {});

// Shows that a language is infinite: it has x, then y any number of times, then z, and y is not empty.
struct Pumping {
  Word x;
  Word y;
  Word z;
};

// Nothing if the language is finite.
std::optional<Pumping> find_pumping(const Automaton& automaton, const Context& context = {});

inline bool is_empty(const Language& language, const Context& context = {}) {
  return !find_accepted(language, context);
}
inline bool is_universal(const Language& language, const Context& context = {}) {
  return !find_rejected(language, context);
}
inline bool is_finite(const Automaton& automaton, const Context& context = {}) {
  return !find_pumping(automaton, context);
}
inline bool are_disjoint(const Language& left, const Language& right, const Context& context = {}) {
  return !find_common(left, right, context);
}
// Whether every word of `left` is in `right`.
inline bool is_included(const Language& left, const Language& right, const Context& context = {}) {
  return !find_excess(left, right, context);
}
inline bool are_equivalent(const Language& left, const Language& right, const Context& context = {}) {
  return !find_difference(left, right, context);
}

// Runs words through a language, without determinizing anything. A Matcher keeps scratch space, so each
// thread needs its own.
class Matcher {
 public:
  explicit Matcher(const Language& language, const Context& context = {});
  Matcher(Matcher&& other) noexcept;
  Matcher& operator=(Matcher&& other) noexcept;
  ~Matcher();

  const Alphabet& alphabet() const;
  // The smallest tag with which the word is accepted, if it is. A symbol outside the alphabet rejects.
  std::optional<Tag> run(const Word& word);
  bool accepts(const Word& word) { return run(word).has_value(); }
  // The same for a text, of which each character is a symbol. A character that the alphabet lacks stands for
  // its bytes.
  std::optional<Tag> run_text(std::string_view text);
  bool accepts_text(std::string_view text) { return run_text(text).has_value(); }
  // The states in which the last run ended, in no particular order. Throws InputError unless the language is
  // an automaton.
  std::vector<State> states() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

inline bool accepts(const Language& language, const Word& word, const Context& context = {}) {
  return Matcher(language, context).accepts(word);
}

}  // namespace nerode
