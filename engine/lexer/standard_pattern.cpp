// Rules in the standard and the extended syntax. Their characters become bytes first, and all else is done on
// those.
#include "automata/transforms.hpp"
#include "lexer/compiled_rules.hpp"
#include "regex/contexts.hpp"
#include "routes/minimize.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

using StepKind = PostfixPattern::Kind;

std::vector<const PatternSet*> sets_by_number(const PostfixPattern& program, const BytePatterns& patterns) {
  std::vector<const PatternSet*> sets(program.sets.size());
  for (const auto& [set, number] : program.sets) {
    if (!set.names.empty()) throw InputError("a lexer has no named symbols such as " + quote(set.names[0]));
    if (!set.negated && !set.ranges.empty() && std::ranges::min(set.ranges).first > patterns.last_character())
      throw InputError(
          say("this pattern has a character that its encoding lacks; choose {LexEncoding::utf8} or "
              "{LexEncoding::bytes}"));
    sets[number] = &set;
  }
  return sets;
}

void add_pattern_set(BytePatterns& patterns, const PatternSet& set) {
  if (!set.negated && set.ranges.size() == 1 && set.ranges[0].first == set.ranges[0].second) {
    patterns.add_character(set.ranges[0].first);
  } else {
    patterns.add_set(characters_of(set));
  }
}

// The part of a marked DFA after its first mark.
TransitionTable from_first_mark(Operation& operation, const TransitionTable& marked) {
  const ColumnId mark{marked.columns - 1};
  const std::uint32_t start = with_rows(marked, [&](auto rows) { return rows.next(0, mark); });
  if (start == kNone) return empty_language(operation, marked.columns);
  DraftTable draft = draft_of(operation, marked);
  draft.initial[0] = start;
  return assemble(operation, std::move(draft));
}

// The words v of a DFA for v#w, where w is empty.
TransitionTable at_end_of_text(Operation& operation, const TransitionTable& tokens) {
  const ColumnId mark{tokens.columns - 1};
  DraftTable draft(operation);
  draft.states = tokens.states;
  draft.columns = mark;
  add_initial(draft, tokens, 0);
  for (const Arc& arc : draft_of(operation, tokens).arcs) {
    if (arc.column != mark) draft.arcs.push_back(arc);
    if (arc.column == mark && tokens.label(arc.target) != 0) draft.accepting.push_back({arc.source, 0});
  }
  return assemble(operation, std::move(draft));
}

}  // namespace

CompiledRule add_standard_pattern(Operation& operation, const LexRules& source, std::string_view pattern,
                                  BytePatterns& patterns) {
  std::string text;
  for (const char byte : pattern)
    text += patterns.is_utf8() ? std::string(1, byte) : character_name(static_cast<unsigned char>(byte));
  PostfixPattern program(operation);
  parse_pattern(operation, text, {source.syntax == LexSyntax::extended ? Syntax::extended : Syntax::standard},
                program,
                {.ignore_case = source.ignore_case,
                 .is_token = true,
                 .splits_characters = !patterns.is_utf8() && is_utf8(pattern)});
  const std::vector<const PatternSet*> sets = sets_by_number(program, patterns);
  CompiledRule rule{{patterns.size(), 0}};
  for (const PostfixPattern::Step step : program.steps) {
    if (step.kind == StepKind::set) {
      add_pattern_set(patterns, *sets[step.value]);
      continue;
    }
    patterns.add(step);
    rule.is_plain &= step.kind == StepKind::empty_word || step.kind == StepKind::repeat ||
                     step.kind == StepKind::concatenate || step.kind == StepKind::unite;
    if (step.kind != StepKind::complement || !patterns.is_utf8()) continue;
    // What is left must still be characters.
    patterns.add_set(icu::UnicodeSet(0, kLastCodePoint));
    patterns.add({StepKind::repeat, 0, PostfixPattern::kUnbounded});
    patterns.add({StepKind::intersect});
  }
  const Outline outline = rule.is_plain ? Outline{} : outline_of(program.steps);
  if (outline.is_lazy) patterns.add({StepKind::first_match});
  rule.may_look_behind = outline.reach > 0;
  rule.head.end = patterns.size();
  return rule;
}

void add_own_automaton(Operation& operation, Expressions& expressions, Compiler& compiler, Expression pattern,
                       CompiledRule& rule) {
  const bool is_lazy = expressions[pattern].kind == Expressions::kFirstMatch;
  rule.looks_ahead = expressions[is_lazy ? expressions.parts(pattern)[0] : pattern].looks_around;
  if (!rule.looks_ahead && !is_lazy) {
    rule.automaton = compiler.nfa({&pattern, 1});
    rule.matches_empty_word = expressions[pattern].is_nullable;
    return;
  }
  if (!rule.looks_ahead) {
    // Each match that would be the first if the text ended there beats the shorter ones. So the longest of
    // them is the first match, and a scanner needs to see nothing further.
    rule.automaton =
        share(at_end_of_text(operation, from_first_mark(operation, *compiler.marked_dfa(pattern))));
    rule.automaton = minimal_table(operation, rule.automaton);
    rule.matches_empty_word = rule.automaton->label(0) != 0;
    return;
  }
  if (!rule.may_look_behind && !is_lazy && !expressions[pattern].may_be_empty) {
    rule.automaton = compiler.marked_prefixes(pattern);
    return;
  }
  // The empty word is never a token, so it does not matter what it would look at.
  const Expression some_text = expressions.repeat(expressions.any_symbol(), 1, PostfixPattern::kUnbounded);
  const SharedTable marked = compiler.marked_dfa(expressions.intersection({pattern, some_text}));
  if (marked->states > 1 && !loops_on_all(*marked, 0, expressions.columns()))
    throw InputError(
        "an anchor, \\b or look-behind here would look at what comes before its token; escape it or leave it "
        "out, or write a flex file, which has ^ and start conditions");
  rule.automaton = minimal_table(operation, share(from_first_mark(operation, *marked)));
}

}  // namespace nerode::detail
