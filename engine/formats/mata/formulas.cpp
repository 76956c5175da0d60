#include "formats/mata/formulas.hpp"

#include <fmt/core.h>

#include <set>

#include "automata/symbol_sets.hpp"
#include "kernels/decision_diagrams.hpp"
#include "kernels/hash.hpp"
#include "language/assignments.hpp"
#include "nerode/error.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

using kernels::DecisionDiagrams;
using Node = DecisionDiagrams::Node;

// Calls visit(token) for the operands and operators of a formula in postfix order (Dijkstra's shunting yard).
template <class Visit>
void for_postfix(std::string_view formula, const Visit& visit) {
  constexpr std::string_view kOperators = "()|^&!";  // by rising precedence
  const auto refuse = [&] {
    throw InputError(quote(formula) + " is not a formula of variables, !, &, | and brackets");
  };
  std::string waiting;
  const auto flush = [&](std::size_t precedence) {
    for (; !waiting.empty() && kOperators.find(waiting.back()) >= precedence; waiting.pop_back())
      visit(std::string_view(&waiting.back(), 1));
  };
  bool wants_operand = true;
  for (std::string_view rest = formula; !(rest = trim(rest)).empty();) {
    const std::size_t precedence = kOperators.find(rest[0]);
    const bool is_name = precedence == std::string_view::npos;
    const std::string_view token = rest.substr(0, is_name ? rest.find_first_of("()|^&! \t") : 1);
    rest.remove_prefix(token.size());
    if (wants_operand != (is_name || token == "(" || token == "!")) refuse();
    if (is_name) {
      visit(token);
    } else if (token == ")") {
      flush(precedence);
      if (waiting.empty()) refuse();
      waiting.pop_back();
    } else {
      if (!wants_operand) flush(precedence);
      waiting += token;
    }
    wants_operand = !is_name && token != ")";
  }
  if (wants_operand) refuse();
  flush(1);
  if (!waiting.empty()) refuse();
}

std::optional<bool> constant(std::string_view token) {
  if (token.starts_with('\\')) token.remove_prefix(1);
  if (equal_ignoring_case(token, "true")) return true;
  return equal_ignoring_case(token, "false") ? std::optional(false) : std::nullopt;
}

bool is_operator(std::string_view token) { return token.find_first_of("|^&!") == 0; }

// The variables of some formulas, in alphabet order, and the formulas' decision diagrams.
class Logic {
 public:
  Logic(Operation& operation, const std::vector<std::string>& formulas) : diagrams(operation) {
    std::vector<std::string> names;
    for (const std::string& formula : formulas) {
      for_postfix(formula, [&](std::string_view token) {
        if (!is_operator(token) && !constant(token) && std::ranges::find(names, token) == names.end())
          names.emplace_back(token);
        if (names.size() > kMostVariables)
          throw InputError(fmt::format("the formulas have more than {} variables", kMostVariables));
      });
    }
    variables = Alphabet::of_names(std::move(names));
  }

  Node diagram(std::string_view formula) {
    std::vector<Node> stack;
    for_postfix(formula, [&](std::string_view token) {
      if (!is_operator(token)) {
        const std::optional<bool> value = constant(token);
        return stack.push_back(value ? static_cast<Node>(*value)
                                     : diagrams.variable(index_of(variables.at(token))));
      }
      const Node right = token == "!" ? DecisionDiagrams::kTrue : stack.back();
      if (token != "!") stack.pop_back();
      auto connective = DecisionDiagrams::kXor;
      if (token == "&") connective = DecisionDiagrams::kAnd;
      if (token == "|") connective = DecisionDiagrams::kOr;
      stack.back() = diagrams.apply(connective, stack.back(), right);
    });
    return stack.back();
  }

  std::string name(const std::vector<bool>& assignment) const {
    std::string text;
    for (std::uint32_t variable = 0; variable < assignment.size(); ++variable) {
      text.append(text.empty() ? "" : "&")
          .append(assignment[variable] ? "" : "!")
          .append(variables.name(Symbol{variable}));
    }
    if (assignment.size() > kMostListedVariables) text += kClassMark;
    return text.empty() ? "true" : text;
  }

  // One assignment for each symbol: all of them, or the least of each class.
  std::vector<std::vector<bool>> representatives(Operation& operation, const std::vector<Node>& labels) {
    const std::size_t count = variables.size();
    std::vector<std::vector<bool>> assignments;
    for (std::size_t bits = 0; count <= kMostListedVariables && bits < std::size_t{1} << count; ++bits) {
      std::vector<bool>& assignment = assignments.emplace_back();
      for (std::size_t variable = 0; variable < count; ++variable)
        assignment.push_back((bits >> variable & 1) != 0);
    }
    if (!assignments.empty()) return assignments;

    std::vector<Node> classes{DecisionDiagrams::kTrue};
    for (const Node label : labels) {
      for (std::size_t at = 0, end = classes.size(); at < end; ++at) {
        const Node inside = diagrams.apply(DecisionDiagrams::kAnd, classes[at], label);
        if (inside == DecisionDiagrams::kFalse || inside == classes[at]) continue;
        classes.push_back(inside);
        classes[at] = diagrams.apply(DecisionDiagrams::kXor, classes[at], inside);
      }
      constexpr std::size_t kMostClasses = 1 << 18;
      if (classes.size() > kMostClasses) {
        throw BudgetError(BudgetError::Reason::size,
                          fmt::format("the formulas tell more than {} classes of assignments apart",
                                      with_commas(kMostClasses)));
      }
    }
    constexpr std::size_t kBytesForVariable = 8;  // in the name of a class
    constexpr std::size_t kBytesForClass = 128;
    operation.hold(classes.size() * (kBytesForVariable * count + kBytesForClass));
    for (const Node own : classes) assignments.push_back(diagrams.least_assignment(own, count));
    return assignments;
  }

  DecisionDiagrams diagrams;
  Alphabet variables;
};

// Other labels may give other classes with the same least assignments. So that their alphabets differ, the
// longest name, which has every variable false, gets a checksum of the labels.
void mark_classes(std::span<const std::string> labels, std::vector<std::string>& names) {
  std::string all;
  for (const std::string_view label : std::set<std::string_view>(labels.begin(), labels.end()))
    all.append(label).push_back('\n');
  *std::ranges::max_element(names, {}, &std::string::size) +=
      fmt::format("{:016x}{}", kernels::hash_bytes(all.data(), all.size()), kClassMark);
}

}  // namespace

void check_formula(std::string_view text) {
  for_postfix(text, [](std::string_view) {});
}

void resolve_formulas(Operation& operation, const std::vector<AutomatonData*>& automata,
                      const std::vector<std::string*>& assignments) {
  std::vector<std::string> formulas;
  for (const AutomatonData* automaton : automata) {
    for (std::uint32_t label = 0; label < automaton->alphabet.size(); ++label)
      formulas.push_back(automaton->alphabet.name(Symbol{label}));
  }
  const std::size_t label_count = formulas.size();
  for (const std::string* text : assignments) formulas.push_back(text->substr(0, text->find(kClassMark)));
  Logic logic(operation, formulas);
  std::vector<Node> nodes;
  nodes.reserve(formulas.size());
  for (const std::string& formula : formulas) nodes.push_back(logic.diagram(formula));

  const std::vector<std::vector<bool>> symbols = logic.representatives(operation, nodes);
  std::vector<std::string> names;
  names.reserve(symbols.size());
  for (const std::vector<bool>& assignment : symbols) names.push_back(logic.name(assignment));
  if (logic.variables.size() > kMostListedVariables)
    mark_classes(std::span(formulas).first(label_count), names);
  const Alphabet alphabet = Alphabet::of_names(names);

  std::vector<SymbolSet> sets(label_count);
  for (std::size_t at = 0; at < symbols.size(); ++at, operation.poll()) {
    const Symbol symbol = alphabet.at(names[at]);
    for (std::size_t formula = 0; formula < nodes.size(); ++formula) {
      if (!logic.diagrams.holds(nodes[formula], symbols[at])) continue;
      if (formula < label_count) {
        sets[formula].push_back({symbol, symbol});
      } else {
        *assignments[formula - label_count] = names[at];
      }
    }
  }

  const SetColumns all = columns_for(operation, alphabet.size(), sets);
  auto own = all.of.begin();
  for (AutomatonData* automaton : automata) {
    const auto begin = std::exchange(own, own + static_cast<std::ptrdiff_t>(automaton->alphabet.size()));
    *automaton = relabelled(operation, *automaton, alphabet, {all.columns, {begin, own}});
  }
}

}  // namespace nerode::detail
