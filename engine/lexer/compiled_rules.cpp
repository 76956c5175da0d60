#include "lexer/compiled_rules.hpp"

#include <fmt/core.h>

#include "lexer/fault_list.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

std::string undeclared_condition(std::string_view name) {
  return "the condition " + quote(name) + " is not declared; declare it with %s or %x";
}

void refuse_rejects(const LexTables& tables) {
  if (tables.runners_up.empty()) return;
  throw InputError(
      "a rule may reject its match, which only a scanner with actions can do; use nerode-lex, or make each "
      "rule's may_reject false, so that it keeps all that it matches");
}

CompiledRules::CompiledRules(Operation& operation, const LexRules& rules)
    : source(rules), patterns(operation, rules.encoding) {
  operation.begin_phase("compile");
  for (std::size_t condition = 0; condition < condition_count(); ++condition) {
    if (!numbers_.emplace(condition_name(condition), condition).second)
      throw ParseError(source.file, 0,
                       "the condition " + quote(condition_name(condition)) + " is declared twice");
  }
  operation.hold(operation.checked_states(source.rules.size()) * (sizeof(CompiledRule) + sizeof(LexRule)));
  all.reserve(source.rules.size());
  kernels::Pacer pacer(operation);
  FaultList faults;
  for (const LexRule& rule : source.rules) {
    pacer.advance(16 * rule.pattern.size());
    try {
      for (const std::string& name : rule.conditions) {
        if (name != "*" && !numbers_.contains(name)) throw InputError(undeclared_condition(name));
      }
      all.push_back(source.syntax == LexSyntax::standard || source.syntax == LexSyntax::extended
                        ? add_standard_pattern(operation, source, rule.pattern, patterns)
                        : add_flex_pattern(operation, source, rule.pattern, patterns));
    } catch (const InputError& error) {
      faults.add(rule_fault(source, all.size(), error.message()));
      all.emplace_back();
    }
  }
  faults.throw_if_any();
  sets = patterns.columns(operation);
  if (!std::ranges::all_of(all, &CompiledRule::is_plain)) add_own_automata(operation);
  for (std::uint32_t rule = 0; rule < all.size(); ++rule) {
    if (source.rules[rule].may_reject && !all[rule].at_end_of_file()) rejecting.push_back(rule);
  }
  if (looks_ahead && !rejecting.empty())
    throw rule_fault(source, rejecting[0], "it may reject, which cannot be among rules that look ahead");
}

void CompiledRules::add_own_automata(Operation& operation) {
  Expressions expressions(operation, sets);
  Compiler compiler(operation, expressions);
  for (std::size_t rule = 0; rule < all.size(); ++rule) {
    if (all[rule].is_plain) continue;
    try {
      add_own_automaton(operation, expressions, compiler, expressions.add(patterns[all[rule].head]),
                        all[rule]);
    } catch (const InputError& error) {
      throw rule_fault(source, rule, error.message());
    } catch (const BudgetError& error) {
      operation.rethrow_if_interrupted();
      throw BudgetError(error.reason(),
                        say("{}\n{}:{}: {} makes the DFA large", error.message().first_line(),
                            source.file_of(source.rules[rule]), source.rules[rule].line, describe(rule)));
    }
    looks_ahead |= all[rule].looks_ahead;
  }
}

bool CompiledRules::matches_empty_word(std::size_t rule) const {
  const CompiledRule& own = all[rule];
  if (own.is_plain) return !own.at_end_of_file() && patterns.outline(own.head).least == 0;
  return own.matches_empty_word;
}

std::string CompiledRules::condition_name(std::size_t condition) const {
  return condition == 0 ? "INITIAL" : source.conditions[condition - 1].name;
}

bool CompiledRules::is_active(std::size_t rule, std::size_t condition) const {
  const std::vector<std::string>& names = source.rules[rule].conditions;
  if (names.empty())
    return condition == 0 || !source.conditions[condition - 1].exclusive || all[rule].at_end_of_file();
  return std::ranges::any_of(names, [&](const std::string& name) {
    return name == "*" || numbers_.find(name)->second == condition;
  });
}

std::string describe_rule(const LexRules& source, std::size_t rule) {
  const LexRule& own = source.rules[rule];
  const std::string text = quote(own.name.empty() ? own.pattern : own.name);
  return fmt::format("rule {} ({})", rule + 1, std::string_view(text).substr(1, text.size() - 2));
}

}  // namespace nerode::detail

nerode::ParseError nerode::rule_fault(const LexRules& rules, std::size_t index, const Message& cause) {
  const LexRule& rule = rules.rules.at(index);
  return {rules.file_of(rule), rule.line, detail::describe_rule(rules, index) + ": " + cause};
}
