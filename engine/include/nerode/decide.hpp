// Questions about languages. Each function looks for a word that shows the answer to be "no", and stops at
// the first. For DFAs it is a shortest one. Operands are matched by symbol.
//
// Where both operands of find_excess() or find_difference() have tags, a word that they accept with different
// tags is such a word too. retag(automaton, 0) leaves the language alone to compare.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"

namespace nerode {

// None if the language is empty.
std::optional<Word> find_accepted(const Automaton& automaton, const Context& context = {});
// None if every word over the alphabet is accepted.
std::optional<Word> find_rejected(const Automaton& automaton, const Context& context = {});
// None if the languages are disjoint.
std::optional<Word> find_common(const Automaton& left, const Automaton& right, const Context& context = {});
// The same for one automaton or more. It builds no product unless that is the quicker way, and its word need
// not be a shortest one.
std::optional<Word> find_common_to_all(const std::vector<Nfa>& automata, const Context& context = {});
// A word of `left` that is not in `right`. None if `left` is included in `right`.
std::optional<Word> find_excess(const Automaton& left, const Automaton& right, const Context& context = {});
// A word in just one of them. None if the languages are equal.
std::optional<Word> find_difference(const Automaton& left, const Automaton& right,
                                    const Context& context = {});

// The same, but tags count even if only one has them: the other accepts with the tag 0.
std::optional<Word> find_tag_difference(const Automaton& left, const Automaton& right,
                                        const Context& context = {});

// x, then y any number of times, then z is accepted, and y is not empty.
struct Pumping {
  Word x;
  Word y;
  Word z;
};

// None if the language is finite.
std::optional<Pumping> find_pumping(const Automaton& automaton, const Context& context = {});

// Runs an automaton on words, without determinizing it. It keeps scratch space, so use one for each thread.
class Matcher {
 public:
  explicit Matcher(const Automaton& automaton, const Context& context = {});
  Matcher(Matcher&& other) noexcept;
  Matcher& operator=(Matcher&& other) noexcept;
  ~Matcher();

  // The smallest tag with which the word is accepted. A symbol outside the alphabet rejects.
  std::optional<Tag> run(const Word& word);
  bool accepts(const Word& word) { return run(word).has_value(); }
  // The same, with each character of the text a symbol. One that the alphabet lacks stands for its bytes.
  std::optional<Tag> run_text(std::string_view text);
  bool accepts_text(std::string_view text) { return run_text(text).has_value(); }
  // Where the last run ended, in no particular order.
  std::vector<State> states() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

inline bool accepts(const Automaton& automaton, const Word& word, const Context& context = {}) {
  return Matcher(automaton, context).accepts(word);
}

}  // namespace nerode
