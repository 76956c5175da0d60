// From postfix steps to an expression. The operands of a run of one operator are gathered first, so that
// a|b|c is made once and has three parts.
#include <cassert>

#include "regex/expressions.hpp"

namespace nerode::detail {

class Expressions::Reader {
 public:
  using Step = PostfixPattern::Step;
  using StepKind = PostfixPattern::Kind;

  explicit Reader(Expressions& all) : all_(all), runs_(all.operation_), operands_(all.operation_) {}

  Expression read(std::span<const Step> steps) && {
    const Bitset ordered = steps_in_order(steps);
    kernels::Pacer pacer(all_.operation_);
    for (std::size_t at = 0; at < steps.size(); ++at, pacer.advance()) {
      keeps_order_ = ordered.test(at);
      apply(steps[at]);
    }
    assert(runs_.size() == 1);
    return pop();
  }

 private:
  // The operands from `begin` on, up to the next run's. A single expression counts as a run of the kind kSet.
  struct Run {
    Kind kind;
    std::size_t begin;
  };

  // Within an atomic group it matters which match is tried first, and the laws do not keep that.
  Bitset steps_in_order(std::span<const Step> steps) const {
    Bitset ordered(all_.operation_, steps.size());
    std::size_t awaited = 0;  // operands of the group at hand
    for (std::size_t at = steps.size(); at-- > 0;) {
      if (awaited == 0 && (steps[at].kind == StepKind::atomic || steps[at].kind == StepKind::first_match))
        awaited = 1;
      if (awaited == 0) continue;
      ordered.set(at);
      awaited = awaited + PostfixPattern::operands_of(steps[at].kind) - 1;
    }
    return ordered;
  }

  void apply(Step step) {
    switch (step.kind) {
      case StepKind::set:
        return push(all_.set(step.value));
      case StepKind::empty_word:
        return push(all_.empty_word_);
      case StepKind::text_start:
        return push(all_.text_start_);
      case StepKind::text_end:
        return push(all_.text_end_);
      case StepKind::concatenate:
        return join(kSequence);
      case StepKind::unite:
        return join(kChoice);
      case StepKind::intersect:
        return join(kIntersection);
      case StepKind::repeat:
      case StepKind::lazy_repeat:
        return repeat(step);
      case StepKind::complement:
        return push(all_.wrapped(kComplement, pop()));
      case StepKind::look_ahead:
        return push(all_.wrapped(kLookAhead, pop(), step.value != 0));
      case StepKind::look_behind:
        return push(all_.wrapped(kLookBehind, pop(), step.value != 0));
      case StepKind::atomic:
        return push(all_.wrapped(kAtomic, pop()));
      case StepKind::first_match:
        return push(all_.wrapped(kFirstMatch, pop()));
      case StepKind::conditional:
        return choose_by_condition();
    }
  }

  void push(Expression expression) {
    runs_.push_back({kSet, operands_.size()});
    operands_.push_back(expression);
  }

  Expression pop() {
    const Run run = runs_.pop_back();
    const Expression expression = made_of(run, operands_.size());
    operands_.resize(run.begin);
    return expression;
  }

  Expression made_of(Run run, std::size_t end) {
    if (run.kind == kSet) return operands_[run.begin];
    parts_.assign(operands_.data() + run.begin, operands_.data() + end);
    std::erase(parts_, kNone);
    return list(run.kind, parts_);
  }

  Expression list(Kind kind, const ExpressionList& parts) {
    if (keeps_order_) return all_.make({kind, false, 0, 0}, parts);
    if (kind == kSequence) return all_.sequence(parts);
    return kind == kChoice ? all_.choice(parts) : all_.intersection(parts);
  }

  void join(Kind kind) {
    if (runs_.back().kind != kind && runs_.back().kind != kSet) push(pop());
    const Run right = runs_.pop_back();
    Run& left = runs_.back();
    if (left.kind != kind && left.kind != kSet) {
      // It leaves holes, since moving the right operands up at each level of nesting would be quadratic.
      operands_[left.begin] = made_of(left, right.begin);
      std::fill(&operands_[left.begin + 1], &operands_[right.begin], kNone);
    }
    left.kind = kind;
  }

  void repeat(Step step) {
    const Expression body = pop();
    if (!keeps_order_ || step.most == 0) return push(all_.repeat(body, step.value, step.most));
    push(all_.make({kRepeat, step.kind == StepKind::lazy_repeat, step.value, step.most}, {&body, 1}));
  }

  // (?(?=c)x|y) is (?=c)x|(?!c)y.
  void choose_by_condition() {
    const Expression otherwise = pop();
    const Expression then = pop();
    const Expression condition = pop();
    const Expression opposite =
        all_.wrapped(all_[condition].kind, all_.parts(condition)[0], !all_[condition].is_lazy_or_negative);
    push(list(kChoice, {list(kSequence, {condition, then}), list(kSequence, {opposite, otherwise})}));
  }

  Expressions& all_;
  Buffer<Run> runs_;
  Buffer<Expression> operands_;
  ExpressionList parts_;
  bool keeps_order_ = false;
};

Expression Expressions::add(std::span<const PostfixPattern::Step> steps) { return Reader(*this).read(steps); }

}  // namespace nerode::detail
