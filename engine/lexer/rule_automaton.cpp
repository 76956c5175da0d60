#include "lexer/rule_automaton.hpp"

#include "automata/columns.hpp"
#include "lexer/look_ahead.hpp"
#include "minimize/pipeline.hpp"
#include "routes/minimize.hpp"

namespace nerode::detail {
namespace {

using Trail = LexTables::Trail;

LexTables::Rule rule_entry(const CompiledRules& rules, std::size_t index) {
  const LexRule& source = rules.source.rules[index];
  LexTables::Rule rule{source.name, source.token, source.line};
  if (rules.all[index].tail.empty()) return rule;
  const Outline head = rules.patterns.outline(rules.all[index].head);
  const Outline tail = rules.patterns.outline(rules.all[index].tail);
  if (tail.least == tail.most) {
    rule.trail = Trail::fixed_tail;
    rule.length = tail.least;
  } else if (head.least == head.most) {
    rule.trail = Trail::fixed_head;
    rule.length = head.least;
  } else {
    rule.trail = Trail::variable;
  }
  return rule;
}

// Parts the columns that have had one leader and differ in this row.
void part_columns(const std::uint32_t* row, std::vector<std::uint32_t>& leaders) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> firsts;
  for (ColumnId column{0}; column < leaders.size(); ++column)
    leaders[column] = firsts.try_emplace({leaders[column], row[column]}, column).first->second;
}

// A table whose columns are its symbols.
AutomatonData as_automaton(const SharedTable& table) {
  return {Alphabet::of_ranges({{0, table->columns - 1}}), share(ColumnMap::identity(table->columns)), table};
}

}  // namespace

RuleAutomaton::RuleAutomaton(Operation& operation, const CompiledRules& rules, Splits splits)
    : operation_(operation), rules_(rules) {
  for (std::uint32_t rule = 0; rule < rules.all.size(); ++rule) {
    if (!rules.all[rule].tail.empty() && (splits == kAll || rule_entry(rules, rule).trail == Trail::variable))
      split_.push_back(rule);
  }
  table_ = minimal_with_keywords(operation, rules, entry_count(),
                                 [&](const RuleList& others) { return minimize_rules(others); });
  if (!rules.looks_ahead) return;
  DfaWithQuestions split = split_at_mark(operation, rules, table_);
  table_ = split.dfa;
  look_ahead_ = std::move(split.look_ahead);
}

SharedTable RuleAutomaton::minimize_rules(const RuleList& chosen) const {
  std::string blame;
  Context bounded = operation_.context();
  std::optional<Operation> hard;  // for the other routes, under a budget of their own
  try {
    const SharedTable nfa = share(rule_nfa(operation_, rules_, chosen, split_));
    if (const SharedTable dfa = tame_subsets(operation_, nfa))
      return minimal_of_canonical(operation_, dfa).table;
    // The other routes may yet find a small DFA. If the time runs out there, none is left to find out why.
    blame = blame_rules(operation_, rules_, chosen);
    // No one wants a scanner of gigabytes, or to wait for one, unless they say so.
    constexpr std::uint64_t kLeastBudget = 1 << 30;
    constexpr std::uint64_t kTimesTheNfa = 16;  // the routes keep several forms of it
    bounded.statistics = nullptr;
    if (bounded.max_memory == 0)
      bounded.max_memory = std::min(default_memory_budget(), kLeastBudget + kTimesTheNfa * nfa->bytes());
    hard.emplace(bounded, operation_.tuning()).hold(operation_.bytes_in_use());
    const AutomatonData result = minimize(*hard, as_automaton(nfa), {});
    std::vector<std::uint32_t> sources;
    for (ColumnId column{0}; column < nfa->columns; ++column)
      sources.push_back(result.columns->column_of(Symbol{column}));
    operation_.hold(result.table->bytes());
    return select_columns(operation_, result.table, sources);
  } catch (const BudgetError& error) {
    operation_.rethrow_if_interrupted();
    if (hard) hard->rethrow_if_interrupted();
    if (blame.empty() && was_too_large(error)) blame = blame_rules(operation_, rules_, chosen);
    throw BudgetError(error.reason(), error.message().first_line() + blame);
  }
}

LexTables RuleAutomaton::coarse_tables(const std::vector<bool>& kept) const {
  TransitionTable coarse = blank_like(operation_, *table_, table_->columns, table_->layout);
  with_rows(*table_, [&](auto rows) {
    fill_rows(operation_, coarse, table_->row_weight(),
              [&](std::size_t state, auto emit) { rows.for_edges(state, emit); });
  });
  coarse.acceptance = Acceptance::from(operation_, coarse.states, true, [&](std::size_t state) {
    const Label label = table_->label(state);
    return label == 0 || kept[label] ? label : static_cast<Label>(kept.size());
  });
  LexTables tables = tables_of(minimal(operation_, share(std::move(coarse))));
  tables.rules.emplace_back();
  return tables;
}

// States are numbered breadth-first from the entries.
LexTables RuleAutomaton::tables_of(const SharedTable& dfa) const {
  operation_.begin_phase("tabulate");
  const SharedTable table = with_layout(operation_, dfa, Layout::dense);
  const DenseRows rows(*table);
  auto numbers =
      Buffer<std::uint32_t>::filled(operation_, std::size_t{table->states} + 1, kNone);  // by state + 1
  numbers[0] = 0;
  Buffer<std::uint32_t> order(operation_);
  const auto number = [&, known = numbers.data()](std::uint32_t state) {
    if (known[state + 1] == kNone) {
      order.push_back(state);
      known[state + 1] = static_cast<std::uint32_t>(order.size());
    }
    return known[state + 1];
  };
  std::vector<std::uint32_t> entries = entry_states(*table, entry_count());
  for (std::uint32_t& entry : entries) entry = number(entry);
  // The first column that has been like each so far.
  std::vector<std::uint32_t> leaders(table->columns - 2 - rules_.rejecting.size());
  kernels::Pacer pacer(operation_);
  for (std::size_t at = 0; at < order.size(); ++at, pacer.advance(table->columns)) {
    prefetch_ahead(rows, order.data(), at, order.size());
    const std::uint32_t* row = rows.row(order[at]).data();
    std::uint32_t differences = 0;
    for (std::size_t column = 0; column < leaders.size(); ++column) {
      number(row[column]);
      differences |= row[column] ^ row[leaders[column]];
    }
    if (differences != 0) part_columns(row, leaders);
  }

  LexTables tables;
  std::vector<std::uint32_t> columns;  // by class
  for (std::uint32_t byte = 0; byte < 256; ++byte) {
    const std::uint32_t leader = leaders[rules_.sets.columns->column_of(Symbol{byte})];
    if (columns.empty() || leader > columns.back()) columns.push_back(leader);
    tables.classes[byte] =
        static_cast<std::uint8_t>(std::ranges::lower_bound(columns, leader) - columns.begin());
  }
  tables.class_count = columns.size();
  operation_.hold((order.size() + 1) * (tables.class_count + 1) * sizeof(std::uint32_t));
  tables.next.resize((order.size() + 1) * tables.class_count);
  tables.accepts.resize(order.size() + 1);
  operation_.for_chunks(operation_.split(order.size(), tables.class_count / 32), [&](Chunk chunk) {
    std::uint32_t* out = &tables.next[(chunk.begin + 1) * tables.class_count];
    for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
      prefetch_ahead(rows, order.data(), at, chunk.end);
      tables.accepts[at + 1] = table->label(order[at]);
      const std::uint32_t* row = rows.row(order[at]).data();
      for (const std::uint32_t column : columns) *out++ = numbers[row[column] + 1];
    }
  });
  if (!rules_.rejecting.empty()) add_runners_up(tables, *table, order);
  add_rules(tables, entries);
  tables.look_ahead = look_ahead_;
  return tables;
}

void RuleAutomaton::add_runners_up(LexTables& tables, const TransitionTable& dense,
                                   std::span<const std::uint32_t> order) const {
  tables.runners_up.resize(tables.accepts.size());
  for (std::size_t state = 1; state < tables.accepts.size(); ++state, operation_.poll()) {
    const std::uint32_t last = tables.accepts[state];
    const auto turns = DenseRows(dense).row(order[state - 1]).last(rules_.rejecting.size() + 2);
    std::vector<std::uint32_t>& matching = tables.runners_up[state];
    for (std::size_t place = 0; place < rules_.rejecting.size(); ++place) {
      const std::uint32_t rule = rules_.rejecting[place] + 1;
      if (turns[place] != kNone && (last == 0 || rule < last)) matching.push_back(rule);
    }
    if (matching.empty()) continue;
    if (last != 0) matching.push_back(last);
    tables.accepts[state] = matching[0];
    matching.erase(matching.begin());
    operation_.hold(matching.capacity() * sizeof(std::uint32_t));
  }
}

void RuleAutomaton::add_rules(LexTables& tables, std::span<const std::uint32_t> entries) const {
  for (std::size_t condition = 0; condition < rules_.condition_count(); ++condition)
    tables.conditions.push_back(
        {std::string(rules_.condition_name(condition)), entries[2 * condition], entries[2 * condition + 1]});
  operation_.hold(rules_.all.size() * sizeof(LexTables::Rule));
  tables.rules.reserve(rules_.all.size() + 1);
  tables.rules.emplace_back();
  for (std::uint32_t rule = 0; rule < rules_.all.size(); ++rule) {
    tables.rules.push_back(rule_entry(rules_, rule));
    for (std::size_t condition = 0; rules_.all[rule].at_end_of_file() && condition < tables.conditions.size();
         ++condition) {
      std::uint32_t& end_rule = tables.conditions[condition].end_rule;
      // As in flex, the first one counts, even if it names no condition and a later one does.
      if (end_rule == 0 && rules_.is_active(rule, condition)) end_rule = rule + 1;
    }
  }
  entries = entries.subspan(2 * tables.conditions.size());
  for (std::size_t at = 0; at < split_.size(); ++at) {
    tables.rules[split_[at] + 1].head = entries[2 * at];
    tables.rules[split_[at] + 1].tail = entries[2 * at + 1];
  }
}

std::vector<unsigned char> class_examples(const std::array<std::uint8_t, 256>& classes) {
  std::vector<unsigned char> examples;
  std::bitset<256> shown;
  for (const auto& [first, last] : {std::pair<int, int>{'a', 'z'},
                                    {'0', '9'},
                                    {'A', 'Z'},
                                    {' ', '~'},
                                    {'\t', '\t'},
                                    {'\n', '\n'},
                                    {0, 255}}) {
    for (int byte = first; byte <= last; ++byte) {
      if (!shown[classes[byte]]) examples.push_back(static_cast<unsigned char>(byte));
      shown.set(classes[byte]);
    }
  }
  return examples;
}

}  // namespace nerode::detail
