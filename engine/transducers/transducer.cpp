// The members of the public Transducer.
#include <fmt/core.h>

#include "automata/flag_diacritics.hpp"
#include "runtime/text.hpp"
#include "transducers/transducer_data.hpp"
#include "transducers/weights.hpp"

namespace nerode {
namespace {

using detail::Operation;

std::uint32_t checked_state(const detail::ArcTable& table, State state) {
  if (index_of(state) >= table.states())
    throw InputError(fmt::format("there is no state {} in a transducer of {}", index_of(state),
                                 detail::counted(table.states(), "state")));
  return index_of(state);
}

void check_arrays(const TransducerArrays& arrays) {
  const std::size_t states = detail::checked_transducer_states(arrays.final_weights.size());
  if (arrays.sources.size() != arrays.arcs.size())
    throw InputError(fmt::format("there are {} for {}", detail::counted(arrays.sources.size(), "source"),
                                 detail::counted(arrays.arcs.size(), "arc")));
  if (arrays.initial && states != 0 && index_of(*arrays.initial) >= states)
    throw InputError(fmt::format("the initial state {} is not among the states", index_of(*arrays.initial)));
  for (std::size_t state = 0; state < states; ++state) {
    if (!detail::is_weight(arrays.final_weights[state]))
      throw InputError(
          fmt::format("final_weights[{}] is {}, which is no weight", state, arrays.final_weights[state]));
  }
  for (std::size_t at = 0; at < arrays.arcs.size(); ++at) {
    const TransducerArc& arc = arrays.arcs[at];
    if (const std::uint32_t state = std::max(arrays.sources[at], arc.target); state >= states)
      throw InputError(fmt::format("arc {} has the state {}, which is not among the states", at, state));
    if (std::max(arc.input, arc.output) > kMaxLabel)
      throw InputError(fmt::format("arc {} has a label above {}", at, kMaxLabel));
    if (!detail::is_weight(arc.weight))
      throw InputError(fmt::format("arc {} weighs {}, which is no weight", at, arc.weight));
  }
}

void check_names(Operation& operation, const detail::TransducerData& data, Side side) {
  if (!data.tape(side).table) return;
  const std::string_view table = side == Side::input ? "input_symbols" : "output_symbols";
  if (const std::optional<std::string> fault = detail::fault_in(*data.tape(side).table))
    throw InputError(fmt::format("in {}, {}", table, *fault));
  if (const std::optional<std::uint32_t> label = unnamed_label(operation, data, side))
    throw InputError(fmt::format("the label {} is not in {}", *label, table));
}

}  // namespace

Transducer::Transducer() {
  const Context context;
  Operation operation(context);
  data_ = std::make_shared<const detail::TransducerData>(
      detail::TransducerData{share(detail::ArcTable(operation, Semiring::tropical))});
}

Transducer Transducer::from_arcs(const TransducerArrays& arrays, const Context& context) {
  Operation operation(context);
  check_arrays(arrays);
  detail::ArcTable table(operation, arrays.semiring);
  table.finals = detail::Buffer<float>::copy_of(operation, arrays.final_weights);
  if (arrays.initial && table.states() != 0) table.start = index_of(*arrays.initial);
  gather_arcs(operation, table, arrays.arcs.size(), [&](std::size_t at) {
    return detail::LooseArc{arrays.sources[at], arrays.arcs[at]};
  });
  const detail::TransducerData data{share(std::move(table)), detail::Tape::of_table(arrays.input_symbols),
                                    detail::Tape::of_table(arrays.output_symbols)};
  for (const Side side : {Side::input, Side::output}) check_names(operation, data, side);
  return make_transducer(data);
}

Transducer Transducer::from_automaton(const Automaton& automaton, const Context& context) {
  Operation operation(context);
  operation.hold(automaton);
  return make_transducer(transducer_of(operation, detail::data_of(automaton)));
}

Semiring Transducer::semiring() const { return data_->table->semiring; }

std::size_t Transducer::state_count() const { return data_->table->states(); }

std::uint64_t Transducer::arc_count() const { return data_->table->arcs.size(); }

std::optional<State> Transducer::initial_state() const {
  return data_->table->start == detail::kNone ? std::nullopt : std::optional(State{data_->table->start});
}

float Transducer::final_weight(State state) const {
  return data_->table->finals[checked_state(*data_->table, state)];
}

std::span<const TransducerArc> Transducer::arcs(State state) const {
  return data_->table->row(checked_state(*data_->table, state));
}

const SymbolTable* Transducer::symbols(Side side) const { return data_->tape(side).table.get(); }

std::size_t Transducer::memory_bytes() const { return data_->table->bytes(); }

std::optional<Nfa> Transducer::as_nfa(const Context& context) const {
  Operation operation(context);
  if (!is_plain(operation, held(operation, *this))) return std::nullopt;
  return make_nfa(obey_flags(operation, acceptor_automaton(operation, *data_), std::nullopt));
}

Transducer Transducer::in_semiring(Semiring semiring, const Context& context) const {
  Operation operation(context);
  detail::TransducerData data = held(operation, *this);
  data.table = detail::in_semiring(operation, data.table, semiring);
  return make_transducer(data);
}

Semiring semiring_of(const Automaton& automaton) {
  return detail::origin_or_none(automaton.alphabet()).semiring;
}

transducers::Summary transducers::summarize(std::span<const Transducer> sections, const Context& context) {
  Operation operation(context);
  Summary summary;
  std::set<std::uint32_t> inputs;
  std::set<std::uint32_t> outputs;
  for (const detail::TransducerData& section : held(operation, sections)) {
    const detail::ArcTable& table = *section.table;
    summary.initial_states += table.start != detail::kNone ? 1 : 0;
    summary.is_acceptor = summary.is_acceptor && is_acceptor(operation, section);
    summary.is_weighted = summary.is_weighted || is_weighted(operation, table);
    for (const std::uint32_t label : used_labels(operation, table, Side::input)) inputs.insert(label);
    for (const std::uint32_t label : used_labels(operation, table, Side::output)) outputs.insert(label);
    for (std::size_t state = 0; state < table.states(); ++state) {
      summary.final_states += table.is_final(state) ? 1 : 0;
      const TransducerArc* before = nullptr;
      for (const TransducerArc& arc : table.row(state)) {
        summary.epsilon_arcs += detail::is_epsilon(arc) ? 1 : 0;
        const bool repeats_input = before != nullptr && before->input == arc.input;
        if (repeats_input || detail::is_epsilon(arc)) summary.is_sequential = false;
        if ((repeats_input && before->output == arc.output) || detail::is_epsilon(arc))
          summary.is_deterministic = false;
        before = &arc;
      }
    }
  }
  summary.input_symbols = inputs.size();
  summary.output_symbols = outputs.size();
  return summary;
}

bool operator==(const Transducer& left, const Transducer& right) {
  const detail::ArcTable& one = *left.data_->table;
  const detail::ArcTable& other = *right.data_->table;
  return one.semiring == other.semiring && one.start == other.start &&
         std::ranges::equal(one.offsets, other.offsets) && std::ranges::equal(one.arcs, other.arcs) &&
         std::ranges::equal(one.finals, other.finals) && left.data_->input.has_names_of(right.data_->input) &&
         left.data_->output.has_names_of(right.data_->output);
}

}  // namespace nerode
