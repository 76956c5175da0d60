// rule_nfa(), and finding out which rules make its DFA large.
#include <fmt/core.h>

#include "determinize/subsets.hpp"
#include "lexer/rule_automaton.hpp"
#include "regex/nfa_builder.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// The NFAs of rules, side by side. If any rule looks ahead, each reads a mark and the rest of the text too.
class RuleBuilder {
 public:
  RuleBuilder(Operation& operation, const CompiledRules& rules)
      : operation_(operation),
        rules_(rules),
        expressions_(operation, rules.sets),
        builder_(operation, expressions_, no_automata_) {}

  // Returns the state at which it starts.
  std::uint32_t add(std::uint32_t rule, BytePatterns::Span span) {
    const CompiledRule& own = rules_.all[rule];
    const std::uint32_t start = builder_.add_state();
    std::uint32_t end = builder_.add_state();
    if (own.is_plain) {
      builder_.add(expressions_.add(rules_.patterns[span]), start, end);
    } else {
      builder_.add(*own.automaton, start, end);
    }
    if (rules_.looks_ahead && !own.looks_ahead) {
      const std::uint32_t rest = builder_.add_state();
      builder_.link(std::exchange(end, rest), Labels(expressions_.columns())[Labels::kMark], rest);
      builder_.add(expressions_.any_symbol(), rest, rest);
    }
    if (const auto place = std::ranges::lower_bound(rules_.rejecting, rule);
        rules_.source.rules[rule].may_reject) {
      const std::uint32_t matched = std::exchange(end, builder_.add_state());
      turns_.push_back({matched, static_cast<ColumnId>(place - rules_.rejecting.begin()), end});
      rule = 0;  // so that all these ends are one state
    }
    builder_.draft().accepting.push_back({end, rule});
    return start;
  }

  DraftTable draft() && {
    DraftTable all = std::move(builder_.draft());
    spread_labels(operation_, expressions_, all, expressions_.columns() + (rules_.looks_ahead ? 1 : 0));
    for (const auto [source, place, target] : turns_)
      all.arcs.push_back({source, ColumnId{all.columns + place}, target});
    all.columns += static_cast<std::uint32_t>(rules_.rejecting.size());
    return all;
  }

 private:
  Operation& operation_;
  const CompiledRules& rules_;
  Expressions expressions_;
  OwnAutomata no_automata_;
  NfaBuilder builder_;
  std::vector<Arc> turns_;  // of the rules that may reject, with their places among those for columns
};

bool explodes(Operation& operation, const CompiledRules& rules, const RuleList& chosen) {
  try {
    return !tame_subsets(operation, share(rule_nfa(operation, rules, chosen)));
  } catch (const BudgetError& error) {
    operation.rethrow_if_interrupted();
    if (!was_too_large(error)) throw;
    return true;
  }
}

// Of rules that explode together, some that still do and of which none can be spared. Each is found by
// bisection, as the last of the shortest prefix that explodes with those found before.
RuleList culprits_among(Operation& operation, const CompiledRules& rules, RuleList suspects) {
  constexpr std::size_t kMostNamed = 32;
  RuleList found;
  while (!suspects.empty() && (found.empty() || !explodes(operation, rules, found))) {
    if (found.size() == kMostNamed) return {};
    std::size_t harmless = 0;
    while (harmless + 1 < suspects.size()) {
      const std::size_t middle = (harmless + suspects.size()) / 2;
      RuleList trial = found;
      trial.insert(trial.end(), suspects.begin(), suspects.begin() + static_cast<std::ptrdiff_t>(middle));
      if (explodes(operation, rules, trial)) {
        suspects.resize(middle);
      } else {
        harmless = middle;
      }
    }
    found.insert(found.begin(), suspects.back());
    suspects.pop_back();
  }
  return found;
}

}  // namespace

TransitionTable rule_nfa(Operation& operation, const CompiledRules& rules,
                         std::span<const std::uint32_t> chosen, std::span<const std::uint32_t> split) {
  RuleBuilder builder(operation, rules);
  struct Entrance {
    std::uint32_t entry;
    std::uint32_t state;  // that it leads to
  };
  Buffer<Entrance> entrances(operation);

  auto entries = static_cast<std::uint32_t>(2 * rules.condition_count());
  for (const std::uint32_t rule : chosen) {
    const CompiledRule& own = rules.all[rule];
    if (own.at_end_of_file()) continue;
    const std::uint32_t start = builder.add(rule, own.whole());
    for (std::uint32_t condition = 0; condition < rules.condition_count(); ++condition) {
      if (rules.is_active(rule, condition))
        entrances.push_back({2 * condition + (own.at_line_start ? 1 : 0), start});
    }
  }
  for (const std::uint32_t rule : split) {
    entrances.push_back({entries++, builder.add(rule, rules.all[rule].head)});
    entrances.push_back({entries++, builder.add(rule, rules.all[rule].tail)});
  }

  DraftTable draft = std::move(builder).draft();
  const std::uint32_t chain = draft.states;
  const std::uint32_t hubs = chain + entries;
  const ColumnId onward{draft.columns};
  const ColumnId inward{draft.columns + 1};
  draft.states = operation.checked_states(std::uint64_t{chain} + 2 * std::uint64_t{entries});
  draft.columns += 2;
  draft.initial.push_back(chain);

  for (const auto [entry, state] : entrances) draft.arcs.push_back({hubs + entry, kEpsilon, state});
  // Where no rule begins with ^, both entries of a condition are one subset.
  std::vector<bool> used(entries);
  for (const Entrance entrance : entrances) used[entrance.entry] = true;
  for (std::uint32_t entry = 0; entry < entries; ++entry) {
    const bool second = entry % 2 == 1 && entry < 2 * rules.condition_count();
    if (entry + 1 < entries) draft.arcs.push_back({chain + entry, onward, chain + entry + 1});
    if (second) draft.arcs.push_back({hubs + entry, kEpsilon, hubs + entry - 1});
    draft.arcs.push_back({chain + entry, inward, hubs + entry - (second && !used[entry] ? 1 : 0)});
  }
  return assemble(operation, std::move(draft));
}

TransitionTable token_nfa(Operation& operation, const CompiledRules& rules, std::uint32_t rule) {
  RuleBuilder builder(operation, rules);
  const std::uint32_t start = builder.add(rule, rules.all[rule].whole());
  DraftTable draft = std::move(builder).draft();
  draft.initial.push_back(start);
  if (rules.looks_ahead) {
    const ColumnId mark{--draft.columns};
    draft.accepting.clear();
    const auto is_on_mark = [&](const Arc& arc) { return arc.column == mark; };
    for (const Arc& arc : draft.arcs) {
      if (is_on_mark(arc)) draft.accepting.push_back({arc.source, rule});
    }
    draft.arcs.resize(std::remove_if(draft.arcs.begin(), draft.arcs.end(), is_on_mark) - draft.arcs.begin());
  }
  return assemble(operation, std::move(draft));
}

std::vector<std::uint32_t> entry_states(const TransitionTable& dfa, std::size_t entries) {
  std::vector<std::uint32_t> states(entries, kNone);
  with_rows(dfa, [&](auto rows) {
    std::uint32_t link = dfa.initial[0];
    for (std::size_t entry = 0; entry < entries && link != kNone;
         link = rows.next(link, ColumnId{dfa.columns - 2}))
      states[entry++] = rows.next(link, ColumnId{dfa.columns - 1});
  });
  return states;
}

SharedTable tame_subsets(Operation& operation, const SharedTable& nfa) {
  // The DFA of ordinary rules is smaller than their NFA, and a few chunks of subsets cost nothing in any
  // case.
  constexpr std::size_t kTimesTheNfa = 4;
  return subsets_within(operation, nfa, kTimesTheNfa * nfa->states + 2 * operation.grain());
}

std::string blame_rules(Operation& operation, const CompiledRules& rules, RuleList suspects) {
  constexpr std::size_t kMostGroups = 4;
  std::string text;
  for (std::size_t group = 0;
       group < kMostGroups && !suspects.empty() && explodes(operation, rules, suspects); ++group) {
    const RuleList culprits = culprits_among(operation, rules, suspects);
    if (culprits.empty()) break;
    for (const std::uint32_t rule : culprits) {
      text +=
          fmt::format("\n{}:{}: {} makes the DFA large{}", rules.source.file_of(rules.source.rules[rule]),
                      rules.source.rules[rule].line, rules.describe(rule),
                      culprits.size() == 1 ? "; shorten its repeats, or check their counts in its action"
                                           : ", together with " + counted(culprits.size() - 1, "other rule"));
      std::erase(suspects, rule);
    }
  }
  return text.empty() ? fmt::format("\n{}: no few rules make the DFA large; it is the number of all {}",
                                    rules.source.file, with_commas(rules.all.size()))
                      : text;
}

}  // namespace nerode::detail
