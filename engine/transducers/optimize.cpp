// From any transducer to a deterministic or a minimal one.
//
// What counts as an arc's symbol (its input; its output too, unless outputs are delayed; and its weight, if
// weights are encoded) becomes a code. If that leaves a plain acceptor, the engine takes it as it is.
// Otherwise it is determinized with residuals, its weights and outputs are pushed, and then the engine
// minimizes it, with each kind of arc for a symbol.
#include <fmt/core.h>

#include "determinize/mending.hpp"
#include "determinize/subsets.hpp"
#include "minimize/pipeline.hpp"
#include "routes/minimize.hpp"
#include "runtime/text.hpp"
#include "transducers/epsilon.hpp"
#include "transducers/factor.hpp"
#include "transducers/functionality.hpp"
#include "transducers/path_sums.hpp"
#include "transducers/push_outputs.hpp"
#include "transducers/push_weights.hpp"
#include "transducers/residual/drift.hpp"
#include "transducers/residual/refusals.hpp"
#include "transducers/special_symbols.hpp"
#include "transducers/trim.hpp"

namespace nerode {
namespace detail {
namespace {

// OpenFst's kDelta and kShortestDelta.
constexpr float kResidualDelta = 1.0F / 1024;
constexpr float kPushingDelta = 1e-6F;

enum class Goal { deterministic, minimal };

class Optimizer {
 public:
  Optimizer(Operation& operation, TransducerData transducer, Goal goal, const transducers::Options& options)
      : operation_(operation),
        transducer_(std::move(transducer)),
        semiring_(transducer_.table->semiring),
        goal_(goal),
        options_(options),
        labels_{Buffer<std::uint32_t>(operation), Buffer<std::uint32_t>(operation)} {}

  TransducerData run() && {
    SharedArcs table = std::move(transducer_.table);
    if (options_.encode_weights && options_.delta) {
      const auto quantize = [delta = *options_.delta](float weight) { return quantized(weight, delta); };
      table = share(with_weights_changed(operation_, *table, quantize));
    }
    if (options_.sequential) table = without_useless_arcs(operation_, table);
    if (table->start == kNone) return transducer_.with(ArcTable(operation_, semiring_));
    // An acceptor has no outputs to delay, so it takes the quicker way of pairs.
    options_.sequential = options_.sequential && !has_equal_sides(operation_, *table);
    const bool is_plain = semiring_ == Semiring::tropical && !options_.sequential &&
                          (options_.encode_weights || !is_weighted(operation_, *table));
    return transducer_.with(is_plain ? by_the_engine(std::move(table)) : by_residuals(std::move(table)));
  }

 private:
  Codes symbol_codes(const ArcTable& table) const {
    return {operation_, table, kCodeWidth,
            [this](std::uint32_t, const TransducerArc& arc, Buffer<std::uint32_t>& words) {
              put_code(words, arc.input, options_.sequential ? 0 : arc.output,
                       options_.encode_weights ? arc.weight : 0);
            }};
  }

  ArcTable by_the_engine(SharedArcs table) {
    Codes codes = symbol_codes(*table);
    CodedAcceptor coded = CodedAcceptor::of(operation_, *table, codes, CodedAcceptor::CodeZero::epsilon);
    table = nullptr;
    if (goal_ == Goal::minimal) {
      if (SharedTable dfa = coded.table->deterministic ? nullptr : mended(operation_, *coded.table))
        coded.table = std::move(dfa);
      coded.table = minimal_table(operation_, coded.table);
    } else if (coded.table->deterministic) {
      coded.table = canonical(operation_, coded.table).table;
    } else {
      coded.table = subsets_within(operation_, coded.table, kMaxStates);
    }
    if (coded.table->acceptance.accepting.count() == 0) return {operation_, semiring_};
    return coded.decoded(operation_, codes, semiring_);
  }

  ArcTable by_residuals(SharedArcs table) {
    if (transducer_.input.table) labels_[0] = used_labels(operation_, *table, Side::input);
    if (transducer_.output.table) labels_[1] = used_labels(operation_, *table, Side::output);
    if (!options_.sequential) table = without_useless_arcs(operation_, table);
    if (table->start == kNone) return {operation_, semiring_};
    const bool writes_unread =
        options_.sequential && any_arc(operation_, *table, [](const TransducerArc& arc) {
          return arc.input == 0 && arc.output != 0;
        });
    // The search may never end on what is not functional, and the full check needs its result.
    constexpr std::size_t kPairsForAFirstLook = 1 << 14;
    if (writes_unread) check_functional(*table, kPairsForAFirstLook);
    if (!options_.sequential || options_.encode_weights) table = with_codes_for_inputs(*table);
    table = without_epsilon_arcs(operation_, table);

    std::variant<ArcTable, TwoOutputs, Drift> outcome =
        with_residuals(operation_, {*table, options_.sequential, options_.delta.value_or(kResidualDelta)});
    if (const auto* reason = std::get_if<TwoOutputs>(&outcome)) refusals().refuse(*reason);
    if (const auto* reason = std::get_if<Drift>(&outcome)) refusals().refuse(*reason, semiring_);
    table = nullptr;

    ArcTable result = std::get<ArcTable>(std::move(outcome));
    if (goal_ == Goal::minimal) result = minimal_of(std::move(result));
    restore_labels(result);
    // The search keeps apart paths that read ε at other places, or whose encoded weights differ.
    if (writes_unread || (options_.sequential && options_.encode_weights)) check_functional(result);
    if (writes_unread)
      operation_.remark("some arcs write a label and read none; as in OpenFst, the result keeps such arcs");
    return result;
  }

  void check_functional(const ArcTable& table,
                        std::size_t most_pairs = std::numeric_limits<std::size_t>::max()) const {
    if (const std::optional<TwoOutputs> reason = find_two_outputs(operation_, table, most_pairs))
      Refusals(transducer_, labels_, nullptr, options_).refuse(*reason);
  }

  // What is not in the code stays on the arc.
  SharedArcs with_codes_for_inputs(const ArcTable& table) {
    const Buffer<std::uint32_t> codes = codes_.emplace(symbol_codes(table)).take_arcs();
    return share(with_arcs_rewritten(operation_, table, [&](const TransducerArc& arc, auto emit) {
      emit({codes[&arc - table.arcs.data()], options_.sequential ? arc.output : 0,
            options_.encode_weights ? 0 : arc.weight, arc.target});
    }));
  }

  void restore_labels(ArcTable& table) const {
    operation_.for_each(table.arcs.size(), [&](std::size_t at) {
      TransducerArc& arc = table.arcs[at];
      if (arc.input == kEndOfInput) arc.input = 0;
      if (!codes_) return;
      const TransducerArc symbol = codes_->arc(arc.input, arc.target);
      arc = {symbol.input, options_.sequential ? arc.output : symbol.output,
             checked_weight(double{symbol.weight} + arc.weight), arc.target};
    });
    sort_rows(operation_, table);
  }

  ArcTable minimal_of(ArcTable table) {
    const double start_weight = pushed_weight(table);
    // Like OpenFst, it leaves the labels of an acceptor in pairs.
    const bool pushes_outputs = options_.sequential && (codes_ || !has_equal_sides(operation_, table));
    Buffer<std::uint32_t> first_output(operation_);
    Codes kinds = pushes_outputs ? kinds_with_pushed_outputs(table, first_output) : kinds_of_arc(table);
    CodedAcceptor coded = CodedAcceptor::of(operation_, table, kinds, CodedAcceptor::CodeZero::symbol);
    table = ArcTable(operation_, semiring_);
    coded.table = minimal(operation_, std::move(coded.table));
    table = pushes_outputs ? with_single_outputs(operation_, coded, kinds, first_output, semiring_)
                           : coded.decoded(operation_, kinds, semiring_);
    add_start_weight(operation_, table, start_weight);
    return table;
  }

  // Returns what each path then lacks.
  double pushed_weight(ArcTable& table) const {
    if (options_.encode_weights || !is_weighted(operation_, table)) return 0;
    try {
      return push_weights(operation_, table, options_.delta.value_or(kPushingDelta));
    } catch (const EndlessSum& endless) {
      refusals().refuse_negative_cycle(SearchTree(operation_, table).path_to(endless.state, Side::input));
    }
  }

  Codes kinds_of_arc(const ArcTable& table) const {
    return {operation_, table, kCodeWidth,
            [](std::uint32_t, const TransducerArc& arc, Buffer<std::uint32_t>& words) {
              put_code(words, arc.input, arc.output, arc.weight);
            }};
  }

  Codes kinds_with_pushed_outputs(const ArcTable& table, Buffer<std::uint32_t>& first_output) const {
    const PushedOutputs pushed(operation_, table);
    pushed.append_first_output(first_output);
    return {operation_, table, kernels::Interner::kVaryingWidth,
            [&](std::uint32_t source, const TransducerArc& arc, Buffer<std::uint32_t>& words) {
              // The labels are appended where the weight belongs, and then the first trades places with it.
              words.push_back(arc.input);
              words.push_back(word_of(arc.weight));
              const std::size_t first = words.size();
              pushed.append_output(source, arc, words);
              if (words.size() == first) words.push_back(0);
              std::swap(words[first - 1], words[first]);
            }};
  }

  Refusals refusals() const { return {transducer_, labels_, codes_ ? &*codes_ : nullptr, options_}; }

  Operation& operation_;
  TransducerData transducer_;  // without its table
  Semiring semiring_;
  Goal goal_;
  transducers::Options options_;
  Refusals::UsedLabels labels_;
  std::optional<Codes> codes_;  // what the inputs stand for, if they are codes
};

void check_options(Operation& operation, const TransducerData& transducer,
                   const transducers::Options& options) {
  if (options.delta && !(std::isnormal(*options.delta) && *options.delta > 0))
    throw InputError(detail::say("{Options::delta} must be a positive number, and is {}", *options.delta));
  if (!options.sequential || has_equal_sides(operation, *transducer.table)) return;
  if (const std::optional<std::string> name = name_in_use(operation, transducer, is_special))
    throw InputError(detail::say(
        "{} is a {}, which would lose its meaning if outputs were delayed; leave out {Options::sequential}",
        quote(*name), is_wildcard(*name) ? "wildcard" : "flag diacritic"));
}

// If no one else holds the input's table, that table is freed as soon as it is no longer needed.
Transducer optimized(Operation& operation, TransducerData transducer, Goal goal,
                     const transducers::Options& options) {
  check_options(operation, transducer, options);
  return make_transducer(Optimizer(operation, std::move(transducer), goal, options).run());
}

}  // namespace
}  // namespace detail

namespace transducers {

Transducer determinize(const Transducer& transducer, const Options& options, const Context& context) {
  detail::Operation operation(context);
  return detail::optimized(operation, held(operation, transducer), detail::Goal::deterministic, options);
}

Transducer minimize(const Transducer& transducer, const Options& options, const Context& context) {
  detail::Operation operation(context);
  return detail::optimized(operation, held(operation, transducer), detail::Goal::minimal, options);
}

Transducer determinize_and_free(Transducer&& transducer, const Options& options, const Context& context) {
  detail::Operation operation(context);
  return detail::optimized(operation, taken(operation, transducer), detail::Goal::deterministic, options);
}

Transducer minimize_and_free(Transducer&& transducer, const Options& options, const Context& context) {
  detail::Operation operation(context);
  return detail::optimized(operation, taken(operation, transducer), detail::Goal::minimal, options);
}

Transducer remove_epsilon(const Transducer& transducer, const Context& context) {
  detail::Operation operation(context);
  const detail::TransducerData& data = held(operation, transducer);
  const detail::SharedArcs useful = without_useless_arcs(operation, data.table);
  return make_transducer(data.with(trimmed(operation, without_epsilon_arcs(operation, useful))));
}

}  // namespace transducers
}  // namespace nerode
