#include "distributed/first_release.hpp"

#include "language/combination.hpp"
#include "language/operands.hpp"
#include "regex/compile.hpp"

namespace nerode::distributed {
namespace {

using detail::Arc;
using detail::kEpsilon;
using detail::PostfixPattern;
using detail::SharedTable;
using StepKind = PostfixPattern::Kind;

// The fragment on top of the stack owns the last states and arcs, so a repeat copies it in one piece.
class Thompson {
 public:
  Thompson(detail::Operation& operation, const detail::SetColumns& sets)
      : operation_(operation), sets_(sets), arcs_(operation) {}

  SharedTable build(std::span<const PostfixPattern::Step> steps) && {
    for (std::size_t at = 0; at < steps.size(); ++at) {
      if (steps[at].kind == StepKind::set && at + 1 < steps.size() &&
          steps[at + 1].kind == StepKind::concatenate) {
        const std::uint32_t exit = add_states(1);
        link_by_set(std::exchange(stack_.back().exit, exit), steps[at++].value, exit);
      } else {
        apply(steps[at]);
      }
    }
    return numbered(operation_, pop_table());
  }

 private:
  struct Fragment {
    std::uint32_t first_state;
    std::size_t first_arc;
    std::uint32_t entry;
    std::uint32_t exit;
  };

  std::uint32_t add_states(std::uint64_t count) {
    return std::exchange(states_, operation_.checked_states(states_ + count));
  }
  void link(std::uint32_t from, std::uint32_t to) { arcs_.push_back({from, kEpsilon, to}); }
  void link_by_set(std::uint32_t from, std::uint32_t set, std::uint32_t to) {
    for (const ColumnId column : sets_.of[set]) arcs_.push_back({from, column, to});
  }
  Fragment push_blank() {
    const std::uint32_t entry = add_states(2);
    return stack_.emplace_back(Fragment{entry, arcs_.size(), entry, entry + 1});
  }
  Fragment pop() {
    const Fragment top = stack_.back();
    stack_.pop_back();
    return top;
  }

  void apply(PostfixPattern::Step step) {
    if (step.kind == StepKind::repeat || step.kind == StepKind::lazy_repeat)
      return repeat(step.value, step.most);
    if (step.kind == StepKind::complement) return push_table(*complement_table(operation_, pop_table()));
    if (step.kind == StepKind::intersect) {
      const SharedTable right = pop_table();
      return push_table(*product(operation_, pop_table(), right, detail::Connective::both));
    }
    if (step.kind == StepKind::set || step.kind == StepKind::empty_word) {
      const Fragment own = push_blank();
      return step.kind == StepKind::set ? link_by_set(own.entry, step.value, own.exit)
                                        : link(own.entry, own.exit);
    }
    const Fragment right = pop();
    Fragment& left = stack_.back();
    if (step.kind == StepKind::concatenate) return link(std::exchange(left.exit, right.exit), right.entry);
    link(left.entry, right.entry);
    link(right.exit, left.exit);
  }

  void repeat(std::uint32_t least, std::uint32_t most) {
    Fragment& own = stack_.back();
    const bool unbounded = most == PostfixPattern::kUnbounded;
    const std::uint32_t copies = unbounded ? std::max(least, 1U) : most;
    const std::uint32_t size = states_ - own.first_state;
    const std::size_t end = arcs_.size();
    for (std::uint32_t copy = 1; copy < copies; ++copy) {
      const std::uint32_t shift = add_states(size) - own.first_state;
      for (std::size_t at = own.first_arc; at < end; ++at)
        arcs_.push_back({arcs_[at].source + shift, arcs_[at].column, arcs_[at].target + shift});
    }
    const std::uint32_t entry = add_states(2);
    std::uint32_t before = entry;
    for (std::uint32_t copy = 0; copy < copies; ++copy) {
      if (copy >= least) link(before, entry + 1);
      link(std::exchange(before, own.exit + copy * size), own.entry + copy * size);
    }
    if (unbounded) link(before, before - own.exit + own.entry);
    link(before, entry + 1);
    own.entry = entry;
    own.exit = entry + 1;
  }

  SharedTable pop_table() {
    const Fragment own = pop();
    detail::DraftTable draft(operation_);
    draft.states = std::exchange(states_, own.first_state) - own.first_state;
    draft.columns = sets_.columns->columns();
    draft.initial.push_back(own.entry - own.first_state);
    draft.accepting.push_back({own.exit - own.first_state, 0});
    for (const Arc& arc : std::span(arcs_).subspan(own.first_arc))
      draft.arcs.push_back({arc.source - own.first_state, arc.column, arc.target - own.first_state});
    arcs_.resize(own.first_arc);
    return share(assemble(operation_, std::move(draft)));
  }

  void push_table(const detail::TransitionTable& table) {
    const Fragment own = push_blank();
    const std::uint32_t base = add_states(table.states);
    for (const Arc& arc : draft_of(operation_, table).arcs)
      arcs_.push_back({base + arc.source, arc.column, base + arc.target});
    for (const std::uint32_t state : table.initial) link(own.entry, base + state);
    table.acceptance.accepting.for_each([&](std::uint32_t state) { link(base + state, own.exit); });
  }

  detail::Operation& operation_;
  const detail::SetColumns& sets_;
  std::uint32_t states_ = 0;
  detail::Buffer<Arc> arcs_;
  std::vector<Fragment> stack_;
};

}  // namespace

std::optional<Nfa> nfa_of_first_release(detail::Operation& operation, std::string_view pattern,
                                        const RegexOptions& options) {
  PostfixPattern program(operation);
  try {
    parse_pattern(operation, pattern, options, program, {.skips_anchors = true});
  } catch (const RegexError&) {
    return std::nullopt;
  }
  const auto is_newer = [](PostfixPattern::Step step) {
    return step.kind == StepKind::look_ahead || step.kind == StepKind::look_behind ||
           step.kind == StepKind::atomic;
  };
  if (options.search || std::ranges::any_of(program.steps, is_newer)) return std::nullopt;
  const Alphabet alphabet = alphabet_for(program, options);
  const detail::SetColumns sets = resolve_sets(operation, program, alphabet);
  return detail::make_nfa({alphabet, sets.columns, Thompson(operation, sets).build(program.steps)});
}

}  // namespace nerode::distributed
