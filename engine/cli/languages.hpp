// The inputs of a question, or of an intersection. A pattern that is a list of conditions, such as a&b&~c or
// (?=a)(?!b)c, stays one, since its product may be far larger than the search for an answer.
#pragma once

#include "cli/session.hpp"
#include "nerode/decide.hpp"

namespace nerode::cli {

// Runs words through each of a list of conditions alone.
class Judge {
 public:
  Judge(const detail::Conditions& conditions, const Context& context);

  const Alphabet& alphabet() const { return alphabet_; }
  // As Matcher::run().
  std::optional<Tag> run(const Word& word);

 private:
  std::vector<Matcher> all_;
  std::vector<Matcher> none_;
  Alphabet alphabet_;
};

// A text of the word to which `accepts` gives the word's own answer, with each of the inputs.
std::string witness_text(const Word& word, std::span<Judge> inputs);

class Languages {
 public:
  Languages(Session& session, const std::vector<std::string>& operands);

  // One for each input.
  std::vector<Judge> judges() const;

  // Of all of them.
  Nfa intersection();

  // As in nerode/decide.hpp, about the first input or the first two.
  std::optional<Word> find_accepted();
  std::optional<Word> find_rejected();
  std::optional<Word> find_common();
  std::optional<Word> find_excess();
  std::optional<Word> find_difference();

 private:
  detail::Conjunction all_conditions() const;
  std::optional<Word> spelled(const std::optional<detail::ColumnWord>& word) const;

  const Context& context_;
  std::optional<detail::Operation> operation_;  // for the conditions
  // One of these is empty.
  std::vector<Nfa> automata_;
  std::vector<detail::Conditions> conditions_;
};

// Null unless the input is such a list.
const detail::Conditions* as_list_of_conditions(const detail::ParsedInput& input);

}  // namespace nerode::cli
