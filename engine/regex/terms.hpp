// Regular expressions as shared terms, which are simplified as they are made.
//
// Equal terms are one term, so the laws compare by number. The laws look inside small terms only, which
// bounds the time and the recursion of each operation.
#pragma once

#include <map>
#include <vector>

#include "automata/automaton_data.hpp"
#include "kernels/interner.hpp"
#include "nerode/regex.hpp"

namespace nerode::detail {

using Term = std::uint32_t;

class Terms {
 public:
  // kNothing and kEmptyWord are also the numbers of those two terms.
  enum Kind : std::uint32_t { kNothing, kEmptyWord, kSet, kSequence, kChoice, kStar, kUpTo };

  struct Node {
    Kind kind;
    Term left;   // of a set, its number
    Term right;  // of kUpTo, which is left{0,right}, a count of 2 or more
    bool nullable;
    double size;              // how many sets it has, when it is written
    std::uint32_t depth = 0;  // of its brackets, at most
  };
  // x{0,most}, which is a choice of x and ε if `most` is 1.
  struct Optional {
    Term body;
    std::uint32_t most;
  };

  explicit Terms(Operation& operation);

  // The term for one symbol of any of these columns, which must ascend.
  Term set(std::vector<std::uint32_t> columns);
  Term sequence(Term left, Term right);
  Term choice(Term left, Term right);
  Term star(Term inner);

  const Node& operator[](Term term) const { return nodes_[term]; }
  const std::vector<std::uint32_t>& columns(Term set) const { return *sets_[nodes_[set].left]; }
  std::optional<Optional> as_optional(Term term);
  // The operands of nested sequences or choices, in order; or the term itself, if it is of another kind.
  std::vector<Term> parts(Term term, Kind kind) const;

 private:
  using List = std::vector<Term>;

  Term make(Kind kind, Term left, Term right);
  Term chain(Kind kind, std::span<const Term> terms);
  // The laws look only into small terms, which keeps each step's cost bounded.
  static constexpr double kLargestSmall = 48;
  bool is_small(Term term) const { return nodes_[term].size <= kLargestSmall; }
  List small_parts(Term term, Kind kind) const { return is_small(term) ? parts(term, kind) : List{term}; }
  bool covers(Term outer, Term inner) const;
  std::optional<Term> as_plus(Term term);
  std::optional<Term> as_further_round(Term term);
  std::optional<Term> merged(Term left, Term right);

  kernels::Interner index_;
  kernels::Pacer pacer_;
  Buffer<Node> nodes_;
  std::map<std::vector<std::uint32_t>, std::uint32_t> set_numbers_;
  std::vector<const std::vector<std::uint32_t>*> sets_;
};

// Throws BudgetError if it is longer than options.max_size.
std::string print_term(Terms& terms, Term term, const AutomatonData& automaton,
                       const ToRegexOptions& options);
[[noreturn]] void refuse_size(const ToRegexOptions& options);

}  // namespace nerode::detail
