#include "lexer/compiled_rules.hpp"

#include <fmt/core.h>

#include <set>

#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// The error has the place of the first fault, and a line for each.
[[noreturn]] void throw_faults(RuleFaults faults) {
  std::ranges::stable_sort(faults, {}, &RuleFaults::value_type::first);
  const ParseError& first = faults[0].second;
  Message lines = first.cause();
  for (std::size_t at = 1; at < std::min(faults.size(), kMostFaults); ++at)
    lines += "\n" + faults[at].second.message();
  if (faults.size() > kMostFaults) lines += "\nthere are more faults, which are not shown";
  throw ParseError(first.file(), first.line(), lines);
}

}  // namespace

std::string undeclared_condition(std::string_view name) {
  return "the condition " + quote(name) + " is not declared; declare it with %s or %x";
}

void refuse_rejects(const LexTables& tables) {
  if (tables.runners_up.empty()) return;
  throw InputError(
      "a rule may reject its match, which only a scanner with actions can do; use nerode-lex, or make each "
      "rule's may_reject false, so that it keeps all that it matches");
}

CompiledRules::CompiledRules(Operation& operation, const LexRules& rules, RuleFaults faults)
    : source(rules), patterns(operation, rules.encoding) {
  operation.begin_phase("compile");
  std::set<std::string_view> names{"INITIAL"};
  for (const LexCondition& condition : source.conditions) {
    if (!names.insert(condition.name).second)
      throw ParseError(source.file, 0, "the condition " + quote(condition.name) + " is declared twice");
  }
  operation.hold(operation.checked_states(source.rules.size()) * (sizeof(CompiledRule) + sizeof(LexRule)));
  all.reserve(source.rules.size());
  kernels::Pacer pacer(operation);
  const std::size_t enough = faults.size() + kMostFaults;
  for (const LexRule& rule : source.rules) {
    pacer.advance(16 * rule.pattern.size());
    try {
      for (const std::string& name : rule.conditions) {
        if (name != "*" && !names.contains(name)) throw InputError(undeclared_condition(name));
      }
      all.push_back(source.syntax == LexSyntax::standard || source.syntax == LexSyntax::extended
                        ? add_standard_pattern(operation, source, rule.pattern, patterns)
                        : add_flex_pattern(operation, source, rule.pattern, patterns));
    } catch (const InputError& error) {
      faults.emplace_back(all.size(), rule_fault(source, all.size(), error.message()));
      if (faults.size() > enough) break;
      all.emplace_back();
    }
  }
  if (!faults.empty()) throw_faults(std::move(faults));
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

std::string_view CompiledRules::condition_name(std::size_t condition) const {
  return condition == 0 ? "INITIAL" : std::string_view(source.conditions[condition - 1].name);
}

bool CompiledRules::is_active(std::size_t rule, std::size_t condition) const {
  const std::vector<std::string>& names = source.rules[rule].conditions;
  if (names.empty())
    return condition == 0 || !source.conditions[condition - 1].exclusive || all[rule].at_end_of_file();
  return std::ranges::any_of(
      names, [&](const std::string& name) { return name == "*" || name == condition_name(condition); });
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
