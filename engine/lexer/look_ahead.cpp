#include "lexer/look_ahead.hpp"

#include "minimize/pipeline.hpp"
#include "regex/contexts.hpp"

namespace nerode::detail {

DfaWithQuestions split_at_mark(Operation& operation, const CompiledRules& rules, const SharedTable& marked) {
  const SharedTable dense = with_layout(operation, marked, Layout::dense);
  const DenseRows rows(*dense);
  const ColumnId mark{rules.sets.columns->columns()};

  // What each state after the mark stands for: a rule if it gives that whatever follows, and else a question.
  auto meanings = Buffer<std::uint32_t>::filled(operation, dense->states, kNone);
  Buffer<std::uint32_t> questions(operation);
  const auto meaning = [&](std::uint32_t state) -> std::uint32_t {
    if (state == kNone) return 0;
    if (meanings[state] != kNone) return meanings[state];
    if (loops_on_all(*dense, state, mark)) return meanings[state] = dense->label(state);
    questions.push_back(state);
    return meanings[state] = operation.checked_states(rules.all.size() + questions.size());
  };
  Buffer<Label> labels(operation, dense->states);
  for (std::uint32_t state = 0; state < dense->states; ++state)
    labels[state] = meaning(rows.next(state, mark));

  DfaWithQuestions split;
  LexTables::LookAhead& look_ahead = split.look_ahead;
  for (std::size_t at = 0; at < questions.size(); ++at, operation.poll()) {
    operation.hold((mark + 1) * sizeof(std::uint32_t));
    const std::uint32_t state = questions[at];
    for (const std::uint32_t target : rows.row(state).first(mark)) look_ahead.next.push_back(meaning(target));
    look_ahead.next.push_back(dense->label(state));
  }
  if (!questions.empty()) {
    look_ahead.class_count = mark;
    for (std::uint32_t byte = 0; byte < 256; ++byte)
      look_ahead.classes[byte] = static_cast<std::uint8_t>(rules.sets.columns->column_of(Symbol{byte}));
  }

  TransitionTable tokens = blank_like(operation, *dense, dense->columns - 1, Layout::dense);
  fill_rows(operation, tokens, dense->columns, [&](std::size_t state, auto emit) {
    rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
      if (column != mark) emit(column < mark ? column : ColumnId{column - 1}, target);
    });
  });
  tokens.acceptance =
      Acceptance::from(operation, tokens.states, true, [&](std::size_t state) { return labels[state]; });
  split.dfa = minimal(operation, share(std::move(tokens)));
  return split;
}

std::vector<std::uint32_t> possible_rules(const LexTables& tables, std::uint32_t accepted) {
  const std::size_t width = tables.look_ahead.class_count + 1;
  const std::set<std::uint32_t> seen = few_reached({&accepted, 1}, [&](std::uint32_t question) {
    if (!tables.is_question(question)) return std::span<const std::uint32_t>();
    return std::span(tables.look_ahead.next).subspan((question - tables.rules.size()) * width, width);
  });
  return {seen.begin(), seen.lower_bound(static_cast<std::uint32_t>(tables.rules.size()))};
}

}  // namespace nerode::detail
